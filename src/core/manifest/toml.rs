//! TOML, whose parser keeps all that it is given, and so is given only the wanted statements.

use std::ops::Range;

use anyhow::{Result, anyhow};
use serde::de::DeserializeOwned;
use toml_parser::Source;
use toml_parser::lexer::{Lexer, TokenKind};

use super::fields::Fields;
use super::{GROWTH, Reading};

/// The table headers and pairs of a text that are wanted or malformed, as ranges of bytes.
struct Statements<'a> {
    text: &'a str,
    tokens: Lexer<'a>,
    top: Fields<'a>,
    /// What is wanted of the present table.
    table: Option<Fields<'a>>,
}

impl Reading<'_> {
    /// At least the parts of the text that the dotted `paths` name, which have spaces between them.
    pub fn toml<T: DeserializeOwned>(&self, paths: &str) -> Result<T> {
        let mut wanted = String::new();
        for range in Statements::new(self.text, paths) {
            self.keep(range.len().saturating_mul(GROWTH))?;
            wanted += &self.text[range];
        }
        toml::from_str(&wanted).map_err(|error| {
            let mut bytes = Statements::new(self.text, paths).flatten();
            let at = bytes.nth(error.span().map_or(0, |span| span.start));
            let before = self.text.bytes().take(at.unwrap_or(self.text.len()));
            anyhow!("line {}: {}", before.filter(|&it| it == b'\n').count() + 1, error.message())
        })
    }
}

impl<'a> Statements<'a> {
    fn new(text: &'a str, paths: &'a str) -> Self {
        let top = Fields::new(paths);
        Self { text, tokens: Source::new(text).lex(), table: Some(top.clone()), top }
    }

    /// The next statement with its newline, and whether it is wanted or malformed.
    fn read(&mut self) -> Option<(Range<usize>, bool)> {
        use TokenKind::*;
        let first =
            self.tokens.find(|it| !matches!(it.kind(), Whitespace | Comment | Newline | Eof))?;
        let is_header = first.kind() == LeftSquareBracket;
        let mut fields = if is_header { Some(self.top.clone()) } else { self.table.clone() };
        let (mut depth, mut has_value, mut end) = (0isize, false, 0);
        for token in [first].into_iter().chain(&mut self.tokens) {
            end = token.span().end();
            match token.kind() {
                Atom | BasicString | LiteralString if !has_value => {
                    let key = self.text[token.span().start()..end].trim_matches(['"', '\'']);
                    fields = fields.and_then(|it| it.under(key));
                }
                Equals => has_value = true,
                LeftSquareBracket | LeftCurlyBracket => depth += 1,
                RightSquareBracket | RightCurlyBracket => depth -= 1,
                Newline if depth <= 0 => break,
                _ => {}
            }
        }
        let is_kept = fields.is_some() || depth != 0 || is_header == has_value;
        if is_header {
            self.table = fields;
        }
        Some((first.span().start()..end, is_kept))
    }
}

impl Iterator for Statements<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        std::iter::from_fn(|| self.read()).find(|(_, is_kept)| *is_kept).map(|(range, _)| range)
    }
}

#[cfg(test)]
mod tests {
    use toml::Table;

    use super::*;

    #[test]
    fn only_the_wanted_statements_are_parsed() {
        let text = "no = \"\"\"\n[a]\n\"\"\"\n'a'.b = 1\n[[c]] # note\nno = [\n[1],\n]\nd = {e = 2}\n\
                    [no.c]\nd = 3\n[ f . \"g.h\" ]\ni = 4\nno = 5";
        let expected = "a.b = 1\nc = [{d.e = 2}]\nf.'g.h'.i = 4".parse::<Table>().unwrap();
        assert_eq!(Reading::new(text).toml::<Table>("a c.d f.*.i").unwrap(), expected);
    }

    #[test]
    fn an_error_has_its_line() {
        for flaw in ["[a", "<<<<<<< HEAD", "[a]]", "a = ?", "no = ]"] {
            let error =
                Reading::new(&format!("no = 1\n\n{flaw}\n")).toml::<Table>("a").unwrap_err();
            assert!(error.to_string().starts_with("line 3: "), "{flaw}: {error}");
        }
    }

    #[test]
    fn only_what_is_kept_counts_against_the_limit() {
        let text = format!("a = 1\nb = '{}'", " ".repeat(5 << 20));
        assert_eq!(Reading::new(&text).toml::<Table>("a").unwrap().len(), 1);
        assert!(
            Reading::new(&text).toml::<Table>("b").unwrap_err().to_string().contains("256 MiB")
        );
    }

    #[test]
    fn deep_nesting_overflows_no_stack() {
        let deep = |piece: &str| piece.repeat(100_000);
        for text in [
            format!("a = {}{}", deep("["), deep("]")),
            deep("a.") + "a = 1",
            format!("[{}a]", deep("a.")),
        ] {
            assert!(Reading::new(&text).toml::<Table>("a").is_err());
        }
    }
}
