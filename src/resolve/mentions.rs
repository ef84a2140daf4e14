//! The mentions of one symbol: the places of its names, less those that mean something else.

use std::ops::Range;

use anyhow::Result;
use rxref_core::text::{self, FileHits, Hit};
use rxref_facts::{Expr, Kind, Sort, SymbolId};
use rxref_languages::keywords;
use serde::{Deserialize, Serialize};

use super::family::Breadth;
use super::files::{Files, Matches, Point};
use super::target::{Reaches, Target};
use super::value::{Def, Unit};
use super::verdict::{Judge, Reason};
use super::{prose, with_resolver};

/// The name of a lambda is among this many of the symbols before it.
const NEAR: usize = 8;

/// The mentions in one file.
#[derive(Serialize, Deserialize)]
pub struct Mentions {
    pub file: FileHits,
    /// One for each hit.
    pub notes: Vec<Note>,
    /// The functions that they are in, each with its dotted name.
    pub holders: Vec<(String, Hit)>,
}

#[derive(Serialize, Deserialize)]
pub struct Note {
    pub reason: Reason,
    /// Its index among the holders.
    pub holder: Option<usize>,
    /// It defines or imports the name.
    pub is_binding: bool,
}

/// A file that has been judged.
pub struct Judged<'j, 'a> {
    pub name: Vec<u8>,
    pub text: &'j str,
    /// With its judge, if it has a reader.
    pub unit: Option<(&'a Unit, &'j Judge<'j, 'a>)>,
    pub mentions: Vec<(Range<usize>, Reason)>,
    /// The places of a further name that was asked for.
    pub rivals: Vec<Range<usize>>,
}

/// The mentions of the symbol at `point` that are of `kinds`, if any are given.
pub fn uses(
    files: &dyn Files,
    point: &Point,
    kinds: &[Kind],
    is_sure_only: bool,
) -> Result<Vec<Mentions>> {
    let (target, mut all) = (Target::at(files, point, Breadth::Whole)?, Vec::new());
    target.judge(files, kinds, None, |mut judged| {
        judged.mentions.retain(|it| it.1 != Reason::Path && (it.1.is_sure() || !is_sure_only));
        all.extend(judged.locate());
        Ok(())
    })?;
    Ok(all)
}

impl Target {
    pub fn at(files: &dyn Files, point: &Point, breadth: Breadth) -> Result<Self> {
        with_resolver(files, |resolver| Ok(resolver.target(point, breadth)?.0))
    }

    /// Shows `visit` each file that has one of its names, or the name `rival`.
    pub fn judge(
        &self,
        files: &dyn Files,
        kinds: &[Kind],
        rival: Option<&str>,
        mut visit: impl FnMut(Judged) -> Result<()>,
    ) -> Result<()> {
        let names: Vec<_> = self.names.iter().map(|it| &**it).chain(rival).collect();
        files.matches(&names, kinds, self.only_file(), &mut |batch| {
            with_resolver(files, |resolver| {
                // All are added first, since one may lead to another.
                let add = |Matches { path, name, text, ranges, reading }| match reading {
                    Some((language, facts)) => (
                        name,
                        ranges,
                        Ok(resolver.units.add(Unit::new(path, text, facts, language))),
                    ),
                    None => (name, ranges, Err((text, path == self.origin))),
                };
                let batch: Vec<_> = batch.into_iter().map(add).collect();
                let first = batch.iter().find_map(|it| it.2.as_ref().ok());
                let judge = first.map(|unit| Judge::new(resolver, self, unit));
                for (name, ranges, unit) in batch {
                    let text = unit.as_ref().map_or_else(|it| &it.0, |unit| &unit.text);
                    let (rivals, ranges): (Vec<_>, Vec<_>) =
                        ranges.into_iter().partition(|it| Some(&text[it.clone()]) == rival);
                    let read = unit.as_ref().ok().copied().zip(judge.as_ref());
                    let mentions = match read {
                        Some((unit, judge)) => {
                            let ranges =
                                ranges.into_iter().take_while(|_| !resolver.units.is_stopped());
                            ranges
                                .filter_map(|it| Some((it.clone(), judge.verdict(unit, &it)?)))
                                .collect()
                        }
                        None => {
                            self.guess(&name, text, ranges, unit.as_ref().is_err_and(|it| it.1))
                        }
                    };
                    visit(Judged { name, text, unit: read, mentions, rivals })?;
                }
                Ok(())
            })
        })
    }

