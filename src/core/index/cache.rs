//! Keeps an index and the memos of its files on disk, so that a restart need not read the tree.
//!
//! A cache is derived data.  It is replaced whole by rename, so a reader sees
//! the old one or the new, and one that is damaged or of another version is passed over.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Once};
use std::time::Duration;

use anyhow::Result;
use xxhash_rust::xxh3::xxh3_64;

use super::format::{self, Definitions, Entry, Record};
use super::{Index, Shelf};
use crate::files::{File, Listing, Spec};
use crate::job::Job;
use crate::platform::fs::{self, Stamp};
use crate::platform::{self, thread};

/// The cache is written again once one file in this many has something to add.
const WORTH_SAVING: usize = 50;

/// A record is in memory whole while it is written or read.
const LOOSE_IN_RECORD: usize = 4096;

/// A part-written file that is this old has lost its writer.
const ABANDONED: Duration = Duration::from_secs(3600);

pub struct Cache {
    dir: PathBuf,
    name: String,
    readers: u64,
}

impl Cache {
    /// Definitions that were found by another version than `readers` are dropped.  The index stays.
    pub fn new(spec: &Spec, readers: u64) -> Option<Self> {
        let Spec { top, scope, ignores, tracked_only, merge_submodules, .. } = spec;
        let flags = [tracked_only, merge_submodules].map(|&flag| u8::from(flag));
        let key = [top, scope, &ignores.join(&0), &flags[..]].join(&0);
        let name = format!("{:016x}", xxh3_64(&key));
        Some(Self { dir: fs::path(spec.cache.as_ref()?), name, readers })
    }

    /// The shelves in the cache, on which the files that have changed since are gone.
    /// The others get their memos back.
    ///
    /// `list` gives the files of the tree at `top`, while the cache is read.
    pub fn restore(
        &self,
        top: &[u8],
        list: impl FnOnce() -> Result<Listing>,
        job: &Job,
    ) -> Result<Vec<Shelf>> {
        let read = || format::read(fs::open(&self.path()).ok()?.0, top);
        let (listing, records) = thread::join(list, read);
        let (listing, mut records) = (listing?, records.unwrap_or_default());
        let outdated = records.iter_mut().filter(|record| record.readers != self.readers);
        outdated.flat_map(|record| &mut record.entries).for_each(|it| it.definitions = None);
        let entries = records.iter().flat_map(|record| {
            record.entries.iter().map(|entry| (entry, record.segment.is_some()))
        });
        let files = job.filter_map(&entries.collect::<Vec<_>>(), |(), &(entry, is_shelved)| {
            let revived = revive(entry, is_shelved, &listing).map(|file| (file.clone(), false));
            Ok(Some(revived.unwrap_or_else(|| (File::new(&entry.path, false), true))))
        })?;
        let mut files = files.into_iter();
        let shelves = records.into_iter().filter_map(|Record { entries, segment, .. }| {
            let (files, is_gone): (Vec<_>, _) = files.by_ref().take(entries.len()).unzip();
            Some(Shelf { is_gone, ..Shelf::new(segment?, files) })
        });
        Ok(shelves.collect())
    }

