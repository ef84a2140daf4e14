//! What one file says of its names, in a vocabulary that all languages share.
//!
//! Facts depend on no other file.  Types and values are both written as [`Expr`]s, and an
//! expression that names a type stands for its instances too.

use std::mem::discriminant;
use std::ops::{BitOr, Index, Range};

use serde::{Deserialize, Serialize};

use super::Layout;

#[derive(Default, Serialize, Deserialize)]
pub struct Facts {
    pub layout: Layout,
    pub(super) words: String,
    /// The first is the file's.
    pub scopes: Vec<Scope>,
    pub symbols: Vec<Symbol>,
    /// In the order of their starts.
    pub branches: Vec<Branch>,
    /// In the order of their starts.
    pub sites: Vec<Site>,
    pub(super) exprs: Vec<Expr>,
    /// The symbols, in the order of their names and then their scopes.
    pub(super) by_name: Vec<SymbolId>,
    /// Those that the text spells, in the order of their places.
    pub(super) by_place: Vec<SymbolId>,
    /// The scopes that have members, in the order of their labels.
    pub(super) by_label: Vec<ScopeId>,
    /// Where each name, keyword argument and imported path is used, in order.
    pub(super) uses: Vec<(Span, ExprId)>,
}

#[derive(Serialize, Deserialize)]
pub struct Scope {
    pub kind: Region,
    /// The text in which its names can be used.
    pub span: Span,
    /// The file's scope is its own parent.
    pub parent: ScopeId,
    /// The function, type or module whose inside it is.
    pub owner: Option<SymbolId>,
    /// What it adds to qualified names.  A namespace's may have dots.
    pub label: Word,
    /// In the order of their definition.
    pub symbols: Vec<SymbolId>,
    pub opens: Vec<Open>,
    /// Base classes, traits, mixins and embedded types, in the order in which they are searched.
    pub bases: Vec<ExprId>,
    /// What an [`Region::Extension`] adds to.
    pub target: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Region {
    /// A file, or a module inside one.
    Module,
    /// A package or namespace that any file can add to.
    Namespace,
    Type,
    /// Members that are written apart from their type, as in `impl T` or `void T::f() {}`.
    Extension,
    Function,
    /// A function that does not see the locals around it.
    Frame,
    Block,
}

/// A wildcard import or an `#include`: the members of `expr` can be named bare.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Open {
    pub expr: ExprId,
    /// They are also members of the scope that opens them.
    pub is_exported: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Symbol {
    /// Empty for a lambda, a function type or an object literal.
    pub name: Word,
    pub span: Span,
    pub sort: Sort,
    pub space: Space,
    pub reach: Reach,
    pub scope: ScopeId,
    /// The scope of its parameters or members.
    pub inner: Option<ScopeId>,
    /// Its written type or its initializer, a function's result, a type parameter's bound, or
    /// what an alias or import stands for.
    pub ty: ExprId,
    /// For a lambda or an object literal, the type that its place calls for.
    pub expected: ExprId,
    /// The byte from which it is seen.  Of namesakes in one scope, the latest hides the others.
    pub from: u32,
    /// Where it was first bound.  Symbols that agree in this are one variable.
    pub first: u32,
    /// It has no body, or stands for a definition elsewhere.
    pub is_declaration: bool,
    /// Only resolving finds it: it is not offered by name, nor completed.
    pub is_unlisted: bool,
    pub visibility: Visibility,
    pub side: Side,
    pub need: Need,
    pub extent: Extent,
}

/// The text of a symbol's definition.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Extent {
    /// All of it, with its body.
    pub whole: Span,
    /// What stands before the body: its signature, or a variable with its written type.
    pub header: Span,
    /// Its doc comment or docstring, with the marks.  It is empty if there is none.
    pub doc: Span,
}

/// Which code may name a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Visibility {
    Public,
    /// That of its own package, or of its own module and those inside it.
    Package,
    /// That of its own type and of the subtypes.
    Protected,
    /// That of its own type, in whichever file.
    Type,
    /// That of its own file.  It is not inherited.
    File,
}

/// Whose member a symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Side {
    /// It is no member, or can be named through both.
    Either,
    /// The type's own.
    Static,
    Instance,
}

/// A call as it is written.
#[derive(Serialize, Deserialize)]
pub struct Site {
    /// Its [`Expr::Call`].
    pub call: ExprId,
    /// All its arguments, with the parentheses if it has them.
    pub span: Span,
    /// One for each argument of `call`, a keyword included.
    pub arguments: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Sort {
    Type,
    /// Another name for a type.  M-. stops at it, and members are those of the type.
    Alias,
    TypeParameter,
    Function,
    /// No name finds it, but a call of its type takes its parameters.
    Constructor,
    Macro,
    Module,
    /// A property is one too.
    Field,
    /// In a function or a block it is a local.  So is a receiver such as `self`.
    Variable,
    Constant,
    Parameter,
    Label,
    /// An import or an export under some name.  M-. goes through it.
    Import,
}

/// How a symbol can be named.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reach {
    Any,
    /// Not as a member, nor from another file: it is `static`, or not exported.
    Bare,
    /// Only as a member of its type or module.
    Member,
}

