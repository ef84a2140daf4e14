//! Where all the module's threads start.  Those that serve queries are kept for the next one.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

use anyhow::{Context, Result, anyhow};
use crossbeam_channel::{Sender, bounded};
use parking_lot::{Mutex, RwLock};

use super::system::{lower_priority, without_signals};

/// How many threads may wait for work.
const MAX_IDLE: usize = 16;

/// The lines to the threads that wait.  Dropping one ends its thread.  While this is `None`,
/// no thread is kept.
static IDLE: Mutex<Option<Vec<Sender<Turn>>>> = Mutex::new(None);

thread_local! {
    static IS_BACKGROUND: Cell<bool> = const { Cell::new(false) };
}

/// Work for a kept thread, and the line by which it can be given more.
struct Turn(Box<dyn FnOnce() + Send>, Sender<Turn>);

/// Borrowed work that other threads may join in.  Dropping it waits for those that have.
struct Offer(Arc<RwLock<Option<&'static (dyn Fn() + Sync)>>>);

/// Only the pages that are touched take memory.
const STACK: usize = 8 << 20;

/// Starts a thread that takes none of Emacs's signals.  A panic ends that thread alone.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    let builder = Builder::new().name(format!("rxref-{name}")).stack_size(STACK);
    without_signals(|| builder.spawn(work)).context("Cannot start a thread")
}

/// Runs `work` on an idle thread, or on a new one if there is none.
pub fn start(work: impl FnOnce() + Send + 'static) -> Result<()> {
    // A thread cannot raise its priority again, so those of the background are not kept.
    if IS_BACKGROUND.get() {
        let work = || {
            enter_background();
            work();
        };
        return spawn("index", work).map(drop);
    }
    let idle = IDLE.lock().get_or_insert_default().pop();
    let line = idle.map_or_else(hire, Ok)?;
    line.send(Turn(Box::new(work), line.clone())).ok().context("A thread has ended")
}

fn hire() -> Result<Sender<Turn>> {
    let (line, turns) = bounded(1);
    spawn("worker", move || {
        for Turn(work, line) in turns {
            work();
            if let Some(idle) = IDLE.lock().as_mut().filter(|it| it.len() < MAX_IDLE) {
                idle.push(line);
            }
        }
    })?;
    Ok(line)
}

/// Ends the threads that wait for work, and those that are about to.
pub fn dismiss_idle() {
    *IDLE.lock() = None;
}

/// Makes this thread, and those that help it, yield to all other work.
pub fn enter_background() {
    IS_BACKGROUND.set(true);
    lower_priority();
}

pub fn is_background() -> bool {
    IS_BACKGROUND.get()
}

/// Runs `work` here and on up to `count - 1` more threads.  Their panics continue here.
///
/// A thread that has not begun by the time this one is done is not waited for, and does nothing.
pub fn run_copies<T: Send>(count: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    let (own, others) = with_help(count.saturating_sub(1), &work, &work);
    [own].into_iter().chain(others).collect()
}

/// Runs `here`, and meanwhile `there` on another thread if one can be had.
pub fn join<A, B: Send>(here: impl FnOnce() -> A, there: impl Fn() -> B + Sync) -> (A, B) {
    let (first, mut second) = with_help(1, here, &there);
    (first, second.pop().unwrap_or_else(there))
}

fn with_help<A, B: Send>(
    helpers: usize,
    here: impl FnOnce() -> A,
    there: &(impl Fn() -> B + Sync),
) -> (A, Vec<B>) {
    let outcomes = Mutex::new(Vec::new());
    let help: &(dyn Fn() + Sync) = &|| {
        let outcome = panic::catch_unwind(AssertUnwindSafe(there));
        outcomes.lock().push(outcome);
    };
    // SAFETY: a helper uses `help` only while it holds the offer's lock, and the offer takes it
    // away under that lock before this function returns or unwinds.
    let help =
        unsafe { std::mem::transmute::<&(dyn Fn() + Sync), &'static (dyn Fn() + Sync)>(help) };
    let offer = Offer(Arc::new(RwLock::new(Some(help))));
    for offered in std::iter::repeat_n(offer.0.clone(), helpers) {
        // Without a helper the work only takes longer.
        let _ = start(move || offered.read().iter().for_each(|help| help()));
    }
    let own = here();
    drop(offer);
    let outcomes = outcomes.into_inner().into_iter();
    (own, outcomes.map(|it| it.unwrap_or_else(|cause| panic::resume_unwind(cause))).collect())
}

impl Drop for Offer {
    fn drop(&mut self) {
        *self.0.write() = None;
    }
}

/// Turns a panic in `work` into an error.
pub fn catch<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| cause.downcast_ref::<&str>().copied());
        Err(anyhow!("Internal error, please report it: {}", text.unwrap_or("a panic")))
    })
}
