//! Single entries of jars and zip files, by their encoded URIs.

use std::sync::Arc;

use anyhow::{Context as _, Result};
use parking_lot::Mutex;
use rxref_core::files::archive::{self, Archive};
use serde::{Deserialize, Serialize};

use super::{Context, Query};

const LABEL: &str = "Reading the archive";

/// Visiting one entry asks a dozen questions of its archive.
static LATEST: Mutex<Option<Arc<Archive>>> = Mutex::new(None);

/// The size of an entry if it is a file, and whether it is a directory.
#[derive(Serialize, Deserialize)]
pub struct EntrySize(pub Vec<u8>);

/// The bytes of an entry, of which there may be so many.
#[derive(Serialize, Deserialize)]
pub struct EntryBytes(pub Vec<u8>, pub u64);

/// The names in a directory.  Those of directories end in a slash.
#[derive(Serialize, Deserialize)]
pub struct Children(pub Vec<u8>);

impl Query for EntrySize {
    type Answer = (Option<u64>, bool);
    const LABEL: &str = LABEL;

    fn answer(self, _: &Context<Self::Answer>) -> Result<Self::Answer> {
        let (archive, entry) = open(&self.0)?;
        Ok((archive.size(&entry), archive.names(&directory(entry)).next().is_some()))
    }
}

impl Query for EntryBytes {
    type Answer = Vec<u8>;
    const LABEL: &str = LABEL;

    fn answer(self, _: &Context<Self::Answer>) -> Result<Self::Answer> {
        let (archive, entry) = open(&self.0)?;
        archive.read(&entry, self.1)
    }
}

impl Query for Children {
    type Answer = Vec<Vec<u8>>;
    const LABEL: &str = LABEL;

    fn answer(self, _: &Context<Self::Answer>) -> Result<Self::Answer> {
        let (archive, entry) = open(&self.0)?;
        let first = |name: Vec<u8>| name.split_inclusive(|&it| it == b'/').next().map(Vec::from);
        let mut children: Vec<_> = archive.names(&directory(entry)).filter_map(first).collect();
        children.dedup();
        Ok(children)
    }
}

/// The archive and the entry that `name` stands for.
fn open(name: &[u8]) -> Result<(Arc<Archive>, Vec<u8>)> {
    let (path, entry) = archive::split(name).context("That is no name in an archive")?;
    let latest = LATEST.lock().clone();
    let archive = match latest.filter(|latest| latest.is_current(&path)) {
        Some(archive) => archive,
        None => Arc::new(Archive::open(&path)?),
    };
    *LATEST.lock() = Some(archive.clone());
    Ok((archive, entry))
}

fn directory(mut entry: Vec<u8>) -> Vec<u8> {
    entry.extend(entry.last().filter(|&&last| last != b'/').map(|_| b'/'));
    entry
}
