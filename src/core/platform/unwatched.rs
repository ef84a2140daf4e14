//! What `inotify.rs` offers, where there are no watches: every directory is polled.

use std::collections::HashSet;
use std::path::Path;

pub struct Watcher;

pub enum Watch {}

impl Watcher {
    pub fn new(_limit: Option<usize>) -> Self {
        Self
    }

    pub fn watch(&self, _dir: &Path, _label: &[u8]) -> Option<Watch> {
        None
    }

    pub fn changes(&self) -> Option<HashSet<Vec<u8>>> {
        None
    }
}
