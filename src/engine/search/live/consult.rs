//! Input as `consult-ripgrep` takes it: `#TERMS -FLAGS -- MORE TERMS#FILTER`.

use super::input::around_dashes;

/// Punctuation that a term or a flag may well start with, and so is not taken for a separator.
const NOT_SEPARATORS: &str = r"\^[.-_*$(";

/// Input in its two parts.
#[derive(Debug, PartialEq)]
pub struct Parts<'a> {
    pub search: &'a str,
    pub separator: char,
    /// For the user's completion styles.
    pub filter: &'a str,
}

/// Splits `input` at `separator`.  In Perl's style, its first character may name another.
pub fn split(input: &str, separator: char, is_perl_style: bool) -> Parts<'_> {
    let can_lead = |it: &char| it.is_ascii_punctuation() && !NOT_SEPARATORS.contains(*it);
    let separator =
        input.chars().next().filter(|it| is_perl_style && can_lead(it)).unwrap_or(separator);
    let input = input.trim_start_matches(separator);
    let (search, filter) = input.split_once(separator).unwrap_or((input, ""));
    Parts { search, separator, filter }
}

/// The terms of `search`, and its flags.  Those start at a dash, and `--` ends them.
pub(super) fn terms_and_flags(search: &str) -> (String, &str) {
    let starts_flag = |&at: &usize| {
        (at == 0 || search[..at].ends_with(' ')) && !search[at + 1..].starts_with(' ')
    };
    let start = search.match_indices('-').map(|(at, _)| at).find(starts_flag);
    let (before, rest) = search.split_at(start.unwrap_or(search.len()));
    let (flags, after) = match rest.strip_prefix("-- ").map(str::trim_start) {
        // Before Consult 3.3, this was the way to give flags.
        Some(flags) if flags.starts_with('-') && !before.trim().is_empty() => around_dashes(flags),
        Some(after) => ("", after),
        None => around_dashes(rest),
    };
    let before = format!(" {}", before.strip_suffix(' ').unwrap_or(before)).replace(r" \-", " -");
    let terms = if after.is_empty() { before } else { format!("{before} {after}") };
    (terms.trim_start().into(), flags)
}

/// `search` as Consult must be given it.  Before version 3.3, it `needs_dashes` before flags.
pub fn respell(search: &str, needs_dashes: bool) -> String {
    let (terms, flags) = terms_and_flags(search);
    let terms = if needs_dashes { terms } else { format!(" {terms}").replace(" -", r" \-") };
    let gap = if needs_dashes { " -- " } else { " " };
    format!("{terms}{}{flags}", if flags.is_empty() { "" } else { gap }).trim_start().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_separator_starts_the_filter() {
        for (input, search, separator, filter) in [
            ("#a b#c#d", "a b", '#', "c#d"),
            ("a#c", "a", '#', "c"),
            ("##a#", "a", '#', ""),
            ("/a#b/c", "a#b", '/', "c"),
            ("#/a/b", "/a/b", '#', ""),
            (r"\ba", r"\ba", '#', ""),
        ] {
            assert_eq!(split(input, '#', true), Parts { search, separator, filter });
        }
        assert_eq!(split("#a,b", ',', false), Parts { search: "#a", separator: ',', filter: "b" });
    }

    #[test]
    fn flags_follow_the_terms_with_or_without_dashes() {
        for (search, terms, flags) in [
            ("a b -t py", "a b", "-t py"),
            ("a-b - c -", "a-b - c", "-"),
            ("a -- -t py", "a", "-t py"),
            ("a -- b", "a b", ""),
            ("-C2 -- a", "a", "-C2"),
            ("a -w -- -b", "a -b", "-w"),
            ("-- -C", "-C", ""),
            (r"\-a \-b --hidden", "-a -b", "--hidden"),
        ] {
            assert_eq!(terms_and_flags(search), (terms.into(), flags), "{search}");
        }
    }

    #[test]
    fn each_version_of_consult_gets_its_own_spelling() {
        assert_eq!(respell("a -- -P", false), "a -P");
        assert_eq!(respell("-C 2 -- -a b", false), r"\-a b -C 2");
        assert_eq!(respell("a -uu", true), "a -- -uu");
    }
}