/// How many arguments a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Need {
    One,
    Optional,
    Many,
}

/// A set of the namespaces of one scope.  A use finds a symbol if they have one in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Space(u8);

impl Space {
    pub const NONE: Self = Self(0);
    pub const VALUE: Self = Self(1);
    pub const TYPE: Self = Self(2);
    /// For languages in which a method and a field can share a name.
    pub const CALL: Self = Self(4);
    /// Those three.
    pub const ANY: Self = Self(7);
    pub const LABEL: Self = Self(8);
    pub const MACRO: Self = Self(16);
    /// After `struct` and its like.
    pub const TAG: Self = Self(32);

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Space {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.with(other)
    }
}

#[derive(Serialize, Deserialize)]
pub enum Expr {
    Unknown,
    Name(Use),
    Member(ExprId, Use),
    /// The parameter of that name in what is called, or else the field.
    Keyword(ExprId, Use),
    /// What the first means if that is found, and else the second.
    Either(ExprId, ExprId),
    /// A name in the language's prelude, such as the type of a literal.
    Builtin(Word),
    /// What the language's `locate` makes of a path.
    Module(Word),
    /// A [`Region::Namespace`], by its whole dotted name.
    Namespace(Word),
    Symbol(SymbolId),
    /// The receiver, or the type, of the code in a scope.
    This(ScopeId),
    /// The bases of that.
    Super(ScopeId),
    /// The result of a function, or a new instance of a type.
    Call(ExprId, Vec<ExprId>),
    /// A generic type or function, with its type arguments.
    Apply(ExprId, Vec<ExprId>),
    /// The value or result of a member if there is one, and else the value itself.  `await`
    /// and a smart pointer's `->` are such.
    Step(ExprId, Word),
    Tuple(Vec<ExprId>),
    Nth(ExprId, u32),
    /// One of these.  With [`ExprId::UNKNOWN`] among them, the others are a guess.
    Union(Vec<ExprId>),
    /// The type of the parameter that an argument of a [`Self::Call`] goes to.
    Argument(ExprId, u32),
    /// A symbol's [`Symbol::expected`], which is known only once its surroundings are read.
    Expected(SymbolId),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Use {
    pub name: Word,
    pub space: Space,
    pub scope: ScopeId,
    pub at: u32,
    /// The [`Expr::Call`] that calls it, if any.
    pub call: ExprId,
}

/// Text that is compiled only under some condition.
#[derive(Serialize, Deserialize)]
pub struct Branch {
    pub span: Span,
    /// It and its alternatives.
    pub whole: Span,
    /// The index of the branch that it lies in.
    pub parent: Option<u32>,
    pub odds: Odds,
}

/// Whether a branch is compiled on this machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Odds {
    Never,
    Unlikely,
    Likely,
}

/// Bytes of the file's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// A string that the facts hold.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Word(pub(super) Span);

/// How much of a file's facts is wanted.  A reader may give more.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth<'a> {
    /// [`Facts::layout`].
    Layout,
    /// All that other files can name, and what it takes to resolve these ranges, which are in order.
    /// In C, the parameters of a function or a macro are read only if a range is in its text.
    Uses(&'a [Range<usize>]),
}

