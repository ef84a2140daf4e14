//! Keeps from the grammars' scanners the text on which they would end the process.
//!
//! Scanners are C, written by hand.  A failed assertion or a stray read there kills Emacs.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::LazyLock;

use bstr::ByteSlice;
use regex::bytes::Regex;

/// Gives bytes that are safe to parse, with every offset kept, or `None` if there are none.
pub type Guard = fn(&str) -> Option<Cow<[u8]>>;

pub fn none(text: &str) -> Option<Cow<'_, [u8]>> {
    Some(text.as_bytes().into())
}

/// The scanner saves its stack of indentations in 1,024 bytes, and overruns them.
pub fn python(text: &str) -> Option<Cow<'_, [u8]>> {
    static INDENTATION: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\n(?:[ \t\f\r]|\\\r?\n)+").expect("the pattern is valid"));
    let levels: HashSet<_> =
        INDENTATION.find_iter(text.as_bytes()).map(|it| it.as_bytes()).collect();
    none(text).filter(|_| levels.len() < 380)
}

/// The scanner saves the length of a here document's word in one byte, and all open words
/// in 1,024.  A `<<` that would exceed either becomes a `<`.
pub fn ruby(text: &str) -> Option<Cow<'_, [u8]>> {
    const MAX_OPEN: usize = 250;
    let mut bytes = Cow::from(text.as_bytes());
    let (mut open, mut start) = (Vec::<&[u8]>::new(), 0);
    for line in text.as_bytes().lines_with_terminator() {
        open.retain(|word| *word != line.trim());
        for at in (0..line.len()).filter(|&at| line[at..].starts_with(b"<<")) {
            let rest = &text.as_bytes()[start + at + 2..];
            let rest = rest.strip_prefix(b"-").or(rest.strip_prefix(b"~")).unwrap_or(rest);
            let rest = &rest[..rest.len().min(MAX_OPEN)];
            let word = match rest {
                [quote @ (b'"' | b'\'' | b'`'), rest @ ..] => {
                    rest.split(|it| it == quote).next()?
                }
                _ => rest
                    .split(|&it| !super::is_word(it))
                    .next()
                    .filter(|it| !it.is_empty())
                    .unwrap_or(b"\n"),
            };
            if word == b"\n" {
                continue;
            } else if open.iter().chain([&word]).map(|word| word.len() + 4).sum::<usize>()
                > MAX_OPEN
            {
                bytes.to_mut()[start + at + 1] = b' ';
            } else {
                open.push(word);
            }
        }
        start += line.len();
    }
    Some(bytes)
}

/// The scanner passes any character to `isdigit`, which takes only bytes.
pub fn shell(text: &str) -> Option<Cow<'_, [u8]>> {
    Some(text.bytes().map(|byte| if byte.is_ascii() { byte } else { b'x' }).collect())
}
