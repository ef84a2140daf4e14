//! Go.

use super::{Facts, Language, marks};

pub static LANGUAGES: &[Language] =
    &[Language { name: "Go", family: "go", extensions: "go", modes: "go", ..Language::PLAIN }];

pub fn parse(_: &Language, text: &str) -> Facts {
    marks::parse(tree_sitter_go::LANGUAGE, include_str!("go.scm"), text)
}
