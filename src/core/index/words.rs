//! The keys under which text is indexed.  Stored indexes depend on all of this.
//!
//! Case is ignored.  A *word* is a longest run of ASCII letters, digits and `_`, and its *parts*
//! lie between the underscores.  In `a_b = c` these are the keys:
//!
//! - each part with the underscore on either side of it, as text: `a_`, `_b` and `c`;
//! - each word that has a part and an underscore, as a hash: `a_b`;
//! - each *joint*, where one part ends and the next on its line begins, as a hash of their
//!   nearest characters and of the kind of gap between them: `a_b`, `b = c`.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

/// A longer part, such as a dump in hexadecimal, is only noted as being there.
pub const MAX_PART: usize = 1024;

/// How many characters a joint has of either part.
pub const JOINT: usize = 2;

/// Gaps are of this many kinds.  A search that does not know the gap looks up each.
pub const GAPS: u8 = 8;

/// There are this many hashes.  A block has one in about five hundred of them.
pub const HASHES: u32 = 1 << 18;

pub enum Key {
    /// Where it is in the text.
    Part(Range<usize>),
    LongPart,
    Hash(u32),
}

/// Visits the keys of `text`, which is in lower case, once or more each.
#[inline]
pub fn for_each_key(text: &[u8], mut visit: impl FnMut(Key)) {
    let (mut previous, mut line_end, mut word_end) = (0..0, 0, 0);
    let is_underscore = |at: usize| usize::from(text.get(at) == Some(&b'_'));
    for Range { start, end } in Parts::new(text) {
        let part = &text[start..end];
        if start < line_end {
            let gap = gap_kind(&text[previous.end..start]);
            visit(Key::Hash(joint_hash(&text[previous], gap, part)));
        } else {
            line_end = memchr::memchr(b'\n', &text[end..]).map_or(text.len(), |rest| end + rest);
        }
        previous = start..end;
        let marked = start - is_underscore(start.wrapping_sub(1))..end + is_underscore(end);
        if start >= word_end && marked.len() > part.len() {
            let before = text[..start].iter().rev().take_while(|&&byte| byte == b'_').count();
            word_end = end + text[end..].iter().take_while(|&&byte| is_word(byte)).count();
            visit(Key::Hash(word_hash(&text[start - before..word_end])));
        }
        visit(if part.len() > MAX_PART { Key::LongPart } else { Key::Part(marked) });
    }
}

pub fn word_hash(word: &[u8]) -> u32 {
    xxh3_64(word) as u32 % HASHES
}

/// `gap` is not empty.
#[inline]
pub fn gap_kind(gap: &[u8]) -> u8 {
    /// It gives `_` and a space kinds that no other common gap has.
    const MULTIPLIER: u32 = 0xdb85_536f;
    let sample = u32::from_le_bytes([gap[0], gap[gap.len() / 2], gap[gap.len() - 1], 0]);
    (sample.wrapping_mul(MULTIPLIER) >> (32 - GAPS.ilog2())) as u8
}

#[inline]
pub fn joint_hash(before: &[u8], gap_kind: u8, after: &[u8]) -> u32 {
    let at = |part: &[u8], at: usize| part.get(at).copied().unwrap_or(0);
    let [one, two] = [JOINT, 1].map(|back| at(before, before.len().wrapping_sub(back)));
    let joint = u64::from_le_bytes([one, two, at(after, 0), at(after, 1), gap_kind, 0, 0, 0]);
    (joint.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASHES.ilog2())) as u32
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

#[inline]
pub fn is_word(byte: u8) -> bool {
    is_alphanumeric(byte) | (byte == b'_')
}

#[inline]
fn is_alphanumeric(byte: u8) -> bool {
    // No short circuits, so that this compiles to vector instructions.
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10)
}

/// Finds the parts of a text 64 bytes at a time, as the edges in a bit mask.
struct Parts<'a> {
    text: &'a [u8],
    /// Where the bytes of the mask end.
    end: usize,
    /// The edges that are yet to be taken.
    edges: u64,
    ends_inside: bool,
}

impl<'a> Parts<'a> {
    fn new(text: &'a [u8]) -> Self {
        Self { text, end: 0, edges: 0, ends_inside: false }
    }

    #[inline]
    fn next_edge(&mut self) -> Option<usize> {
        while self.edges == 0 {
            let mask = mask(self.text.get(self.end..)?);
            self.edges = mask ^ (mask << 1 | u64::from(self.ends_inside));
            (self.end, self.ends_inside) = (self.end + 64, mask >> 63 == 1);
        }
        let edge = self.end - 64 + self.edges.trailing_zeros() as usize;
        self.edges &= self.edges - 1;
        Some(edge)
    }
}

impl Iterator for Parts<'_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_edge()?..self.next_edge()?)
    }
}

/// A bit for each letter and digit among the first 64 bytes of `text`.
fn mask(text: &[u8]) -> u64 {
    let padded = || std::array::from_fn(|at| text.get(at).copied().unwrap_or(0));
    let bytes: [u8; 64] = text.first_chunk().copied().unwrap_or_else(padded);
    let flags = bytes.map(|byte| u8::from(is_alphanumeric(byte)));
    // The product gathers the low bit of each of eight bytes.
    let gather = |it: &[u8; 8]| u64::from_le_bytes(*it).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |mask, it| mask << 8 | gather(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A stored index would be misread if these changed while the cache's version did not.
    #[test]
    fn keys_are_those_of_the_stored_version() {
        let (text, mut keys) = ("__ab_c = def\ng", Vec::new());
        for_each_key(text.as_bytes(), |key| match key {
            Key::Part(part) => keys.push(text[part].to_owned()),
            Key::LongPart => unreachable!(),
            Key::Hash(hash) => keys.push(hash.to_string()),
        });
        assert_eq!(keys.join(" "), "141991 _ab_ 193935 _c 176341 def g");
    }
}
