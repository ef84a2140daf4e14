//! The edits that rename a symbol.

use std::fmt::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use bstr::ByteSlice;
use rxref_facts::Sort;
use rxref_languages::Language;
use rxref_languages::naming::{FileNames, Initials, respell};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::conflicts::{check_spelling, is_capital};
use super::family::Breadth;
use super::files::{Files, Point};
use super::mentions::{Judged, Mentions};
use super::target::{Identity, Target, bearer};
use super::value::Def;
use super::verdict::Reason;
use super::walk::Doubt;
use super::with_resolver;

#[derive(Default, Serialize, Deserialize)]
pub struct Renaming {
    pub files: Vec<Edits>,
    /// The files and directories that bear the name, as the user spells them, with their new names.
    pub moves: Vec<(Vec<u8>, Vec<u8>)>,
    /// A file that bears the name, and could be moved too.
    pub spare: Option<Vec<u8>>,
}

#[derive(Serialize, Deserialize)]
pub struct Edits {
    pub mentions: Mentions,
    /// What takes the place of each hit, if anything can.
    pub texts: Vec<Option<String>>,
    /// The hash of the text that they are for.
    pub digest: u64,
    /// The hunks of a unified diff, for the sure ones.
    pub hunks: String,
}

/// What it takes to call the symbol at `point` by the name `new`, or else why that cannot be.
/// A file that need not bear its name moves only with `moves_spare`.
pub fn rename(files: &dyn Files, point: &Point, new: &str, moves_spare: bool) -> Result<Renaming> {
    let language = point.language.unwrap_or(&Language::PLAIN);
    let (target, new, mut renaming) = with_resolver(files, |resolver| {
        let (target, family) = resolver.target(point, Breadth::Whole)?;
        let (written, old) = (&point.text[point.range.clone()], target.name());
        check_spelling(language, written, new)?;
        let new =
            respell(old, written, new).filter(|_| target.names.iter().any(|it| it == written));
        let new = new.with_context(|| format!("{written} stands for {old} here; rename that"))?;
        ensure!(
            target.doubt != Doubt::Limit,
            "The search for {old} reached a limit, and is incomplete"
        );
        resolver.check_ownership(&family)?;
        resolver.check_members(&family, &new)?;
        let moves = moves(files, &target, family.first().copied(), &new, moves_spare)?;
        Ok((target, new, moves))
    })?;
    let is_hidden = language.naming.initials == Initials::Export
        && is_capital(target.name())
        && !is_capital(&new);
    let home = target.own().first().and_then(|it| it.0.parent());
    target.judge(files, &[], Some(&new), |mut judged| {
        judged.mentions.retain(|it| it.1 != Reason::Path || !renaming.moves.is_empty());
        let texts: Vec<_> =
            judged.mentions.iter().map(|it| replacement(&judged, it, &target, &new)).collect();
        for ((_, reason), _) in judged.mentions.iter_mut().zip(&texts).filter(|it| it.1.is_none()) {
            *reason = Reason::Unresolved.max(*reason);
        }
        if let Some((unit, judge)) = judged.unit {
            let is_bare =
                |reason| matches!(reason, Reason::Symbol | Reason::Family | Reason::ShortValue);
            for (range, _) in judged
                .mentions
                .iter()
                .filter(|it| is_bare(it.1) && unit.text[it.0.clone()] == *target.name())
            {
                files.check()?;
                judge.check_mention(unit, range, &new)?;
                ensure!(
                    !is_hidden || unit.path.parent() == home,
                    "Other packages use it, and could not name {new}"
                );
            }
            judged
                .rivals
                .iter()
                .try_for_each(|range| files.check().and(judge.check_rival(unit, range)))?;
        }
        if let Some(mentions) = judged.locate() {
            let (digest, hunks) = (xxh3_64(judged.text.as_bytes()), hunks(&judged, &texts));
            renaming.files.push(Edits { mentions, texts, digest, hunks });
        }
        Ok(())
    })?;
    Ok(renaming)
}

fn replacement(
    judged: &Judged,
    (range, reason): &(Range<usize>, Reason),
    target: &Target,
    new: &str,
) -> Option<String> {
    let written = &judged.text[range.clone()];
    match reason {
        // To save it would compress it anew.
        _ if judged.name.ends_with(b".gz") => None,
        Reason::ShortKey => Some(format!("{new}: {written}")),
        Reason::ShortValue => Some(format!("{written}: {new}")),
        _ if written.eq_ignore_ascii_case(target.name()) => Some(new.into()),
        _ => respell(written, target.name(), new),
    }
}

