//! Swift.  A project is taken for one module, so all its files see each other.

mod declarations;
mod patterns;
mod read;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_swift::LANGUAGE, text, read::file)
}
