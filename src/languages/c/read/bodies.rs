//! The statements of a function: its blocks, locals and labels.

use std::ops::Range;

use rxref_facts::{ExprId, Region, Sort, Space, lists};

use super::super::lexer::WORD;
use super::super::statement::{Word, is_like_macro};
use super::Reader;

/// What starts a statement that is no declaration, though a name may follow it.
const KEYWORDS: &str = "if else for while do switch case default break continue goto return sizeof";
const CPP_KEYWORDS: &str = "try catch new delete throw co_return co_await co_yield not and or";

impl Reader<'_, '_> {
    pub(super) fn statements(&mut self, tokens: Range<usize>) {
        self.nested(tokens.end, |r| {
            let mut at = tokens.start;
            while at < r.code.tokens.len() {
                at = r.statement(at);
            }
        });
        self.directives_before(tokens.end);
    }

    pub(super) fn block(&mut self, tokens: Range<usize>) {
        let outer = self.b.scope;
        self.focus(tokens.start - 1..tokens.end + 1);
        let end = self.b.here.end;
        self.b.enter(Region::Block);
        self.statements(tokens);
        self.b.leave(outer, end as usize);
    }

    /// Reads the statement at `at`, or the label or `else` before it, and returns the end.
    fn statement(&mut self, at: usize) -> usize {
        self.directives_before(at);
        let (code, next) = (self.code, self.code.after(at));
        match code.spelling(at) {
            "{" => self.block(code.inside(at)),
            "[" if code.class(at + 1) == b'[' => {}
            ";" | ":" | "}" | "else" | "do" | "default" | "__extension__" => {}
            "break" | "continue" => {}
            "try" if code.class(next) == b'{' => {}
            "if" | "for" | "while" | "switch" => return self.controlled(at),
            "catch" if code.is_cpp => return self.controlled(at),
            "goto" if code.is_name(next) => {
                self.b.name(self.span(next), Space::LABEL);
                return next + 1;
            }
            "case" => {
                let end = self.find(next, b":;");
                self.mention(next..end);
                return end + 1;
            }
            "return" => return self.result(next),
            _ if code.is_name(at) && code.class(next) == b':' => {
                let scope = self.b.nearest(|kind| kind == Region::Function);
                let outer = std::mem::replace(&mut self.b.scope, scope);
                self.define(at, Sort::Label, ExprId::UNKNOWN);
                self.b.scope = outer;
            }
            _ => return self.simple(at),
        }
        next
    }

    /// The first token from `at` on that is of one of `classes`, and in no bracket.
    fn find(&self, at: usize, classes: &[u8]) -> usize {
        let (code, end) = (self.code, self.code.tokens.len());
        code.outermost(at..end).find(|&at| classes.contains(&code.class(at))).unwrap_or(end.max(at))
    }

    /// `if (…) …` or its like, with each `else`.
    fn controlled(&mut self, start: usize) -> usize {
        let (code, mut at) = (self.code, start);
        let end = self.nested(code.tokens.len(), |r| {
            r.focus(start..start + 1);
            let scope = r.b.enter(Region::Block);
            let end = loop {
                at += 1 + usize::from(code.spelling(at + 1) == "constexpr");
                if code.class(at) == b'(' {
                    r.nested(code.inside(at).end, |r| r.condition(at + 1, code.spelling(start)));
                    at = code.after(at);
                }
                at = r.statement(at);
                match (code.spelling(at), code.spelling(at + 1)) {
                    ("else", "if") => at += 1,
                    ("else", _) => break r.statement(at + 1),
                    _ => break at,
                }
            };
            r.b[scope].span.end = code.bytes_of(start..end).end as u32;
            end
        });
        end.max(start + 1)
    }

    /// Reads what stands from `at` on in the parentheses after `keyword`.
    fn condition(&mut self, mut at: usize, keyword: &str) {
        let (code, first) = (self.code, at);
        while at < code.tokens.len() {
            let end = self.find(at, b";");
            // `if (a & b)` declares nothing.
            let has_value =
                code.outermost(at..end).any(|at| code.has(at, "=") && !code.has(at, "=="));
            let may_declare =
                keyword == "catch" || at == first && (keyword == "for" || code.is_cpp && has_value);
            if may_declare && self.starts_declaration(at) {
                self.local(at..end);
            } else {
                self.mention(at..end);
            }
            at = end + 1;
        }
    }

