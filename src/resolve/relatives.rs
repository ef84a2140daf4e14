//! Further than M-.: a symbol's declaration, its type, what it overrides and what implements it.

use anyhow::{Result, bail};
use rxref_core::text::{self, FileHits};
use rxref_facts::Sort;
use serde::{Deserialize, Serialize};

use super::value::{Def, Env, Ty};
use super::{Files, Point, Resolution, Resolver, with_resolver};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Relation {
    Declaration,
    Type,
    Overridden,
    Implementation,
}

/// What stands in `relation` to the symbol at `point`.
pub fn relatives(files: &dyn Files, point: &Point, relation: Relation) -> Result<Vec<FileHits>> {
    with_resolver(files, |resolver| {
        let mut hits = Vec::new();
        for def in resolver.symbol(point)? {
            resolver.walks[1].start(def.unit, def.span.start as usize);
            let found = match relation {
                Relation::Declaration => resolver.declarations(def),
                Relation::Type => resolver.types(def),
                Relation::Overridden => resolver.above(def),
                Relation::Implementation => resolver.implementations(def, &mut hits)?,
            };
            let found: Vec<_> = found.into_iter().filter(|it| !it.unit.is_prelude()).collect();
            hits.extend(resolver.hits(&found, point));
        }
        hits.sort_by(|a, b| (&a.name, a.hits[0].line).cmp(&(&b.name, b.hits[0].line)));
        hits.dedup();
        Ok(hits)
    })
}

impl<'a> Resolver<'a> {
    /// The definitions of the name at `point`, or else why there are none.
    pub fn symbol(&self, point: &Point) -> Result<Vec<Def<'a>>> {
        let name = &point.text[point.range.clone()];
        match self.read(point, &point.range)?.map(|unit| self.at(unit, &point.range).0) {
            Some(Resolution::Found(defs)) => Ok(defs),
            Some(Resolution::Outside(origin)) => {
                bail!("{name} comes from {origin}, whose source is not here")
            }
            _ => bail!("It is not clear what {name} is here"),
        }
    }

    /// Its prototypes and stubs, or else the abstract methods that it implements, or else itself.
    fn declarations(&self, def: Def<'a>) -> Vec<Def<'a>> {
        let mut namesakes = self.namesakes(def);
        namesakes.extend(def.unit.defs(def.unit.named(def.name())));
        namesakes.retain(|&it| {
            self.walks[0].start(it.unit, it.span.start as usize);
            it != def && it.is_declaration && self.walks[0].defined(vec![it]).contains(&def)
        });
        namesakes.extend(self.stubs(def));
        let abstracts = || self.above(def).into_iter().filter(|it| it.is_declaration).collect();
        let found = if namesakes.is_empty() { abstracts() } else { namesakes };
        if found.is_empty() { vec![def] } else { found }
    }

    /// The types of a value or of a function's result, or what a builtin container of them holds.
    fn types(&self, def: Def<'a>) -> Vec<Def<'a>> {
        let (walk, env) = (&self.walks[0], Env::default());
        let ty = match walk.ty_of(vec![def], &env) {
            Ty::Functions(..) => walk.ty(def.unit, def.ty, &env),
            ty => ty,
        };
        let is_builtin = |ty: &Ty| ty.def().is_some_and(|it| it.unit.is_prelude());
        let inmost =
            |ty| std::iter::successors(Some(ty), Ty::held).take(8).find(|it| !is_builtin(it));
        ty.choices().into_iter().filter_map(|ty| inmost(ty)?.def()).collect()
    }

    /// The members of its type's bases that `def` overrides.
    fn above(&self, def: Def<'a>) -> Vec<Def<'a>> {
        let mut all = self.walks[1].overridden(def);
        all.extend(self.family(&[def], super::family::Breadth::Above));
        all.retain(|it| it.is_member() && !it.path().eq(def.path()));
        all
    }

    /// An implementation for a type that has no definition here is added to `headers`.
    fn implementations(&self, def: Def<'a>, headers: &mut Vec<FileHits>) -> Result<Vec<Def<'a>>> {
        let walk = &self.walks[1];
        if matches!(def.sort, Sort::Function | Sort::Field) && def.is_member() {
            return Ok(walk.implementers(def));
        }
        let Some(base) = walk.ty_of(vec![def], &Env::default()).def() else {
            bail!("{} is neither a type nor a method", def.name())
        };
        let subtypes = walk.subtypes(base);
        headers.extend(subtypes.iter().filter_map(|it| it.header()).map(|(unit, range)| {
            FileHits {
                name: self.units.files.spell(&unit.path),
                hits: text::locate(&unit.text, &[range]),
            }
        }));
        Ok(subtypes.iter().filter_map(|it| it.def).collect())
    }
}
