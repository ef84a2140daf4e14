//! What a file must hold to be worth reading, and then decoding.

use regex::bytes::{Regex, RegexBuilder};

use crate::index::Probe;
use crate::text;

/// The default admits every text file.
#[derive(Default)]
pub struct Needle {
    pub probe: Probe,
    /// Matches ASCII that every match contains, and so its bytes in nearly any encoding.
    ascii: Option<Regex>,
}

impl Needle {
    /// For matches that each contain one of `literals`.
    pub fn new(probe: Probe, literals: &[impl AsRef<str>], fold_case: bool) -> Self {
        let piece = |literal: &str| {
            let pieces = literal.split(|it: char| !it.is_ascii() || it == '\n');
            pieces.max_by_key(|it| it.len()).filter(|it| !it.is_empty()).map(regex::escape)
        };
        let pieces: Option<Vec<_>> = literals.iter().map(|it| piece(it.as_ref())).collect();
        let compile = |pieces: Vec<String>| {
            RegexBuilder::new(&pieces.join("|")).unicode(false).case_insensitive(fold_case).build()
        };
        Self { probe, ascii: pieces.and_then(|pieces| compile(pieces).ok()) }
    }

    /// For matches that are the whole symbol `name`.
    pub fn symbol(name: &str) -> Self {
        Self::new(Probe::symbol(name), &[name], false)
    }

    /// Whether a file with these bytes may match.
    pub fn admits(&self, bytes: &[u8]) -> bool {
        text::is_utf16(bytes) || self.ascii.as_ref().is_none_or(|ascii| ascii.is_match(bytes))
    }
}
