//! Rust.

mod crates;

use crate::Language;

pub static LANGUAGES: &[Language] = &[Language {
    name: "Rust",
    family: "rust",
    extensions: "rs",
    modes: "rust rustic",
    prelude: include_str!("prelude.txt"),
    implicit: &["prelude"],
    locate: crates::locate,
    locate_in: crates::locate_crate,
    has_object_dots: true,
    has_extensions: true,
    has_blankets: true,
    deref: Some("Target"),
    root: Some("Any"),
    ..Language::PLAIN
}];
