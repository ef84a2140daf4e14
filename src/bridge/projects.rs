//! The open projects and their indexes.

use std::time::{Duration, Instant};

use emacs::{Env, IntoLisp, Result, Value, defun};

use super::files::root;
use super::lisp::{self, Names, Plist};
use super::task::{self, Task};
use crate::files::Spec;
use crate::platform::{self, thread};
use crate::project::Project;
use crate::search::{self, Purpose, Search, Source};

/// Index ROOTS, and return non-nil if that is done within TIMEOUT seconds, a float or nil.
#[defun]
fn build_index(env: &Env, roots: Value, timeout: Option<f64>) -> Result<bool> {
    let roots = lisp::elements(roots)?.into_iter().map(root).collect::<Result<Vec<_>>>()?;
    let timeout = timeout.and_then(|it| Duration::try_from_secs_f64(it.max(0.0)).ok());
    let start = Instant::now();
    let task = Task::start(move |job, _| {
        let sources = search::sources(&roots, Purpose::Search, job)?;
        let mut projects = sources.iter().filter_map(|source| source.project.as_ref());
        let outcome = projects.try_for_each(|project| project.build(job));
        // The background carries on if the caller did not wait for the end.
        sources.iter().for_each(Source::index_soon);
        outcome
    })?;
    while task.wait_a_little(env, "Indexing")?.is_none() {
        if timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A warm-up, until it has ended.
type WarmUp = Option<Task<()>>;

/// Start to prepare for searches of SCOPE.  Return a value for `rxref--advance-warm-up'.
#[defun(user_ptr)]
fn start_warm_up(scope: Plist) -> Result<WarmUp> {
    let scope = super::search::scope(scope)?;
    Task::start(move |job, emacs| Search::new(&scope, emacs, job)?.warm_up()).map(Some)
}

/// Answer a question of WARM-UP if it has one, and return non-nil if it has not ended.
/// With STOP non-nil, end it.
#[defun]
fn advance_warm_up(warm_up: &mut WarmUp, stop: Value) -> Result<bool> {
    if let Some(task) = warm_up.take().filter(|_| !stop.is_not_nil())
        && task.poll(stop.env, Duration::ZERO)?.is_none()
    {
        *warm_up = Some(task);
    }
    Ok(warm_up.is_some())
}

/// Forget the projects at the directory TOP, or all if it is nil.
/// Their threads and watches stop.  With UNCACHE non-nil, their caches go too.
#[defun]
fn close_projects(top: Option<Vec<u8>>, uncache: Value) -> Result<()> {
    let is_at = |spec: &Spec, top: &Vec<u8>| [&spec.top[..], &spec.scope].concat() == *top;
    let closed = Project::close(|it| top.as_ref().is_none_or(|top| is_at(&it.spec, top)));
    if uncache.is_not_nil() {
        return task::run(uncache.env, "Removing the cache", move |_, _| {
            closed.iter().for_each(|project| project.remove_cache());
            Ok(())
        });
    }
    drop(closed);
    thread::dismiss_idle();
    platform::release_memory();
    Ok(())
}

/// Return a plist for each open project.
#[defun]
fn projects(env: &Env) -> Result<Value<'_>> {
    let names = Names::new(env)?;
    lisp::list(env, Project::all(), |project| {
        let (spec, state) = (&project.spec, project.state());
        lisp::plist(
            env,
            [
                (":directory", names.decode(&[&spec.top[..], &spec.scope].concat())?),
                (":files", state.index.listing.files().len().into_lisp(env)?),
                (":unindexed", state.index.unindexed().into_lisp(env)?),
                (":memory", state.size().into_lisp(env)?),
                (":watched", state.watched.0.into_lisp(env)?),
                (":directories", state.watched.1.into_lisp(env)?),
                (":cache-error", state.cache_error.into_lisp(env)?),
            ],
        )
    })
}
