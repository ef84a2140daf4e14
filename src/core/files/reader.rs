//! Reads one directory of a tree.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use anyhow::Result;

use super::dir::{Census, Dir, Entry};
use super::ignore::{self, Patterns};
use super::location::Location;
use super::repository::Repository;
use super::rules::Rules;
use super::{File, Spec, System, ancestors};
use crate::job::Job;
use crate::platform::fs::{self, Stamp};
use crate::platform::watch::Watcher;

/// What reading a directory needs to know of its tree.
pub struct Reader<'a> {
    pub spec: &'a Spec,
    pub ignores: &'a Patterns,
    pub watcher: &'a dyn Watcher,
    /// Up to date for all the ancestors of a directory being read.
    pub dirs: &'a BTreeMap<Vec<u8>, Dir>,
    pub job: &'a Job,
}

impl<'a> Reader<'a> {
    pub fn read(&self, path: &[u8]) -> Result<Dir> {
        let absolute = self.spec.absolute(path);
        // The watch comes first, so that no change falls between it and the reading.
        let mut dir = Dir { watch: self.watcher.watch(path), ..Dir::default() };
        let found = match list(&absolute, path, dir.census.insert(Census::default())) {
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
            dir.gitignore = self.gitignore(&mut dir, path, &found)?;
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

    fn gitignore(&self, dir: &mut Dir, path: &[u8], found: &[Found]) -> Result<Patterns> {
        if self.spec.system == System::Mercurial {
            return Ok(Patterns::default());
        }
        // Git does not follow a `.gitignore` that is a link.
        if let Some((file, false)) = found.iter().find(|(it, _)| it[path.len()..] == *b".gitignore")
        {
            dir.gitignore_stamp = Some(Stamp::of(&self.spec.absolute(file)));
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
fn list(dir: &Path, prefix: &[u8], census: &mut Census) -> io::Result<Vec<Found>> {
    let mut found = Vec::new();
    for entry in dir.read_dir()? {
        let entry = entry?;
        let (name, Ok(kind)) = (entry.file_name(), entry.file_type()) else { continue };
        census.count(&name, kind);
        if kind.is_file() || kind.is_symlink() || kind.is_dir() {
            let slash: &[u8] = if kind.is_dir() { b"/" } else { b"" };
            let path = [prefix, name.as_encoded_bytes(), slash].concat();
            found.push((path, kind.is_symlink()));
        }
    }
    found.sort_unstable();
    Ok(found)
}
