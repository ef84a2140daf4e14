//! A split-block Bloom filter: a key's bits share one block, so a test is one cache miss.

use super::words::Keys;

/// At this density about one test in eight hundred passes wrongly.
const BITS_PER_KEY: usize = 16;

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

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let block = |bytes: &[u8; 32]| {
            std::array::from_fn(|at| u32::from_le_bytes(bytes.as_chunks().0[at]))
        };
        let (blocks, rest) = bytes.as_chunks();
        (!blocks.is_empty() && rest.is_empty()).then(|| Self(blocks.iter().map(block).collect()))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    pub fn may_contain(&self, key: u64) -> bool {
        let block = &self.0[block_of(key, self.0.len())];
        block.iter().zip(bits(key)).fold(0, |missing, (word, bit)| missing | bit & !word) == 0
    }

    /// A word of the block that `key` has its bits in.
    pub fn peek(&self, key: u64) -> u32 {
        self.0[block_of(key, self.0.len())][0]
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
