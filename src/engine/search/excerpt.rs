//! Reads just the lines of a large file that the index could not rule out.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use rxref_core::files::{File, Listing};
use rxref_core::index::Span;
use rxref_core::platform::fs::{self, Stamp};
use rxref_core::text::{self, Hit};

/// Where the stretches of a text came from in their file.
pub struct Origins(Vec<Origin>);

struct Origin {
    bytes: Range<usize>,
    /// How many lines of the file come before.
    line: usize,
}

/// Fills `bytes` with `spans` of `file`, unless it is larger than `limit` or may have changed.
pub fn read(
    listing: &Listing,
    file: &File,
    spans: &[Span],
    limit: u64,
    bytes: &mut Vec<u8>,
) -> Option<Origins> {
    let (first, stamp) = (spans.first()?, file.stamp.get().filter(|it| **it != Stamp::UNSETTLED)?);
    let (mut opened, metadata) = fs::open_regular(&fs::path(&listing.absolute(file))).ok()?;
    let is_inside = spans.iter().all(|span| u64::from(span.bytes.end) <= metadata.len());
    (Stamp::of_open(&opened, &metadata) == *stamp && metadata.len() <= limit && is_inside)
        .then_some(())?;
    // Only the start of the file may pass for that of the text.
    bytes.clear();
    bytes.extend((first.bytes.start > 0).then_some(b'\n'));
    let mut origins = Vec::new();
    for row in spans.chunk_by(|a, b| a.bytes.end == b.bytes.start) {
        let mut end = bytes.len();
        let from = end;
        for Span { bytes, line } in row {
            origins.push(Origin { bytes: end..end + bytes.len(), line: *line as usize });
            end += bytes.len();
        }
        if row[0].bytes.start > 0 {
            opened.seek(SeekFrom::Start(row[0].bytes.start.into())).ok()?;
        }
        bytes.resize(end, 0);
        opened.read_exact(&mut bytes[from..]).ok()?;
    }
    Some(Origins(origins))
}

impl Origins {
    /// As [`text::locate`], with the lines that the file has.
    pub fn locate(&self, text: &str, mut ranges: &[Range<usize>]) -> Vec<Hit> {
        let mut hits = Vec::with_capacity(ranges.len());
        for Origin { bytes, line } in &self.0 {
            let is_last = bytes.end == text.len();
            let count = ranges.partition_point(|range| is_last || range.start < bytes.end);
            let own = ranges.split_off(..count).unwrap_or_default().iter();
            let own = own.filter(|range| range.start >= bytes.start);
            let own: Vec<_> = own.map(|it| it.start - bytes.start..it.end - bytes.start).collect();
            let located = text::locate(&text[bytes.clone()], &own).into_iter();
            hits.extend(located.map(|hit| Hit { line: hit.line + line, ..hit }));
        }
        hits
    }
}
