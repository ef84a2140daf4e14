//! Decodes the files whose decoding is beyond doubt, and asks Emacs once about each of the rest.

use std::borrow::Cow;
use std::hash::Hash;
use std::sync::{Arc, LazyLock};

use anyhow::Result;
use memchr::{memchr, memchr_iter, memchr3};
use parking_lot::Mutex;
use regex::bytes::Regex;
use xxhash_rust::xxh3::Xxh3;

use super::charset::{Charset, CodingRule};
use super::{Editor, Modes};
use crate::kept::Kept;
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

/// The bytes of text in each of the two generations of [`Decodings`].
const GENERATION: usize = 32 << 20;

#[derive(Debug, PartialEq)]
enum Decoded<'a> {
    /// The buffer's text: no byte order mark, and a newline ends each line.
    Text(Cow<'a, str>),
    Binary,
    /// Only Emacs can tell.
    Foreign,
}

/// What Emacs has made of files under one set of settings, by a hash of all else that counts.
pub(super) struct Decodings(Mutex<Kept<u128, Decoding>>);

#[derive(Clone)]
enum Decoding {
    /// The text is what this gives, and so need not be kept.
    As(Charset),
    Text(Arc<str>),
}

/// The text of the buffer that would visit the file `name`, or `None` if it is binary.
pub fn buffer_text<'a>(
    name: &[u8],
    bytes: &'a [u8],
    modes: &Modes,
    editor: &dyn Editor,
) -> Result<Option<Cow<'a, str>>> {
    let configurations = || modes.editorconfig.then(|| editorconfigs(name, bytes));
    let rule = || match configurations().as_deref() {
        Some([_, ..]) => CodingRule::Other,
        _ => modes.coding_rule(name),
    };
    Ok(match decode(bytes, rule) {
        Decoded::Text(text) => Some(text),
        Decoded::Binary => None,
        Decoded::Foreign => {
            let mut hasher = Xxh3::new();
            (name, bytes, configurations()).hash(&mut hasher);
            Some(modes.decodings.text(hasher.digest128(), bytes, || editor.decode(name, bytes))?)
        }
    })
}

impl Decodings {
    fn text<'a>(
        &self,
        key: u128,
        bytes: &'a [u8],
        ask: impl FnOnce() -> Result<String>,
    ) -> Result<Cow<'a, str>> {
        let known = self.0.lock().get(&key);
        match known {
            Some(Decoding::Text(text)) => return Ok(text.to_string().into()),
            Some(Decoding::As(charset)) if let Some(text) = text_in(charset, bytes) => {
                return Ok(text);
            }
            _ => {}
        }
        let text = ask()?;
        let fits = |&charset: &Charset| text_in(charset, bytes).is_some_and(|it| it == text);
        let (decoding, size) = match [Charset::Utf8, Charset::Latin1].into_iter().find(fits) {
            Some(charset) => (Decoding::As(charset), 0),
            None => (Decoding::Text(text.as_str().into()), text.len()),
        };
        let dropped = self.0.lock().insert(key, decoding, size + size_of::<(u128, Decoding)>());
        drop(dropped);
        Ok(text.into())
    }
}

impl Default for Decodings {
    fn default() -> Self {
        Self(Mutex::new(Kept::new(GENERATION)))
    }
}

/// The texts of the `.editorconfig` files above the file `name`, if one may change the text of
/// its `bytes`.  Emacs works out whether it does, which takes far longer.
fn editorconfigs(name: &[u8], bytes: &[u8]) -> Vec<Vec<u8>> {
    let [charset, end_of_line] = &*EDITORCONFIG;
    let (is_ascii, has_returns) = (bytes.is_ascii(), memchr(b'\r', bytes).is_some());
    let matters = |text: &Vec<u8>| {
        !is_ascii && charset.is_match(text) || has_returns && end_of_line.is_match(text)
    };
    let read = |dir: &std::path::Path| fs::read(&dir.join(".editorconfig"), 1 << 20).ok();
    let texts: Vec<_> = fs::path(name).ancestors().skip(1).filter_map(read).collect();
    if texts.iter().any(matters) { texts } else { Vec::new() }
}

