//! Where names end, for [`super::Language::is_in_name`].

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

/// Letters, digits and `_`.
pub fn plain(text: &str, at: usize) -> bool {
    character(text, at).is_some_and(|it| it.is_alphanumeric() || it == '_' || is_combining_mark(it))
}

/// Those and `$`.
pub fn with_dollar(text: &str, at: usize) -> bool {
    plain(text, at) || character(text, at) == Some('$')
}

pub fn character(text: &str, at: usize) -> Option<char> {
    text.get(at..)?.chars().next()
}

/// As much of the line before `at` as a rule may look at.
pub fn before(text: &str, at: usize) -> &str {
    let before = &text[text.ceil_char_boundary(at.saturating_sub(200))..at];
    before.rsplit('\n').next().unwrap_or(before)
}

/// The name that has the byte `at`, or else ends there, or else follows a `#` or `$` there.
pub fn name_at(is_in_name: fn(&str, usize) -> bool, text: &str, at: usize) -> Option<Range<usize>> {
    let (before, after) = text.split_at_checked(at)?;
    let behind = before.char_indices().rev().map(|it| it.0).take_while(|&it| is_in_name(text, it));
    let mut ahead = after.char_indices().map(|it| at + it.0);
    let end = ahead.find(|&it| !is_in_name(text, it)).unwrap_or(text.len());
    let is_marked = after.starts_with(['#', '$']) && is_in_name(text, at + 1);
    let name = Some(behind.last().unwrap_or(at)..end).filter(|name| !name.is_empty());
    name.or_else(|| is_marked.then(|| name_at(is_in_name, text, at + 1))?)
}