    /// Reads what is returned from `at` on.
    fn result(&mut self, at: usize) -> usize {
        let value = at..self.find(at, b";");
        let function = self.b[self.b.nearest(|kind| kind == Region::Function)].owner;
        let written = function.map_or(ExprId::UNKNOWN, |it| self.b[it].ty);
        match function.filter(|_| self.code.is_cpp && written == ExprId::UNKNOWN) {
            Some(function) => self.b[function].ty = self.expression(value.clone(), written),
            None if self.is_wanted(&value) => _ = self.expression(value.clone(), written),
            None => {}
        }
        value.end + 1
    }

    /// A declaration, an expression, or a macro that needs no semicolon.
    fn simple(&mut self, at: usize) -> usize {
        let code = self.code;
        if self.starts_declaration(at) {
            return self.local(at..code.tokens.len());
        }
        let is_call = code.class(at + 1) == b'(';
        let next = if is_call { code.after(at + 1) } else { at + 1 };
        let is_macro = code.is_name(at)
            && !self.is_keyword(at)
            && match code.class(next) {
                b'{' => is_call || !code.is_cpp || is_like_macro(code.spelling(at)),
                class => class == WORD && (is_call || self.is_keyword(next)),
            };
        let end = if is_macro { next } else { self.find(at, b";") + 1 };
        let word = code.spelling(at);
        let declares = word.starts_with("DEFINE_")
            || word.starts_with("DECLARE_")
            || word.ends_with("_HEAD") && !word.contains("INIT") && !word.contains("INSERT");
        if is_call && declares && code.is_name(at + 2) && b",)".contains(&code.class(at + 3)) {
            self.define(at + 2, Sort::Variable, ExprId::UNKNOWN);
        }
        self.mention(at..end);
        end
    }

    fn local(&mut self, tokens: Range<usize>) -> usize {
        let code = self.code;
        let mut head = tokens.clone().take(6).skip_while(|&at| code.spelling(at) != "auto").skip(1);
        let Some(open) =
            head.find(|&at| code.class(at) != b'&').filter(|&at| code.class(at) == b'[')
        else {
            return self.declaration(tokens.start..tokens.end + 1, Sort::Variable);
        };
        // `auto [key, value] = pair`
        let (mark, end) = (code.after(open), self.find(open, b";"));
        let mut whole = self.expression(mark + 1..end, ExprId::UNKNOWN);
        if code.class(mark) == b':' {
            whole = self.element(whole);
        }
        let names: Vec<_> = code.inside(open).filter(|&at| code.is_name(at)).collect();
        for (index, &name) in names.iter().enumerate() {
            let part = ["first", "second"].get(index).filter(|_| names.len() == 2);
            let ty = part.map_or(ExprId::UNKNOWN, |part| self.b.step(whole, part));
            self.define(name, Sort::Variable, ty);
        }
        end + 1
    }

    fn is_keyword(&self, at: usize) -> bool {
        let word = self.code.spelling(at);
        word.len() <= 9 && (lists(KEYWORDS, word) || self.code.is_cpp && lists(CPP_KEYWORDS, word))
    }

    /// Whether a declaration starts at `at`.  `a * b;` is one, since as a product it has no use.
    pub(super) fn starts_declaration(&self, at: usize) -> bool {
        let code = self.code;
        if self.starts_type(at)
            || matches!(code.spelling(at), "__attribute__" | "alignas" | "_Alignas")
        {
            return true;
        }
        let Some(end) = self.after_type_name(at) else { return false };
        let is_mark = |at: usize| match code.class(at) {
            b'&' => code.is_cpp,
            class => class == b'*' || code.word(at) == Some(Word::Noise),
        };
        let name = (end..end + 8).find(|&at| !is_mark(at)).unwrap_or(end);
        let is_named = match code.class(name) {
            WORD if name == end => true,
            WORD => b"=;,[({:)a".contains(&code.class(name + 1)) && !code.has(name + 1, "=="),
            // `T (*f)(int)`
            b'(' => {
                code.class(name + 1) == b'*'
                    && code.after(name) <= name + 5
                    && matches!(code.class(code.after(name)), b'(' | b'[')
            }
            _ => false,
        };
        is_named && !self.is_keyword(at) && !self.is_keyword(name)
    }
}
