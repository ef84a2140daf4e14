//! Rust.

mod crates;

use crate::Language;
use crate::rules::{Arguments, Dots, Extensions, Rules};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Rust",
    family: "rust",
    extensions: "rs",
    modes: "rust rustic",
    prelude: include_str!("prelude.txt"),
    implicit: &["prelude"],
    locate: crates::locate,
    locate_in: crates::locate_crate,
    rules: Rules {
        dots: Dots::AfterObjects,
        arguments: Arguments::Positional,
        extensions: Extensions::Blanket,
        root: Some("Any"),
        deref: Some("Target"),
        ..Rules::PLAIN
    },
    ..Language::PLAIN
}];
