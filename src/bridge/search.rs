//! Searches of text.

use std::sync::Arc;

use anyhow::ensure;
use emacs::{Env, Result, Value, defun};

use super::lisp::{self, Names, Plist};
use super::task::{self, Emacs};
use super::{files, items};
use crate::languages::Language;
use crate::search::{Buffer, Found, Scope, Search, Symbol};
use crate::text::{Edges, Modes, Skip};

/// Return a description of a buffer that visits the true NAME in MODE, for `rxref--scope'.
/// If MODIFIED is non-nil, the buffer's text is asked for once, and kept.
#[defun]
fn make_buffer(name: Vec<u8>, mode: String, modified: Value) -> Result<Arc<Buffer>> {
    Ok(Arc::new(Buffer::new(name, mode, modified.is_not_nil())))
}

/// Reads a scope that `rxref--scope` made.
pub fn scope(scope: Plist) -> Result<Scope> {
    let buffers: Vec<&Arc<Buffer>> = scope.elements(":buffers")?;
    Ok(Scope {
        roots: scope.elements(":roots")?.into_iter().map(files::root).collect::<Result<_>>()?,
        buffers: buffers.into_iter().cloned().collect(),
        current: scope.get(":current")?,
        visited: scope.get(":visited")?,
        mode: scope.get(":mode")?,
        modes: scope.get::<&Arc<Modes>>(":modes")?.clone(),
        max_results: scope.get(":max-results")?,
        max_file_size: scope.get(":max-file-size")?,
    })
}

/// Runs `query` over the Lisp `scope` on a worker, and tells the user of skipped files.
pub fn run<T: Send + 'static>(
    scope: Plist,
    label: &str,
    query: impl FnOnce(&Search, &Emacs) -> Result<Found<T>> + Send + 'static,
) -> Result<Vec<T>> {
    let (env, scope) = (scope.0.env, self::scope(scope)?);
    let found =
        task::run(env, label, move |job, emacs| query(&Search::new(&scope, emacs, job)?, emacs))?;
    report_skipped(env, &found.skipped)?;
    Ok(found.results)
}

pub fn report_skipped(env: &Env, skipped: &[(Vec<u8>, Skip)]) -> Result<()> {
    let names = Names::new(env)?;
    let skipped = lisp::list(env, skipped, |(name, skip)| {
        let cause = if let Skip::Unreadable(cause) = skip { Some(cause) } else { None };
        env.cons(names.decode(name)?, cause)
    })?;
    env.call("rxref--note-skipped", [skipped]).map(drop)
}

/// The pattern for `name`, whose ends and case count as in the language that the user is in.
pub fn symbol(name: &str, search: &Search) -> Result<Symbol> {
    ensure!(!name.is_empty() && !name.contains('\n'), "A name must be one line of text");
    let syntax =
        search.scope.modes.named(search.scope.mode.as_deref().unwrap_or(""), search.editor)?;
    let is_symbol = |end: Option<char>| syntax.is_constituent(end.unwrap_or(' '), search.editor);
    let ends = [is_symbol(name.chars().next())?, is_symbol(name.chars().next_back())?];
    let language =
        Language::of_buffer(search.scope.current.as_deref(), search.scope.mode.as_deref());
    Symbol::new(name, Edges::Name(ends), language.is_some_and(|it| it.ignores_case))
}

/// Return the xref items for the symbol NAME in SCOPE.
#[defun]
fn find_references<'e>(env: &'e Env, scope: Plist, name: Value) -> Result<Value<'e>> {
    let name = lisp::text(name)?;
    let files = run(scope, "Searching", move |search, _| search.hits(&symbol(&name, search)?))?;
    items::to_lisp(env, &files)
}
