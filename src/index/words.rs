//! The keys under which a file is indexed.
//!
//! A *run* is a maximal run of ASCII letters, digits and `_`, and its *parts* lie
//! between the underscores.  Both are keys, because `_` splits symbols in some
//! modes.  Keys ignore case, and leave out what starts with a digit.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hasher};

/// The key of a file that has other characters than ASCII.
pub const NOT_ASCII: u64 = 0x9e37_79b9_7f4a_7c15;

/// Keys are already hashes.
pub type Keys = HashSet<u64, BuildHasherDefault<Unchanged>>;

#[derive(Default)]
pub struct Unchanged(u64);

impl Hasher for Unchanged {
    fn write(&mut self, _: &[u8]) {
        unreachable!("keys are integers")
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub fn is_word(byte: u8) -> bool {
    // No short circuits, so that this compiles to vector instructions.
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10) | (byte == b'_')
}

pub fn keys(text: &[u8]) -> Keys {
    let mut keys = Keys::with_capacity_and_hasher((text.len() / 24).min(1 << 14), <_>::default());
    let mut add = |start: usize, end: usize| {
        let run = &text[start..end];
        let is_new = key(text, start, end).is_none_or(|key| keys.insert(key));
        if is_new && run.contains(&b'_') {
            let mut from = start;
            for part in run.split(|&byte| byte == b'_') {
                keys.extend(key(text, from, from + part.len()).map(as_part));
                from += part.len() + 1;
            }
        }
    };
    let is_ascii = text.is_ascii();
    for_each_run(text, |start, end| {
        add(start, end);
        // In Shift JIS, Big5 and GBK a character's second byte can look like a letter.
        if !is_ascii && start > 0 && !text[start - 1].is_ascii() {
            add(start + 1, end);
        }
    });
    if !is_ascii {
        keys.insert(NOT_ASCII);
    }
    keys
}

/// The key of the run `text[start..end]`, if it has one.  Stored indexes depend on its value.
pub fn key(text: &[u8], start: usize, end: usize) -> Option<u64> {
    if start == end || text[start].is_ascii_digit() {
        return None;
    }
    let mut hash = (end - start) as u64;
    for at in (start..end).step_by(8) {
        let word = text[at..].first_chunk().copied().unwrap_or_else(|| padded(&text[at..]));
        let lower_case = u64::from_le_bytes(word) | 0x2020_2020_2020_2020;
        hash = mix(hash ^ lower_case << (8 * (at + 8).saturating_sub(end)));
    }
    Some(mix(hash))
}

/// The key of a part.  It keeps the run's upper half, and so its block in a filter.
pub fn as_part(key: u64) -> u64 {
    key ^ 0x5bd1_e995
}

fn mix(value: u64) -> u64 {
    let product = u128::from(value ^ 0x243f_6a88_85a3_08d3) * 0xa076_1d64_78bd_642f;
    product as u64 ^ (product >> 64) as u64
}

fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut padded = [0; N];
    padded[..bytes.len()].copy_from_slice(bytes);
    padded
}

/// Finds runs 64 bytes at a time, as the edges in a bit mask.
pub fn for_each_run(text: &[u8], mut visit: impl FnMut(usize, usize)) {
    let (blocks, rest) = text.as_chunks::<64>();
    let mut open = None;
    for (number, block) in blocks.iter().chain([&padded(rest)]).enumerate() {
        let flags = block.map(|byte| u8::from(is_word(byte)));
        // The product gathers the low bit of each of eight bytes.
        let gather =
            |it: &[u8; 8]| u64::from_le_bytes(*it).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let mask = flags.as_chunks().0.iter().rev().fold(0, |mask, it| mask << 8 | gather(it));
        let mut edges = mask ^ (mask << 1 | u64::from(open.is_some()));
        while edges != 0 {
            let at = number * 64 + edges.trailing_zeros() as usize;
            edges &= edges - 1;
            match open.take() {
                Some(start) => visit(start, at),
                None => open = Some(at),
            }
        }
    }
}
