//! Search as the user types.

use std::time::Duration;

use crossbeam_channel::{Receiver, unbounded};
use emacs::{Env, IntoLisp, Result, Value, defun};

use super::lisp::{self, Names, Plist};
use super::task::Task;
use super::{items, search};
use crate::names::Finder;
use crate::search::live::{Offer, Paths, Query};
use crate::search::{Search, Skipped};

/// For how long Emacs waits for a search to end, before it takes the offers that have come.
const SLICE: Duration = Duration::from_millis(1);

/// A search whose offers are taken as they come.
struct Offers {
    task: Option<Task<Skipped>>,
    found: Receiver<Offer>,
}

/// Reads a query that `rxref-live--query` made.
fn query(query: Plist) -> Result<Query> {
    let texts = |key| query.elements(key)?.into_iter().map(lisp::any_text).collect::<Result<_>>();
    Ok(Query {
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
    })
}

/// Start to look in SCOPE for the first LIMIT offers for the plist REQUEST.
/// Return a search for `rxref--next-offers'.
#[defun(user_ptr)]
fn start_offers(scope: Plist, request: Plist, limit: usize) -> Result<Offers> {
    let (scope, query) = (search::scope(scope)?, query(request)?);
    let (of_symbols, (finder, found)) = (request.flag(":symbols")?, unbounded());
    let task = Task::start(move |job, emacs| {
        let (search, sink) = (Search::new(&scope, emacs, job)?, |offer| _ = finder.send(offer));
        if of_symbols {
            Finder::new(&search, emacs).best_names(&query, limit, sink)
        } else {
            search.first_lines(&query, limit, sink)
        }
    })?;
    Ok(Offers { task: Some(task), found })
}

/// Return (DONE . NEW) for the search OFFERS.  DONE is non-nil once it has ended.
/// Each of NEW is (FILE LINE COLUMN TEXT . EDGES), with the start and end of each match in TEXT.
#[defun]
fn next_offers<'e>(env: &'e Env, offers: &mut Offers) -> Result<Value<'e>> {
    if let Some(task) = offers.task.take() {
        match task.poll(env, SLICE)? {
            Some(skipped) => search::report_skipped(env, &skipped)?,
            None => offers.task = Some(task),
        }
    }
    let names = Names::new(env)?;
    let new =
        lisp::list(env, offers.found.try_iter(), |Offer { file, line, column, text, marks }| {
            let edges = marks.iter().flat_map(|mark| [mark.start, mark.end]);
            let place = [names.decode(&file), line.into_lisp(env), column.into_lisp(env)];
            let rest =
                [text.into_lisp(env)].into_iter().chain(edges.map(|edge| edge.into_lisp(env)));
            lisp::list(env, place.into_iter().chain(rest), |value| value)
        })?;
    env.cons(offers.task.is_none(), new)
}

/// Stop the search OFFERS.
#[defun]
fn stop_offers(offers: &mut Offers) -> Result<()> {
    offers.task = None;
    Ok(())
}

/// Return the xref items for all that the plist REQUEST matches in SCOPE.
#[defun]
fn find_all_offers<'e>(env: &'e Env, scope: Plist, request: Plist) -> Result<Value<'e>> {
    let (query, of_symbols) = (query(request)?, request.flag(":symbols")?);
    let files = search::run(scope, "Searching", move |search, emacs| {
        if of_symbols {
            Finder::new(search, emacs).all_names(&query)
        } else {
            search.all_lines(&query)
        }
    })?;
    items::to_lisp(env, &files)
}