fn decode(bytes: &[u8], rule: impl Fn() -> CodingRule) -> Decoded<'_> {
    if let Some(text) = utf16(bytes) {
        let text = Some(text).filter(|text| !text.contains(char::REPLACEMENT_CHARACTER));
        return text
            .and_then(|it| with_newlines(it.into()))
            .map_or(Decoded::Foreign, Decoded::Text);
    }
    // One pass rules out all three in nearly every file.
    let is_plain = memchr3(0, b'\r', 0x1b, bytes).is_none();
    if !is_plain && is_binary(bytes) {
        return Decoded::Binary;
    }
    let has_returns = !is_plain && memchr(b'\r', bytes).is_some();
    let (head, tail) = super::head_and_tail(bytes);
    let cookies: Vec<_> = COOKIE.captures_iter(head).chain(COOKIE.captures_iter(tail)).collect();
    let is_idle = |cookie: &[u8]| match &*cookie.to_ascii_lowercase() {
        b"utf-8" | b"utf-8-emacs" => true,
        b"utf-8-unix" | b"utf-8-emacs-unix" => !has_returns,
        _ => false,
    };
    if !is_plain && is_stateful(bytes) || !cookies.iter().all(|it| is_idle(&it[1])) {
        return Decoded::Foreign;
    }
    let text = match (bytes.is_ascii(), has_returns) {
        (true, false) => simdutf8::basic::from_utf8(bytes).ok().map(Cow::Borrowed),
        (true, true) if rule() == CodingRule::Other => None,
        (true, true) => text_in(Charset::Utf8, bytes),
        (false, _) => Charset::declared(bytes, rule())
            .filter(|&charset| charset == Charset::Utf8 || cookies.is_empty())
            .and_then(|charset| text_in(charset, bytes)),
    };
    text.map_or(Decoded::Foreign, Decoded::Text)
}

/// The buffer's text for `bytes`, unless they are not in `charset` or their lines end in doubt.
fn text_in(charset: Charset, bytes: &[u8]) -> Option<Cow<'_, str>> {
    with_newlines(match charset {
        Charset::Utf8 => {
            let text = simdutf8::basic::from_utf8(bytes).ok()?;
            text.strip_prefix('\u{feff}').unwrap_or(text).into()
        }
        Charset::Latin1 => bytes.iter().copied().map(char::from).collect(),
    })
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

fn with_newlines(text: Cow<str>) -> Option<Cow<str>> {
    let bytes = text.as_bytes();
    let returns = memchr_iter(b'\r', bytes).count();
    if returns == 0 {
        return Some(text);
    }
    let pairs = memchr::memmem::find_iter(bytes, b"\r\n").count();
    // One line that ends in a bare newline makes the buffer keep all carriage returns.
    if pairs < memchr_iter(b'\n', bytes).count() {
        return Some(text);
    }
    (returns == pairs).then(|| text.replace('\r', "").into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detect(bytes: &[u8]) -> Decoded<'_> {
        decode(bytes, || CodingRule::Detect)
    }

    #[test]
    fn common_forms_need_no_help() {
        for bytes in [&b"\xc3\xa9\n"[..], b"\xef\xbb\xbf\xc3\xa9\r\n", b"\xff\xfe\xe9\0\r\0\n\0"] {
            assert_eq!(detect(bytes), Decoded::Text("é\n".into()));
        }
    }

    #[test]
    fn mixed_line_endings_are_kept() {
        assert_eq!(detect(b"a\r\nb\n"), Decoded::Text("a\r\nb\n".into()));
    }

    #[test]
    fn doubtful_forms_go_to_emacs() {
        for bytes in [
            &b"\xe9"[..],
            b"a\r\nb\r",
            b"-*- coding: latin-1 -*-",
            b"\x1b$B$\"\x1b(B",
            b"<?xml version='1.0' encoding='utf-8'?>\xe9",
            b"<?xml version='1.0' encoding='koi8-r'?>\xc3\xa9",
            b"<html><meta charset=big5>\xc3\xa9",
        ] {
            assert_eq!(detect(bytes), Decoded::Foreign);
        }
        for rule in [CodingRule::Gettext, CodingRule::Other] {
            assert_eq!(decode("é".as_bytes(), || rule), Decoded::Foreign);
        }
    }
}
