//! The readers of build files, for the targets that share them.

use rxref_core::roots::{cargo, composer, glob, gnat, go, gradle, npm, python, ruby};

pub const READERS: [fn(&str); 13] = [
    |text| drop(cargo::parse_manifest(text)),
    |text| drop(cargo::parse_lock(text)),
    |text| drop(composer::parse(text)),
    |text| drop(glob::Members::new(text.lines())),
    |text| drop(gnat::parse(text)),
    |text| drop(go::parse(text)),
    |text| drop(gradle::parse(text)),
    |text| drop(npm::parse(text)),
    |text| drop(npm::parse_pnpm(text)),
    |text| drop(python::parse_finder(text)),
    |text| drop(python::parse_paths(text)),
    |text| drop(ruby::parse_gemfile(text)),
    |text| drop(ruby::parse_lock(text)),
];
