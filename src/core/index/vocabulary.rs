//! The parts of words that a segment has: sorted, a line each, and numbered by their lines.
//!
//! Searching this text is how a fragment or a class of characters finds its lists.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};
use regex::bytes::Regex;
use serde::{Deserialize, Serialize};

/// The number of the line is noted at every this many bytes.
const STRIDE: usize = 256;

#[derive(Serialize, Deserialize)]
pub struct Vocabulary {
    #[serde(with = "super::raw")]
    text: Vec<u8>,
    numbers: Vec<u32>,
}

impl Vocabulary {
    /// `parts` are in order, and the first gets the number `first`.
    pub fn new<'a>(parts: impl Iterator<Item = &'a [u8]>, first: u32) -> Self {
        let (mut text, mut numbers) = (Vec::new(), vec![first]);
        for part in parts {
            text.extend(part);
            text.push(b'\n');
        }
        text.shrink_to_fit();
        for (before, stride) in text.chunks(STRIDE).enumerate() {
            numbers.push(numbers[before] + lines(stride));
        }
        Self { text, numbers }
    }

    /// The numbers of the lines that start with `prefix`, which may include the newline.
    pub fn starting_with(&self, prefix: &[u8]) -> Range<u32> {
        let cut = |at: usize| &self.text[at..self.text.len().min(at + prefix.len())];
        let start = self.partition_point(0, |at| cut(at) < prefix);
        if cut(start) != prefix {
            return 0..0;
        }
        self.number(start)..self.number(self.partition_point(start, |at| cut(at) == prefix))
    }

    /// The numbers of the lines in which `regex` matches.
    pub fn matching(&self, regex: &Regex) -> impl Iterator<Item = u32> {
        let mut from = 0;
        std::iter::from_fn(move || {
            let end =
                (from < self.text.len()).then(|| regex.shortest_match_at(&self.text, from))??;
            from = self.next_line(end);
            Some(self.number(end))
        })
    }

    pub fn size(&self) -> usize {
        self.text.len() + size_of_val(&*self.numbers)
    }

    /// Whether it can be read without a panic.
    pub fn is_sound(&self) -> bool {
        self.numbers.len() > self.text.len() / STRIDE
            && self.numbers.iter().all(|&number| number < 1 << 31)
    }

    /// The start of the first line from `low` on that is not `is_before`.
    fn partition_point(&self, mut low: usize, is_before: impl Fn(usize) -> bool) -> usize {
        let mut high = self.text.len();
        while low < high {
            let middle = low.midpoint(high);
            let start = memrchr(b'\n', &self.text[low..middle]).map_or(low, |it| low + it + 1);
            if is_before(start) {
                low = self.next_line(middle);
            } else {
                high = start;
            }
        }
        low
    }

    fn next_line(&self, at: usize) -> usize {
        memchr(b'\n', &self.text[at..]).map_or(self.text.len(), |rest| at + rest + 1)
    }

    fn number(&self, at: usize) -> u32 {
        self.numbers[at / STRIDE] + lines(&self.text[at - at % STRIDE..at])
    }
}

fn lines(text: &[u8]) -> u32 {
    memchr_iter(b'\n', text).count() as u32
}
