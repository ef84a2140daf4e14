//! Members that the project gives to types that it does not name: to all of them, to those that
//! a macro is used on, or to a library's.

use rxref_facts::{Region, ScopeId, Sort};
use rxref_languages::rules::{Extensions, Libraries};

use super::files::Having;
use super::value::{Env, Meaning, Ty, Unit};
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
            let units = self.units.having(Having::Defined, &[wanted.name], wanted.from);
            self.merge(units.into_iter().flat_map(in_unit)).sure()
        })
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
