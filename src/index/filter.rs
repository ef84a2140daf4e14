//! A split-block Bloom filter: a key's bits share one block, so a test is one cache miss.

use bytes::Bytes;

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

/// Eight little-endian words.
type Block = [u8; 32];

/// Has at least one block.
pub struct Filter(Bytes);

impl Filter {
    pub fn new(keys: &Keys) -> Self {
        let count = (keys.len() * BITS_PER_KEY).div_ceil(256).max(1);
        let mut blocks: Vec<Block> = vec![[0; _]; count];
        for &key in keys {
            let words = blocks[block_of(key, count)].as_chunks_mut().0.iter_mut();
            for (word, bit) in words.zip(bits(key)) {
                *word = (u32::from_le_bytes(*word) | bit).to_le_bytes();
            }
        }
        Self(blocks.into_flattened().into())
    }

    pub fn from_bytes(bytes: Bytes) -> Option<Self> {
        (!bytes.is_empty() && bytes.len().is_multiple_of(size_of::<Block>())).then_some(Self(bytes))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn may_contain(&self, key: u64) -> bool {
        let words = self.block(key).as_chunks().0.iter().map(|word| u32::from_le_bytes(*word));
        words.zip(bits(key)).fold(0, |missing, (word, bit)| missing | bit & !word) == 0
    }

    /// Reads both ends of the block that `key` has its bits in: they may lie in two cache lines.
    pub fn peek(&self, key: u64) -> u8 {
        let [first, .., last] = self.block(key);
        first ^ last
    }

    fn block(&self, key: u64) -> &Block {
        let blocks = self.0.as_chunks().0;
        &blocks[block_of(key, blocks.len())]
    }
}

fn block_of(key: u64, count: usize) -> usize {
    (((key >> 32) * count as u64) >> 32) as usize
}

fn bits(key: u64) -> [u32; 8] {
    SALTS.map(|salt| 1 << ((key as u32).wrapping_mul(salt) >> 27))
}
