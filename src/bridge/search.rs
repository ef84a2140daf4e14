//! Searches of text.

use anyhow::bail;
use emacs::{Env, Result, Value, defun};
use rxref_core::text::FileHits;
use rxref_engine::query::Query;
use rxref_engine::query::text::{Matches, MatchingFiles, References};
use rxref_engine::search::Found;
use rxref_facts::Kind;

use super::host::{self, Host};
use super::lisp::{self, Plist};
use super::stream::{self, Stream};
use super::{items, scope};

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
    let results = host::results(&host.names, host.run(query, Some(scope::read(scope)?))?)?;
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
