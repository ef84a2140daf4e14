//! Expressions, as far as it takes to know the type of what stands before a `.` or `->`.

use std::ops::Range;

use rxref_facts::{Arguments, Expr, ExprId, Region, Sort, Space};

use super::super::lexer::{LITERAL, SCOPE, WORD};
use super::super::statement::Word;
use super::Reader;

const UNKNOWN: ExprId = ExprId::UNKNOWN;

impl Reader<'_, '_> {
    /// Reads the names among `tokens`, if any is asked about.
    pub(super) fn mention(&mut self, tokens: Range<usize>) {
        if self.is_wanted(&tokens) {
            self.expression(tokens, UNKNOWN);
        }
    }

    /// Reads `tokens`, of which braces would initialize an `expected` type.
    pub(super) fn expression(&mut self, tokens: Range<usize>, mut expected: ExprId) -> ExprId {
        self.nested(tokens.end, |r| {
            let (code, mut at, mut value) = (r.code, tokens.start, None);
            while at < code.tokens.len() {
                let (operand, end) = r.operand(at, expected);
                let first = *value.get_or_insert(operand);
                (at, expected) =
                    (end.max(at + 1), if code.class(end) == b'=' { operand } else { UNKNOWN });
                let is_among = |marks: &[&str]| marks.iter().any(|it| code.has(at, it));
                let is_double = is_among(&["==", "!=", "<=", ">=", "&&", "||", "<<", ">>"]);
                value = match code.class(at) {
                    b'?' | b',' => None,
                    _ if is_among(&["<<", ">>"]) => Some(first),
                    _ if is_double || is_among(&["<", ">"]) => Some(r.plain("bool")),
                    _ => Some(first),
                };
                if !matches!(code.class(at), WORD | LITERAL | SCOPE | b'{' | b'(' | b'[') {
                    at += 1 + usize::from(is_double);
                }
            }
            value.unwrap_or_default()
        })
    }

    /// Reads a value with the operators before and after it, and returns its end.
    fn operand(&mut self, start: usize, expected: ExprId) -> (ExprId, usize) {
        let code = self.code;
        let is_prefix = |&at: &usize| b"*&!~-+=".contains(&code.class(at));
        let first = (start..).find(|at| !is_prefix(at)).unwrap_or(start);
        let (mut value, mut at) = self.primary(first, expected);
        loop {
            (value, at) = match code.class(at) {
                b'(' => (self.call(value, at), code.after(at)),
                b'[' => {
                    self.mention(code.inside(at));
                    (self.b.step(value, "operator[]"), code.after(at))
                }
                b'.' if code.class(at + 1) == WORD => self.member(value, at + 1),
                b'-' if code.has(at, "->") && code.class(at + 2) == WORD => {
                    let target = self.b.step(value, "operator->");
                    self.member(target, at + 2)
                }
                b'{' if code.is_cpp && matches!(code.class(at - 1), WORD | b'>') => {
                    self.braces(at, value);
                    (value, code.after(at))
                }
                b'+' | b'-' if code.has(at, "++") || code.has(at, "--") => (value, at + 2),
                _ => break,
            };
        }
        for prefix in (start..first).rev() {
            value = match code.class(prefix) {
                b'*' => self.b.step(value, "operator*"),
                b'&' => self.pointers(value, 1),
                b'!' => self.plain("bool"),
                _ => value,
            };
        }
        (value, at)
    }

    fn member(&mut self, of: ExprId, at: usize) -> (ExprId, usize) {
        if !self.code.is_cpp {
            return (self.b.member(of, self.span(at), Space::VALUE), at + 1);
        }
        self.path_from(Some(of), at, Space::VALUE | Space::CALL)
    }

