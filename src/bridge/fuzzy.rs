//! Choosing among file names.
//!
//! In each function, CHOICES is what `rxref--make-choices' made of the vector NAMES.

use std::path::Path;
use std::sync::Arc;

use emacs::{Env, IntoLisp, Result, Value, Vector, defun};
use rxref_engine::search::fuzzy::{self, Choices, Filter, Sifted};

use super::lisp::{self, Plist};
use super::task;

/// How many of the latest visits in each history count.
const MAX_RECENT: usize = 500;

/// From this many neighbours on, a slice of the names is quicker to take than each one.
const MIN_SLICE: usize = 8;

/// Return an object that ranks the vector NAMES for a user in the file or directory HERE.
/// VISITED has lists of files, the latest first.  They are named as NAMES are, or under one of ROOTS.
#[defun]
fn make_choices(names: Vector, here: Value, visited: Value, roots: Value) -> Result<Arc<Choices>> {
    let (mut choices, mut buffer) = (Choices::with_capacity(names.len()), [0; 4096]);
    for name in names {
        match name.copy_string_contents(&mut buffer).map(simdutf8::basic::from_utf8) {
            Ok(Ok(text)) => choices.push(text),
            _ => choices.push(&lisp::any_text(name)?),
        }
    }
    let roots = lisp::texts(roots)?;
    let histories = lisp::elements(visited)?.into_iter().map(|history| recent(history, &roots));
    choices.set_context(&lisp::any_text(here)?, &histories.collect::<Result<Vec<_>>>()?);
    Ok(Arc::new(choices))
}

/// Return a list of the CHOICES among NAMES that match QUERY, best first.
/// With FOLD, its capitals match small letters if nothing matches otherwise.
#[defun]
fn match_choices<'e>(
    choices: Value,
    names: Vector<'e>,
    query: Value<'e>,
    fold: Value,
) -> Result<Value<'e>> {
    let (choices, env, query) = (shared(choices)?, query.env, lisp::any_text(query)?);
    let small = Some(query.to_lowercase()).filter(|small| fold.is_not_nil() && *small != query);
    let work = move |job: &_, _: &_| match (choices.matching(&query, job)?, small) {
        (none, Some(small)) if none.is_empty() => choices.matching(&small, job),
        (matches, _) => Ok(matches),
    };
    pick(names, &task::run(env, "Matching", work)?)
}

/// Return a list of the CHOICES among NAMES that pass FILTER, the best for QUERY first.
/// FILTER is a plist of the regexps that are :wanted and :unwanted, whether
/// to :fold case, and a function to :confirm a list of doubtful names.  That
/// returns those that pass, in order.
#[defun]
fn filter_choices<'e>(
    choices: Value,
    names: Vector<'e>,
    query: Value<'e>,
    filter: Plist<'e>,
) -> Result<Value<'e>> {
    let (choices, env, query) = (shared(choices)?, query.env, lisp::any_text(query)?);
    let regexps = |key| lisp::texts(filter.get(key)?);
    let (wanted, unwanted) = (regexps(":wanted")?, regexps(":unwanted")?);
    let (fold, all) = (filter.flag(":fold")?, choices.clone());
    let sift = move |job: &_, _: &_| Filter::new(&wanted, &unwanted, fold).sift(&all, job);
    let matches = settle(task::run(env, "Matching", sift)?, names, filter.get(":confirm")?)?;
    pick(names, &task::run(env, "Matching", move |job, _| choices.rank(&matches, &query, job))?)
}

/// Return a list of the CHOICES among NAMES that are the current file's source, header or test.
#[defun]
fn related_choices<'e>(choices: Value, names: Vector<'e>) -> Result<Value<'e>> {
    let choices = shared(choices)?;
    let work = move |_: &_, _: &_| Ok(choices.related());
    let related: Vec<u32> = task::run(names.value().env, "Matching", work)?;
    pick(names, &related)
}

/// Return the positions of the characters of NAME that QUERY matches.
#[defun]
fn match_positions<'e>(env: &'e Env, query: Value, name: Value) -> Result<Value<'e>> {
    let positions = fuzzy::positions(&lisp::any_text(query)?, &lisp::any_text(name)?);
    lisp::list(env, positions, |position| position.into_lisp(env))
}

/// The latest of the files in the list `visited` that are under one of `roots`, relative to that.
fn recent(visited: Value, roots: &[String]) -> Result<Vec<String>> {
    let mut buffer = [0; 4096];
    let relative = |file: Value| {
        let file = str::from_utf8(file.copy_string_contents(&mut buffer).ok()?).ok()?;
        let name = roots.iter().find_map(|root| file.strip_prefix(root)).unwrap_or(file);
        let is_elsewhere = name.starts_with("~/") || Path::new(name).has_root();
        (!name.is_empty() && !is_elsewhere).then(|| name.into())
    };
    Ok(lisp::elements(visited)?.into_iter().filter_map(relative).take(MAX_RECENT).collect())
}

fn shared(choices: Value) -> Result<Arc<Choices>> {
    Ok(choices.into_rust::<&Arc<Choices>>()?.clone())
}

/// The names that are sure, and those of the doubtful that the Lisp function `confirm` keeps.
fn settle<'e>(sifted: Sifted, names: Vector<'e>, confirm: Value<'e>) -> Result<Vec<u32>> {
    let (Sifted { mut sure, doubtful }, env) = (sifted, confirm.env);
    let spelled = |(index, spelling): &(u32, Option<String>)| match spelling {
        Some(spelling) => spelling.into_lisp(env),
        None => names.get(*index as usize),
    };
    let asked = doubtful.iter().map(spelled).collect::<Result<Vec<Value>>>()?;
    let kept = lisp::elements::<Value>(confirm.call([env.list(&asked)?])?)?;
    let mut kept = kept.into_iter().peekable();
    for ((index, _), name) in doubtful.iter().zip(asked) {
        sure.extend(kept.next_if_eq(&name).map(|_| index));
    }
    sure.sort();
    sure.dedup();
    Ok(sure)
}

/// The list of those of `names` that have these `numbers`.
fn pick<'e>(names: Vector<'e>, numbers: &[u32]) -> Result<Value<'e>> {
    let env = names.value().env;
    let (substring, vector) = (env.intern("substring")?, env.intern("vector")?);
    let (mut pieces, mut loose) = (Vec::new(), Vec::<Value>::new());
    for run in numbers.chunk_by(|one, next| one + 1 == *next) {
        if run.len() < MIN_SLICE {
            for &index in run {
                loose.push(names.get(index as usize)?);
            }
            continue;
        }
        if !loose.is_empty() {
            pieces.push(vector.call(&loose)?);
            loose.clear();
        }
        pieces.push(substring.call((names, run[0], run[0] as usize + run.len()))?);
    }
    pieces.push(env.list(&loose)?);
    env.call("append", &pieces)
}
