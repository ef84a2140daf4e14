//! Choosing among file names.

use std::sync::Arc;

use emacs::{Env, IntoLisp, Result, Value, Vector, defun};

use super::{lisp, task};
use crate::search::fuzzy::{self, Choices};

/// Return an object that ranks the vector NAMES.  RECENT lists those visited, the latest first.
#[defun]
fn make_choices(names: Vector, recent: Value) -> Result<Arc<Choices>> {
    let (mut choices, mut buffer) = (Choices::default(), [0; 4096]);
    for name in names {
        match name.copy_string_contents(&mut buffer).map(str::from_utf8) {
            Ok(Ok(text)) => choices.push(text),
            _ => choices.push(&lisp::any_text(name)?),
        }
    }
    let recent = lisp::elements(recent)?.into_iter().map(lisp::any_text);
    choices.set_recent(&recent.collect::<Result<Vec<_>>>()?);
    Ok(Arc::new(choices))
}

/// Return a list of those of NAMES that match QUERY, best first.
/// CHOICES is what `rxref--make-choices' made of the vector NAMES.
#[defun]
fn rank_choices<'e>(choices: Value, names: Vector<'e>, query: Value<'e>) -> Result<Value<'e>> {
    let choices = choices.into_rust::<&Arc<Choices>>()?.clone();
    let (env, query) = (query.env, lisp::any_text(query)?);
    let ranked = task::run(env, "Matching", move |job, _| choices.rank(&query, job))?;
    lisp::list(env, ranked, |index| names.get(index as usize))
}

/// Return the positions of the characters of NAME that QUERY matches.
#[defun]
fn match_positions<'e>(env: &'e Env, query: Value, name: Value) -> Result<Value<'e>> {
    let positions = fuzzy::positions(&lisp::any_text(query)?, &lisp::any_text(name)?);
    lisp::list(env, positions, |position| position.into_lisp(env))
}
