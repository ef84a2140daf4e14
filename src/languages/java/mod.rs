//! Java.

mod declarations;
mod imports;
mod jars;
mod javadoc;
mod read;

use super::{Facts, Language, edges, tree};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Java",
    family: "java",
    extensions: "java",
    modes: "java",
    is_in_name: edges::with_dollar,
    prelude: include_str!("prelude.java"),
    implicit: &["java.lang"],
    locate_in: imports::locate_in,
    is_global: true,
    has_bare_members: true,
    has_overloads: true,
    root: Some("Object"),
    ..Language::PLAIN
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_java::LANGUAGE, text, read::file)
}
