//! Members that the project gives to types that it does not name: to all of them, to those that
//! a macro is used on, or to a library's.

use rxref_facts::{Region, ScopeId, Sort};
use rxref_languages::rules::{Extensions, Libraries};

use super::files::Having;
use super::value::{Def, Env, Meaning, Ty, Unit};
use super::walk::{Step, Walk, Wanted};

impl<'a> Walk<'a> {
    /// What such an extension gives to `of`, where nothing else was surely found.
    pub fn in_blankets(&self, of: &Ty<'a>, wanted: Wanted<'a>) -> Option<Meaning<'a>> {
        let is_type = matches!(of, Ty::Object(..) | Ty::Outside(_));
        (is_type
            && wanted.from.rules().extensions == Extensions::Blanket
            && !wanted.from.is_prelude())
        .then_some(())?;
        let in_unit = |unit: &'a Unit| {
            let scopes = unit.scope_ids().filter(|&it| unit[it].kind == Region::Extension);
            let in_scope = |scope| {
                let part = (unit, scope, Env::default());
                let is_own = |it: &Meaning| it.defs().first().is_some_and(|it| it.unit == unit);
                let inherited = self.bases(&part).into_iter().map(|it| self.member(&it, wanted));
                [self.in_part(&part, of, wanted)].into_iter().chain(inherited).find(is_own)
            };
            scopes.filter(|&it| self.covers(unit, it, of)).filter_map(in_scope).collect::<Vec<_>>()
        };
        self.step(Step::Blankets(wanted.name), || {
            let units = match wanted.is_listing {
                true => self.extending_all(wanted.from, of),
                false => self.units.having(Having::Defined, &[wanted.name], wanted.from),
            };
            self.merge(units.into_iter().flat_map(in_unit)).sure()
        })
    }

    /// The files whose extensions a listing meets: `from`, and those that name a type of `of`'s.
    fn extending_all(&self, from: &'a Unit, of: &Ty<'a>) -> Vec<&'a Unit> {
        let types = self.lineage(of).into_iter().filter_map(|it| it.def());
        let names = types.map(Def::name).filter(|it| !it.is_empty() && self.units.is_rare(it, ""));
        let others = names.flat_map(|name| self.units.having(Having::Mentioned, &[name], from));
        [from].into_iter().chain(others).collect()
    }

    /// Whether the extension `scope` may be one of `ty`.
    fn covers(&self, unit: &'a Unit, scope: ScopeId, ty: &Ty<'a>) -> bool {
        let target = self.typing(unit, unit[scope].target, &Env::default());
        if target.defs().first().is_some_and(|it| it.sort == Sort::TypeParameter) {
            return true;
        }
        match (self.settle(target), ty) {
            (Ty::Unknown, _) if unit.rules().libraries == Libraries::Unseen => true,
            (Ty::Unknown, Ty::Object(def, _)) => self.units.is_in_project(def.unit),
            (Ty::Object(target, _), Ty::Object(def, _)) => target == *def,
            (Ty::Outside(_) | Ty::Standard(_), Ty::Outside(_)) => true,
            _ if unit.rules().libraries != Libraries::Unseen => false,
            (Ty::Outside(_) | Ty::Standard(_), Ty::Object(..)) => self.has_unseen_base(ty),
            (Ty::Object(target, _), Ty::Outside(_)) => target.unit.is_prelude(),
            _ => false,
        }
    }
}
