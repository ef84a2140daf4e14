//! Which files a project has.
//!
//! The first of these rules that fits an entry on disk decides:
//!
//! 1. `.git`, anything but files, links and directories, and whatever matches
//!    [`Spec::ignores`] or misses [`Spec::only`] are left out.
//! 2. A submodule has its own files by these rules, if submodules are merged.
//! 3. What Git's index names is listed.
//! 4. Untracked files are left out, if so asked; a nested repository always is.
//! 5. What Git's ignore rules match is left out.  Outside Git, `.gitignore` files still count.
//! 6. The rest is listed.
//!
//! Paths are bytes relative to [`Spec::top`].  A directory's ends in a slash; the top's is empty.

pub mod archive;
mod config;
mod dir;
pub mod git_index;
mod ignore;
mod listing;
mod repository;
mod tracked;
mod tree;

pub use listing::{Edit, File, Listing};
pub use tree::Tree;

/// Everything that decides the files of a tree, other than the disk, and how they are kept.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spec {
    /// The true name of the directory where the walk starts, with a final slash.
    /// It may be the URI of an archive.
    pub top: Vec<u8>,
    /// The directory under `top` to list.  A project can be a part of a repository.
    pub scope: Vec<u8>,
    /// Globs as `project-ignores` writes them, relative to `scope`.
    pub ignores: Vec<Vec<u8>>,
    /// If there are any, only the files that match one of these globs are listed.
    pub only: Vec<Vec<u8>>,
    /// List every file, whatever Git's index and rules say.  Such a tree serves one query.
    pub everything: bool,
    pub tracked_only: bool,
    pub merge_submodules: bool,
    /// The variables that locate Git and its configuration, as `NAME=value`.
    pub environment: Vec<Vec<u8>>,
    pub watch_limit: Option<usize>,
    /// The directory of index caches.
    pub cache: Option<Vec<u8>>,
    /// The bytes of memory that all projects together should stay within.
    pub budget: usize,
}

impl Spec {
    fn variable(&self, name: &str) -> Option<&[u8]> {
        let mut entries = self.environment.iter();
        entries.find_map(|entry| entry.strip_prefix(name.as_bytes())?.strip_prefix(b"="))
    }

    fn absolute(&self, path: &[u8]) -> std::path::PathBuf {
        crate::platform::fs::path(&[&self.top, path].concat())
    }
}

/// The directory that holds `path`, which may itself be a directory's.
pub fn parent(path: &[u8]) -> &[u8] {
    let inner = path.strip_suffix(b"/").unwrap_or(path);
    &path[..memchr::memrchr(b'/', inner).map_or(0, |slash| slash + 1)]
}

/// The directories above `path`, nearest first.
fn ancestors(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::successors(Some(path), |path| (!path.is_empty()).then(|| parent(path))).skip(1)
}
