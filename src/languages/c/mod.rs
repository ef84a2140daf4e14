//! C and C++, where macros hide definitions from a grammar, and files are too large for one.
//!
//! A lexer finds the `#define`s, and the rest is split into statements, so that what cannot be
//! understood spoils one statement at most.

mod lexer;
mod outline;
mod statement;

use super::{Definition, Language, Layout, Reader, Role, edges};
use lexer::{Lexed, SCOPE, WORD};
use outline::Outline;
use statement::Code;

const C: Language = Language {
    name: "C",
    family: "c",
    extensions: "c h",
    modes: "c",
    reader: Reader::Scanner(|text, _| Source::new(text, false).into_layout().into()),
    is_in_name: edges::with_dollar,
    is_plain_use,
    is_global: true,
    has_object_dots: true,
    ..Language::PLAIN
};

pub static LANGUAGES: &[Language] = &[
    #[cfg(feature = "c")]
    C,
    #[cfg(feature = "cpp")]
    Language {
        name: "C++",
        extensions: "cc cpp cxx c++ C hh hpp hxx h++ H ipp tcc inl cu cuh ino",
        modes: "c++",
        reader: Reader::Scanner(|text, _| Source::new(text, true).into_layout().into()),
        has_bare_members: true,
        ..C
    },
];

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