/// A renaming that has only the moves of the files which bear the name of `target`.
fn moves(
    files: &dyn Files,
    target: &Target,
    def: Option<Def>,
    new: &str,
    moves_spare: bool,
) -> Result<Renaming> {
    let old = target.name();
    let (path, needs_moves) = match (&target.identity, def) {
        (Identity::Outside(origin), _) => {
            bail!("{old} is defined outside the project, by {origin}")
        }
        (Identity::File(path), _) => {
            ensure!(files.is_in_project(path), "{old} is a module outside the project");
            (bearer(path, old).with_context(|| format!("No file bears the name {old}"))?, true)
        }
        (_, Some(def)) if is_title(def) && bearer(&def.unit.path, old) == Some(&def.unit.path) => {
            (&*def.unit.path, def.unit.language.naming.file_names == FileNames::ByType)
        }
        _ => return Ok(Renaming::default()),
    };
    // A module may have a stub, and a directory for those inside it.
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let naming = Language::of_file(name.as_bytes()).map(|it| it.naming);
    let twins = naming.map_or("", |it| it.twins);
    let twins = twins
        .split_whitespace()
        .filter(|_| twins.split_whitespace().any(|it| name == format!("{old}{it}")));
    let inner = naming
        .is_some_and(|it| it.file_names == FileNames::ByModule && def.is_none())
        .then_some("");
    let mut moves: Vec<(PathBuf, PathBuf)> = Vec::new();
    for ending in [&name[old.len()..]].into_iter().chain(twins).chain(inner) {
        let [from, to] = [old, new].map(|stem| path.with_file_name(format!("{stem}{ending}")));
        if (from == path || exists(files, &from)) && !moves.iter().any(|it| it.0 == from) {
            let is_free = !exists(files, &to) || old.eq_ignore_ascii_case(new);
            if !is_free && !needs_moves {
                return Ok(Renaming::default());
            }
            ensure!(is_free, "{} is there already", to.display());
            moves.push((from, to));
        }
    }
    let moves = moves.iter().map(|(from, to)| (files.spell(from), files.spell(to))).collect();
    Ok(match needs_moves || moves_spare {
        true => Renaming { moves, ..Renaming::default() },
        false => Renaming { spare: Some(files.spell(path)), ..Renaming::default() },
    })
}

/// Whether a file may be called after `def`.  A header's name is in build files too.
fn is_title(def: Def) -> bool {
    let is_top =
        def.unit.namespace(def.scope).is_some() || def.home().kind == rxref_facts::Region::Module;
    is_top
        && matches!(def.sort, Sort::Type | Sort::Function | Sort::Alias)
        && !def.unit.rules().sharing.has_headers()
}

fn exists(files: &dyn Files, path: &Path) -> bool {
    files.disk().is_file(path) || !files.disk().list(path).is_empty()
}

/// One hunk for each line that a sure mention changes.
fn hunks(judged: &Judged, texts: &[Option<String>]) -> String {
    let text = judged.text;
    let edits = judged.mentions.iter().zip(texts).filter(|it| it.0.1.is_sure());
    let edits: Vec<_> =
        edits.filter_map(|((range, _), new)| Some((range, new.as_deref()?))).collect();
    let (mut hunks, mut number, mut counted) = (String::new(), 1, 0);
    for edits in edits.chunk_by(|a, b| !text[a.0.end..b.0.start].contains('\n')) {
        let (first, last) = (edits[0].0.start, edits[edits.len() - 1].0.end);
        let start = text[..first].rfind('\n').map_or(0, |it| it + 1);
        let end = text[last..].find('\n').map_or(text.len(), |it| last + it);
        number += text.as_bytes()[counted..start].find_iter("\n").count();
        counted = start;
        _ = write!(hunks, "@@ -{number} +{number} @@\n-{}\n+", &text[start..end]);
        let rest = edits.iter().fold(start, |from, (range, new)| {
            hunks.extend([&text[from..range.start], new]);
            range.end
        });
        hunks.extend([&text[rest..end], "\n"]);
    }
    hunks
}
