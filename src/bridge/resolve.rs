//! Definitions, uses and implementations of the name at point, and kinds of use.

use anyhow::bail;
use emacs::{Env, IntoLisp, Result, Value, defun};

use super::lisp::{self, Plist};
use super::{items, search};
use crate::languages::{Kind, Language, Surroundings, edges};
use crate::names::{Finder, OfKinds, Point};
use crate::platform::fs;
use crate::resolve;
use crate::search::Found;

/// Reads what `rxref--point` made for `name`.
fn point(point: Plist, name: &str) -> Result<(Point, Surroundings)> {
    let (start, text): (usize, _) = (point.get(":offset")?, lisp::text(point.get(":text")?)?);
    let range = start..start.saturating_add(name.len());
    if name.is_empty() || text.get(range.clone()) != Some(name) {
        bail!("{name} is no longer where it was");
    }
    let libraries =
        point.elements::<Vec<u8>>(":libraries")?.iter().map(|it| fs::path(it)).collect();
    let around = Surroundings { libraries, environment: point.elements(":environment")? };
    Ok((Point { text, range, name: point.get(":file")? }, around))
}

fn kinds(names: Value) -> Result<Vec<Kind>> {
    let kind = |name: String| {
        Ok(match &*name {
            "definition" => Kind::Definition,
            "call" => Kind::Call,
            "code" => Kind::Code,
            "comment" => Kind::Comment,
            "string" => Kind::String,
            _ => bail!("No such kind of reference: {name}"),
        })
    };
    lisp::elements(names)?.into_iter().map(kind).collect()
}

/// Return the name between the encoded texts BEFORE and AFTER, in a buffer with FILE and MODE.
/// It is a cons of how many characters it has of each, nil if there is none, or t if
/// the language is not one that decides its own edges.
#[defun]
fn name_bounds<'e>(
    file: Option<Vec<u8>>,
    mode: String,
    before: Value<'e>,
    after: Value,
) -> Result<Value<'e>> {
    let (env, before) = (before.env, lisp::text(before)?);
    let Some(language) = Language::of_buffer(file.as_deref(), Some(&mode)) else {
        return true.into_lisp(env);
    };
    let (at, text) = (before.len(), before + &lisp::text(after)?);
    let offset = |end: usize| text[..end].chars().count() as i64;
    let name = edges::name_at(language.is_in_name, &text, at);
    name.map(|it| env.cons(offset(at) - offset(it.start), offset(it.end) - offset(at)))
        .transpose()?
        .into_lisp(env)
}

/// Return (VERDICT . ITEMS), the definitions of NAME in SCOPE.  POINT is nil, or from `rxref--point'.
/// VERDICT is t if a library may have better ones, or a string with where an outside name comes from.
#[defun]
fn find_definitions<'e>(
    env: &'e Env,
    scope: Plist,
    name: Value,
    point: Option<Plist>,
) -> Result<Value<'e>> {
    let name = lisp::text(name)?;
    let (point, around) = point.map(|it| self::point(it, &name)).transpose()?.unzip();
    let answers = search::run(scope, "Finding definitions", move |search, emacs| {
        resolve::definitions(
            &Finder::new(search, emacs),
            &around.unwrap_or_default(),
            &name,
            point.as_ref(),
        )
    })?;
    let verdict = match &answers[0].outside {
        Some(origin) => origin.into_lisp(env)?,
        None => answers[0].is_doubtful.into_lisp(env)?,
    };
    env.cons(verdict, items::to_lisp(env, &answers[0].files)?)
}

/// Return the xref items in SCOPE that are or may be the symbol NAME at POINT.
/// KINDS is nil, or a list of the names of the kinds to keep.
#[defun]
fn find_uses<'e>(
    env: &'e Env,
    scope: Plist,
    name: Value,
    point: Plist,
    kinds: Value,
) -> Result<Value<'e>> {
    let (name, kinds) = (lisp::text(name)?, Some(self::kinds(kinds)?).filter(|it| !it.is_empty()));
    let (point, around) = self::point(point, &name)?;
    let files = search::run(scope, "Resolving uses", move |search, emacs| {
        let pattern = search::symbol(&name, search)?;
        resolve::uses(&Finder::new(search, emacs), &around, &pattern, &point, kinds.as_deref())
    })?;
    items::to_lisp(env, &files)
}

/// Return the xref items in SCOPE that implement the type or method NAME at POINT.
#[defun]
fn find_implementations<'e>(
    env: &'e Env,
    scope: Plist,
    name: Value,
    point: Plist,
) -> Result<Value<'e>> {
    let (point, around) = self::point(point, &lisp::text(name)?)?;
    let files = search::run(scope, "Finding implementations", move |search, emacs| {
        let results = resolve::implementations(&Finder::new(search, emacs), &around, &point)?;
        Ok(Found { results, skipped: Vec::new() })
    })?;
    items::to_lisp(env, &files)
}

/// Return the xref items for the symbol NAME in SCOPE that are of one of KINDS.
/// KINDS is a list of the names of kinds.
#[defun]
fn find_references_of_kinds<'e>(
    env: &'e Env,
    scope: Plist,
    name: Value,
    kinds: Value,
) -> Result<Value<'e>> {
    let (name, kinds) = (lisp::text(name)?, self::kinds(kinds)?);
    let files = search::run(scope, "Searching", move |search, emacs| {
        let (finder, pattern) = (&Finder::new(search, emacs), &search::symbol(&name, search)?);
        search.hits(&OfKinds { finder, pattern, kinds: &kinds })
    })?;
    items::to_lisp(env, &files)
}
