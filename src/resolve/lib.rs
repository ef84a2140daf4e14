//! From a use of a name to its one definition, by what is written in the source.
//!
//! It names no language.  It walks the facts of files: scopes outward, then imports; for
//! `a.b`, the type of `a`, then its members and bases.  Each step is lazy and bounded.

pub mod assist;
mod blankets;
mod branches;
mod calls;
mod conflicts;
mod declarations;
mod family;
mod files;
mod implementations;
mod includes;
mod inherited;
mod listing;
mod members;
mod mending;
mod mentions;
mod modules;
mod namesakes;
mod prose;
mod relatives;
mod rename;
mod request;
mod scopes;
mod senses;
mod sides;
mod site;
mod target;
mod tree;
mod types;
mod units;
mod unseen;
mod value;
mod verdict;
mod walk;

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use anyhow::Result;
pub use files::{Files, Having, Matches, Namesake, Point, has_extension};
pub use mending::{MARKER, Mending, mend};
pub use mentions::{Mentions, Note, uses};
pub use relatives::{Relation, relatives};
pub use rename::{Edits, Renaming, rename};
use rxref_core::text::{self, FileHits};
use rxref_facts::{Depth, Expr, ExprId, Region, Sort, lists};
use rxref_languages::Language;
use rxref_languages::rules::Overloading;
use serde::{Deserialize, Serialize};
use site::Site;
pub use tree::{Direction, Limb, limbs};
use typed_arena::Arena;
use units::Units;
use value::{Def, Env, Meaning, Ty, Unit};
pub use verdict::Reason;
use walk::{Doubt, Walk, Wanted};

/// What M-. offers.
#[derive(Serialize, Deserialize)]
pub struct Answer {
    pub files: Vec<FileHits>,
    pub basis: Basis,
}

/// How an answer was reached.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Basis {
    /// By scopes, imports and types.
    Resolved,
    /// The same, through a value that may have other types.
    Guessed,
    /// The same, but a limit was reached, so there may be more.
    Limited,
    /// The name is a keyword, which has no definition.
    Keyword,
    /// The name comes from this module or type, which is not the project's and has no source here.
    Outside(String),
    /// By its spelling.
    Name,
    /// The same, and a library may have better: these are declarations, or do not fit the use.
    DoubtfulName,
}

/// What a name at some place is.
enum Resolution<'a> {
    Found(Vec<Def<'a>>),
    /// A module, by its first file.
    File(PathBuf),
    /// With the module or type that it comes from.
    Outside(Rc<str>),
    Unknown,
}

impl<'a> Resolution<'a> {
    fn defs(&self) -> &[Def<'a>] {
        if let Self::Found(defs) = self { defs } else { &[] }
    }
}

/// The two walks of a query.  The second reads the standard library, which is large, so it is
/// taken only where the first has not stayed in the project.
struct Resolver<'a> {
    units: &'a Units<'a>,
    walks: [Walk<'a>; 2],
}

/// M-.: the definition of the name at `point`, or if that is unknown those of its namesakes.
/// `language` is the one that the user is in.
pub fn definitions(
    files: &dyn Files,
    language: Option<&'static Language>,
    identifier: &str,
    point: Option<&Point>,
) -> Result<Answer> {
    let Some(point) = point.filter(|it| it.text.get(it.range.clone()) == Some(identifier)) else {
        return namesakes::find(files, language, identifier, None);
    };
    with_resolver(files, |resolver| {
        let unit = resolver.current(point)?;
        let (resolution, doubt) =
            unit.map_or((Resolution::Unknown, Doubt::None), |unit| resolver.at(unit, &point.range));
        let basis = match doubt {
            Doubt::None => Basis::Resolved,
            Doubt::Guess => Basis::Guessed,
            Doubt::Limit => Basis::Limited,
        };
        let (files, basis) = match (resolution, unit) {
            (Resolution::Found(defs), Some(unit)) => {
                let defs = branches::likeliest(defs, unit, point.range.start as u32);
                (resolver.hits(&defs, point), basis)
            }
            (Resolution::File(path), Some(unit)) => {
                let text = resolver.units.get(&path, unit).map_or("", |unit| &unit.text);
                let hits = text::locate(text, std::slice::from_ref(&(0..0)));
                (vec![FileHits { name: files.spell(&path), hits }], basis)
            }
            (Resolution::Outside(origin), _) if doubt == Doubt::None => {
                (Vec::new(), Basis::Outside(origin.to_string()))
            }
            _ if is_keyword(point, unit) => (Vec::new(), Basis::Keyword),
            (_, Some(unit)) if namesakes::is_word_of_prose(unit, &point.range) => {
                return namesakes::find_near(files, point);
            }
            _ => {
                let site = unit.and_then(|unit| Site::at(&resolver.walks[0], unit, &point.range));
                return namesakes::find(files, language, identifier, Some((point, site)));
            }
        };
        Ok(Answer { files, basis })
    })
}

