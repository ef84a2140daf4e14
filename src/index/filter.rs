//! A split-block Bloom filter: a key's bits share one block, so a test is one cache miss.

use super::words::Keys;

/// At this density about one test in two thousand passes wrongly.
const BITS_PER_KEY: usize = 20;

const SALTS: [u32; 8] = [
    0x9e37_79b1,
    0x85eb_ca77,
    0xc2b2_ae3d,
    0x27d4_eb2f,
    0x1656_67b1,
    0xd3a2_646d,
    0xfd70_46c5,
    0xb55a_4f09,
];

type Block = [u32; 8];

/// Has at least one block.
pub struct Filter(Box<[Block]>);

impl Filter {
    pub fn new(keys: &Keys) -> Self {
        let count = (keys.len() * BITS_PER_KEY).div_ceil(256).max(1);
        let mut filter = Self(vec![[0; 8]; count].into());
        for &key in keys {
            let block = &mut filter.0[block_of(key, count)];
            block.iter_mut().zip(bits(key)).for_each(|(word, bit)| *word |= bit);
        }
        filter
    }

    pub fn may_contain(&self, key: u64) -> bool {
        let block = &self.0[block_of(key, self.0.len())];
        block.iter().zip(bits(key)).fold(0, |missing, (word, bit)| missing | bit & !word) == 0
    }

    /// Its size in bytes.
    pub fn size(&self) -> usize {
        size_of_val(&*self.0)
    }
}

fn block_of(key: u64, count: usize) -> usize {
    (((key >> 32) * count as u64) >> 32) as usize
}

fn bits(key: u64) -> Block {
    SALTS.map(|salt| 1 << ((key as u32).wrapping_mul(salt) >> 27))
}
