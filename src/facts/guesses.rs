//! Types that are one of several, or only guessed.
//!
//! A union that has [`ExprId::UNKNOWN`] in it is a guess: it may be anything else too.

use super::{Builder, Expr, ExprId, SymbolId};

/// A symbol keeps the types of this many of its assignments or returns.  With more it is a guess.
const MAX_TYPES: usize = 64;

impl Builder<'_> {
    /// Any of `choices`.  A null among them counts for nothing.
    pub fn any_of(&mut self, mut choices: Vec<ExprId>) -> ExprId {
        let is_open = choices.contains(&ExprId::UNKNOWN);
        choices.retain(|&it| it != ExprId::UNKNOWN && it != ExprId::NULL);
        choices.extend(is_open.then_some(ExprId::UNKNOWN));
        match choices[..] {
            [] => ExprId::NULL,
            [only] => only,
            _ => self.expr(Expr::Union(choices)),
        }
    }

    /// Any of those `choices` that are known, where the others are not written, or must agree.
    pub fn known_of(&mut self, mut choices: Vec<ExprId>) -> ExprId {
        choices.retain(|&it| it != ExprId::UNKNOWN && it != ExprId::NULL);
        if choices.is_empty() { ExprId::UNKNOWN } else { self.any_of(choices) }
    }

    /// Likely a `ty`, as a parameter with such a default is.
    pub fn guess(&mut self, ty: ExprId) -> ExprId {
        self.any_of(vec![ty, ExprId::UNKNOWN])
    }

    /// Notes that `symbol` may also be, or return, a `ty`.  One that has had no value yet must
    /// have the type [`ExprId::NULL`].
    pub fn add_type(&mut self, symbol: SymbolId, mut ty: ExprId) {
        let mut types = match &self.facts()[self[symbol].ty] {
            Expr::Union(types) => types.clone(),
            _ => vec![self[symbol].ty],
        };
        if types.len() >= MAX_TYPES && ty != ExprId::NULL {
            ty = ExprId::UNKNOWN;
        }
        if ty != ExprId::NULL && !types.contains(&ty) {
            types.push(ty);
            self[symbol].ty = self.any_of(types);
        }
    }

    /// Gives the type parameter `symbol` a further `bound`.
    pub fn add_bound(&mut self, symbol: SymbolId, bound: ExprId) {
        self[symbol].ty = self.known_of(vec![self[symbol].ty, bound]);
    }
}
