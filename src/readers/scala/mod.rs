//! Scala 2 and 3.  It is of Java's family, so each finds the classes of the other.

mod declarations;
mod read;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_scala::LANGUAGE, text, read::file)
}
