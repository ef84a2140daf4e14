//! The forms of languages in which functions, types and modules are values that get their names
//! by being bound.

use super::forms::Name;
use super::{Builder, Expr, ExprId, Region, ScopeId, Sort, Space, Span, SymbolId};

impl Builder<'_> {
    /// Defines `name` as `value`.  Outside code, the name of a lambda is that of a function.
    pub fn bind(&mut self, name: impl Name, sort: Sort, value: ExprId) -> SymbolId {
        let symbol = self.typed(name, sort, value);
        let Some(literal) = self.literal(value) else { return symbol };
        self[symbol].inner = self[literal].inner;
        if self[literal].sort != Sort::Function {
            self[literal].inner.inspect(|&inner| self[inner].label = self[symbol].name);
        } else if !self.facts().is_local(symbol) {
            (self[symbol].sort, self[symbol].ty) = (Sort::Function, self[literal].ty);
        }
        symbol
    }

    /// Assigns a `value` to the variable `name` that `scope` sees, as after `global`.  If there is
    /// none so far, that defines it for the file.
    pub fn assign_outside(&mut self, scope: ScopeId, name: impl Name, space: Space, value: ExprId) {
        match self.within(scope, |b| b.latest(b.spell(name), space)) {
            None if !self[scope].kind.is_code() => {
                let symbol = self.within(scope, |b| b.declare(name, Sort::Variable, space, value));
                self.strays.insert(symbol);
                return;
            }
            Some(known) if matches!(self[known].sort, Sort::Variable | Sort::Parameter) => {
                self.add_type(known, value);
            }
            _ => {}
        }
        self.name(name, space);
    }

    /// Makes `name` the definition of `symbol`, if so far only a function has assigned to that.
    pub fn settle(&mut self, symbol: SymbolId, name: impl Name) {
        if self.strays.remove(&symbol) {
            self.again(self[symbol].span, symbol);
            let (span, whole, own) = (name.into(), self.here, &mut self[symbol]);
            (own.span, own.first, own.extent.whole) = (span, span.start, whole);
        }
    }

    /// The lambda, object or module with no name that `value` is.
    pub fn literal(&self, value: ExprId) -> Option<SymbolId> {
        let Expr::Symbol(symbol) = self.facts()[value] else { return None };
        self.facts()[self[symbol].name].is_empty().then_some(symbol)
    }

    pub fn is_lambda(&self, value: ExprId) -> bool {
        self.literal(value).is_some_and(|it| self[it].sort == Sort::Function)
    }

    /// Whether the present scope is, or lies in, a function or a block.
    pub fn is_in_code(&self) -> bool {
        self[self.nearest(Region::is_code)].kind.is_code()
    }

    /// The latest symbol so far that is called `name` in `space`, from the present scope outward.
    pub fn latest(&self, name: &str, space: Space) -> Option<SymbolId> {
        let fits =
            |&it: &SymbolId| self[it].space.meets(space) && &self.facts()[self[it].name] == name;
        let scopes = self.facts().outward(self.scope).filter(|&it| self.find(it, name).is_some());
        scopes.flat_map(|scope| self[scope].symbols.iter().rev().copied()).find(fits)
    }

    /// The member of `of`, or else the bare name, that is spelled otherwise at `span`.
    pub fn respelled(
        &mut self,
        of: Option<ExprId>,
        name: &str,
        span: impl Name,
        space: Space,
    ) -> ExprId {
        let used = self.usage(name, span.into().start, space);
        let expr = self.expr(of.map_or(Expr::Name(used), |of| Expr::Member(of, used)));
        self.used(span, expr)
    }

    /// Notes that the name at `span` is `symbol` again, as in a further clause.
    pub fn again(&mut self, span: impl Name, symbol: SymbolId) -> ExprId {
        let expr = self.expr(Expr::Symbol(symbol));
        self.used(span, expr)
    }

    /// Lists a name that the text cannot tell from its namesakes, even where it is defined.
    pub fn namesake(&mut self, span: impl Name, sort: Sort) {
        self.offer(span, sort);
        self.used(span, ExprId::UNKNOWN);
    }

    /// `module` if its source is found.  If not, there is no telling which names come from it.
    pub fn if_found(&mut self, module: ExprId) -> ExprId {
        self.expr(Expr::Either(ExprId::UNKNOWN, module))
    }

    /// The module whose path is written at `span`.
    pub fn path(&mut self, span: impl Name) -> ExprId {
        let module = self.module(self.spell(span));
        self.used(span, module)
    }

    /// `span` without any of `marks` at its ends.
    pub fn trimmed(&self, span: impl Name, marks: &[char]) -> Span {
        let (text, start) = (self.spell(span), span.into().start as usize);
        let start = start + text.len() - text.trim_start_matches(marks).len();
        (start..start + text.trim_matches(marks).len()).into()
    }

    /// Reads with `read` in a block, which stands for nothing known.
    pub fn block<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> ExprId {
        self.scoped(Region::Block, read);
        ExprId::UNKNOWN
    }

    /// Runs `read` in a block that has the text at `span`, as an arm of a `match` does.
    pub fn block_at<T>(&mut self, span: impl Name, read: impl FnOnce(&mut Self) -> T) -> T {
        self.at(span, |b| b.scoped(Region::Block, read))
    }
}
