//! C and C++, where macros hide definitions from a grammar, and files are too large for one.
//!
//! A lexer finds the `#define`s, and the rest is split into statements, so that what cannot be
//! understood spoils one statement at most.  The grammar reads only the function around point.

mod lexer;
mod outline;
mod statement;

use std::ops::Range;

use super::kinds::Layout;
use super::{Definition, Role};
use lexer::{Lexed, SCOPE, WORD};
use outline::Outline;
use statement::Code;

pub struct Source<'a> {
    text: &'a str,
    lexed: Lexed,
    pub is_cpp: bool,
}

impl<'a> Source<'a> {
    /// Text that is plainly C++ is read as such, since headers of both end in `.h`.
    pub fn new(text: &'a str, is_cpp: bool) -> Self {
        let mut source = Self { text, lexed: lexer::lex(text), is_cpp };
        source.is_cpp = is_cpp || looks_like_cpp(source.code());
        source
    }

    pub fn into_layout(self) -> Layout {
        let mut definitions = Outline::new(self.code()).definitions;
        let as_macro = |range| Definition { range, role: Role::Macro, scope: String::new() };
        definitions.extend(self.lexed.macros.into_iter().map(as_macro));
        definitions.sort_by_key(|it| it.range.start);
        Layout { definitions, prose: self.lexed.prose, calls: None }
    }

    /// The bytes of the function that has the byte `at`.
    pub fn function_around(&self, at: usize) -> Option<Range<usize>> {
        Outline::new(self.code()).functions.into_iter().find(|function| function.contains(&at))
    }

    /// The parameter of the macro whose text has the name at `range`.
    pub fn macro_parameter(&self, range: Range<usize>) -> Option<Range<usize>> {
        let start = self.lexed.macros.iter().rfind(|name| name.end <= range.start)?.end;
        let (list, body) = self.text[start..range.start].strip_prefix('(')?.split_once(')')?;
        let is_continued = body.split('\n').rev().skip(1).all(|line| line.ends_with('\\'));
        let mut names = list.split(|it| u8::try_from(it).is_ok_and(|it| !super::is_word(it)));
        let name = names.find(|&name| is_continued && *name == self.text[range.clone()])?;
        let at = name.as_ptr().addr() - self.text.as_ptr().addr();
        Some(at..at + name.len())
    }

    fn code(&self) -> Code<'_> {
        Code { text: self.text, tokens: &self.lexed.tokens, is_cpp: self.is_cpp }
    }
}

fn looks_like_cpp(code: Code) -> bool {
    let mut at = 0;
    while at < code.tokens.len() {
        let next = [code.class(at + 1), code.class(at + 2), code.class(at + 3)];
        match (code.spelling(at), next) {
            ("namespace", [b'{', ..] | [WORD, b'{' | SCOPE | WORD, _])
            | ("class", [WORD, b'{' | b':', _] | [WORD, WORD, b'{' | b':'])
            | ("template", [b'<', ..])
            | ("::" | "virtual", [WORD, ..]) => return true,
            // Parentheses may hold the `::` of an `asm`.
            ("(", _) => at = code.after(at),
            ("{", _) if at > 0 && code.class(at - 1) == b')' => at = code.after(at),
            _ => at += 1,
        }
    }
    false
}

/// Whether the name between `before` and `after` is surely not being defined or declared.
pub fn is_plain_use(before: &[u8], after: &[u8]) -> bool {
    let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or(before);
    let (lead, next) = (line.trim_ascii_end(), after.trim_ascii_start());
    // A call stands where no type can come before it, and has no body.
    let is_statement = || {
        let end = next.iter().take(400).position(|byte| b";{".contains(byte));
        matches!(before.trim_ascii_end().last(), Some(b';' | b'{' | b'}' | b')' | b':' | b'/'))
            && end.is_some_and(|end| next[..=end].ends_with(b");"))
    };
    let is_call = match lead {
        [] => !line.is_empty() && is_statement(),
        _ => lead.ends_with(b"("),
    };
    let is_operand =
        matches!(lead, [.., b'.' | b'=' | b'!' | b'|' | b'+' | b'-' | b'?'] | [.., b'-', b'>'])
            || lead.ends_with(b"\treturn")
            || matches!(next, [b'*' | b'.', ..] | [b'-', b'>', ..]);
    !lead.ends_with(b"define") && (is_operand || next.starts_with(b"(") && is_call)
}
