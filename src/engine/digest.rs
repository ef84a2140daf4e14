//! A hash of source text, for `build.rs`.

use std::fmt;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// FNV-1a.  The standard library's hash may differ between two machines' versions of Rust.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Digest(u64);

impl Digest {
    pub fn add(&mut self, text: &str) {
        // A checkout on Windows may have other line endings.
        for byte in text.bytes().filter(|&byte| byte != b'\r').chain([0xff]) {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    /// Adds the tokens of `text`, less those of its doc comments and its tests.
    pub fn add_rust(&mut self, text: &str) {
        match text.parse() {
            Ok(tokens) => self.add_tokens(tokens),
            // The compiler will say what is wrong.
            Err(_) => self.add(text),
        }
    }

    fn add_tokens(&mut self, tokens: TokenStream) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        while let [first, others @ ..] = rest {
            rest = match attribute(rest) {
                Some((text, after)) if text.starts_with("doc =") => after,
                Some((text, after)) if text == "cfg (test)" => {
                    after.iter().position(ends_item).map_or(&[], |end| &after[end + 1..])
                }
                _ => {
                    self.add_token(first);
                    others
                }
            };
        }
    }

    fn add_token(&mut self, token: &TokenTree) {
        let TokenTree::Group(group) = token else { return self.add(&token.to_string()) };
        self.add(&format!("{:?}", group.delimiter()));
        self.add_tokens(group.stream());
        self.add("");
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:016x}", self.0)
    }
}

/// The text of the attribute that `tokens` start with, and the tokens after it.
fn attribute(tokens: &[TokenTree]) -> Option<(String, &[TokenTree])> {
    let [hash, rest @ ..] = tokens else { return None };
    let is_inner = rest.first().is_some_and(|it| is_mark(it, '!'));
    match &rest[usize::from(is_inner)..] {
        [TokenTree::Group(it), after @ ..] if is_mark(hash, '#') => {
            Some((it.stream().to_string(), after))
        }
        _ => None,
    }
}

fn ends_item(token: &TokenTree) -> bool {
    is_mark(token, ';')
        || matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(it) if it.as_char() == mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(text: &str) -> Digest {
        let mut digest = Digest::default();
        digest.add_rust(text);
        digest
    }

    #[test]
    fn comments_layout_and_tests_make_no_difference() {
        let fuller = "//! A.\r\n#[cfg(test)]\nmod a;\n/// B.\nfn f() {\n    g(1) // C.\n}\n\
            #[cfg(test)]\nmod tests { fn h() {} }";
        assert_eq!(of(fuller), of("fn f() { g(1) }"));
    }

    #[test]
    fn any_other_token_does() {
        let texts = ["f(a, b)", "f(a), b", "f[a, b]", "f(ab)", "f(a b)", "\"// a\"", "\"// b\""];
        let digests: std::collections::HashSet<_> = texts.map(|it| of(it).to_string()).into();
        assert_eq!(digests.len(), texts.len());
    }
}
