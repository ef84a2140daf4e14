//! Reads the paths in Git's index file, of version 2, 3 or 4.
//!
//! Not with `gix-index`: it recurses without bound over the extensions that we
//! skip, so a repository could overflow the stack and take Emacs down.

use gix_hash::{Kind, oid};
use memchr::memchr;

/// In version 4 a few bytes can repeat a path, so this bounds the memory that an index takes.
const MAX_PATH: usize = 4096;

const SUBMODULE: u32 = 0o160000;
const SPARSE_DIRECTORY: u32 = 0o040000;

#[derive(Debug, Default, PartialEq)]
pub struct Index {
    /// A submodule's ends in a slash.
    pub paths: Vec<Box<[u8]>>,
    /// In order.
    pub absent: Vec<Absent>,
}

/// A `.gitignore` or a whole directory that a sparse checkout keeps off the disk.
#[derive(Debug, PartialEq)]
pub struct Absent {
    pub path: Box<[u8]>,
    id: String,
}

impl Index {
    /// `skipped` gives the object of an entry that need not be on disk.
    pub fn add(&mut self, path: &[u8], mode: u32, skipped: Option<impl FnOnce() -> String>) {
        let has_rules =
            || mode == SPARSE_DIRECTORY || path[super::parent(path).len()..] == *b".gitignore";
        if let Some(id) = skipped.filter(|_| has_rules()) {
            self.absent.push(Absent { path: path.into(), id: id() });
        }
        match mode {
            SPARSE_DIRECTORY => {}
            SUBMODULE => self.paths.push([path, b"/"].concat().into()),
            _ => self.paths.push(path.into()),
        }
    }
}

impl Absent {
    /// The name by which Git finds the file `path`, if it is this or is in this.
    pub fn object(&self, path: &[u8]) -> Option<Vec<u8>> {
        match path.strip_prefix(&*self.path)? {
            [] => Some(self.id.clone().into()),
            rest => self.path.ends_with(b"/").then(|| [self.id.as_bytes(), b":", rest].concat()),
        }
    }
}

/// An index that is intact and in one file.
pub fn read(bytes: &[u8], hash: Kind) -> Option<Index> {
    let (body, checksum) = bytes.split_at(bytes.len().checked_sub(hash.len_in_bytes())?);
    // With `index.skipHash` the checksum is all zeros.
    if checksum.iter().any(|&byte| byte != 0) {
        let mut hasher = gix_hash::hasher(hash);
        hasher.update(body);
        if hasher.try_finalize().ok()?.as_bytes() != checksum {
            return None;
        }
    }
    let mut rest = body.strip_prefix(b"DIRC")?;
    let version = number(&mut rest).filter(|version| (2..=4).contains(version))?;
    let (mut index, mut path) = (Index::default(), Vec::new());
    for _ in 0..number(&mut rest)? {
        let before = rest.len();
        let fixed = rest.split_off(..42 + checksum.len())?;
        let has_more_flags = fixed[fixed.len() - 2] & 0x40 != 0;
        let is_skipped = has_more_flags && rest.split_off(..2)?[0] & 0x40 != 0;
        let kept = if version == 4 { path.len().checked_sub(varint(&mut rest)?)? } else { 0 };
        path.truncate(kept);
        path.extend(rest.split_off(..memchr(0, rest).filter(|it| kept + it <= MAX_PATH)?)?);
        rest.split_off(..if version == 4 { 1 } else { 8 - (before - rest.len()) % 8 })?;
        let id = || oid::from_bytes_unchecked(&fixed[40..fixed.len() - 2]).to_string();
        index.add(&path, number(&mut &fixed[24..])?, is_skipped.then_some(id));
    }
    // An extension whose name starts with a capital is optional.
    while let Some(name) = rest.split_off(..4) {
        let size = number(&mut rest).filter(|_| name[0].is_ascii_uppercase() || name == b"sdir")?;
        rest.split_off(..size as usize)?;
    }
    Some(index)
}

fn number(bytes: &mut &[u8]) -> Option<u32> {
    Some(u32::from_be_bytes(bytes.split_off(..4)?.try_into().ok()?))
}

fn varint(bytes: &mut &[u8]) -> Option<usize> {
    let mut value = 0;
    while value <= MAX_PATH {
        let byte = *bytes.split_off_first()?;
        value = value << 7 | usize::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
        value += 1;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_nested_without_end_is_skipped() {
        let tree = b"\0-1 1\n".repeat(500_000);
        let size = (tree.len() as u32).to_be_bytes();
        let index = [&b"DIRC\0\0\0\x02\0\0\0\0TREE"[..], &size, &tree, &[0; 20]].concat();
        assert_eq!(read(&index, Kind::Sha1), Some(Index::default()));
    }
}
