//! Reads a build file within one limit of memory, and keeps only the fields that are asked for.

mod fields;
mod json;
mod toml;

use std::cell::Cell;
use std::fmt::Display;
use std::io;
use std::path::Path;

use anyhow::{Error, Result, anyhow, ensure};
use memchr::memchr;

use crate::platform::fs;
use crate::text;

/// What reading one file may take: its text, and all that is made of it.
pub const MAX_MEMORY: usize = 256 << 20;

/// How many bytes a parser that keeps everything may need for one byte of text.
const GROWTH: usize = 64;

/// How many characters of a problem's cause are kept.  It can quote the file.
const MAX_CAUSE: usize = 300;

/// One reading of a text, with an account of its memory.
pub struct Reading<'t> {
    text: &'t str,
    kept: Cell<usize>,
}

/// The text of the file at `path`, or `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<String>> {
    match fs::read(path, MAX_MEMORY as u64) {
        Ok(bytes) => decode(bytes).map(Some),
        Err(error) => match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Ok(None),
            io::ErrorKind::FileTooLarge => Err(too_large()),
            _ => Err(error.into()),
        },
    }
}

/// The text of a file's `bytes`, with plain newlines and no byte order mark.
pub fn decode(mut bytes: Vec<u8>) -> Result<String> {
    ensure!(!text::is_binary(&bytes), "not text in UTF-8, or in UTF-16 with a byte order mark");
    if simdutf8::basic::from_utf8(&bytes).is_err() {
        ensure!(bytes.len() <= MAX_MEMORY / 4, too_large());
        bytes =
            text::utf16(&bytes).unwrap_or_else(|| String::from_utf8_lossy(&bytes).into()).into();
    }
    if memchr(b'\r', &bytes).is_some() {
        let mut follows_return = false;
        bytes.retain_mut(|byte| {
            let is_second =
                std::mem::replace(&mut follows_return, *byte == b'\r') && *byte == b'\n';
            *byte = if follows_return { b'\n' } else { *byte };
            !is_second
        });
    }
    let mut text = String::from_utf8(bytes)?;
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

/// Why a file cannot be followed, in one short line.
pub fn describe(cause: impl Display) -> String {
    cause.to_string().replace(char::is_control, " ").chars().take(MAX_CAUSE).collect()
}

impl<'t> Reading<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, kept: Cell::new(0) }
    }

    /// The text, for a parser that keeps all of it.
    pub fn whole(&self) -> Result<&'t str> {
        self.keep(self.text.len().saturating_mul(GROWTH)).map(|()| self.text)
    }

    /// No more than the first `length` bytes, for a parser that keeps little of them.
    pub fn start(&self, length: usize) -> &'t str {
        &self.text[..self.text.floor_char_boundary(length)]
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }

    /// Fails unless there is room for `bytes` more.
    pub fn afford(&self, bytes: usize) -> Result<()> {
        let total = bytes.saturating_add(self.text.len() + self.kept.get());
        if total <= MAX_MEMORY { Ok(()) } else { Err(too_large()) }
    }

    /// The same, and counts them as a part of the result.
    pub fn keep(&self, bytes: usize) -> Result<()> {
        self.afford(bytes).map(|()| self.kept.set(self.kept.get() + bytes))
    }

    /// About how many bytes the result has.
    pub fn kept(&self) -> usize {
        self.kept.get()
    }
}

fn too_large() -> Error {
    anyhow!("it would take more than {} MiB to read", MAX_MEMORY >> 20)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_one_text() {
        for bytes in
            [&b"a\n\nb"[..], b"\xef\xbb\xbfa\r\n\r\nb", b"a\r\rb", b"\xff\xfea\0\r\0\n\0\n\0b\0"]
        {
            assert_eq!(decode(bytes.into()).unwrap(), "a\n\nb");
        }
    }

    #[test]
    fn a_text_that_is_kept_whole_is_refused_sooner() {
        let text = " ".repeat(MAX_MEMORY / GROWTH);
        assert!(Reading::new(&text[..1 << 20]).whole().is_ok());
        assert_eq!(Reading::new(&text).whole().unwrap_err().to_string(), too_large().to_string());
    }
}
