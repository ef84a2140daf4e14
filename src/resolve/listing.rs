//! The names that can stand at a place.
//!
//! A listing is the walk of a lookup that finds nothing, so the two cannot disagree.

use std::collections::HashMap;

use anyhow::Result;
use rxref_facts::{Expr, ExprId, ScopeId, Side, Space, Visibility};
use rxref_languages::rules::{Protection, Statics};

use super::files::{Files, Having, Point};
use super::value::{Def, Env, Meaning, Unit};
use super::walk::{Walk, Wanted, keep_best};
use super::{use_of, with_resolver};

/// The names that could stand in place of the one at `point`.
pub fn names(files: &dyn Files, point: &Point) -> Result<Vec<String>> {
    with_resolver(files, |resolver| {
        let Some(unit) = resolver.current(point)? else { return Ok(Vec::new()) };
        let walk = &resolver.walks[1];
        walk.start(unit, unit.mending.name.start);
        let defs = match use_of(unit, &unit.mending.name).map(|expr| unit.form(expr)) {
            Some(Expr::Member(of, used)) => walk.members(unit, *of, used.scope),
            Some(Expr::Name(used)) => walk.names(unit, used.scope, used.at),
            _ => Vec::new(),
        };
        Ok(defs.iter().map(|def| def.name().into()).collect())
    })
}

impl<'a> Walk<'a> {
    /// The members of `of` that the code in `scope` can name, the nearest first.
    pub fn members(&self, unit: &'a Unit, of: ExprId, scope: ScopeId) -> Vec<Def<'a>> {
        let (ty, side) = (self.ty(unit, of, &Env::default()), self.side(unit, of, &Env::default()));
        let side = if unit.rules().statics == Statics::Apart { side } else { Side::Either };
        self.list(unit, scope, |wanted| self.member(&ty, Wanted { side, ..wanted }))
    }

    /// The symbols that a bare name sees at the byte `at` of `scope`, the nearest first.  What the
    /// other files share with no import is left to the table of all names.
    pub fn names(&self, unit: &'a Unit, scope: ScopeId, at: u32) -> Vec<Def<'a>> {
        self.list(unit, scope, |wanted| self.bare(unit, scope, at, wanted))
    }

    /// Gives `defs`, which one scope has, to a lookup.  A listing notes them and goes on.
    pub fn met(&self, defs: Vec<Def<'a>>, wanted: Wanted) -> Vec<Def<'a>> {
        if !wanted.is_listing {
            return defs;
        }
        self.listed.borrow_mut().push(defs);
        Vec::new()
    }

    /// Meets the members of the namespace `path`, in the files that name it.
    pub fn list_namespace(&self, from: &'a Unit, path: &str, wanted: Wanted<'a>) -> Meaning<'a> {
        let last = path.rsplit('.').next().filter(|it| !it.is_empty());
        let mut units = vec![from];
        units.extend(
            last.into_iter().flat_map(|it| self.units.having(Having::Mentioned, &[it], from)),
        );
        units.extend(self.units.prelude(from.language));
        self.declared(units, path, wanted);
        Meaning::UNKNOWN
    }

    /// Whether the code in `scope` of `from` is allowed to name `def`.
    pub fn can_see(&self, def: Def<'a>, from: &'a Unit, scope: ScopeId) -> bool {
        let owner = || self.this(def.unit, def.scope).def();
        let is_owner = |it: Def| owner().is_some_and(|owner| it.path().eq(owner.path()));
        let types = || {
            let scopes = from.outward(scope).filter(|&it| from[it].kind.has_members());
            scopes.map(|it| self.this(from, it))
        };
        let is_in_package = || {
            let namespace = |unit: &Unit, at| unit.outward(at).find_map(|it| unit.namespace(it));
            match from.rules().sharing.is_global() {
                true => namespace(from, scope) == namespace(def.unit, def.scope),
                false if from.rules().sharing.package().is_some() => {
                    from.path.parent() == def.unit.path.parent()
                }
                false => def.unit.path.parent().is_some_and(|dir| from.path.starts_with(dir)),
            }
        };
        match def.visibility {
            Visibility::Public => true,
            Visibility::File => def.unit == from,
            Visibility::Package => is_in_package(),
            Visibility::Type => types().filter_map(|it| it.def()).any(is_owner),
            Visibility::Protected => {
                types().flat_map(|it| self.lineage(&it)).filter_map(|it| it.def()).any(is_owner)
                    || from.rules().protection == Protection::AlsoInPackage && is_in_package()
            }
        }
    }

    fn list(
        &self,
        unit: &'a Unit,
        scope: ScopeId,
        walk: impl FnOnce(Wanted<'a>) -> Meaning<'a>,
    ) -> Vec<Def<'a>> {
        let space = Space::ANY | Space::MACRO;
        walk(Wanted { space, is_listing: true, ..Wanted::plain(unit, "") });
        // A name is hidden by that of a nearer scope, and within a scope by a later one.
        let (mut order, mut nearest) = (Vec::new(), HashMap::new());
        for (index, defs) in self.listed.take().into_iter().enumerate() {
            let is_spelled = |def: &Def| {
                (def.unit.language.is_in_name)(def.name(), 0) || def.name().starts_with(['#', '@'])
            };
            for def in defs.into_iter().filter(is_spelled) {
                self.rest();
                if self.can_see(def, unit, scope) {
                    let (own, defs) = nearest.entry(def.name()).or_insert_with(|| {
                        order.push(def.name());
                        (index, Vec::new())
                    });
                    defs.extend((*own == index).then_some(def));
                }
            }
        }
        let latest = |(_, mut defs): (usize, Vec<Def<'a>>)| {
            keep_best(&mut defs, |def| def.from);
            defs
        };
        order.iter().filter_map(|name| nearest.remove(name)).flat_map(latest).collect()
    }
}
