//! Searches the text of a set of files.

mod excerpt;
pub mod fuzzy;
pub mod live;
mod needle;
mod references;
mod regexp;
mod scope;
mod shortlist;
mod visit;
mod warm;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
pub use needle::Needle;
pub use references::Symbol;
pub use regexp::Regexp;
use rxref_core::text::FileHits;
pub use scope::{Buffer, Purpose, Root, Scope, Source, sources};
pub use shortlist::Candidate;
pub use visit::{Document, Found, Search, Skipped};

/// How many files a stream searches before it hands on their hits.
const STEP: usize = 512;

/// Something to look for.
pub trait Pattern: Sync {
    fn needle(&self) -> &Needle;

    /// The byte ranges of the matches, in order.  It may stop after `limit` of them.
    fn find(&self, document: &Document, limit: usize) -> Result<Vec<Range<usize>>>;

    /// Whether [`Self::find`] looks at nothing outside the line of a match.  If so, it may be
    /// given only some lines of a large file.
    fn goes_by_lines(&self) -> bool {
        false
    }
}

impl Search<'_> {
    /// Every match of `pattern`: in the current file, then in its language, then in the rest.
    pub fn hits(&self, pattern: &dyn Pattern) -> Result<Found<FileHits>> {
        let (count, language) = (AtomicUsize::new(0), self.language()?);
        let candidates = self.shortlist_for(pattern)?;
        let mut found = self.visit_candidates(&candidates, pattern.needle(), |document| {
            let Some(hits) = self.hits_in(document, pattern, &count)? else { return Ok(None) };
            let rank = match &language {
                None => (false, false),
                Some(language) => (!document.is_current(), document.language()? != *language),
            };
            Ok(Some((rank, hits)))
        })?;
        found.results.sort_by_key(|(rank, _)| *rank);
        let results = found.results.into_iter().map(|(_, hits)| hits).collect();
        Ok(Found { results, skipped: found.skipped })
    }

    /// Gives `sink` the matches of `pattern` as they are found, in the order of their files.
    /// Returns what was skipped.
    pub fn stream(&self, pattern: &dyn Pattern, mut sink: impl FnMut(FileHits)) -> Result<Skipped> {
        let (count, needle) = (AtomicUsize::new(0), pattern.needle());
        let mut skipped = BTreeMap::new();
        for files in self.shortlist_for(pattern)?.chunks(STEP) {
            let found =
                self.visit_candidates(files, needle, |it| self.hits_in(it, pattern, &count))?;
            found.results.into_iter().for_each(&mut sink);
            skipped.extend(found.skipped);
        }
        Ok(skipped.into_iter().collect())
    }

    fn shortlist_for(&self, pattern: &dyn Pattern) -> Result<Vec<Candidate<'_>>> {
        let mut candidates = self.shortlist(&pattern.needle().probe)?;
        if !pattern.goes_by_lines() {
            candidates.iter_mut().for_each(|candidate| candidate.spans.clear());
        }
        Ok(candidates)
    }

    /// `count` is that of the hits so far.
    fn hits_in(
        &self,
        document: &Document,
        pattern: &dyn Pattern,
        count: &AtomicUsize,
    ) -> Result<Option<FileHits>> {
        let ranges = pattern.find(document, self.scope.max_results.saturating_add(1))?;
        if ranges.is_empty() {
            return Ok(None);
        }
        self.scope.allow(count.fetch_add(ranges.len(), Relaxed) + ranges.len())?;
        Ok(Some(FileHits { name: document.name.clone(), hits: document.locate(&ranges) }))
    }
}
