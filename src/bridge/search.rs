//! Searches of text, and the scope that every search has.

use std::sync::Arc;

use anyhow::bail;
use emacs::{Env, Result, Value, defun};
use rxref_core::text::{FileHits, Modes};
use rxref_engine::query::Query;
use rxref_engine::query::text::{Matches, MatchingFiles, References};
use rxref_engine::search::{Buffer, Found, Scope};
use rxref_facts::Kind;

use super::host::{self, Host};
use super::lisp::{self, Plist};
use super::stream::{self, Stream};
use super::{files, items};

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

const KINDS: &str = "(definition call code comment string)";

/// Reads a list of symbols for kinds of reference.
pub fn kinds(names: Value) -> Result<Vec<Kind>> {
    let kind = |symbol: Value| {
        let name: String = names.env.call("symbol-name", [symbol])?.into_rust()?;
        Ok(match &*name {
            "definition" => Kind::Definition,
            "call" => Kind::Call,
            "code" => Kind::Code,
            "comment" => Kind::Comment,
            "string" => Kind::String,
            _ => bail!("No such kind of reference: {name}; there are {KINDS}"),
        })
    };
    lisp::elements(names)?.into_iter().map(kind).collect()
}

/// The results of `query` over the Lisp `scope`, and the host that they are from.
pub fn run<T>(
    scope: Plist<'_>,
    query: impl Query<Answer = Found<T>>,
) -> Result<(Host<'_>, Vec<T>)> {
    let host: Host = scope.get(":host")?;
    let results = host::results(&host.names, host.run(query, Some(self::scope(scope)?))?)?;
    Ok((host, results))
}

/// The xref items for `query` over the Lisp `scope`.
pub fn items(scope: Plist<'_>, query: impl Query<Answer = Found<FileHits>>) -> Result<Value<'_>> {
    let (host, files) = run(scope, query)?;
    items::to_lisp(&host.names, &files)
}

/// Return the xref items for the symbol NAME in SCOPE that are of one of KINDS.
/// KINDS is a list as for `rxref-references', or nil for all.
#[defun]
fn find_references<'e>(scope: Plist<'e>, name: Value, kinds: Value) -> Result<Value<'e>> {
    items(scope, References { name: lisp::text(name)?, kinds: self::kinds(kinds)? })
}

/// Return the xref items for the matches of REGEXP in SCOPE.  With FOLD, case is ignored.
#[defun]
fn find_matches<'e>(scope: Plist<'e>, regexp: Value, fold: Value) -> Result<Value<'e>> {
    items(
        scope,
        Matches { regexp: lisp::text(regexp)?, fold_case: fold.is_not_nil(), is_stream: false },
    )
}

/// Start to search SCOPE for REGEXP, by FOLD.  Return a stream of xref items, for `rxref--take'.
#[defun(user_ptr)]
fn start_matches(scope: Plist, regexp: Value, fold: Value) -> Result<Stream> {
    let query =
        Matches { regexp: lisp::text(regexp)?, fold_case: fold.is_not_nil(), is_stream: true };
    stream::start(scope, query, Some(|names, file| items::to_lisp(names, &[file])))
}

/// Return the names of the files in SCOPE with a line that REGEXP matches, by FOLD.
/// If LOOSE is non-nil, return every file that it may match, across lines too.
#[defun]
fn find_matching_files<'e>(
    env: &'e Env,
    scope: Plist<'e>,
    regexp: Value,
    fold: Value,
    loose: Value,
) -> Result<Value<'e>> {
    let (regexp, fold_case, is_loose) =
        (lisp::text(regexp)?, fold.is_not_nil(), loose.is_not_nil());
    let (host, files) = run(scope, MatchingFiles { regexp, fold_case, is_loose })?;
    lisp::list(env, files, |name| host.names.decode(&name))
}
