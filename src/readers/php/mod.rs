//! PHP.  The `$` is no part of a name, so `$name` and `->name` are found together.

mod declarations;
mod names;
mod read;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_php::LANGUAGE_PHP, text, read::file)
}
