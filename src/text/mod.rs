//! From the bytes of a file to the text, lines and columns of the buffer that would visit it.

mod decode;
mod hit;
mod mode;
mod read;
mod syntax;

pub use decode::{buffer_text, is_binary, is_stateful, is_utf16, utf16};
pub use hit::{FileHits, Hit, locate};
pub use mode::{ModeRule, ModeRules, Modes, may_choose_mode};
pub use read::{Skip, read, read_to_limit};
pub use syntax::{Edges, Syntax};

use std::ops::Range;

use anyhow::Result;

/// What a worker cannot know without asking Emacs.  Names are encoded file names.
pub trait Editor: Sync {
    /// The text that Emacs makes of a file's bytes.
    fn decode(&self, name: &[u8], bytes: &[u8]) -> Result<String>;

    /// Whether a cookie makes UTF-8 the coding system of a file with these first and last bytes.
    fn declares_utf8(&self, name: &[u8], ends: &[u8]) -> Result<bool>;

    /// The text of the buffer that visits the file with this true name, if one still does.
    fn buffer_text(&self, true_name: &[u8]) -> Result<Option<String>>;

    fn syntax(&self, mode: &str) -> Result<Syntax>;

    /// Whether `character` can be part of a symbol in `mode`.
    fn is_constituent(&self, mode: &str, character: char) -> Result<bool>;

    /// The byte ranges of the matches in `excerpt`, in order.
    /// A range that ends before it starts means that Emacs's matcher ran out of stack.
    fn matches(&self, excerpt: Excerpt) -> Result<Vec<Range<usize>>>;
}

/// Lines for Emacs to search.
pub struct Excerpt {
    pub regexp: String,
    pub fold_case: bool,
    pub mode: String,
    pub text: String,
    /// The first line of `text` is not to be searched.
    pub skips_line: bool,
    /// How many are.
    pub lines: usize,
}

/// The first 1 KiB and the last 3 KiB of a file, where Emacs looks for its local variables.
pub fn head_and_tail(bytes: &[u8]) -> (&[u8], &[u8]) {
    (&bytes[..bytes.len().min(1024)], &bytes[bytes.len().saturating_sub(3072)..])
}
