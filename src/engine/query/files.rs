//! File lists.

use anyhow::{Context as _, Result};
use parking_lot::Mutex;
use rxref_core::files::{Edit, Listing};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::{Context, Query};
use crate::project::Project;
use crate::search::{self, Purpose, Root};

/// How many listings are kept for later ones to be compared with.
const MAX_KEPT: usize = 8;

/// A shorter one is soon given whole.
const MIN_KEPT: usize = 500;

/// With the digest of its names, the latest last.
static KEPT: Mutex<Vec<(u64, Listing)>> = Mutex::new(Vec::new());

/// The names under a root as they are now.
#[derive(Serialize, Deserialize)]
pub struct List {
    pub root: Root,
    /// Those of its directories, and not of its files.
    pub of_directories: bool,
    /// Start to index it in the background.
    pub indexes: bool,
    /// The digest of the names that the asker has.
    pub known: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub struct Listed {
    pub digest: u64,
    pub update: Update,
    /// Directories that could not be read, and why.
    pub gaps: Vec<(Vec<u8>, String)>,
}

/// Its names are relative to the root.
#[derive(Serialize, Deserialize)]
pub enum Update {
    /// A NUL ends each.
    Whole(Vec<u8>),
    /// How the known names become these.  Those after the last step are kept.
    Changed(Vec<Step>),
}

#[derive(Serialize, Deserialize)]
pub enum Step {
    Keep(u32),
    Drop(u32),
    Add(Vec<u8>),
}

impl Query for List {
    type Answer = Listed;
    const LABEL: &str = "Listing files";

    fn answer(self, context: &Context<Listed>) -> Result<Listed> {
        let source = search::sources(&[self.root], Purpose::List, context.job)?.pop();
        let source = source.context("No files")?;
        if self.indexes {
            source.index_soon();
        }
        let new = if self.of_directories { source.listing.directories() } else { source.listing };
        let kept = KEPT.lock().clone();
        let same = kept.iter().find(|(_, listing)| listing.is_same(&new));
        let digest = same.map_or_else(|| digest(&new), |(digest, _)| *digest);
        let update = match kept.iter().find(|(digest, _)| Some(*digest) == self.known) {
            _ if self.known == Some(digest) => Update::Changed(Vec::new()),
            Some((_, old)) => Update::Changed(new.edits_since(old).into_iter().map(step).collect()),
            None => Update::Whole(names(&new).fold(Vec::new(), |mut all, name| {
                all.extend_from_slice(name);
                all.push(0);
                all
            })),
        };
        let gaps = new.unreadable.to_vec();
        keep(digest, new, self.known);
        Ok(Listed { digest, update, gaps })
    }
}

fn names(listing: &Listing) -> impl Iterator<Item = &[u8]> {
    listing.files().iter().map(|file| listing.relative(file))
}

fn digest(listing: &Listing) -> u64 {
    let mut hasher = Xxh3::new();
    for name in names(listing) {
        hasher.update(name);
        hasher.update(b"\0");
    }
    hasher.digest()
}

fn step(edit: Edit) -> Step {
    match edit {
        Edit::Keep(count) => Step::Keep(count as u32),
        Edit::Drop(count) => Step::Drop(count as u32),
        Edit::Add(name) => Step::Add(name.to_vec()),
    }
}

/// Keeps `listing` in place of the one with the digest `old`.
fn keep(digest: u64, listing: Listing, old: Option<u64>) {
    let mut kept = KEPT.lock();
    kept.retain(|(known, _)| *known != digest && Some(*known) != old);
    kept.extend((listing.files().len() >= MIN_KEPT).then_some((digest, listing)));
    let excess = kept.len().saturating_sub(MAX_KEPT);
    kept.drain(..excess);
    drop(kept);
    forget_closed();
}

/// A listing would keep what was learned of a project that has been closed to save memory.
pub(super) fn forget_closed() {
    let tops: Vec<_> =
        Project::all().iter().map(|it| it.state().index.listing.top.clone()).collect();
    KEPT.lock().retain(|(_, listing)| tops.contains(&listing.top));
}
