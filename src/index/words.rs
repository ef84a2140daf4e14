//! The keys under which text is indexed.  Stored indexes depend on all of this.
//!
//! Case is ignored.  A *word* is a longest run of ASCII letters, digits and `_`, and its *parts*
//! lie between the underscores.  In `a_b = c` these are the keys:
//!
//! - each part with the underscore on either side of it, as text: `a_`, `_b` and `c`;
//! - each word that has an underscore, as a hash: `a_b`;
//! - each *joint*, where one part ends and the next on its line begins, as a hash: `a|b`, `b|c`.

use xxhash_rust::xxh3::xxh3_64;

/// A longer part, such as a stretch of Base64, is only noted as being there.
pub const MAX_PART: usize = 64;

/// How many characters a joint has of either part.
pub const JOINT: usize = 2;

/// There are this many hashes.  A block has one in about two hundred of them.
pub const HASHES: u32 = 1 << 18;

pub enum Key<'a> {
    Part(&'a [u8]),
    LongPart,
    Hash(u32),
}

/// Visits the keys of `text`, which is in lower case, once or more each.
pub fn for_each_key<'a>(text: &'a [u8], mut visit: impl FnMut(Key<'a>)) {
    let (mut previous, mut line_end): (&[u8], _) = (&[], 0);
    for_each_word(text, |start, end| {
        if start >= line_end {
            previous = &[];
            line_end = memchr::memchr(b'\n', &text[end..]).map_or(text.len(), |rest| end + rest);
        }
        let (word, mut from) = (&text[start..end], 0);
        for part in word.split(|&byte| byte == b'_') {
            if part.len() < word.len() && from == 0 {
                visit(Key::Hash(word_hash(word)));
            }
            if !part.is_empty() {
                let marked = &word[from.max(1) - 1..word.len().min(from + part.len() + 1)];
                visit(if part.len() > MAX_PART { Key::LongPart } else { Key::Part(marked) });
                if !previous.is_empty() {
                    visit(Key::Hash(joint_hash(previous, part)));
                }
                previous = part;
            }
            from += part.len() + 1;
        }
    });
}

pub fn word_hash(word: &[u8]) -> u32 {
    xxh3_64(word) as u32 % HASHES
}

pub fn joint_hash(before: &[u8], after: &[u8]) -> u32 {
    let pack = |bytes: &[u8]| bytes.iter().fold(0, |all, &byte| all << 8 | u64::from(byte));
    let end = pack(&before[before.len().saturating_sub(JOINT)..]);
    let start = pack(&after[..after.len().min(JOINT)]);
    ((end << 32 | start).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASHES.ilog2())) as u32
}

/// Blanks each byte that follows one outside ASCII.
///
/// In Shift JIS, Big5 and GBK a character's second byte can look like a letter, so text that is
/// not ASCII is indexed both as it is and like this.
pub fn blank_second_bytes(text: &mut [u8]) {
    for at in (1..text.len()).rev() {
        if !text[at - 1].is_ascii() && text[at] != b'\n' {
            text[at] = b' ';
        }
    }
}

pub fn is_word(byte: u8) -> bool {
    // No short circuits, so that this compiles to vector instructions.
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10) | (byte == b'_')
}

/// Finds words 64 bytes at a time, as the edges in a bit mask.
fn for_each_word(text: &[u8], mut visit: impl FnMut(usize, usize)) {
    let (chunks, rest) = text.as_chunks::<64>();
    let mut padded = [0; 64];
    padded[..rest.len()].copy_from_slice(rest);
    let mut open = None;
    for (number, chunk) in chunks.iter().chain([&padded]).enumerate() {
        let flags = chunk.map(|byte| u8::from(is_word(byte)));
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

#[cfg(test)]
mod tests {
    use super::*;

    /// A stored index would be misread if these changed while the cache's version did not.
    #[test]
    fn keys_are_those_of_the_stored_version() {
        let mut keys = Vec::new();
        for_each_key(b"__ab_c = def\ng", |key| match key {
            Key::Part(part) => keys.push(String::from_utf8_lossy(part).into_owned()),
            Key::LongPart => unreachable!(),
            Key::Hash(hash) => keys.push(hash.to_string()),
        });
        assert_eq!(keys.join(" "), "TODO");
    }
}
