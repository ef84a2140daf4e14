//! The trees in use, the background work on their indexes, and the memory that they may take.

use std::collections::VecDeque;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};
use std::time::Instant;

use anyhow::Result;
use once_cell::sync::OnceCell;
use parking_lot::Mutex;
use rxref_core::files::{Occasion, Spec, Tree};
use rxref_core::index::{self, Cache, Index, Shelf};
use rxref_core::job::Job;
use rxref_core::platform::{self, thread};

use crate::audit::Auditor;
use crate::companion;

/// About how many bytes a file takes apart from its memo, and a project apart from its files.
const FILE_SIZE: usize = 300;
const PROJECT_SIZE: usize = 16 << 10;

static PROJECTS: Mutex<Vec<Arc<Project>>> = Mutex::new(Vec::new());

/// The projects that wait for the background thread; `None` when there is no such thread.
static QUEUE: Mutex<Option<VecDeque<Weak<Project>>>> = Mutex::new(None);

pub struct Project {
    pub spec: Spec,
    /// Only workers wait for these three: they are held for as long as the disk takes.
    tree: Mutex<Tree>,
    /// Empty until the cache has been read to its end.  A reading that is stopped leaves it so.
    restoration: OnceCell<()>,
    is_saving: Mutex<()>,
    auditor: OnceCell<Auditor>,
    state: Mutex<State>,
    cache: Option<Cache>,
    background: Job,
    /// How many builds a user is waiting for.  The background stands aside for them.
    awaited: AtomicUsize,
}

/// What was true of a project when it was last used.
#[derive(Clone)]
pub struct State {
    pub index: Arc<Index>,
    /// How many directories are watched, and how many there are.
    pub watched: (usize, usize),
    pub why_polled: Option<String>,
    pub cache_error: Option<String>,
    memo_size: usize,
    used: Instant,
    is_offered: bool,
}

impl State {
    /// An estimate of the project's memory in bytes.
    pub fn size(&self) -> usize {
        PROJECT_SIZE + self.index.listing.files().len() * FILE_SIZE + self.learned()
    }

    fn note_watcher(&mut self, tree: &Tree) {
        if self.why_polled.as_deref() != tree.why_polled() {
            (self.watched, self.why_polled) = (tree.watched(), tree.why_polled().map(String::from));
        }
    }

    fn learned(&self) -> usize {
        self.index.size() + self.memo_size
    }
}

