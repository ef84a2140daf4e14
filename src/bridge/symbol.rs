//! Questions about the symbol NAME at POINT, which is from `rxref--point`, in SCOPE.

use anyhow::{Context, bail};
use emacs::{Env, IntoLisp, Result, Value, defun};
use rxref_core::text::FileHits;
use rxref_engine::query::Place;
use rxref_engine::query::symbol::{Limbs, Relatives, Rename, Uses};
use rxref_resolve::{Direction, Edits, Mentions, Reason, Relation};
use xxhash_rust::xxh3::xxh3_64;

use super::lisp::{self, Plist};
use super::resolve::run;
use super::spelling::Names;
use super::{items, search};

fn place(point: Plist, name: Value) -> Result<Place> {
    super::resolve::place(point, &lisp::text(name)?)
}

fn items_of<'e>(names: &Names<'e>, file: &FileHits) -> Result<Vec<Value<'e>>> {
    lisp::elements(items::to_lisp(names, std::slice::from_ref(file))?)
}

fn class(env: &Env, reason: Reason) -> Result<Value<'_>> {
    env.intern(match reason {
        Reason::Unresolved => "unsure",
        Reason::Prose => "prose",
        _ => "sure",
    })
}

/// Return (ITEM CLASS FUNCTION) for each place that is or may be the symbol, the surest lines first.
/// CLASS is `sure', `unsure' or `prose', and FUNCTION names the one that it is in, if any.
/// KINDS is nil, or a list of the kinds to keep.  With SURE, only the sure ones count.
#[defun]
fn find_uses<'e>(
    scope: Plist<'e>,
    name: Value,
    point: Plist,
    kinds: Value,
    sure: Value,
) -> Result<Value<'e>> {
    let (place, kinds) = (place(point, name)?, search::kinds(kinds)?);
    let (host, files) = run(scope, Uses { place, kinds, is_sure_only: sure.is_not_nil() })?;
    let mut lines = Vec::new();
    for Mentions { file, notes, holders } in &files {
        let all: Vec<_> = file.hits.iter().zip(notes).zip(items_of(&host.names, file)?).collect();
        for line in all.chunk_by(|a, b| a.0.0.line == b.0.0.line) {
            let rank = line.iter().map(|it| it.0.1.reason.max(Reason::Path)).min();
            let uses = line.iter().map(|&((_, note), item)| {
                let holder = note.holder.and_then(|it| holders.get(it)).map(|it| &*it.0);
                host.env.list((item, class(host.env, note.reason)?, holder))
            });
            lines.push((rank, uses.collect::<Result<Vec<_>>>()?));
        }
    }
    lines.sort_by_key(|it| it.0);
    host.env.list(&lines.into_iter().flat_map(|it| it.1).collect::<Vec<_>>())
}

/// Return the xref items of the symbol's KIND: `declaration', `type-definition', `overridden'
/// or `implementation'.
#[defun]
fn find_relatives<'e>(
    scope: Plist<'e>,
    name: Value,
    point: Plist,
    kind: Value,
) -> Result<Value<'e>> {
    let relation = match &*kind.env.call("symbol-name", [kind])?.into_rust::<String>()? {
        "declaration" => Relation::Declaration,
        "type-definition" => Relation::Type,
        "overridden" => Relation::Overridden,
        "implementation" => Relation::Implementation,
        other => bail!("No such kind of definition: {other}"),
    };
    let (host, files) = run(scope, Relatives(place(point, name)?, relation))?;
    items::to_lisp(&host.names, &files)
}

/// Return (SPARE MOVES . FILES), which rename the symbol to NEW.
/// MOVES are conses of file names, and SPARE is a file that is among them only with MOVING.
/// Each of FILES is (FILE DIGEST HUNKS . EDITS), and each of those is (ITEM CLASS TEXT).
/// TEXT is nil where nothing can take the item's place.
#[defun]
fn plan_rename<'e>(
    scope: Plist<'e>,
    name: Value,
    point: Plist,
    new: Value,
    moving: Value,
) -> Result<Value<'e>> {
    let (place, new) = (place(point, name)?, lisp::text(new)?);
    let query = Rename { place, new, moves_spare: moving.is_not_nil() };
    let (host, mut answers) = run(scope, query)?;
    let (renaming, env, names) =
        (answers.pop().context("The host gave no answer")?, host.env, &host.names);
    let moves = lisp::list(env, &renaming.moves, |it| {
        env.cons(names.decode(&it.0)?, names.decode(&it.1)?)
    })?;
    let files = lisp::list(env, renaming.files, |Edits { mentions, texts, digest, hunks }| {
        let all = items_of(names, &mentions.file)?.into_iter().zip(mentions.notes).zip(texts);
        let edits = lisp::list(env, all, |((item, note), text)| {
            env.list((item, class(env, note.reason)?, text))
        })?;
        env.cons(
            names.decode(&mentions.file.name)?,
            env.cons(digest as i64, env.cons(hunks, edits)?)?,
        )
    })?;
    env.cons(renaming.spare.map(|it| names.decode(&it)).transpose()?, env.cons(moves, files)?)
}

/// Return the digest of TEXT, as `rxref--plan-rename' gives it for a file.
#[defun]
fn text_digest(text: Value) -> Result<i64> {
    Ok(xxh3_64(lisp::text(text)?.as_bytes()) as i64)
}

/// Return (TITLE DEFINITION . SITES) for the symbol, and then for each of its callers or subtypes.
/// With OUTGOING, they are what it calls or its supertypes.  DEFINITION is an xref item or nil.
#[defun]
fn find_limbs<'e>(
    scope: Plist<'e>,
    name: Value,
    point: Plist,
    outgoing: Value,
) -> Result<Value<'e>> {
    let direction = if outgoing.is_not_nil() { Direction::Outgoing } else { Direction::Incoming };
    let (host, limbs) = run(scope, Limbs(place(point, name)?, direction))?;
    lisp::list(host.env, limbs, |limb| {
        let definition = limb.definition.map(|it| items_of(&host.names, &it)).transpose()?;
        let definition = definition.and_then(|mut it| it.pop()).into_lisp(host.env)?;
        let sites = items::to_lisp(&host.names, limb.sites.as_slice())?;
        host.env.cons(limb.title, host.env.cons(definition, sites)?)
    })
}
