//! The uses of one symbol: the places of its name, less those that mean something else.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use rxref_core::text::{self, FileHits};
use rxref_facts::{Expr, Facts, Sort};
use rxref_languages::rules::Arguments;
use rxref_languages::{Language, keywords};

use super::value::{Def, Unit};
use super::walk::Doubt;
use super::{Files, Point, Resolution, Resolver, use_of, with_resolver};

/// What a name resolves to, in a form that outlasts its walk.
#[derive(PartialEq)]
enum Identity {
    /// Files, each with the offset of a name in it.
    Places(Vec<(PathBuf, Option<u32>)>),
    Outside(String),
    Unknown,
}

/// The symbol whose uses are wanted.
pub struct Target {
    /// The file that the user is in.
    origin: PathBuf,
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

/// The places of the name in one file.
pub struct Matches {
    pub path: PathBuf,
    /// The same file, as the user spells it.
    pub name: Vec<u8>,
    pub text: String,
    pub ranges: Vec<Range<usize>>,
    /// Its language, and facts that cover `ranges`, if it has a reader.
    pub reading: Option<(&'static Language, Arc<Facts>)>,
}

impl Target {
    pub fn at(files: &dyn Files, point: &Point) -> Result<Self> {
        with_resolver(files, |resolver| {
            let resolution = resolver.current(point)?.map(|unit| resolver.at(unit, &point.range).0);
            Ok(resolver.target(resolution.unwrap_or(Resolution::Unknown), point))
        })
    }

    /// Whether no other file than the user's can name it.
    pub fn stays_in_file(&self) -> bool {
        self.is_local || self.is_private
    }

    /// Those of `matches` that are this symbol, or may be.
    pub fn sift(&self, files: &dyn Files, matches: Vec<Matches>) -> Result<Vec<FileHits>> {
        with_resolver(files, |resolver| Ok(resolver.sift(matches, self)))
    }
}

impl<'a> Resolver<'a> {
    fn target(&self, resolution: Resolution<'a>, point: &Point) -> Target {
        let defs = if let Resolution::Found(defs) = &resolution { &defs[..] } else { &[] };
        let is_local = !defs.is_empty() && defs.iter().all(|def| self.stays_in_file(*def));
        let relatives =
            |&def: &Def<'a>| [self.walks[0].overridden(def), self.walks[0].counterparts(def)];
        let family = defs.iter().flat_map(relatives).flatten().map(place).collect();
        let is_here = |def: &Def| def.unit.path == point.path;
        let is_private =
            !defs.is_empty() && defs.iter().all(|def| def.is_private() && is_here(def));
        let (origin, identity) = (point.path.clone(), identity(&resolution));
        Target { origin, identity, family, is_local, is_private }
    }

    /// A parameter can be named from other files, as a keyword.
    fn stays_in_file(&self, def: Def) -> bool {
        def.unit.is_local(def.id)
            && (def.sort != Sort::Parameter || def.unit.rules().arguments == Arguments::Positional)
    }

    fn sift(&self, files: Vec<Matches>, target: &Target) -> Vec<FileHits> {
        // All are added first, since one may lead to another.
        let add = |Matches { path, name, text, mut ranges, reading }| match reading {
            Some((language, facts)) => {
                (name, ranges, Ok(self.units.add(Unit::new(path, text, facts, language))))
            }
            None => {
                if keywords::is_prose(&name) && path != target.origin {
                    ranges.retain(|range| !is_in_sentence(&text, range));
                }
                (name, ranges, Err(text))
            }
        };
        let files: Vec<_> = files.into_iter().map(add).collect();
        let sift =
            |(name, ranges, unit): (Vec<u8>, Vec<Range<usize>>, Result<&'a Unit, String>)| {
                let kept = ranges.into_iter().take_while(|_| !self.units.is_stopped()).filter_map(
                    |range| match unit
                        .as_ref()
                        .map_or(Verdict::Unsure, |unit| self.verdict(unit, &range, target))
                    {
                        Verdict::Other => None,
                        verdict => Some((range, matches!(verdict, Verdict::Unsure))),
                    },
                );
                let (ranges, doubts): (Vec<_>, Vec<_>) = kept.unzip();
                let text = unit.as_ref().map_or_else(|text| text, |unit| &unit.text);
                let mut hits = text::locate(text, &ranges);
                hits.iter_mut().zip(doubts).for_each(|(hit, is_unsure)| hit.is_unsure = is_unsure);
                (!hits.is_empty()).then_some(FileHits { name, hits })
            };
        files.into_iter().filter_map(sift).collect()
    }

    fn verdict(&self, unit: &'a Unit, range: &Range<usize>, target: &Target) -> Verdict {
        let (resolution, doubt) = self.at(unit, range);
        match self.verdict_on(resolution, unit, range, target) {
            Verdict::Other if doubt != Doubt::None => Verdict::Unsure,
            Verdict::Unsure if self.is_plain_word(unit, range, target) => Verdict::Other,
            Verdict::Other if self.is_also(unit, range, target) => Verdict::Unsure,
            verdict => verdict,
        }
    }

    /// Whether the name at `range` is a word of a sentence, in a file that is not about `target`.
    fn is_plain_word(&self, unit: &Unit, range: &Range<usize>, target: &Target) -> bool {
        let is_home =
            || target.origin == unit.path || target.family.iter().any(|it| it.0 == unit.path);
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
