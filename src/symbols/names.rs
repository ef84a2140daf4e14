//! Tests the names of definitions against Emacs regexps.

use anyhow::Result;
use memchr::memmem::Finder;
use regex::bytes::Regex;
use regex_syntax::hir::{Hir, HirKind};

use super::table::{self, Table};
use crate::regexp::{self, Fidelity};

/// Clone it for each thread, which makes matching faster.
#[derive(Clone)]
pub struct NameFilter {
    regex: Regex,
    /// Otherwise it may admit names that Emacs's regexp does not match.
    pub fidelity: Fidelity,
    /// A match has all the words of one of these.
    choices: Vec<Vec<Finder<'static>>>,
}

impl NameFilter {
    pub fn new(regexp: &str, fold_case: bool) -> Result<Self> {
        let translation = regexp::for_lines(regexp, fold_case);
        let tree = regex_syntax::parse(&regexp::for_lines(regexp, false).pattern);
        let literals = tree.as_ref().map_or(vec![&b""[..]], required);
        Ok(Self {
            regex: Regex::new(&translation.pattern)?,
            fidelity: translation.fidelity,
            choices: literals.into_iter().map(word_finders).collect(),
        })
    }

    /// Whether a name in `table` may match.
    pub fn admits(&self, table: &Table) -> bool {
        self.choices.iter().any(|words| has_words(table, words))
    }

    pub fn is_match(&self, name: &[u8]) -> bool {
        self.regex.is_match(name)
    }
}

/// What a vocabulary must hold if one of its names has `literal`, in either case.
pub fn word_finders(literal: &[u8]) -> Vec<Finder<'static>> {
    table::words(literal).map(|word| Finder::new(&word.to_ascii_lowercase()).into_owned()).collect()
}

pub fn has_words(table: &Table, words: &[Finder]) -> bool {
    words.iter().all(|word| word.find(table.vocabulary).is_some())
}

/// Literals, one of which is in every match.  The parser bounds the depth of `tree`.
fn required(tree: &Hir) -> Vec<&[u8]> {
    let shortest = |literals: &Vec<&[u8]>| literals.iter().map(|it| it.len()).min();
    match tree.kind() {
        HirKind::Literal(literal) => vec![&literal.0],
        HirKind::Repetition(repetition) if repetition.min > 0 => required(&repetition.sub),
        HirKind::Alternation(branches) => branches.iter().flat_map(required).collect(),
        HirKind::Concat(parts) => {
            parts.iter().map(required).max_by_key(shortest).unwrap_or_default()
        }
        _ => vec![b""],
    }
}
