//! The bytes of a cache file.  Numbers are little-endian; a string is a `u32` length and its bytes.
//!
//! ```text
//! "rxref-index\0"  top: string  version: u64  entry…  XXH3 of all before: u64
//! entry = path: string  stamp: u64  flags: u8  filter: string  definitions: string
//! ```
//!
//! Every version must start with the same two fields, by which old caches are pruned.

use std::io::{self, Write};

use bytes::Bytes;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::{Filter, Memo, Summary};
use crate::platform::fs::Stamp;

const MAGIC: &[u8] = b"rxref-index\0";

/// Raise this when the layout, the keys or the filters change.
const VERSION: u64 = 1_u64.wrapping_add(crate::symbols::FORMAT.rotate_left(8));

const BINARY: u8 = 1;
const MAY_CHOOSE_MODE: u8 = 2;
const HAS_DEFINITIONS: u8 = 4;

pub struct Entry<'a> {
    pub path: &'a [u8],
    pub stamp: Stamp,
    cache: &'a Bytes,
    flags: u8,
    filter: &'a [u8],
    definitions: &'a [u8],
}

impl Entry<'_> {
    /// The memo shares the cache's bytes, so they stay until every file of it has changed.
    pub fn fill(&self, memo: &Memo) {
        let may_choose_mode = self.flags & MAY_CHOOSE_MODE != 0;
        let filter = Filter::from_bytes(self.cache.slice_ref(self.filter));
        let text = filter.map(|filter| Summary::Text { filter, may_choose_mode });
        if let Some(summary) = text.or((self.flags & BINARY != 0).then_some(Summary::Binary)) {
            let _ = memo.summary.set(summary);
        }
        if self.flags & HAS_DEFINITIONS != 0 {
            let _ = memo.definitions.set(self.cache.slice_ref(self.definitions));
        }
    }
}

/// The directory that a cache of any version is for, given its first few kilobytes.
pub fn top(start: &[u8]) -> Option<&[u8]> {
    Reader(start.strip_prefix(MAGIC)?).string()
}

/// The entries of an intact cache of this version for `top`.
pub fn parse<'a>(cache: &'a Bytes, top: &[u8]) -> Option<Vec<Entry<'a>>> {
    let (body, checksum) = cache.split_last_chunk()?;
    let mut reader = Reader(body.strip_prefix(MAGIC)?);
    if reader.string()? != top
        || u64::from_le_bytes(reader.array()?) != VERSION
        || u64::from_le_bytes(*checksum) != xxh3_64(body)
    {
        return None;
    }
    let mut entries = Vec::new();
    while !reader.0.is_empty() {
        entries.push(Entry {
            path: reader.string()?,
            stamp: Stamp(u64::from_le_bytes(reader.array()?)),
            cache,
            flags: u8::from_le_bytes(reader.array()?),
            filter: reader.string()?,
            definitions: reader.string()?,
        });
    }
    Some(entries)
}

pub fn write<'a>(
    output: &mut impl Write,
    top: &[u8],
    files: impl Iterator<Item = (&'a [u8], Stamp, &'a Memo)>,
) -> io::Result<()> {
    let (mut hasher, mut bytes) = (Xxh3::new(), MAGIC.to_vec());
    put_string(&mut bytes, top);
    bytes.extend(VERSION.to_le_bytes());
    for (path, stamp, memo) in files {
        let definitions = memo.definitions.get();
        let (flags, filter) = match memo.summary.get() {
            Some(Summary::Text { filter, may_choose_mode }) => {
                (u8::from(*may_choose_mode) * MAY_CHOOSE_MODE, filter.bytes())
            }
            Some(Summary::Binary) => (BINARY, &[][..]),
            Some(Summary::Opaque) | None => (0, &[][..]),
        };
        put_string(&mut bytes, path);
        bytes.extend(stamp.0.to_le_bytes());
        bytes.push(flags | (u8::from(definitions.is_some()) * HAS_DEFINITIONS));
        put_string(&mut bytes, filter);
        put_string(&mut bytes, definitions.map_or(&[], |it| it));
        if bytes.len() > 1 << 18 {
            hasher.update(&bytes);
            output.write_all(&bytes)?;
            bytes.clear();
        }
    }
    hasher.update(&bytes);
    bytes.extend(hasher.digest().to_le_bytes());
    output.write_all(&bytes)
}

fn put_string(bytes: &mut Vec<u8>, string: &[u8]) {
    bytes.extend((string.len() as u32).to_le_bytes());
    bytes.extend(string);
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        let length = u32::from_le_bytes(self.array()?);
        self.0.split_off(..length as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::Probe;

    fn sample() -> Vec<u8> {
        let memo = Memo::default();
        let _ = memo.summary.set(Summary::new(b"int foo;"));
        let _ = memo.definitions.set(b"defs"[..].into());
        let mut bytes = Vec::new();
        write(&mut bytes, b"/p/", [(&b"a.c"[..], Stamp(7), &memo)].into_iter()).unwrap();
        bytes
    }

    #[test]
    fn what_is_written_is_read_back() {
        let (bytes, memo) = (sample().into(), Memo::default());
        let entries = parse(&bytes, b"/p/").unwrap();
        entries[0].fill(&memo);
        assert_eq!((entries[0].path, entries[0].stamp), (&b"a.c"[..], Stamp(7)));
        assert_eq!(**memo.definitions.get().unwrap(), *b"defs");
        let admits = |name| Probe::symbol(name).admits(memo.summary.get().unwrap(), || true);
        assert!(admits("foo") && !admits("bar"));
    }

    #[test]
    fn a_cache_that_is_cut_short_or_has_any_byte_changed_is_refused() {
        let bytes = sample();
        for at in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 1;
            for damaged in [changed, bytes[..at].to_vec()] {
                assert!(parse(&damaged.into(), b"/p/").is_none());
            }
        }
    }

    #[test]
    fn an_intact_cache_of_another_version_is_refused() {
        let mut bytes = sample();
        bytes.truncate(bytes.len() - 8);
        bytes[MAGIC.len() + 4 + 3] ^= 1;
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        assert_eq!(top(&bytes), Some(&b"/p/"[..]));
        assert!(parse(&bytes.into(), b"/p/").is_none());
    }

    /// Stored filters would be misread if these changed while `VERSION` did not.
    #[test]
    fn keys_are_those_of_the_stored_version() {
        let Summary::Text { filter, .. } = Summary::new("int foo_bar = é; a_long_name".as_bytes())
        else {
            panic!("not text")
        };
        assert_eq!(xxh3_64(filter.bytes()), 12804261070908647081);
    }
}
