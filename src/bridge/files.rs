//! File lists and indexes.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use anyhow::Context;
use emacs::{Env, IntoLisp, Result, Value, defun};

use super::lisp::{self, Names, Plist};
use super::task::{self, Task};
use crate::files::{Edit, Listing, Spec};
use crate::index;
use crate::project::Project;
use crate::search::{Root, Source};

/// Reads a root that `rproject--native-root` made.
pub fn root(root: Plist) -> Result<Root> {
    if !root.flag(":top")? {
        return Ok(Root::Files(root.elements(":files")?));
    }
    let spec = Spec {
        top: root.get(":top")?,
        scope: root.get(":scope")?,
        ignores: root.elements(":ignores")?,
        everything: root.flag(":everything")?,
        tracked_only: root.flag(":tracked-only")?,
        merge_submodules: root.flag(":merge-submodules")?,
        environment: root.elements(":environment")?,
        watch_limit: root.get(":watch-limit")?,
    };
    Ok(Root::Tree { name: root.get(":name")?, spec, dir: root.get(":dir")? })
}

/// Return the present listing of the directory ROOT.
/// With INDEX non-nil, start to index it in the background.
#[defun]
fn list(env: &Env, root: Plist, index: Value) -> Result<RefCell<Listing>> {
    let (root, index) = (self::root(root)?, index.is_not_nil());
    task::run(env, "Listing files", move |job, _| {
        let source = root.sources(job)?.pop().context("The root is empty")?;
        if index {
            source.index_soon();
        }
        Ok(source.listing)
    })
    .map(RefCell::new)
}

/// Return how the names of the listing OLD, which may be nil, become those of NEW.
/// Each step is a number of names to keep, a negated number to drop, or a
/// name to add, which starts with PREFIX.  If nothing changed, return t.
#[defun]
fn listing_edits<'e>(
    env: &'e Env,
    old: Option<&RefCell<Listing>>,
    new: &RefCell<Listing>,
    prefix: Vec<u8>,
) -> Result<Value<'e>> {
    let (old, new) = (old.map(|old| old.borrow().clone()).unwrap_or_default(), new.borrow());
    let edits = if old.is_same(&new) { vec![Edit::Keep(0)] } else { new.edits_since(&old) };
    if let [Edit::Keep(_)] = edits[..] {
        return true.into_lisp(env);
    }
    let (names, mut name) = (Names::new(env)?, prefix.clone());
    lisp::list(env, edits, |edit| match edit {
        Edit::Keep(count) => count.into_lisp(env),
        Edit::Drop(count) => (-(count as i64)).into_lisp(env),
        Edit::Add(path) => {
            name.splice(prefix.len().., path.iter().copied());
            names.decode(&name)
        }
    })
}

/// Index ROOTS, and return non-nil if that is done within TIMEOUT seconds, a float or nil.
#[defun]
fn build_index(env: &Env, roots: Value, timeout: Option<f64>) -> Result<bool> {
    let roots = lisp::elements(roots)?.into_iter().map(root).collect::<Result<Vec<_>>>()?;
    let timeout = timeout.and_then(|it| Duration::try_from_secs_f64(it.max(0.0)).ok());
    let start = Instant::now();
    let task = Task::start(move |job, _| {
        let mut sources = Vec::new();
        for root in &roots {
            sources.extend(root.sources(job)?);
        }
        // The background carries on if the caller does not wait for the end.
        sources.iter().for_each(Source::index_soon);
        let mut indexed = sources.iter().filter(|source| source.origin.is_some());
        indexed.try_for_each(|source| index::build(&source.listing, job))
    })?;
    while task.wait_a_little(env, "Indexing")?.is_none() {
        if timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Forget every project, and stop its threads and watches.
#[defun]
fn close_projects() -> Result<()> {
    Project::close(|_| true);
    Ok(())
}
