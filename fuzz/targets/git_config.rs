//! Any file of Git's settings is read or refused, and yields no more than it holds.

#![no_main]

use rxref_core::files::config::Setting;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    assert!(Setting::parse(input).is_none_or(|settings| settings.len() <= input.len() / 3));
});
