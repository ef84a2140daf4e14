//! The name that ends the line at point.  What would tell its kind may not have been typed yet.

use rxref_facts::{Expr, ExprId, Sort, Space};
use rxref_languages::rules::Arguments;

use crate::value::{Env, Meaning, Unit};
use crate::walk::{Walk, Wanted};

impl<'a> Walk<'a> {
    /// What the name in `expr` means.  At the end of an unfinished line it can be of any kind, and
    /// at the end of one that would do as it is, it can still be about to be called.
    pub fn meaning_as_typed(&self, unit: &'a Unit, expr: ExprId) -> Meaning<'a> {
        let (written, mending) = (self.meaning(unit, expr, &Env::default()), &unit.mending);
        let more = match written {
            _ if !mending.is_name_last => return written,
            _ if mending.is_needed => Space::ANY | Space::MACRO,
            Meaning::Symbols(..) => return written,
            Meaning::Other(_) => Space::CALL,
        };
        let found = self.as_keyword(unit, expr).or_else(|| self.meaning_with(more, unit, expr));
        found.unwrap_or(written)
    }

    /// The parameter that a bare name in a call is about to give a value, unless it is a local.
    fn as_keyword(&self, unit: &'a Unit, expr: ExprId) -> Option<Meaning<'a>> {
        let Expr::Name(used) = unit.form(expr) else { return None };
        (unit.mending.is_needed && unit.rules().arguments != Arguments::Positional).then_some(())?;
        let own = self.meaning(unit, expr, &Env::default());
        own.defs().iter().all(|def| def.unit != unit).then_some(())?;
        let site = unit
            .sites
            .iter()
            .find(|site| site.arguments.iter().any(|it| it.range() == unit.mending.name))?;
        let Expr::Call(callee, _) = unit[site.call] else { return None };
        let found = self.keyword(&self.ty(unit, callee, &Env::default()), Wanted::of(unit, used));
        Some(found).filter(|it| it.defs().iter().any(|def| def.sort == Sort::Parameter))
    }

    fn meaning_with(&self, more: Space, unit: &'a Unit, expr: ExprId) -> Option<Meaning<'a>> {
        match &unit[expr] {
            Expr::Either(a, b) => {
                [*a, *b].into_iter().find_map(|it| self.meaning_with(more, unit, it))
            }
            Expr::Name(used) | Expr::Member(_, used)
                if unit.mending.name.contains(&(used.at as usize)) =>
            {
                let wanted = Wanted { space: used.space | more, ..Wanted::of(unit, used) };
                Some(self.meaning_as(unit, expr, &Env::default(), wanted))
                    .filter(|it| !it.defs().is_empty())
            }
            _ => None,
        }
    }
}
