//! Puts a query to the machine that has the files.

use std::time::Duration;

use anyhow::Context as _;
use emacs::{Env, FromLisp, IntoLisp, Result, Value, defun};
use rxref_core::roots::NeedsJob;
use rxref_core::text::Skip;
use rxref_engine::query::lookup::{Confirm, Finding, Lookup};
use rxref_engine::query::projects::Hello;
use rxref_engine::query::{Context, Query};
use rxref_engine::search::{Found, Scope};

use super::link::Remote;
use super::lisp;
use super::spelling::Names;
use super::task::{self, Task, Work};

/// The error for an answer of the wrong shape.
pub const MISMATCH: &str = "The host answered another question";

/// In Lisp it is TRAMP's prefix, or nil for this machine.
pub struct Host<'e> {
    pub env: &'e Env,
    pub names: Names<'e>,
    pub remote: Option<Remote>,
}

impl<'e> FromLisp<'e> for Host<'e> {
    fn from_lisp(value: Value<'e>) -> Result<Self> {
        let (env, prefix) = (value.env, value.into_rust::<Option<String>>()?);
        let names = Names::on(env, prefix.as_deref())?;
        Ok(Self { env, names, remote: prefix.map(|it| Remote::open(env, it)).transpose()? })
    }
}

impl Host<'_> {
    /// `is_awaited` if Emacs will do nothing else until the answer comes.
    pub fn start<Q: Query>(
        &self,
        query: Q,
        scope: Option<Scope>,
        is_awaited: bool,
    ) -> Result<Box<dyn Work<Q::Answer>>> {
        Ok(match &self.remote {
            Some(remote) => Box::new(remote.start(&self.names, query.into(), scope, is_awaited)?),
            None => Box::new(Task::start(move |job, editor, hand_on| {
                query.answer(&Context { job, editor, scope: scope.as_ref(), hand_on })
            })?),
        })
    }

    /// The answer to `query`, unless `timeout` passes first.
    pub fn wait<Q: Query>(
        &self,
        query: Q,
        scope: Option<Scope>,
        timeout: Option<Duration>,
    ) -> Result<Option<Q::Answer>> {
        let answer = task::wait(self.env, Q::LABEL, &mut *self.start(query, scope, true)?, timeout);
        // After C-g too, the host is to hear that it can stop.
        self.remote.iter().for_each(|remote| remote.send_stops(self.env));
        answer
    }

    pub fn run<Q: Query>(&self, query: Q, scope: Option<Scope>) -> Result<Q::Answer> {
        self.wait(query, scope, None)?.context("The work has not ended")
    }

    /// A host's finding is the one that is remembered, if there is one.
    pub fn look_up(&self, lookup: Lookup) -> Result<Finding> {
        let Some(remote) = &self.remote else {
            // Most take a few system calls, as Emacs's own tests of files do.
            return match lookup.answer(None) {
                Err(error) if error.is::<NeedsJob>() => {
                    task::run(self.env, "Reading build files", move |job, _| {
                        lookup.answer(Some(job))
                    })
                }
                finding => finding,
            };
        };
        if let Some(finding) = remote.finding(self.env, &lookup)? {
            return Ok(finding);
        }
        self.run(Confirm, None)?;
        remote.finding(self.env, &lookup)?.context("The host did not answer")
    }
}

/// The results of `found`.  The user is told of the files that were skipped.
pub fn results<T>(names: &Names, found: Found<T>) -> Result<Vec<T>> {
    let skipped = lisp::list(names.env, found.skipped, |(name, skip)| {
        let cause = if let Skip::Unreadable(cause) = skip { Some(cause) } else { None };
        names.env.cons(names.decode(&name)?, cause)
    })?;
    names.env.call("rxref--note-skipped", [skipped]).map(|_| found.results)
}

/// Return the encoded environment of the program on HOST, which must be of the same sources.
#[defun]
fn greet(host: Host<'_>) -> Result<Value<'_>> {
    let (version, environment) = host.run(Hello, None)?;
    if version != rxref_engine::VERSION {
        task::fail::<()>(host.env, "The program there is of another version".into())?;
    }
    host.names.admit(environment.len())?;
    lisp::list(host.env, environment, |entry| entry.into_lisp(host.env))
}

/// Have HOST confirm the findings that were used in ROUND, unless a query has done so.
#[defun]
fn confirm_round(host: Host, round: u64) -> Result<()> {
    let is_doubted = host.remote.as_ref().is_some_and(|it| it.is_in_doubt(round));
    if is_doubted { host.run(Confirm, None) } else { Ok(()) }
}
