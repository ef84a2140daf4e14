//! The facts of a file: what it declares, with the written types, and the code that is asked about.
//!
//! Other bodies and values are passed over.  Ranges are of tokens, unless they are called bytes.

mod bodies;
mod classes;
mod declarations;
mod directives;
mod expressions;
mod functions;
mod types;

use std::collections::HashMap;
use std::ops::Range;

use rxref_facts::{
    Branch, Builder, Depth, ExprId, Facts, Kind, Reach, Region, Side, Sort, Space, Span, SymbolId,
    Visibility,
};

use super::conditions;
use super::generated::Macros;
use super::lexer::Directive;
use super::statement::Code;

/// What is nested deeper than this is not read.  That bounds the stack, and how often a token is seen.
const MAX_DEPTH: usize = 48;

struct Reader<'r, 't> {
    b: &'r mut Builder<'t>,
    code: Code<'r>,
    /// The bytes that are asked about, in order.
    wanted: &'r [Range<usize>],
    /// Those that have not been read yet.
    directives: &'r [Directive],
    branches: &'r [Branch],
    macros: Macros<'r>,
    /// For each name that has an `#undef`, its latest definition and the byte from which the next holds.
    redefined: HashMap<&'r str, (Option<SymbolId>, u32)>,
    depth: usize,
    /// This is an unnamed namespace.
    is_private: bool,
    /// That of the members that are being read.
    section: Visibility,
}

pub fn facts(
    code: Code,
    directives: &[Directive],
    prose: Vec<(Range<usize>, Kind)>,
    wanted: &[Range<usize>],
) -> Facts {
    let mut builder = Builder::for_depth(code.text, Depth::Uses(wanted), "");
    prose.into_iter().for_each(|(range, kind)| builder.prose(range, kind));
    let branches = conditions::branches(code, directives);
    let undefs = directives.iter().filter(|it| &code.text[it.verb.clone()] == "undef");
    let redefined = undefs.map(|it| (&code.text[it.subject.clone()], (None, 0))).collect();
    let blank = Reader::new(&mut builder, code, wanted);
    let mut reader = Reader {
        macros: Macros::new(directives),
        directives,
        branches: &branches,
        redefined,
        ..blank
    };
    reader.declarations(0..code.tokens.len());
    let mut facts = builder.finish();
    facts.branches = branches;
    facts
}

impl<'r, 't> Reader<'r, 't> {
    fn new(b: &'r mut Builder<'t>, code: Code<'r>, wanted: &'r [Range<usize>]) -> Self {
        let (directives, branches, redefined) = (&[][..], &[][..], HashMap::new());
        Self {
            b,
            code,
            wanted,
            macros: Macros::default(),
            directives,
            branches,
            redefined,
            depth: 0,
            is_private: false,
            section: Visibility::Public,
        }
    }

    /// Runs `read` on tokens that stop at `end`, unless they lie too deep.  The scopes that it
    /// enters end with it.
    fn nested<T: Default>(&mut self, end: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        if self.depth >= MAX_DEPTH {
            return T::default();
        }
        let outer = (self.code, self.b.scope, self.b.here, self.is_private, self.depth);
        (self.code, self.depth) = (self.code.until(end), self.depth + 1);
        let result = read(self);
        if self.b.scope > outer.1 {
            let last = outer.0.bytes_of(end.saturating_sub(1)..end).end;
            self.b.leave(outer.1, last.max(self.b.here.end as usize));
        }
        (self.code, self.b.scope, self.b.here, self.is_private, self.depth) = outer;
        result
    }

    /// Starts the scope that is the inside of `owner`.
    fn enter(&mut self, owner: SymbolId, kind: Region) {
        self.b.scope = self.b.inside(owner, kind, |b| b.scope);
    }

    /// Says that `tokens` are being read, so that a scope which starts now has their text.
    fn focus(&mut self, tokens: Range<usize>) {
        self.b.here = self.code.bytes_of(tokens).into();
    }

    /// Gives `symbol` its `tokens`, whose header stops before the token `end`.
    fn measure(&mut self, symbol: SymbolId, tokens: Range<usize>, end: usize) {
        let code = self.code;
        let is_attribute = |at: usize| code.has(at, "[[") || code.spelling(at) == "__attribute__";
        let mut start = tokens.start;
        while is_attribute(start) && start < end {
            start = code.after(start + usize::from(code.class(start) != b'['));
        }
        let header = Span::from(code.bytes_of(start..end)).hull(self.b[symbol].span);
        let extent = &mut self.b[symbol].extent;
        (extent.whole, extent.header) = (header.hull(code.bytes_of(tokens).into()), header);
    }

    fn region(&self) -> Region {
        self.b[self.b.scope].kind
    }

    fn is_wanted(&self, tokens: &Range<usize>) -> bool {
        let is_real = tokens.start < tokens.end.min(self.code.tokens.len());
        !self.wanted.is_empty() && is_real && self.has_wanted(self.code.bytes(tokens.clone()))
    }

    fn has_wanted(&self, bytes: Range<usize>) -> bool {
        let next = self.wanted.get(self.wanted.partition_point(|it| it.end <= bytes.start));
        next.is_some_and(|it| it.start < bytes.end)
    }

    /// The bytes of the token `at`.
    fn span(&self, at: usize) -> Range<usize> {
        self.code.tokens.get(at).map_or(0..0, |token| token.bytes())
    }

    /// Defines `name` at `bytes`.  It is the outline that lists names, so this does not.
    fn symbol(&mut self, name: &str, bytes: Range<usize>, sort: Sort) -> SymbolId {
        let (region, start) = (self.region(), bytes.start as u32);
        let id = self.b.define_as(name, bytes, sort);
        let symbol = &mut self.b[id];
        symbol.is_unlisted = true;
        symbol.space = match sort {
            Sort::Type if self.code.is_cpp => Space::TYPE | Space::TAG,
            Sort::Type => Space::TAG,
            Sort::Alias | Sort::TypeParameter | Sort::Module => Space::TYPE,
            Sort::Import => Space::ANY | Space::TAG,
            Sort::Label => Space::LABEL,
            _ => Space::VALUE | Space::CALL,
        };
        if region == Region::Type && matches!(sort, Sort::Type | Sort::Alias | Sort::Constant) {
            symbol.side = Side::Static;
        }
        if region.is_code() && !matches!(sort, Sort::Label | Sort::Parameter | Sort::TypeParameter)
        {
            symbol.from = start;
        } else if self.is_private && region == Region::Namespace {
            symbol.reach = Reach::Bare;
        }
        id
    }

    /// Defines the name that is the token `at`.
    fn define(&mut self, at: usize, sort: Sort, ty: ExprId) -> SymbolId {
        let symbol = self.symbol(self.code.spelling(at), self.span(at), sort);
        self.b[symbol].ty = ty;
        symbol
    }

    /// Defines something without a name, at the token `at`.
    fn unnamed(&mut self, at: usize, sort: Sort) -> SymbolId {
        let start = self.span(at).start;
        self.symbol("", start..start, sort)
    }
}
