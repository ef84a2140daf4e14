//! Tells the members of a type itself from those of its instances.

use rxref_facts::{Expr, ExprId, ScopeId, Side, Sort};

use super::value::{Env, Meaning, Ty, Unit};
use super::walk::{Walk, Wanted};

pub fn are_on_one_side(one: Side, other: Side) -> bool {
    one == other || one == Side::Either || other == Side::Either
}

impl<'a> Walk<'a> {
    /// The member of `of` that is on the `side`, or if that has none, on the other.
    pub fn member_on(
        &self,
        of: &Ty<'a>,
        wanted: Wanted<'a>,
        side: impl FnOnce() -> Side,
    ) -> Meaning<'a> {
        let found = self.member(of, wanted);
        if found.defs().iter().all(|def| def.side == Side::Either) {
            return found;
        }
        let side = side();
        let is_mixed = found.defs().iter().any(|def| !are_on_one_side(def.side, side));
        is_mixed
            .then(|| self.member(of, Wanted { side, ..wanted }).sure())
            .flatten()
            .unwrap_or(found)
    }

    /// Whether `expr`, which stands before a dot, is a type or an instance.
    pub fn side(&self, unit: &'a Unit, expr: ExprId, env: &Env<'a>) -> Side {
        let expr = unit.head(expr);
        match unit.form(expr) {
            Expr::This(scope) | Expr::Super(scope) => unit.side_of_code(*scope),
            Expr::Name(_) | Expr::Member(..) => {
                match self.meaning(unit, expr, env).defs().first() {
                    Some(def)
                        if matches!(def.sort, Sort::Type | Sort::Alias | Sort::TypeParameter) =>
                    {
                        Side::Static
                    }
                    Some(def) if let Expr::This(scope) = def.unit[def.ty] => {
                        def.unit.side_of_code(scope)
                    }
                    Some(def) if def.sort != Sort::Module => Side::Instance,
                    _ => Side::Either,
                }
            }
            // A variable with a guess to fall back on.
            Expr::Union(parts)
                if let (Expr::Either(..), &[variable]) = (&unit[expr], &parts[..]) =>
            {
                self.side(unit, variable, env)
            }
            Expr::Union(_) | Expr::Either(..) | Expr::Unknown => Side::Either,
            _ => Side::Instance,
        }
    }
}

impl Unit {
    /// That of the member whose code has `scope`.
    pub fn side_of_code(&self, scope: ScopeId) -> Side {
        let inner = self.outward(scope).take_while(|&it| !self[it].kind.has_members());
        inner.filter_map(|it| self[it].owner).last().map_or(Side::Either, |it| self[it].side)
    }
}
