//! Java.

mod declarations;
mod javadoc;
mod read;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_java::LANGUAGE, text, read::file)
}
