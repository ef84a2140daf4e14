//! Searches for Emacs regexps.

use std::time::Duration;

use crossbeam_channel::{Receiver, unbounded};
use emacs::{Env, IntoLisp, Result, Value, defun};

use super::lisp::{self, Names, Plist};
use super::task::Task;
use super::{items, search};
use crate::search::{Pattern, Regexp, Search, Skipped};
use crate::text::FileHits;

/// For how long, and for about how many hits, a stream has Emacs's thread at a time.
const SLICE: Duration = Duration::from_millis(8);
const SLICE_HITS: usize = 1000;

/// A search whose hits are taken as they come.
struct Stream {
    task: Option<Task<Skipped>>,
    found: Receiver<FileHits>,
}

/// Return the xref items for the matches of REGEXP in SCOPE.  With FOLD, case is ignored.
#[defun]
fn find_matches<'e>(env: &'e Env, scope: Plist, regexp: Value, fold: Value) -> Result<Value<'e>> {
    let (regexp, fold) = (lisp::text(regexp)?, fold.is_not_nil());
    let query = move |search: &Search, _: &_| search.hits(&Regexp::new(&regexp, fold)?);
    items::to_lisp(env, &search::run(scope, "Searching", query)?)
}

/// Return the names of the files in SCOPE with a line that REGEXP matches, by FOLD.
/// If LOOSE is non-nil, return every file that it may match, across lines too.
#[defun]
fn find_matching_files<'e>(
    env: &'e Env,
    scope: Plist,
    regexp: Value,
    fold: Value,
    loose: Value,
) -> Result<Value<'e>> {
    let (regexp, fold, loose) = (lisp::text(regexp)?, fold.is_not_nil(), loose.is_not_nil());
    let files = search::run(scope, "Searching", move |search, _| {
        let mut regexp = Regexp::new(&regexp, fold)?;
        if loose {
            regexp.across_lines();
        }
        search.visit(regexp.needle(), |file| {
            let matches =
                if loose { regexp.may_match(file.text) } else { !regexp.find(file, 1)?.is_empty() };
            Ok(matches.then(|| file.name.clone()))
        })
    })?;
    let names = Names::new(env)?;
    lisp::list(env, files, |name| names.decode(&name))
}

/// Start to search SCOPE for REGEXP, by FOLD.  Return a stream for `rxref--next-matches'.
#[defun(user_ptr)]
fn start_matches(scope: Plist, regexp: Value, fold: Value) -> Result<Stream> {
    let (scope, regexp, fold) = (search::scope(scope)?, lisp::text(regexp)?, fold.is_not_nil());
    let (finder, found) = unbounded();
    let task = Task::start(move |job, emacs| {
        let search = Search::new(&scope, emacs, job)?;
        search.stream(&Regexp::new(&regexp, fold)?, |hits| _ = finder.send(hits))
    })?;
    Ok(Stream { task: Some(task), found })
}

/// Return the next xref items of STREAM, which may be none, or t once it has ended.
#[defun]
fn next_matches<'e>(env: &'e Env, stream: &mut Stream) -> Result<Value<'e>> {
    let (mut files, mut count) = (Vec::new(), 0);
    while let Some(file) = (count < SLICE_HITS).then(|| stream.found.try_recv().ok()).flatten() {
        count += file.hits.len();
        files.push(file);
    }
    if files.is_empty() {
        let Some(task) = stream.task.take() else { return true.into_lisp(env) };
        match task.poll(env, SLICE)? {
            Some(skipped) => search::report_skipped(env, &skipped)?,
            None => stream.task = Some(task),
        }
    }
    items::to_lisp(env, &files)
}

/// Stop the search of STREAM.
#[defun]
fn stop_matches(stream: &mut Stream) -> Result<()> {
    stream.task = None;
    Ok(())
}
