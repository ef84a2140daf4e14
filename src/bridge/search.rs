//! Searches of text.

use std::sync::Arc;

use anyhow::ensure;
use emacs::{Env, Result, Value, defun};

use super::lisp::{self, Names, Plist};
use super::task::{self, Emacs};
use super::{files, items};
use crate::search::{Buffer, Found, Scope, Search, Symbol};
use crate::text::{Edges, Modes, Skip};

/// Reads a scope that `rxref--scope` made.
pub fn scope(scope: Plist) -> Result<Scope> {
    let buffer = |buffer: Plist| {
        let (true_name, mode) = (buffer.get(":name")?, buffer.get(":mode")?);
        Ok(Buffer { true_name, mode, is_modified: buffer.flag(":modified")? })
    };
    Ok(Scope {
        roots: scope.elements(":roots")?.into_iter().map(files::root).collect::<Result<_>>()?,
        buffers: scope.elements(":buffers")?.into_iter().map(buffer).collect::<Result<_>>()?,
        current: scope.get(":current")?,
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

/// The pattern for `name`, whose ends count as in the syntax that the user is in.
pub fn symbol(name: &str, search: &Search) -> Result<Symbol> {
    ensure!(!name.is_empty() && !name.contains('\n'), "A name must be one line of text");
    let syntax =
        search.scope.modes.named(search.scope.mode.as_deref().unwrap_or(""), search.editor)?;
    let is_symbol = |end: Option<char>| syntax.is_constituent(end.unwrap_or(' '), search.editor);
    let ends = [is_symbol(name.chars().next())?, is_symbol(name.chars().next_back())?];
    Symbol::new(name, Edges::Name(ends))
}

/// Return the xref items for the symbol NAME in SCOPE.
#[defun]
fn find_references<'e>(env: &'e Env, scope: Plist, name: Value) -> Result<Value<'e>> {
    let name = lisp::text(name)?;
    let files = run(scope, "Searching", move |search, _| search.hits(&symbol(&name, search)?))?;
    items::to_lisp(env, &files)
}
