//! A fuzzer's inputs are too short to show a quadratic cost, so the `long_` targets stretch them.

const PIECE: usize = 128 << 10;

/// The reader that the first character of `input` chooses, and the text for it: the first five
/// pieces between NULs, of which the second and the fourth are repeated.
pub fn stretch<'a, T>(readers: &'a [T], input: &str) -> (&'a T, String) {
    let mut input = input.chars();
    let reader = &readers[input.next().unwrap_or_default() as usize % readers.len()];
    let pieces = input.as_str().splitn(5, '\0').enumerate().map(|(index, piece)| {
        piece.repeat(if index % 2 == 1 { PIECE / piece.len().max(1) } else { 1 })
    });
    (reader, pieces.collect())
}
