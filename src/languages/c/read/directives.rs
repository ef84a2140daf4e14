//! The preprocessor's lines: includes, macros, and the names in conditions.

use std::ops::Range;

use rxref_facts::{Branch, ExprId, Need, Odds, Region, ScopeId, Sort, Space, SymbolId, is_word};

use super::super::lexer::{self, Directive, WORD};
use super::super::statement::Code;
use super::Reader;

/// A longer macro is not read for the type of its value.
const MAX_TYPED: usize = 200;

impl Reader<'_, '_> {
    /// Reads the directives before the token `at`.  They see the locals of the present scope.
    pub(super) fn directives_before(&mut self, at: usize) {
        let last = self.code.tokens.last().map_or(0, |token| token.bytes().end);
        let token = self.code.tokens.get(at).map(|token| token.bytes().start);
        let limit = token.unwrap_or(if at == usize::MAX { at } else { last });
        while let Some((next, rest)) = self.directives.split_first().filter(|it| it.0.end <= limit)
        {
            self.directives = rest;
            self.directive(next);
        }
    }

    fn directive(&mut self, directive: &Directive) {
        let (text, rest) = (self.code.text, directive.subject.start..directive.end);
        match &text[directive.verb.clone()] {
            "define" if directive.is_define(text) => return self.macro_definition(directive),
            "include" | "import" if directive.subject.is_empty() => return self.include(rest, ""),
            "include_next" => return self.include(rest, "next "),
            "undef" => self.undefine(&text[directive.subject.clone()], rest.start, rest.end),
            "error" | "warning" | "pragma" => return,
            _ => {}
        }
        if self.has_wanted(rest.clone()) {
            for token in lexer::lex_line(text, rest).iter().filter(|token| token.class == WORD) {
                self.b.name(token.bytes(), Space::MACRO);
            }
        }
    }

    /// Ends the macro `name` at the line from `start` to `end`, if that is sure to follow it.
    fn undefine(&mut self, name: &str, start: usize, end: usize) {
        let Some(&(Some(symbol), _)) = self.redefined.get(name) else { return };
        let defined = self.b[symbol].span.start;
        if !Branch::around(self.branches, start as u32).all(|it| it.span.has(defined)) {
            return;
        } else if !self.has_wanted(defined as usize..end) {
            self.b[symbol].space = Space::LABEL;
        }
        if let Some(entry) = self.redefined.get_mut(name) {
            *entry = (None, end as u32);
        }
    }

    /// Whether the byte `at` is compiled only for another system.
    fn is_foreign(&self, at: usize) -> bool {
        Branch::around(self.branches, at as u32).any(|it| it.odds == Odds::Never)
    }

    /// The path that is located keeps its opening `"` or `<`, after `prefix`.
    fn include(&mut self, bytes: Range<usize>, prefix: &str) {
        let line = self.b.spell(bytes.clone());
        let length = line.strip_prefix(['"', '<']).and_then(|rest| rest.find(['"', '>', '\n']));
        if let Some(length) = length {
            let file = self.b.module(&[prefix, &line[..=length]].concat());
            self.b.used(bytes.start + 1..bytes.start + 1 + length, file);
            let is_asked = self.wanted.first().is_some_and(|it| self.is_foreign(it.start));
            if is_asked || !self.is_foreign(bytes.start) {
                self.b.within(ScopeId::FILE, |b| b.open(file, true));
            }
        }
    }

    fn macro_definition(&mut self, Directive { verb, subject, end }: &Directive) {
        let (text, outer) = (self.code.text, std::mem::replace(&mut self.b.scope, ScopeId::FILE));
        let (name, rest) = (&text[subject.clone()], self.b.spell(subject.end..*end));
        let symbol = self.symbol(name, subject.clone(), Sort::Macro);
        self.b.scope = outer;
        let has_parameters = rest.starts_with('(');
        let whole = text[..verb.start].rfind('#').unwrap_or(verb.start)
            ..subject.end + rest.trim_end().len();
        let list = if has_parameters { rest.find(')').map_or(0, |at| at + 1) } else { 0 };
        self.b.measure(symbol, whole.clone(), subject.end + list);
        self.b[symbol].space = Space::MACRO | if has_parameters { Space::CALL } else { Space::ANY };
        if let Some((latest, from)) = self.redefined.get_mut(name) {
            (*latest, self.b[symbol].from) = (Some(symbol), *from);
        }
        if self.has_wanted(subject.end..*end) || may_have_members(rest) {
            let tokens = lexer::lex_line(text, subject.end..*end);
            let code = Code { tokens: &tokens, ..self.code };
            let mut reader = Reader { depth: self.depth, ..Reader::new(self.b, code, self.wanted) };
            reader.nested(tokens.len(), |r| {
                r.b.here = whole.into();
                r.replacement(symbol, has_parameters);
            });
        }
    }

    /// Reads the parameters of the macro `symbol`, and what it stands for.
    fn replacement(&mut self, symbol: SymbolId, has_parameters: bool) {
        let (code, end) = (self.code, self.code.tokens.len());
        let mut start = 0;
        if has_parameters {
            self.enter(symbol, Region::Function);
            // A parameter has the type of its argument, as that of a template does.
            for item in code.items(code.inside(0)) {
                let parameter = self.unnamed(item.start, Sort::Parameter);
                self.measure(parameter, item.clone(), item.end);
                self.b[parameter].need =
                    if code.is_pack(item.end) { Need::Many } else { Need::One };
                if code.class(item.start) == WORD {
                    let generic = self.define(item.start, Sort::TypeParameter, ExprId::UNKNOWN);
                    self.b[generic].space = Space::ANY | Space::TAG | Space::LABEL;
                    self.b[parameter].ty = self.b.name(self.span(item.start), Space::TYPE);
                }
            }
            start = code.after(0);
        } else {
            self.b.enter(Region::Function);
        }
        let is_statement = code.outermost(start..end).any(|at| b";{".contains(&code.class(at)));
        if is_statement && code.class(start) != b'{' || code.class(end.wrapping_sub(2)) == b';' {
            self.statements(start..end);
        } else {
            self.b[symbol].ty = self.value_or_type(start..end);
        }
    }
}

/// Whether the value of a macro with this `text` may be worth knowing the type of.
fn may_have_members(text: &str) -> bool {
    let is_name = |byte: u8| is_word(byte) && !byte.is_ascii_digit();
    let has_small_names = || {
        text.as_bytes()
            .windows(3)
            .any(|it| it.iter().all(|&it| is_name(it) && !it.is_ascii_uppercase()) && it[1] != b'_')
    };
    let has_type = || text.contains("->") || text.contains("*)") || text.contains("*,");
    text.len() <= MAX_TYPED
        && !text.contains(';')
        && (has_type() || !text.starts_with('(') && has_small_names() && !text.contains(['"', '/']))
}
