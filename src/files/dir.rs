//! Reads one directory, and applies the rules in `mod.rs` to its entries.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::ignore::{self, Patterns};
use super::repository::{Location, Repository};
use super::tracked::Paths;
use super::{File, Spec, ancestors};
use crate::job::Job;
use crate::platform::fs;
use crate::platform::watch::{Watch, Watcher};

#[derive(Default)]
pub struct Dir {
    /// What is listed, in order.
    pub entries: Vec<Entry>,
    pub watch: Option<Watch>,
    /// It has a `.git`, inside which no watch sees.
    pub has_git: bool,
    pub repository: Option<Arc<Repository>>,
    pub gitignore: Patterns,
    /// Only tracked files are listed in it.
    pub is_ignored: bool,
    pub is_unreadable: bool,
}

pub enum Entry {
    File(Arc<File>),
    Dir(Vec<u8>),
}

/// What reading a directory needs to know of its tree.
pub struct Reader<'a> {
    pub spec: &'a Spec,
    pub ignores: &'a Patterns,
    pub watcher: &'a Watcher,
    /// Up to date for all the ancestors of a directory being read.
    pub dirs: &'a BTreeMap<Vec<u8>, Dir>,
    pub job: &'a Job,
}

/// The rules in force in one directory.  Each has the length of the path that it starts from.
#[derive(Default)]
struct Rules<'a> {
    repository: Option<(usize, &'a Repository)>,
    tracked: Paths<'a>,
    /// Nearest first.
    patterns: Vec<(usize, &'a Patterns)>,
    is_ignored: bool,
}

impl Entry {
    pub fn path(&self) -> &[u8] {
        match self {
            Self::File(file) => &file.path,
            Self::Dir(path) => path,
        }
    }
}

impl Dir {
    pub fn position(&self, path: &[u8]) -> Option<usize> {
        self.entries.binary_search_by(|entry| entry.path().cmp(path)).ok()
    }

    /// Whether it has the very same files and subdirectories as `other`.
    pub fn lists_the_same(&self, other: &Self) -> bool {
        let same = |pair: (&Entry, &Entry)| match pair {
            (Entry::File(a), Entry::File(b)) => Arc::ptr_eq(a, b),
            (a, b) => a.path() == b.path(),
        };
        self.is_unreadable == other.is_unreadable
            && self.entries.len() == other.entries.len()
            && self.entries.iter().zip(&other.entries).all(same)
    }
}

impl Reader<'_> {
    pub fn read(&self, path: &[u8]) -> Result<Dir> {
        let absolute = self.spec.absolute(path);
        // The watch comes first, so that no change falls between it and the reading.
        let mut dir = Dir { watch: self.watcher.watch(&absolute, path), ..Dir::default() };
        let found = match list(&absolute, path) {
            Ok(found) => found,
            Err(error) => {
                let is_unreadable = error.kind() != io::ErrorKind::NotFound;
                return Ok(Dir { is_unreadable, ..Dir::default() });
            }
        };
        let find = |name: &[u8]| found.iter().find(|(it, _)| it[path.len()..] == *name);
        let old = self.dirs.get(path);

        if !self.spec.everything {
            dir.has_git = find(b".git").or_else(|| find(b".git/")).is_some();
            let location = dir.has_git.then(|| Location::find(&absolute)).flatten();
            let outer = self.rules(path, self.above(path));
            let is_submodule = outer.tracks(path);
            let is_nested = outer.repository.is_some() && !outer.reaches(path);
            match location {
                Some(location) if path.is_empty() || is_submodule => {
                    let known = old.and_then(|old| old.repository.clone());
                    dir.repository = Some(match known.filter(|it| it.is_current(&location)) {
                        Some(repository) => repository,
                        None => Repository::read(&absolute, location, self.spec, self.job)?.into(),
                    });
                }
                Some(_) if is_nested => return Ok(dir),
                None if is_submodule => return Ok(dir),
                _ => dir.is_ignored = !path.is_empty() && outer.ignores(path),
            }
            // Git does not follow a `.gitignore` that is a link.
            if let Some((file, false)) = find(b".gitignore") {
                let text = fs::read(&self.spec.absolute(file), ignore::MAX_SIZE);
                dir.gitignore = Patterns::parse(&text.unwrap_or_default());
            }
        }

        let rules = self.rules(path, [(path.len(), &dir)].into_iter().chain(self.above(path)));
        let listed = found.into_iter().filter(|(path, _)| self.is_listed(path, &rules));
        let entries = listed.map(|(path, is_link)| self.entry(path, is_link, old)).collect();
        Ok(Dir { entries, ..dir })
    }

    fn above(&self, path: &[u8]) -> impl Iterator<Item = (usize, &Dir)> {
        ancestors(path).filter_map(|path| Some((path.len(), self.dirs.get(path)?)))
    }

    /// The rules that `dirs`, nearest first, make for `path` and what lies under it.
    fn rules<'a>(&self, path: &[u8], dirs: impl Iterator<Item = (usize, &'a Dir)>) -> Rules<'a> {
        let mut rules = Rules::default();
        for (start, dir) in dirs {
            rules.is_ignored |= dir.is_ignored;
            rules.patterns.push((start, &dir.gitignore));
            if let Some(repository) = &dir.repository {
                rules.patterns.push((start, &repository.excludes));
                rules.repository = Some((start, repository));
                if let Some(tracked) = &repository.tracked {
                    rules.tracked = tracked.under(&path[start..]);
                    rules.is_ignored |= self.spec.tracked_only;
                }
                break;
            }
        }
        rules
    }

    fn is_listed(&self, path: &[u8], rules: &Rules) -> bool {
        let is_dir = path.ends_with(b"/");
        let Some(scoped) = path.strip_prefix(&*self.spec.scope).filter(|it| !it.is_empty()) else {
            return is_dir && self.spec.scope.starts_with(path);
        };
        let name = &path[super::parent(path).len()..];
        if matches!(name, b".git" | b".git/") || self.ignores.verdict(scoped, false) == Some(true) {
            false
        } else if rules.tracks(path) {
            !is_dir || self.spec.merge_submodules
        } else {
            is_dir && rules.reaches(path) || !rules.ignores(path)
        }
    }

    /// The entry for `path`, with its `File` from `old` if the file has not changed since.
    fn entry(&self, path: Vec<u8>, is_link: bool, old: Option<&Dir>) -> Entry {
        if path.ends_with(b"/") {
            return Entry::Dir(path);
        }
        match old.and_then(|old| old.position(&path).map(|found| &old.entries[found])) {
            Some(Entry::File(file))
                if file.is_link == is_link
                    && file.stamp.get().is_none_or(|it| it.holds(&self.spec.absolute(&path))) =>
            {
                Entry::File(file.clone())
            }
            _ => Entry::File(File::new(&path, is_link)),
        }
    }
}

