//! Makes a segment from the bytes of files.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::mem::replace;
use std::ops::Range;
use std::sync::LazyLock;

use memchr::{memchr, memchr_iter, memchr2};
use regex::bytes::Regex;
use xxhash_rust::xxh3::xxh3_64;

use super::postings::Draft;
use super::probe::Mark;
use super::segment::{Block, Segment};
use super::vocabulary::Vocabulary;
use super::words::{self, HASHES, Key};
use crate::text;

/// A block ends with the first line that makes it this long.
pub const BLOCK: usize = 16 << 10;

/// A segment is full at this many postings, which bounds the memory that writing it takes.
const MAX_POSTINGS: usize = 4 << 20;

/// How many parts of a block are remembered, so that they need not be looked up again.
const RECENT: usize = 1024;

static COOKIE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?i-u)(?:coding|unibyte)[ \t]*:").expect("the pattern is valid"));

#[derive(Default)]
pub struct Writer {
    blocks: Vec<Block>,
    /// The parts in the order in which they came, which numbers them until the end.
    spellings: Vec<u8>,
    ends: Vec<u32>,
    /// For each part's [`fingerprint`], its number and the last block that had it, from 1.
    numbers: HashMap<u64, (u32, u32), BuildHasherDefault<Mixer>>,
    parts: Draft,
    hashes: Draft,
    /// The text of the block in hand, and its parts, less most repetitions.
    lower_case: Vec<u8>,
    met: Vec<(u64, Range<usize>)>,
}

#[derive(Default)]
struct Mixer(u64);

impl Writer {
    /// Whether a file of `length` bytes still fits.  Up to 64 MiB, any fits an empty segment.
    pub fn has_room(&self, length: usize) -> bool {
        let blocks = self.blocks.len() + length / block_size(length) + 1;
        let keys = (self.numbers.len() + Mark::COUNT as usize + length / 2).max(HASHES as usize);
        self.parts.keys.len() + self.hashes.keys.len() < MAX_POSTINGS
            && blocks as u64 * keys as u64 <= 1 << 32
    }

    /// Adds a text file.  `is_on_disk` tells whether `bytes` can be read from it by their offsets.
    pub fn add(&mut self, file: u32, bytes: &[u8], is_on_disk: bool) {
        let decoded = text::utf16(bytes);
        let bytes = decoded.as_ref().map_or(bytes, String::as_bytes);
        let is_plain = decoded.is_none() && memchr2(b'\r', 0x1b, bytes).is_none();
        if !is_plain && text::is_stateful(bytes) {
            return self.add_opaque(file);
        }
        let (size, may_choose_mode) = (block_size(bytes.len()), text::may_choose_mode(bytes));
        let (head, tail) = text::head_and_tail(bytes);
        let stands_alone = bytes.len() > size
            && is_on_disk
            && is_plain
            && !may_choose_mode
            && !COOKIE.is_match(head)
            && !COOKIE.is_match(tail);
        let (mut start, mut line) = (0, 0);
        while start < bytes.len() {
            let least = bytes.len().min(start + size);
            let end = memchr(b'\n', &bytes[least..]).map_or(bytes.len(), |rest| least + rest + 1);
            let (text, bytes) = (&bytes[start..end], start as u32..end as u32);
            self.blocks.push(Block { file, bytes, line, stands_alone, may_choose_mode });
            self.add_block(text);
            (start, line) = (end, line + memchr_iter(b'\n', text).count() as u32);
        }
    }

    /// Adds a file that every query must read.
    pub fn add_opaque(&mut self, file: u32) {
        let block =
            Block { file, bytes: 0..0, line: 0, stands_alone: false, may_choose_mode: true };
        self.blocks.push(block);
        self.parts.keys.push(Mark::Opaque as u32);
        self.end_block();
    }

