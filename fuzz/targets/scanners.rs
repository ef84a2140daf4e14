//! No text makes a language's scanner panic or hang, and what it finds lies in the text.

#![no_main]

mod scan;

libfuzzer_sys::fuzz_target!(|text: &str| {
    scan::scanners().iter().for_each(|scanner| scan::check(scanner, text));
});
