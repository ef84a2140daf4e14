//! Rust.

use super::{Facts, Language, marks};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Rust",
    family: "rust",
    extensions: "rs",
    modes: "rust rustic",
    has_object_dots: true,
    ..Language::PLAIN
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    marks::parse(tree_sitter_rust::LANGUAGE, include_str!("rust.scm"), text)
}
