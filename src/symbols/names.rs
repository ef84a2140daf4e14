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
    /// Unless it is exact, the filter may admit names that Emacs's regexp does not match.
    pub fidelity: Fidelity,
    need: Need,
}

/// What a table must hold if one of its names is to match.
#[derive(Clone)]
enum Need {
    Byte(u8),
    Word(Box<Finder<'static>>),
    All(Vec<Need>),
    Any(Vec<Need>),
}

impl NameFilter {
    pub fn new(regexp: &str, fold_case: bool) -> Result<Self> {
        let translation = regexp::for_lines(regexp, fold_case);
        let tree = regex_syntax::parse(&regexp::for_lines(regexp, false).pattern)?;
        Ok(Self {
            regex: Regex::new(&translation.pattern)?,
            fidelity: translation.fidelity,
            need: Need::of(&tree, fold_case),
        })
    }

    /// Whether a name in `table` may match.
    pub fn admits(&self, table: &Table) -> bool {
        self.need.is_met(table)
    }

    pub fn is_match(&self, name: &[u8]) -> bool {
        self.regex.is_match(name)
    }
}

impl Need {
    /// The parser has bounded the depth of `tree`.
    fn of(tree: &Hir, fold_case: bool) -> Self {
        let each = |trees: &[Hir]| trees.iter().map(|tree| Self::of(tree, fold_case)).collect();
        match tree.kind() {
            HirKind::Literal(literal) => {
                let bytes = literal.0.iter().filter(|it| !fold_case && it.is_ascii());
                let word = |it: &[u8]| Finder::new(&it.to_ascii_lowercase()).into_owned();
                let words = table::words(&literal.0).map(|it| Self::Word(word(it).into()));
                Self::All(bytes.map(|&it| Self::Byte(it)).chain(words).collect())
            }
            HirKind::Repetition(it) if it.min > 0 => Self::of(&it.sub, fold_case),
            HirKind::Alternation(branches) => Self::Any(each(branches)),
            HirKind::Concat(parts) => Self::All(each(parts)),
            _ => Self::All(Vec::new()),
        }
    }

    fn is_met(&self, table: &Table) -> bool {
        match self {
            Self::Byte(byte) => table.alphabet >> byte & 1 == 1,
            Self::Word(word) => word.find(table.vocabulary).is_some(),
            Self::All(needs) => needs.iter().all(|need| need.is_met(table)),
            Self::Any(needs) => needs.iter().any(|need| need.is_met(table)),
        }
    }
}
