//! One level of a tree of calls, or of types.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::Result;
use rxref_core::text::{self, FileHits};
use rxref_facts::{Expr, ExprId, Sort};
use serde::{Deserialize, Serialize};

use super::family::Breadth;
use super::mentions::Mentions;
use super::target::Target;
use super::value::{Def, Env, Ty};
use super::verdict::Reason;
use super::{Files, Point, Resolution, Resolver, with_resolver};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Direction {
    /// To callers, or to subtypes.
    Incoming,
    /// To what is called, or to supertypes.
    Outgoing,
}

#[derive(Serialize, Deserialize)]
pub struct Limb {
    pub title: String,
    /// Where its name is defined, if it is known.
    pub definition: Option<FileHits>,
    /// The calls that lead to it, if it is no type.
    pub sites: Option<FileHits>,
}

/// A function, or the name of an unknown one, with its calls and whether each is unsure.
type Callee<'a> = (Result<Def<'a>, &'a str>, Vec<(Range<usize>, bool)>);

/// The symbol at `point`, and then what is one step from it.
pub fn limbs(files: &dyn Files, point: &Point, direction: Direction) -> Result<Vec<Limb>> {
    let (mut limbs, body) = with_resolver(files, |resolver| {
        let def = resolver.symbol(point)?[0];
        let limb = |def| resolver.limb(def, point, None);
        let ty = resolver.walks[1].ty_of(vec![def], &Env::default());
        Ok(match ty.def().filter(|_| matches!(def.sort, Sort::Type | Sort::Alias)) {
            Some(ty) => {
                ([def].into_iter().chain(resolver.kin(ty, direction)).map(limb).collect(), None)
            }
            None => (vec![limb(def)], Some(def.body(files, point))),
        })
    })?;
    match body {
        Some(_) if direction == Direction::Incoming => {
            Target::at(files, point, Breadth::Above)?.judge(files, &[], None, |mut judged| {
                // A link in a doc comment is a mention, but no call.
                let is_link = |at| judged.unit.is_some_and(|it| it.0.layout.is_prose(at));
                judged.mentions.retain(|it| {
                    !matches!(it.1, Reason::Path | Reason::Prose) && !is_link(it.0.start)
                });
                limbs.extend(judged.locate().into_iter().flat_map(callers));
                Ok(())
            })?;
            limbs[1..]
                .sort_by_key(|it| it.sites.iter().flat_map(|it| &it.hits).all(|it| it.is_unsure));
        }
        Some(body) => limbs.extend(with_resolver(files, |resolver| resolver.callees(&body))?),
        None => {}
    }
    Ok(limbs)
}

/// The functions that have `mentions`.  Code outside any has a limb too.
fn callers(Mentions { file, notes, holders }: Mentions) -> Vec<Limb> {
    let mut sites = vec![Vec::new(); holders.len() + 1];
    for (hit, note) in file.hits.into_iter().zip(notes).filter(|it| !it.1.is_binding) {
        sites[note.holder.unwrap_or(holders.len())].push(hit);
    }
    let in_file = |hits| FileHits { name: file.name.clone(), hits };
    let holders = holders.into_iter().map(|(title, hit)| (title, Some(in_file(vec![hit]))));
    let all =
        holders.chain([("(top level)".into(), None)]).zip(sites).filter(|it| !it.1.is_empty());
    all.map(|((title, definition), hits)| Limb { title, definition, sites: Some(in_file(hits)) })
        .collect()
}

impl Def<'_> {
    /// A point whose range is all its text.
    fn body(self, files: &dyn Files, point: &Point) -> Point {
        let (unit, path) = (self.unit, self.unit.path.clone());
        let name = if path == point.path { point.name.clone() } else { files.spell(&path) };
        let range = self.extent.whole.hull(self.inside().map_or(self.span, |it| it.span)).range();
        Point { text: unit.text.clone(), range, path, name, language: Some(unit.language) }
    }
}

impl<'a> Resolver<'a> {
    fn limb(&self, def: Def<'a>, point: &Point, sites: Option<FileHits>) -> Limb {
        let definition = (!def.unit.is_prelude()).then(|| self.hits(&[def], point).remove(0));
        Limb { title: def.title(), definition, sites }
    }

    fn kin(&self, def: Def<'a>, direction: Direction) -> Vec<Def<'a>> {
        let walk = &self.walks[1];
        let mut kin: Vec<_> = match direction {
            Direction::Incoming => {
                walk.direct_subtypes(def).iter().filter_map(|it| it.def).collect()
            }
            Direction::Outgoing => walk.all_bases(def).iter().filter_map(Ty::def).collect(),
        };
        kin.dedup();
        kin
    }

    /// The functions that the text at `body` calls or passes on, in the order of their first uses.
    fn callees(&self, body: &Point) -> Result<Vec<Limb>> {
        let Some(unit) = self.read(body, &body.range)? else { return Ok(Vec::new()) };
        let mut found: Vec<Callee> = Vec::new();
        let mut numbers = HashMap::new();
        for &(span, expr) in unit.uses_in(body.range.clone()) {
            self.units.files.check()?;
            let (Expr::Name(used) | Expr::Member(_, used)) = unit.form(expr) else { continue };
            let (resolution, is_call) =
                (self.at(unit, &span.range()).0, used.call != ExprId::UNKNOWN);
            let is_run = |def: &&Def| {
                def.sort == Sort::Function
                    || is_call && matches!(def.sort, Sort::Macro | Sort::Type | Sort::Field)
            };
            let callees: Vec<_> = match &resolution {
                Resolution::Unknown if is_call => vec![Err(&unit[used.name])],
                other => other
                    .defs()
                    .iter()
                    .filter(is_run)
                    .filter(|it| it.span != span || it.unit != unit)
                    .map(|&it| Ok(it))
                    .collect(),
            };
            for &callee in &callees {
                let number = *numbers.entry(callee).or_insert(found.len());
                found.extend((number == found.len()).then(|| (callee, Vec::new())));
                found[number].1.push((span.range(), callees.len() > 1 || callee.is_err()));
            }
        }
        let limb = |(callee, sites): Callee<'a>| {
            let (ranges, doubts): (Vec<_>, Vec<_>) = sites.into_iter().unzip();
            let mut hits = text::locate(&unit.text, &ranges);
            hits.iter_mut().zip(doubts).for_each(|(hit, is_unsure)| hit.is_unsure = is_unsure);
            let sites = Some(FileHits { name: body.name.clone(), hits });
            match callee {
                Ok(def) => self.limb(def, body, sites),
                Err(name) => Limb { title: name.into(), definition: None, sites },
            }
        };
        Ok(found.into_iter().map(limb).collect())
    }
}
