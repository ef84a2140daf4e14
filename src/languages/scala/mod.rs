//! Scala 2 and 3.  It is of Java's family, so each finds the classes of the other.

mod declarations;
mod read;

use super::{Facts, Language, edges, java, tree};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Scala",
    family: "java",
    extensions: "scala sbt sc",
    modes: "scala",
    is_in_name: edges::with_operators,
    prelude: include_str!("prelude.scala"),
    locate_in: java::locate_class,
    is_global: true,
    has_bare_calls: true,
    call: Some("apply"),
    ..Language::EXTENSIBLE
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_scala::LANGUAGE, text, read::file)
}
