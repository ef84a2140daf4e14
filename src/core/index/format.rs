//! The bytes of a cache file.  Fixed numbers are little-endian, and a record's body is `postcard`'s.
//!
//! ```text
//! "rxref-index\0"  length: u32  top  version: u64  record…  0: u64
//! record = length: u64  body  XXH3 of the body: u64
//! ```
//!
//! Every version must start with the same fields up to `top`, by which old caches are pruned.

use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{Segment, raw};
use crate::platform::reserve_scratch;

const MAGIC: &[u8] = b"rxref-index\0";

/// Raise the number when the layout or the keys change.
const VERSION: &str = "4";

/// Some files in the order of their paths, with the segment that numbers them so, if any.
#[derive(Serialize, Deserialize)]
pub struct Record<S = Segment> {
    pub entries: Vec<Entry>,
    pub segment: Option<S>,
    /// The version of the readers that found the entries' definitions.
    pub readers: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    #[serde(with = "raw")]
    pub path: Vec<u8>,
    pub stamp: u64,
    pub is_binary: bool,
    pub definitions: Option<Definitions>,
}

#[derive(Serialize, Deserialize)]
pub struct Definitions(#[serde(with = "raw")] pub Vec<u8>);

/// The directory that a cache of any version is for, given its first few kilobytes.
pub fn top(start: &[u8]) -> Option<&[u8]> {
    let (length, rest) = start.strip_prefix(MAGIC)?.split_first_chunk()?;
    rest.get(..u32::from_le_bytes(*length) as usize)
}

/// The records of an intact cache of this version for `top`.
pub fn read(mut input: impl Read, top: &[u8]) -> Option<Vec<Record>> {
    let (expected, mut bytes) = (header(top), Vec::new());
    if *next(&mut input, expected.len() as u64, &mut bytes)? != expected {
        return None;
    }
    let mut records = Vec::new();
    loop {
        let length = u64::from_le_bytes(*next(&mut input, 8, &mut bytes)?.first_chunk()?);
        if length == 0 {
            return Some(records);
        }
        let whole = next(&mut input, length.checked_add(8)?, &mut bytes)?;
        let (body, checksum) = whole.split_last_chunk()?;
        (u64::from_le_bytes(*checksum) == xxh3_64(body)).then_some(())?;
        records.push(Record::decode(body)?);
    }
}

pub fn write<'a>(
    mut output: impl Write,
    top: &[u8],
    records: impl Iterator<Item = Record<&'a Segment>>,
) -> io::Result<()> {
    output.write_all(&header(top))?;
    let mut body = Vec::new();
    for record in records {
        body.clear();
        reserve_scratch(&mut body, record.segment.map_or(0, Segment::size));
        body = postcard::to_extend(&record, body).map_err(io::Error::other)?;
        output.write_all(&(body.len() as u64).to_le_bytes())?;
        output.write_all(&body)?;
        output.write_all(&xxh3_64(&body).to_le_bytes())?;
    }
    output.write_all(&0_u64.to_le_bytes())
}

impl Record {
    /// The record in `body`, if using it can cause no panic.
    pub fn decode(body: &[u8]) -> Option<Self> {
        postcard::from_bytes(body).ok().filter(|Self { entries, segment, .. }| {
            !entries.is_empty()
                && entries.is_sorted_by(|a, b| a.path < b.path)
                && segment.iter().all(|segment| segment.is_sound(entries.len()))
        })
    }
}

fn header(top: &[u8]) -> Vec<u8> {
    let version = xxh3_64(VERSION.as_bytes()).to_le_bytes();
    [MAGIC, &(top.len() as u32).to_le_bytes(), top, &version].concat()
}

/// The next `length` bytes.  A false length fills no more memory than the input has bytes.
fn next(input: impl Read, length: u64, bytes: &mut Vec<u8>) -> Option<&[u8]> {
    bytes.clear();
    reserve_scratch(bytes, length as usize);
    (input.take(length).read_to_end(bytes).ok()? as u64 == length).then_some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::{Probe, Writer};

    fn sample() -> Vec<u8> {
        let mut writer = Writer::default();
        writer.add(0, b"int foo;", true);
        let definitions = Some(Definitions(b"defs".into()));
        let entries = vec![Entry { path: b"a.c".into(), stamp: 7, is_binary: false, definitions }];
        let (segment, mut bytes) = (writer.finish(), Vec::new());
        write(
            &mut bytes,
            b"/p/",
            [Record { entries, segment: Some(&segment), readers: 1 }].into_iter(),
        )
        .unwrap();
        bytes
    }

    #[test]
    fn what_is_written_is_read_back() {
        let Record { entries, segment, .. } = read(&*sample(), b"/p/").unwrap().remove(0);
        assert_eq!((&*entries[0].path, entries[0].stamp), (&b"a.c"[..], 7));
        assert_eq!(entries[0].definitions.as_ref().unwrap().0, b"defs");
        let admits = |name| segment.as_ref().unwrap().admits(&Probe::symbol(name));
        assert!(admits("foo") && !admits("bar"));
    }

    #[test]
    fn a_cache_that_is_cut_short_or_has_any_byte_changed_is_refused() {
        let bytes = sample();
        for at in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 1;
            for damaged in [&changed, &bytes[..at]] {
                assert!(read(damaged, b"/p/").is_none());
            }
        }
    }

    #[test]
    fn the_released_format_is_refused_but_its_directory_is_known() {
        let mut bytes = [MAGIC, b"\x03\0\0\0/p/", &1_u64.to_le_bytes()].concat();
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        assert_eq!(top(&bytes), Some(&b"/p/"[..]));
        assert!(read(&*bytes, b"/p/").is_none());
    }
}
