//! Finds the directories that must be read again: by watches, or else by polling.

use std::collections::{BTreeSet, HashSet};
use std::ops::Bound;

use anyhow::Result;

use super::{Occasion, Tree, task};
use crate::files::dir::Entry;
use crate::files::poll::Verdict;
use crate::files::{File, ancestors, parent};
use crate::job::Job;
use crate::platform::fs;
use crate::platform::watch::{Changes, Unwatched};

/// How many directories one step of an audit polls.  A query may have to wait for that.
const AUDIT_STEP: usize = 32;

impl Tree {
    /// Polls the next few watched directories from `start`, and returns where to go on.
    ///
    /// One change that the watcher did not report ends watching.
    pub fn audit(&mut self, start: &[u8]) -> Option<Vec<u8>> {
        self.watcher.may_miss().then_some(())?;
        let rest = self.dirs.range::<[u8], _>((Bound::Included(start), Bound::Unbounded));
        let mut rest = rest.filter(|(_, dir)| dir.watch.is_some());
        let step = rest.by_ref().take(AUDIT_STEP);
        let polled: Vec<_> = step.map(|(it, dir)| (task(it), dir.poll(it, &self.spec))).collect();
        let next = rest.next().map(|(path, _)| path.clone());
        // This comes second, so that the events of all that was seen have come.
        if polled.iter().any(|(_, verdict)| *verdict == Verdict::Changed) {
            self.ask_watcher();
        }
        for (task, verdict) in polled.into_iter().filter(|it| it.1 != Verdict::Same) {
            let name = String::from_utf8_lossy(&task.1).into_owned();
            if self.pending.insert(task) && verdict == Verdict::Changed && !self.is_in_doubt {
                let cause = format!("the system did not report a change in ./{name}");
                self.watcher = Box::new(Unwatched(Some(cause)));
                self.schedule_tree(b"");
                return None;
            }
        }
        next
    }

    /// Schedules each directory that may have changed.
    pub(super) fn find_changes(&mut self, occasion: Occasion, job: &Job) -> Result<()> {
        let identity = fs::identity(&self.spec.absolute(b""));
        if std::mem::replace(&mut self.top_identity, identity) != identity || identity.is_none() {
            self.watcher = (self.start_watcher)(&self.spec);
            self.schedule_tree(b"");
        }
        self.ask_watcher();
        let is_polled = occasion.prompt.is_some() && occasion.prompt == self.polled_for;
        if !is_polled {
            self.poll(job)?;
            self.polled_for = occasion.prompt.or(self.polled_for);
        }
        occasion.visited.iter().for_each(|name| self.check_visited(name, is_polled));
        Ok(())
    }

    fn ask_watcher(&mut self) {
        match self.watcher.changes() {
            Changes::Only(paths) => self.note(&paths),
            Changes::Unknown => self.is_in_doubt = true,
            Changes::Reset => self.schedule_tree(b""),
        }
    }

    fn note(&mut self, paths: &HashSet<Vec<u8>>) {
        // The first steps of paths that lead out of the directories that are known.
        let mut exits = BTreeSet::new();
        for path in paths {
            let unknown = ancestors(path).take_while(|dir| !self.dirs.contains_key(*dir));
            if let Some(exit) = unknown.last() {
                exits.insert(exit);
                continue;
            }
            self.schedule(parent(path));
            if path.is_empty() || path.ends_with(b"/") {
                self.schedule_tree(path);
            } else if let Some(dir) = self.dirs.get_mut(parent(path))
                && let Some(found) = dir.position(path)
                && let Entry::File(file) = &mut dir.entries[found]
            {
                *file = File::new(path, file.is_link);
                self.listing = None;
            }
        }
        // Such a directory is new or left out, or else a known one in another spelling.
        for exit in exits.into_iter().filter(|exit| !paths.contains(*exit)) {
            self.is_in_doubt = self.is_in_doubt || self.watcher.may_miss() && !self.has(exit);
        }
    }

    /// Whether the directory above `dir` has an entry that is spelled just so.
    fn has(&self, dir: &[u8]) -> bool {
        let name = dir[parent(dir).len()..].strip_suffix(b"/").unwrap_or_default();
        let entries = self.spec.absolute(parent(dir)).read_dir().into_iter().flatten();
        entries.flatten().any(|entry| entry.file_name().as_encoded_bytes() == name)
    }

    /// Looks at all that no watch vouches for.
    fn poll(&mut self, job: &Job) -> Result<()> {
        let Self { spec, dirs, pending, unseen, is_in_doubt, .. } = self;
        unseen.retain(|path| dirs.get(path).is_some_and(|it| it.watch.is_none() || it.has_git));
        let mut doubtful: Vec<_> = match is_in_doubt {
            true => dirs.iter().collect(),
            false => unseen.iter().map(|path| (path, &dirs[path])).collect(),
        };
        doubtful.retain(|(path, _)| !pending.contains(&task(path)));
        let changed = job.filter_map(&doubtful, |(), (path, dir)| {
            let is_watched = dir.watch.is_some() && !*is_in_doubt;
            let holds = dir.repository_holds(path, spec)
                && (is_watched || dir.poll(path, spec) == Verdict::Same);
            Ok((!holds).then(|| task(path)))
        })?;
        pending.extend(changed);
        *is_in_doubt = false;
        Ok(())
    }

    /// Looks at the file with the true `name`, unless a poll or a sure watch has seen to it.
    fn check_visited(&mut self, name: &[u8], is_poll_old: bool) {
        let Some(path) = name.strip_prefix(&*self.spec.top) else { return };
        let Some(dir) = self.dirs.get(parent(path)) else { return };
        let is_doubtful = if dir.watch.is_some() { self.watcher.may_miss() } else { is_poll_old };
        if !is_doubtful {
            return;
        }
        let holds = match dir.position(path).map(|found| &dir.entries[found]) {
            Some(Entry::File(file)) => file.stamp.get().is_none_or(|it| it.holds(&fs::path(name))),
            _ => !fs::path(name).exists(),
        };
        if !holds {
            self.schedule(parent(path));
        }
    }
}
