//! Looks at the disk, and keeps what is needed to tell cheaply that nothing has changed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Result, ensure};
use parking_lot::Mutex;

use crate::manifest;
use crate::platform::fs::{self, Stamp};

/// Past this many bytes of build files, no more are read for a project.  Links multiply them.
const MAX_TOTAL_SIZE: usize = 128 << 20;

/// How many names the build files of one project can have looked at.  Globs multiply them.
const MAX_LOOKS: usize = 1_000_000;

#[derive(Default)]
pub struct Disk {
    pub evidence: Evidence,
    /// Past `MAX_LOOKS`, nothing seems to exist.
    pub looks: usize,
    total_size: usize,
    listings: HashMap<PathBuf, Rc<[String]>>,
}

/// What was seen.  Each fact is taken before the look that it vouches for.
#[derive(Default)]
pub struct Evidence {
    contents: HashMap<PathBuf, Stamp>,
    targets: HashMap<PathBuf, Target>,
    selections: Vec<Selection>,
}

/// The names that matter in a directory where others come and go, as Emacs's lock files do.
struct Selection {
    dir: PathBuf,
    stamp: Mutex<Stamp>,
    choose: fn(&str) -> bool,
    names: Vec<String>,
}

/// What a name leads to, if anything: whether that is a directory, and which one.
type Target = Option<(bool, Option<u64>)>;

fn target(path: &Path) -> Target {
    let is_dir = std::fs::metadata(path).ok()?.is_dir();
    Some((is_dir, is_dir.then(|| fs::identity(path)).flatten()))
}

impl Evidence {
    pub fn holds(&self) -> bool {
        self.contents.iter().all(|(path, stamp)| stamp.holds(path))
            && self.selections.iter().all(Selection::holds)
            && self.targets.iter().all(|(path, seen)| match seen {
                // With a final slash, one system call tells both facts.
                Some((true, Some(inode))) => fs::identity(&path.join("")) == Some(*inode),
                _ => target(path) == *seen,
            })
    }
}

impl Selection {
    fn holds(&self) -> bool {
        let (old, new) = (*self.stamp.lock(), Stamp::of(&self.dir));
        let holds =
            old == new && new != Stamp::UNSETTLED || names(&self.dir, self.choose) == self.names;
        if holds {
            *self.stamp.lock() = new;
        }
        holds
    }
}

fn names(dir: &Path, choose: fn(&str) -> bool) -> Vec<String> {
    let entries = std::fs::read_dir(dir).into_iter().flatten().flatten();
    let names = entries.flat_map(|entry| entry.file_name().into_string());
    let mut names: Vec<_> = names.filter(|name| choose(name)).collect();
    names.sort();
    names
}

impl Disk {
    /// The text of `file`, with plain newlines, or `None` if there is no such file.
    pub fn text(&mut self, file: &Path) -> Result<Option<String>> {
        self.stamp(file);
        ensure!(
            self.total_size <= MAX_TOTAL_SIZE,
            "more than {} MiB of build files",
            MAX_TOTAL_SIZE >> 20
        );
        let text = manifest::read(file)?;
        self.total_size += text.as_ref().map_or(0, String::len);
        Ok(text)
    }

    /// The sorted names in `dir`.
    pub fn list(&mut self, dir: &Path) -> Rc<[String]> {
        if !self.may_look(dir, 1) {
            return Rc::default();
        }
        self.stamp(dir);
        self.listings.entry(dir.into()).or_insert_with(|| names(dir, |_| true).into()).clone()
    }

    /// Like `list`, but the evidence outlasts changes to the names that are not chosen.
    pub fn select(&mut self, dir: &Path, choose: fn(&str) -> bool) -> Vec<String> {
        let (stamp, names) = (Mutex::new(Stamp::of(dir)), names(dir, choose));
        let selection = Selection { dir: dir.into(), stamp, choose, names: names.clone() };
        self.evidence.selections.push(selection);
        names
    }

    pub fn has(&mut self, dir: &Path, name: &str) -> bool {
        self.list(dir).binary_search_by(|it| it.as_str().cmp(name)).is_ok()
    }

    /// The true name of `path`, if it exists.
    pub fn resolve(&mut self, path: &Path) -> Option<PathBuf> {
        self.target(path)?;
        let true_name = fs::path(&fs::true_name(&fs::name(path)).ok()?);
        // A link can follow its directory to a new name.
        self.target(&true_name);
        Some(true_name)
    }

    pub fn is_dir(&mut self, path: &Path) -> bool {
        self.target(path).is_some_and(|(is_dir, _)| is_dir)
    }

    pub fn is_file(&mut self, path: &Path) -> bool {
        self.target(path).is_some_and(|(is_dir, _)| !is_dir)
    }

    /// The directories in `dir`, links apart.
    pub fn subdirectories(&mut self, dir: &Path) -> Vec<PathBuf> {
        if !self.may_look(dir, 1) {
            return Vec::new();
        }
        self.stamp(dir);
        let entries = std::fs::read_dir(dir).into_iter().flatten().flatten();
        let entries = entries.take_while(|_| self.may_look(dir, 1));
        let dirs = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
        let mut dirs: Vec<_> = dirs.map(|entry| entry.path()).collect();
        dirs.sort();
        dirs
    }

    /// Counts `count` looks in or at `path`.  A long one counts for more: it is kept as evidence.
    pub fn may_look(&mut self, path: &Path, count: usize) -> bool {
        let cost = count.saturating_mul(1 + path.as_os_str().len() / 128);
        self.looks = self.looks.saturating_add(cost);
        !self.is_spent()
    }

    /// Whether no look is left.  A loop whose steps are not small must then end.
    pub fn is_spent(&self) -> bool {
        self.looks > MAX_LOOKS
    }

    /// Makes the evidence rest on the contents of `path`.
    pub fn stamp(&mut self, path: &Path) {
        self.evidence.contents.entry(path.into()).or_insert_with(|| Stamp::of(path));
    }

    fn target(&mut self, path: &Path) -> Target {
        self.may_look(path, 1).then_some(())?;
        *self.evidence.targets.entry(path.into()).or_insert_with(|| target(path))
    }
}
