//! The paths that a repository tracks.

use anyhow::Result;
use bstr::ByteSlice;
use gix_hash::Kind;

use super::config::Config;
use super::folding::Folding;
use super::git_index::{self, Index};
use super::location::Location;
use super::{Spec, command};
use crate::job::Job;
use crate::platform::fs;

pub const MAX_INDEX_SIZE: u64 = 2 << 30;

/// Paths from the work tree, in order.  A submodule's ends in a slash.
pub struct Tracked {
    paths: Vec<Box<[u8]>>,
    /// It has been applied to `paths`.
    folding: Folding,
}

/// A run of tracked paths, which is quicker to search than all of them.
#[derive(Clone, Copy)]
pub struct Paths<'a> {
    paths: &'a [Box<[u8]>],
    folding: Folding,
}

impl Tracked {
    pub fn new(mut paths: Vec<Box<[u8]>>, folding: Folding) -> Self {
        if folding != Folding::default() {
            paths.iter_mut().for_each(|path| *path = folding.fold(path).into());
        }
        paths.sort();
        paths.dedup();
        Self { paths, folding }
    }

    /// The paths that start with `prefix`.
    pub fn under(&self, prefix: &[u8]) -> Paths<'_> {
        Paths { paths: &self.paths, folding: self.folding }.under(prefix)
    }

    /// The paths in just one of the two, or `None` if their spelling on disk is unknown.
    pub fn difference<'a>(&'a self, other: &'a Self) -> Option<Vec<&'a [u8]>> {
        if self.paths == other.paths {
            return Some(Vec::new());
        }
        let only = |one: &'a Self, two: &'a Self| {
            one.paths
                .iter()
                .map(|path| &**path)
                .filter(|path| two.paths.binary_search_by(|it| (**it).cmp(path)).is_err())
        };
        (self.folding == Folding::default())
            .then(|| only(self, other).chain(only(other, self)).collect())
    }
}

impl Paths<'_> {
    pub fn contains(self, path: &[u8]) -> bool {
        let path = self.folding.fold(path);
        self.paths.binary_search_by(|it| (**it).cmp(&path)).is_ok()
    }

    /// Whether the directory `dir` is a submodule or holds anything tracked.
    pub fn reaches(self, dir: &[u8]) -> bool {
        !self.under(dir).paths.is_empty()
    }

    fn under(self, prefix: &[u8]) -> Self {
        let prefix = self.folding.fold(prefix);
        let rest = &self.paths[self.paths.partition_point(|path| **path < *prefix)..];
        Self { paths: &rest[..rest.partition_point(|path| path.starts_with(&prefix))], ..self }
    }
}

/// Reads Git's index, or failing that asks Git to.
pub fn read_index(location: &Location, config: &Config, spec: &Spec, job: &Job) -> Option<Index> {
    let hash = if config.sha256 { Kind::Sha256 } else { Kind::Sha1 };
    match fs::read(&location.index, MAX_INDEX_SIZE) {
        Ok(bytes) => git_index::read(&bytes, hash).or_else(|| ask_git(location, spec, job).ok()),
        Err(_) => (!location.index.exists()).then(Index::default),
    }
}

fn ask_git(location: &Location, spec: &Spec, job: &Job) -> Result<Index> {
    let output = command::git(&[b"ls-files", b"-z", b"-t", b"--stage"], location, spec, job)?;
    let mut index = Index::default();
    for (fields, path) in output.split_str("\0").filter_map(|line| line.split_once_str("\t")) {
        let fields: Vec<_> = fields.to_str()?.split(' ').collect();
        if let [tag, mode, object, _stage] = fields[..] {
            index.add(
                path,
                u32::from_str_radix(mode, 8)?,
                (tag == "S").then_some(|| object.into()),
            );
        }
    }
    Ok(index)
}
