//! Definitions that stand in the branches of conditional compilation.

use rxref_facts::{Branch, Odds, Sort};

use super::value::{Def, Unit};

impl Unit {
    /// How likely the code at the byte `at` is compiled, if that at the byte `given` is.
    pub fn odds(&self, at: u32, given: Option<u32>) -> Odds {
        let odds = |branch: &Branch| match given {
            Some(given) if branch.span.has(given) => Odds::Likely,
            Some(given) if branch.whole.has(given) => Odds::Never,
            _ => branch.odds,
        };
        Branch::around(&self.branches, at).map(odds).min().unwrap_or(Odds::Likely)
    }
}

impl<'a> Def<'a> {
    /// Itself, and what stands for it in other branches.
    pub fn variants(self) -> Vec<Self> {
        let branch =
            |def: Self| Branch::around(&def.unit.branches, def.span.start).next().map(|it| it.span);
        let is_function = |def: Self| def.sort == Sort::Function && def.inner.is_some();
        let is_variant = |def: &Self| {
            branch(*def) != branch(self)
                && def.space.meets(self.space)
                && def.from == self.from
                && !(is_function(*def) && is_function(self) && def.arity() != self.arity())
        };
        let namesakes = self.unit.defs(self.unit.named_in(self.scope, self.name()));
        namesakes.filter(|def| *def == self || is_variant(def)).collect()
    }
}

/// Those of `defs` that may be compiled along with the byte `at` of `from`, the likeliest first.
pub fn likeliest<'a>(mut defs: Vec<Def<'a>>, from: &Unit, at: u32) -> Vec<Def<'a>> {
    let odds = |def: &Def| def.unit.odds(def.span.start, Some(at).filter(|_| def.unit == from));
    // Code for another system goes with the others' code for that system.
    let is_native = from.odds(at, None) != Odds::Never;
    let is_possible = |def: &Def| odds(def) != Odds::Never || !is_native && def.unit != from;
    if defs.iter().any(is_possible) {
        defs.retain(is_possible);
    }
    defs.sort_by_key(|def| std::cmp::Reverse(odds(def)));
    defs
}
