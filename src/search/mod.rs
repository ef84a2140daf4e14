//! Searches the text of a set of files.

mod references;
mod scope;
mod visit;

pub use references::Symbol;
pub use scope::{Buffer, Purpose, Root, Scope, Source, sources};
pub use visit::{Document, Found, Needle, Search};

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::{Result, ensure};

use crate::text::{self, FileHits};

/// Something to look for.
pub trait Pattern: Sync {
    fn needle(&self) -> &Needle;

    /// The byte ranges of the matches, in order.  It may stop after `limit` of them.
    fn find(&self, document: &Document, limit: usize) -> Result<Vec<Range<usize>>>;
}

impl Search<'_> {
    /// Every match of `pattern`: in the current file, then in its language, then in the rest.
    pub fn hits(&self, pattern: &dyn Pattern) -> Result<Found<FileHits>> {
        let limit = self.scope.max_results;
        let count = AtomicUsize::new(0);
        let language = self.language()?;
        let mut found = self.visit(pattern.needle(), |document| {
            let ranges = pattern.find(document, limit.saturating_add(1))?;
            if ranges.is_empty() {
                return Ok(None);
            }
            ensure!(
                count.fetch_add(ranges.len(), Relaxed) + ranges.len() <= limit,
                "More than {limit} results; narrow the search, or raise rxref-max-results"
            );
            let rank = match &language {
                None => (false, false),
                Some(language) => (!document.is_current(), document.language()? != *language),
            };
            let hits = text::locate(document.text, &ranges);
            Ok(Some((rank, FileHits { name: document.name.clone(), hits })))
        })?;
        found.results.sort_by_key(|(rank, _)| *rank);
        let results = found.results.into_iter().map(|(_, hits)| hits).collect();
        Ok(Found { results, skipped: found.skipped })
    }
}
