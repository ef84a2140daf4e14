//! Search as the user types: the first lines that match, from the nearest files.

pub mod consult;
mod input;
mod nearness;
mod paths;
mod row;
mod terms;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;

use anyhow::Result;
pub use input::Dialect;
use nearness::around;
pub use nearness::distance;
pub use paths::{PathFilter, Paths};
pub use row::Row;
use rxref_core::text::FileHits;
use serde::{Deserialize, Serialize};
use terms::Terms;

use super::{Candidate, Document, Found, Pattern, Search, Skipped, Source};

/// The index is asked about this many of the nearest files first, and then about ever more.
/// A common term, whose candidates would be most of the tree, never gets that far.
const FIRST_RING: usize = 1024;
const RING_GROWTH: usize = 8;

/// How many files are read before the first hits are handed on, and at most between later ones.
const FIRST_STEP: usize = 8;
const LAST_STEP: usize = 256;

/// Files that are about equally near, as stretches of their sources.
type Ring<'a> = Vec<(&'a Source, Range<usize>)>;

/// What has been typed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Criteria {
    /// They must all match.  For lines they are regexps that Emacs has accepted.
    pub terms: Vec<String>,
    pub fold_case: bool,
    pub whole_words: bool,
    /// The terms are not fuzzy.  Those for lines have been quoted instead.
    pub is_literal: bool,
    pub paths: Paths,
    /// The true name of the file or directory whose neighbours come first.
    pub near: Vec<u8>,
}

impl Search<'_> {
    /// Gives `sink` a row for each of the first `limit` lines that match, as they are found.
    pub fn first_lines(
        &self,
        criteria: &Criteria,
        limit: usize,
        mut sink: impl FnMut(Row),
    ) -> Result<Skipped> {
        let (terms, mut filter) = (Terms::new(criteria)?, PathFilter::new(&criteria.paths)?);
        let (mut left, mut step, mut skipped) = (limit, FIRST_STEP, BTreeMap::new());
        'rings: for ring in self.rings(&criteria.near, FIRST_RING) {
            let mut files = self.nearest_first(&ring, criteria, &terms)?.into_iter();
            while files.len() > 0 {
                let admitted =
                    files.by_ref().filter(|it| filter.admits(&it.source.listing, it.file));
                let next: Vec<_> = admitted.take(step).collect();
                let found = self.visit_candidates(&next, terms.needle(), |document| {
                    let hits = document.locate(&terms.marks(document, left)?);
                    let lines = hits.chunk_by(|a, b| a.line == b.line);
                    let rows = lines.map(|hits| Row::of_line(&document.name, hits));
                    Ok((!hits.is_empty()).then(|| rows.collect::<Vec<_>>()))
                })?;
                skipped.extend(found.skipped);
                for row in found.results.into_iter().flatten().take(left) {
                    sink(row);
                    left -= 1;
                }
                if left == 0 {
                    break 'rings;
                }
                step = LAST_STEP.min(step * 2);
            }
        }
        Ok(skipped.into_iter().collect())
    }

    /// Every match of the first term, in the lines that all terms match.
    pub fn all_lines(&self, criteria: &Criteria) -> Result<Found<FileHits>> {
        let (terms, mut filter) = (Terms::new(criteria)?, PathFilter::new(&criteria.paths)?);
        let (mut files, count) = (Vec::new(), AtomicUsize::new(0));
        for ring in self.rings(&criteria.near, usize::MAX) {
            files.extend(self.nearest_first(&ring, criteria, &terms)?);
        }
        files.retain(|it| filter.admits(&it.source.listing, it.file));
        let hits = |document: &Document| self.hits_in(document, &terms, &count);
        self.visit_candidates(&files, terms.needle(), hits)
    }

    /// All the files, outwards from `near`, beginning with `first` of each root that holds it.
    fn rings(&self, near: &[u8], first: usize) -> Vec<Ring<'_>> {
        let (inside, outside): (Vec<_>, Vec<_>) =
            self.sources.iter().partition(|source| near.starts_with(&source.listing.top));
        let mut rings = Vec::new();
        for sources in [inside, outside] {
            let largest = sources.iter().map(|it| it.listing.files().len()).max().unwrap_or(0);
            let (mut inner, mut outer) = (0, first);
            while inner < largest {
                let parts = sources.iter().flat_map(|&source| {
                    let [old, new] = [inner, outer].map(|it| around(near, &source.listing, it));
                    [(source, new.start..old.start), (source, old.end..new.end)]
                });
                rings.push(parts.filter(|(_, part)| !part.is_empty()).collect());
                (inner, outer) = (outer, outer.saturating_mul(RING_GROWTH));
            }
        }
        rings
    }

    /// The files of `ring` that the index cannot rule out.
    fn nearest_first<'a>(
        &'a self,
        ring: &Ring<'a>,
        criteria: &Criteria,
        terms: &Terms,
    ) -> Result<Vec<Candidate<'a>>> {
        let mut files = Vec::new();
        for (source, part) in ring {
            files.extend(self.shortlist_of(source, part.clone(), &terms.probe)?);
        }
        files.sort_by_cached_key(|it| distance(&criteria.near, &it.source.listing, it.file));
        Ok(files)
    }
}
