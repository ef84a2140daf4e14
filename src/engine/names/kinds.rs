//! The references of chosen kinds.

use std::ops::Range;

use anyhow::Result;
use rxref_facts::Kind;

use super::Finder;
use crate::search::{Document, Needle, Pattern};

/// The matches of `pattern` that are of one of `kinds`.
pub struct OfKinds<'a> {
    pub finder: &'a Finder<'a>,
    pub pattern: &'a dyn Pattern,
    pub kinds: &'a [Kind],
}

impl Pattern for OfKinds<'_> {
    fn needle(&self) -> &Needle {
        self.pattern.needle()
    }

    fn find(&self, document: &Document, _limit: usize) -> Result<Vec<Range<usize>>> {
        let mut ranges = self.pattern.find(document, usize::MAX)?;
        if !ranges.is_empty() {
            let facts = self.finder.layout(document)?;
            let mut kinds = facts.layout.kinds(document.text, &ranges).into_iter();
            ranges.retain(|_| kinds.next().is_some_and(|kind| self.kinds.contains(&kind)));
        }
        Ok(ranges)
    }
}
