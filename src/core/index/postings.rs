//! For each of many numbered keys, the blocks that have it.
//!
//! All the lists are one rising sequence of `key * blocks + block`, stored as differences.  So a
//! key with a single block costs two bytes or so, and needs no entry in a table.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::gaps;
use crate::platform::reserve_scratch;

/// This many values are stored together, and read from their first.
const CHUNK: usize = 128;

#[derive(Serialize, Deserialize)]
pub struct Postings {
    blocks: u32,
    /// The first value of each chunk.
    firsts: Vec<u32>,
    /// Where each chunk starts in `packed`, and the last one ends.
    offsets: Vec<u32>,
    #[serde(with = "super::raw")]
    packed: Vec<u8>,
}

/// The keys of one block after another, each once.
#[derive(Default)]
pub struct Draft {
    pub keys: Vec<u32>,
    /// Where the keys of each block end.
    ends: Vec<usize>,
    values: Vec<u32>,
    packed: Vec<u8>,
}

impl Draft {
    pub fn end_block(&mut self) {
        let count = self.keys.len();
        self.ends.push(count);
        reserve_scratch(&mut self.keys, count);
    }

    /// Leaves it empty.  All keys are below `count`, and that times the blocks fits in 32 bits.
    pub fn finish(&mut self, count: usize) -> Postings {
        let blocks = self.ends.len() as u32;
        assert!(count as u64 * u64::from(blocks) <= 1 << 32, "a segment is too large");
        // A counting sort.
        let mut places = vec![0_u32; count];
        self.keys.iter().for_each(|&key| places[key as usize] += 1);
        places.iter_mut().fold(0, |sum, place| sum + std::mem::replace(place, sum));
        reserve_scratch(&mut self.values, self.keys.len());
        reserve_scratch(&mut self.packed, self.keys.len());
        self.values.resize(self.keys.len(), 0);
        let mut start = 0;
        for (block, end) in (0..).zip(self.ends.drain(..)) {
            for &key in &self.keys[std::mem::replace(&mut start, end)..end] {
                self.values[places[key as usize] as usize] = key * blocks + block;
                places[key as usize] += 1;
            }
        }
        self.keys.clear();
        self.packed.clear();
        let chunks = self.values.chunks(CHUNK);
        let firsts = chunks.clone().map(|chunk| chunk[0]).collect();
        let ends = chunks.map(|chunk| {
            gaps::write(chunk, &mut self.packed);
            self.packed.len() as u32
        });
        let offsets = [0].into_iter().chain(ends).collect();
        Postings { blocks, firsts, offsets, packed: self.packed.clone() }
    }
}

impl Postings {
    /// Visits the blocks of each of `keys`.
    pub fn for_each_block(&self, keys: Range<u32>, mut visit: impl FnMut(usize)) {
        let Self { blocks, firsts, offsets, packed } = self;
        let scale = |key| u64::from(key) * u64::from(*blocks);
        let wanted = scale(keys.start)..scale(keys.end);
        let first = firsts.partition_point(|&it| u64::from(it) <= wanted.start).saturating_sub(1);
        for chunk in (first..firsts.len()).take_while(|&it| u64::from(firsts[it]) < wanted.end) {
            let bytes = &packed[offsets[chunk] as usize..offsets[chunk + 1] as usize];
            (gaps::read(firsts[chunk], bytes).take_while(|&it| u64::from(it) < wanted.end))
                .filter(|&it| u64::from(it) >= wanted.start)
                .for_each(|value| visit((value % blocks) as usize));
        }
    }

    pub fn size(&self) -> usize {
        self.packed.len() + 2 * size_of_val(&*self.firsts)
    }

    /// Whether it can be read without a panic, and names none but `blocks` blocks.
    pub fn is_sound(&self, blocks: usize) -> bool {
        self.blocks as usize == blocks
            && self.offsets.len() == self.firsts.len() + 1
            && self.offsets.last().is_some_and(|&end| end as usize == self.packed.len())
            && self.offsets.is_sorted()
    }
}
