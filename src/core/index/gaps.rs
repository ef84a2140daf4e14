//! Stores a few rising numbers by their gaps, in an exponential Golomb code.
//!
//! A byte gives the *order* that suits these gaps best.  A gap of up to that many bits is a one
//! and those bits.  A longer one is a zero for each further bit, a one, and all but its top bit.
//! Short and long gaps lie side by side here, and packing them to one width takes a third more.

/// Appends all but the first of `values`, which rise strictly, to `bytes`.
pub fn write(values: &[u32], bytes: &mut Vec<u8>) {
    let gaps = values.array_windows().map(|[before, value]| value - before - 1);
    let mut lengths = [0; 33];
    gaps.clone().for_each(|gap| lengths[length(gap) as usize] += 1);
    let order = best_order(&lengths);
    bytes.push(order as u8);
    let (mut pending, mut count) = (0_u128, 0);
    for gap in gaps {
        let zeros = length(gap).saturating_sub(order);
        let width = order + zeros.saturating_sub(1);
        pending |= u128::from(((u64::from(gap) & mask(width)) << 1 | 1) << zeros) << count;
        count += zeros + 1 + width;
        if count >= 64 {
            bytes.extend((pending as u64).to_le_bytes());
            (pending, count) = (pending >> 64, count - 64);
        }
    }
    bytes.extend(&pending.to_le_bytes()[..count.div_ceil(8) as usize]);
}

/// The values from `first` on.  Any bytes give some values, and no panic.
pub fn read(first: u32, bytes: &[u8]) -> impl Iterator<Item = u32> {
    let (order, mut at) = (bytes.first().map_or(0, |&order| u32::from(order)), 8);
    std::iter::successors(Some(first), move |before| {
        // Only zeros follow the last code.
        let zeros = bits(bytes, at).trailing_zeros();
        (order + zeros <= 32).then_some(())?;
        let width = order + zeros.saturating_sub(1);
        at += zeros as usize + 1;
        let gap = bits(bytes, at) & mask(width) | u64::from(zeros > 0) << width;
        at += width as usize;
        before.checked_add(gap as u32)?.checked_add(1)
    })
}

/// The order with which gaps take least room, given how many there are of each length in bits.
fn best_order(lengths: &[u32; 33]) -> u32 {
    // A step up costs a bit for each gap that fits already, and saves one for each that still won't.
    let (mut fitting, all): (u32, u32) = (0, lengths.iter().sum());
    let is_best = |&[own, next]: &[u32; 2]| {
        fitting += own;
        fitting >= all - fitting - next
    };
    lengths.array_windows().position(is_best).unwrap_or(32) as u32
}

/// At least 57 bits from the one numbered `at`.
#[inline]
fn bits(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at / 8..).unwrap_or_default();
    let few = || rest.iter().rev().fold(0, |all, &byte| all << 8 | u64::from(byte));
    rest.first_chunk().map_or_else(few, |eight| u64::from_le_bytes(*eight)) >> (at % 8)
}

fn length(gap: u32) -> u32 {
    u32::BITS - gap.leading_zeros()
}

fn mask(width: u32) -> u64 {
    (1 << width) - 1
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::default() })]

        #[test]
        fn what_is_written_is_read_back(seeds in prop::collection::vec((any::<u32>(), 0..32), 1..200)) {
            let mut values: Vec<u32> = seeds.iter().map(|(value, shift)| value >> shift).collect();
            values.sort_unstable();
            values.dedup();
            let mut bytes = Vec::new();
            write(&values, &mut bytes);
            prop_assert_eq!(read(values[0], &bytes).collect::<Vec<_>>(), values);
        }

        #[test]
        fn any_bytes_give_rising_values(first: u32, bytes: Vec<u8>) {
            prop_assert!(read(first, &bytes).is_sorted_by(|a, b| a < b));
        }
    }
}