    /// Writes `index`, if enough of it is new.
    pub fn save(&self, index: &Index) -> Result<()> {
        let shelved = index.shelves.iter().flat_map(|shelf| shelf.present().map(|it| (it, true)));
        let files = shelved.chain(index.loose.iter().map(|file| (file, false)));
        let settled = files.filter(|(file, _)| stamp(file) != Stamp::UNSETTLED);
        let known: Vec<_> = (settled.map(|(file, is_shelved)| (file, known(file, is_shelved))))
            .filter(|(file, known)| *known > file.memo.saved.load(Relaxed))
            .collect();
        if known.len() * WORTH_SAVING <= index.listing.files().len() {
            return Ok(());
        }
        // Even if writing fails: a full disk is not tried again at each query.
        known.iter().for_each(|(file, known)| file.memo.saved.store(*known, Relaxed));
        let shelves = index.shelves.iter().map(|shelf| {
            let files = shelf.files.iter().zip(&shelf.is_gone);
            let entries = files.map(|(file, &is_gone)| entry(file, is_gone)).collect();
            Record { entries, segment: Some(&*shelf.segment), readers: self.readers }
        });
        let loose = index.loose.chunks(LOOSE_IN_RECORD).map(|files| Record {
            entries: files.iter().map(|file| entry(file, false)).collect(),
            segment: None,
            readers: self.readers,
        });
        fs::make_private_dir(&self.dir)?;
        let mut part =
            tempfile::Builder::new().prefix("rxref-").suffix(".part").tempfile_in(&self.dir)?;
        format::write(&mut part, &index.listing.top, shelves.chain(loose))?;
        part.persist(self.path())?;
        platform::release_memory();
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

/// The file of `entry`, with its memo filled, if it has not changed.
fn revive<'a>(entry: &Entry, is_shelved: bool, listing: &'a Listing) -> Option<&'a Arc<File>> {
    let (name, stamp) = ([&listing.top[..], &entry.path].concat(), Stamp(entry.stamp));
    let file = listing.find(&name).filter(|file| !file.is_link)?;
    if !stamp.holds(&fs::path(&name)) || *file.stamp.get_or_init(|| stamp) != stamp {
        return None;
    }
    if entry.is_binary {
        file.memo.set_binary();
    }
    if let Some(Definitions(bytes)) = &entry.definitions {
        let _ = file.memo.definitions.set(bytes.clone().into());
    }
    file.memo.saved.store(known(file, is_shelved), Relaxed);
    Some(file)
}

/// An entry with an unsettled stamp only keeps its file's number.
fn entry(file: &File, is_gone: bool) -> Entry {
    let stamp = if is_gone { Stamp::UNSETTLED } else { stamp(file) };
    let definitions = file.memo.definitions.get().filter(|_| stamp != Stamp::UNSETTLED);
    Entry {
        path: file.path.to_vec(),
        stamp: stamp.0,
        is_binary: file.memo.is_binary(),
        definitions: definitions.map(|bytes| Definitions(bytes.to_vec())),
    }
}

fn stamp(file: &File) -> Stamp {
    file.stamp.get().copied().unwrap_or(Stamp::UNSETTLED)
}

/// How many things a cache can keep of `file`.
fn known(file: &File, is_shelved: bool) -> u8 {
    u8::from(is_shelved) + u8::from(file.memo.definitions.get().is_some())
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::Writer;

    #[test]
    fn other_readers_lose_the_definitions_and_keep_the_index() {
        let dir = tempfile::tempdir().unwrap();
        let (top, path) = (fs::name(&dir.path().join("")), dir.path().join("a.c"));
        std::fs::write(&path, "int a;").unwrap();
        // A stamp is not trusted while it is young.
        while Stamp::of(&path) == Stamp::UNSETTLED {
            std::thread::sleep(Duration::from_millis(10));
        }
        let spec = Spec { top: top.clone(), cache: Some(top.clone()), ..Spec::default() };
        let definitions = Some(Definitions(b"table".into()));
        let entry =
            Entry { path: b"a.c".into(), stamp: Stamp::of(&path).0, is_binary: false, definitions };
        let mut writer = Writer::default();
        writer.add(0, b"int a;", true);
        let segment = writer.finish();
        let record = Record { entries: vec![entry], segment: Some(&segment), readers: 1 };
        let file = std::fs::File::create(Cache::new(&spec, 1).unwrap().path()).unwrap();
        format::write(file, &top, [record].into_iter()).unwrap();
        for readers in [1, 2] {
            let list = || Ok(Listing::of_names(&top, [&b"a.c"[..]].into_iter()));
            let shelves =
                Cache::new(&spec, readers).unwrap().restore(&top, list, &Job::default()).unwrap();
            let file = shelves[0].present().next().expect("the file is still indexed");
            assert_eq!(file.memo.definitions.get().is_some(), readers == 1);
        }
    }
}
