//! Where symbols begin and end in one major mode.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::Result;
use bstr::ByteSlice;
use parking_lot::Mutex;

use super::Editor;

/// How many bytes before a character can decide whether it is an operator.
const LOOK_BEHIND: usize = 200;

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
    /// They are those of a name, which some languages end sooner than their tables do.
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
        let is_symbol = if let Edges::Name(is_symbol) = edges { is_symbol } else { [true; 2] };
        let inside = |at: usize| match text[at..].chars().next() {
            Some('?' | '!') if self.language == "ruby" => Ok(ends_ruby_name(text, at)),
            Some(_) if edges != Edges::Regexp && self.splits_names(text, at) => Ok(false),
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

    /// Whether the character at `at` is an operator here, whatever the table says.
    fn splits_names(&self, text: &str, at: usize) -> bool {
        let (before, after) = text.as_bytes().split_at(at);
        let before = &before[at.saturating_sub(LOOK_BEHIND)..];
        match after {
            [b'@', ..] if before.ends_with(b",") => true,
            [byte, ..] if self.language != "sh" || !byte.is_ascii_punctuation() => false,
            [b'_', ..] => false,
            [b'+', b'=', ..] => true,
            // A function may be called `a-b.c`, but in `${a-b.c}` and `((a-b))` these are apart.
            _ => {
                let is_part = |&byte: &u8| byte < 128 && self.ascii >> byte & 1 == 1;
                let lead =
                    &before[..before.iter().rposition(|it| !is_part(it)).map_or(0, |it| it + 1)];
                let line = before.rsplit_str("\n").next().unwrap_or_default();
                matches!(lead, [.., b'$'] | [.., b'$', b'{'] | [.., b'$', b'{', b'#'])
                    || line.rfind("((") > line.rfind("))")
            }
        }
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
