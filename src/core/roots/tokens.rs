//! Splits the build files that are programs into words, strings and marks.

use std::sync::LazyLock;

use anyhow::{Result, bail, ensure};
use regex::Regex;

use self::Token::{Mark, Text, Unclosed, Word};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    /// What stands between the quotes of a string.
    Text(&'a str),
    /// Any other character but a blank.  A newline is one, unless its statement plainly goes on.
    Mark(char),
    /// A quote that is not closed on its line, which has this number.
    ///
    /// It may be part of syntax that is unknown here, so it is an error only where it matters.
    Unclosed(usize),
}

pub struct Dialect(Regex);

const QUOTED: &str = r#""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"#;

pub static ADA: LazyLock<Dialect> = LazyLock::new(|| Dialect::new(r"--.*|\n|'", r#""[^"\n]*""#));
// What is never closed runs to the end: to look for its end again and again would be quadratic.
pub static GRADLE: LazyLock<Dialect> = LazyLock::new(|| {
    Dialect::new(r#"//.*|\\\n|(?s:/\*.*?(?:\*/|\z)|""".*?(?:"""|\z)|'''.*?(?:'''|\z))"#, QUOTED)
});
/// Ruby, and as much of Python as is needed.
pub static SCRIPT: LazyLock<Dialect> =
    LazyLock::new(|| Dialect::new(r"#.*|(?ms:^=begin.*?(?:^=end|\z)|^__END__$.*)|\\\n", QUOTED));

impl Dialect {
    fn new(skipped: &str, string: &str) -> Self {
        let pattern = format!(r#"(?:{skipped})|({string})|([0-9A-Za-z_]+)|(["'].*)|(\n|\S)"#);
        Self(Regex::new(&pattern).expect("the pattern is valid"))
    }

    pub fn tokens<'a>(&self, text: &'a str) -> Vec<Token<'a>> {
        let (mut line, mut counted) = (1, 0);
        let token = |found: regex::Captures<'a>| {
            if let Some(string) = found.get(1) {
                Some(Text(&text[string.start() + 1..string.end() - 1]))
            } else if let Some(quote) = found.get(3) {
                line += text[counted..quote.start()].matches('\n').count();
                counted = quote.start();
                Some(Unclosed(line))
            } else if let Some(word) = found.get(2) {
                Some(Word(word.as_str()))
            } else {
                found.get(4)?.as_str().chars().next().map(Mark)
            }
        };
        let mut tokens = Vec::new();
        for token in self.0.captures_iter(text).filter_map(token) {
            match (tokens.last(), token) {
                (Some(Mark('\n' | ',' | '=' | ':' | '>' | '(' | '[')), Mark('\n')) => continue,
                (Some(Mark('\n')), Mark(',' | '.' | '?' | ':' | '&' | '+' | '{' | ')' | ']')) => {
                    tokens.pop();
                }
                _ => {}
            }
            tokens.push(token);
        }
        tokens
    }
}

/// How a token changes the number of open brackets.
fn nesting(token: &Token) -> isize {
    match token {
        Mark('(' | '[' | '{') => 1,
        Mark(')' | ']' | '}') => -1,
        _ => 0,
    }
}

/// Takes tokens from `rest` up to one, outside all brackets, for which and whose index `ends` holds.
fn take<'t, 'a>(
    rest: &mut &'t [Token<'a>],
    ends: impl Fn(usize, &Token) -> bool,
) -> Result<&'t [Token<'a>]> {
    let (mut depth, mut end) = (0, 0);
    for token in *rest {
        if depth == 0 && (nesting(token) < 0 || ends(end, token)) {
            break;
        } else if let Unclosed(line) = token {
            bail!("line {line}: a string is not closed");
        }
        depth += nesting(token);
        end += 1;
    }
    ensure!(depth == 0, "a bracket is not closed");
    Ok(rest.split_off(..end).unwrap_or_default())
}

/// Takes the rest of a statement.
pub fn statement<'t, 'a>(rest: &mut &'t [Token<'a>]) -> Result<&'t [Token<'a>]> {
    take(rest, |_, token| matches!(token, Mark('\n' | ';')))
}

/// Takes the bracket that `rest` starts with, up to its mate, and returns what is between them.
pub fn group<'t, 'a>(rest: &mut &'t [Token<'a>]) -> Result<&'t [Token<'a>]> {
    match take(rest, |index, _| index > 0)? {
        [_, inside @ .., _] => Ok(inside),
        _ => Ok(&[]),
    }
}

/// Takes the arguments of a call, which are in parentheses or else the rest of the statement.
pub fn arguments<'t, 'a>(rest: &mut &'t [Token<'a>]) -> Result<&'t [Token<'a>]> {
    if rest.first() == Some(&Mark('(')) { group(rest) } else { statement(rest) }
}

/// The expressions that commas part.  A literal list or map among them stands for its own.
pub fn elements<'t, 'a>(list: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    split(list).flat_map(|element| {
        let mut rest = match element {
            [Word("listOf" | "setOf" | "arrayOf" | "mapOf"), rest @ ..] => rest,
            _ => element,
        };
        let is_opened = rest.first().is_some_and(|token| nesting(token) > 0);
        split(group(&mut rest).ok().filter(|_| is_opened && rest.is_empty()).unwrap_or(element))
    })
}

fn split<'t, 'a>(list: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0;
    let parts = list.split(move |token| {
        depth += nesting(token);
        depth == 0 && *token == Mark(',')
    });
    let parts = parts.map(|part| part.strip_prefix(&[Mark('\n')]).unwrap_or(part));
    parts.map(|part| part.strip_suffix(&[Mark('\n')]).unwrap_or(part)).filter(|it| !it.is_empty())
}

/// The name and the value of an argument that has a name, in Ruby, Groovy or Kotlin.
pub fn option<'t, 'a>(argument: &'t [Token<'a>]) -> Option<(&'a str, &'t [Token<'a>])> {
    match argument.strip_prefix(&[Mark(':')]).unwrap_or(argument) {
        [Word(name) | Text(name), Mark('='), Mark('>'), value @ ..]
        | [Word(name) | Text(name), Mark(':' | '=') | Word("to"), value @ ..] => {
            Some((name, value))
        }
        _ => None,
    }
}

/// The strings among `tokens`.
pub fn texts<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    tokens.iter().filter_map(|token| if let Text(text) = token { Some(*text) } else { None })
}
