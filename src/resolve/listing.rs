//! The names that can stand at a place.
//!
//! A listing is the walk of a lookup that finds nothing, so the two cannot disagree.

use std::collections::HashMap;

use rxref_facts::{Expr, ExprId, Open, ScopeId, Side, Space, Visibility, lists};
use rxref_languages::rules::Protection;

use super::files::Having;
use super::value::{Def, Env, Meaning, Ty, Unit};
use super::walk::{Walk, Wanted, keep_best};

impl<'a> Walk<'a> {
    /// The type of `of`, which stands before a dot, and whether it is a type or an instance.
    pub fn receiver(&self, unit: &'a Unit, of: ExprId) -> (Ty<'a>, Side) {
        let side = |expr| self.side(unit, expr, &Env::default());
        // A name that may be a namespace is given as both.
        let named = match &unit[of] {
            Expr::Union(all) if all.iter().any(|&it| matches!(unit[it], Expr::Namespace(_))) => {
                all.iter().copied().find(|&it| unit.position(it).is_some())
            }
            _ => None,
        };
        (self.ty(unit, of, &Env::default()), side(named.unwrap_or(of)))
    }

    /// The members of `ty` on that `side` that the code in `scope` can name, the nearest first.
    pub fn members_of(
        &self,
        ty: &Ty<'a>,
        side: Side,
        unit: &'a Unit,
        scope: ScopeId,
    ) -> Vec<Def<'a>> {
        self.list(unit, scope, |wanted| self.member(ty, Wanted { side, ..wanted }))
    }

    /// The symbols in `space` that a bare name sees at the byte `at` of `scope`, the nearest first.
    /// What the project's other files share with no import is left to the table of all names.
    pub fn names(&self, unit: &'a Unit, scope: ScopeId, at: u32, space: Space) -> Vec<Def<'a>> {
        self.list(unit, scope, |wanted| {
            let wanted = Wanted { space, ..wanted };
            let found = self.bare(unit, scope, at, wanted);
            self.declared(self.library_headers(unit), "", wanted);
            found
        })
    }

    /// The headers that `unit` itself includes, and that are not the project's.
    fn library_headers(&self, unit: &'a Unit) -> Vec<&'a Unit> {
        let opens = unit[ScopeId::FILE].opens.iter().filter(|_| unit.rules().sharing.has_headers());
        let header = |open: &Open| match self.ty(unit, open.expr, &Env::default()) {
            Ty::Module(it) if !self.units.files.is_in_project(&it.files[0]) => {
                self.units.get(&it.files[0], unit)
            }
            _ => None,
        };
        opens.filter_map(header).collect()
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
        let has_headers = from.rules().sharing.has_headers();
        if has_headers {
            self.included(from, path, wanted);
        }
        // Most files name `std`, and what they can use of it is in their headers.
        let is_sought = |it: &&str| !it.is_empty() && (!has_headers || self.units.is_rare(it, ""));
        let last = path.rsplit('.').next().filter(is_sought);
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
                false => self.is_in_module(from, def.unit),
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

    /// Whether `from` is the module `unit`, lies inside it, or is a part that it takes in.
    fn is_in_module(&self, from: &'a Unit, unit: &'a Unit) -> bool {
        let stem = unit.path.file_stem().and_then(|it| it.to_str()).unwrap_or_default();
        let dir = unit.path.with_file_name(if lists("lib main mod", stem) { "" } else { stem });
        let is_from = |open: &Open| {
            let opened = self.ty(unit, open.expr, &Env::default());
            matches!(opened, Ty::Module(it) if it.files.contains(&from.path))
        };
        from == unit || from.path.starts_with(dir) || unit[ScopeId::FILE].opens.iter().any(is_from)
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
