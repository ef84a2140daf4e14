//! What a file must hold for a search to match it.

use std::sync::atomic::Ordering::Relaxed;

use super::words::{self, NOT_ASCII, as_part};
use super::{Filter, Memo, Summary};

/// The keys that every match implies.  With none, it rules out only binary files.
#[derive(Clone, Default)]
pub struct Probe {
    /// Runs that are whole wherever `_` is part of a symbol.
    runs: Vec<u64>,
    /// Keys that stand as a run or as a part of one, in any syntax.
    parts: Vec<u64>,
}

/// What is known to lie beside a literal.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Edge {
    Unknown,
    /// No letter or digit.
    Word,
    /// No constituent of a symbol.
    Symbol,
}

impl Probe {
    /// For matches that are the whole symbol `name`.
    pub fn symbol(name: &str) -> Self {
        let mut probe = Self::default();
        probe.require(Edge::Symbol, name, Edge::Symbol);
        probe
    }

    /// Adds a literal that every match contains, in either case.
    pub fn require(&mut self, before: Edge, literal: &str, after: Edge) {
        let text = literal.as_bytes();
        let is_bounded =
            |start, end, edge| (start > 0 || before >= edge) && (end < text.len() || after >= edge);
        words::for_each_run(text, |mut start, end| {
            if is_bounded(start, end, Edge::Symbol) {
                self.runs.extend(words::key(text, start, end));
            }
            for part in text[start..end].split(|&byte| byte == b'_') {
                if is_bounded(start, start + part.len(), Edge::Word) {
                    self.parts.extend(words::key(text, start, start + part.len()));
                }
                start += part.len() + 1;
            }
        });
        if !literal.is_ascii() {
            self.parts.push(NOT_ASCII);
        }
    }

    /// Whether a file may match.  `joins_underscores` is true if the mode that
    /// its name gives it is known to make `_` part of a symbol.
    pub fn admits(&self, summary: &Summary, joins_underscores: impl FnOnce() -> bool) -> bool {
        match summary {
            Summary::Binary => false,
            Summary::Opaque => true,
            Summary::Text { filter, may_choose_mode } => {
                (self.has_runs(filter) || *may_choose_mode || !joins_underscores())
                    && self.has_parts(filter)
            }
        }
    }

    /// Fetches the memory that testing the files of `memos` starts with.
    ///
    /// Nearly all the time of a query is cache misses, and in a loop this short they overlap.
    pub fn prefetch<'a>(&self, memos: impl Iterator<Item = &'a Memo>) {
        let Some(&key) = self.runs.first().or(self.parts.first()) else { return };
        let peek = |memo: &Memo| match memo.summary.get() {
            Some(Summary::Text { filter, .. }) => filter.peek(key) ^ memo.mode.load(Relaxed) as u8,
            _ => 0,
        };
        std::hint::black_box(memos.map(peek).fold(0, |all, byte| all ^ byte));
    }

    fn has_runs(&self, filter: &Filter) -> bool {
        self.runs.iter().all(|&key| filter.may_contain(key))
    }

    fn has_parts(&self, filter: &Filter) -> bool {
        self.parts.iter().all(|&key| filter.may_contain(key) || filter.may_contain(as_part(key)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::with_cases(2000) })]

        #[test]
        fn a_file_that_holds_a_symbol_is_admitted(
            before in "[a-c_1 é-]{0,80}",
            name in "[a-cA_1é-]{1,20}",
            after in "[a-c_1 é-]{0,80}",
            joins: bool,
        ) {
            let edge = if joins { " " } else { "_" };
            let summary = Summary::new([&*before, &name, &after].join(edge).as_bytes());
            prop_assert!(Probe::symbol(&name).admits(&summary, || joins));
        }
    }

    #[test]
    fn a_file_that_lacks_a_symbol_is_not_admitted() {
        let summary = Summary::new(b"food foo_bar");
        assert!(!Probe::symbol("foo").admits(&summary, || true));
        assert!(!Probe::symbol("fo").admits(&summary, || false));
        assert!(!Probe::symbol("é").admits(&summary, || false));
    }

    #[test]
    fn a_symbol_after_a_double_byte_character_is_admitted() {
        assert!(Probe::symbol("foo").admits(&Summary::new(b"\x81\x41foo"), || true));
    }
}
