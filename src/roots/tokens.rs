//! Splits the build files that are programs into words, strings and marks.

use std::sync::LazyLock;

use anyhow::{Result, bail};
use regex::Regex;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    /// What stands between the quotes of a string.
    Text(&'a str),
    /// Any other character but a blank.  A newline is one.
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
    Dialect::new(r#"//.*|(?s:/\*.*?(?:\*/|\z)|""".*?(?:"""|\z)|'''.*?(?:'''|\z))"#, QUOTED)
});
/// Ruby, and as much of Python as is needed.
pub static SCRIPT: LazyLock<Dialect> =
    LazyLock::new(|| Dialect::new(r"#.*|(?ms:^=begin.*?(?:^=end|\z))|\\\n", QUOTED));

impl Dialect {
    fn new(skipped: &str, string: &str) -> Self {
        let pattern = format!(r#"(?:{skipped})|({string})|([0-9A-Za-z_]+)|(["'].*)|(\n|\S)"#);
        Self(Regex::new(&pattern).expect("the pattern is valid"))
    }

    pub fn tokens<'a>(&self, text: &'a str) -> Vec<Token<'a>> {
        let (mut line, mut counted) = (1, 0);
        let token = |found: regex::Captures<'a>| {
            if let Some(string) = found.get(1) {
                Some(Token::Text(&text[string.start() + 1..string.end() - 1]))
            } else if let Some(quote) = found.get(3) {
                line += text[counted..quote.start()].matches('\n').count();
                counted = quote.start();
                Some(Token::Unclosed(line))
            } else if let Some(word) = found.get(2) {
                Some(Token::Word(word.as_str()))
            } else {
                found.get(4)?.as_str().chars().next().map(Token::Mark)
            }
        };
        self.0.captures_iter(text).filter_map(token).collect()
    }
}

/// Takes the arguments of a call from the start of `rest`.
///
/// They are in parentheses, or else end with a line that has no comma at its end.
pub fn arguments<'t, 'a>(rest: &mut &'t [Token<'a>]) -> Result<&'t [Token<'a>]> {
    let is_enclosed = rest.first() == Some(&Token::Mark('('));
    let (mut depth, mut end, mut last) = (0, 0, Token::Mark(' '));
    for &token in *rest {
        match token {
            Token::Unclosed(line) => bail!("line {line}: a string is not closed"),
            Token::Mark('(' | '[' | '{') => depth += 1,
            Token::Mark(')' | ']' | '}' | ';') if depth == 0 => break,
            Token::Mark(')' | ']' | '}') => depth -= 1,
            Token::Mark('\n') if depth == 0 && last != Token::Mark(',') => break,
            _ => {}
        }
        end += 1;
        if is_enclosed && depth == 0 {
            break;
        } else if token != Token::Mark('\n') {
            last = token;
        }
    }
    if depth > 0 {
        bail!("a bracket is not closed");
    }
    let taken;
    (taken, *rest) = rest.split_at(end);
    Ok(if is_enclosed { &taken[1..end - 1] } else { taken })
}

/// The strings among `tokens`.
pub fn texts<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    tokens.iter().filter_map(|token| if let Token::Text(text) = token { Some(*text) } else { None })
}
