//! What a language's reader writes its [`Facts`] with.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::{Index, IndexMut};

use super::facts::*;
use super::layout::{MAX_SCOPES, join_scopes};
use super::{Arguments, Definition, Kind, Layout, Role};
use crate::allowance::{push, spend};

/// About how many bytes a symbol or a use takes in the tables that find it.
const ENTRY_SIZE: usize = 64;

pub struct Builder<'t> {
    pub text: &'t str,
    /// Where symbols are defined and names are used.  A reader may set it.
    pub scope: ScopeId,
    /// The piece of the text that is being read.  [`Self::at`] sets it, and a reader may.
    pub here: Span,
    /// How a doc comment starts, or `None` if only the layout is wanted.
    doc_marks: Option<&'t str>,
    /// Each symbol that [`Self::twin`] made, with the one that it stands for.
    pub(super) twins: Vec<(SymbolId, SymbolId)>,
    /// The variables that [`Self::assign_outside`] has defined.
    pub(super) strays: HashSet<SymbolId>,
    facts: Facts,
    calls: Vec<usize>,
    /// Where the name of each use starts.
    starts: HashMap<ExprId, u32>,
    /// The first symbol of each name in each scope.
    firsts: HashMap<(ScopeId, Box<str>), SymbolId>,
}

impl<'t> Builder<'t> {
    /// A builder that leaves extents out.
    pub fn new(text: &'t str) -> Self {
        let (scope, here, doc_marks) = (ScopeId::FILE, (0..text.len()).into(), None);
        let (twins, strays, facts, calls, starts, firsts) = Default::default();
        let mut builder =
            Self { text, scope, here, doc_marks, twins, strays, facts, calls, starts, firsts };
        // `ExprId::UNKNOWN` and `ExprId::NULL`.
        _ = [Expr::Unknown, Expr::Unknown].map(|it| builder.expr(it));
        builder.enter(Region::Module);
        builder
    }

    /// One for facts of that `depth`.  Doc comments start with a word of `doc_marks`, if it has any.
    pub fn for_depth(text: &'t str, depth: Depth, doc_marks: &'t str) -> Self {
        Self { doc_marks: (depth != Depth::Layout).then_some(doc_marks), ..Self::new(text) }
    }

    pub fn has_extents(&self) -> bool {
        self.doc_marks.is_some()
    }