    fn primary(&mut self, at: usize, expected: ExprId) -> (ExprId, usize) {
        let (code, next) = (self.code, self.code.after(at));
        let value = match (code.class(at), code.spelling(at)) {
            (LITERAL, _) if code.class(next) == b'.' && !code.has(next, "...") => {
                self.plain("double")
            }
            (LITERAL, text) => self.literal(text),
            (b'(', _) => return self.parentheses(at),
            (b'{', _) => self.braces(at, expected),
            (b'[', _) if code.is_cpp => return self.lambda(at),
            (b'[', _) => self.expression(code.inside(at), UNKNOWN),
            // A designator, whose braces a macro hides.
            (b'.', _) if code.class(next) == WORD && !code.is_pack(next) => return (expected, at),
            (WORD, "sizeof" | "alignof" | "_Alignof") if code.class(next) == b'(' => {
                self.value_or_type(code.inside(next));
                return (self.plain("int"), code.after(next));
            }
            (WORD, "true" | "false") if code.is_cpp => self.plain("bool"),
            (WORD, "nullptr") => self.pointers(UNKNOWN, 1),
            (WORD, "this") if code.is_cpp => {
                let this = self.b.this();
                self.pointers(this, 1)
            }
            (WORD, "new") if code.is_cpp => return self.allocation(next),
            (WORD, "delete" | "throw" | "co_await" | "co_return") if code.is_cpp => {
                return (UNKNOWN, next);
            }
            (WORD, "static_cast" | "dynamic_cast" | "const_cast" | "reinterpret_cast") => {
                let Some(end) = code.after_template(next) else { return (UNKNOWN, next) };
                self.mention(code.inside(end));
                return (self.type_of(next + 1..end - 1), code.after(end));
            }
            (WORD, word) if code.word(at) == Some(Word::Type) => self.plain(word),
            (WORD, _) if code.word(at) == Some(Word::Tag) && code.is_name(next) => {
                return self.path(next, Space::TAG);
            }
            (WORD, _) if !code.is_name(at) => UNKNOWN,
            (WORD | SCOPE, _) => return self.path(at, self.type_space() | Space::VALUE),
            _ => return (UNKNOWN, at),
        };
        (value, next)
    }

    fn literal(&mut self, text: &str) -> ExprId {
        match text.as_bytes() {
            [b'"', ..] => {
                let character = self.plain("char");
                self.pointers(character, 1)
            }
            [b'\'', ..] => self.plain("char"),
            _ => self.plain("int"),
        }
    }

    pub(super) fn value_or_type(&mut self, tokens: Range<usize>) -> ExprId {
        if self.is_type(tokens.clone()) {
            self.type_of(tokens)
        } else {
            self.expression(tokens, UNKNOWN)
        }
    }

    /// A value in parentheses, or a cast and what it applies to.
    fn parentheses(&mut self, at: usize) -> (ExprId, usize) {
        let (code, inside, next) = (self.code, self.code.inside(at), self.code.after(at));
        let is_cast = self.is_type(inside.clone())
            || self.after_type_name(inside.start) == Some(inside.end)
                && matches!(code.class(next), WORD | LITERAL | b'(' | b'{');
        let value = self.value_or_type(inside);
        if !is_cast {
            return (value, next);
        }
        let (_, end) = self.nested(code.tokens.len(), |r| r.operand(next, value));
        (value, end.max(next))
    }

    /// What follows `new`, from `at` on.
    fn allocation(&mut self, mut at: usize) -> (ExprId, usize) {
        let code = self.code;
        if code.class(at) == b'(' {
            self.mention(code.inside(at));
            at = code.after(at);
        }
        let start = at;
        at += usize::from(code.spelling(at) == "const");
        at = self.after_type_name(at).unwrap_or(at + 1);
        let end = (at..).find(|&at| code.class(at) != b'*').unwrap_or(at);
        let ty = self.type_of(start..end);
        let has_arguments = matches!(code.class(end), b'(' | b'[' | b'{');
        if code.class(end) == b'(' && self.is_wanted(&code.inside(end)) {
            self.call(ty, end);
        } else if has_arguments {
            self.mention(code.inside(end));
        }
        (self.pointers(ty, 1), if has_arguments { code.after(end) } else { end })
    }

