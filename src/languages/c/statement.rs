//! Splits tokens into statements, and drops what no definition's name can be in.

use std::ops::Range;

use super::lexer::{LITERAL, SCOPE, Token, WORD};

/// How far ahead the end of template arguments or of old-style parameters is sought.
const LOOKAHEAD: usize = 200;

/// A longer statement is cut, because each brace in it looks at all that came before.
const MAX_PARTS: usize = 1000;

/// Tokens and their text.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub is_cpp: bool,
}

#[derive(Default)]
pub struct Statement {
    pub parts: Vec<Part>,
    /// The tokens between the braces of a function or namespace.
    pub body: Option<Range<usize>>,
    /// `typedef`, `extern`, `using`, `namespace` and their like, by index.
    pub storage: Option<usize>,
    pub tokens: Range<usize>,
}

#[derive(Clone, PartialEq)]
pub enum Part {
    /// The tokens of a name, which may be qualified or an operator's.
    Name(Range<usize>),
    /// A type that is built in, or that a macro makes.
    Type,
    /// `struct`, `union`, `enum` or `class`.
    Tag(usize),
    /// The tokens between the braces of a tagged type.
    Members(Range<usize>),
    /// The tokens between the parentheses of parameters, or of a macro's arguments.
    Arguments(Range<usize>),
    /// One of `*()[,:`.
    Mark(u8),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Word {
    Type,
    Tag,
    Storage,
    /// Starts a declaration, and tells nothing of it.
    Specifier,
    /// Tells nothing, and nor do its arguments.
    Noise,
    TypeOf,
    Access,
    Operator,
    Name,
}

impl<'a> Code<'a> {
    pub fn class(&self, at: usize) -> u8 {
        self.tokens.get(at).map_or(b';', |token| token.class)
    }

    pub fn spelling(&self, at: usize) -> &'a str {
        self.tokens.get(at).and_then(|it| self.text.get(it.bytes())).unwrap_or("")
    }

