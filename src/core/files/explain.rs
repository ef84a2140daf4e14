//! Says which rule leaves a file out of a tree, or out of a search.

use std::collections::BTreeMap;

use anyhow::Result;
use bstr::ByteSlice;

use super::ignore::{Match, Patterns};
use super::reader::Reader;
use super::rules::Exclusion;
use super::{Spec, ancestors};
use crate::job::Job;
use crate::platform::fs;
use crate::platform::watch::Unwatched;
use crate::text::{self, Skip};

/// Why the tree of `spec` does not list the file `path`, or `None` if it does.
///
/// Only the directories that lead to it are read.
pub fn explain(spec: &Spec, path: &[u8], job: &Job) -> Result<Option<String>> {
    let (ignores, watcher) = (Patterns::from_options(&spec.ignores, &spec.only), Unwatched(None));
    let mut steps: Vec<_> = [path].into_iter().chain(ancestors(path)).collect();
    steps.reverse();
    let mut dirs = BTreeMap::new();
    for &[above, entry] in steps.array_windows() {
        let dir =
            Reader { spec, ignores: &ignores, watcher: &watcher, dirs: &dirs, job }.read(above)?;
        let name = above.as_bstr();
        if dir.is_unreadable {
            return Ok(Some(format!("the directory {name} cannot be listed")));
        } else if dir.is_apart {
            return Ok(Some(format!("it is in {name}, a nested repository or an empty submodule")));
        }
        let is_listed = dir.position(entry).is_some();
        dirs.insert(above.to_vec(), dir);
        if !is_listed {
            let reader = Reader { spec, ignores: &ignores, watcher: &watcher, dirs: &dirs, job };
            return Ok(Some(describe(entry, reader.rules(entry).exclusion(entry), &reader)));
        }
    }
    Ok(None)
}

/// Why a search finds no text in the listed file `name`, or `None` if it does.
pub fn why_unreadable(name: &[u8], limit: u64) -> Option<String> {
    let (path, mut bytes) = (fs::path(name), Vec::new());
    if !path.is_file() {
        return Some("it is a link that leads to no regular file".into());
    }
    let opened = fs::open(&path).map_err(Skip::from);
    match opened.and_then(|file| text::read(name, file, limit, &mut bytes)) {
        Ok(()) if !text::is_binary(&bytes) => None,
        Ok(()) | Err(Skip::NotText) => Some("it has a NUL byte, so it counts as binary".into()),
        Err(Skip::Oversized) => Some(format!("it is over {limit} bytes, the rxref-max-file-size")),
        Err(Skip::Unreadable(cause)) => Some(format!("it cannot be read: {cause}")),
    }
}

fn describe(path: &[u8], exclusion: Option<Exclusion>, reader: &Reader) -> String {
    let name = path.as_bstr();
    match exclusion {
        Some(Exclusion::Internal) => format!("{name} belongs to a version control system"),
        Some(Exclusion::OutOfScope) => format!("{name} is outside the root"),
        Some(Exclusion::Glob(Match { line, .. })) => {
            let mut globs = reader.spec.ignores.iter().filter(|glob| !glob.is_empty());
            let glob = globs.nth(line as usize - 1).map(|it| it.as_bstr()).unwrap_or_default();
            format!("{name} matches {glob}, from project-vc-ignores or project-ignores")
        }
        Some(Exclusion::Submodule) => {
            format!("{name} is a submodule, and project-vc-merge-submodules is nil")
        }
        Some(Exclusion::Untracked) => {
            format!("{name} is untracked, and project-vc-include-untracked is nil")
        }
        Some(Exclusion::Unlisted) => format!("hg status does not list {name}"),
        Some(Exclusion::Within(length)) => {
            let dir = &path[..length];
            describe(dir, reader.rules(dir).ignoring(dir), reader)
        }
        Some(Exclusion::Rule(Match { origin, line, text, .. })) => {
            format!("{name} matches {}, at {}:{line}", text.as_bstr(), origin.as_bstr())
        }
        Some(Exclusion::Backup) => format!("{name} is a backup, auto-save or lock file"),
        None => format!("{name} is not on disk, or is no regular file"),
    }
}
