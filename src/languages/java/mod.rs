//! Java.

use super::{Facts, Language, edges, marks};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Java",
    family: "java",
    extensions: "java",
    modes: "java",
    is_in_name: edges::with_dollar,
    ..Language::PLAIN
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    marks::parse(tree_sitter_java::LANGUAGE, include_str!("java.scm"), text)
}
