//! Which files a project has.
//!
//! The first of these rules that fits an entry on disk decides:
//!
//! 1. `.git`, `.hg`, `.jj` and `.sl`, anything but files, links and directories, and whatever
//!    matches [`Spec::ignores`] or misses [`Spec::only`] are left out.
//! 2. A submodule has its own files by these rules, if submodules are merged.
//! 3. What Git or Mercurial tracks is listed.
//! 4. Where nothing says what is tracked, Emacs's backups, auto-saves and locks are left out.
//! 5. Untracked files are left out, if so asked; a nested repository always is.
//! 6. What the system's ignore rules match is left out.  Outside version control,
//!    `.gitignore` files still count.  A root that is ignored as a whole is outside it.
//! 7. The rest is listed.
//!
//! Paths are bytes relative to [`Spec::top`].  A directory's ends in a slash; the top's is empty.

pub mod archive;
mod command;
pub mod config;
mod dir;
mod explain;
mod folding;
pub mod git_index;
pub mod glob;
pub mod ignore;
mod listing;
mod location;
mod memo;
pub mod mercurial;
mod poll;
mod reader;
mod repository;
mod rules;
mod system;
mod tracked;
mod tree;

use std::path::{Path, PathBuf};

pub use explain::{explain, why_unreadable};
pub use listing::{Edit, File, Listing};
pub use memo::Memo;
use serde::{Deserialize, Serialize};
pub use system::System;
pub use tree::{Occasion, Tree};

use crate::platform::{Environment, fs};

/// Everything that decides the files of a tree, other than the disk, and how they are kept.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spec {
    /// The true name of the directory where the walk starts, with a final slash.
    /// It may be the URI of an archive.
    pub top: Vec<u8>,
    /// The directory under `top` to list.  A project can be a part of a repository.
    pub scope: Vec<u8>,
    /// Whose rules hold, if `top` has a repository of that system.
    pub system: System,
    /// Globs as `project-ignores` writes them, relative to `scope`.
    pub ignores: Vec<Vec<u8>>,
    /// If there are any, only the files that match one of these globs are listed.
    pub only: Vec<Vec<u8>>,
    /// List every file, whatever Git's index and rules say.  Such a tree serves one query.
    pub everything: bool,
    pub tracked_only: bool,
    pub merge_submodules: bool,
    /// The variables that locate Git, Mercurial and their settings, as `NAME=value`.
    pub environment: Vec<Vec<u8>>,
    pub watch_limit: Option<usize>,
    /// The directory of index caches.
    pub cache: Option<Vec<u8>>,
    /// The bytes of memory that all projects together should stay within.
    pub budget: usize,
}

impl Spec {
    /// What [`Self::environment`] has, besides the settings that `GIT_CONFIG_COUNT` counts.
    pub const VARIABLES: &str = "HOME PATH XDG_CONFIG_HOME SYSTEMROOT HGRCPATH GIT_CONFIG_GLOBAL \
        GIT_CONFIG_SYSTEM GIT_CONFIG_NOSYSTEM GIT_CONFIG_PARAMETERS GIT_CONFIG_COUNT GIT_DIR \
        GIT_WORK_TREE GIT_COMMON_DIR GIT_INDEX_FILE";

    fn variable(&self, name: &str) -> Option<&[u8]> {
        let mut entries = self.environment.iter();
        entries.find_map(|entry| entry.strip_prefix(name.as_bytes())?.strip_prefix(b"="))
    }

    fn absolute(&self, path: &[u8]) -> PathBuf {
        fs::path(&[&self.top, path].concat())
    }

    /// The file `name` in the user's home directory.
    fn home(&self, name: impl AsRef<Path>) -> Option<PathBuf> {
        Some(Environment::new(&self.environment).variable("HOME")?.join(name))
    }

    fn config_home(&self) -> Option<PathBuf> {
        let chosen = self.variable("XDG_CONFIG_HOME").filter(|dir| !dir.is_empty());
        chosen.map(fs::path).or_else(|| self.home(".config"))
    }
}

/// The directory that holds `path`, which may itself be a directory's.
pub fn parent(path: &[u8]) -> &[u8] {
    let inner = path.strip_suffix(b"/").unwrap_or(path);
    &path[..memchr::memrchr(b'/', inner).map_or(0, |slash| slash + 1)]
}

/// The directories above `path`, nearest first.
pub fn ancestors(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::successors(Some(path), |path| (!path.is_empty()).then(|| parent(path))).skip(1)
}
