//! The trees in use, and the background work on their indexes.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use anyhow::Result;
use parking_lot::Mutex;

use crate::files::{Listing, Spec, Tree};
use crate::index;
use crate::job::Job;
use crate::platform::{self, thread};

static PROJECTS: Mutex<Vec<Arc<Project>>> = Mutex::new(Vec::new());

/// The projects that wait for the background thread; `None` when there is no such thread.
static QUEUE: Mutex<Option<VecDeque<Weak<Project>>>> = Mutex::new(None);

pub struct Project {
    pub spec: Spec,
    /// Only workers lock this: a refresh can take as long as the disk does.
    tree: Mutex<Tree>,
    latest: Mutex<Listing>,
    background: Job,
}

impl Project {
    /// The project for `spec`.  Making one reads nothing.
    pub fn get(spec: Spec) -> Arc<Self> {
        let mut projects = PROJECTS.lock();
        if let Some(known) = projects.iter().find(|project| project.spec == spec) {
            return known.clone();
        }
        let tree = Mutex::new(Tree::new(spec.clone()));
        let project = Self { spec, tree, latest: Mutex::default(), background: Job::default() };
        projects.push_mut(Arc::new(project)).clone()
    }

    /// Forgets the projects that `is_chosen`, and stops their background work.
    pub fn close(is_chosen: impl Fn(&Self) -> bool) {
        let closed: Vec<_> = PROJECTS.lock().extract_if(.., |it| is_chosen(it)).collect();
        closed.iter().for_each(|project| project.background.stop());
    }

    /// The files as they are now.
    pub fn listing(&self, job: &Job) -> Result<Listing> {
        let mut tree = self.tree.lock();
        // A panic may leave the tree half updated, and so stale for good.
        let mut was_completed = false;
        let listing = thread::catch(|| {
            let listing = tree.refresh(job);
            was_completed = true;
            listing
        });
        if !was_completed {
            *tree = Tree::new(self.spec.clone());
        }
        listing
    }

    /// Whether the latest listing went into `dir`, a path from the top.
    pub fn covers(&self, dir: &[u8]) -> bool {
        self.tree.lock().covers(dir)
    }

    /// Has the background thread index `listing`, which came from this project.
    pub fn index_soon(self: &Arc<Self>, listing: &Listing) {
        let previous = std::mem::replace(&mut *self.latest.lock(), listing.clone());
        if previous.is_same(listing) {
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
}

fn work_in_background() {
    platform::lower_priority();
    let next = || {
        let mut queue = QUEUE.lock();
        queue.take_if(|queue| queue.is_empty());
        queue.as_mut()?.pop_front()
    };
    while let Some(project) = next() {
        let Some(project) = project.upgrade() else { continue };
        let listing = project.latest.lock().clone();
        // Whatever fails, files without a summary are simply searched.
        let _ = thread::catch(|| index::build(&listing, &project.background));
    }
    platform::release_memory();
}
