//! Which blocks of which files may hold a match.  `docs/index.org` has the design.
//!
//! The index only narrows: it drops what cannot match, and every hit is read from its file.

mod build;
mod cache;
pub mod format;
mod gaps;
mod postings;
mod probe;
mod raw;
mod segment;
#[cfg(test)]
mod tests;
mod vocabulary;
mod words;
mod writer;

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
pub use build::build;
pub use cache::Cache;
pub use probe::Probe;
pub use segment::Segment;
pub use writer::{BLOCK, Writer};

use crate::files::{File, Listing};
use crate::job::Job;

/// The index of one listing.  Each of its files is on just one shelf, or loose.
///
/// A query keeps the value that it started with, and a change makes a shallow copy.
#[derive(Clone, Default)]
pub struct Index {
    pub listing: Listing,
    shelves: Vec<Arc<Shelf>>,
    /// The files that no segment has yet, in order.  Every query reads them.
    loose: Vec<Arc<File>>,
}

/// A segment with its files.
#[derive(Clone)]
pub struct Shelf {
    segment: Arc<Segment>,
    /// In order, and never empty.
    files: Arc<[Arc<File>]>,
    /// Which of them have since changed, gone, or moved to another shelf.
    is_gone: Vec<bool>,
}

/// A file that a probe does not rule out.
pub struct Selected<'a> {
    pub file: &'a File,
    /// All of it that can match.  If there are none, it must be read whole.
    pub spans: Vec<Span>,
}

/// Whole lines of a file.
#[derive(Clone)]
pub struct Span {
    pub bytes: Range<u32>,
    /// How many lines come before.
    pub line: u32,
}

impl Index {
    /// The files of `part`, a part of the listing, that may match `probe`.  They are in no order.
    ///
    /// `joins_underscores` tells whether `_` is sure to be part of a symbol in a file, given
    /// whether its contents may choose its mode.  It is asked only where that matters.
    pub fn select(
        &self,
        part: &Listing,
        probe: &Probe,
        joins_underscores: impl Fn(&File, bool) -> Result<bool> + Sync,
        job: &Job,
    ) -> Result<Vec<Selected<'_>>> {
        let shelved = job.filter_map(&self.shelves, |(), shelf| {
            shelf.select(overlap(&shelf.files, part.files()), probe, &joins_underscores).map(Some)
        })?;
        let loose = self.loose[overlap(&self.loose, part.files())].iter();
        let loose = loose.map(|file| Selected { file, spans: Vec::new() });
        Ok(shelved.into_iter().flatten().chain(loose).collect())
    }

    /// Makes this the index of `listing`, in which the new versions of files are loose.
    pub fn follow(&mut self, listing: &Listing) {
        let (dropped, added) = listing.changes_since(&self.listing);
        self.release(&dropped);
        if !added.is_empty() {
            self.loose.extend(added);
            self.loose.sort_by(|a, b| a.path.cmp(&b.path));
        }
        self.listing = listing.clone();
    }

    /// Takes in `shelf`, which from now on answers for those of its files that are still listed.
    pub fn shelve(&mut self, mut shelf: Shelf) {
        let listed = &self.listing.files()[overlap(self.listing.files(), &shelf.files)];
        for (file, is_gone) in shelf.files.iter().zip(&mut shelf.is_gone) {
            *is_gone |= position(listed, file).is_none();
        }
        let files: Vec<_> = shelf.present().cloned().collect();
        if !files.is_empty() {
            self.release(&files);
            let at = self.shelves.partition_point(|it| it.files[0].path < shelf.files[0].path);
            self.shelves.insert(at, shelf.into());
        }
    }

    /// How many files are yet to be indexed.
    pub fn unindexed(&self) -> usize {
        self.loose.iter().filter(|file| !file.is_link).count()
    }

    /// The bytes of memory that its segments take.
    pub fn size(&self) -> usize {
        self.shelves.iter().map(|shelf| shelf.segment.size()).sum()
    }

    /// Takes `files`, which are in order, from wherever they are.
    fn release(&mut self, files: &[Arc<File>]) {
        let among = overlap(&self.loose, files);
        self.loose.extract_if(among, |file| position(files, file).is_some()).for_each(drop);
        self.shelves.retain_mut(|shelf| {
            let near = files[overlap(files, &shelf.files)].iter();
            let gone: Vec<_> = near.filter_map(|file| position(&shelf.files, file)).collect();
            gone.iter().for_each(|&number| Arc::make_mut(shelf).is_gone[number] = true);
            gone.is_empty() || shelf.is_gone.contains(&false)
        });
    }
}

impl Shelf {
    fn new(segment: Segment, files: Vec<Arc<File>>) -> Self {
        Self { segment: segment.into(), is_gone: vec![false; files.len()], files: files.into() }
    }

    fn present(&self) -> impl Iterator<Item = &Arc<File>> {
        self.files.iter().zip(&self.is_gone).filter(|(_, is_gone)| !**is_gone).map(|it| it.0)
    }

    /// As [`Index::select`], among the files with these `numbers`.
    fn select(
        &self,
        numbers: Range<usize>,
        probe: &Probe,
        joins_underscores: impl Fn(&File, bool) -> Result<bool>,
    ) -> Result<Vec<Selected<'_>>> {
        if numbers.is_empty() {
            return Ok(Vec::new());
        }
        let blocks = &self.segment.blocks;
        let found: Vec<_> = self.segment.select(&probe.condition).iter().collect();
        let where_joined = probe.where_joined.as_ref().filter(|_| !found.is_empty());
        let where_joined = where_joined.map(|it| self.segment.select(it));
        let is_sure = |block: &usize| where_joined.as_ref().is_none_or(|it| it.has(*block));
        let mut selected = Vec::new();
        for found in found.chunk_by(|&a, &b| blocks[a].file == blocks[b].file) {
            let first = &blocks[found[0]];
            let number = first.file as usize;
            if !numbers.contains(&number) || self.is_gone[number] {
                continue;
            }
            let file = &*self.files[number];
            let takes_all =
                found.iter().all(is_sure) || !joins_underscores(file, first.may_choose_mode)?;
            let mut wanted = found.iter().filter(|block| takes_all || is_sure(block)).peekable();
            if wanted.peek().is_some() {
                let alone = wanted.map(|&it| &blocks[it]).filter(|block| block.stands_alone);
                let spans = alone.map(|it| Span { bytes: it.bytes.clone(), line: it.line });
                selected.push(Selected { file, spans: spans.collect() });
            }
        }
        Ok(selected)
    }
}

/// The stretch of `files` from the first path of `others` to the last.  Both are in order.
fn overlap(files: &[Arc<File>], others: &[Arc<File>]) -> Range<usize> {
    let (Some(first), Some(last)) = (others.first(), others.last()) else { return 0..0 };
    if files.first().is_some_and(|it| it.path >= first.path)
        && files.last().is_some_and(|it| it.path <= last.path)
    {
        return 0..files.len();
    }
    let start = files.partition_point(|file| file.path < first.path);
    start..start + files[start..].partition_point(|file| file.path <= last.path)
}

/// Where this very version of a file is among `files`.
fn position(files: &[Arc<File>], file: &Arc<File>) -> Option<usize> {
    let found = files.binary_search_by(|it| it.path.cmp(&file.path)).ok();
    found.filter(|&found| Arc::ptr_eq(&files[found], file))
}