impl Project {
    /// The project for `spec`.  Making one reads nothing.
    pub fn get(spec: &Spec, job: &Job) -> Result<Arc<Self>> {
        let mut projects = PROJECTS.lock();
        // Under the lock, so that work that was stopped opens nothing after all has been closed.
        job.check()?;
        if let Some(known) = projects.iter().find(|project| project.spec == *spec) {
            return Ok(known.clone());
        }
        let state = State {
            index: Arc::default(),
            watched: (0, 0),
            why_polled: None,
            cache_error: None,
            memo_size: 0,
            used: Instant::now(),
            is_offered: false,
        };
        let project = Arc::new(Self {
            spec: spec.clone(),
            tree: Mutex::new(Tree::new(spec.clone())),
            restoration: OnceCell::new(),
            is_saving: Mutex::new(()),
            auditor: OnceCell::new(),
            state: Mutex::new(state),
            cache: Cache::new(spec, companion::readers()),
            background: Job::default(),
            awaited: AtomicUsize::new(0),
        });
        projects.push(project.clone());
        Ok(project)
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

    /// Closes the idle projects that were used longest ago, until all fit in `budget` bytes
    /// together with the parsed manifests.
    pub fn trim(budget: usize) {
        PROJECTS.lock().sort_by_cached_key(|project| project.state.lock().used);
        let total: usize = PROJECTS.lock().iter().map(|it| it.state.lock().size()).sum();
        if rxref_languages::size_of_manifests() > budget {
            rxref_languages::forget_manifests();
        }
        let mut excess = (total + rxref_languages::size_of_manifests()).saturating_sub(budget);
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

    /// The files as they are now, with what has been indexed of them.
    pub fn index(self: &Arc<Self>, occasion: Occasion, job: &Job) -> Result<Arc<Index>> {
        let mut tree = self.tree.lock();
        // A panic may leave the tree half updated, and so stale for good.
        let outcome = thread::catch(|| Ok(tree.refresh_on(occasion, job)));
        let listing = outcome.inspect_err(|_| *tree = Tree::new(self.spec.clone()))??;
        if tree.needs_audit() {
            let this = Arc::downgrade(self);
            let step = move |start: &[u8]| this.upgrade()?.audit(start);
            self.auditor.get_or_init(|| Auditor::start(step)).note_query();
        }
        let mut state = self.state.lock();
        state.note_watcher(&tree);
        state.used = Instant::now();
        if !state.index.listing.is_same(&listing) {
            (state.watched, state.is_offered) = (tree.watched(), false);
            Arc::make_mut(&mut state.index).follow(&listing);
        }
        Ok(state.index.clone())
    }

    /// The same, with what the cache knows.
    pub fn restored_index(self: &Arc<Self>, occasion: Occasion, job: &Job) -> Result<Arc<Index>> {
        let mut is_listed = false;
        self.restore(|| self.index(occasion, job).inspect(|_| is_listed = true), job)?;
        if is_listed { Ok(self.state().index) } else { self.index(occasion, job) }
    }

    /// Indexes the latest listing here and now, whatever the budget.
    pub fn build(&self, job: &Job) -> Result<()> {
        self.awaited.fetch_add(1, Relaxed);
        let build = || index::build(&self.state().index, || true, |it| self.shelve(it), job);
        let outcome = thread::catch(build);
        self.awaited.fetch_sub(1, Relaxed);
        // The background carries on if the user did not wait for the end.
        self.state.lock().is_offered &= outcome.is_ok();
        outcome.map(|()| self.save())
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
        let index = self.state().index;
        let memo_size = index.listing.files().iter().map(|file| file.memo.size()).sum();
        self.state.lock().memo_size = memo_size;
        if let Some(cache) = &self.cache {
            // One writer at a time, so that none returns while the cache is half written.
            let _turn = self.is_saving.lock();
            cache.prune();
            if let Err(error) = cache.save(&index) {
                self.state.lock().cache_error = Some(format!("{error:#}"));
            }
        }
    }

    pub fn remove_cache(&self) {
        let _turn = self.is_saving.lock();
        self.cache.iter().for_each(Cache::remove);
    }

    fn audit(&self, start: &[u8]) -> Option<Vec<u8>> {
        let mut tree = self.tree.lock();
        let next = tree.audit(start);
        self.state.lock().note_watcher(&tree);
        parking_lot::MutexGuard::unlock_fair(tree);
        next
    }

    fn shelve(&self, shelf: Shelf) {
        Arc::make_mut(&mut self.state.lock().index).shelve(shelf);
    }

    /// Reads the cache, unless that has been done.  Meanwhile `list` gives the files.
    fn restore(&self, list: impl FnOnce() -> Result<Arc<Index>>, job: &Job) -> Result<()> {
        let Some(cache) = &self.cache else { return Ok(()) };
        let restore = || {
            let shelves = cache.restore(&self.spec.top, || Ok(list()?.listing.clone()), job)?;
            shelves.into_iter().for_each(|shelf| self.shelve(shelf));
            Ok(())
        };
        self.restoration.get_or_try_init(restore).copied()
    }

    fn build_in_background(&self) -> Result<()> {
        self.restore(|| Ok(self.state().index), &self.background)?;
        let index = self.state().index;
        let is_alone = || self.awaited.load(Relaxed) == 0;
        let goes_on = || is_alone() && self.state.lock().learned() < self.spec.budget;
        index::build(&index, goes_on, |shelf| self.shelve(shelf), &self.background)?;
        if is_alone() {
            self.save();
        }
        Ok(())
    }
}

fn work_in_background() {
    thread::enter_background();
    let next = || {
        let mut queue = QUEUE.lock();
        queue.take_if(|queue| queue.is_empty());
        queue.as_mut()?.pop_front()
    };
    while let Some(project) = next() {
        // Whatever fails, loose files are simply searched.
        let _ = project.upgrade().map(|project| thread::catch(|| project.build_in_background()));
    }
}
