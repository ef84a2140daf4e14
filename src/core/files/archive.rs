//! The entries of a jar or zip file, which are read in place.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use bstr::ByteSlice;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, percent_encode};
use zip::ZipArchive;

use crate::platform::fs::{self, Stamp};
use crate::text::{self, Skip};

pub struct Archive {
    zip: ZipArchive<Handle>,
    path: Arc<Path>,
    stamp: Stamp,
    /// The name and number of each file in it, in order.
    entries: Vec<(Vec<u8>, usize)>,
}

/// A file that each clone opens for itself on first use, so that an idle archive takes no descriptor.
struct Handle(Arc<Path>, Option<BufReader<File>>);

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The name of the top directory in the archive `file`.
pub fn name(file: &[u8]) -> Vec<u8> {
    let path = percent_encode(file.strip_prefix(b"/").unwrap_or(file), ESCAPED);
    format!("jar:file:///{path}!/").into()
}

/// The archive and the entry that `jar:file://ARCHIVE!/ENTRY` or `zipfile://ARCHIVE::ENTRY` names.
pub fn split(name: &[u8]) -> Option<(PathBuf, Vec<u8>)> {
    let (archive, entry) = match name.strip_prefix(b"jar:file:") {
        Some(rest) => rest.split_once_str("!/")?,
        None => name.strip_prefix(b"zipfile:")?.split_once_str("::")?,
    };
    let archive: Vec<_> = percent_decode(archive).collect();
    let archive = archive.trim_start_with(|it| it == '/');
    let root: &[u8] = if cfg!(windows) && archive.get(1) == Some(&b':') { b"" } else { b"/" };
    let entry = percent_decode(entry.trim_start_with(|it| it == '/')).collect();
    Some((fs::path(&[root, archive].concat()), entry))
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self> {
        let (stamp, path) = (Stamp::of(path), Arc::<Path>::from(path));
        let zip = ZipArchive::new(Handle(path.clone(), None))
            .with_context(|| format!("Cannot read the archive {}", path.display()))?;
        // No name may lead out of the archive, or stand for a directory.
        let is_file = |(name, _): &(Vec<u8>, _)| {
            name.split_str("/").all(|part| !matches!(part, b"" | b"." | b".."))
        };
        let mut entries: Vec<_> =
            zip.file_names_raw().map(Vec::from).zip(0..).filter(is_file).collect();
        entries.sort();
        Ok(Self { zip: zip.clone(), path, stamp, entries })
    }

    pub fn is_current(&self, path: &Path) -> bool {
        *self.path == *path && self.stamp.holds(path)
    }

    /// The names of the files under `dir`, as a URI has them.
    pub fn names(&self, dir: &[u8]) -> impl Iterator<Item = Vec<u8>> {
        let from = self.entries.partition_point(|(name, _)| **name < *dir);
        let under = self.entries[from..].iter().map_while(move |(name, _)| name.strip_prefix(dir));
        under.map(|name| name.replace("%", "%25"))
    }

    /// The size of the file `entry`, if there is one.
    pub fn size(&self, entry: &[u8]) -> Option<u64> {
        Some(self.zip.clone().by_index_raw(self.number(entry)?).ok()?.size())
    }

    /// All the bytes of `entry`.
    pub fn read(&self, entry: &[u8], limit: u64) -> Result<Vec<u8>> {
        let (mut zip, mut bytes) = (self.zip.clone(), Vec::new());
        let what = format!("{} in {}", entry.as_bstr(), self.path.display());
        let number = self.number(entry).with_context(|| format!("There is no {what}"))?;
        let mut read = || {
            anyhow::Ok(zip.by_index(number)?.take(limit.saturating_add(1)).read_to_end(&mut bytes)?)
        };
        if read().with_context(|| format!("Cannot read {what}"))? as u64 > limit {
            bail!("{what} is larger than rxref-max-file-size");
        }
        Ok(bytes)
    }

    /// Fills `bytes` with the text file that [`Self::names`] calls `name`.
    pub fn read_text(&self, name: &[u8], limit: u64, bytes: &mut Vec<u8>) -> Result<(), Skip> {
        let number = self.number(&name.replace("%25", "%")).ok_or(Skip::NotText)?;
        let mut zip = self.zip.clone();
        let entry = zip.by_index(number).map_err(|error| Skip::Unreadable(error.to_string()))?;
        text::read_to_limit(entry, limit, bytes)
    }

    fn number(&self, entry: &[u8]) -> Option<usize> {
        let found = self.entries.binary_search_by(|(name, _)| (**name).cmp(entry));
        found.ok().map(|found| self.entries[found].1)
    }
}

impl Handle {
    fn file(&mut self) -> io::Result<&mut BufReader<File>> {
        let file = match self.1.take() {
            Some(file) => file,
            None => BufReader::new(fs::open(&self.0)?.0),
        };
        Ok(self.1.insert(file))
    }
}

impl Clone for Handle {
    fn clone(&self) -> Self {
        Self(self.0.clone(), None)
    }
}

impl Read for Handle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file()?.read(buffer)
    }
}

impl Seek for Handle {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file()?.seek(position)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_a_uri() {
        assert_eq!(name("/é !%/x.jar".as_bytes()), b"jar:file:///%C3%A9%20%21%25/x.jar!/");
        assert_eq!(name(b"c:/x.jar"), b"jar:file:///c:/x.jar!/");
    }

    #[test]
    fn both_kinds_of_uri_name_the_same_entry() {
        for name in ["jar:file:///a%20b.jar!/p/A.java", "zipfile:///a b.jar::p/%41.java"] {
            assert_eq!(split(name.as_bytes()), Some(("/a b.jar".into(), b"p/A.java".into())));
        }
    }
}
