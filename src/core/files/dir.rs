//! One directory as it was read: its repository, its rules, and the entries that are listed.

use std::ffi::OsStr;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::ignore::Patterns;
use super::location::Location;
use super::repository::Repository;
use super::{File, Spec};
use crate::platform::fs::Stamp;
use crate::platform::watch::Watch;

#[derive(Default)]
pub struct Dir {
    /// What is listed, in order.
    pub entries: Vec<Entry>,
    pub watch: Option<Watch>,
    /// It has a `.git` or the like, inside which no watch sees.
    pub has_git: bool,
    pub repository: Option<Arc<Repository>>,
    /// `None` if it could not be listed.
    pub census: Option<Census>,
    pub gitignore: Patterns,
    pub gitignore_stamp: Option<Stamp>,
    /// Only tracked files are listed in it.
    pub is_ignored: bool,
    /// It is a project's root that the repository around it ignores, so no rule above counts.
    pub stands_alone: bool,
    /// It is a nested repository, or a submodule that is not checked out.
    pub is_apart: bool,
    pub is_unreadable: bool,
}

pub enum Entry {
    File(Arc<File>),
    Dir(Vec<u8>),
}

impl Entry {
    pub fn path(&self) -> &[u8] {
        match self {
            Self::File(file) => &file.path,
            Self::Dir(path) => path,
        }
    }
}

/// A digest of the names and kinds of all that is in a directory, in any order.
///
/// The directory's own times would be cheaper, but FAT and many FUSE systems do not keep them.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Census(u64);

impl Census {
    pub fn count(&mut self, name: &OsStr, kind: std::fs::FileType) {
        let seed = u64::from(kind.is_dir()) + 2 * u64::from(kind.is_symlink());
        let seed = seed + 4 * u64::from(kind.is_file());
        self.0 = self.0.wrapping_add(xxh3_64_with_seed(name.as_encoded_bytes(), seed));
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
        self.faults(b"", b"").eq(other.faults(b"", b""))
            && self.entries.len() == other.entries.len()
            && self.entries.iter().zip(&other.entries).all(same)
    }

    /// Whether all that no watch sees of the directory `path` is as it was.
    pub fn repository_holds(&self, path: &[u8], spec: &Spec) -> bool {
        let holds = |it: &Repository| {
            Location::find(it.system(), path, spec).is_some_and(|at| it.is_current(&at))
        };
        !self.has_git || self.repository.as_deref().is_some_and(holds)
    }

    /// The paths below that the rules of `new` treat differently; `None` if that may be any.
    pub fn changed_by_rules<'a>(&'a self, new: &'a Self) -> Option<Vec<&'a [u8]>> {
        let rules = |dir: &'a Self| (&dir.gitignore, dir.is_ignored, dir.stands_alone);
        match (self.repository.as_deref(), new.repository.as_deref()) {
            _ if rules(self) != rules(new) => None,
            (None, None) => Some(Vec::new()),
            (Some(old), Some(new)) if std::ptr::eq(old, new) => Some(Vec::new()),
            (Some(old), Some(new)) if old.rules == new.rules => {
                old.tracked.as_ref()?.difference(new.tracked.as_ref()?)
            }
            _ => None,
        }
    }

    /// What could not be read of the directory `path` and its rules, and why.
    pub fn faults(&self, top: &[u8], path: &[u8]) -> impl Iterator<Item = (Vec<u8>, String)> {
        let cause = "the directory cannot be listed";
        let own = self.is_unreadable.then(|| ([top, path].concat(), cause.to_owned()));
        let repository = self.repository.iter().flat_map(|it| it.rules.faults());
        own.into_iter().chain(self.gitignore.fault()).chain(repository)
    }
}
