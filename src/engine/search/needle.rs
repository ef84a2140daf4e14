//! What a file must hold to be worth reading, and then decoding.

use std::fs::File;
use std::io::{self, Read, Seek};

use memchr::{memchr, memrchr};
use regex::bytes::{Regex, RegexBuilder};
use rxref_core::index::Probe;
use rxref_core::text;

/// A longer file is first sifted through a window that stays in the processor's cache.
const WINDOW: usize = 128 << 10;

/// By how much windows overlap, and so how much of a literal is looked for.
const OVERLAP: usize = 64;

/// The default admits every text file.
#[derive(Default)]
pub struct Needle {
    pub probe: Probe,
    /// Matches ASCII that every match contains, and so its bytes in nearly any encoding.
    ascii: Option<Regex>,
    /// Matches every line that has a match.
    pub line: Option<regex::Regex>,
}

impl Needle {
    /// For matches that each contain one of `literals`.
    pub fn new(probe: Probe, literals: &[impl AsRef<str>], fold_case: bool) -> Self {
        let piece = |literal: &str| {
            let pieces = literal.split(|it: char| !it.is_ascii() || it == '\n');
            let longest = pieces.max_by_key(|it| it.len()).filter(|it| !it.is_empty())?;
            Some(regex::escape(&longest[..longest.len().min(OVERLAP)]))
        };
        let pieces: Option<Vec<_>> = literals.iter().map(|it| piece(it.as_ref())).collect();
        let compile = |pieces: Vec<String>| {
            RegexBuilder::new(&pieces.join("|")).unicode(false).case_insensitive(fold_case).build()
        };
        Self { probe, ascii: pieces.and_then(|pieces| compile(pieces).ok()), line: None }
    }

    /// For matches that are the whole symbol `name`.
    pub fn symbol(name: &str) -> Self {
        Self::new(Probe::symbol(name), &[name], false)
    }

    /// The same in a language that ignores case.
    pub fn symbol_in_any_case(name: &str) -> Self {
        Self::new(Probe::symbol(name), &[name], true)
    }

    /// Whether a file with these bytes may match.
    pub fn admits(&self, bytes: &[u8]) -> bool {
        let Some(ascii) = self.ascii.as_ref().filter(|_| !text::is_utf16(bytes)) else {
            return true;
        };
        let mut from = 0;
        while let Some(found) = ascii.find_at(bytes, from) {
            match self.line.as_ref().and_then(|it| Some((it, plain_line(bytes, found.start())?))) {
                Some((regex, (line, end))) if !regex.is_match(line) => from = end,
                _ => return true,
            }
        }
        false
    }

    /// Whether `file`, of `size` bytes, is worth reading whole.  If so, it is left at its start.
    pub fn sift(&self, mut file: &File, size: u64, window: &mut Vec<u8>) -> io::Result<bool> {
        if self.ascii.is_none() || size <= WINDOW as u64 {
            return Ok(true);
        }
        window.resize(WINDOW, 0);
        let mut kept = 0;
        loop {
            let end = kept + file.read(&mut window[kept..])?;
            if end == kept {
                return Ok(false);
            } else if self.admits(&window[..end]) {
                return file.rewind().map(|()| true);
            }
            kept = end.min(OVERLAP);
            window.copy_within(end - kept..end, 0);
        }
    }
}

/// The line around `at` and its end, if it is whole and reads the same in nearly any encoding.
fn plain_line(bytes: &[u8], at: usize) -> Option<(&str, usize)> {
    let end = at + memchr(b'\n', &bytes[at..])?;
    let line = &bytes[memrchr(b'\n', &bytes[..at])? + 1..end];
    let is_plain = line.iter().fold(true, |all, byte| all & matches!(byte, b'\t' | b' '..=b'~'));
    Some((str::from_utf8(line).ok().filter(|_| is_plain)?, end))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn only_a_whole_line_of_plain_text_is_ruled_out() {
        let line = regex::Regex::new("foo.$").ok();
        let needle = Needle { line, ..Needle::new(Probe::default(), &["foo"], false) };
        assert!(!needle.admits(b"\nfoo12\nfoo\n"));
        for bytes in [&b"\nfoo\nfoo1\n"[..], b"\nfoo", b"foo\n", b"\nfoo1\r\n", b"\nfoo\x81A\n"] {
            assert!(needle.admits(bytes));
        }
    }

    #[test]
    fn a_name_is_found_wherever_a_window_cuts_it() {
        let name = "n".repeat(100) + "ame";
        for start in (WINDOW - 110..WINDOW + 2).chain([2 * WINDOW]) {
            let mut file = tempfile::tempfile().unwrap();
            file.write_all((" ".repeat(start) + &name).as_bytes()).unwrap();
            for (name, is_there) in [(&*name, true), ("other", false)] {
                file.rewind().unwrap();
                let sifted = Needle::symbol(name).sift(&file, u64::MAX, &mut Vec::new());
                assert_eq!(sifted.unwrap(), is_there);
            }
        }
    }
}