macro_rules! ids {
    ($($id:ident: $item:ident in $field:ident),*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[derive(Serialize, Deserialize)]
        pub struct $id(pub u32);

        impl Index<$id> for Facts {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}

ids!(ScopeId: Scope in scopes, SymbolId: Symbol in symbols, ExprId: Expr in exprs);

impl ScopeId {
    pub const FILE: Self = Self(0);
}

impl ExprId {
    pub const UNKNOWN: Self = Self(0);
    /// A value with no members, or none yet.  It adds nothing to a union.
    pub const NULL: Self = Self(1);
}

impl Index<Word> for Facts {
    type Output = str;

    fn index(&self, word: Word) -> &str {
        &self.words[word.0.range()]
    }
}

impl Facts {
    /// The symbols called `name`.
    pub fn named(&self, name: &str) -> &[SymbolId] {
        let name_of = |id: &SymbolId| &self[self[*id].name];
        let rest = &self.by_name[self.by_name.partition_point(|id| name_of(id) < name)..];
        &rest[..rest.partition_point(|id| name_of(id) == name)]
    }

    /// The types and extensions whose label is `name`.
    pub fn labelled(&self, name: &str) -> &[ScopeId] {
        let label = |id: &ScopeId| &self[self[*id].label];
        let rest = &self.by_label[self.by_label.partition_point(|id| label(id) < name)..];
        &rest[..rest.partition_point(|id| label(id) == name)]
    }

    /// All the symbols, in the order of their names.
    pub fn all_named(&self) -> &[SymbolId] {
        &self.by_name
    }

    pub fn named_in(&self, scope: ScopeId, name: &str) -> &[SymbolId] {
        let named = self.named(name);
        let rest = &named[named.partition_point(|&id| self[id].scope < scope)..];
        &rest[..rest.partition_point(|&id| self[id].scope == scope)]
    }

    /// All the uses of the name that has the byte `at`.  A shorthand such as `{ name }` has two.
    pub fn uses_at(&self, at: usize) -> impl Iterator<Item = ExprId> {
        let before = &self.uses[..self.uses.partition_point(|it| it.0.range().start <= at)];
        before.iter().rev().take_while(move |it| it.0.range().contains(&at)).map(|it| it.1)
    }

    /// The uses that start within `range`, each with the place of its name.
    pub fn uses_in(&self, range: Range<usize>) -> &[(Span, ExprId)] {
        let before = |end: usize| self.uses.partition_point(|it| it.0.range().start < end);
        &self.uses[before(range.start)..before(range.end)]
    }

    /// The symbols whose name has the byte `at`.  A twin has the place of its original.
    pub fn symbols_at(&self, at: usize) -> impl Iterator<Item = SymbolId> {
        let start = |id: &SymbolId| self[*id].span.start;
        let before = &self.by_place[..self.by_place.partition_point(|id| start(id) as usize <= at)];
        let first = before.partition_point(|id| Some(start(id)) < before.last().map(start));
        before[first..].iter().copied().filter(move |&id| self[id].span.has(at as u32))
    }

    /// The symbols whose names start before the byte `at`, the nearest first.
    pub fn symbols_before(&self, at: u32) -> impl Iterator<Item = SymbolId> {
        let count = self.by_place.partition_point(|&id| self[id].span.start < at);
        self.by_place[..count].iter().rev().copied()
    }

    pub fn symbol_at(&self, at: usize) -> Option<SymbolId> {
        self.symbols_at(at).next()
    }

    /// `expr`, or if that tries one kind of use in two ways, the first of them.
    pub fn form(&self, expr: ExprId) -> &Expr {
        match self[expr] {
            Expr::Either(a, b) if discriminant(&self[a]) == discriminant(&self[b]) => &self[a],
            _ => &self[expr],
        }
    }

    /// Whether the type `expr` is only a guess: a union that has [`ExprId::UNKNOWN`] in it.
    pub fn is_guess(&self, expr: ExprId) -> bool {
        matches!(&self[expr], Expr::Union(types) if types.contains(&ExprId::UNKNOWN))
    }

    /// `expr` without its type arguments.
    pub fn head(&self, expr: ExprId) -> ExprId {
        if let Expr::Apply(head, _) = self[expr] { head } else { expr }
    }

    /// Where the name in `expr` starts, if it is one, with or without type arguments.
    pub fn position(&self, expr: ExprId) -> Option<usize> {
        match self.form(self.head(expr)) {
            Expr::Name(used) | Expr::Member(_, used) => Some(used.at as usize),
            _ => None,
        }
    }

    pub fn scope_ids(&self) -> impl Iterator<Item = ScopeId> + use<> {
        (0..self.scopes.len() as u32).map(ScopeId)
    }

    /// `scope`, and then those around it.
    pub fn outward(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&id| (id != ScopeId::FILE).then(|| self[id].parent))
    }

    /// Whether only the code around `symbol` can name it.
    pub fn is_local(&self, symbol: SymbolId) -> bool {
        let Symbol { sort, scope, .. } = self[symbol];
        matches!(sort, Sort::Parameter | Sort::TypeParameter | Sort::Label)
            || sort == Sort::Variable && self[scope].kind.is_code()
    }

    /// About how many bytes it takes.
    pub fn size(&self) -> usize {
        let items = self.scopes.len() * 3 + self.symbols.len() * 2 + self.layout.prose.len();
        let site = |it: &Site| size_of::<Site>() + 2 * size_of_val(&it.arguments[..]);
        let extents =
            self.symbols.len() * size_of::<Extent>() + self.sites.iter().map(site).sum::<usize>();
        self.words.len() + extents + (items + self.exprs.len() + self.layout.definitions.len()) * 56
    }
}

impl Symbol {
    pub fn is_private(&self) -> bool {
        self.visibility == Visibility::File
    }
}

impl Region {
    pub fn is_code(self) -> bool {
        matches!(self, Self::Function | Self::Frame | Self::Block)
    }

    pub fn has_members(self) -> bool {
        matches!(self, Self::Type | Self::Extension)
    }
}

impl Branch {
    /// Those of `all` that have the byte `at`, from the innermost outward.
    pub fn around(all: &[Self], at: u32) -> impl Iterator<Item = &Self> {
        let before = &all[..all.partition_point(|it| it.span.start <= at)];
        let outward = move |branch: &&Self| branch.parent.and_then(|it| all.get(it as usize));
        std::iter::successors(before.last(), outward).take(64).filter(move |it| it.span.has(at))
    }
}

impl Span {
    pub fn has(self, at: u32) -> bool {
        (self.start..self.end).contains(&at)
    }

    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The least span that has both.  An empty one counts for nothing.
    pub fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (_, true) => self,
            (true, _) => other,
            _ => Self { start: self.start.min(other.start), end: self.end.max(other.end) },
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}
