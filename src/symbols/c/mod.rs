//! C and C++, whose macros no grammar can parse.
//!
//! A lexer finds the `#define`s and splits the rest into statements.  Each is parsed
//! alone, as an outline with no bodies, values or attributes.  So an error spoils one
//! statement at most, and a search for one name parses only the statements that have it.

mod lexer;
mod outline;
mod statement;

use std::ops::Range;

use anyhow::Result;

use super::grammar::{Grammar, Reading};
use super::languages::Language;
use super::{Definition, Kind, Role, join_scopes, locals};
use crate::job::Job;
use lexer::{Lexed, SCOPE, WORD};
use outline::Outline;
use statement::{Code, Part, Statement};

/// A larger file would have too many tokens to keep.
pub const MAX_SIZE: usize = 32 << 20;

pub struct Source<'a> {
    text: &'a str,
    lexed: Lexed,
    grammar: &'a Grammar,
    is_cpp: bool,
}

impl<'a> Source<'a> {
    /// Text that is plainly C++ is read as such, since headers of both end in `.h`.
    pub fn new(text: &'a str, grammar: &'a Grammar) -> Self {
        let mut source = Self { text, lexed: lexer::lex(text), grammar, is_cpp: false };
        if let Some(cpp) = Language::cpp()
            && (std::ptr::eq(cpp, grammar) || source.looks_like_cpp())
        {
            (source.grammar, source.is_cpp) = (cpp, true);
        }
        source
    }

    /// The definitions of `wanted`, or of every name.  `None` past the limits of a parse.
    pub fn definitions(&self, wanted: Option<&str>, job: &Job) -> Result<Option<Vec<Definition>>> {
        let (code, mut reading) = (self.code(), Reading::new(self.grammar, job));
        let is_wanted =
            |range: &Range<usize>| wanted.is_none_or(|it| self.text[range.clone()] == *it);
        let place = |at: usize| code.tokens[at].start..code.tokens[at].end;
        let plain = |range, role| Definition { range, role, scope: String::new() };
        let macros = self.lexed.macros.iter().filter(|range| is_wanted(range));
        let mut found: Vec<_> = macros.map(|range| plain(range.clone(), Role::Macro)).collect();
        // `~A` and `operator==` are several tokens.
        let word = wanted.and_then(|name| name.split(|it| !is_word(it)).find(|it| !it.is_empty()));
        let has_word = |at| word.is_none_or(|word| code.spelling(at) == word);
        for (statement, scopes) in self.statements() {
            job.check()?;
            let scope = |inner: &str| {
                join_scopes(scopes.iter().map(|&at| code.spelling(at)).chain(inner.split('.')))
            };
            for name in self.namespaces(&statement).into_iter().flatten() {
                found.push(Definition { range: place(name), role: Role::Module, scope: scope("") });
            }
            let outline = Outline::new(code, &statement);
            found.extend(outline.guesses.iter().map(|&at| plain(place(at), Role::Declaration)));
            if !outline.words.iter().any(|&(_, at)| has_word(at)) {
                continue;
            }
            let Some(marks) = reading.parse(&outline.text)? else { return Ok(None) };
            let token = |end| outline.words.get(outline.words.partition_point(|it| it.0 < end));
            for Definition { range, role, scope: inner } in marks.definitions(&outline.text) {
                if let (Some(first), Some(last)) = (token(range.start + 1), token(range.end)) {
                    let range = place(first.1).start..place(last.1).end;
                    found.push(Definition { range, role, scope: scope(&inner) });
                }
            }
        }
        found.retain(|it| self.text.get(it.range.clone()).is_some() && is_wanted(&it.range));
        found.sort_by_key(|it| it.range.start);
        Ok(Some(found))
    }

