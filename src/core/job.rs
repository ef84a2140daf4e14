//! A piece of work that can be stopped, reports progress, and uses every core.

use std::num::NonZero;
use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use anyhow::{Result, ensure};

use crate::platform::thread;

/// Past this many threads, reading files gets no faster.
const MAX_THREADS: usize = 12;

static THREADS: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS));

#[derive(Default)]
pub struct Job {
    stopped: AtomicBool,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Job {
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Fails once the job has been stopped.
    pub fn check(&self) -> Result<()> {
        ensure!(!self.stopped.load(Relaxed), "The work was stopped");
        Ok(())
    }

    /// How many items the latest parallel step has finished, and how many it has.
    pub fn progress(&self) -> (usize, usize) {
        (self.done.load(Relaxed), self.total.load(Relaxed))
    }

    /// Maps `items` in parallel and keeps their order.  The first error ends the work.
    ///
    /// Each thread has a scratch value of its own, and the priority of the caller.
    pub fn filter_map<'a, T: Sync, S: Default, R: Send>(
        &self,
        items: &'a [T],
        work: impl Fn(&mut S, &'a T) -> Result<Option<R>> + Sync,
    ) -> Result<Vec<R>> {
        self.done.store(0, Relaxed);
        self.total.store(items.len(), Relaxed);
        let batch = (items.len() / (*THREADS * 64)).clamp(1, 64);
        let next = AtomicUsize::new(0);
        let share = || {
            let (mut scratch, mut results) = (S::default(), Vec::new());
            loop {
                let start = next.fetch_add(batch, Relaxed);
                if start >= items.len() {
                    return Ok(results);
                }
                let end = items.len().min(start + batch);
                for (position, item) in (start..).zip(&items[start..end]) {
                    let result = self.check().and_then(|()| work(&mut scratch, item));
                    let result = result.inspect_err(|_| next.store(items.len(), Relaxed))?;
                    results.extend(result.map(|result| (position, result)));
                }
                self.done.fetch_add(end - start, Relaxed);
            }
        };
        let mut results = Vec::new();
        for part in thread::run_copies(THREADS.min(items.len()), share) {
            let part: Result<_> = part;
            results.append(&mut part?);
        }
        results.sort_by_key(|(position, _)| *position);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_items() {
        let items: Vec<u32> = (0..10_000).collect();
        let even = Job::default().filter_map(&items, |(), &n| Ok((n % 2 == 0).then_some(n)));
        assert_eq!(even.unwrap(), (0..10_000).step_by(2).collect::<Vec<_>>());
    }

    #[test]
    fn a_stopped_job_gives_no_partial_answer() {
        let job = Job::default();
        let result = job.filter_map(&[0; 1000], |(), _| {
            job.stop();
            Ok(Some(()))
        });
        assert!(result.is_err());
    }
}
