//! A reader of build files takes time and memory in proportion to its text.
//!
//! A fuzzer's inputs are too short to show a quadratic cost, so every second piece between NULs is
//! repeated.  The input's length chooses the reader.

#![no_main]

mod readers;

use readers::READERS;

const PIECE: usize = 128 << 10;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let pieces = input.splitn(5, '\0').enumerate().map(|(index, piece)| {
        piece.repeat(if index % 2 == 1 { PIECE / piece.len().max(1) } else { 1 })
    });
    READERS[input.len() % READERS.len()](&pieces.collect::<String>());
});