/// Whether the word at `point` is a directive, or a keyword that is not the name of a member there.
fn is_keyword(point: &Point, unit: Option<&Unit>) -> bool {
    let is_member = |unit: &Unit| {
        let form = use_of(unit, &point.range).map(|expr| unit.form(expr));
        matches!(form, Some(Expr::Member(..) | Expr::Keyword(..)))
            || point.text[..point.range.start].ends_with(['#', '`', '@', ':', '$'])
    };
    let (before, word) = (&point.text[..point.range.start], &point.text[point.range.clone()]);
    let is_directive = |it: &Language| {
        let line = before.rsplit('\n').next().unwrap_or_default().trim_start();
        it.rules.sharing.has_headers()
            && (word == "defined" || line.strip_prefix('#').is_some_and(|it| it.trim().is_empty()))
    };
    point.language.is_some_and(|it| {
        is_directive(it) || lists(it.keywords, word) && !unit.is_some_and(is_member)
    })
}

fn with_resolver<T>(
    files: &dyn Files,
    work: impl for<'a> FnOnce(&Resolver<'a>) -> Result<T>,
) -> Result<T> {
    let (arena, words) = (Arena::new(), Arena::new());
    let units = &Units::new(files, &arena, &words);
    let result = work(&Resolver { units, walks: [false, true].map(|it| Walk::new(units, it)) });
    units.check().and(result)
}

impl<'a> Resolver<'a> {
    /// The buffer that `point` is in, if its language is known and it can be read.  Its line is
    /// mended.  A name keeps its place, and where none is typed yet `mending.name` has the marker.
    fn current(&self, point: &Point) -> Result<Option<&'a Unit>> {
        let Point { text, range, path, language: Some(language), .. } = point else {
            return Ok(None);
        };
        let (text, mending) = mend(language, text, range.clone());
        let depth = Depth::Uses(std::slice::from_ref(&mending.name));
        let facts = self.units.files.facts(language, path, &text, depth)?;
        let unit = |facts| Unit { path: path.clone(), text, facts, language, mending };
        Ok(facts.map(unit).map(|unit| self.units.add(unit)))
    }

    /// What the name at `range` is, and how sure that is.
    fn at(&self, unit: &'a Unit, range: &Range<usize>) -> (Resolution<'a>, Doubt) {
        self.by_either_walk(unit, |walk| walk.resolve(unit, range))
    }

    fn by_either_walk(
        &self,
        unit: &'a Unit,
        resolve: impl Fn(&Walk<'a>) -> Resolution<'a>,
    ) -> (Resolution<'a>, Doubt) {
        let [quick, thorough] = &self.walks;
        let (first, again) =
            (quick.doubting(|| resolve(quick)), || thorough.doubting(|| resolve(thorough)));
        match &first.0 {
            // The types of the arguments may tell overloads apart.
            Resolution::Found(all)
                if all.len() > 1 && unit.rules().overloading == Overloading::Inherited =>
            {
                let is_fewer = |it: &Resolution| {
                    !it.defs().is_empty() && it.defs().iter().all(|def| all.contains(def))
                };
                Some(again()).filter(|it| is_fewer(&it.0)).unwrap_or(first)
            }
            Resolution::Outside(_) if quick.met_standard.get() => {
                let is_standard = |it: &Resolution| match it {
                    Resolution::Found(defs) => {
                        !defs.iter().any(|it| self.units.is_in_project(it.unit))
                    }
                    other => matches!(other, Resolution::File(_)),
                };
                Some(again()).filter(|it| is_standard(&it.0)).unwrap_or(first)
            }
            Resolution::Unknown if quick.met_standard.get() => again(),
            _ => first,
        }
    }

    fn hits(&self, defs: &[Def], point: &Point) -> Vec<FileHits> {
        // A text is gone through once for all its definitions that are in order.
        let run = |defs: &[Def]| {
            let unit = defs[0].unit;
            let (name, text) = match unit.path == point.path {
                true => (point.name.clone(), &point.text),
                false => (self.units.files.spell(&unit.path), &unit.text),
            };
            let ranges = defs.iter().map(|def| unit.mending.range_in_buffer(def.span.range()));
            let hits = text::locate(text, &ranges.collect::<Vec<_>>()).into_iter();
            hits.map(move |hit| FileHits { name: name.clone(), hits: vec![hit] })
        };
        defs.chunk_by(|a, b| a.unit == b.unit && a.span.end <= b.span.start).flat_map(run).collect()
    }
}

