//! Any index is read or refused.  A checksum of zeros lets the input through to the parser.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let index = [b"DIRC\0\0\0", input, &[0; 20]].concat();
    let read = rxref_core::files::git_index::read(&index, gix_hash::Kind::Sha1);
    assert!(read.is_none_or(|read| read.paths.len() <= index.len() / 62));
});
