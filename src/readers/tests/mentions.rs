//! The questions about all mentions of a symbol: uses, renaming, and the tree of calls.

use anyhow::{Result, ensure};
use rxref_resolve::{Direction, Mentions, Point, Reason};

use super::answers::places;
use super::case::Case;
use super::project::Project;

/// The places of `all` in the order of the case's files, each with the sign of its reason.
fn signed<'m>(case: &Case, all: impl IntoIterator<Item = &'m Mentions>) -> Vec<String> {
    let mut all: Vec<_> = all.into_iter().collect();
    let position = |name| case.files.iter().position(|own| own.name.as_bytes() == name);
    all.sort_by_key(|it| {
        (position(&it.file.name[..]), it.file.hits[0].line, it.file.hits[0].column)
    });
    let sign = |reason| match reason {
        Reason::Symbol => "",
        Reason::Family => "+",
        Reason::ShortKey | Reason::ShortValue => "=",
        Reason::Path => "/",
        Reason::Unresolved => "?",
        Reason::Prose => "¶",
    };
    let each =
        all.iter().flat_map(|it| places(std::slice::from_ref(&it.file)).into_iter().zip(&it.notes));
    each.map(|(place, note)| format!("{}{}", place.trim_end_matches('?'), sign(note.reason)))
        .collect()
}

/// They must not depend on the order in which they are judged.
pub fn uses(project: &Project, case: &Case, point: &Point) -> Result<Vec<String>> {
    let uses = || rxref_resolve::uses(project, point, &[], false).map(|it| signed(case, &it));
    let found = uses()?;
    for seed in 1..=4 {
        let other = project.shuffled(seed, uses)?;
        ensure!(other == found, "in the order {seed} it gives {other:?}");
    }
    Ok(found)
}

/// The definitions of the limbs, or the first call of one that has none.
pub fn limbs(project: &Project, point: &Point, direction: Direction) -> Result<Vec<String>> {
    let limbs = rxref_resolve::limbs(project, point, direction)?.into_iter().skip(1);
    let place = |limb: rxref_resolve::Limb| {
        let is_unsure =
            limb.sites.as_ref().is_some_and(|it| it.hits.iter().all(|hit| hit.is_unsure));
        let mut file = limb.definition.or(limb.sites)?;
        file.hits[0].is_unsure = is_unsure;
        places(&[file]).into_iter().next()
    };
    Ok(limbs.filter_map(place).collect())
}

/// The title ends in `to NEW`.  The diff or the refusal must have the case's outcome.
pub fn rename(
    project: &Project,
    case: &Case,
    point: &Point,
) -> Result<(&'static str, Vec<String>)> {
    let new = case.title.rsplit(" to ").next().unwrap_or_default();
    let (outcome, sign, places) = match rxref_resolve::rename(project, point, new, true) {
        Ok(renaming) => {
            let moves =
                renaming.moves.iter().map(|it| [&it.0[..], b" moves to ", &it.1, b"\n"].concat());
            let moves = moves.map(|it| String::from_utf8_lossy(&it).into_owned());
            let diff = moves.chain(renaming.files.iter().map(|it| it.hunks.clone())).collect();
            (diff, "", signed(case, renaming.files.iter().map(|it| &it.mentions)))
        }
        Err(refusal) => (refusal.to_string(), "!", Vec::new()),
    };
    let wanted = case.outcome.iter().find(|line| !outcome.contains(*line));
    ensure!(wanted.is_none() && (sign.is_empty() || !case.outcome.is_empty()), "{outcome:?}");
    Ok((sign, places))
}
