//! No text makes a reader of build files panic or hang.

#![no_main]

mod readers;

libfuzzer_sys::fuzz_target!(|text: &str| readers::READERS.iter().for_each(|read| read(text)));
