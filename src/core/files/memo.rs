//! What has been learned of one version of a file, and reading it so that this may be kept.

use std::io;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicUsize};

use bytes::Bytes;

use super::{File, Listing};
use crate::platform::fs::{self, Stamp};
use crate::text::{self, Skip};

/// How many inflated bytes are kept of one file, and of all together.
const MAX_INFLATED: usize = 8 << 20;
const MAX_ALL_INFLATED: usize = 128 << 20;

static ALL_INFLATED: AtomicUsize = AtomicUsize::new(0);

#[derive(Default)]
pub struct Memo {
    /// Its definitions, in a form that only their maker reads.
    pub definitions: OnceLock<Bytes>,
    /// For [`text::Modes::rule`].
    pub mode: AtomicU32,
    /// How much was known of it when the cache was last read or written.
    pub saved: AtomicU8,
    is_binary: AtomicBool,
    inflated: OnceLock<Box<Inflated>>,
}

/// The bytes of a compressed file, kept as the system keeps those of the others.
///
/// Emacs's own Lisp is compressed, and inflating is nearly all the time of a search there.
struct Inflated(Box<[u8]>);

impl Memo {
    /// Whether the file is known not to be text.
    pub fn is_binary(&self) -> bool {
        self.is_binary.load(Relaxed)
    }

    pub fn set_binary(&self) {
        self.is_binary.store(true, Relaxed);
    }

    /// The bytes that it holds on the heap.
    pub fn size(&self) -> usize {
        let inflated = self.inflated.get().map_or(0, |inflated| inflated.0.len());
        inflated + self.definitions.get().map_or(0, Bytes::len)
    }
}

impl Listing {
    /// Fills `bytes` with `file`, so that what is learned from them may be kept in its memo.
    ///
    /// `sift` may look at a plain file first, given its size and scratch space, and turn it down.
    pub fn read(
        &self,
        file: &File,
        limit: u64,
        bytes: &mut Vec<u8>,
        sift: impl FnOnce(&std::fs::File, u64, &mut Vec<u8>) -> io::Result<bool>,
    ) -> Result<(), Skip> {
        if let Some(archive) = &self.archive {
            return archive.read_text(&file.path, limit, bytes);
        }
        if let Some(kept) = file.memo.inflated.get().filter(|it| it.0.len() as u64 <= limit) {
            (*kept.0).clone_into(bytes);
            return Ok(());
        }
        let path = fs::path(&self.absolute(file));
        let opened = if file.is_link { fs::open(&path) } else { fs::open_regular(&path) };
        if !file.is_link {
            let stamp = || opened.as_ref().map_or(Stamp::UNSETTLED, |(_, it)| Stamp::new(it));
            file.stamp.get_or_init(stamp);
        }
        let (opened, is_compressed) = (opened?, file.is_compressed());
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
}

impl Inflated {
    /// A copy of `bytes`, if there is room.
    fn keep(bytes: &[u8]) -> Option<Self> {
        let add = |total| Some(total + bytes.len()).filter(|&total| total <= MAX_ALL_INFLATED);
        let has_room =
            bytes.len() <= MAX_INFLATED && ALL_INFLATED.fetch_update(Relaxed, Relaxed, add).is_ok();
        has_room.then(|| Self(bytes.into()))
    }
}

impl Drop for Inflated {
    fn drop(&mut self) {
        ALL_INFLATED.fetch_sub(self.0.len(), Relaxed);
    }
}
