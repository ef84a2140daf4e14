//! Which spellings of a name are taken for the same.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Folding {
    /// As `core.ignoreCase`, which knows only ASCII.
    pub case: bool,
    /// As `core.precomposeUnicode`: an accent may be a character of its own.
    pub accents: bool,
}

impl Folding {
    pub fn fold(self, path: &[u8]) -> Cow<'_, [u8]> {
        let path = self.compose(path);
        if self.case { path.to_ascii_lowercase().into() } else { path }
    }

    pub fn compose(self, path: &[u8]) -> Cow<'_, [u8]> {
        match (self.accents && !path.is_ascii()).then(|| str::from_utf8(path)) {
            Some(Ok(text)) => text.nfc().collect::<String>().into_bytes().into(),
            _ => path.into(),
        }
    }
}

/// Whether the file systems of macOS or Windows could take the two names for one.
pub fn are_alike(one: &[u8], other: &[u8]) -> bool {
    if one.is_ascii() || other.is_ascii() {
        return one.eq_ignore_ascii_case(other);
    }
    let [one, other] = [one, other].map(String::from_utf8_lossy);
    one.nfd().flat_map(char::to_lowercase).eq(other.nfd().flat_map(char::to_lowercase))
}
