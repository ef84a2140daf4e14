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

/// What is asked of the edges of a match.
#[derive(Clone, Copy, PartialEq)]
pub enum Edges {
    /// They are those of `\_<` and `\_>`.
    Regexp,
    /// They are those of a name.
    ///
    /// It tells, for the first and the last character, whether the asker meant it as part of
    /// a symbol.  If not, as in `foo()`, it needs no edge.
    Name([bool; 2]),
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
    pub fn is_whole(
        &self,
        text: &str,
        range: Range<usize>,
        edges: Edges,
        editor: &dyn Editor,
    ) -> Result<bool> {
        let is_in_symbol = |at: usize| match text[at..].chars().next() {
            Some(character) => self.is_constituent(character, editor),
            None => Ok(false),
        };
        edges.are_at(text, range, is_in_symbol)
    }
}

impl Edges {
    /// Whether `range` of `text` has these edges, where `is_inside` says which bytes start a
    /// character that is part of a symbol.
    pub fn are_at(
        self,
        text: &str,
        range: Range<usize>,
        is_inside: impl Fn(usize) -> Result<bool>,
    ) -> Result<bool> {
        let is_symbol = if let Self::Name(is_symbol) = self { is_symbol } else { [true; 2] };
        let before = |at: usize| at.checked_sub(1).map(|at| text.floor_char_boundary(at));
        let ends = [(Some(range.start), before(range.start)), (before(range.end), Some(range.end))];
        for ((own, neighbour), is_symbol) in ends.into_iter().zip(is_symbol) {
            let is_edge = if own.map_or(Ok(false), &is_inside)? {
                !neighbour.map_or(Ok(false), &is_inside)?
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
