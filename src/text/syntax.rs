//! Where symbols begin and end in one major mode.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::Result;
use parking_lot::Mutex;

use super::Editor;

pub struct Syntax {
    /// The mode to ask Emacs about; empty for files that have none.
    pub mode: String,
    /// A name that the modes of one language share.
    pub language: String,
    /// A bit for each ASCII character that can be part of a symbol.
    ascii: u128,
    /// The other characters, as Emacs is asked about them.
    others: Mutex<HashMap<char, bool>>,
}

impl Syntax {
    /// Letters and digits are part of a symbol in any syntax: the index depends on it.
    pub fn new(mode: &str, language: &str, punctuation: &[u8]) -> Self {
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || punctuation.contains(byte);
        let ascii = (0..128).filter(is_part).fold(0, |bits, byte| bits | 1 << byte);
        Self { mode: mode.into(), language: language.into(), ascii, others: Mutex::default() }
    }

    pub fn joins_underscores(&self) -> bool {
        self.ascii >> b'_' & 1 == 1
    }

    pub fn is_constituent(&self, character: char, editor: &dyn Editor) -> Result<bool> {
        if character.is_ascii() {
            return Ok(self.ascii >> character as u32 & 1 == 1);
        }
        if let Some(&known) = self.others.lock().get(&character) {
            return Ok(known);
        }
        let answer = editor.is_constituent(&self.mode, character)?;
        self.others.lock().insert(character, answer);
        Ok(answer)
    }

    /// Whether `range` of `text` is a whole symbol.
    ///
    /// `is_symbol` tells, for its first and its last character, whether the asker
    /// meant it as part of a symbol.  If not, as in `foo()`, it needs no edge.
    pub fn is_whole(
        &self,
        text: &str,
        range: Range<usize>,
        is_symbol: [bool; 2],
        editor: &dyn Editor,
    ) -> Result<bool> {
        let inside = |at: usize| match text[at..].chars().next() {
            Some('?' | '!') if self.language == "ruby" => Ok(ends_ruby_name(text, at)),
            Some(character) => self.is_constituent(character, editor),
            None => Ok(false),
        };
        let before = |at: usize| at.checked_sub(1).map(|at| text.floor_char_boundary(at));
        let ends = [(Some(range.start), before(range.start)), (before(range.end), Some(range.end))];
        for ((own, neighbour), is_symbol) in ends.into_iter().zip(is_symbol) {
            let is_edge = if own.map_or(Ok(false), inside)? {
                !neighbour.map_or(Ok(false), inside)?
            } else {
                !is_symbol
            };
            if !is_edge {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether the `?` or `!` at `at` belongs to a method's name, unlike those of `a!=b` and `@a?b:c`.
fn ends_ruby_name(text: &str, at: usize) -> bool {
    let (before, after) = (&text[..at], &text[at + 1..]);
    let rest = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
    rest.len() < before.len()
        && !rest.ends_with(['@', '$'])
        && (!after.starts_with('=') || after.starts_with("=>") || after.starts_with("=="))
}
