//! The files of a directory tree at one moment.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use bstr::ByteSlice;
use xxhash_rust::xxh3::xxh3_64;

use super::Memo;
use super::archive::Archive;
use super::folding::are_alike;
use crate::platform::fs::{self, Stamp};
use crate::text::{self, Skip};

/// Files in the byte order of their paths.  Cheap to clone, and never changes.
#[derive(Clone, Default)]
pub struct Listing {
    /// The true name that the files' paths start from.
    pub top: Arc<[u8]>,
    /// Directories that could not be read, and why.
    pub unreadable: Arc<[(Vec<u8>, String)]>,
    /// What holds the files, if no directory does.
    pub archive: Option<Arc<Archive>>,
    all: Arc<Vec<Arc<File>>>,
    /// A hash of the last part of each path in `all`, with its index, in order.
    by_base: Arc<OnceLock<Vec<(u32, u32)>>>,
    range: Range<usize>,
    /// The length of the directory that this listing was narrowed to.
    depth: usize,
}

/// One version of a file.  When the file changes, its tree makes a new `File`,
/// so what was learned of the old one is never mistaken for the present.
pub struct File {
    pub path: Box<[u8]>,
    pub is_link: bool,
    /// To be set before the contents are read for `memo`.
    pub stamp: OnceLock<Stamp>,
    pub memo: Memo,
}

/// A step from one listing to another.
#[derive(Debug, PartialEq)]
pub enum Edit<'a> {
    Keep(usize),
    Drop(usize),
    Add(&'a [u8]),
}

impl File {
    pub fn new(path: &[u8], is_link: bool) -> Arc<Self> {
        Arc::new(Self { path: path.into(), is_link, stamp: OnceLock::new(), memo: Memo::default() })
    }

    pub fn is_compressed(&self) -> bool {
        self.path.ends_with(b".gz")
    }
}

impl Listing {
    /// `files` must be in order.
    pub fn new(top: &[u8], files: Vec<Arc<File>>, unreadable: Vec<(Vec<u8>, String)>) -> Self {
        let (top, unreadable) = (top.into(), unreadable.into());
        Self { top, unreadable, range: 0..files.len(), all: Arc::new(files), ..Self::default() }
    }

    /// The entries of the archive at `path`, whose URI is `top`.
    pub fn of_archive(top: &[u8], path: &Path) -> Self {
        match Archive::open(path) {
            Ok(archive) => {
                let mut files: Vec<_> =
                    archive.names(b"").map(|it| File::new(&it, false)).collect();
                files.sort_by(|a, b| a.path.cmp(&b.path));
                Self { archive: Some(archive.into()), ..Self::new(top, files, Vec::new()) }
            }
            Err(error) => Self::new(top, Vec::new(), vec![(fs::name(path), format!("{error:#}"))]),
        }
    }

