//! A language's scanner takes time and memory in proportion to its text, and little stack.

#![no_main]

mod long;
mod scan;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let scanners = scan::scanners();
    let (scanner, text) = long::stretch(&scanners, input);
    scan::check(scanner, &text);
});
