//! The forms that languages with classes share: variables, functions, types and calls.

use super::{Builder, Expr, ExprId, Need, Reach, Region, Sort, Space, Span, SymbolId};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// Where a name is sought if it is called, and if it is not.  The second space is a last resort.
pub const CALLED: [Space; 2] = [Space::CALL.with(Space::TYPE), Space::VALUE];
pub const NAMED: [Space; 2] = [Space::VALUE.with(Space::TYPE), Space::CALL];

/// The name of a constructor that is written without one.
const CONSTRUCTOR: &str = "<new>";

/// The node or span of a name.
pub trait Name: Into<Span> + Copy {}

impl<T: Into<Span> + Copy> Name for T {}

impl Builder<'_> {
    /// The span of `name`, less the backquotes or the `@` that let it be a keyword.
    pub fn unquoted(&self, name: impl Name) -> Span {
        let (Span { start, end }, text) = (name.into(), self.spell(name));
        match text.as_bytes() {
            [b'`', _, .., b'`'] => Span { start: start + 1, end: end - 1 },
            [b'@', _, ..] => Span { start: start + 1, end },
            _ => Span { start, end },
        }
    }

    pub fn is_capital(&self, name: impl Name) -> bool {
        self.spell(name).starts_with(char::is_uppercase)
    }

    /// Defines `name` in `space`.
    pub fn declare(&mut self, name: impl Name, sort: Sort, space: Space, ty: ExprId) -> SymbolId {
        let symbol = self.typed(self.unquoted(name), sort, ty);
        self[symbol].space = space;
        self[symbol].is_unlisted |= sort != Sort::Function && self.spell(name) == "_";
        symbol
    }

    /// A local that is seen from its name on.
    pub fn local(&mut self, name: impl Name, ty: ExprId) -> SymbolId {
        self.variable(name, ty, UNKNOWN, name.into().start as usize)
    }

    /// A field, a global, or a local that is seen from the byte `from` on.
    pub fn variable(
        &mut self,
        name: impl Name,
        written: ExprId,
        value: ExprId,
        from: usize,
    ) -> SymbolId {
        self.expect(value, written);
        let (kind, ty) = (self[self.scope].kind, if written == UNKNOWN { value } else { written });
        let sort = if kind.has_members() { Sort::Field } else { Sort::Variable };
        let symbol = self.declare(name, sort, self.space_for(ty), ty);
        self[symbol].from = if kind.is_code() { from as u32 } else { 0 };
        symbol
    }

    pub fn parameter(&mut self, name: impl Name, ty: ExprId, need: Need) -> SymbolId {
        let symbol = self.declare(name, Sort::Parameter, self.space_for(ty), ty);
        self[symbol].need = need;
        symbol
    }

    /// A parameter that takes any number of `ty`, which the body sees as the prelude's `list`.
    pub fn rest_parameter(&mut self, name: impl Name, ty: ExprId, list: &str) {
        self.parameter(name, ty, Need::Many);
        let all = self.builtin(list, &[ty]);
        self.local(name, all);
    }

    /// A parameter that a lambda has without writing it, such as `it`.
    pub fn implied_parameter(&mut self, name: &str, at: usize, ty: ExprId) -> SymbolId {
        let symbol = self.define_as(name, at..at, Sort::Parameter);
        (self[symbol].ty, self[symbol].need) = (ty, Need::Optional);
        symbol
    }

    /// The parameter that is written at `span` with no name of its own, as a pattern is.
    pub fn nameless_parameter(&mut self, span: impl Into<Span>, ty: ExprId, need: Need) {
        let span = span.into();
        let symbol = self.implied_parameter("", span.start as usize, ty);
        self[symbol].need = need;
        self.measure(symbol, span, span.end as usize);
    }

    pub fn type_parameter(&mut self, name: impl Name, bound: ExprId) {
        self.declare(name, Sort::TypeParameter, Space::TYPE, bound);
    }

    /// A variable that holds a function hides the functions of its name.
    fn space_for(&self, ty: ExprId) -> Space {
        let is_function =
            matches!(self.facts()[ty], Expr::Symbol(it) if self[it].sort == Sort::Function);
        if is_function { Space::VALUE | Space::CALL } else { Space::VALUE }
    }

    /// Gives `symbol` a further name or sort in the present scope, which is not listed.
    pub fn twin(&mut self, symbol: SymbolId, name: &str, sort: Sort, space: Space) -> SymbolId {
        let twin = self.define_as(name, self[symbol].span, sort);
        (self[twin].ty, self[twin].inner) = (self[symbol].ty, self[symbol].inner);
        (self[twin].space, self[twin].is_unlisted) = (space, true);
        self.twins.push((twin, symbol));
        twin
    }

    /// Lets `name` stand for `target`, in the present scope alone.
    pub fn import_as(&mut self, name: impl Name, space: Space, target: ExprId) -> SymbolId {
        let import = self.declare(name, Sort::Import, space, target);
        self[import].reach = Reach::Bare;
        import
    }

    /// The nearest local called `name`, of those read so far.
    pub fn bound(&self, name: &str) -> Option<SymbolId> {
        let scopes = self.facts().outward(self.scope).take_while(|&it| self[it].kind.is_code());
        scopes.filter_map(|scope| self.find(scope, name)).next()
    }

    /// After a test of its type, the local `name` may have any of `types`.
    pub fn narrow(&mut self, name: impl Name, types: Vec<ExprId>) -> ExprId {
        if let Some(local) = self.bound(self.spell(name)) {
            let narrowed = self.twin(local, self.spell(name), Sort::Variable, self[local].space);
            (self[narrowed].ty, self[narrowed].from) = (self.known_of(types), name.into().end);
        }
        UNKNOWN
    }

    /// Defines a type, whose inside `read` reads.
    pub fn class(&mut self, name: impl Name, space: Space, read: impl FnOnce(&mut Self)) {
        let class = self.declare(name, Sort::Type, space, UNKNOWN);
        self.inside(class, Region::Type, read);
    }

    /// Gives the present type the base that `read` reads.  That sees only its type parameters.
    pub fn inherit(&mut self, read: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let own = &self[self.scope];
        let is_generic = own.symbols.iter().any(|&it| self[it].sort == Sort::TypeParameter);
        let base = self.within(if is_generic { self.scope } else { own.parent }, read);
        self.base(base);
        base
    }

    /// Defines another name for the type that `read` gives.
    pub fn alias(&mut self, name: impl Name, read: impl FnOnce(&mut Self) -> ExprId) {
        let alias = self.declare(name, Sort::Alias, Space::TYPE, UNKNOWN);
        self[alias].ty = self.inside(alias, Region::Block, read);
    }

    /// Defines a function.  `read` reads its inside, and gives its result.
    pub fn function(
        &mut self,
        name: impl Name,
        sort: Sort,
        read: impl FnOnce(&mut Self) -> ExprId,
    ) -> SymbolId {
        let function = self.declare(name, sort, Space::CALL, UNKNOWN);
        self[function].ty = self.inside(function, Region::Function, read);
        function
    }

    /// Tells the present function of its written result, before its body is read.
    pub fn set_result(&mut self, result: ExprId) {
        self[self.scope].owner.into_iter().for_each(|function| self[function].ty = result);
    }

    pub fn parameters_of(&self, function: SymbolId) -> Vec<SymbolId> {
        let inside = self[function].inner.into_iter().flat_map(|it| &self[it].symbols);
        inside.copied().filter(|&it| self[it].sort == Sort::Parameter).collect()
    }

    /// A constructor with no name, at the start of `node`.
    pub fn constructor<T>(
        &mut self,
        node: impl Name,
        read: impl FnOnce(&mut Self) -> T,
    ) -> SymbolId {
        let start = node.into().start;
        let symbol = self.define_as(CONSTRUCTOR, Span { start, end: start }, Sort::Constructor);
        self.at(node, |b| b.inside(symbol, Region::Function, read));
        self[symbol].extent.whole = node.into();
        symbol
    }

    /// The same for the `list` of parameters after the name of the present type.
    pub fn primary_constructor<T>(
        &mut self,
        list: impl Name,
        read: impl FnOnce(&mut Self) -> T,
    ) -> SymbolId {
        let name = self[self.scope].owner.map(|it| self[it].span).unwrap_or_default();
        let (symbol, whole) = (self.constructor(list, read), name.hull(list.into()));
        self.measure(symbol, whole, whole.end as usize);
        symbol
    }

    /// Runs `read` where the parameters of the present type's first constructor are seen.
    pub fn initializing<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let constructor = self.find(self.scope, CONSTRUCTOR).and_then(|it| self[it].inner);
        self.within(constructor.unwrap_or(self.scope), read)
    }

    /// A lambda or a function type at the byte `at`.  `read` reads it, and gives its result.
    pub fn lambda(&mut self, at: usize, read: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let (lambda, expr) = self.anonymous(at, Sort::Function);
        self[lambda].ty = ExprId::NULL;
        // A body of statements stands for nothing, and has given what it returns.
        let result = self.inside(lambda, Region::Function, read);
        (result != UNKNOWN).then(|| self.add_type(lambda, result));
        expr
    }

    /// The type of a function from `parameters` to `result`.
    pub fn function_type(&mut self, at: usize, parameters: &[ExprId], result: ExprId) -> ExprId {
        self.lambda(at, |b| {
            parameters.iter().for_each(|&ty| b.nameless_parameter(at..at, ty, Need::One));
            result
        })
    }

    /// A class with no name, at the byte `at`.
    pub fn object(&mut self, at: usize, read: impl FnOnce(&mut Self)) -> ExprId {
        let (class, expr) = self.anonymous(at, Sort::Type);
        self.inside(class, Region::Type, read);
        expr
    }

    /// Runs `read` in a scope that adds members to `target`.
    pub fn extension<T>(&mut self, target: ExprId, read: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(Region::Extension, |b| {
            b.extend(target);
            read(b)
        })
    }

    /// What a lambda returns gives it its type.  A function's type is expected of its result.
    pub fn returned(&mut self, value: ExprId) -> ExprId {
        let scope = self.nearest(|kind| matches!(kind, Region::Function | Region::Frame));
        match self[scope].owner {
            Some(owner) if self[owner].is_unlisted && self[owner].sort == Sort::Function => {
                self.add_type(owner, value);
            }
            Some(owner) => self.expect(value, self[owner].ty),
            None => {}
        }
        UNKNOWN
    }

    /// `generic`, with its type `arguments` if there are any.
    pub fn applied(&mut self, generic: ExprId, arguments: Vec<ExprId>) -> ExprId {
        if arguments.is_empty() { generic } else { self.expr(Expr::Apply(generic, arguments)) }
    }

    /// The member `name` of `of`, or without that the bare name.
    pub fn access(&mut self, of: Option<ExprId>, name: impl Name, space: Space) -> ExprId {
        let name = self.unquoted(name);
        match of {
            Some(of) => self.member(of, name, space),
            None => self.name(name, space),
        }
    }

    /// The same in the first of `spaces`, or if nothing is there in the second.
    pub fn access_in(&mut self, of: Option<ExprId>, name: impl Name, spaces: [Space; 2]) -> ExprId {
        let name = self.unquoted(name);
        let of = of.map(|of| self.receiver(of, name));
        let [first, second] = spaces.map(|space| {
            let used = self.usage(self.spell(name), name.start, space);
            self.expr(of.map_or(Expr::Name(used), |of| Expr::Member(of, used)))
        });
        let either = self.expr(Expr::Either(first, second));
        self.used(name, either)
    }

    /// The argument `name: value` of `callee`.  Its name tells overloads apart.
    pub fn named_argument(&mut self, callee: ExprId, name: impl Name, value: ExprId) -> ExprId {
        let keyword = self.keyword(callee, self.unquoted(name));
        self.expect(value, keyword);
        keyword
    }

    /// The type that the place at the byte `at` calls for, and the value that learns of it.
    pub fn expected(&mut self, at: usize) -> (ExprId, ExprId) {
        let (symbol, value) = self.anonymous(at, Sort::Variable);
        (self.expr(Expr::Expected(symbol)), value)
    }

    /// `.name`: that member of the type that its place calls for, and the value that learns of it.
    pub fn shorthand(&mut self, name: impl Name) -> (ExprId, ExprId) {
        let (ty, value) = self.expected(name.into().start as usize);
        let ty = self.on_either_side(ty);
        (self.access(Some(ty), name, Space::ANY), value)
    }
}
