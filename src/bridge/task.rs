//! Runs work on another thread, while Emacs's own watches for C-g.
//!
//! Whatever may touch the disk goes through here, so that no disk can hang Emacs.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use crossbeam_channel::{Receiver, Sender, bounded, select, unbounded};
use emacs::{Env, Result};
use rxref_core::job::Job;
use rxref_core::platform::thread;
use rxref_core::text::{Editor, Question, Reply};

use super::editor;
use super::spelling::Names;

/// How long Emacs waits before it looks for C-g again.
const TICK: Duration = Duration::from_millis(10);

/// How long work runs before its progress is shown, and then between reports.
const REPORT_EVERY: Duration = Duration::from_millis(300);

type Call = Box<dyn FnOnce(&Env) -> Result<()> + Send>;

/// Work under way, here or on a host.  Dropping it stops the work, without waiting.
pub trait Work<T> {
    /// Serves it for up to `time`, and returns its result if it has finished.
    fn poll(&mut self, env: &Env, time: Duration) -> Result<Option<T>>;

    /// The next part of the result that it has handed on ahead.
    fn part(&mut self) -> Result<Option<T>>;

    fn progress(&self) -> (usize, usize);
}

/// Work on a thread.
pub struct Task<T> {
    job: Arc<Job>,
    calls: Receiver<Call>,
    parts: Receiver<T>,
    result: Receiver<Result<T>>,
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
    let mut task = Task::start(move |job, emacs, _| work(job, emacs))?;
    wait(env, label, &mut task, None)?.context("The work has not ended")
}

/// The result of `work`, unless `timeout` passes first.  It fails if the user quits.
pub fn wait<T>(
    env: &Env,
    label: &str,
    work: &mut dyn Work<T>,
    timeout: Option<Duration>,
) -> Result<Option<T>> {
    let (start, mut reported) = (Instant::now(), Instant::now());
    loop {
        let result = work.poll(env, TICK)?;
        if result.is_some() || timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
            return env.call("rxref--progress", []).map(|_| result);
        } else if reported.elapsed() >= REPORT_EVERY {
            reported = Instant::now();
            let (done, total) = work.progress();
            env.call("rxref--progress", (label, done, total))?;
        } else {
            // Any call returns a pending quit.  A caller with a deadline throws from this hook.
            env.call("run-hooks", [env.intern("rxref--waiting-hook")?])?;
        }
    }
}

/// Signals a `user-error` with `message`.
pub fn fail<T>(env: &Env, message: String) -> Result<Option<T>> {
    env.call("rxref--fail", (message,)).map(|_| None)
}

impl<T: Send + 'static> Task<T> {
    /// The last argument of `work` hands on a part of its result.
    pub fn start(
        work: impl FnOnce(&Job, &Emacs, &dyn Fn(T)) -> Result<T> + Send + 'static,
    ) -> Result<Self> {
        let ((caller, calls), (giver, parts)) = (unbounded(), unbounded());
        let (job, emacs, (finisher, result)) =
            (Arc::new(Job::default()), Emacs(caller), bounded(1));
        let task = Self { job: job.clone(), calls, parts, result, _emacs: emacs.clone() };
        let work = move || work(&job, &emacs, &|part| _ = giver.send(part));
        thread::start(move || _ = finisher.send(thread::catch(work)))?;
        Ok(task)
    }
}

impl<T> Work<T> for Task<T> {
    fn poll(&mut self, env: &Env, time: Duration) -> Result<Option<T>> {
        let deadline = Instant::now() + time;
        loop {
            select! {
                recv(self.calls) -> call => call?(env)?,
                recv(self.result) -> result => {
                    return result?.map(Some).or_else(|error| fail(env, format!("{error:#}")));
                }
                default(deadline.saturating_duration_since(Instant::now())) => {}
            }
            if Instant::now() >= deadline {
                return Ok(None);
            }
        }
    }

    fn part(&mut self) -> Result<Option<T>> {
        Ok(self.parts.try_recv().ok())
    }

    fn progress(&self) -> (usize, usize) {
        self.job.progress()
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.job.stop();
    }
}

impl Emacs {
    /// Runs `call` on Emacs's thread.  If it signals, so does the task.
    pub fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(&Env) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (sender, answer) = bounded(1);
        let call = Box::new(move |env: &Env| call(env).map(|value| _ = sender.send(value)));
        self.0.send(call).ok().and_then(|()| answer.recv().ok()).context("The work was stopped")
    }
}

impl Editor for Emacs {
    fn ask(&self, question: Question) -> Result<Reply> {
        self.call(|env| editor::answer(&Names::new(env)?, question))
    }
}
