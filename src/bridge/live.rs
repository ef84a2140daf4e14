//! Search as the user types.

use emacs::{IntoLisp, Result, Value, defun};
use rxref_engine::query::text::{AllOffers, Offers};
use rxref_engine::search::live::{Offer, Paths, Query};

use super::lisp::{self, Plist};
use super::search;
use super::spelling::Names;
use super::stream::{self, Stream};

/// Reads a query that `rxref-live--query` made.
fn query(query: Plist) -> Result<AllOffers> {
    let texts = |key| query.elements(key)?.into_iter().map(lisp::any_text).collect::<Result<_>>();
    let input = Query {
        terms: texts(":terms")?,
        fold_case: query.flag(":fold")?,
        whole_words: query.flag(":words")?,
        is_literal: query.flag(":literal")?,
        paths: Paths {
            types: texts(":types")?,
            other_types: texts(":other-types")?,
            globs: texts(":globs")?,
        },
        near: query.get(":near")?,
    };
    Ok(AllOffers { input, of_symbols: query.flag(":symbols")? })
}

/// Start to look in SCOPE for the first LIMIT offers for the plist REQUEST.
/// Return a stream for `rxref--take', of lists (FILE LINE COLUMN TEXT . EDGES).
/// EDGES has the start and end of each match in TEXT.
#[defun(user_ptr)]
fn start_offers(scope: Plist, request: Plist, limit: usize) -> Result<Stream> {
    stream::start(scope, Offers(query(request)?, limit), Some(offer_to_lisp))
}

fn offer_to_lisp<'e>(names: &Names<'e>, offer: Offer) -> Result<Value<'e>> {
    let (env, Offer { file, line, column, text, marks }) = (names.env, offer);
    let edges = marks.iter().flat_map(|mark| [mark.start, mark.end]);
    let place = [names.decode(&file), line.into_lisp(env), column.into_lisp(env)];
    let rest = [text.into_lisp(env)].into_iter().chain(edges.map(|edge| edge.into_lisp(env)));
    env.list([lisp::list(env, place.into_iter().chain(rest), |value| value)?])
}

/// Return the xref items for all that the plist REQUEST matches in SCOPE.
#[defun]
fn find_all_offers<'e>(scope: Plist<'e>, request: Plist) -> Result<Value<'e>> {
    search::items(scope, query(request)?)
}
