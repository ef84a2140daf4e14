//! What is typed at a live search: terms, and some of ripgrep's flags.
//!
//! Input that is only half typed is no error.  It counts as far as it goes.

use std::sync::LazyLock;

use anyhow::{Result, bail, ensure};
use regex::Regex;

use super::{Criteria, consult};

/// The most bytes of input.  Emacs may be asked about each start of a term.
const MAX_LENGTH: usize = 4096;

/// The way in which input is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// Regexps, and flags after ` -- `.
    Lines,
    /// The same, with fuzzy names for regexps.
    Symbols,
    /// Regexps and flags as `consult-ripgrep` takes them.
    Consult,
}

/// The pieces of a regexp that no space ends: an escape, a set, or else a character.
static TOKEN: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?s)\\.|\[\^?\]?(?:\[:[a-z]+:\]|[^\]])*\]|."));

/// A word of a shell.  Its last quote may be yet to come.
static WORD: LazyLock<Regex> = LazyLock::new(|| pattern(r#"(?:\\.|'[^']*'?|"[^"]*"?|[^ ])+"#));

/// What a shell takes out of a word, and in a group, what it keeps of that.
static QUOTING: LazyLock<Regex> = LazyLock::new(|| pattern(r#"\\(.)|'([^']*)'?|"([^"]*)"?"#));

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

impl Criteria {
    /// Reads `input`.  Only Emacs can say what is a regexp, so `is_regexp` asks it.
    pub fn read(
        input: &str,
        dialect: Dialect,
        is_regexp: impl Fn(&str) -> Result<bool>,
    ) -> Result<Self> {
        ensure!(input.len() <= MAX_LENGTH, "The input is longer than {MAX_LENGTH} bytes");
        let (text, flags) = match dialect {
            Dialect::Consult => consult::terms_and_flags(input),
            _ => {
                let (text, flags) = around_dashes(input);
                (text.to_owned(), flags)
            }
        };
        let mut criteria = Self::default();
        let fold_case = criteria.read_flags(flags)?;
        let words = text.split(' ');
        criteria.terms = match dialect {
            Dialect::Symbols => words.map(String::from).collect(),
            Dialect::Lines if criteria.is_literal => words.map(quoted).collect(),
            Dialect::Consult if criteria.is_literal => vec![quoted(text.trim())],
            _ => (tokens(&text).split(|token| *token == " "))
                .map(|tokens| valid_start(tokens, &is_regexp))
                .collect::<Result<_>>()?,
        };
        criteria.terms.retain(|term| !term.is_empty());
        let minds_case = |term: &String| tokens(term).into_iter().any(minds_case);
        criteria.fold_case = fold_case.unwrap_or_else(|| !criteria.terms.iter().any(minds_case));
        Ok(criteria)
    }

    /// Takes in `flags`.  Returns whether case is to be ignored, if they say.
    fn read_flags(&mut self, flags: &str) -> Result<Option<bool>> {
        let words = WORD.find_iter(flags).map(|it| QUOTING.replace_all(it.as_str(), "$1$2$3"));
        let mut words: Vec<_> = words.map(String::from).collect();
        words.reverse();
        let mut fold_case = None;
        while let Some(word) = words.pop() {
            let (flag, rest) = first_flag(&word);
            let values = match flag {
                "-t" | "--type" => Some(&mut self.paths.types),
                "-T" | "--type-not" => Some(&mut self.paths.other_types),
                "-g" | "--glob" => Some(&mut self.paths.globs),
                _ => None,
            };
            if let Some(values) = values {
                let value = if rest.is_empty() { words.pop() } else { Some(rest.into()) };
                values.extend(value.filter(|it| !it.is_empty()));
                continue;
            }
            match flag {
                "-w" | "--word-regexp" => self.whole_words = true,
                "-F" | "--fixed-strings" => self.is_literal = true,
                "-i" | "--ignore-case" => fold_case = Some(true),
                "-s" | "--case-sensitive" => fold_case = Some(false),
                "-S" | "--smart-case" => fold_case = None,
                // Hidden files are always searched.
                "-." | "--hidden" | "" | "-" | "--" => {}
                _ => bail!("The flag {flag} is none of -t -T -g -w -F -i -s -S -."),
            }
            if !rest.is_empty() && !flag.starts_with("--") {
                words.push(format!("-{rest}"));
            }
        }
        Ok(fold_case)
    }
}

/// What comes before and after the first ` -- ` of `input`.
pub(super) fn around_dashes(input: &str) -> (&str, &str) {
    input.split_once(" -- ").unwrap_or_else(|| (input.strip_suffix(" --").unwrap_or(input), ""))
}

/// The flag that `word` starts with, and its value or the letters of more flags.
fn first_flag(word: &str) -> (&str, &str) {
    match word.char_indices().nth(2) {
        _ if word.starts_with("--") => word.split_once('=').unwrap_or((word, "")),
        Some((end, _)) if word.starts_with('-') => {
            (&word[..end], word[end..].strip_prefix('=').unwrap_or(&word[end..]))
        }
        _ => (word, ""),
    }
}

fn tokens(regexp: &str) -> Vec<&str> {
    TOKEN.find_iter(regexp).map(|it| it.as_str()).collect()
}

/// The longest start of `tokens` that is a regexp, once its groups are closed.
fn valid_start(mut tokens: &[&str], is_regexp: impl Fn(&str) -> Result<bool>) -> Result<String> {
    while let [shorter @ .., last] = tokens {
        let count = |wanted: &str| tokens.iter().filter(|token| **token == wanted).count();
        let closed = tokens.concat() + &r"\)".repeat(count(r"\(").saturating_sub(count(r"\)")));
        // An alternative that is yet to be typed would match every line.
        if !matches!(*last, r"\|" | r"\") && is_regexp(&closed)? {
            return Ok(closed);
        }
        tokens = shorter;
    }
    Ok(String::new())
}

/// The regexp for just `text`.
fn quoted(text: &str) -> String {
    let escape = |it: char| r"[*.\?+^$".contains(it).then_some('\\');
    text.chars().flat_map(|it| escape(it).into_iter().chain([it])).collect()
}

fn minds_case(token: &str) -> bool {
    let has_capital = !token.starts_with('\\') && token.chars().any(char::is_uppercase);
    has_capital || token.contains("[:upper:]") || token.contains("[:lower:]")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(input: &str, dialect: Dialect) -> Result<Criteria> {
        Criteria::read(input, dialect, |regexp| Ok(!regexp.ends_with('[')))
    }

    #[test]
    fn only_a_bare_space_ends_a_term() {
        let terms = read(r" a\ b  [] ]c [[:alpha:] ] \(d\|e\| f[", Dialect::Lines).unwrap().terms;
        assert_eq!(terms, [r"a\ b", "[] ]c", "[[:alpha:] ]", r"\(d\|e\)", "f"]);
    }

    #[test]
    fn the_last_flag_about_case_wins_and_else_a_capital_decides() {
        let folds = |input| read(input, Dialect::Lines).unwrap().fold_case;
        assert!(["é", r"\Wa", "A -- -si", "a -- -s -S"].into_iter().all(folds));
        assert!(!["É", r"\\W", "[[:upper:]]", "a -- -is", "A -- -iS"].into_iter().any(folds));
    }

    #[test]
    fn input_past_the_limit_is_refused() {
        assert!(read(&"a".repeat(MAX_LENGTH), Dialect::Lines).is_ok());
        assert!(read(&"a".repeat(MAX_LENGTH + 1), Dialect::Lines).is_err());
    }

    #[test]
    fn values_are_quoted_as_in_a_shell() {
        let input = r#"x -- -g'a b' --glob="it's" -wg=c\ d -. --hidden -g 'e"#;
        let criteria = read(input, Dialect::Lines).unwrap();
        assert_eq!(criteria.paths.globs, ["a b", "it's", "c d", "e"]);
        assert!(criteria.whole_words);
    }

    #[test]
    fn plain_text_is_one_phrase_only_for_consult() {
        assert_eq!(read("a.b c -- -F", Dialect::Lines).unwrap().terms, [r"a\.b", "c"]);
        assert_eq!(read("a.b c -F", Dialect::Consult).unwrap().terms, [r"a\.b c"]);
    }

    #[test]
    fn a_flag_that_only_ripgrep_has_is_named() {
        for (flags, name) in [("-C2", "-C"), ("-wU", "-U"), ("-uu", "-u"), ("-é", "-é")] {
            let error = read(&format!("x {flags}"), Dialect::Consult).unwrap_err();
            assert!(error.to_string().starts_with(&format!("The flag {name} is")));
        }
    }
}
