//! Keeps the memos of a listing on disk, so that a restart need not read the tree again.
//!
//! A cache is derived data.  It is replaced whole by rename, so a reader sees
//! the old one or the new, and one that is damaged or of another version is passed over.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Once, OnceLock};
use std::time::Duration;

use anyhow::Result;
use xxhash_rust::xxh3::xxh3_64;

use super::format;
use crate::files::{Listing, Spec};
use crate::job::Job;
use crate::platform::fs::{self, Stamp};
use crate::platform::thread;

/// The cache is written again once one file in this many has something to add.
const WORTH_SAVING: usize = 50;

/// A part-written file that is this old has lost its writer.
const ABANDONED: Duration = Duration::from_secs(3600);

pub struct Cache {
    dir: PathBuf,
    name: String,
}

impl Cache {
    pub fn new(spec: &Spec) -> Option<Self> {
        let Spec { top, scope, ignores, tracked_only, merge_submodules, .. } = spec;
        let flags = [tracked_only, merge_submodules].map(|&flag| u8::from(flag));
        let key = [top, scope, &ignores.join(&0), &flags[..]].join(&0);
        Some(Self { dir: fs::path(spec.cache.as_ref()?), name: format!("{:016x}", xxh3_64(&key)) })
    }

    /// Fills the memos of the files that have not changed since they were saved.
    ///
    /// `list` gives the files of the tree at `top`, while the cache is read.
    pub fn restore(
        &self,
        top: &[u8],
        list: impl FnOnce() -> Result<Listing>,
        job: &Job,
    ) -> Result<Listing> {
        let bytes = OnceLock::new();
        let read = || {
            let load = || fs::read(&self.path(), u64::MAX).unwrap_or_default().into();
            format::parse(bytes.get_or_init(load), top).unwrap_or_default()
        };
        let (listing, entries) = thread::join(list, read);
        let listing = listing?;
        // Both are in the order of their paths.
        let mut files = listing.files().iter().peekable();
        let pairs = entries.iter().filter_map(|entry| {
            while files.next_if(|file| *file.path < *entry.path).is_some() {}
            Some((files.next_if(|file| *file.path == *entry.path && !file.is_link)?, entry))
        });
        job.filter_map(&pairs.collect::<Vec<_>>(), |(), (file, entry)| {
            if entry.stamp.holds(&fs::path(&listing.absolute(file)))
                && *file.stamp.get_or_init(|| entry.stamp) == entry.stamp
            {
                entry.fill(&file.memo);
                file.memo.saved.store(file.memo.known(), Relaxed);
            }
            Ok(None::<()>)
        })?;
        Ok(listing)
    }

    /// Writes the memos of `listing`, if enough of them are new.
    pub fn save(&self, listing: &Listing) -> Result<()> {
        let files = listing.files().iter().filter_map(|file| {
            let stamp = *file.stamp.get().filter(|&&stamp| stamp != Stamp::UNSETTLED)?;
            Some((&*file.path, stamp, &file.memo))
        });
        let new = files.clone().filter(|(_, _, memo)| memo.known() > memo.saved.load(Relaxed));
        if new.count() * WORTH_SAVING <= listing.files().len() {
            return Ok(());
        }
        // Even if writing fails: a full disk is not tried again at each query.
        files.clone().for_each(|(_, _, memo)| memo.saved.store(memo.known(), Relaxed));
        fs::make_private_dir(&self.dir)?;
        let mut part =
            tempfile::Builder::new().prefix("rxref-").suffix(".part").tempfile_in(&self.dir)?;
        format::write(&mut part, &listing.top, files)?;
        part.persist(self.path())?;
        Ok(())
    }

    pub fn remove(&self) {
        let _ = std::fs::remove_file(self.path());
    }

    /// Removes the caches of directories that are gone, once in a session.
    pub fn prune(&self) {
        static ONCE: Once = Once::new();
        ONCE.call_once(|| {
            let paths = self.dir.read_dir().into_iter().flatten().flatten().map(|it| it.path());
            for path in paths.filter(|path| is_useless(path) == Some(true)) {
                let _ = std::fs::remove_file(path);
            }
        });
    }

    fn path(&self) -> PathBuf {
        self.dir.join(&self.name).with_extension("index")
    }
}

/// `None` for a file that is not ours.
fn is_useless(path: &Path) -> Option<bool> {
    let (file, metadata) = fs::open(path).ok()?;
    let name = path.file_name()?.to_str()?;
    if name.starts_with("rxref-") && name.ends_with(".part") {
        return Some(metadata.modified().ok()?.elapsed().ok()? > ABANDONED);
    }
    let mut start = Vec::new();
    file.take(8192).read_to_end(&mut start).ok()?;
    Some(!fs::path(format::top(&start)?).try_exists().ok()?)
}
