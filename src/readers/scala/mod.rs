//! Scala 2 and 3.  It is of Java's family, so each finds the classes of the other.

mod declarations;
mod read;

use rxref_facts::Builder;
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/**";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_scala::LANGUAGE, read::file)
}