    /// The bytes of `tokens`, of which there is at least one.
    pub fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        let last = self.tokens[tokens.end.min(self.tokens.len()) - 1];
        self.tokens[tokens.start].bytes().start..last.bytes().end
    }

    /// The same, where there may be none.
    pub fn bytes_of(&self, tokens: Range<usize>) -> Range<usize> {
        if tokens.start < tokens.end.min(self.tokens.len()) { self.bytes(tokens) } else { 0..0 }
    }

    /// The index after the token `at`, and after all that it encloses.
    pub fn after(&self, at: usize) -> usize {
        self.tokens.get(at).and_then(|token| token.partner()).unwrap_or(at) + 1
    }

    /// The same tokens, which seem to end with a semicolon at `end`.
    pub fn until(self, end: usize) -> Self {
        Self { tokens: &self.tokens[..end.min(self.tokens.len())], ..self }
    }

    /// The tokens between the bracket `at` and its partner.
    pub fn inside(&self, at: usize) -> Range<usize> {
        at + 1..(self.after(at) - 1).max(at + 1)
    }

    /// Whether the punctuation `marks` starts at `at`, with no space in it.
    pub fn has(&self, at: usize, marks: &str) -> bool {
        let rest = self.tokens.get(at).and_then(|token| self.text.get(token.bytes().start..));
        rest.is_some_and(|rest| rest.starts_with(marks))
    }

    /// The parts of `range` between its commas.
    pub fn items(self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (code, end) = (self.until(range.end), range.end);
        let item = move |at: usize| (at < end).then(|| at..code.after_value(at).min(end));
        std::iter::successors(item(range.start), move |last| item(last.end + 1))
    }

    /// The tokens of `range` that no bracket in it encloses.
    pub fn outermost(self, range: Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), move |&at| Some(self.after(at)))
            .take_while(move |&at| at < range.end)
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.word(at) == Some(Word::Name)
    }

    /// Whether a type with members starts at `at`, in its plainest form.
    pub fn starts_type(&self, at: usize) -> bool {
        let next = [self.class(at + 1), self.class(at + 2)];
        matches!(next, [b'{', _] | [WORD, b'{' | b':']) && self.word(at) == Some(Word::Tag)
    }

    pub fn word(&self, at: usize) -> Option<Word> {
        (self.class(at) == WORD).then(|| match self.spelling(at) {
            "void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed"
            | "unsigned" | "auto" | "_Bool" | "__signed__" => Word::Type,
            "struct" | "union" | "enum" => Word::Tag,
            "typedef" | "extern" => Word::Storage,
            "static" | "inline" | "register" | "_Noreturn" | "_Thread_local" => Word::Specifier,
            "const" | "volatile" | "restrict" | "__restrict" | "__extension__"
            | "__attribute__" | "__attribute" | "__declspec" | "asm" | "__asm" | "__asm__"
            | "_Alignas" | "alignas" | "_Static_assert" | "static_assert" | "_Pragma" => {
                Word::Noise
            }
            "typeof" | "__typeof" | "__typeof__" | "decltype" | "_Atomic" => Word::TypeOf,
            _ if !self.is_cpp => Word::Name,
            "bool" => Word::Type,
            "class" => Word::Tag,
            "using" | "namespace" | "friend" | "concept" => Word::Storage,
            "template" | "virtual" | "explicit" | "constexpr" | "consteval" | "constinit"
            | "mutable" | "thread_local" | "export" => Word::Specifier,
            "typename" | "noexcept" | "throw" | "final" | "override" | "requires" => Word::Noise,
            "public" | "protected" | "private" | "signals" | "Q_SIGNALS" => Word::Access,
            "operator" => Word::Operator,
            _ => Word::Name,
        })
    }

    /// The statement that starts at the first token of `range`.
    pub fn statement(&self, range: Range<usize>) -> Statement {
        let tokens = range.start..range.start;
        let mut statement = Statement { tokens, ..Statement::default() };
        while statement.tokens.end < range.end
            && statement.parts.len() < MAX_PARTS
            && self.extend(&mut statement)
        {}
        statement
    }

    /// Reads the next part of `statement`, and returns whether it goes on.
    fn extend(&self, statement: &mut Statement) -> bool {
        let at = statement.tokens.end;
        statement.tokens.end = self.after(at);
        match self.class(at) {
            b';' | b'}' => return false,
            b'{' => return self.braces(statement, at),
            b'(' if self.is_declarator(at) && !self.is_initializer(&statement.parts, at) => {
                statement.tokens.end = at + 1;
                statement.parts.push(Part::Mark(b'('));
            }
            b'(' => return self.arguments(statement, at),
            b'[' if self.class(at + 1) == b'[' => {}
            b'<' => statement.tokens.end = self.after_template(at).unwrap_or(at + 1),
            b'=' => statement.tokens.end = self.after_value(at),
            b'*' | b'&' | b'^' => statement.parts.push(Part::Mark(b'*')),
            mark @ (b')' | b'[' | b',' | b':') => statement.parts.push(Part::Mark(mark)),
            WORD | b'~' => return self.words(statement, at),
            _ => {}
        }
        true
    }

    fn words(&self, statement: &mut Statement, at: usize) -> bool {
        let word = self.word(at).unwrap_or(Word::Name);
        if matches!(word, Word::Noise | Word::TypeOf) && self.class(at + 1) == b'(' {
            statement.tokens.end = self.after(at + 1);
        }
        match word {
            Word::Type | Word::TypeOf => statement.parts.push(Part::Type),
            // `enum class` is one tag.
            Word::Tag if matches!(statement.parts.last(), Some(Part::Tag(_))) => {}
            Word::Tag => statement.parts.push(Part::Tag(at)),
            Word::Storage => _ = statement.storage.get_or_insert(at),
            Word::Access if !statement.parts.contains(&Part::Mark(b':')) => {
                statement.parts.clear();
                let colon = (at + 1..at + 3).find(|&at| self.class(at) == b':');
                statement.tokens.end = colon.unwrap_or(at) + 1;
                return false;
            }
            Word::Name | Word::Operator => {
                statement.tokens.end = self.after_name(at);
                statement.parts.push(Part::Name(at..statement.tokens.end));
            }
            Word::Specifier | Word::Noise | Word::Access => {}
        }
        true
    }

    /// The index after the name that starts at `at`, which may be qualified or an operator's.
    pub fn after_name(&self, mut at: usize) -> usize {
        while let Some(next) = self.after_qualifier(at) {
            at = next;
        }
        at += usize::from(self.class(at) == b'~');
        let mut ends = (at + 2..at + 40).filter(|_| self.word(at) == Some(Word::Operator));
        ends.find(|&at| self.class(at) == b'(').unwrap_or(at + 1)
    }

    /// The index after the `A::` or `A<T>::` that starts at `at`, if one does.
    pub fn after_qualifier(&self, at: usize) -> Option<usize> {
        let next = self.after_template(at + 1).unwrap_or(at + 1);
        let is_qualifier = self.is_name(at) && self.class(next) == SCOPE;
        (is_qualifier && matches!(self.class(next + 1), WORD | b'~')).then_some(next + 1)
    }

    /// The index after the template arguments that start at `at`, if any do.
    pub fn after_template(&self, at: usize) -> Option<usize> {
        (self.is_cpp && self.class(at) == b'<').then_some(())?;
        let mut depth = 0;
        for at in self.outermost(at..self.tokens.len()).take(LOOKAHEAD) {
            match self.class(at) {
                b'<' => depth += 1,
                b'>' if depth == 1 => return Some(at + 1),
                b'>' => depth -= 1,
                b';' => break,
                _ => {}
            }
        }
        None
    }

    /// The index of the comma or semicolon that ends the value at `at`.
    pub fn after_value(&self, mut at: usize) -> usize {
        while !matches!(self.class(at), b',' | b';' | b'}') {
            at = self.after_template(at).unwrap_or_else(|| self.after(at));
        }
        at
    }

    /// Whether the parenthesis at `at` encloses a name, as in `(*handler)(int)`.
    fn is_declarator(&self, at: usize) -> bool {
        let next = self.class(self.after(at));
        matches!(self.class(at + 1), b'*' | b'^')
            || next == b'(' && self.after(at) <= at + 8
            || next == b'[' && self.class(at + 1) == b'&'
    }

    /// Whether the parentheses at `at`, after `parts`, are as in `T & a(*b);`.
    fn is_initializer(&self, parts: &[Part], at: usize) -> bool {
        let is_named = matches!(parts, [.., Part::Name(_) | Part::Mark(b'*'), Part::Name(_)]);
        self.is_cpp
            && is_named
            && self.class(self.after(at)) == b';'
            && !is_like_macro(self.spelling(at - 1))
    }

    fn arguments(&self, statement: &mut Statement, at: usize) -> bool {
        let (inside, next) = (at + 1..statement.tokens.end - 1, statement.tokens.end);
        // In C++, a constructor is alone too.
        let is_alone = matches!(statement.parts[..], [Part::Name(_)])
            && (!self.is_cpp || is_like_macro(self.spelling(at - 1)));
        if let Some(body) = self.after_old_parameters(inside.clone()) {
            statement.tokens.end = body;
        } else if matches!(self.word(next), Some(Word::Name | Word::Operator))
            || matches!(self.class(next), b'*' | b'~')
        {
            // A macro alone on its line needs no semicolon.  Before a name it is a type.
            let gap = self.tokens[next - 1].bytes().end..self.tokens[next].bytes().start;
            if is_alone && self.text.get(gap).is_some_and(|gap| gap.contains('\n')) {
                statement.parts.push(Part::Arguments(inside));
                return false;
            } else if is_alone && self.class(next + 1) != b'{' {
                statement.parts[0] = Part::Type;
                return true;
            }
        } else if self.word(next).is_some_and(|it| it != Word::Noise) {
            // What follows starts a declaration, so this was a macro or another branch.
            statement.parts.push(Part::Arguments(inside));
            return false;
        }
        statement.parts.push(Part::Arguments(inside));
        true
    }

    /// The index of the body, if `names` are parameters as in `f(a) int a; {`.
    fn after_old_parameters(&self, names: Range<usize>) -> Option<usize> {
        let is_list = names.clone().all(|at| matches!(self.class(at), WORD | b','));
        (!self.is_cpp && !names.is_empty() && is_list).then_some(())?;
        (self.class(names.end + 1) == WORD).then_some(())?;
        let mut rest = self.outermost(names.end + 1..self.tokens.len()).take(LOOKAHEAD);
        rest.find(|&at| matches!(self.class(at), b'{' | b'=' | LITERAL))
            .filter(|&at| self.class(at) == b'{' && self.class(at - 1) == b';')
    }

    fn braces(&self, statement: &mut Statement, at: usize) -> bool {
        let inside = at + 1..statement.tokens.end - 1;
        let parts = &statement.parts;
        let head = parts.split(|part| *part == Part::Mark(b':')).next().unwrap_or_default();
        let is_arguments = |part: &Part| matches!(part, Part::Arguments(_));
        // In `struct ALIGNED(8) name {`, the arguments are not a function's.
        let after_tag = head.iter().rposition(|part| matches!(part, Part::Tag(_)));
        let is_type = after_tag.is_some_and(|tag| {
            !head[..tag].iter().any(is_arguments)
                && !head.iter().skip(tag + 3).any(is_arguments)
                && !head[tag..].iter().any(|it| matches!(it, Part::Members(_) | Part::Mark(_)))
        });
        if is_type {
            statement.parts.truncate(head.len());
            statement.parts.push(Part::Members(inside));
            return true;
        }
        // Braces that give a variable or, in a constructor, a member its value.
        let is_value = if head.iter().any(is_arguments) {
            head.len() < parts.len() && matches!(self.class(at - 1), WORD | b'>')
        } else {
            !parts.is_empty() && matches!(self.class(statement.tokens.end), b';' | b',')
        };
        if is_value && statement.storage.is_none_or(|it| self.spelling(it) != "namespace") {
            return true;
        }
        statement.body = Some(inside);
        false
    }
}

pub fn is_like_macro(word: &str) -> bool {
    word.starts_with("__") || word.len() > 1 && !word.contains(|it: char| it.is_lowercase())
}