impl<'a> Walk<'a> {
    fn resolve(&self, unit: &'a Unit, range: &Range<usize>) -> Resolution<'a> {
        self.start(unit, range.start);
        match (use_of(unit, range), unit.symbol_at(range.end - 1)) {
            (Some(expr), _) => self.resolve_use(unit, expr),
            (None, Some(id)) => {
                self.resolution(self.at_definition(Def { unit, id }), Wanted::plain(unit, ""))
            }
            (None, None) => Resolution::Unknown,
        }
    }

    fn resolve_use(&self, unit: &'a Unit, expr: ExprId) -> Resolution<'a> {
        let wanted = match unit.form(expr) {
            Expr::Name(used) | Expr::Member(_, used) => Wanted::of(unit, used),
            _ => Wanted::plain(unit, ""),
        };
        let meaning = self.meaning_as_typed(unit, expr);
        self.resolution(self.associated(&meaning, wanted).unwrap_or(meaning), wanted)
    }

    /// If `meaning` is the type that an extension chooses for its trait, what the trait calls so.
    fn associated(&self, meaning: &Meaning<'a>, wanted: Wanted<'a>) -> Option<Meaning<'a>> {
        let is_chosen = |it: &&Def| it.sort == Sort::Alias && it.home().kind == Region::Extension;
        let def = meaning.defs().first().filter(is_chosen)?;
        let base = self.bases(&(def.unit, def.scope, Env::default())).pop()?;
        Some(self.member(&base, wanted)).filter(|it| !matches!(it, Meaning::Other(Ty::Unknown)))
    }

    fn resolution(&self, meaning: Meaning<'a>, wanted: Wanted<'a>) -> Resolution<'a> {
        let unit = wanted.from;
        match meaning {
            Meaning::Symbols(defs, _) if defs[0].unit.is_prelude() => {
                let owner = defs[0].path().nth(1);
                Resolution::Outside(owner.unwrap_or(unit.language.name).into())
            }
            Meaning::Symbols(defs, env) => {
                Resolution::Found(self.defined(self.best(built(defs, unit), &env, wanted)))
            }
            Meaning::Other(Ty::Module(module)) => Resolution::File(module.files[0].clone()),
            Meaning::Other(Ty::Outside(outside)) => Resolution::Outside(outside.origin),
            Meaning::Other(Ty::Standard(origin)) => Resolution::Outside(origin),
            Meaning::Other(Ty::Object(def, _)) if !def.unit.is_prelude() => {
                Resolution::Found(vec![def])
            }
            Meaning::Other(_) => Resolution::Unknown,
        }
    }

    /// What the name in the definition `def` means.
    fn at_definition(&self, def: Def<'a>) -> Meaning<'a> {
        let env = Env::default();
        match def.sort {
            Sort::Constructor if def.name() == &def.unit[def.home().label] => {
                Meaning::Other(self.this(def.unit, def.scope))
            }
            _ => self.follow(def.variants(), &env, Wanted::plain(def.unit, def.name())),
        }
    }
}

/// Those of `defs` that are compiled along with `from`, if any are.
fn built<'a>(mut defs: Vec<Def<'a>>, from: &Unit) -> Vec<Def<'a>> {
    let is_built = |unit: &Unit| (unit.language.is_built)(&unit.path, &unit.text);
    if defs.len() > 1 && from.rules().sharing.package().is_some() {
        let is_usual = is_built(from);
        let rank =
            |def: &Def| (def.unit.package() == from.package(), is_usual && is_built(def.unit));
        let best = defs.iter().map(rank).max();
        defs.retain(|def| Some(rank(def)) == best);
    }
    defs
}

/// The use of the name at `range`.  Its last byte counts, since a sigil may come first.
fn use_of(unit: &Unit, range: &Range<usize>) -> Option<ExprId> {
    unit.uses_at(range.end.checked_sub(1)?).next()
}
