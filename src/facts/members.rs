//! Whose member a symbol is, and which code may name it, by the words before its name.

use super::{Builder, Expr, ExprId, Side, Sort, Span, SymbolId, Visibility, lists};

impl Builder<'_> {
    /// Gives each symbol that is no local what `rule` says of it, once the headers are known.
    pub fn classify(&mut self, rule: impl Fn(&Self, SymbolId) -> (Side, Visibility)) {
        let count = if self.has_extents() { self.facts().symbols.len() } else { 0 };
        let mut twins = self.twins.clone().into_iter().map(|it| it.0).peekable();
        for id in (0..count as u32).map(SymbolId) {
            let is_twin = twins.next_if_eq(&id).is_some();
            if is_twin || self.facts().is_local(id) || self[id].sort == Sort::Import {
                continue;
            }
            let lead = self.lead(id).map(|it| (self[it].side, self[it].visibility));
            (self[id].side, self[id].visibility) = lead.unwrap_or_else(|| rule(self, id));
        }
    }

    /// `of`, whose member is named at `span`.  A type's name stands for the type itself only right
    /// before that, and not in `(a as A).b` or `A{}.b`.
    pub fn receiver(&mut self, of: ExprId, span: Span) -> ExprId {
        let (Expr::Name(used) | Expr::Member(_, used)) = self.facts().form(self.facts().head(of))
        else {
            return of;
        };
        let end = used.at + self.facts()[used.name].len() as u32;
        let gap = self.spell(Span { start: end, end: span.start });
        let rest = gap.trim_end_matches(|it: char| it.is_whitespace() || ".:?!$#`".contains(it));
        let is_generic = of != self.facts().head(of) && rest.ends_with(['>', ']']);
        let is_direct =
            end < span.start && (is_generic || matches!(rest.trim_start(), "" | "->" | "?->"));
        if is_direct { of } else { self.on_either_side(of) }
    }

    /// `ty`, where it may be the type itself or an instance.
    pub fn on_either_side(&mut self, ty: ExprId) -> ExprId {
        self.expr(Expr::Union(vec![ty]))
    }

    /// The symbol that `symbol` has its modifiers from, as `b` does in `static int a = 1, b`.
    fn lead(&self, symbol: SymbolId) -> Option<SymbolId> {
        let (own, all) = (&self[symbol], &self[self[symbol].scope].symbols);
        let before = self.spell(Span { start: 0, end: own.span.start });
        before.trim_end_matches(|it: char| it.is_whitespace() || it == '$').strip_suffix(',')?;
        let earlier = all[..all.partition_point(|&it| it < symbol)].last();
        earlier
            .copied()
            .filter(|&it| self[it].sort == own.sort && own.extent.whole.start + 1 >= own.span.start)
    }

    /// Whether one of `words` stands in the header of `symbol` before its name.  A word with an
    /// argument, as in `private(set)`, says something else.
    pub fn has_modifier(&self, symbol: SymbolId, words: &str) -> bool {
        let prefix =
            self.spell(Span { end: self[symbol].span.start, ..self[symbol].extent.header });
        prefix.split_whitespace().any(|it| lists(words, it))
    }

    /// The same for the type that `symbol` is a member of.
    pub fn is_member_of(&self, symbol: SymbolId, words: &str) -> bool {
        self[self[symbol].scope].owner.is_some_and(|it| self.has_modifier(it, words))
    }

    pub fn is_member(&self, symbol: SymbolId) -> bool {
        self[self[symbol].scope].kind.has_members()
    }

    /// A member is its type's own if it is a type or a constant, or has one of `modifiers`.
    pub fn side_by(&self, symbol: SymbolId, modifiers: &str) -> Side {
        match self[symbol].sort {
            _ if !self.is_member(symbol) => Side::Either,
            Sort::Type | Sort::Alias | Sort::Constant => Side::Static,
            _ if self.has_modifier(symbol, modifiers) => Side::Static,
            _ => Side::Instance,
        }
    }

    /// What `private` or `protected` makes of `symbol`.  Outside a type, the first keeps it in its
    /// file.
    pub fn visibility_by(&self, symbol: SymbolId) -> Option<Visibility> {
        match self.has_modifier(symbol, "private") {
            _ if self.has_modifier(symbol, "protected") => Some(Visibility::Protected),
            true if self[self[symbol].scope].owner.is_some() => Some(Visibility::Type),
            true => Some(Visibility::File),
            false => None,
        }
    }
}