    /// Where the local name at `range` is bound.  Only the statement around it is parsed.
    pub fn binding(&self, range: Range<usize>, job: &Job) -> Result<Option<Range<usize>>> {
        let tokens = &self.lexed.tokens;
        let mut start = 0;
        for (statement, _) in self.statements() {
            let end = tokens[statement.end.min(tokens.len()) - 1].end;
            if end >= range.end && !self.is_container(&statement) {
                let Some(text) = self.text.get(start..end).filter(|_| start <= range.start) else {
                    break;
                };
                let Some(marks) = Reading::new(self.grammar, job).parse(text)? else { break };
                let found = locals::binding(&marks, text, range.start - start..range.end - start);
                return Ok(found.map(|found| found.start + start..found.end + start));
            }
            let inner = statement.body.as_ref().filter(|_| self.is_container(&statement));
            start = inner.map_or(end, |body| tokens[body.start - 1].end);
        }
        Ok(None)
    }

    pub fn into_prose(self) -> Vec<(Range<usize>, Kind)> {
        self.lexed.prose
    }

    fn code(&self) -> Code<'_> {
        Code { text: self.text, tokens: &self.lexed.tokens, is_cpp: self.is_cpp }
    }

    /// The outermost statements and those of namespaces, each with the namespaces around it.
    fn statements(&self) -> impl Iterator<Item = (Statement, Vec<usize>)> {
        let (code, mut at) = (self.code(), 0);
        // Each open namespace's name, and where it ends.
        let mut open: Vec<(usize, usize)> = Vec::new();
        std::iter::from_fn(move || {
            while open.pop_if(|(_, end)| *end <= at).is_some() {}
            let statement =
                (at < code.tokens.len()).then(|| code.statement(at..code.tokens.len()))?;
            let scopes = open.iter().rev().take(super::MAX_SCOPES).rev().map(|it| it.0).collect();
            at = statement.end;
            if let (Some(names), Some(body)) = (self.namespaces(&statement), &statement.body) {
                open.extend(names.into_iter().map(|name| (name, body.end)));
                at = body.start;
            }
            Some((statement, scopes))
        })
    }

    fn is_container(&self, statement: &Statement) -> bool {
        self.namespaces(statement).is_some()
    }

    /// The names of the namespaces that `statement` opens.  `extern "C" {` opens one without.
    fn namespaces(&self, statement: &Statement) -> Option<Vec<usize>> {
        let code = self.code();
        let (storage, body) = statement.storage.zip(statement.body.as_ref())?;
        let name = statement.parts.iter().find_map(|part| match part {
            Part::Name(name) if name.start > storage => Some(name.clone()),
            _ => None,
        });
        let is_linkage = code.spelling(storage) == "extern" && body.start == storage + 3;
        (is_linkage || code.spelling(storage) == "namespace")
            .then(|| name.into_iter().flatten().filter(|&at| code.class(at) == WORD).collect())
    }

    fn looks_like_cpp(&self) -> bool {
        let code = self.code();
        let mut at = 0;
        while at < code.tokens.len() {
            let next = [code.class(at + 1), code.class(at + 2), code.class(at + 3)];
            match (code.spelling(at), next) {
                ("namespace", [b'{', ..] | [WORD, b'{' | SCOPE, _])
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
}

fn is_word(character: char) -> bool {
    !character.is_ascii() || super::is_word(character as u8)
}

/// Whether the name between `before` and `after` is surely not being defined or declared.
pub fn is_plain_use(before: &[u8], after: &[u8]) -> bool {
    let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or(before);
    let (lead, next) = (line.trim_ascii_end(), after.trim_ascii_start());
    if lead.ends_with(b"define") {
        return false;
    }
    matches!(lead, [.., b'.' | b'=' | b'!' | b'|'] | [.., b'-', b'>'])
        || lead.ends_with(b"\treturn")
        || matches!(next, [b'*', ..] | [b'-', b'>', ..] | [b'.', ..])
        // No parameter starts so, and `(&name)` is rare.
        || next.starts_with(b"(&") && lead.is_empty()
}
