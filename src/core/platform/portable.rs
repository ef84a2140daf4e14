//! What `unix.rs` offers, from the standard library alone.

use std::fs::File;
use std::io;
use std::path::Path;
use std::process::Command;

pub fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    start()
}

pub fn detach(_: &mut Command) {}

pub fn lower_priority() {}

pub fn has_low_priority() -> bool {
    false
}

pub fn release_memory() {}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}
