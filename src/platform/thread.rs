//! The only place that starts threads.

use std::panic::{self, AssertUnwindSafe};
use std::thread::{self, Builder, JoinHandle};

use anyhow::{Context, Result, anyhow};

use super::system::without_signals;

/// Starts a thread that takes none of Emacs's signals.  A panic ends that thread alone.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    without_signals(|| Builder::new().name(format!("rxref-{name}")).spawn(work))
        .context("Cannot start a thread")
}

/// Runs `work` here and on up to `count - 1` more threads.  Their panics continue here.
pub fn run_copies<T: Send>(count: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let start = |_| without_signals(|| Builder::new().spawn_scoped(scope, &work)).ok();
        let others: Vec<_> = (1..count).filter_map(start).collect();
        let mut results = vec![work()];
        for other in others {
            results.push(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    })
}

/// Runs `here`, and meanwhile `there` on another thread if one can be had.
pub fn join<A, B: Send>(here: impl FnOnce() -> A, there: impl Fn() -> B + Sync) -> (A, B) {
    thread::scope(|scope| {
        let other = without_signals(|| Builder::new().spawn_scoped(scope, &there));
        let first = here();
        let second = other.map_or_else(|_| Ok(there()), |other| other.join());
        (first, second.unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

/// Turns a panic in `work` into an error.
pub fn catch<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| cause.downcast_ref::<&str>().copied());
        Err(anyhow!("Internal error, please report it: {}", text.unwrap_or("a panic")))
    })
}
