//! A reader of build files takes time and memory in proportion to its text.

#![no_main]

mod build_readers;
mod long;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (read, text) = long::stretch(&build_readers::READERS, input);
    read(&text);
});
