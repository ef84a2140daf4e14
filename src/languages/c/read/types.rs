//! Written types, and qualified names.
//!
//! In C a pointer or an array is taken for what it holds.  In C++, where a class can have `->`
//! and `[]` of its own, it is the prelude's `$pointer`.

use std::ops::Range;

use rxref_facts::{Expr, ExprId, Space};

use super::super::lexer::{LITERAL, SCOPE, WORD};
use super::super::statement::{Word, is_like_macro};
use super::Reader;

/// What stands before a declared name.
#[derive(Clone, Copy, Default)]
pub struct Written {
    pub ty: ExprId,
    /// How many pointers lead to that.
    pub stars: usize,
    pub is_auto: bool,
}

impl Written {
    pub fn of(ty: ExprId) -> Self {
        Self { ty, ..Self::default() }
    }
}

impl Reader<'_, '_> {
    /// The type that `tokens` are, with no declared name among them.
    pub(super) fn type_of(&mut self, tokens: Range<usize>) -> ExprId {
        let Written { ty, stars, .. } = self.nested(tokens.end, |r| r.written(tokens));
        self.pointers(ty, stars)
    }

    /// Reads a type among specifiers and macros.  A keyword settles it, or else the likeliest name.
    pub(super) fn written(&mut self, tokens: Range<usize>) -> Written {
        let (code, mut at) = (self.code, tokens.start);
        let (mut written, mut sure, mut likelihood) = (Written::default(), None, None);
        while at < tokens.end {
            let mut next = code.after(at);
            match (code.class(at), code.word(at)) {
                (b'*', _) => written.stars += 1,
                (b'<', _) => next = code.after_template(at).unwrap_or(next),
                (b'(', _) if next <= tokens.end && code.class(at + 1) != b'*' => {
                    let result = self.pointers(sure.unwrap_or(written.ty), written.stars);
                    (sure, written.stars) = (Some(self.function_type(at, result)), 0);
                }
                (b'(', _) => next = at + 1,
                (b'[', _) => self.mention(code.inside(at)),
                (_, Some(Word::Type)) if code.spelling(at) == "auto" => written.is_auto = true,
                (_, Some(Word::Type)) => sure = Some(self.plain(code.spelling(at))),
                (_, Some(Word::Tag)) if code.is_name(next) => {
                    let (ty, end) = self.path(next, Space::TAG);
                    (sure, next) = (Some(ty), end);
                }
                (_, Some(Word::TypeOf)) if code.class(next) == b'(' => {
                    sure = Some(self.expression(code.inside(next), ExprId::UNKNOWN));
                    next = code.after(next);
                }
                (_, Some(Word::Noise)) if code.class(next) == b'(' => next = code.after(next),
                _ if code.spelling(at) == "__auto_type" => written.is_auto = true,
                (_, Some(Word::Name)) if self.is_attribute(at, tokens.end) => {
                    next = code.after(next);
                    self.mention(at..next);
                }
                (SCOPE, _) | (_, Some(Word::Name)) => {
                    let (ty, end) = self.path(at, self.type_space());
                    let own = Some(code.likelihood(at)).filter(|_| written.stars == 0);
                    if own > likelihood {
                        (written.ty, likelihood) = (ty, own);
                    }
                    next = end;
                }
                _ => {}
            }
            at = next;
        }
        Written { ty: sure.unwrap_or(written.ty), ..written }
    }

    /// Whether a macro is called at `at`, in a type that stops at `end`.
    fn is_attribute(&self, at: usize, end: usize) -> bool {
        let code = self.code;
        code.class(at + 1) == b'('
            && code.after(at + 1) <= end
            && code.class(at + 2) != b'*'
            && (!code.is_cpp || is_like_macro(code.spelling(at)))
    }

    /// C++ needs no `struct` before the tag of a C header.
    pub(super) fn type_space(&self) -> Space {
        if self.code.is_cpp { Space::TYPE | Space::TAG } else { Space::TYPE }
    }

    /// The type with the keyword `word`, as far as overloads are told apart by it.
    pub(super) fn plain(&mut self, word: &str) -> ExprId {
        let name = match word {
            _ if !self.code.is_cpp => return ExprId::UNKNOWN,
            "void" => return ExprId::UNKNOWN,
            "bool" => "$bool",
            "char" => "$char",
            "float" | "double" => "$double",
            _ => "$int",
        };
        self.b.builtin(name, &[])
    }

    pub(super) fn pointers(&mut self, ty: ExprId, count: usize) -> ExprId {
        let count = if self.code.is_cpp { count.min(4) } else { 0 };
        (0..count).fold(ty, |ty, _| self.b.builtin("$pointer", &[ty]))
    }

    /// What a loop over a `range` gets.
    pub(super) fn element(&mut self, range: ExprId) -> ExprId {
        let iterator = self.b.implied_calls(range, &["begin"]);
        self.b.step(iterator, "operator*")
    }

    /// Reads a name like `::a::b<c>::d` at `at`, whose last part is in `space`, and returns its end.
    pub(super) fn path(&mut self, at: usize, space: Space) -> (ExprId, usize) {
        self.path_from(None, at, space)
    }

