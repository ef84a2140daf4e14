//! The uses of one symbol: the places of its name, less those that mean something else.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;

use super::value::{Def, Unit};
use super::{Resolution, Resolver, use_of, with_resolver};
use crate::languages::{Depth, Expr, Kind, Sort, Surroundings, keywords};
use crate::names::{Finder, Point};
use crate::platform::fs;
use crate::search::{Document, Found, Needle, Pattern};
use crate::text::{self, FileHits};

/// How many files with hits are held at a time.
const BATCH: usize = 512;

/// What a name resolves to, in a form that outlasts its walk.
#[derive(PartialEq)]
enum Identity {
    /// Files, each with the offset of a name in it.
    Places(Vec<(PathBuf, Option<u32>)>),
    Outside(String),
    Unknown,
}

struct Target {
    identity: Identity,
    /// The methods that it overrides, itself among them.
    family: Vec<(PathBuf, Option<u32>)>,
    /// Only its own file can name it.
    is_local: bool,
    /// The same, but it is a member.
    is_private: bool,
}

enum Verdict {
    Same,
    Unsure,
    Other,
}

/// The matches of `pattern` that are the symbol at `point` or may be, of those that are of `kinds`.
pub fn uses(
    finder: &Finder,
    around: &Surroundings,
    pattern: &dyn Pattern,
    point: &Point,
    kinds: Option<&[Kind]>,
) -> Result<Found<FileHits>> {
    let search = finder.search;
    let target = with_resolver(finder, around, |resolver| {
        let resolution = resolver.current(point)?.map(|unit| resolver.at(unit, &point.range));
        Ok(resolver.target(resolution.unwrap_or(Resolution::Unknown)))
    })?;
    let mut files = search.candidates(&pattern.needle().probe)?;
    let current = search.scope.current.as_deref();
    files.sort_by_cached_key(|(source, file)| Some(&*source.listing.absolute(file)) != current);
    if target.is_local || target.is_private {
        files.truncate(1);
    }
    let mut all = Found { results: Vec::new(), skipped: Vec::new() };
    for files in files.chunks(BATCH) {
        let found =
            search.visit_files(files, &Needle::default(), |it| read(finder, it, pattern, kinds))?;
        all.skipped.extend(
            found.skipped.into_iter().filter(|it| !all.skipped.contains(it)).collect::<Vec<_>>(),
        );
        all.results.extend(with_resolver(finder, around, |resolver| {
            Ok(resolver.sift(found.results, &target))
        })?);
        search.scope.allow(all.results.iter().map(|it: &FileHits| it.hits.len()).sum())?;
    }
    Ok(all)
}

/// A file with matches.
struct Matches {
    name: Vec<u8>,
    ranges: Vec<Range<usize>>,
    /// The text alone, if it has no facts.
    unit: Result<Unit, String>,
}

fn read(
    finder: &Finder,
    document: &Document,
    pattern: &dyn Pattern,
    kinds: Option<&[Kind]>,
) -> Result<Option<Matches>> {
    let (mut ranges, text) = (pattern.find(document, usize::MAX)?, document.text);
    if keywords::is_prose(&document.name) && !document.is_current() {
        ranges.retain(|range| !is_in_sentence(text, range));
    }
    if ranges.is_empty() {
        return Ok(None);
    }
    let unit = match finder.language(document)? {
        Some(language) => {
            finder.facts(language, document.true_name, text, Depth::Uses(&ranges))?.map(|facts| {
                Unit { path: fs::path(document.true_name), text: text.into(), facts, language }
            })
        }
        None => None,
    };
    if let Some(kinds) = kinds {
        let mut own = finder.layout(document)?.layout.kinds(text, &ranges).into_iter();
        ranges.retain(|_| own.next().is_some_and(|kind| kinds.contains(&kind)));
    }
    Ok(Some(Matches { name: document.name.clone(), ranges, unit: unit.ok_or_else(|| text.into()) }))
}

impl<'a> Resolver<'a> {
    fn target(&self, resolution: Resolution<'a>) -> Target {
        let defs = if let Resolution::Found(defs) = &resolution { &defs[..] } else { &[] };
        let is_local = !defs.is_empty() && defs.iter().all(|def| self.stays_in_file(*def));
        let relatives =
            |&def: &Def<'a>| [self.walks[0].overridden(def), self.walks[0].counterparts(def)];
        let family = defs.iter().flat_map(relatives).flatten().map(place).collect();
        let current = self.units.finder.search.scope.current.as_deref();
        let is_here = |def: &Def| current.is_some_and(|it| fs::path(it) == def.unit.path);
        let is_private = !defs.is_empty() && defs.iter().all(|def| def.is_private && is_here(def));
        Target { family, is_local, is_private, identity: identity(&resolution) }
    }

    /// A parameter can be named from other files, as a keyword.
    fn stays_in_file(&self, def: Def) -> bool {
        def.unit.is_local(def.id)
            && (def.sort != Sort::Parameter || !def.unit.language.headers.is_empty())
    }

