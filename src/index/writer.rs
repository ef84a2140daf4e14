//! Makes a segment from the bytes of files.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::LazyLock;

use memchr::{memchr, memchr_iter, memchr2};
use regex::bytes::Regex;
use xxhash_rust::xxh3::xxh3_64;

use super::postings::Draft;
use super::segment::{Block, Mark, Segment};
use super::vocabulary::Vocabulary;
use super::words::{self, HASHES, Key};
use crate::text;

/// A block ends with the first line that makes it this long.
pub const BLOCK: usize = 16 << 10;

/// A segment is full at this many postings, which bounds the memory that writing it takes.
const MAX_POSTINGS: usize = 4 << 20;

static COOKIE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?i-u)(?:coding|unibyte)[ \t]*:").expect("the pattern is valid"));

pub struct Writer {
    blocks: Vec<Block>,
    /// The number of each part, in the order in which they came, and the last block that had it.
    numbers: HashMap<Box<[u8]>, (u32, usize), BuildHasherDefault<Xxh3>>,
    parts: Draft,
    /// For each hash, the last block that had it.  Here blocks count from 1.
    last_blocks: Vec<u16>,
    hashes: Draft,
    lower_case: Vec<u8>,
}

#[derive(Default)]
struct Xxh3(u64);

impl Default for Writer {
    fn default() -> Self {
        Self {
            blocks: Vec::new(),
            numbers: HashMap::default(),
            parts: Draft::default(),
            last_blocks: vec![0; HASHES as usize],
            hashes: Draft::default(),
            lower_case: Vec::new(),
        }
    }
}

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

    pub fn finish(mut self) -> Segment {
        let mut sorted: Vec<_> = self.numbers.iter().map(|(part, it)| (&**part, it.0)).collect();
        sorted.sort_unstable();
        let mut renumbered: Vec<_> = (0..Mark::COUNT + sorted.len() as u32).collect();
        (Mark::COUNT..).zip(&sorted).for_each(|(new, &(_, old))| renumbered[old as usize] = new);
        self.parts.keys.iter_mut().for_each(|key| *key = renumbered[*key as usize]);
        self.blocks.shrink_to_fit();
        Segment {
            blocks: self.blocks,
            vocabulary: Vocabulary::new(sorted.iter().map(|(part, _)| *part), Mark::COUNT),
            parts: self.parts.finish(renumbered.len()),
            hashes: self.hashes.finish(HASHES as usize),
        }
    }

    fn add_block(&mut self, bytes: &[u8]) {
        let mut text = std::mem::take(&mut self.lower_case);
        text.clear();
        text.extend(bytes.iter().map(u8::to_ascii_lowercase));
        let mut has_long_part = self.add_keys(&text);
        if !text.is_ascii() {
            self.parts.keys.push(Mark::NotAscii as u32);
            let lines = text.split_mut(|&byte| byte == b'\n');
            for line in lines.filter(|line| !line.is_ascii()) {
                words::blank_second_bytes(line);
                has_long_part |= self.add_keys(line);
            }
        }
        self.parts.keys.extend(has_long_part.then_some(Mark::LongPart as u32));
        self.lower_case = text;
        self.end_block();
    }

    /// Adds keys to the last block, and returns whether a part was too long for that.
    fn add_keys(&mut self, text: &[u8]) -> bool {
        let (block, mut has_long_part) = (self.blocks.len(), false);
        words::for_each_key(text, |key| match key {
            Key::Part(part) => match self.numbers.get_mut(part) {
                Some((_, last)) if *last == block => {}
                Some((number, last)) => {
                    *last = block;
                    self.parts.keys.push(*number);
                }
                None => {
                    let number = Mark::COUNT + self.numbers.len() as u32;
                    self.numbers.insert(part.into(), (number, block));
                    self.parts.keys.push(number);
                }
            },
            Key::LongPart => has_long_part = true,
            Key::Hash(hash) => {
                let last = std::mem::replace(&mut self.last_blocks[hash as usize], block as u16);
                self.hashes.keys.extend((last != block as u16).then_some(hash));
            }
        });
        has_long_part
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

impl Hasher for Xxh3 {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = xxh3_64(bytes);
    }

    /// The length of a slice adds nothing.
    fn write_usize(&mut self, _: usize) {}

    fn finish(&self) -> u64 {
        self.0
    }
}
