//! OCaml.  A file is a module, and a name is seen from its definition on.

mod items;
mod read;

use rxref_facts::{Builder, ScopeId, Space};
use rxref_languages::Language;

use crate::tree;

const MODULE: Space = Space::MACRO;
const SIGNATURE: Space = Space::TAG;
const FIELD: Space = Space::LABEL;

pub const DOC_MARKS: &str = "(**";

pub fn parse(language: &Language, b: &mut Builder) {
    // Interfaces share the prelude, which is an implementation.
    if language.name == "OCaml" || b.text == language.prelude {
        return tree::parse(b, tree_sitter_ocaml::LANGUAGE_OCAML, read::file);
    }
    tree::parse(b, tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE, |b, root| {
        b[ScopeId::FILE].target = b.module("");
        read::file(b, root)
    })
}
