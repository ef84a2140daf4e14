//! Swift.  A project is taken for one module, so all its files see each other.

mod declarations;
mod patterns;
mod read;

use rxref_facts::Builder;
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/// /**";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_swift::LANGUAGE, read::file)
}
