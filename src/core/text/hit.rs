//! The one kind of result, whatever found it.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};
use serde::{Deserialize, Serialize};

/// A summary has at most this many bytes on either side of its match.
const CONTEXT: usize = 400;

/// Stands for a character of the buffer that Unicode lacks, a raw byte for one.
const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileHits {
    /// The encoded file name, spelled as the user reached it.
    pub name: Vec<u8>,
    pub hits: Vec<Hit>,
}

/// A match.  Everything counts characters of the buffer that would visit the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hit {
    /// From 1.
    pub line: usize,
    /// From 0.
    pub column: usize,
    pub length: usize,
    /// The buffer's very text, from the line's start or from the match, up to the next hit.
    /// Before xref replaces a match, it checks that this still stands there.
    pub summary: String,
    /// Where the match starts in `summary`.
    pub offset: usize,
    /// Whether `summary` reaches the end of the line.
    pub ends_line: bool,
    /// The characters before and after the match.  A newline stands for an end of the text.
    pub neighbours: [char; 2],
    /// It has the name that was asked for, but may mean something else.
    pub is_unsure: bool,
}

/// The hits for byte ranges of `text`, in linear time.
///
/// The ranges are in order and on character boundaries.  One that spans lines ends with its first.
pub fn locate(text: &str, ranges: &[Range<usize>]) -> Vec<Hit> {
    let bytes = text.as_bytes();
    let (mut line, mut column, mut position) = (1, 0, 0);
    let mut line_end = None;
    let mut hits = Vec::with_capacity(ranges.len());
    for (index, range) in ranges.iter().enumerate() {
        let start = range.start;
        let mut from = start;
        if line_end.is_none_or(|end| start > end) {
            line += memchr_iter(b'\n', &bytes[position..start]).count();
            position = memrchr(b'\n', &bytes[..start]).map_or(0, |newline| newline + 1);
            column = 0;
            line_end = Some(memchr(b'\n', &bytes[start..]).map_or(text.len(), |it| start + it));
            // xref takes a summary that starts elsewhere in mid-line as out of date.
            if start - position <= CONTEXT && !text[position..start].contains(UNKNOWN) {
                from = position;
            }
        }
        column += text[position..start].chars().count();
        position = start;

        let line_end = line_end.unwrap_or(text.len());
        let end = range.end.min(line_end);
        let next = ranges.get(index + 1).map_or(line_end, |next| next.start.clamp(end, line_end));
        let after = &text[start..next.min(text.floor_char_boundary(end + CONTEXT))];
        let to = start + after.find(UNKNOWN).unwrap_or(after.len());
        // Where line endings are mixed, the buffer keeps its carriage returns.
        let to = to - usize::from(to == line_end && to > end && bytes[to - 1] == b'\r');
        hits.push(Hit {
            line,
            column,
            length: text[start..end].chars().count(),
            summary: text[from..to].to_owned(),
            offset: if from == start { 0 } else { column },
            ends_line: to == line_end,
            neighbours: [text[..start].chars().next_back(), text[end..].chars().next()]
                .map(|neighbour| neighbour.unwrap_or('\n')),
            is_unsure: false,
        });
    }
    hits
}

#[cfg(test)]
mod tests {
    use super::*;

    fn foos(text: &str) -> Vec<(usize, usize, String)> {
        let ranges: Vec<_> = text.match_indices("foo").map(|(at, _)| at..at + 3).collect();
        locate(text, &ranges).into_iter().map(|it| (it.line, it.column, it.summary)).collect()
    }

    #[test]
    fn the_hits_of_a_line_share_its_text() {
        let expected = [(2, 8, "/* é */ foo(".into()), (2, 12, "foo);".into())];
        assert_eq!(foos("\n/* é */ foo(foo);\n"), expected);
    }

    #[test]
    fn a_summary_on_a_long_line_starts_at_its_match() {
        assert_eq!(foos(&("é".repeat(5000) + ";foo()")), [(1, 5001, "foo()".into())]);
    }

    #[test]
    fn a_hit_knows_its_neighbours_and_whether_its_summary_is_cut() {
        let hits = locate("aéa\na\r\n", &[0..1, 3..4, 5..6]);
        let facts: Vec<_> = hits.iter().map(|it| (it.neighbours, it.ends_line)).collect();
        assert_eq!(facts, [(['\n', 'é'], false), (['é', '\n'], true), (['\n', '\r'], false)]);
    }

    #[test]
    fn a_summary_holds_no_character_that_the_buffer_lacks() {
        assert_eq!(foos("\u{fffd} foo, \u{fffd}"), [(1, 2, "foo, ".into())]);
    }
}
