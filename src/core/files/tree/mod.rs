//! Keeps a listing fresh by reading again the directories that may have changed.

mod changes;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use anyhow::Result;

use super::dir::{Dir, Entry};
use super::ignore::Patterns;
use super::reader::Reader;
use super::{Listing, Spec, ancestors, archive, parent};
use crate::job::Job;
use crate::platform::watch::{self, Unwatched, Watcher};

/// A stopped refresh loses the work of at most this many directories.
const BATCH: usize = 2048;

type WatcherMaker = Box<dyn Fn(&Spec) -> Box<dyn Watcher> + Send + Sync>;

/// What is known of the query that wants a listing.
#[derive(Clone, Copy, Default)]
pub struct Occasion<'a> {
    /// The same number for each key of one prompt, and then only the first key polls.
    pub prompt: Option<u64>,
    /// The true names of the files that Emacs visits.  They are the likeliest to have just changed.
    pub visited: &'a [&'a [u8]],
}

pub struct Tree {
    spec: Spec,
    ignores: Patterns,
    watcher: Box<dyn Watcher>,
    start_watcher: WatcherMaker,
    dirs: BTreeMap<Vec<u8>, Dir>,
    /// Directories to read, by depth: a directory's rules come from those above it.
    pending: BTreeSet<(usize, Vec<u8>)>,
    /// The directories in which a change can escape the watches.  Some may be gone.
    unseen: BTreeSet<Vec<u8>>,
    /// The watcher could not say what changed, and the tree has not been polled since.
    is_in_doubt: bool,
    /// The last prompt for which it was polled.
    polled_for: Option<u64>,
    /// No watch reports that a directory above the top was renamed.
    top_identity: Option<u64>,
    /// `None` when `dirs` has changed.
    listing: Option<Listing>,
}

impl Tree {
    pub fn new(spec: Spec) -> Self {
        Self {
            ignores: Patterns::from_options(&spec.ignores, &spec.only),
            watcher: Box::new(Unwatched(None)),
            start_watcher: Box::new(|spec| watch::start(&spec.top, spec.watch_limit)),
            dirs: BTreeMap::new(),
            pending: BTreeSet::new(),
            unseen: BTreeSet::new(),
            is_in_doubt: false,
            polled_for: None,
            top_identity: None,
            listing: None,
            spec,
        }
    }

    /// The files as they are now: every change that finished before this call is in it.
    pub fn refresh(&mut self, job: &Job) -> Result<Listing> {
        self.refresh_on(Occasion::default(), job)
    }

    /// The same, unless `occasion` lets it go by an earlier poll.
    pub fn refresh_on(&mut self, occasion: Occasion, job: &Job) -> Result<Listing> {
        if let Some((path, _)) = archive::split(&self.spec.top) {
            let is_current =
                |it: &Listing| it.archive.as_ref().is_some_and(|it| it.is_current(&path));
            let listing = self.listing.take().filter(is_current);
            let listing = listing.unwrap_or_else(|| Listing::of_archive(&self.spec.top, &path));
            return Ok(self.listing.insert(listing).clone());
        }
        self.find_changes(occasion, job)?;
        while let Some(&(depth, _)) = self.pending.first() {
            let level = self.pending.iter().take_while(|(it, _)| *it == depth);
            let batch: Vec<_> = level.take(BATCH).cloned().collect();
            let Self { spec, ignores, watcher, dirs, .. } = &*self;
            let reader = Reader { spec, ignores, watcher: &**watcher, dirs, job };
            let read = job.filter_map(&batch, |(), (_, path)| {
                self.is_reachable(path).then(|| Ok((path, reader.read(path)?))).transpose()
            })?;
            for (path, dir) in read {
                self.update(path, dir);
            }
            batch.iter().for_each(|done| _ = self.pending.remove(done));
        }
        let listing = self.listing.take().unwrap_or_else(|| self.flatten());
        Ok(self.listing.insert(listing).clone())
    }

