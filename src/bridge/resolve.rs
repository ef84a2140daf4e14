//! Definitions, uses and implementations of the name at point.

use anyhow::Context;
use emacs::{Env, IntoLisp, Result, Value, defun};
use rxref_engine::names::Resolved;
use rxref_engine::query::names::Definitions;
use rxref_engine::query::serving::Serving;
use rxref_engine::query::{Place, Query};
use rxref_languages::{Language, edges, keywords};
use rxref_resolve::Basis;

use super::host::{self, Host};
use super::lisp::{self, Plist};
use super::{items, problems, scope, search};

/// Reads what `rxref--point` made for `name`.
pub fn place(point: Plist, name: &str) -> Result<Place> {
    let text = lisp::text(point.get(":text")?)?;
    let before = point.get::<usize>(":position")?.saturating_sub(1);
    let offset = text.chars().take(before).map(char::len_utf8).sum();
    let mut place = Place::new(point.get(":file")?, text, offset, name)?;
    place.libraries = point.elements(":libraries")?;
    place.environment = point.elements(":environment")?;
    Ok(place)
}

/// Like [`search::run`].  The user is also told, once, of each build file that cannot be read.
pub fn run<T>(
    scope: Plist<'_>,
    query: impl Query<Answer = Resolved<T>>,
) -> Result<(Host<'_>, Vec<T>)> {
    let host: Host = scope.get(":host")?;
    let (env, Resolved { found, problems }) =
        (host.env, host.run(query, Some(scope::read(scope)?))?);
    for (file, cause) in problems {
        let file = lisp::any_text(host.names.decode(&file)?)?;
        let problem = cause.map(|cause| (file.clone(), cause));
        problems::report(env, problem.as_slice(), |(place, _)| *place == file)?;
    }
    let results = host::results(&host.names, found)?;
    Ok((host, results))
}

/// Return the name between the encoded texts BEFORE and AFTER, in a buffer with FILE and MODE.
/// It is a cons of how many characters it has of each, nil if there is none, or t if
/// the mode's syntax is to decide.
#[defun]
fn name_bounds<'e>(
    file: Option<Vec<u8>>,
    mode: String,
    before: Value<'e>,
    after: Value,
) -> Result<Value<'e>> {
    let (env, before) = (before.env, lisp::text(before)?);
    let is_in_name = match Language::of_buffer(file.as_deref(), Some(&mode)) {
        Some(language) => language.is_in_name,
        None if keywords::is_prose_buffer(file.as_deref(), &mode) => edges::hyphenated,
        None => return true.into_lisp(env),
    };
    let (at, text) = (before.len(), before + &lisp::text(after)?);
    let offset = |end: usize| text[..end].chars().count() as i64;
    let name = edges::name_at(is_in_name, &text, at);
    name.map(|it| env.cons(offset(at) - offset(it.start), offset(it.end) - offset(at)))
        .transpose()?
        .into_lisp(env)
}

/// Return (BASIS . ITEMS), the definitions of NAME in SCOPE.  POINT is nil, or from `rxref--point'.
/// BASIS is a symbol for how they were reached, or a string with where an outside name comes from.
#[defun]
fn find_definitions<'e>(
    env: &'e Env,
    scope: Plist<'e>,
    name: Value,
    point: Option<Plist>,
) -> Result<Value<'e>> {
    let name = lisp::text(name)?;
    let place = point.map(|point| place(point, &name)).transpose()?;
    let (host, mut answers) = run(scope, Definitions(name, place))?;
    let answer = answers.pop().context("The host gave no answer")?;
    let basis = match answer.basis {
        Basis::Outside(origin) => origin.into_lisp(env)?,
        Basis::Resolved => env.intern("resolved")?,
        Basis::Guessed => env.intern("guessed")?,
        Basis::Limited => env.intern("limited")?,
        Basis::Keyword => env.intern("keyword")?,
        Basis::Name => env.intern("name")?,
        Basis::DoubtfulName => env.intern("doubtful")?,
    };
    env.cons(basis, items::to_lisp(&host.names, &answer.files)?)
}

/// Return a text on which environment, database or versions serve the current file of SCOPE.
/// ENVIRONMENT is a plist with its encoded variables.
#[defun]
fn serving(scope: Plist<'_>, environment: Plist) -> Result<String> {
    Ok(search::run(scope, Serving(environment.elements(":environment")?))?.1.join("\n"))
}
