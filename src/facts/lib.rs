//! The vocabulary in which all languages describe a file, and the means to write it.

pub mod allowance;
mod builder;
mod extents;
mod facts;
pub mod forms;
mod guesses;
pub mod layout;
mod members;
mod packages;
mod print;
mod values;

pub use builder::Builder;
pub use extents::Arguments;
pub use facts::*;
pub use layout::{Definition, Kind, Layout, MAX_NAME, Role};
pub use print::Printer;

/// Whether `word` is one of `words`, which have spaces between them.
pub fn lists(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|it| it == word)
}

/// Whether `byte` can be part of a name in most languages.
pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}
