//! Languages whose libraries are seldom on disk, and whose imports do not list what they bring.
//! What was not found may then be the project's all the same, so less is taken for outside.

use rxref_facts::{Expr, ExprId, Sort, Space, Use};
use rxref_languages::rules::{Calls, Libraries};

use super::files::Having;
use super::value::{Def, Env, Meaning, Ty, Unit};
use super::walk::Walk;

impl<'a> Walk<'a> {
    /// What the name or path `expr` means, for the sake of its type.
    pub fn typing(&self, unit: &'a Unit, expr: ExprId, env: &Env<'a>) -> Meaning<'a> {
        let meaning = self.meaning(unit, expr, env);
        match (&meaning, unit.form(expr)) {
            _ if unit.rules().libraries != Libraries::Unseen => meaning,
            (Meaning::Symbols(defs, own), Expr::Name(used) | Expr::Member(_, used))
                if unit.rules().calls == Calls::Bare && used.call == ExprId::UNKNOWN =>
            {
                let is_getter = |def: &&Def| def.sort == Sort::Function && def.arity() == 0;
                let getter = defs.iter().find(is_getter);
                getter.map(|it| Meaning::Other(self.ty(it.unit, it.ty, own))).unwrap_or(meaning)
            }
            // A library's property can hold anything.
            (Meaning::Other(Ty::Outside(_)), Expr::Member(of, _))
                if !matches!(unit[*of], Expr::Namespace(_)) =>
            {
                Meaning::UNKNOWN
            }
            (Meaning::Other(Ty::Unknown), Expr::Name(used)) => {
                self.unimported_type(unit, used).unwrap_or(meaning)
            }
            _ => meaning,
        }
    }

    /// The type that no scope or import has: a library's, unless the project has one by that name.
    fn unimported_type(&self, unit: &'a Unit, used: &Use) -> Option<Meaning<'a>> {
        let name = &unit[used.name];
        let is_type = used.space.meets(Space::TYPE) && name.starts_with(char::is_uppercase);
        (is_type && !unit.is_prelude() && !self.is_too_far()).then_some(())?;
        let units = self.units.having(Having::Defined, &[name], unit);
        let defs = units.iter().flat_map(|unit| unit.defs(unit.named(name)));
        match defs.filter(|it| it.sort != Sort::Constructor).collect::<Vec<_>>()[..] {
            [def] if def.sort == Sort::Type && def.unit.namespace(def.scope).is_some() => {
                Meaning::of(vec![def], Env::default())
            }
            // It may be a property that is inherited.
            [] if used.space != Space::TYPE
                && self.has_unseen_base(&self.this(unit, used.scope)) =>
            {
                None
            }
            [] if !self.units.has_libraries() => Some(Meaning::Other(Ty::outside(name))),
            _ => None,
        }
    }

    /// Whether `ty` has members that no source on disk tells of.
    pub fn has_unseen_base(&self, ty: &Ty<'a>) -> bool {
        let is_unseen = |it: &Ty| it.def().is_none_or(|def| def.unit.is_prelude());
        ty.def().is_some() && self.lineage(ty).iter().any(is_unseen)
    }
}
