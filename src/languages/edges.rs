//! Where names end, for [`super::Language::is_in_name`].

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

/// Letters, digits and `_`.
pub fn plain(text: &str, at: usize) -> bool {
    character(text, at).is_some_and(|it| it.is_alphanumeric() || it == '_' || is_combining_mark(it))
}

/// The plain ones and `$`.
pub fn with_dollar(text: &str, at: usize) -> bool {
    plain(text, at) || character(text, at) == Some('$')
}

/// The plain ones, and `-` after the start of a name.
pub fn with_dash(text: &str, at: usize) -> bool {
    let follows_name = || before(text, at).trim_end_matches('-').ends_with(is_letter);
    plain(text, at) || character(text, at) == Some('-') && follows_name()
}

/// The plain ones, and the dashes between two of them.  In prose, all other marks are markup.
pub fn hyphenated(text: &str, at: usize) -> bool {
    let is_between = || {
        before(text, at).trim_end_matches('-').ends_with(is_letter)
            && text[at..].chars().take(200).find(|&it| it != '-').is_some_and(is_letter)
    };
    plain(text, at) || character(text, at) == Some('-') && is_between()
}

/// The plain ones, and the primes of `x'`, but not the quotes of `'x'`.
pub fn with_primes(text: &str, at: usize) -> bool {
    if character(text, at) != Some('\'') {
        return plain(text, at);
    }
    let line = before(text, at);
    let word = &line[line.trim_end_matches(|it| is_letter(it) || it == '\'').len()..];
    let is_closer = word.starts_with('\'') && character(text, at + 1) != Some('\'');
    word.contains(is_letter) && !is_closer
}

/// The plain ones, and the marks of an operator that touches no other name, as in `a +++ b`.
pub fn with_operators(text: &str, at: usize) -> bool {
    let is_mark = |it: char| "+-*/%&|^~!<>=?:".contains(it);
    let is_apart = || {
        let next = text[at..].chars().take(200).find(|&it| !is_mark(it));
        !before(text, at).trim_end_matches(is_mark).ends_with(is_letter)
            && !next.is_some_and(is_letter)
    };
    plain(text, at) || character(text, at).is_some_and(is_mark) && is_apart()
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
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