    /// Those of `names` that exist in the directory `dir`.
    pub fn of_names<'a>(dir: &[u8], names: impl Iterator<Item = &'a [u8]>) -> Self {
        let top = fs::true_directory(dir).unwrap_or_else(|_| dir.to_vec());
        let file = |name: &[u8]| {
            let kind = fs::path(&[&top, name].concat()).symlink_metadata().ok()?.file_type();
            (kind.is_file() || kind.is_symlink()).then(|| File::new(name, kind.is_symlink()))
        };
        let mut files: Vec<_> = names.filter_map(file).collect();
        files.sort_by(|a, b| a.path.cmp(&b.path));
        Self::new(&top, files, Vec::new())
    }

    pub fn files(&self) -> &[Arc<File>] {
        &self.all[self.range.clone()]
    }

    /// Fills `bytes` with `file`, so that what is learned from them may be kept in its memo.
    ///
    /// `sift` may look at a plain file first, given its size and scratch space, and turn it down.
    pub fn read(
        &self,
        file: &File,
        limit: u64,
        bytes: &mut Vec<u8>,
        sift: impl FnOnce(&std::fs::File, u64, &mut Vec<u8>) -> io::Result<bool>,
    ) -> Result<(), Skip> {
        if let Some(archive) = &self.archive {
            return archive.read_text(&file.path, limit, bytes);
        }
        if let Some(kept) = file.memo.inflated().filter(|it| it.len() as u64 <= limit) {
            kept.clone_into(bytes);
            return Ok(());
        }
        let path = fs::path(&self.absolute(file));
        let opened = if file.is_link { fs::open(&path) } else { fs::open_regular(&path) };
        if !file.is_link {
            let stamp =
                || opened.as_ref().map_or(Stamp::UNSETTLED, |it| Stamp::of_open(&it.0, &it.1));
            file.stamp.get_or_init(stamp);
        }
        let (opened, is_compressed) = (opened?, file.is_compressed());
        if !is_compressed && opened.1.len() <= limit && !sift(&opened.0, opened.1.len(), bytes)? {
            return Err(Skip::NotText);
        }
        text::read(&file.path, opened, limit, bytes)?;
        if is_compressed && !file.is_link {
            file.memo.keep_inflated(bytes);
        }
        Ok(())
    }

    /// The part under `dir`, a path from the top.
    pub fn under(&self, dir: &[u8]) -> Self {
        let start = self.all.partition_point(|file| *file.path < *dir);
        let count = self.all[start..].partition_point(|file| file.path.starts_with(dir));
        Self { range: start..start + count, depth: dir.len(), ..self.clone() }
    }

    /// The directories that hold its files, from its own and with final slashes, as if they were files.
    pub fn directories(&self) -> Self {
        let mut dirs = BTreeSet::new();
        for file in self.files() {
            let mut dir = super::parent(self.relative(file));
            while !dir.is_empty() && dirs.insert(dir) {
                dir = super::parent(dir);
            }
        }
        let dirs = dirs.into_iter().map(|dir| File::new(dir, false)).collect();
        Self::new(&self.top, dirs, self.unreadable.to_vec())
    }

    /// The files at `positions`, under the same names.
    pub fn slice(&self, positions: Range<usize>) -> Self {
        let start = self.range.start;
        Self { range: start + positions.start..start + positions.end, ..self.clone() }
    }

    /// The name of `file` from the directory that this listing was narrowed to.
    pub fn relative<'a>(&self, file: &'a File) -> &'a [u8] {
        &file.path[self.depth..]
    }

    /// The absolute name of `file`: its true name, unless it is a link.
    pub fn absolute(&self, file: &File) -> Vec<u8> {
        [&self.top[..], &file.path].concat()
    }

    /// The file that has this absolute name.
    pub fn find(&self, name: &[u8]) -> Option<&Arc<File>> {
        let path = name.strip_prefix(&*self.top)?;
        let files = self.files();
        files.binary_search_by(|file| (*file.path).cmp(path)).ok().map(|found| &files[found])
    }

    /// The files that have the name `base` in their directories.
    pub fn called(&self, base: &[u8]) -> impl Iterator<Item = &File> {
        fn base_of(file: &File) -> &[u8] {
            &file.path[super::parent(&file.path).len()..]
        }
        let hash = |base: &[u8]| xxh3_64(base) as u32;
        let table = self.by_base.get_or_init(|| {
            let mut table: Vec<_> = self.all.iter().map(|it| hash(base_of(it))).zip(0..).collect();
            table.sort_unstable();
            table
        });
        let wanted = hash(base);
        let alike = table[table.partition_point(|it| it.0 < wanted)..].iter();
        let indices = alike.take_while(move |it| it.0 == wanted).map(|it| it.1 as usize);
        let files = indices.filter(|it| self.range.contains(it)).map(|it| &*self.all[it]);
        files.filter(move |file| base_of(file) == base)
    }

    /// Whether `link` plainly leads to one of these files.  It takes one system call to tell.
    pub fn holds_target(&self, link: &File) -> bool {
        let name = self.absolute(link);
        let target = fs::path(&name).read_link().map(|it| fs::name(&it)).unwrap_or_default();
        let (mut dir, mut rest) = (super::parent(&name), &target[..]);
        while let Some(after) = rest.strip_prefix(b"../") {
            (dir, rest) = (super::parent(dir), after);
        }
        self.find(&[dir, rest].concat()).is_some_and(|file| !file.is_link)
    }

    /// The absolute name of the file that is also called `name`, in another case or with its
    /// accents composed otherwise.
    pub fn respell(&self, name: &[u8]) -> Option<Vec<u8>> {
        let end = name.find_iter("/").nth(self.top.find_iter("/").count().checked_sub(1)?)?;
        let (top, path) = name.split_at(end + 1);
        if !are_alike(top, &self.top) || self.find(name).is_some() {
            return None;
        }
        let identity = fs::identity(&fs::path(name))?;
        let is_same = |name: &[u8]| fs::identity(&fs::path(name)) == Some(identity);
        // Where case matters, this spares a pass over all the files.
        let others = [path.to_ascii_uppercase(), path.to_ascii_lowercase()];
        if name.is_ascii() && !others.iter().all(|path| is_same(&[top, path].concat())) {
            return None;
        }
        let alike = self.files().iter().filter(|file| are_alike(&file.path, path));
        alike.map(|file| self.absolute(file)).find(|name| is_same(name))
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.all, &other.all)
            && (&self.range, self.depth) == (&other.range, other.depth)
    }

    /// Whether `other` is a part of this very listing.
    pub fn includes(&self, other: &Self) -> bool {
        let (own, theirs) = (&self.range, &other.range);
        Arc::ptr_eq(&self.all, &other.all) && own.start <= theirs.start && theirs.end <= own.end
    }

    /// The versions of files that only `old` has, and those that only this has.
    pub fn changes_since(&self, old: &Self) -> (Vec<Arc<File>>, Vec<Arc<File>>) {
        let (mut dropped, mut added) = (Vec::new(), Vec::new());
        let (mut before, mut after) = (old.files(), self.files());
        while let ([one, others @ ..], [two, rest @ ..]) = (before, after) {
            let is_kept = Arc::ptr_eq(one, two);
            let order = if is_kept { Ordering::Equal } else { one.path.cmp(&two.path) };
            if order.is_le() {
                dropped.extend((!is_kept).then(|| one.clone()));
                before = others;
            }
            if order.is_ge() {
                added.extend((!is_kept).then(|| two.clone()));
                after = rest;
            }
        }
        dropped.extend_from_slice(before);
        added.extend_from_slice(after);
        (dropped, added)
    }

    /// How the relative names of `old` become these.
    pub fn edits_since(&self, old: &Self) -> Vec<Edit<'_>> {
        let mut edits = Vec::new();
        let (mut before, mut after) = (old.files(), self.files());
        loop {
            let order = match (before.first(), after.first()) {
                (None, None) => return edits,
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (Some(a), Some(b)) if Arc::ptr_eq(a, b) && old.depth == self.depth => {
                    Ordering::Equal
                }
                (Some(a), Some(b)) => old.relative(a).cmp(self.relative(b)),
            };
            match (order, edits.last_mut()) {
                (Ordering::Equal, Some(Edit::Keep(count)))
                | (Ordering::Less, Some(Edit::Drop(count))) => *count += 1,
                (Ordering::Equal, _) => edits.push(Edit::Keep(1)),
                (Ordering::Less, _) => edits.push(Edit::Drop(1)),
                (Ordering::Greater, _) => edits.push(Edit::Add(self.relative(&after[0]))),
            }
            before = &before[usize::from(order.is_le())..];
            after = &after[usize::from(order.is_ge())..];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listing(paths: &[&str]) -> Listing {
        Listing::new(b"/", paths.iter().map(|p| File::new(p.as_bytes(), false)).collect(), vec![])
    }

    /// A hard link stands in for a file system that takes both spellings.
    #[test]
    fn a_name_is_respelled_as_the_listing_has_it() {
        let dir = tempfile::tempdir().unwrap();
        let (listed, visited) = ("\u{c9}t\u{e9}.py", "e\u{301}te\u{301}.py");
        std::fs::write(dir.path().join(listed), "").unwrap();
        let listing = Listing::of_names(&fs::name(dir.path()), [listed.as_bytes()].into_iter());
        let name = |base: &str| [&listing.top, base.as_bytes()].concat();
        _ = std::fs::hard_link(dir.path().join(listed), dir.path().join(visited));
        assert_eq!(listing.respell(&name(visited)), Some(name(listed)));
        assert_eq!(listing.respell(&name("ete.py")), None);
    }

    #[test]
    fn edits_name_only_what_changed_under_the_directory() {
        let old = listing(&["d/a", "d/b", "d/c", "d/e", "x"]).under(b"d/");
        let new = listing(&["c", "d/a", "d/b", "d/d", "d/e"]).under(b"d/");
        let expected = [Edit::Keep(2), Edit::Drop(1), Edit::Add(b"d"), Edit::Keep(1)];
        assert_eq!(new.edits_since(&old), expected);
    }
}
