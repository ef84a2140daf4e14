//! Does ahead of time what the first search of a project would have to.

use std::cmp::Reverse;
use std::collections::HashMap;

use anyhow::Result;

use super::Search;

/// A mode is loaded ahead if this many files have it.  Any other may never be needed.
const COMMON: usize = 200;

impl Search<'_> {
    /// Works out which mode each file has, and asks for the syntax of the common ones.
    ///
    /// Making the search has listed the files and read the cache.
    pub fn warm_up(&self) -> Result<()> {
        let mut counts = HashMap::<usize, usize>::new();
        for source in &self.sources {
            source.index_soon();
            for file in source.listing.files() {
                self.job.check()?;
                *counts.entry(self.rule(source, file)).or_default() += 1;
            }
        }
        let mut common: Vec<_> = counts.into_iter().filter(|&(_, count)| count >= COMMON).collect();
        common.sort_by_key(|&(_, count)| Reverse(count));
        self.language()?;
        common
            .iter()
            .try_for_each(|&(rule, _)| self.scope.modes.syntax(rule, "", self.editor).map(drop))
    }
}
