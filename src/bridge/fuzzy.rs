//! Choosing among file names.
//!
//! In each function, CHOICES is what `rxref--make-choices' made of the vector NAMES.

use std::sync::Arc;

use emacs::{Env, IntoLisp, Result, Value, Vector, defun};
use rxref_engine::search::fuzzy::pasted::{self, Place, Prompt};
use rxref_engine::search::fuzzy::{self, Choices, Filter, Sifted};

use super::lisp::{self, Plist};
use super::task;

/// From this many neighbours on, a slice of the names is quicker to take than each one.
const MIN_SLICE: usize = 8;

/// Return an object that ranks the vector NAMES for a user in the directory HERE.
/// RECENT lists those visited, the latest first.
#[defun]
fn make_choices(names: Vector, here: Value, recent: Value) -> Result<Arc<Choices>> {
    let (mut choices, mut buffer) = (Choices::with_capacity(names.len()), [0; 4096]);
    for name in names {
        match name.copy_string_contents(&mut buffer).map(simdutf8::basic::from_utf8) {
            Ok(Ok(text)) => choices.push(text),
            _ => choices.push(&lisp::any_text(name)?),
        }
    }
    choices.set_context(&lisp::any_text(here)?, &texts(recent)?);
    Ok(Arc::new(choices))
}

/// Return a list of the CHOICES among NAMES that match QUERY, best first.
#[defun]
fn match_choices<'e>(choices: Value, names: Vector<'e>, query: Value<'e>) -> Result<Value<'e>> {
    let (choices, env, query) = (shared(choices)?, query.env, lisp::any_text(query)?);
    pick(names, &task::run(env, "Matching", move |job, _| choices.matching(&query, job))?)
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
    let (wanted, unwanted) = (texts(filter.get(":wanted")?)?, texts(filter.get(":unwanted")?)?);
    let (fold, all) = (filter.flag(":fold")?, choices.clone());
    let sift = move |job: &_, _: &_| Filter::new(&wanted, &unwanted, fold).sift(&all, job);
    let matches = settle(task::run(env, "Matching", sift)?, names, filter.get(":confirm")?)?;
    pick(names, &task::run(env, "Matching", move |job, _| choices.rank(&matches, &query, job))?)
}

/// Return a list of the CHOICES among NAMES that are NAME, composed or not.
/// With ANYWHERE, it may be in any directory.
#[defun]
fn named_choices<'e>(
    choices: Value,
    names: Vector<'e>,
    name: Value,
    anywhere: Value,
) -> Result<Value<'e>> {
    pick(names, &shared(choices)?.named(&lisp::any_text(name)?, anywhere.is_not_nil()))
}

/// Return the positions of the characters of NAME that QUERY matches.
#[defun]
fn match_positions<'e>(env: &'e Env, query: Value, name: Value) -> Result<Value<'e>> {
    let positions = fuzzy::positions(&lisp::any_text(query)?, &lisp::any_text(name)?);
    lisp::list(env, positions, |position| position.into_lisp(env))
}

/// Return the readings of the pasted TEXT, likeliest first, but for TEXT itself.
/// PROMPT is a plist of an offer's :host, :root and :here, and a function that
/// returns what a local name may be called if it is :absolute.
#[defun]
fn pasted_readings<'e>(env: &'e Env, text: Value, prompt: Plist<'e>) -> Result<Value<'e>> {
    let field = |key| lisp::any_text(prompt.get(key)?);
    let absolute = &|name: &str| texts(prompt.get::<Value>(":absolute")?.call((name,))?);
    let prompt =
        Prompt { host: &field(":host")?, root: &field(":root")?, here: &field(":here")?, absolute };
    let readings = prompt.readings(&lisp::any_text(text)?)?;
    lisp::list(env, readings, |reading| with_place(env, reading.name, reading.place))
}

/// Return (REST LINE COLUMN) for the first place in TEXT, but in HOST, or nil.
/// REST is the text from there on.
#[defun]
fn pasted_place<'e>(env: &'e Env, text: Value, host: Value) -> Result<Option<Value<'e>>> {
    let first = pasted::first_place(&lisp::any_text(text)?, &lisp::any_text(host)?);
    first.map(|(rest, place)| with_place(env, rest, place)).transpose()
}

fn with_place(env: &Env, text: String, place: Place) -> Result<Value<'_>> {
    env.list((text, place.line, place.column))
}

fn shared(choices: Value) -> Result<Arc<Choices>> {
    Ok(choices.into_rust::<&Arc<Choices>>()?.clone())
}

fn texts(list: Value) -> Result<Vec<String>> {
    lisp::elements(list)?.into_iter().map(lisp::any_text).collect()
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
