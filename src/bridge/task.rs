//! Runs work on another thread, while Emacs's own watches for C-g.
//!
//! Whatever may touch the disk goes through here, so that no disk can hang Emacs.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use crossbeam_channel::{Receiver, Sender, bounded, select, unbounded};
use emacs::{Env, Result};

use crate::job::Job;
use crate::platform::thread;

/// How long Emacs waits before it looks for C-g again.
const TICK: Duration = Duration::from_millis(10);

/// How long work runs before its progress is shown, and then between reports.
const REPORT_EVERY: Duration = Duration::from_millis(300);

type Call = Box<dyn FnOnce(&Env) -> Result<()> + Send>;

/// Work under way.  Dropping it stops the work, without waiting.
pub struct Task<T> {
    job: Arc<Job>,
    calls: Receiver<Call>,
    result: Receiver<Result<T>>,
    reported: Cell<Instant>,
    /// Keeps `calls` open when the worker is done with it.
    _emacs: Emacs,
}

/// A worker's line to Emacs's thread.
#[derive(Clone)]
pub struct Emacs(Sender<Call>);

/// Runs `work` to its end.  If that takes a while, `label` and the progress are shown.
pub fn run<T: Send + 'static>(
    env: &Env,
    label: &str,
    work: impl FnOnce(&Job, &Emacs) -> Result<T> + Send + 'static,
) -> Result<T> {
    let task = Task::start(work)?;
    loop {
        if let Some(result) = task.wait_a_little(env, label)? {
            return Ok(result);
        }
    }
}

impl<T: Send + 'static> Task<T> {
    pub fn start(work: impl FnOnce(&Job, &Emacs) -> Result<T> + Send + 'static) -> Result<Self> {
        let ((caller, calls), (finisher, result)) = (unbounded(), bounded(1));
        let (job, emacs) = (Arc::new(Job::default()), Emacs(caller));
        let reported = Cell::new(Instant::now());
        let task = Self { job: job.clone(), calls, result, reported, _emacs: emacs.clone() };
        thread::start(move || _ = finisher.send(thread::catch(|| work(&job, &emacs))))?;
        Ok(task)
    }

    /// Serves the worker for up to `time`, and returns its result if it has finished.
    pub fn poll(&self, env: &Env, time: Duration) -> Result<Option<T>> {
        let deadline = Instant::now() + time;
        loop {
            select! {
                recv(self.calls) -> call => call?(env)?,
                recv(self.result) -> result => return match result? {
                    Ok(value) => Ok(Some(value)),
                    Err(error) => env.call("rxref--fail", (format!("{error:#}"),)).map(|_| None),
                },
                default(deadline.saturating_duration_since(Instant::now())) => {}
            }
            if Instant::now() >= deadline {
                return Ok(None);
            }
        }
    }

    /// Polls for a moment, shows the progress now and then, and fails if the user has quit.
    pub fn wait_a_little(&self, env: &Env, label: &str) -> Result<Option<T>> {
        let result = self.poll(env, TICK)?;
        if result.is_some() {
            env.call("rxref--progress", [])?;
        } else if self.reported.get().elapsed() >= REPORT_EVERY {
            self.reported.set(Instant::now());
            let (done, total) = self.job.progress();
            env.call("rxref--progress", (label, done, total))?;
        } else {
            // Any call returns a pending quit.  A caller with a deadline throws from this hook.
            env.call("run-hooks", [env.intern("rxref--waiting-hook")?])?;
        }
        Ok(result)
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.job.stop();
    }
}

impl Emacs {
    /// Runs `call` on Emacs's thread.  If it signals, so does the task.
    pub fn ask<T: Send + 'static>(
        &self,
        call: impl FnOnce(&Env) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (sender, answer) = bounded(1);
        let call = Box::new(move |env: &Env| call(env).map(|value| _ = sender.send(value)));
        self.0.send(call).ok().and_then(|()| answer.recv().ok()).context("The work was stopped")
    }
}
