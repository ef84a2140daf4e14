//! Puts loose files on shelves, and keeps the shelves few and full.
//!
//! Segments are never merged.  The files of a small or hollow one are just read again.

use std::mem::take;
use std::sync::Arc;

use anyhow::Result;

use super::{Index, Shelf, Writer};
use crate::files::{File, Listing};
use crate::job::Job;
use crate::platform;
use crate::text::{self, Skip};

/// A larger file is not indexed, so every search reads it.
const MAX_FILE: u64 = 64 << 20;

/// A segment of this many bytes is not made again for the sake of having fewer.
const LARGE: usize = 1 << 20;

/// About how many bytes of a segment a file takes.
const TYPICAL: usize = 2 << 10;

/// Makes shelves for the loose files of `index`, while `goes_on`, and gives each to `shelve`.
pub fn build(
    index: &Index,
    goes_on: impl Fn() -> bool + Sync,
    shelve: impl Fn(Shelf) + Sync,
    job: &Job,
) -> Result<()> {
    let files = index.to_read();
    let batches: Vec<_> = files.chunks((files.len() / 16).clamp(256, 8192)).collect();
    job.filter_map(&batches, |(writer, bytes): &mut (Writer, Vec<u8>), batch| {
        let mut written = Vec::new();
        for &file in batch.iter().take_while(|_| goes_on()) {
            job.check()?;
            let content = read(&index.listing, file, bytes);
            // UTF-16 can grow by half as it is decoded.
            let length = if text::is_utf16(bytes) { bytes.len() * 3 / 2 } else { bytes.len() };
            if !written.is_empty() && !writer.has_room(length) {
                shelve(Shelf::new(writer.finish(), take(&mut written)));
            }
            let is_on_disk = index.listing.archive.is_none() && !file.is_compressed();
            match content {
                Content::Text => writer.add(written.len() as u32, bytes, is_on_disk),
                Content::Unknown => writer.add_opaque(written.len() as u32),
                Content::Binary => file.memo.set_binary(),
            }
            written.push(file.clone());
        }
        if !written.is_empty() {
            shelve(Shelf::new(writer.finish(), written));
        }
        Ok(None::<()>)
    })?;
    if batches.len() > 1 {
        platform::release_memory();
    }
    Ok(())
}

enum Content {
    Text,
    Binary,
    Unknown,
}

fn read(listing: &Listing, file: &File, bytes: &mut Vec<u8>) -> Content {
    bytes.clear();
    // No watch sees the target of a link.
    if file.is_link {
        return Content::Unknown;
    }
    match listing.read(file, MAX_FILE, bytes, |_, _, _| Ok(true)) {
        Ok(()) if !text::is_binary(bytes) => Content::Text,
        Ok(()) | Err(Skip::NotText) => Content::Binary,
        Err(_) => Content::Unknown,
    }
}

impl Index {
    /// The loose files, with those of the shelves that it is time to replace, in order.
    ///
    /// A small shelf goes once the new one would be half its size.  So there are few of them,
    /// and a file is read again only a few times.
    fn to_read(&self) -> Vec<&Arc<File>> {
        let mut files: Vec<_> = self.loose.iter().collect();
        let mut size = files.len() * TYPICAL;
        let mut shelves: Vec<_> = self.shelves.iter().collect();
        shelves.sort_by_key(|shelf| shelf.segment.size());
        for shelf in shelves {
            let own = shelf.segment.size();
            let is_hollow = shelf.present().count() * 2 < shelf.files.len();
            if is_hollow || size > 0 && own <= size * 2 && own + size < LARGE {
                files.extend(shelf.present());
                size += own;
            }
        }
        files.sort_by(|a, b| a.path.cmp(&b.path));
        files
    }
}
