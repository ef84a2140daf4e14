//! Python.

mod declarations;
mod read;
mod types;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_python::LANGUAGE, text, read::module)
}
