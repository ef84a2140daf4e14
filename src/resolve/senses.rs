//! All that one name in a text stands for.  It can be two things, as in `{ name }`.

use std::ops::Range;

use rxref_facts::{Expr, ExprId, Sort};
use rxref_languages::naming::Shorthands;

use super::value::{Def, Unit};
use super::walk::{Doubt, Wanted};
use super::{Resolution, Resolver};

pub struct Sense<'a> {
    pub resolution: Resolution<'a>,
    pub doubt: Doubt,
    /// The use that it is, if it is no definition.
    pub expr: Option<ExprId>,
    pub part: Part,
}

/// What a sense is in `key: value`.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Key,
    Value,
}

impl<'a> Resolver<'a> {
    /// The senses of the name at `range`.  There are none if its reader saw no name there.
    pub fn senses(&self, unit: &'a Unit, range: &Range<usize>) -> Vec<Sense<'a>> {
        let at = range.end - 1;
        let used = |expr| {
            let (resolution, doubt) = self.by_either_walk(unit, |walk| {
                walk.start(unit, range.start);
                walk.resolve_use(unit, expr)
            });
            let is_key = matches!(unit.form(expr), Expr::Member(..) | Expr::Keyword(..));
            Sense {
                resolution,
                doubt,
                expr: Some(expr),
                part: if is_key { Part::Key } else { Part::Value },
            }
        };
        let mut senses: Vec<_> = unit.uses_at(at).map(used).collect();
        let symbol = unit.symbol_at(at).map(|id| Def { unit, id });
        // An import's name is the one that it imports.
        if let Some(def) = symbol.filter(|it| it.sort != Sort::Import || senses.is_empty()) {
            let (resolution, doubt) = self.by_either_walk(unit, |walk| {
                walk.start(unit, range.start);
                walk.resolution(walk.at_definition(def), Wanted::plain(unit, ""))
            });
            let is_variable =
                matches!(def.sort, Sort::Variable | Sort::Parameter) && !def.is_declaration;
            let part = if is_variable && !def.is_member() { Part::Value } else { Part::Key };
            senses.push(Sense { resolution, doubt, expr: None, part });
        }
        senses
    }

    /// The other symbols that the name in the definition of `def` means, if they share their name
    /// for good: the type of an embedded field, or the field that a parameter sets.
    pub fn tied(&self, def: Def<'a>) -> Option<Vec<Def<'a>>> {
        let (unit, range) = (def.unit, def.span.range());
        unit.uses_at(range.end.checked_sub(1).filter(|_| !range.is_empty())?).next()?;
        let senses = self.senses(unit, &range);
        let used = senses.iter().filter(|it| it.expr.is_some() && !is_shorthand(unit, &senses));
        let defs =
            used.flat_map(|it| it.resolution.defs()).filter(|it| it.spelling() == def.spelling());
        Some(defs.copied().collect::<Vec<_>>())
            .filter(|defs| !defs.is_empty() && !defs.contains(&def))
    }

    /// The import that gives its own name to what is named at `range`.
    pub fn alias_at(&self, unit: &'a Unit, range: &Range<usize>) -> Option<Def<'a>> {
        let (walk, at) = (&self.walks[0], range.end - 1);
        walk.start(unit, range.start);
        let found = match unit.uses_at(at).next() {
            Some(expr) => walk.meaning_of_alias(unit, expr).defs().first().copied(),
            None => unit.symbol_at(at).map(|id| Def { unit, id }),
        };
        found.filter(|def| def.is_alias())
    }
}

impl Def<'_> {
    /// Whether it is an import under another name than that of what it imports.
    pub fn is_alias(self) -> bool {
        let is_written_once = || self.unit.uses_at(self.span.end as usize - 1).next().is_some();
        self.sort == Sort::Import
            && self
                .unit
                .text
                .get(self.span.range())
                .is_some_and(|it| !it.is_empty() && it == self.name())
            && !is_written_once()
    }
}

/// Whether a name with these `senses` is short for a key and a variable of that name.
pub fn is_shorthand(unit: &Unit, senses: &[Sense]) -> bool {
    let of = |part| senses.iter().find(|it| it.part == part).map(|it| it.resolution.defs());
    unit.language.naming.shorthands != Shorthands::None
        && of(Part::Key)
            .zip(of(Part::Value))
            .is_some_and(|(key, value)| key.is_empty() || key != value)
}