    /// How many directories are watched, and how many there are.
    pub fn watched(&self) -> (usize, usize) {
        (self.dirs.values().filter(|dir| dir.watch.is_some()).count(), self.dirs.len())
    }

    /// Why the whole tree is polled, if there is more to say than that watches ran out.
    pub fn why_polled(&self) -> Option<&str> {
        self.watcher.problem()
    }

    /// Whether it is watched in a way that [`Self::audit`] should check.
    pub fn needs_audit(&self) -> bool {
        self.watcher.may_miss()
    }

    /// Whether `dir` is one of the directories that the listing covers.
    pub fn covers(&self, dir: &[u8]) -> bool {
        self.dirs.get(dir).is_some_and(|dir| !dir.has_git || !dir.entries.is_empty())
    }

    fn schedule(&mut self, dir: &[u8]) {
        self.pending.insert(task(dir));
    }

    fn schedule_tree(&mut self, dir: &[u8]) {
        self.schedule(dir);
        self.pending.extend(subtree(&self.dirs, dir).map(|path| task(path)));
    }

    fn is_reachable(&self, dir: &[u8]) -> bool {
        dir.is_empty() || self.dirs.get(parent(dir)).is_some_and(|it| it.position(dir).is_some())
    }

    /// Stores a directory just read, and schedules those below it that this affects.
    fn update(&mut self, path: &[u8], new: Dir) {
        let old = self.dirs.remove(path).unwrap_or_default();
        if !new.lists_the_same(&old) {
            self.listing = None;
            for gone in subdirs(&old).filter(|dir| new.position(dir).is_none()) {
                let paths: Vec<_> = subtree(&self.dirs, gone).cloned().collect();
                paths.iter().for_each(|path| _ = self.dirs.remove(path));
            }
            subdirs(&new)
                .filter(|dir| old.position(dir).is_none())
                .for_each(|it| self.schedule(it));
        }
        match old.changed_by_rules(&new) {
            None => self.schedule_tree(path),
            Some(tracked) => {
                for changed in tracked.into_iter().map(|tracked| [path, tracked].concat()) {
                    if changed.ends_with(b"/") {
                        self.schedule_tree(&changed);
                    }
                    let between = ancestors(&changed).take_while(|dir| dir.len() > path.len());
                    between.for_each(|dir| self.schedule(dir));
                }
            }
        }
        if new.watch.is_none() || new.has_git {
            self.unseen.insert(path.to_vec());
        }
        self.dirs.insert(path.to_vec(), new);
    }

    fn flatten(&self) -> Listing {
        let mut files = Vec::with_capacity(self.dirs.values().map(|dir| dir.entries.len()).sum());
        let entries = |path: &[u8]| self.dirs.get(path).map(|dir| dir.entries.iter());
        let mut stack: Vec<_> = entries(b"").into_iter().collect();
        while let Some(rest) = stack.last_mut() {
            match rest.next() {
                Some(Entry::File(file)) => files.push(file.clone()),
                Some(Entry::Dir(path)) => stack.extend(entries(path)),
                None => _ = stack.pop(),
            }
        }
        let unreadable = self.dirs.iter().flat_map(|(path, dir)| dir.faults(&self.spec.top, path));
        Listing::new(&self.spec.top, files, unreadable.collect()).under(&self.spec.scope)
    }
}

fn task(dir: &[u8]) -> (usize, Vec<u8>) {
    (memchr::memchr_iter(b'/', dir).count(), dir.to_vec())
}

fn subtree<'a>(dirs: &'a BTreeMap<Vec<u8>, Dir>, top: &[u8]) -> impl Iterator<Item = &'a Vec<u8>> {
    let from_top = dirs.range::<[u8], _>((Bound::Included(top), Bound::Unbounded));
    from_top.map(|(path, _)| path).take_while(move |path| path.starts_with(top))
}

fn subdirs(dir: &Dir) -> impl Iterator<Item = &[u8]> {
    dir.entries.iter().filter(|entry| matches!(entry, Entry::Dir(_))).map(Entry::path)
}
