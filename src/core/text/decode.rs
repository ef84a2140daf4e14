//! Decodes the files whose decoding is beyond doubt, and leaves the rest to Emacs.

use std::borrow::Cow;
use std::sync::LazyLock;

use anyhow::Result;
use memchr::{memchr, memchr_iter, memchr3};
use regex::bytes::Regex;

use super::{Editor, Modes};
use crate::platform::fs;

/// A coding cookie or local variable, with its value.
static COOKIE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i-u)\b(?:coding|unibyte)[ \t]*:[ \t]*([^\s;]+)").expect("the pattern is valid")
});

/// The lines of an `.editorconfig` that may change text beyond ASCII, and lines that end in CR LF.
static EDITORCONFIG: LazyLock<[Regex; 2]> = LazyLock::new(|| {
    [r"(?i-u)charset\W+(?:latin1|utf-16)", r"(?i-u)end_of_line\W+(?:lf|cr)\b"]
        .map(|pattern| Regex::new(pattern).expect("the pattern is valid"))
});

/// The cookies that change nothing in valid UTF-8 without carriage returns.
const UTF_8: [&[u8]; 4] = [b"utf-8", b"utf-8-unix", b"utf-8-emacs", b"utf-8-emacs-unix"];

#[derive(Debug, PartialEq)]
enum Decoded<'a> {
    /// The buffer's text: no byte order mark, and a newline ends each line.
    Text(Cow<'a, str>),
    /// The same, if a cookie does say UTF-8: that outranks most settings.
    Declared(&'a str),
    Binary,
    /// Only Emacs can tell.
    Foreign,
}

/// The text of the buffer that would visit the file `name`, or `None` if it is binary.
pub fn buffer_text<'a>(
    name: &[u8],
    bytes: &'a [u8],
    modes: &Modes,
    editor: &dyn Editor,
) -> Result<Option<Cow<'a, str>>> {
    let (head, tail) = super::head_and_tail(bytes);
    let has_rule =
        || modes.has_coding_rule(name) || modes.editorconfig && may_be_configured(name, bytes);
    Ok(match decode(bytes, has_rule) {
        Decoded::Text(text) => Some(text),
        Decoded::Declared(text) if editor.declares_utf8(name, [head, tail].concat())? => {
            Some(text.into())
        }
        Decoded::Binary => None,
        Decoded::Declared(_) | Decoded::Foreign => Some(editor.decode(name, bytes)?.into()),
    })
}

/// Whether an `.editorconfig` above the file `name` may change the text of its `bytes`.
/// Emacs works out whether it does, which takes far longer.
fn may_be_configured(name: &[u8], bytes: &[u8]) -> bool {
    let [charset, end_of_line] = &*EDITORCONFIG;
    let (is_ascii, has_returns) = (bytes.is_ascii(), memchr(b'\r', bytes).is_some());
    let matters = |text: Vec<u8>| {
        !is_ascii && charset.is_match(&text) || has_returns && end_of_line.is_match(&text)
    };
    let read = |dir: &std::path::Path| fs::read(&dir.join(".editorconfig"), 1 << 20).ok();
    fs::path(name).ancestors().skip(1).filter_map(read).any(matters)
}

/// `has_coding_rule` tells whether the user's settings choose this file's coding system.
fn decode(bytes: &[u8], has_coding_rule: impl FnOnce() -> bool) -> Decoded<'_> {
    if let Some(text) = utf16(bytes) {
        let is_doubtful = text.contains(char::REPLACEMENT_CHARACTER);
        return if is_doubtful { Decoded::Foreign } else { with_newlines(text.into()) };
    }
    // One pass rules out all three in nearly every file.
    let is_plain = memchr3(0, b'\r', 0x1b, bytes).is_none();
    if !is_plain && is_binary(bytes) {
        return Decoded::Binary;
    }
    let Ok(text) = simdutf8::basic::from_utf8(bytes) else { return Decoded::Foreign };
    let has_returns = !is_plain && memchr(b'\r', bytes).is_some();
    let (head, tail) = super::head_and_tail(bytes);
    let mut cookies = COOKIE.captures_iter(head).chain(COOKIE.captures_iter(tail));
    if !is_plain && is_stateful(bytes)
        || cookies.any(|cookie| has_returns || !UTF_8.contains(&&*cookie[1].to_ascii_lowercase()))
        // XML and HTML declare their encoding.
        || text.trim_start().starts_with('<') && !text.is_ascii()
    {
        return Decoded::Foreign;
    }
    if (has_returns || !text.is_ascii()) && has_coding_rule() {
        // Emacs's own loaddefs.el is such a file, and is in most searches of Lisp.
        let is_worth_asking = is_plain && bytes.len() > 1 << 16 && !text.starts_with('\u{feff}');
        return if is_worth_asking { Decoded::Declared(text) } else { Decoded::Foreign };
    }
    let text = text.strip_prefix('\u{feff}').unwrap_or(text).into();
    if has_returns { with_newlines(text) } else { Decoded::Text(text) }
}

pub fn is_binary(bytes: &[u8]) -> bool {
    !is_utf16(bytes) && memchr(0, bytes).is_some()
}

pub fn is_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}

/// The text of a file that starts with a UTF-16 byte order mark.
pub fn utf16(bytes: &[u8]) -> Option<String> {
    let (unit, rest): (fn([u8; 2]) -> u16, _) = match bytes {
        [0xff, 0xfe, rest @ ..] => (u16::from_le_bytes, rest),
        [0xfe, 0xff, rest @ ..] => (u16::from_be_bytes, rest),
        _ => return None,
    };
    let characters = char::decode_utf16(rest.as_chunks().0.iter().copied().map(unit));
    Some(characters.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

/// Whether `bytes` has an ISO 2022 escape, after which an ASCII byte may mean anything.
pub fn is_stateful(bytes: &[u8]) -> bool {
    memchr_iter(0x1b, bytes).any(|at| matches!(bytes.get(at + 1), Some(b'$' | b'('..=b'/')))
}

fn with_newlines(text: Cow<str>) -> Decoded {
    let bytes = text.as_bytes();
    let pairs = memchr::memmem::find_iter(bytes, b"\r\n").count();
    let returns = memchr_iter(b'\r', bytes).count();
    // One line that ends in a bare newline makes the buffer keep all carriage returns.
    if returns == 0 || pairs < memchr_iter(b'\n', bytes).count() {
        Decoded::Text(text)
    } else if returns == pairs {
        Decoded::Text(text.replace('\r', "").into())
    } else {
        Decoded::Foreign
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_forms_need_no_help() {
        for bytes in [&b"\xc3\xa9\n"[..], b"\xef\xbb\xbf\xc3\xa9\r\n", b"\xff\xfe\xe9\0\r\0\n\0"] {
            assert_eq!(decode(bytes, || false), Decoded::Text("é\n".into()));
        }
    }

    #[test]
    fn mixed_line_endings_are_kept() {
        assert_eq!(decode(b"a\r\nb\n", || false), Decoded::Text("a\r\nb\n".into()));
    }

    #[test]
    fn doubtful_forms_go_to_emacs() {
        for bytes in [&b"\xe9"[..], b"a\r\nb\r", b"-*- coding: latin-1 -*-", b"\x1b$B$\"\x1b(B"] {
            assert_eq!(decode(bytes, || false), Decoded::Foreign);
        }
        assert_eq!(decode("é".as_bytes(), || true), Decoded::Foreign);
    }
}
