//! Python.

mod declarations;
mod pytest;
mod read;
mod stubs;
mod types;

use rxref_facts::Builder;
use rxref_languages::Language;
use rxref_languages::python::STUB;

use crate::tree;

pub const DOC_MARKS: &str = "#:";

pub fn parse(language: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_python::LANGUAGE, read::module);
    if language.name == STUB.name && b.text != language.prelude {
        stubs::link(b);
    }
}
