//! No text makes a reader of build files panic or hang.

#![no_main]

mod build_readers;

use build_readers::READERS;

libfuzzer_sys::fuzz_target!(|text: &str| READERS.iter().for_each(|read| read(text)));
