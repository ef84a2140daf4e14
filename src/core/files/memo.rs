//! What has been learned of one version of a file.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicUsize};

use bytes::Bytes;

/// How many inflated bytes are kept of one file, and of all together.
const MAX_INFLATED: usize = 8 << 20;
const MAX_ALL_INFLATED: usize = 128 << 20;

static ALL_INFLATED: AtomicUsize = AtomicUsize::new(0);

#[derive(Default)]
pub struct Memo {
    /// Its definitions, in a form that only their maker reads.
    pub definitions: OnceLock<Bytes>,
    /// For [`crate::text::Modes::rule`].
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

    pub(super) fn inflated(&self) -> Option<&[u8]> {
        self.inflated.get().map(|inflated| &*inflated.0)
    }

    /// Keeps a copy of `bytes`, if there is room.
    pub(super) fn keep_inflated(&self, bytes: &[u8]) {
        if let Some(kept) = Inflated::keep(bytes) {
            _ = self.inflated.set(kept.into());
        }
    }

    /// The bytes that it holds on the heap.
    pub fn size(&self) -> usize {
        self.inflated().map_or(0, <[u8]>::len) + self.definitions.get().map_or(0, Bytes::len)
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