    pub fn spell(&self, span: impl Into<Span>) -> &'t str {
        self.text.get(span.into().range()).unwrap_or("")
    }

    /// Where `part`, a slice of the text, is.
    pub fn span_of(&self, part: &str) -> std::ops::Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    pub fn word(&mut self, text: &str) -> Word {
        let start = self.facts.words.len();
        spend(text.len());
        self.facts.words += text;
        Word((start..self.facts.words.len()).into())
    }

    /// What has been written so far.  Its symbols cannot be found by name yet.
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    // Scopes.

    /// Starts a scope inside the present one.  It lasts until [`Self::leave`], or as its parent.
    pub fn enter(&mut self, kind: Region) -> ScopeId {
        let (label, symbols, opens, bases, target) = Default::default();
        let scope = Scope {
            kind,
            span: Span { end: u32::MAX, ..self.here },
            parent: self.scope,
            owner: None,
            label,
            symbols,
            opens,
            bases,
            target,
        };
        self.scope = ScopeId(self.facts.scopes.len() as u32);
        push(&mut self.facts.scopes, scope);
        self.scope
    }

    /// Runs `read` in the existing `scope`.
    pub fn within<T>(&mut self, scope: ScopeId, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = read(self);
        self.leave(scope, self.here.end as usize);
        self.scope = outer;
        result
    }

    /// Runs `read` in a new scope.
    pub fn scoped<T>(&mut self, kind: Region, read: impl FnOnce(&mut Self) -> T) -> T {
        self.within(self.scope, |b| {
            b.enter(kind);
            read(b)
        })
    }

    /// Runs `read` in a new scope that is the inside of `owner`.
    pub fn inside<T>(
        &mut self,
        owner: SymbolId,
        kind: Region,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scoped(kind, |b| {
            let (scope, label) =
                (b.scope, if kind.is_code() { <_>::default() } else { b[owner].name });
            (b[owner].inner, b[scope].owner, b[scope].label) = (Some(scope), Some(owner), label);
            read(b)
        })
    }

    /// Starts the package or namespace with the dotted `name`, as [`Self::enter`] does.
    pub fn enter_namespace(&mut self, name: &str) {
        let scope = self.enter(Region::Namespace);
        self[scope].label = self.word(name);
    }

    /// Makes the present scope, an extension, add to the type `target`.
    pub fn extend(&mut self, target: ExprId) {
        let scope = self.scope;
        self[scope].target = target;
        self[scope].label = match self.facts[self.facts.head(target)] {
            Expr::Name(used) | Expr::Member(_, used) => used.name,
            Expr::Builtin(name) => name,
            _ => Word::default(),
        };
    }

    /// Gives the present scope, a type or an extension, a further base.
    pub fn base(&mut self, base: ExprId) {
        let scope = self.scope;
        self[scope].bases.push(base);
    }

    /// Lets the members of `expr` be named bare in the present scope.
    pub fn open(&mut self, expr: ExprId, is_exported: bool) {
        let scope = self.scope;
        self[scope].opens.push(Open { expr, is_exported });
    }

    /// The nearest scope of a kind that is wanted, from the present one outward, or the file's.
    pub fn nearest(&self, is_wanted: impl Fn(Region) -> bool) -> ScopeId {
        let mut scopes = self.facts.outward(self.scope);
        scopes.find(|&scope| is_wanted(self[scope].kind)).unwrap_or_default()
    }

    // Symbols.

    /// Defines the name at `span` in the present scope.
    pub fn define(&mut self, span: impl Into<Span>, sort: Sort) -> SymbolId {
        let span = span.into();
        self.define_as(self.spell(span), span, sort)
    }

    /// The same, with a type or an initializer.
    pub fn typed(&mut self, span: impl Into<Span>, sort: Sort, ty: ExprId) -> SymbolId {
        let symbol = self.define(span, sort);
        self[symbol].ty = ty;
        symbol
    }

    /// Defines `name` at `span`.  It is listed only if that is how the text spells it.
    pub fn define_as(&mut self, name: &str, span: impl Into<Span>, sort: Sort) -> SymbolId {
        let (id, span, scope) =
            (SymbolId(self.facts.symbols.len() as u32), span.into(), self.scope);
        let symbol = Symbol {
            name: self.word(name),
            span,
            sort,
            space: if sort == Sort::Label { Space::LABEL } else { Space::ANY },
            reach: if sort == Sort::TypeParameter { Reach::Bare } else { Reach::Any },
            scope,
            inner: None,
            ty: ExprId::UNKNOWN,
            expected: ExprId::UNKNOWN,
            from: 0,
            first: span.start,
            is_declaration: false,
            visibility: Visibility::Public,
            side: Side::Either,
            extent: Extent { whole: self.here, ..Extent::default() },
            is_unlisted: name.is_empty() || name != self.spell(span),
            need: Need::One,
        };
        spend(ENTRY_SIZE + name.len());
        push(&mut self.facts.symbols, symbol);
        push(&mut self[scope].symbols, id);
        self.firsts.entry((scope, name.into())).or_insert(id);
        id
    }

    /// Lets the name at `span` be found by its spelling, though no use resolves to it.
    pub fn offer(&mut self, span: impl Into<Span>, sort: Sort) {
        let symbol = self.define(span, sort);
        self[symbol].space = Space::NONE;
    }

    /// A lambda, function type or object literal that starts at `at`, and its expression.
    pub fn anonymous(&mut self, at: usize, sort: Sort) -> (SymbolId, ExprId) {
        let symbol = self.define_as("", at..at, sort);
        (symbol, self.expr(Expr::Symbol(symbol)))
    }

    /// The first symbol that `scope` has so far under `name`.
    pub fn find(&self, scope: ScopeId, name: &str) -> Option<SymbolId> {
        self.firsts.get(&(scope, name.into())).copied()
    }

    /// For languages in which a first assignment defines: later ones are uses, and add a type.
    pub fn assign(&mut self, span: impl Into<Span>, sort: Sort, ty: ExprId) -> SymbolId {
        let span = span.into();
        let Some(symbol) = self.find(self.scope, self.spell(span)) else {
            return self.typed(span, sort, ty);
        };
        self.add_type(symbol, ty);
        self.again(span, symbol);
        symbol
    }

    /// Binds a local again, so that the code after `span` leads there and not to its first binding.
    pub fn rebind(&mut self, span: impl Into<Span>, ty: ExprId) {
        let span = span.into();
        let key = (self.scope, self.spell(span).into());
        let symbol = self.typed(span, Sort::Variable, ty);
        if let Some(earlier) = self.firsts.insert(key, symbol).filter(|&it| it != symbol) {
            (self[symbol].from, self[symbol].first) = (span.start, self[earlier].first);
        }
    }

    // Expressions.

    pub fn expr(&mut self, expr: Expr) -> ExprId {
        if let Expr::Call(_, parts)
        | Expr::Apply(_, parts)
        | Expr::Tuple(parts)
        | Expr::Union(parts) = &expr
        {
            spend(size_of::<ExprId>() * parts.capacity());
        }
        push(&mut self.facts.exprs, expr);
        ExprId(self.facts.exprs.len() as u32 - 1)
    }

    /// Notes that M-. at `span` means `expr`.
    pub fn used(&mut self, span: impl Into<Span>, expr: ExprId) -> ExprId {
        let span = span.into();
        spend(ENTRY_SIZE / 2);
        push(&mut self.facts.uses, (span, expr));
        self.starts.insert(expr, span.start);
        expr
    }

    /// A use of `name` in the present scope, at the byte `at`.
    pub fn usage(&mut self, name: &str, at: u32, space: Space) -> Use {
        Use { name: self.word(name), space, scope: self.scope, at, call: ExprId::UNKNOWN }
    }

    /// The bare name at `span`.
    pub fn name(&mut self, span: impl Into<Span>, space: Space) -> ExprId {
        self.spelled(span.into(), space, Expr::Name)
    }

    /// The member of `of` that is named at `span`.
    pub fn member(&mut self, of: ExprId, span: impl Into<Span>, space: Space) -> ExprId {
        let span = span.into();
        let of = self.receiver(of, span);
        self.spelled(span, space, |used| Expr::Member(of, used))
    }

    /// The same, or if `of` has no such member the bare name.
    pub fn member_or_name(&mut self, of: ExprId, span: impl Into<Span>, space: Space) -> ExprId {
        let span = span.into();
        let used = self.usage(self.spell(span), span.start, space);
        let either = Expr::Either(self.expr(Expr::Member(of, used)), self.expr(Expr::Name(used)));
        let either = self.expr(either);
        self.used(span, either)
    }

    /// The keyword at `span` in a call of `callee`.
    pub fn keyword(&mut self, callee: ExprId, span: impl Into<Span>) -> ExprId {
        self.spelled(span.into(), Space::ANY, |used| Expr::Keyword(callee, used))
    }

    /// A member that the text only implies, as a loop does an iterator's.
    pub fn implied(&mut self, of: ExprId, name: &str) -> ExprId {
        let used = self.usage(name, 0, Space::ANY);
        self.expr(Expr::Member(of, used))
    }

    /// The result of calling each of `methods` in turn, from `of` on, with no arguments.
    pub fn implied_calls(&mut self, of: ExprId, methods: &[&str]) -> ExprId {
        methods.iter().fold(of, |of, method| {
            let method = self.implied(of, method);
            self.expr(Expr::Call(method, Vec::new()))
        })
    }

    pub fn step(&mut self, of: ExprId, member: &str) -> ExprId {
        let member = self.word(member);
        self.expr(Expr::Step(of, member))
    }

    /// The prelude's type `name`, with any type `arguments`.
    pub fn builtin(&mut self, name: &str, arguments: &[ExprId]) -> ExprId {
        let name = self.word(name);
        let ty = self.expr(Expr::Builtin(name));
        self.applied(ty, arguments.into())
    }

    pub fn module(&mut self, path: &str) -> ExprId {
        let path = self.word(path);
        self.expr(Expr::Module(path))
    }

    pub fn namespace(&mut self, name: &str) -> ExprId {
        let name = self.word(name);
        self.expr(Expr::Namespace(name))
    }

    pub fn this(&mut self) -> ExprId {
        self.expr(Expr::This(self.scope))
    }

    /// The present type itself, even in the code of an instance.
    pub fn own_type(&mut self) -> ExprId {
        self.expr(Expr::This(self.nearest(Region::has_members)))
    }

    /// A call.  The name that it calls counts as called, and its lambdas learn what is expected.
    pub fn call(&mut self, callee: ExprId, arguments: Arguments) -> ExprId {
        self.calls.extend(self.starts.get(&self.facts.head(callee)).map(|&start| start as usize));
        let call = self.mention(callee, arguments.values());
        if self.has_extents() && !arguments.span.is_empty() {
            let spans = arguments.items.iter().map(|it| it.0).collect();
            spend(size_of::<Span>() * arguments.items.len());
            push(&mut self.facts.sites, Site { call, span: arguments.span, arguments: spans });
        }
        call
    }

    /// The same, where the arguments only tell which function is meant, and nothing is called.
    pub fn mention(&mut self, callee: ExprId, arguments: Vec<ExprId>) -> ExprId {
        let (call, head) =
            (self.expr(Expr::Call(callee, arguments.clone())), self.facts.head(callee));
        let first = if let Expr::Either(first, _) = self.facts[head] { first } else { head };
        if let Expr::Name(used) | Expr::Member(_, used) = &mut self.facts.exprs[first.0 as usize] {
            used.call = call;
        }
        for (index, argument) in (0..).zip(arguments) {
            if let Expr::Symbol(_) = self.facts[argument] {
                let ty = self.expr(Expr::Argument(call, index));
                self.expect(argument, ty);
            }
        }
        call
    }

    /// Tells `value`, if it is a lambda or an object literal, that a `ty` is expected of it.
    pub fn expect(&mut self, value: ExprId, ty: ExprId) {
        if let Expr::Symbol(symbol) = self.facts[value] {
            self[symbol].expected = ty;
        }
    }

    /// Gives `id` another meaning, which only the rest of the text has shown.
    pub fn revise(&mut self, id: ExprId, expr: Expr) {
        self.facts.exprs[id.0 as usize] = expr;
    }

    /// Marks a comment, a string, or with [`Kind::Code`] the code inside a string.
    pub fn prose(&mut self, span: impl Into<Span>, kind: Kind) {
        self.facts.layout.prose.push((span.into().range(), kind));
    }

    pub fn finish(mut self) -> Facts {
        let ids = (0..self.facts.symbols.len() as u32).map(SymbolId);
        let mut definitions: Vec<_> = ids.clone().filter_map(|id| self.definition(id)).collect();
        definitions.sort_by_key(|it| it.range.start);
        definitions.dedup_by_key(|it| it.range.start);
        let mut prose = std::mem::take(&mut self.facts.layout.prose);
        prose.sort_by_key(|(range, _)| (range.start, Reverse(range.end)));
        self.calls.sort_unstable();
        let (mut facts, mut by_name) = (self.facts, ids.collect::<Vec<_>>());
        let mut by_place = by_name.clone();
        by_place.retain(|&id| !facts[id].span.range().is_empty());
        by_place.sort_by_key(|&id| facts[id].span.start);
        let mut by_label: Vec<_> =
            facts.scope_ids().filter(|&it| facts[it].kind.has_members()).collect();
        by_label.sort_by_key(|&id| &facts[facts[id].label]);
        by_name.sort_by_key(|&id| (&facts[facts[id].name], facts[id].scope));
        facts.uses.sort_by_key(|(span, _)| *span);
        let layout = Layout { definitions, prose, calls: Some(self.calls) };
        let mut facts = Facts { layout, by_name, by_place, by_label, ..facts };
        if let Some(marks) = self.doc_marks {
            facts.sites.sort_by_key(|it| (it.span.start, Reverse(it.span.end)));
            super::extents::complete(&mut facts, self.text, marks);
            for (twin, original) in self.twins {
                let Symbol { extent, side, visibility, scope, .. } = facts[original];
                let twin = &mut facts.symbols[twin.0 as usize];
                (twin.extent, twin.visibility) = (extent, visibility);
                twin.side = if twin.scope == scope { side } else { twin.side };
            }
            let untyped = facts.symbols.iter_mut().filter(|it| it.ty == ExprId::NULL);
            untyped.for_each(|it| it.ty = ExprId::UNKNOWN);
        }
        facts
    }

    fn spelled(&mut self, span: Span, space: Space, make: impl FnOnce(Use) -> Expr) -> ExprId {
        let used = self.usage(self.spell(span), span.start, space);
        let expr = self.expr(make(used));
        self.used(span, expr)
    }

    fn definition(&self, id: SymbolId) -> Option<Definition> {
        let symbol = Some(&self[id]).filter(|it| !it.is_unlisted && !self.facts.is_local(id))?;
        let role = match symbol.sort {
            _ if symbol.is_declaration => Role::Declaration,
            Sort::Type | Sort::Alias => Role::Type,
            Sort::Function | Sort::Constructor => Role::Function,
            Sort::Macro => Role::Macro,
            Sort::Module => Role::Module,
            Sort::Field => Role::Field,
            Sort::Variable => Role::Variable,
            Sort::Constant => Role::Constant,
            Sort::Import | Sort::Parameter | Sort::TypeParameter | Sort::Label => return None,
        };
        // Most of a deep nest is blocks, which have no names.
        let around = self.facts.outward(symbol.scope).take(8 * MAX_SCOPES);
        let labels: Vec<_> = around.map(|scope| &self.facts[self[scope].label]).collect();
        let scope = join_scopes(labels.into_iter().rev().flat_map(|label| label.split('.')));
        Some(Definition { range: symbol.span.range(), role, scope })
    }
}

macro_rules! index {
    ($($id:ident: $item:ident in $field:ident),*) => {$(
        impl Index<$id> for Builder<'_> {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.facts[id]
            }
        }

        impl IndexMut<$id> for Builder<'_> {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.facts.$field[id.0 as usize]
            }
        }
    )*};
}

index!(ScopeId: Scope in scopes, SymbolId: Symbol in symbols);

impl From<Layout> for Facts {
    /// The facts of a file of which no more is known.
    fn from(layout: Layout) -> Self {
        Self { layout, ..Builder::new("").finish() }
    }
}
