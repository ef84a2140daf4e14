//! From the bytes of a file to the text, lines and columns of the buffer that would visit it.

mod charset;
mod decode;
mod editor;
mod hit;
mod mode;
mod read;
mod syntax;

pub use decode::{buffer_text, is_binary, is_stateful, is_utf16, utf16};
pub use editor::{Deferring, Editor, Excerpt, Later, Question, Reply};
pub use hit::{FileHits, Hit, locate};
pub use mode::{ModeRule, ModeRules, Modes, may_choose_mode};
pub use read::{Skip, read, read_to_limit};
pub use syntax::{Edges, Syntax};

/// The first 1 KiB and the last 3 KiB of a file, where Emacs looks for its local variables.
pub fn head_and_tail(bytes: &[u8]) -> (&[u8], &[u8]) {
    (&bytes[..bytes.len().min(1024)], &bytes[bytes.len().saturating_sub(3072)..])
}
