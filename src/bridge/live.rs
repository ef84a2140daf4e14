//! Search as the user types.

use std::cell::RefCell;

use emacs::{ErrorKind, IntoLisp, Result, Value, defun};
use rxref_engine::query::text::{AllRows, FirstRows};
use rxref_engine::search::live::consult::{self, Parts};
use rxref_engine::search::live::{Criteria, Dialect, Row};

use super::lisp::{self, Plist};
use super::spelling::Names;
use super::stream::{self, Stream};
use super::{search, task};

/// Return the request for INPUT, or nil if it has no term.
/// DIALECT is "lines", "symbols" or "consult".  Files close to the encoded name NEAR come first.
#[defun]
fn read_live_input(input: Value<'_>, dialect: String, near: Vec<u8>) -> Result<Value<'_>> {
    let env = input.env;
    let dialect = match &*dialect {
        "symbols" => Dialect::Symbols,
        "consult" => Dialect::Consult,
        _ => Dialect::Lines,
    };
    let is_regexp = |text: &str| Ok(env.call("rxref--regexp-p", (text,))?.is_not_nil());
    let criteria = match Criteria::read(&lisp::text(input)?, dialect, is_regexp) {
        Err(flaw) if !flaw.is::<ErrorKind>() => task::fail(env, flaw.to_string())?,
        read => Some(read?),
    };
    let Some(criteria) = criteria.filter(|it| !it.terms.is_empty()) else {
        return ().into_lisp(env);
    };
    let of_symbols = dialect == Dialect::Symbols;
    RefCell::new(AllRows { input: Criteria { near, ..criteria }, of_symbols }).into_lisp(env)
}

/// Return (SEARCH SEPARATOR FILTER), the parts of INPUT at the character SEPARATOR.
/// If PERL is non-nil, the first character of INPUT may name another separator.
#[defun]
fn split_consult_input<'e>(input: Value<'e>, separator: u32, perl: Value) -> Result<Value<'e>> {
    let (text, separator) = (lisp::text(input)?, char::try_from(separator)?);
    let Parts { search, separator, filter } = consult::split(&text, separator, perl.is_not_nil());
    input.env.list((search, u32::from(separator), filter))
}

/// Return SEARCH as Consult must be given it; with DASHES, as before version 3.3.
#[defun]
fn respell_for_consult(search: Value, dashes: Value) -> Result<String> {
    Ok(consult::respell(&lisp::text(search)?, dashes.is_not_nil()))
}

/// Start to look in SCOPE for the first LIMIT rows for REQUEST.
/// Return a stream for `rxref--take', of lists (FILE LINE COLUMN TEXT . EDGES).
/// EDGES has the start and end of each match in TEXT.
#[defun(user_ptr)]
fn start_rows(scope: Plist, request: &AllRows, limit: usize) -> Result<Stream> {
    stream::start(scope, FirstRows(request.clone(), limit), Some(row_to_lisp))
}

fn row_to_lisp<'e>(names: &Names<'e>, row: Row) -> Result<Value<'e>> {
    let (env, Row { file, line, column, text, marks }) = (names.env, row);
    let edges = marks.iter().flat_map(|mark| [mark.start, mark.end]);
    let place = [names.decode(&file), line.into_lisp(env), column.into_lisp(env)];
    let rest = [text.into_lisp(env)].into_iter().chain(edges.map(|edge| edge.into_lisp(env)));
    env.list([lisp::list(env, place.into_iter().chain(rest), |value| value)?])
}

/// Return the xref items for all that REQUEST matches in SCOPE.
#[defun]
fn find_all_rows<'e>(scope: Plist<'e>, request: &AllRows) -> Result<Value<'e>> {
    search::items(scope, request.clone())
}
