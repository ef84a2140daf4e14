//! Lua.  A table is a type, whose members are the fields that its own file gives it.

mod read;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_lua::LANGUAGE, text, read::chunk)
}
