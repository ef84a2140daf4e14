//! Candidates, signatures and outlines.  Each comes as a stream, which a key can stop.

use std::sync::Arc;

use emacs::{Env, IntoLisp, Result, Value, defun};
use rxref_engine::names::Coverage;
use rxref_engine::query::Place;
use rxref_engine::query::assist::{Hints, Outline, Propose};
use rxref_engine::search::Buffer;
use rxref_languages::{Language, Reader};
use rxref_resolve::assist::{Candidate, Candidates, Heading, Hint, Reckoning, Typed};

use super::lisp::{self, Plist};
use super::spelling::Names;
use super::stream::{self, Stream};

/// Return non-nil if rxref reads the language of a buffer with the encoded FILE and MODE.
#[defun]
fn readable_p(file: Option<Vec<u8>>, mode: String) -> Result<bool> {
    let language = Language::of_buffer(file.as_deref(), Some(&mode));
    Ok(language.is_some_and(|it| !matches!(it.reader, Reader::Keywords)))
}

/// Reads what `rxref--assist-place` made.  The text is the current buffer's.  If that is modified,
/// its description keeps it, so that it crosses once however many ask.
fn place(point: Plist) -> Result<Place> {
    let read = || lisp::text(point.0.env.call("rxref--whole-text", [])?);
    let buffer: Option<&Arc<Buffer>> = point.get(":buffer")?;
    let kept = buffer.map(|it| it.text_from(|| read().map(Some))).transpose()?.flatten();
    let text = kept.map_or_else(read, |it| Ok(it.to_owned()))?;
    let before = point.get::<usize>(":position")?.saturating_sub(1);
    let at = text.char_indices().nth(before).map_or(text.len(), |it| it.0);
    let mut place = Place::of(point.get(":file")?, text, at..at);
    place.libraries = point.elements(":libraries")?;
    place.environment = point.elements(":environment")?;
    Ok(place)
}

/// Start to complete the name that starts at POINT in SCOPE, by the plist REQUEST.
/// That has `:typed', `:loose', `:details', `:limit' and `:patience'.  The stream gives
/// (RECKONING COVERAGE . CANDIDATES).  The first is `members', `names' or `by-name', and the second
/// `all', `shortest' or `known'.  Each candidate is (NAME KIND HEADER DOC PLACE).
#[defun(user_ptr)]
fn start_candidates(scope: Plist, point: Plist, request: Plist) -> Result<Stream> {
    let typed = Typed {
        text: lisp::any_text(request.get(":typed")?)?,
        is_loose: request.flag(":loose")?,
        details: request.get(":details")?,
    };
    let (limit, patience) = (request.get(":limit")?, lisp::duration(request.get(":patience")?));
    stream::start(scope, Propose { place: place(point)?, typed, limit, patience }, Some(candidates))
}

fn candidates<'e>(names: &Names<'e>, (all, coverage): (Candidates, Coverage)) -> Result<Value<'e>> {
    let env = names.env;
    let reckoning = match all.reckoning {
        Reckoning::Members => "members",
        Reckoning::Names => "names",
        Reckoning::ByName => "by-name",
    };
    let coverage = match coverage {
        Coverage::All => "all",
        Coverage::Shortest => "shortest",
        Coverage::Known => "known",
    };
    names.admit(all.items.len())?;
    let items = lisp::list(env, all.items, |Candidate { name, kind, header, doc, place }| {
        let place = place.map(|(file, line)| env.cons(names.decode(&file)?, line)).transpose()?;
        env.list((name, kind, header, doc, place))
    })?;
    env.cons(env.intern(reckoning)?, env.cons(env.intern(coverage)?, items)?)
}

/// Start to find what ElDoc is to show at POINT in SCOPE.
/// The stream gives (BRIEF WHOLE), the texts for the echo area and for ElDoc's buffer, or nothing.
#[defun(user_ptr)]
fn start_hints(scope: Plist, point: Plist) -> Result<Stream> {
    stream::start(scope, Hints(place(point)?), Some(hints))
}

fn hints<'e>(names: &Names<'e>, hints: Vec<Hint>) -> Result<Value<'e>> {
    let env = names.env;
    let Some(Hint { header, argument, .. }) = hints.first() else { return ().into_lisp(env) };
    let line = |it: &Hint| match &*it.summary {
        "" => it.header.clone(),
        summary => format!("{}  {summary}", it.header),
    };
    let brief = hints.iter().map(line).collect::<Vec<_>>().join("\n");
    let details = hints.iter().flat_map(|it| {
        [it.others.join("\n"), if it.doc == it.summary { String::new() } else { it.doc.clone() }]
    });
    let whole =
        details.filter(|it| !it.is_empty()).fold(brief.clone(), |all, it| all + "\n\n" + &it);
    let count = |end: usize| header.get(..end).map_or(0, |it| it.chars().count());
    let (name, rest) = (header.chars().count(), line(&hints[0]).chars().count());
    lisp::list(env, [brief, whole], |text| {
        let text = text.into_lisp(env)?;
        add_face(text, name..rest, "font-lock-doc-face")?;
        let argument = argument.as_ref().map_or(0..0, |it| count(it.start)..count(it.end));
        add_face(text, argument, "eldoc-highlight-function-argument").map(|_| text)
    })
}

fn add_face<'e>(text: Value<'e>, range: std::ops::Range<usize>, face: &str) -> Result<Value<'e>> {
    let env = text.env;
    let arguments = (range.start, range.end, env.intern("face")?, env.intern(face)?, text);
    env.call("put-text-property", arguments)
}

/// Start to read the outline of the current buffer, for which SCOPE and POINT stand.
/// The stream gives the elements of an index for Imenu, with markers.
#[defun(user_ptr)]
fn start_outline(scope: Plist, point: Plist) -> Result<Stream> {
    stream::start(scope, Outline(place(point)?), Some(|names, all| index(names.env, &all, 0)))
}

/// The menu of `headings`, whose paths agree up to `depth`.  What has others inside it is a
/// submenu, and is the first item of that.
fn index<'e>(env: &'e Env, headings: &[Heading], depth: usize) -> Result<Value<'e>> {
    let mut menus: Vec<Vec<Heading>> = Vec::new();
    let mut numbers = std::collections::HashMap::new();
    let key = |it: &'_ Heading| it.path.get(depth).cloned();
    let nested: std::collections::HashSet<_> =
        headings.iter().filter(|it| it.path.len() > depth + 1).map(key).collect();
    for heading in headings {
        let new = menus.len();
        let is_nested = nested.contains(&key(heading));
        let number = if is_nested { *numbers.entry(key(heading)).or_insert(new) } else { new };
        menus.resize_with(new.max(number + 1), Vec::new);
        menus[number].push(heading.clone());
    }
    lisp::list(env, menus, |menu| {
        match key(&menu[0]).filter(|it| nested.contains(&Some(it.clone()))) {
            Some(name) => env.cons(name, index(env, &menu, depth + 1)?),
            None => env
                .cons(menu[0].path.last().cloned(), env.call("copy-marker", (menu[0].start + 1,))?),
        }
    })
}