    /// The segment of the files so far.  The writer is then empty, and keeps its memory.
    pub fn finish(&mut self) -> Segment {
        let starts = [0].iter().chain(&self.ends);
        let parts = starts.zip(&self.ends).map(|(&start, &end)| start as usize..end as usize);
        let mut sorted: Vec<_> = parts.map(|it| &self.spellings[it]).zip(Mark::COUNT..).collect();
        sorted.sort_unstable();
        let mut renumbered: Vec<_> = (0..Mark::COUNT + sorted.len() as u32).collect();
        (Mark::COUNT..).zip(&sorted).for_each(|(new, &(_, old))| renumbered[old as usize] = new);
        self.parts.keys.iter_mut().for_each(|key| *key = renumbered[*key as usize]);
        let segment = Segment {
            blocks: self.blocks.drain(..).collect(),
            vocabulary: Vocabulary::new(sorted.iter().map(|(part, _)| *part), Mark::COUNT),
            parts: self.parts.finish(renumbered.len()),
            hashes: self.hashes.finish(HASHES as usize),
        };
        self.spellings.clear();
        self.ends.clear();
        self.numbers.clear();
        segment
    }

    fn add_block(&mut self, bytes: &[u8]) {
        let mut text = std::mem::take(&mut self.lower_case);
        text.clear();
        text.extend(bytes.iter().map(u8::to_ascii_lowercase));
        if !bytes.is_ascii() {
            self.parts.keys.push(Mark::NotAscii as u32);
            for line in bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
                text.push(b'\n');
                let start = text.len();
                text.extend(line.iter().map(u8::to_ascii_lowercase));
                words::blank_second_bytes(&mut text[start..]);
            }
        }
        text.extend([b' '; 8]);
        self.add_keys(&text);
        self.lower_case = text;
        self.end_block();
    }

    /// Adds the keys of `text`, which ends in eight spaces, to the last block.
    ///
    /// The loop over the text touches only tables that stay in the processor's nearest cache.
    fn add_keys(&mut self, text: &[u8]) {
        let (mut recent, mut has_hash) = ([0; RECENT], [0_u64; HASHES as usize / 64]);
        let mut has_long_part = false;
        words::for_each_key(
            text,
            #[inline(always)]
            |key| match key {
                Key::Part(part) => {
                    let print = fingerprint(text, part.clone());
                    let is_new = replace(&mut recent[mix(print) as usize % RECENT], print) != print;
                    push_if(&mut self.met, (print, part), is_new);
                }
                Key::LongPart => has_long_part = true,
                Key::Hash(hash) => {
                    let (word, bit) = (&mut has_hash[hash as usize / 64], 1 << (hash % 64));
                    push_if(&mut self.hashes.keys, hash, *word & bit == 0);
                    *word |= bit;
                }
            },
        );
        let block = self.blocks.len() as u32;
        for (print, part) in self.met.drain(..) {
            let (number, last) = self.numbers.entry(print).or_insert_with(|| {
                self.spellings.extend(&text[part]);
                self.ends.push(self.spellings.len() as u32);
                (Mark::COUNT + self.ends.len() as u32 - 1, 0)
            });
            push_if(&mut self.parts.keys, *number, replace(last, block) != block);
        }
        self.parts.keys.extend(has_long_part.then_some(Mark::LongPart as u32));
    }

    fn end_block(&mut self) {
        self.parts.end_block();
        self.hashes.end_block();
    }
}

/// The blocks of a huge file are larger, so that its blocks times its keys fit in 32 bits.
fn block_size(length: usize) -> usize {
    BLOCK.max(((length as u64).pow(2) >> 32) as usize)
}

/// What stands for a `part` of `text` in a table: its very bytes if they fit, or else a digest.
#[inline]
fn fingerprint(text: &[u8], part: Range<usize>) -> u64 {
    match text[part.start..].first_chunk().filter(|_| part.len() <= 8) {
        Some(bytes) => u64::from_le_bytes(*bytes) << (64 - 8 * part.len()),
        None => xxh3_64(&text[part]) | 1 << 63,
    }
}

#[inline]
fn mix(key: u64) -> u64 {
    let product = u128::from(key) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// Whether a key is new is a toss-up, so this takes no branch on it.
#[inline]
fn push_if<T>(items: &mut Vec<T>, item: T, is_new: bool) {
    let length = items.len();
    items.push(item);
    items.truncate(length + usize::from(is_new));
}

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = xxh3_64(bytes);
    }

    #[inline]
    fn write_u64(&mut self, key: u64) {
        self.0 = mix(key);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