    /// The same, for a member if it is `of` something.
    pub(super) fn path_from(
        &mut self,
        mut of: Option<ExprId>,
        mut at: usize,
        space: Space,
    ) -> (ExprId, usize) {
        let code = self.code;
        let is_type = !space.meets(Space::VALUE | Space::CALL);
        if code.class(at) == SCOPE {
            (of, at) = (Some(self.b.namespace("")), at + 1);
        }
        loop {
            at += usize::from(code.is_cpp && code.spelling(at) == "template");
            if code.class(at) != WORD || code.word(at) == Some(Word::Operator) {
                return (ExprId::UNKNOWN, code.after_name(at).min(code.tokens.len()).max(at + 1));
            }
            let arguments =
                code.after_template(at + 1).filter(|&end| is_type || self.is_applied(at + 1..end));
            let end = arguments.unwrap_or(at + 1);
            let is_last = code.class(end) != SCOPE || code.class(end + 1) != WORD;
            let space = match code.class(end) {
                _ if !is_last => self.type_space(),
                b'(' if space.meets(Space::VALUE | Space::CALL) && space.meets(Space::TYPE) => {
                    Space::CALL | Space::TYPE
                }
                _ => space,
            };
            let mut expr = match of {
                None if code.is_cpp && code.spelling(at) == "std" => {
                    let std = self.b.builtin("std", &[]);
                    self.b.used(self.span(at), std);
                    self.b.namespace("std")
                }
                // In `object.Base::f()`, the class is named as anywhere else.
                Some(of)
                    if is_last
                        || code.class(at - 1) == SCOPE
                        || code.spelling(at - 1) == "template" =>
                {
                    self.b.member(of, self.span(at), space)
                }
                _ => self.b.name(self.span(at), space),
            };
            if arguments.is_some() {
                let types = code.items(at + 2..end - 1).map(|item| self.argument(item)).collect();
                expr = self.b.expr(Expr::Apply(expr, types));
            }
            if is_last {
                return (expr, end);
            }
            (of, at) = (Some(expr), end + 1);
        }
    }

    /// One argument of a template, which is a type or a value.
    fn argument(&mut self, tokens: Range<usize>) -> ExprId {
        let is_signature = self.code.class(tokens.end.wrapping_sub(1)) == b')'
            && self.code.spelling(tokens.start) != "sizeof";
        if is_signature || self.is_type(tokens.clone()) {
            return self.type_of(tokens);
        } else if self.after_type_name(tokens.start) == Some(tokens.end) {
            let space = self.type_space() | Space::VALUE;
            return self.nested(tokens.end, |r| r.path(tokens.start, space).0);
        }
        self.expression(tokens, ExprId::UNKNOWN)
    }

    /// Whether `brackets`, from `<` to `>` in an expression, hold the arguments of a template.
    fn is_applied(&self, brackets: Range<usize>) -> bool {
        let code = self.code;
        !matches!(code.class(brackets.end), WORD | LITERAL) && self.can_be_arguments(brackets)
    }

    fn can_be_arguments(&self, brackets: Range<usize>) -> bool {
        let code = self.code;
        !code.has(brackets.start, "<<")
            && !code.outermost(brackets).any(|at| match code.class(at) {
                b'|' | b'?' | b'=' => true,
                b'&' => code.has(at, "&&") && !matches!(code.class(at + 2), b'>' | b',' | b'.'),
                b'-' => code.has(at, "->"),
                _ => false,
            })
    }

    /// The end of the name at `at`, with its qualifiers and arguments, if it can be a type's.
    pub(super) fn after_type_name(&self, mut at: usize) -> Option<usize> {
        let code = self.code;
        at += usize::from(code.class(at) == SCOPE);
        for _ in 0..32 {
            code.is_name(at).then_some(())?;
            let end = code.after_template(at + 1).filter(|&end| self.can_be_arguments(at + 1..end));
            at = end.unwrap_or(at + 1);
            if code.class(at) != SCOPE {
                return Some(at);
            }
            at += 1;
        }
        None
    }

    /// Whether a keyword at `at` can only start a type or a declaration.
    pub(super) fn starts_type(&self, at: usize) -> bool {
        match self.code.word(at) {
            Some(Word::Noise) => {
                matches!(self.code.spelling(at), "const" | "volatile" | "typename")
            }
            Some(Word::Type | Word::Tag | Word::TypeOf | Word::Storage | Word::Specifier) => true,
            _ => false,
        }
    }

    /// Whether `tokens` are a type, and cannot be a value.
    pub(super) fn is_type(&self, tokens: Range<usize>) -> bool {
        let code = self.code.until(tokens.end);
        let has_stars = |end: usize| {
            end < tokens.end
                && (matches!(code.class(tokens.end - 1), b'*' | b'&')
                    || code.class(end) == WORD
                    || code.spelling(tokens.end - 1) == "const")
                && (end..tokens.end).all(|at| matches!(code.class(at), b'*' | b'&' | WORD))
        };
        let is_conversion = code.word(tokens.start) == Some(Word::Type)
            && code.class(tokens.start + 1) == b'('
            && code.class(tokens.start + 2) != b'*';
        !tokens.is_empty()
            && (self.starts_type(tokens.start) && !is_conversion
                || self.after_type_name(tokens.start).is_some_and(has_stars))
    }
}
