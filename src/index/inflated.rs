//! Keeps the bytes of compressed files, as the system keeps those of the others.
//!
//! Emacs's own Lisp is compressed, and inflating is nearly all the time of a search there.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How many bytes are kept of one file, and of all together.
const MAX_FILE: usize = 8 << 20;
const MAX_TOTAL: usize = 128 << 20;

static TOTAL: AtomicUsize = AtomicUsize::new(0);

pub struct Inflated(Box<[u8]>);

impl Inflated {
    /// A copy of `bytes`, if there is room.
    pub fn keep(bytes: &[u8]) -> Option<Self> {
        let add = |total| Some(total + bytes.len()).filter(|&total| total <= MAX_TOTAL);
        let has_room = bytes.len() <= MAX_FILE && TOTAL.fetch_update(Relaxed, Relaxed, add).is_ok();
        has_room.then(|| Self(bytes.into()))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for Inflated {
    fn drop(&mut self) {
        TOTAL.fetch_sub(self.0.len(), Relaxed);
    }
}
