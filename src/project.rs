//! The trees in use, the background work on their indexes, and the memory that they may take.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};
use std::time::Instant;

use anyhow::Result;
use parking_lot::Mutex;

use crate::files::{Listing, Spec, Tree};
use crate::index::{self, Cache};
use crate::job::Job;
use crate::platform::{self, thread};

/// About how many bytes a file takes apart from its memo, and a project apart from its files.
const FILE_SIZE: usize = 300;
const PROJECT_SIZE: usize = 16 << 10;

static PROJECTS: Mutex<Vec<Arc<Project>>> = Mutex::new(Vec::new());

/// The projects that wait for the background thread; `None` when there is no such thread.
static QUEUE: Mutex<Option<VecDeque<Weak<Project>>>> = Mutex::new(None);

pub struct Project {
    pub spec: Spec,
    /// Only workers lock these three: they are held for as long as the disk takes.
    tree: Mutex<Tree>,
    is_restored: Mutex<bool>,
    is_saving: Mutex<()>,
    state: Mutex<State>,
    cache: Option<Cache>,
    background: Job,
}

/// What was true of a project when it was last used.
#[derive(Clone)]
pub struct State {
    pub listing: Listing,
    /// How many directories are watched, and how many there are.
    pub watched: (usize, usize),
    pub cache_error: Option<String>,
    memo_size: usize,
    used: Instant,
    is_offered: bool,
}

impl State {
    /// An estimate of the project's memory in bytes.
    pub fn size(&self) -> usize {
        PROJECT_SIZE + self.listing.files().len() * FILE_SIZE + self.memo_size
    }
}

impl Project {
    /// The project for `spec`.  Making one reads nothing.
    pub fn get(spec: &Spec) -> Arc<Self> {
        let mut projects = PROJECTS.lock();
        if let Some(known) = projects.iter().find(|project| project.spec == *spec) {
            return known.clone();
        }
        let state = State {
            listing: Listing::default(),
            watched: (0, 0),
            cache_error: None,
            memo_size: 0,
            used: Instant::now(),
            is_offered: false,
        };
        let project = Arc::new(Self {
            spec: spec.clone(),
            tree: Mutex::new(Tree::new(spec.clone())),
            is_restored: Mutex::new(false),
            is_saving: Mutex::new(()),
            state: Mutex::new(state),
            cache: Cache::new(spec),
            background: Job::default(),
        });
        projects.push(project.clone());
        project
    }

    pub fn all() -> Vec<Arc<Self>> {
        PROJECTS.lock().clone()
    }

    /// Forgets the projects that are chosen, and stops their background work.
    pub fn close(mut is_chosen: impl FnMut(&Arc<Self>) -> bool) -> Vec<Arc<Self>> {
        let closed: Vec<_> = PROJECTS.lock().extract_if(.., |it| is_chosen(it)).collect();
        closed.iter().for_each(|project| project.background.stop());
        closed
    }

    /// Closes the idle projects that were used longest ago, until all fit in `budget` bytes.
    pub fn trim(budget: usize) {
        PROJECTS.lock().sort_by_cached_key(|project| project.state.lock().used);
        let total: usize = PROJECTS.lock().iter().map(|it| it.state.lock().size()).sum();
        let mut excess = total.saturating_sub(budget);
        let closed = Self::close(|project| {
            let is_chosen = excess > 0 && Arc::strong_count(project) == 1;
            if is_chosen {
                excess = excess.saturating_sub(project.state.lock().size());
            }
            is_chosen
        });
        if !closed.is_empty() {
            drop(closed);
            platform::release_memory();
        }
    }

    pub fn state(&self) -> State {
        self.state.lock().clone()
    }

    /// The files as they are now.
    pub fn listing(&self, job: &Job) -> Result<Listing> {
        let mut tree = self.tree.lock();
        // A panic may leave the tree half updated, and so stale for good.
        let outcome = thread::catch(|| Ok(tree.refresh(job)));
        let listing = outcome.inspect_err(|_| *tree = Tree::new(self.spec.clone()))??;
        let mut state = self.state.lock();
        state.used = Instant::now();
        if !state.listing.is_same(&listing) {
            let old = std::mem::replace(&mut state.listing, listing.clone());
            (state.watched, state.is_offered) = (tree.watched(), false);
            // Freeing takes a while, and Emacs's thread may want the state.
            drop(state);
            drop(old);
        }
        Ok(listing)
    }

    /// The files as they are now, with what the cache knows of them.
    pub fn restored_listing(&self, job: &Job) -> Result<Listing> {
        self.restored(|| self.listing(job), job)
    }

    /// Whether the latest listing went into `dir`, a path from the top.
    pub fn covers(&self, dir: &[u8]) -> bool {
        self.tree.lock().covers(dir)
    }

    /// Has the background thread index the latest listing.
    pub fn index_soon(self: &Arc<Self>) {
        if std::mem::replace(&mut self.state.lock().is_offered, true) {
            return;
        }
        let mut queue = QUEUE.lock();
        if queue.is_none() && thread::spawn("index", work_in_background).is_ok() {
            *queue = Some(VecDeque::new());
        }
        let this = Arc::downgrade(self);
        if let Some(queue) = queue.as_mut().filter(|it| !it.iter().any(|it| it.ptr_eq(&this))) {
            queue.push_back(this);
        }
    }

    /// Takes stock of what has been learned, and writes it to the cache if that is worth it.
    pub fn save(&self) {
        let listing = self.state().listing;
        self.state.lock().memo_size = listing.files().iter().map(|file| file.memo.size()).sum();
        if let Some(cache) = &self.cache {
            // One writer at a time, so that none returns while the cache is half written.
            let _turn = self.is_saving.lock();
            cache.prune();
            if let Err(error) = cache.save(&listing) {
                self.state.lock().cache_error = Some(format!("{error:#}"));
            }
        }
    }

    pub fn remove_cache(&self) {
        let _turn = self.is_saving.lock();
        self.cache.iter().for_each(Cache::remove);
    }

    fn restored(&self, list: impl FnOnce() -> Result<Listing>, job: &Job) -> Result<Listing> {
        // Locked first: a restore that overlapped the refresh could bring back a changed file.
        let mut is_restored = self.is_restored.lock();
        let listing = match self.cache.as_ref().filter(|_| !*is_restored) {
            Some(cache) => cache.restore(&self.spec.top, list, job)?,
            None => list()?,
        };
        *is_restored = true;
        Ok(listing)
    }

    fn index(&self) -> Result<()> {
        let listing = self.restored(|| Ok(self.state().listing), &self.background)?;
        let held: usize = listing.files().iter().map(|file| file.memo.size()).sum();
        index::build(&listing, self.spec.budget.saturating_sub(held), &self.background)?;
        self.save();
        Ok(())
    }
}

fn work_in_background() {
    platform::lower_priority();
    let next = || {
        let mut queue = QUEUE.lock();
        queue.take_if(|queue| queue.is_empty());
        queue.as_mut()?.pop_front()
    };
    while let Some(project) = next() {
        // Whatever fails, files without a summary are simply searched.
        let _ = project.upgrade().map(|project| thread::catch(|| project.index()));
    }
}
