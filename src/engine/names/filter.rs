//! Tests the names of definitions against Emacs regexps.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
use memchr::memmem::Finder;
use regex::bytes::Regex;
use regex_automata::Input;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_syntax::hir::{Hir, HirKind};
use rxref_core::regexp::{self, Fidelity};

use super::table::{self, Entry, Table};

/// Clone it for each thread, which makes matching faster.
#[derive(Clone)]
pub struct NameFilter {
    regex: Regex,
    /// The same, to be run byte by byte, unless the regexp is too large.
    automaton: Option<(Cache, DFA)>,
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
        // To clear a full cache would make the states that are held mean something else.
        let config = DFA::config().minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder().configure(config).build(&translation.pattern).ok();
        Ok(Self {
            regex: Regex::new(&translation.pattern)?,
            automaton: dfa.map(|dfa| (dfa.create_cache(), dfa)),
            fidelity: translation.fidelity,
            need: Need::of(&tree, fold_case),
        })
    }

    pub fn is_match(&self, name: &[u8]) -> bool {
        self.regex.is_match(name)
    }

    /// Whether a name in `table` may match.
    pub fn admits(&self, table: &Table) -> bool {
        self.need.is_met(table)
    }

    /// Shows `visit` each name in `table` that matches, at least once.
    /// It may leave out those longer than `longest`, which must never grow.
    pub fn scan(&mut self, table: &Table, longest: &AtomicUsize, mut visit: impl FnMut(&[u8])) {
        if self.admits(table) && self.walk(table, longest, &mut visit).is_none() {
            self.automaton = None;
            table.scan(|name, _| _ = self.is_match(name).then(|| visit(name)));
        }
    }

    /// Scans so that what a name shares with the one before is not read again, and usually
    /// not the rest either.  It gives up if the automaton does.
    fn walk(
        &mut self,
        table: &Table,
        longest: &AtomicUsize,
        mut visit: impl FnMut(&[u8]),
    ) -> Option<()> {
        let (cache, dfa) = self.automaton.as_mut()?;
        // The state before each byte of the name, as far as it takes to decide.
        let mut states = vec![dfa.start_state_forward(cache, &Input::new("")).ok()?];
        let mut name = Vec::new();
        for Entry { kept, suffix, .. } in table.entries() {
            states.truncate(kept.saturating_add(1));
            let (mut state, longest) = (*states.last()?, longest.load(Relaxed));
            if state.is_dead() || kept > longest {
                continue;
            }
            name.truncate(kept);
            name.extend_from_slice(suffix);
            if name.len() > longest {
                continue;
            }
            for &byte in &name[states.len() - 1..] {
                if state.is_match() || state.is_dead() {
                    break;
                }
                state = dfa.next_state(cache, state, byte).ok()?;
                states.push(state);
            }
            if state.is_match() || dfa.next_eoi_state(cache, state).ok()?.is_match() {
                visit(&name);
            }
        }
        Some(())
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::names::table::tests::definitions;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::with_cases(200) })]

        #[test]
        fn a_scan_finds_what_matching_each_name_does(
            text in "[abB_é ]{0,200}",
            regexp in r"\^?([abB_é.][*?]?|\\\|){0,5}\$?",
            fold_case: bool,
            longest in 1..12usize,
        ) {
            let bytes = table::encode("", &text, &definitions(&text));
            let (mut filter, mut found) = (NameFilter::new(&regexp, fold_case).unwrap(), Vec::new());
            let table = Table::new(&bytes).unwrap();
            filter.scan(&table, &longest.into(), |name| found.push(name.to_vec()));
            let names = text.split_whitespace().map(str::as_bytes).filter(|it| it.len() <= longest);
            let mut expected: Vec<_> = names.filter(|name| filter.is_match(name)).collect();
            expected.sort();
            prop_assert_eq!(found, expected);
        }
    }
}