impl Rules<'_> {
    fn tracks(&self, path: &[u8]) -> bool {
        self.repository.is_some_and(|(start, _)| self.tracked.contains(&path[start..]))
    }

    fn reaches(&self, dir: &[u8]) -> bool {
        self.repository.is_some_and(|(start, _)| self.tracked.reaches(&dir[start..]))
    }

    fn ignores(&self, path: &[u8]) -> bool {
        let ignore_case = self.repository.is_some_and(|(_, repository)| repository.ignore_case);
        let verdict =
            |&(start, patterns): &(usize, &Patterns)| patterns.verdict(&path[start..], ignore_case);
        self.is_ignored || self.patterns.iter().find_map(verdict).unwrap_or(false)
    }
}

/// The paths of the files, links and directories in `dir`, in order, and which are links.
fn list(dir: &Path, prefix: &[u8]) -> io::Result<Vec<(Vec<u8>, bool)>> {
    let mut found = Vec::new();
    for entry in dir.read_dir()? {
        let entry = entry?;
        let Ok(kind) = entry.file_type() else { continue };
        if kind.is_file() || kind.is_symlink() || kind.is_dir() {
            let slash: &[u8] = if kind.is_dir() { b"/" } else { b"" };
            let path = [prefix, entry.file_name().as_encoded_bytes(), slash].concat();
            found.push((path, kind.is_symlink()));
        }
    }
    found.sort_unstable();
    Ok(found)
}
