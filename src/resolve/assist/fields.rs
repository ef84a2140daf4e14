//! The fields that an initializer can name at point.

use std::ops::Range;

use rxref_facts::{Expr, ExprId, Kind, ScopeId, Side, Sort};

use super::surroundings;
use crate::use_of;
use crate::value::{Def, Env, Ty, Unit};
use crate::walk::Walk;

/// How far back the brace of an initializer is looked for.
const MAX_INITIALIZER: usize = 20_000;

impl<'a> Walk<'a> {
    /// The fields of what is initialized at `name`, if that stands where a key does.
    pub fn fields(&self, unit: &'a Unit, name: &Range<usize>, scope: ScopeId) -> Vec<Def<'a>> {
        let keyword = unit.uses_at(name.start).find_map(|it| match unit[it] {
            Expr::Keyword(of, _) => Some(of),
            _ => None,
        });
        // The keys of an object literal are its own members.
        let literal = unit.symbol_at(name.start).and_then(|id| Def { unit, id }.owner());
        let literal = literal.filter(|it| it.sort == Sort::Type && it.name().is_empty());
        let written = || self.type_before_braces(unit, name.start);
        let Some(of) = keyword.or(literal.map(|it| it.expected)).or_else(written) else {
            return Vec::new();
        };
        let ty = self.ty(unit, of, &Env::default());
        let mut all = self.members_of(&ty, Side::Instance, unit, scope);
        all.retain(|def| match literal {
            Some(literal) => {
                literal.inner.is_some_and(|it| unit.named_in(it, def.name()).is_empty())
            }
            None => def.sort == Sort::Field,
        });
        all.retain(|def| !def.unit.is_prelude() && !matches!(ty, Ty::Functions(..)));
        all
    }

    /// The same for the name after the dot at the byte `at`, as in `T{ .name = value }`.
    pub fn designated(&self, unit: &'a Unit, at: usize, scope: ScopeId) -> Vec<Def<'a>> {
        let Some(of) = self.type_before_braces(unit, at) else { return Vec::new() };
        let mut all =
            self.members_of(&self.ty(unit, of, &Env::default()), Side::Instance, unit, scope);
        all.retain(|def| def.sort == Sort::Field);
        all
    }

    /// The `T` of `T{` or `T() {`, if the byte `at` starts an item between those braces.
    fn type_before_braces(&self, unit: &'a Unit, at: usize) -> Option<ExprId> {
        let brace = opening_brace(unit, at)?;
        let before = unit.text[..brace].trim_end().trim_end_matches("()");
        let expr = use_of(unit, &(0..before.len()))?;
        let is_type = |it: &Def| matches!(it.sort, Sort::Type | Sort::Alias);
        self.meaning(unit, expr, &Env::default()).defs().first().filter(|it| is_type(it))?;
        // A body follows a base, or the type of a result.
        let mut headers = unit.symbols.iter().filter(|it| it.inner.is_some());
        (!headers.any(|it| it.extent.header.has(before.len() as u32 - 1))).then_some(expr)
    }
}

/// The brace around the byte `at`, if only that or a comma is before it.
fn opening_brace(unit: &Unit, at: usize) -> Option<usize> {
    let (bytes, mut depth) = (unit.text.as_bytes(), 0usize);
    let marks = (at.saturating_sub(MAX_INITIALIZER)..at).rev();
    let mut marks =
        marks.filter(|&it| !bytes[it].is_ascii_whitespace() && !unit.layout.is_prose(it));
    marks.clone().next().filter(|&it| b"{,".contains(&bytes[it]))?;
    let opener = marks.find(|&it| match bytes[it] {
        b')' | b']' | b'}' => (depth += 1, false).1,
        b'(' | b'[' | b'{' => depth.checked_sub(1).map(|outer| depth = outer).is_none(),
        _ => false,
    });
    opener.filter(|&it| bytes[it] == b'{' && surroundings(unit, it) == Kind::Code)
}
