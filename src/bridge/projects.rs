//! The open projects and their indexes.

use emacs::{Env, IntoLisp, Result, Value, defun};
use rxref_engine::companion;
use rxref_engine::query::projects::{self, BuildIndex, Close, Status, Summary, WarmUp};

use super::files::root;
use super::host::Host;
use super::lisp::{self, Plist};
use super::lists;
use super::stream::{self, Stream};

/// Index the ROOTS of HOST.  Return non-nil if that is done within TIMEOUT seconds, a float or nil.
#[defun]
fn build_index(host: Host, roots: Value, timeout: Option<f64>) -> Result<bool> {
    let roots = lisp::elements(roots)?.into_iter().map(root).collect::<Result<_>>()?;
    Ok(host.wait(BuildIndex(roots), None, lisp::duration(timeout))?.is_some())
}

/// Start to prepare for searches of SCOPE.  Return an empty stream.
#[defun(user_ptr)]
fn start_warm_up(scope: Plist) -> Result<Stream> {
    stream::start(scope, WarmUp, None)
}

/// Have HOST forget the projects at the directory TOP, and remove their caches.
#[defun]
fn close_project(host: Host, top: Vec<u8>) -> Result<()> {
    lists::forget(host.env)?;
    host.run(Close(top), None)
}

/// Forget every project of this machine.  Their threads and watches stop.
#[defun]
fn close_projects(env: &Env) -> Result<()> {
    projects::close_all();
    lists::forget(env)
}

/// The state of the machine that `default-directory` is on.
fn status(env: &Env) -> Result<(Host<'_>, Vec<Summary>, companion::Status)> {
    let dir = env.call("symbol-value", [env.intern("default-directory")?])?;
    let host: Host = env.call("rxref--host", [dir])?.into_rust()?;
    let (projects, companion) =
        if host.remote.is_some() { host.run(Status, None)? } else { projects::status() };
    Ok((host, projects, companion))
}

/// Return a plist for each open project on the machine of `default-directory'.
#[defun]
fn projects(env: &Env) -> Result<Value<'_>> {
    let (host, projects, _) = status(env)?;
    lisp::list(env, projects, |project| {
        lisp::plist(
            env,
            [
                (":directory", host.names.decode(&project.directory)?),
                (":files", project.files.into_lisp(env)?),
                (":unindexed", project.unindexed.into_lisp(env)?),
                (":memory", project.memory.into_lisp(env)?),
                (":watched", project.watched.0.into_lisp(env)?),
                (":directories", project.watched.1.into_lisp(env)?),
                (":why-polled", project.why_polled.into_lisp(env)?),
                (":cache-error", project.cache_error.into_lisp(env)?),
            ],
        )
    })
}

/// Return a plist of the companion's :processes, its :problem, and its :failures.
/// Those are the files that ended a process, each as (FILE . CAUSE).
/// It is that on the machine of `default-directory'.
#[defun]
fn companion_status(env: &Env) -> Result<Value<'_>> {
    let (host, _, status) = status(env)?;
    host.names.admit(status.processes.len())?;
    let failure = |(file, cause): (Vec<u8>, String)| env.cons(host.names.decode(&file)?, cause);
    lisp::plist(
        env,
        [
            (":processes", lisp::list(env, status.processes, |id| id.into_lisp(env))?),
            (":problem", status.problem.into_lisp(env)?),
            (":failures", lisp::list(env, status.failures, failure)?),
        ],
    )
}
