//! Reads one directory: its repository, its rules, and the entries that are listed.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::ignore::{self, Patterns};
use super::location::{Location, System};
use super::repository::Repository;
use super::rules::Rules;
use super::{File, Spec, ancestors};
use crate::job::Job;
use crate::platform::fs;
use crate::platform::watch::{Watch, Watcher};

#[derive(Default)]
pub struct Dir {
    /// What is listed, in order.
    pub entries: Vec<Entry>,
    pub watch: Option<Watch>,
    /// It has a `.git` or the like, inside which no watch sees.
    pub has_git: bool,
    pub repository: Option<Arc<Repository>>,
    pub gitignore: Patterns,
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

/// What reading a directory needs to know of its tree.
pub struct Reader<'a> {
    pub spec: &'a Spec,
    pub ignores: &'a Patterns,
    pub watcher: &'a Watcher,
    /// Up to date for all the ancestors of a directory being read.
    pub dirs: &'a BTreeMap<Vec<u8>, Dir>,
    pub job: &'a Job,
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

impl<'a> Reader<'a> {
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
        let old = self.dirs.get(path);
        if !self.spec.everything {
            self.place(&mut dir, path, &found, old)?;
            if dir.is_apart {
                return Ok(dir);
            }
            dir.gitignore = self.gitignore(&dir, path, &found)?;
        }
        let rules = self.rules_in(path, &dir);
        let mut entries = Vec::new();
        for (path, is_link) in found {
            self.job.check()?;
            if rules.exclusion(&path).is_none() {
                entries.push(self.entry(path, is_link, old));
            }
        }
        Ok(Dir { entries, ..dir })
    }

    /// The rules that the directories above `path` make for it.
    pub fn rules(&self, path: &[u8]) -> Rules<'a> {
        Rules::new(path, self.above(path), self.spec, self.ignores)
    }

    /// The rules for the entries of `dir`, whose path is `path`.
    fn rules_in<'b>(&'b self, path: &[u8], dir: &'b Dir) -> Rules<'b> {
        let above: Vec<_> = self.above(path).collect();
        Rules::new(path, [(path.len(), dir)].into_iter().chain(above), self.spec, self.ignores)
    }

    fn above(&self, path: &[u8]) -> impl Iterator<Item = (usize, &'a Dir)> {
        let dirs = self.dirs;
        ancestors(path).filter_map(move |path| Some((path.len(), dirs.get(path)?)))
    }

    /// Works out how `dir`, which has the entries `found`, stands to the repositories.
    fn place(&self, dir: &mut Dir, path: &[u8], found: &[Found], old: Option<&Dir>) -> Result<()> {
        let has =
            |system| found.iter().any(|(it, _)| System::owning(&it[path.len()..]) == Some(system));
        let system = self.spec.system.stops_at().iter().copied().find(|&system| has(system));
        dir.has_git = system.is_some();
        let outer = self.rules(path);
        let is_submodule = outer.tracks(path);
        let is_new = outer.repository.is_some() && !outer.reaches(path);
        match system.and_then(|system| Location::find(system, path, self.spec)) {
            Some(location) if path.is_empty() || is_submodule => {
                let known = old.and_then(|old| old.repository.clone());
                dir.repository = Some(match known.filter(|it| it.is_current(&location)) {
                    Some(repository) => repository,
                    None => Repository::read(location, self.spec, self.job)?.into(),
                });
            }
            Some(_) if is_new => dir.is_apart = true,
            None if is_submodule => dir.is_apart = true,
            _ if path.is_empty() => {}
            _ => {
                dir.is_ignored = outer.ignoring(path).is_some();
                // A rule such as `dir/*` ignores all but the directory.  No file has this name.
                let is_all_ignored = || outer.ignoring(&[path, b"\0"].concat()).is_some();
                if is_new && path == self.spec.scope && (dir.is_ignored || is_all_ignored()) {
                    (dir.stands_alone, dir.is_ignored) = (true, false);
                }
            }
        }
        Ok(())
    }

    fn gitignore(&self, dir: &Dir, path: &[u8], found: &[Found]) -> Result<Patterns> {
        if self.spec.system == System::Mercurial {
            return Ok(Patterns::default());
        }
        // Git does not follow a `.gitignore` that is a link.
        if let Some((file, false)) = found.iter().find(|(it, _)| it[path.len()..] == *b".gitignore")
        {
            let text = fs::read(&self.spec.absolute(file), ignore::MAX_SIZE);
            return Ok(Patterns::from_file(&[&self.spec.top[..], file].concat(), text));
        }
        match self.rules_in(path, dir).repository {
            Some((start, it)) => it.absent_gitignore(&path[start..], self.spec, self.job),
            None => Ok(Patterns::default()),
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

/// The path of an entry on disk, and whether it is a link.
type Found = (Vec<u8>, bool);

/// The paths of the files, links and directories in `dir`, in order.
fn list(dir: &Path, prefix: &[u8]) -> io::Result<Vec<Found>> {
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
