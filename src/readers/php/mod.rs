//! PHP.  The `$` is no part of a name, so `$name` and `->name` are found together.

mod declarations;
mod laravel;
mod magic;
mod names;
mod read;

use rxref_facts::Builder;
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/**";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_php::LANGUAGE_PHP, read::file)
}
