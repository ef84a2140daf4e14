//! Ruby.

mod inflections;
mod members;
mod rails;
mod read;

use rxref_facts::Builder;
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_ruby::LANGUAGE, read::program)
}