    /// The call of `callee` with the arguments at `open`.
    fn call(&mut self, callee: ExprId, open: usize) -> ExprId {
        let (code, word) = (self.code, self.code.spelling(open - 1));
        let (mut arguments, mut holder) =
            (Arguments::within(code.bytes_of(open..code.after(open))), None);
        // These macros take a structure, or a pointer to one, and last the name of its member.
        let takes_type =
            word.contains("offsetof") || ["container_of", "sizeof_field"].contains(&word);
        let is_loop =
            word.contains("for_each_entry") || word.contains("Q_FOREACH") && word != "Q_FOREACH";
        for item in code.items(code.inside(open)) {
            let is_member = code.class(item.end) == b')' && code.is_name(item.start);
            let value = match holder.filter(|_| is_member) {
                Some(holder) => {
                    let member = self.b.member(holder, self.span(item.start), Space::VALUE);
                    self.designators(member, item.start + 1).0
                }
                None if code.is_cpp
                    && code.has(item.start, "{")
                    && code.class(item.start + 1) == b'.' =>
                {
                    let (ty, value) = self.b.expected(self.span(item.start).start);
                    self.braces(item.start, ty);
                    value
                }
                None => self.value_or_type(item.clone()),
            };
            let is_entry = word.contains("_entry") && code.word(item.start) == Some(Word::Tag);
            let is_holder =
                is_entry || takes_type && !is_member || is_loop && arguments.items.is_empty();
            holder = is_holder.then_some(value).or(holder);
            arguments.push(code.bytes_of(item), value);
        }
        let call = self.b.call(callee, arguments);
        holder.filter(|_| word == "container_of" || word.contains("_entry")).unwrap_or(call)
    }

    /// A block, or the initializer of a `ty`.
    fn braces(&mut self, open: usize, ty: ExprId) -> ExprId {
        let (code, inside) = (self.code, self.code.inside(open));
        if !self.is_wanted(&inside) {
            return ty;
        } else if code.outermost(inside.clone()).any(|at| code.class(at) == b';')
            || code.class(inside.end - 1) == b'}'
                && code.class(open.wrapping_sub(1)) == b'('
                && !code.is_cpp
        {
            self.block(inside);
            return UNKNOWN;
        }
        let element = self.b.step(ty, "operator[]");
        for item in code.items(inside) {
            if self.is_wanted(&item) {
                let is_lambda = code.is_cpp
                    && code.class(item.start) == b'['
                    && code.class(code.after(item.start)) != b'=';
                let (part, at) =
                    if is_lambda { (ty, item.start) } else { self.designators(ty, item.start) };
                self.expression(at..item.end, if at > item.start { part } else { element });
            }
        }
        ty
    }

    /// The part of a `ty` that `.a[1].b` at `at` means, and the end of that.
    fn designators(&mut self, mut ty: ExprId, mut at: usize) -> (ExprId, usize) {
        let code = self.code;
        loop {
            (ty, at) = match code.class(at) {
                b'.' if code.class(at + 1) == WORD => {
                    (self.b.member(ty, self.span(at + 1), Space::VALUE), at + 2)
                }
                b'[' => {
                    self.mention(code.inside(at));
                    (self.b.step(ty, "operator[]"), code.after(at))
                }
                _ => return (ty, at),
            };
        }
    }

    fn lambda(&mut self, open: usize) -> (ExprId, usize) {
        let code = self.code;
        let mut rest = code.outermost(code.after(open)..code.tokens.len()).take(64);
        let is_lambda = matches!(code.class(code.after(open)), b'(' | b'{' | b'<')
            || code.spelling(code.after(open)) == "mutable";
        let Some(body) = rest.find(|&at| code.class(at) == b'{').filter(|_| is_lambda) else {
            self.mention(code.inside(open));
            return (UNKNOWN, code.after(open));
        };
        let symbol = self.unnamed(open, Sort::Function);
        self.measure(symbol, open..code.after(body), body);
        self.nested(code.after(body), |r| {
            r.focus(open..code.after(body));
            r.enter(symbol, Region::Function);
            for capture in code.items(code.inside(open)) {
                let name = capture.start + usize::from(code.class(capture.start) == b'&');
                if code.is_name(name) && code.class(name + 1) == b'=' {
                    let value = r.expression(name + 2..capture.end, UNKNOWN);
                    let variable = r.define(name, Sort::Variable, value);
                    r.b[variable].from = r.span(capture.end).start as u32;
                } else {
                    r.mention(capture);
                }
            }
            let mut at = code.after(open);
            if let Some(end) = code.after_template(at) {
                r.template_list(at + 1..end - 1);
                at = end;
            }
            if code.class(at) == b'(' {
                r.parameters(code.inside(at));
                r.after_parameters(symbol, code.after(at)..body);
            }
            r.statements(code.inside(body));
        });
        (self.b.expr(Expr::Symbol(symbol)), code.after(body))
    }
}
