//! From a language server's locations to hits, in the server's order.

use std::borrow::Cow;
use std::collections::HashMap;

use anyhow::Result;
use lsp_types::{Position, Range};
use memchr::memchr_iter;
use rxref_core::job::Job;
use rxref_core::platform::fs;
use rxref_core::text::{self, Editor, FileHits, Hit, Modes};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::uri;

/// A `Location` or a `LocationLink`.  Those of `lsp_types` refuse the sloppy URIs of real servers.
#[derive(Clone, Debug, Deserialize)]
pub struct Location {
    #[serde(alias = "targetUri")]
    pub uri: String,
    #[serde(alias = "targetSelectionRange")]
    pub range: Range,
}

/// What the `character` of a position counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

/// A stretch of the answer.
pub enum Part {
    Hits(Vec<FileHits>),
    /// It is in no local text file.  If its URI names a file all the same, this has the name.
    Other(Location, Option<Vec<u8>>),
}

pub struct Resolver<'a> {
    pub encoding: Encoding,
    pub max_file_size: u64,
    pub modes: &'a Modes,
    pub editor: &'a dyn Editor,
    /// The true names of the files whose buffers differ from them.
    pub outdated: &'a [Vec<u8>],
}

/// The locations in the reply `json`, unless it has anything else for a result.
pub fn parse(json: &[u8]) -> Option<Vec<Location>> {
    fn result<T: DeserializeOwned>(json: &[u8]) -> Option<T> {
        #[derive(Deserialize)]
        struct Reply<T> {
            result: T,
            error: Option<IgnoredAny>,
        }
        let reply: Reply<T> = serde_json::from_slice(json).ok()?;
        reply.error.is_none().then_some(reply.result)
    }
    result(json).or_else(|| Some(vec![result(json)?]))
}

impl Resolver<'_> {
    /// Reads each file once, in parallel.
    pub fn resolve(&self, locations: &[Location], job: &Job) -> Result<Vec<Part>> {
        let (mut numbers, mut files) = (HashMap::new(), Vec::new());
        let mut file_of = Vec::with_capacity(locations.len());
        for Location { uri, range } in locations {
            let number = *numbers.entry(uri).or_insert_with(|| {
                files.push((uri::file_name(uri, cfg!(windows)), Vec::new()));
                files.len() - 1
            });
            files[number].1.push(*range);
            file_of.push(number);
        }
        let mut found = job.filter_map(&files, |bytes, (name, ranges)| {
            let text = name.as_ref().map_or(Ok(None), |name| self.text(name, bytes))?;
            Ok(Some(text.map_or_else(Vec::new, |it| hits(&it, ranges, self.encoding)).into_iter()))
        })?;

        let mut parts = Vec::new();
        for (location, number) in locations.iter().zip(file_of) {
            let (Some(name), Some(hit)) = (&files[number].0, found[number].next()) else {
                parts.push(Part::Other(location.clone(), files[number].0.clone()));
                continue;
            };
            let alone = |hit| FileHits { name: name.clone(), hits: vec![hit] };
            match parts.last_mut() {
                Some(Part::Hits(run)) => match run.last_mut() {
                    Some(file) if file.name == *name => file.hits.push(hit),
                    _ => run.push(alone(hit)),
                },
                _ => parts.push(Part::Hits(vec![alone(hit)])),
            }
        }
        Ok(parts)
    }

    /// The true name of `name`, if a buffer stands in for it.  Resolving a name is slow.
    fn outdated(&self, name: &[u8]) -> Option<Vec<u8>> {
        let base =
            |name: &[u8]| name.rsplit(|&byte| byte == b'/').next().map(<[u8]>::to_ascii_lowercase);
        let own = base(name);
        let is_possible = self.outdated.iter().any(|other| base(other) == own)
            || !self.outdated.is_empty() && fs::path(name).is_symlink();
        is_possible.then(|| fs::true_name(name).ok())?.filter(|name| self.outdated.contains(name))
    }

    fn text<'b>(&self, name: &[u8], bytes: &'b mut Vec<u8>) -> Result<Option<Cow<'b, str>>> {
        let text = if let Some(true_name) = self.outdated(name)
            && let Some(text) = self.editor.buffer_text(&true_name)?
        {
            Some(text.into())
        } else if let Ok(file) = fs::open(&fs::path(name))
            && text::read(name, file, self.max_file_size, bytes).is_ok()
        {
            text::buffer_text(name, bytes, self.modes, self.editor)?
        } else {
            None
        };
        // This character may stand for a raw byte, and then counts as one and not as three.
        let is_doubtful = |text: &str| {
            self.encoding == Encoding::Utf8 && text.contains(char::REPLACEMENT_CHARACTER)
        };
        Ok(text.filter(|text| !is_doubtful(text)))
    }
}

