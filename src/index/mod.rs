//! Which files may hold a name.
//!
//! The index only narrows: it drops files that cannot match, and every hit is
//! read from its file.  Each file has a filter of its own, and so updates alone.

mod cache;
mod filter;
pub mod format;
mod inflated;
mod probe;
mod words;

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use anyhow::Result;
use bytes::Bytes;

pub use cache::Cache;
pub use filter::Filter;
pub use probe::{Edge, Probe};

use self::inflated::Inflated;
use crate::files::{File, Listing};
use crate::job::Job;
use crate::platform::fs::{self, Stamp};
use crate::text::{self, Skip};

/// A larger file has no filter, so every search reads it.
const MAX_SIZE: u64 = 64 << 20;

/// What has been learned of one version of a file.
#[derive(Default)]
pub struct Memo {
    pub summary: OnceLock<Summary>,
    /// Its definitions, in a form that only `symbols` reads.
    pub definitions: OnceLock<Bytes>,
    /// For [`text::Modes::rule`].
    pub mode: AtomicU32,
    inflated: OnceLock<Box<Inflated>>,
    is_claimed: AtomicBool,
    /// What [`Self::known`] was when the cache was last read or written.
    saved: AtomicU8,
}

impl Memo {
    /// The bytes that it holds on the heap.
    pub fn size(&self) -> usize {
        let filter = match self.summary.get() {
            Some(Summary::Text { filter, .. }) => filter.bytes().len(),
            _ => 0,
        };
        let inflated = self.inflated.get().map_or(0, |it| it.bytes().len());
        filter + inflated + self.definitions.get().map_or(0, |definitions| definitions.len())
    }

    /// How many things it holds that a cache can.
    fn known(&self) -> u8 {
        let has_summary = !matches!(self.summary.get(), None | Some(Summary::Opaque));
        u8::from(has_summary) + u8::from(self.definitions.get().is_some())
    }
}

pub enum Summary {
    Binary,
    /// Nothing can be ruled out.
    Opaque,
    Text {
        filter: Filter,
        may_choose_mode: bool,
    },
}

/// Summarises the files of `listing` that have no summary, until these take `budget` bytes.
///
/// Several builds can share the work.  None returns while another holds a file half done.
pub fn build(listing: &Listing, budget: usize, job: &Job) -> Result<()> {
    let (size, read) = (AtomicUsize::new(0), AtomicUsize::new(0));
    for takes_over in [false, true] {
        job.filter_map(&missing(listing), |bytes: &mut Vec<u8>, file| {
            let is_claimed = file.memo.is_claimed.swap(true, Relaxed);
            let is_wanted = file.memo.summary.get().is_none() && size.load(Relaxed) < budget;
            if is_wanted && (takes_over || !is_claimed) {
                let _ = file.memo.summary.set(summarise(listing, file, bytes));
                size.fetch_add(file.memo.size(), Relaxed);
                read.fetch_add(bytes.len(), Relaxed);
            }
            Ok(None::<()>)
        })?;
    }
    if read.into_inner() > 1 << 24 {
        crate::platform::release_memory();
    }
    Ok(())
}

/// The files that [`build`] has yet to read.  No watch sees the target of a link.
pub fn missing(listing: &Listing) -> Vec<&Arc<File>> {
    let files = listing.files().iter();
    files.filter(|file| !file.is_link && file.memo.summary.get().is_none()).collect()
}

/// Reads `file` so that what is learned of it may be kept in its memo.
///
/// `sift` may look at a plain file first, given its size and `bytes` for scratch, and turn it down.
pub fn read(
    listing: &Listing,
    file: &File,
    limit: u64,
    bytes: &mut Vec<u8>,
    sift: impl FnOnce(&std::fs::File, u64, &mut Vec<u8>) -> io::Result<bool>,
) -> Result<(), Skip> {
    if let Some(archive) = &listing.archive {
        return archive.read_text(&file.path, limit, bytes);
    }
    if let Some(kept) = file.memo.inflated.get().filter(|it| it.bytes().len() as u64 <= limit) {
        kept.bytes().clone_into(bytes);
        return Ok(());
    }
    let path = fs::path(&listing.absolute(file));
    let opened = if file.is_link { fs::open(&path) } else { fs::open_regular(&path) };
    if !file.is_link {
        let stamp = || opened.as_ref().map_or(Stamp::UNSETTLED, |(_, it)| Stamp::new(it));
        file.stamp.get_or_init(stamp);
    }
    let (opened, is_compressed) = (opened?, file.path.ends_with(b".gz"));
    if !is_compressed && opened.1.len() <= limit && !sift(&opened.0, opened.1.len(), bytes)? {
        return Err(Skip::NotText);
    }
    text::read(&file.path, opened, limit, bytes)?;
    if is_compressed
        && !file.is_link
        && let Some(kept) = Inflated::keep(bytes)
    {
        let _ = file.memo.inflated.set(kept.into());
    }
    Ok(())
}

fn summarise(listing: &Listing, file: &File, bytes: &mut Vec<u8>) -> Summary {
    match read(listing, file, MAX_SIZE, bytes, |_, _, _| Ok(true)) {
        Ok(()) => Summary::new(bytes),
        Err(Skip::NotText) => Summary::Binary,
        Err(_) => Summary::Opaque,
    }
}

impl Summary {
    pub fn new(bytes: &[u8]) -> Self {
        if text::is_binary(bytes) {
            return Self::Binary;
        }
        let decoded = text::utf16(bytes);
        let bytes = decoded.as_ref().map_or(bytes, String::as_bytes);
        if text::is_stateful(bytes) {
            return Self::Opaque;
        }
        let filter = Filter::new(&words::keys(bytes));
        Self::Text { filter, may_choose_mode: text::may_choose_mode(bytes) }
    }
}
