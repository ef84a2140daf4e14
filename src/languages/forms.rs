//! The forms that languages with classes share: variables, lambdas, calls and dotted names.

use super::{Builder, Expr, ExprId, Need, Reach, Region, Sort, Space, Span, SymbolId};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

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
        self[symbol].is_unlisted |= self.spell(name) == "_";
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
        twin
    }

    /// Lets `name` stand for `target`, in the present scope alone.
    pub fn import_as(&mut self, name: impl Name, space: Space, target: ExprId) {
        let import = self.declare(name, Sort::Import, space, target);
        self[import].reach = Reach::Bare;
    }

    /// Lists the last name of a namespace.  Many files repeat it, so all else is preferred.
    pub fn list_namespace(&mut self, name: impl Name) {
        let symbol = self.declare(name, Sort::Module, Space::TAG, UNKNOWN);
        self[symbol].is_declaration = true;
    }

    /// A lambda or a function type at the byte `at`.  `read` reads it, and gives its result.
    pub fn lambda(&mut self, at: usize, read: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let (lambda, expr) = self.anonymous(at, Sort::Function);
        let result = self.inside(lambda, Region::Function, read);
        self.add_type(lambda, result);
        expr
    }

    /// The type of a function from `parameters` to `result`.
    pub fn function_type(&mut self, at: usize, parameters: &[ExprId], result: ExprId) -> ExprId {
        self.lambda(at, |b| {
            parameters.iter().for_each(|&ty| _ = b.implied_parameter("", at, ty));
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
            Some(owner) if self[owner].is_unlisted => self.add_type(owner, value),
            Some(owner) => self.expect(value, self[owner].ty),
            None => {}
        }
        UNKNOWN
    }

    /// `generic`, with its type `arguments` if there are any.
    pub fn applied(&mut self, generic: ExprId, arguments: Vec<ExprId>) -> ExprId {
        if arguments.is_empty() { generic } else { self.expr(Expr::Apply(generic, arguments)) }
    }

    /// Any of those `choices` that are known.
    pub fn any_of(&mut self, mut choices: Vec<ExprId>) -> ExprId {
        choices.retain(|&it| it != UNKNOWN);
        match choices[..] {
            [] => UNKNOWN,
            [only] => only,
            _ => self.expr(Expr::Union(choices)),
        }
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

    /// `.name`, a member of the type that its place calls for.  Returns that member, and the
    /// expression that learns of the type.
    pub fn shorthand(&mut self, name: impl Name) -> (ExprId, ExprId) {
        let (symbol, expr) = self.anonymous(name.into().start as usize, Sort::Variable);
        let expected = self.expr(Expr::Expected(symbol));
        (self.access(Some(expected), name, Space::ANY), expr)
    }

    /// The namespace that `names` spell.
    pub fn namespace_of(&mut self, names: &[impl Name]) -> ExprId {
        let path: Vec<_> = names.iter().map(|&it| self.spell(self.unquoted(it))).collect();
        self.namespace(&path.join("."))
    }

    /// The member `name` of `of`, where the `names` before it may instead be a whole namespace.
    pub fn or_namespace(&mut self, of: ExprId, names: &[impl Name]) -> ExprId {
        let is_ours = |name| self.facts().outward(self.scope).any(|it| self.has_value(it, name));
        if names.first().is_none_or(|&first| is_ours(self.spell(first))) {
            return of;
        }
        let namespace = self.namespace_of(names);
        self.any_of(vec![of, namespace])
    }

    fn has_value(&self, scope: super::ScopeId, name: &str) -> bool {
        self.find(scope, name).is_some_and(|it| self[it].space.meets(Space::ANY))
    }

    /// What the dotted `names` mean, the last of them in `space`.
    pub fn qualified(&mut self, names: &[impl Name], space: Space) -> ExprId {
        let mut of = None;
        for (index, &name) in names.iter().enumerate() {
            let outer = of.map(|of| self.or_namespace(of, &names[..index]));
            let space = if index + 1 == names.len() { space } else { Space::TYPE | Space::VALUE };
            of = Some(self.access(outer, name, space));
        }
        of.unwrap_or(UNKNOWN)
    }
}