/// A hit for each of `ranges`, which may be in any order.
fn hits(text: &str, ranges: &[Range], encoding: Encoding) -> Vec<Hit> {
    let ends: Vec<_> = ranges.iter().flat_map(|it| [it.start, it.end.max(it.start)]).collect();
    let offsets = in_order(&ends, |ends| offsets(text, ends, encoding));
    let spans = offsets.as_chunks::<2>().0;
    in_order(spans, |spans| {
        text::locate(text, &spans.iter().map(|&[start, end]| start..end).collect::<Vec<_>>())
    })
}

/// Shows `convert` the sorted `items`, and puts its results in their first order.
fn in_order<T: Copy + Ord, R>(items: &[T], convert: impl FnOnce(&[T]) -> Vec<R>) -> Vec<R> {
    if items.is_sorted() {
        return convert(items);
    }
    let mut order: Vec<_> = (0..items.len()).collect();
    order.sort_by_key(|&index| items[index]);
    let sorted: Vec<_> = order.iter().map(|&index| items[index]).collect();
    let mut results: Vec<_> = order.into_iter().zip(convert(&sorted)).collect();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The byte offsets of sorted positions, in one pass.
///
/// As in Eglot, one past the end of its line or of the text is at that end, and one inside a
/// character is after it.
fn offsets(text: &str, positions: &[Position], encoding: Encoding) -> Vec<usize> {
    let (mut line, mut units, mut offset) = (0, 0, 0);
    let advance = |position: &Position| {
        if position.line > line {
            offset += length_of_lines(&text.as_bytes()[offset..], (position.line - line) as usize);
            (line, units) = (position.line, 0);
        }
        for character in text[offset..].chars().take_while(|&it| it != '\n') {
            if units >= position.character as usize {
                break;
            }
            offset += character.len_utf8();
            units += match encoding {
                Encoding::Utf8 => character.len_utf8(),
                Encoding::Utf16 => character.len_utf16(),
                Encoding::Utf32 => 1,
            };
        }
        offset
    };
    positions.iter().map(advance).collect()
}

/// The length of the first `count` lines, of at least one.  Counting beats finding each end.
fn length_of_lines(bytes: &[u8], mut count: usize) -> usize {
    const BLOCK: usize = 1024;
    for (number, block) in bytes.chunks(BLOCK).enumerate() {
        let inside = memchr_iter(b'\n', block).count();
        if inside >= count {
            return number * BLOCK
                + memchr_iter(b'\n', block).nth(count - 1).map_or(0, |at| at + 1);
        }
        count -= inside;
    }
    bytes.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(text: &str, encoding: Encoding, starts: &[(u32, u32)]) -> Vec<(usize, usize, usize)> {
        let range = |&(line, at)| Range::new(Position::new(line, at), Position::new(line, at + 3));
        let hits = hits(text, &starts.iter().map(range).collect::<Vec<_>>(), encoding);
        hits.iter().map(|hit| (hit.line, hit.column, hit.length)).collect()
    }

    #[test]
    fn every_encoding_gives_a_column_in_characters() {
        for (encoding, at) in [(Encoding::Utf16, 7), (Encoding::Utf8, 9), (Encoding::Utf32, 6)] {
            assert_eq!(places("/*😀*/\tfoo", encoding, &[(0, at)]), [(1, 6, 3)]);
        }
    }

    #[test]
    fn lines_are_counted_across_blocks() {
        let text = "foo\n".repeat(1000);
        for line in 0..1000 {
            assert_eq!(places(&text, Encoding::Utf16, &[(line, 0)]), [(line as usize + 1, 0, 3)]);
        }
    }

    #[test]
    fn ranges_keep_their_order_and_stay_inside_the_text() {
        let starts = [(9, 0), (1, 4), (0, 99), (1, 0), (1, 0), (0, 1)];
        let expected = [(2, 7, 0), (2, 4, 3), (1, 2, 0), (2, 0, 3), (2, 0, 3), (1, 1, 1)];
        assert_eq!(places("😀a\nfoo foo", Encoding::Utf16, &starts), expected);
    }
}