    fn sift(&self, files: Vec<Matches>, target: &Target) -> Vec<FileHits> {
        // All are added first, since one may lead to another.
        let add = |it: Matches| (it.name, it.ranges, it.unit.map(|unit| self.units.add(unit)));
        let files: Vec<_> = files.into_iter().map(add).collect();
        let sift =
            |(name, ranges, unit): (Vec<u8>, Vec<Range<usize>>, Result<&'a Unit, String>)| {
                let kept = ranges.into_iter().filter_map(|range| {
                    match unit
                        .as_ref()
                        .map_or(Verdict::Unsure, |unit| self.verdict(unit, &range, target))
                    {
                        Verdict::Other => None,
                        verdict => Some((range, matches!(verdict, Verdict::Unsure))),
                    }
                });
                let (ranges, doubts): (Vec<_>, Vec<_>) = kept.unzip();
                let text = unit.as_ref().map_or_else(|text| text, |unit| &unit.text);
                let mut hits = text::locate(text, &ranges);
                hits.iter_mut().zip(doubts).for_each(|(hit, is_unsure)| hit.is_unsure = is_unsure);
                (!hits.is_empty()).then_some(FileHits { name, hits })
            };
        files.into_iter().filter_map(sift).collect()
    }

    fn verdict(&self, unit: &'a Unit, range: &Range<usize>, target: &Target) -> Verdict {
        match self.verdict_on(self.at(unit, range), unit, range, target) {
            Verdict::Unsure if self.is_plain_word(unit, range, target) => Verdict::Other,
            Verdict::Other if self.is_also(unit, range, target) => Verdict::Unsure,
            verdict => verdict,
        }
    }

    /// Whether the name at `range` is a word of a sentence, in a file that is not about `target`.
    fn is_plain_word(&self, unit: &Unit, range: &Range<usize>, target: &Target) -> bool {
        let current = self.units.finder.search.scope.current.as_deref();
        let is_home = || {
            target.family.iter().any(|it| it.0 == unit.path)
                || current.is_some_and(|it| fs::path(it) == unit.path)
        };
        is_in_sentence(&unit.text, range)
            && use_of(unit, range).is_none()
            && !is_home()
            && unit.layout.is_prose(range.start)
    }

    /// Whether a shorthand, which stands for two things, may stand for `target` too.
    fn is_also(&self, unit: &'a Unit, range: &Range<usize>, target: &Target) -> bool {
        let (walk, at) = (&self.walks[0], range.end - 1);
        let used = unit.uses_at(at).skip(1).map(|it| walk.resolve_use(unit, it));
        let symbol = unit.symbol_at(at).filter(|_| use_of(unit, range).is_some());
        let defined = symbol.map(|id| Resolution::Found(vec![Def { unit, id }]));
        let mut verdicts = used.chain(defined).map(|it| self.verdict_on(it, unit, range, target));
        verdicts.any(|it| !matches!(it, Verdict::Other))
    }

    fn verdict_on(
        &self,
        resolution: Resolution<'a>,
        unit: &Unit,
        range: &Range<usize>,
        target: &Target,
    ) -> Verdict {
        let defs = if let Resolution::Found(defs) = &resolution { &defs[..] } else { &[] };
        let is_member =
            use_of(unit, range).is_some_and(|it| matches!(unit.form(it), Expr::Member(..)));
        let is_package =
            use_of(unit, range).is_some_and(|it| matches!(unit[it], Expr::Namespace(_)));
        match (identity(&resolution), &target.identity) {
            (Identity::Unknown, Identity::Places(_)) if is_package => Verdict::Other,
            (Identity::Unknown, _) if target.is_local && is_member => Verdict::Other,
            (Identity::Unknown, _) => Verdict::Unsure,
            (_, Identity::Unknown) if defs.iter().any(|def| def.unit.is_local(def.id)) => {
                Verdict::Other
            }
            (_, Identity::Unknown) => Verdict::Unsure,
            (own, wanted) if own == *wanted => Verdict::Same,
            (Identity::Outside(_), Identity::Outside(_)) => Verdict::Unsure,
            (Identity::Places(own), Identity::Places(wanted)) => {
                // A method and those that override it must be renamed together.
                let mut family =
                    defs.iter().flat_map(|&def| self.walks[0].overridden(def)).map(place);
                let is_related =
                    own.iter().any(|it| wanted.contains(it) || target.family.contains(it))
                        || family.any(|it| wanted.contains(&it));
                if is_related { Verdict::Unsure } else { Verdict::Other }
            }
            _ => Verdict::Other,
        }
    }
}

/// Whether the name at `range` stands as a word of a sentence would.
fn is_in_sentence(text: &str, range: &Range<usize>) -> bool {
    let after = &text[range.end..];
    text[range.clone()].chars().skip(1).all(char::is_lowercase)
        && text[..range.start].ends_with([' ', '\t', '\n'])
        && after
            .strip_prefix(['.', ',', ';', ':'])
            .unwrap_or(after)
            .starts_with(char::is_whitespace)
}

fn place(def: Def) -> (PathBuf, Option<u32>) {
    (def.unit.path.clone(), Some(def.first))
}

fn identity(resolution: &Resolution) -> Identity {
    match resolution {
        Resolution::Found(defs) => {
            let mut places: Vec<_> = defs.iter().copied().map(place).collect();
            places.sort();
            Identity::Places(places)
        }
        Resolution::File(path) => Identity::Places(vec![(path.clone(), None)]),
        Resolution::Outside(origin) => Identity::Outside(origin.to_string()),
        Resolution::Unknown => Identity::Unknown,
    }
}
