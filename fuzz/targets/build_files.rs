//! No text makes a reader of build files panic or hang.

#![no_main]

use rxref::roots::{cargo, gnat, go, gradle, npm, python, ruby};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = (cargo::parse_manifest(text), cargo::parse_lock(text), npm::parse(text));
    let _ = (go::parse(text), gnat::parse(text), gradle::parse(text));
    let _ = (ruby::parse_gemfile(text), ruby::parse_lock(text));
    let _ = (python::parse_paths(text), python::parse_finder(text));
});
