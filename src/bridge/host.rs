//! Puts a query to the machine that has the files.

use std::time::Duration;

use anyhow::Context as _;
use emacs::{Env, FromLisp, Result, Value};
use rxref_core::text::Skip;
use rxref_engine::query::{Context, Query};
use rxref_engine::search::{Found, Scope};

use super::link::Remote;
use super::lisp;
use super::spelling::Names;
use super::task::{self, Task, Work};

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
}

/// The results of `found`.  The user is told of the files that were skipped.
pub fn results<T>(names: &Names, found: Found<T>) -> Result<Vec<T>> {
    let skipped = lisp::list(names.env, found.skipped, |(name, skip)| {
        let cause = if let Skip::Unreadable(cause) = skip { Some(cause) } else { None };
        names.env.cons(names.decode(&name)?, cause)
    })?;
    names.env.call("rxref--note-skipped", [skipped]).map(|_| found.results)
}