    /// The mentions in a file that has no reader.
    fn guess(
        &self,
        name: &[u8],
        text: &str,
        mut ranges: Vec<Range<usize>>,
        is_origin: bool,
    ) -> Vec<(Range<usize>, Reason)> {
        ranges.retain(|it| {
            self.range == Reaches::Anywhere && text[it.clone()].eq_ignore_ascii_case(self.name())
        });
        let kinds =
            keywords::guess_layout(name, text).surroundings(ranges.iter().map(|it| it.start));
        let reason = |(range, kind): (Range<usize>, Kind)| match kind {
            Kind::Code => Some((range, Reason::Unresolved)),
            _ => (is_origin || !prose::is_in_sentence(text, &range))
                .then_some((range, Reason::Prose)),
        };
        ranges.into_iter().zip(kinds).filter_map(reason).collect()
    }
}

impl Judged<'_, '_> {
    /// Its mentions as hits, if it has any.
    pub fn locate(&self) -> Option<Mentions> {
        let ranges: Vec<_> = self.mentions.iter().map(|it| it.0.clone()).collect();
        let (mut hits, unit) = (text::locate(self.text, &ranges), self.unit.map(|it| it.0));
        let each: Vec<Option<Def>> = ranges.iter().map(|range| unit?.holder(range)).collect();
        let mut holders: Vec<Def> = each.iter().flatten().copied().collect();
        holders.sort_by_key(|def| def.span);
        holders.dedup_by_key(|def| def.span);
        let mut notes = Vec::new();
        for (((range, reason), holder), hit) in self.mentions.iter().zip(each).zip(&mut hits) {
            hit.is_unsure = !reason.is_sure();
            let holder = holder.map(|def| holders.partition_point(|it| it.span < def.span));
            let is_binding = unit.is_some_and(|it| it.binds(range));
            notes.push(Note { reason: *reason, holder, is_binding });
        }
        let places =
            text::locate(self.text, &holders.iter().map(|it| it.span.range()).collect::<Vec<_>>());
        let holders = holders.into_iter().map(Def::title).zip(places).collect();
        (!hits.is_empty()).then(|| Mentions {
            file: FileHits { name: self.name.clone(), hits },
            notes,
            holders,
        })
    }
}

impl Unit {
    /// The innermost function with a name whose text has the name at `range`.
    fn holder(&self, range: &Range<usize>) -> Option<Def<'_>> {
        let used = self.uses_at(range.end - 1).find_map(|expr| match self.form(expr) {
            Expr::Name(used) | Expr::Member(_, used) | Expr::Keyword(_, used) => Some(used.scope),
            _ => None,
        });
        let defined = || self.symbol_at(range.end - 1).map(|id| self[id].scope);
        let scope = used.or_else(defined).unwrap_or_else(|| self.scope_at(range.start as u32));
        let owners = self.outward(scope).filter(|&it| self[it].kind.is_code());
        let owners = owners.filter_map(|it| self[it].owner).map(|id| Def { unit: self, id });
        // A lambda has the name that it is bound to.
        let named = |def: Def<'_>| {
            let mut near = self.symbols_before(def.span.start).take(NEAR);
            let is_bound = |&id: &SymbolId| self[id].inner == def.inner && !self.is_local(id);
            if def.span.is_empty() { near.find(is_bound) } else { Some(def.id) }
        };
        owners.filter_map(named).map(|id| Def { unit: self, id }).next()
    }

    fn binds(&self, range: &Range<usize>) -> bool {
        let is_value = |id: SymbolId| {
            self[id].sort == Sort::Field && self.uses_at(range.end - 1).next().is_some()
        };
        self.symbol_at(range.end - 1).is_some_and(|id| !is_value(id))
    }
}

impl Def<'_> {
    /// Its name, after that of its type if it is a member.
    pub fn title(self) -> String {
        let owner = self.path().nth(1).filter(|_| self.is_member());
        owner.map_or(self.spelling().into(), |owner| format!("{owner}.{}", self.spelling()))
    }
}
