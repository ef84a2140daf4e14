//! For each of many numbered keys, the blocks that have it.
//!
//! All the lists are one rising sequence of `key * blocks + block`, packed as differences.  So a
//! key with a single block costs two bytes or so, and needs no entry in a table.

use std::ops::Range;

use bitpacking::{BitPacker, BitPacker4x};
use serde::{Deserialize, Serialize};

const CHUNK: usize = BitPacker4x::BLOCK_LEN;

#[derive(Serialize, Deserialize)]
pub struct Postings {
    blocks: u32,
    /// The first value of each chunk.
    firsts: Vec<u32>,
    /// Where each chunk starts in `packed`, and the last one ends.
    offsets: Vec<u32>,
    #[serde(with = "super::format::raw")]
    packed: Vec<u8>,
}

/// The keys of one block after another, each once.
#[derive(Default)]
pub struct Draft {
    pub keys: Vec<u32>,
    /// Where the keys of each block end.
    ends: Vec<usize>,
}

/// Reads lists, and is quickest if their keys rise.
pub struct Cursor<'a> {
    postings: &'a Postings,
    chunk: Option<usize>,
    values: [u32; CHUNK],
}

impl Draft {
    pub fn end_block(&mut self) {
        self.ends.push(self.keys.len());
    }

    /// All keys are below `count`, and that times the number of blocks fits in 32 bits.
    pub fn finish(self, count: usize) -> Postings {
        let blocks = self.ends.len() as u32;
        assert!(count as u64 * u64::from(blocks) <= 1 << 32, "a segment is too large");
        // A counting sort.
        let mut places = vec![0_u32; count];
        self.keys.iter().for_each(|&key| places[key as usize] += 1);
        places.iter_mut().fold(0, |sum, place| sum + std::mem::replace(place, sum));
        let (mut values, mut start) = (vec![0; self.keys.len()], 0);
        for (block, end) in (0..).zip(self.ends) {
            for &key in &self.keys[std::mem::replace(&mut start, end)..end] {
                values[places[key as usize] as usize] = key * blocks + block;
                places[key as usize] += 1;
            }
        }
        Postings::pack(blocks, &values)
    }
}

impl Postings {
    fn pack(blocks: u32, values: &[u32]) -> Self {
        let (mut firsts, mut offsets, mut packed) = (Vec::new(), vec![0], Vec::new());
        let (packer, mut bytes) = (BitPacker4x::new(), [0; CHUNK * 4]);
        for values in values.chunks(CHUNK) {
            // The last chunk is filled up with its last value.
            let chunk: [_; CHUNK] = std::array::from_fn(|at| values[at.min(values.len() - 1)]);
            let width = packer.num_bits_sorted(chunk[0], &chunk);
            let length = packer.compress_sorted(chunk[0], &chunk, &mut bytes, width);
            packed.extend(&bytes[..length]);
            firsts.push(chunk[0]);
            offsets.push(packed.len() as u32);
        }
        firsts.shrink_to_fit();
        offsets.shrink_to_fit();
        packed.shrink_to_fit();
        Self { blocks, firsts, offsets, packed }
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor { postings: self, chunk: None, values: [0; CHUNK] }
    }

    pub fn size(&self) -> usize {
        self.packed.len() + 2 * size_of_val(&*self.firsts)
    }

    /// Whether it can be read without a panic, and names none but `blocks` blocks.
    pub fn is_sound(&self, blocks: usize) -> bool {
        let is_chunk = |&[start, end]: &[u32; 2]| start <= end && end - start <= CHUNK as u32 * 4;
        self.blocks as usize == blocks
            && self.offsets.len() == self.firsts.len() + 1
            && self.offsets.last().is_some_and(|&end| end as usize == self.packed.len())
            && self.offsets.array_windows().all(is_chunk)
    }
}

impl Cursor<'_> {
    /// Visits the blocks of each of `keys`, once or more.
    pub fn for_each_block(&mut self, keys: Range<u32>, mut visit: impl FnMut(usize)) {
        let Postings { blocks, firsts, offsets, packed } = self.postings;
        let scale = |key| u64::from(key) * u64::from(*blocks);
        let wanted = scale(keys.start)..scale(keys.end);
        let first = firsts.partition_point(|&it| u64::from(it) <= wanted.start).saturating_sub(1);
        for chunk in (first..firsts.len()).take_while(|&it| u64::from(firsts[it]) < wanted.end) {
            if self.chunk.replace(chunk) != Some(chunk) {
                let bytes = &packed[offsets[chunk] as usize..offsets[chunk + 1] as usize];
                let width = (bytes.len() * 8 / CHUNK) as u8;
                BitPacker4x::new().decompress_sorted(firsts[chunk], bytes, &mut self.values, width);
            }
            let from = self.values.partition_point(|&it| u64::from(it) < wanted.start);
            let values = self.values[from..].iter().take_while(|&&it| u64::from(it) < wanted.end);
            values.for_each(|value| visit((value % blocks) as usize));
        }
    }
}
