//! Which files may hold a name.
//!
//! The index only narrows: it drops files that cannot match, and every hit is
//! read from its file.  Each file has a filter of its own, and so updates alone.

mod filter;
mod probe;
mod words;

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use anyhow::Result;

pub use filter::Filter;
pub use probe::{Edge, Probe};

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
    pub definitions: OnceLock<Box<[u8]>>,
    /// For [`text::Modes::rule`].
    pub mode: AtomicU32,
    is_claimed: AtomicBool,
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

/// Summarises every file of `listing` that has no summary yet.
///
/// Several builds can share the work.  When one returns, the listing is complete.
pub fn build(listing: &Listing, job: &Job) -> Result<()> {
    for takes_over in [false, true] {
        job.filter_map(&missing(listing), |bytes, file| {
            let is_claimed = file.memo.is_claimed.swap(true, Relaxed);
            if (takes_over || !is_claimed) && file.memo.summary.get().is_none() {
                let _ = file.memo.summary.set(summarise(listing, file, bytes));
            }
            Ok(None::<()>)
        })?;
    }
    Ok(())
}

/// The files that [`build`] has yet to read.  No watch sees the target of a link.
pub fn missing(listing: &Listing) -> Vec<&Arc<File>> {
    let files = listing.files().iter();
    files.filter(|file| !file.is_link && file.memo.summary.get().is_none()).collect()
}

/// Reads `file` so that what is learned of it may be kept in its memo.
pub fn read(listing: &Listing, file: &File, limit: u64, bytes: &mut Vec<u8>) -> Result<(), Skip> {
    let path = fs::path(&listing.absolute(file));
    let opened = if file.is_link { fs::open(&path) } else { fs::open_regular(&path) };
    if !file.is_link {
        let stamp = || opened.as_ref().map_or(Stamp::UNSETTLED, |(_, it)| Stamp::new(it));
        file.stamp.get_or_init(stamp);
    }
    text::read(&file.path, opened?, limit, bytes)
}

fn summarise(listing: &Listing, file: &File, bytes: &mut Vec<u8>) -> Summary {
    match read(listing, file, MAX_SIZE, bytes) {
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
