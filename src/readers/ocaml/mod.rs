//! OCaml.  A file is a module, and a name is seen from its definition on.

mod items;
mod read;

use rxref_facts::{Facts, ScopeId, Space};
use rxref_languages::Language;

use crate::tree::{self};

const MODULE: Space = Space::MACRO;
const SIGNATURE: Space = Space::TAG;
const FIELD: Space = Space::LABEL;

pub fn parse(language: &Language, text: &str) -> Facts {
    // Interfaces share the prelude, which is an implementation.
    if language.name == "OCaml" || text == language.prelude {
        return tree::parse(tree_sitter_ocaml::LANGUAGE_OCAML, text, read::file);
    }
    tree::parse(tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE, text, |b, root| {
        b[ScopeId::FILE].target = b.module("");
        read::file(b, root)
    })
}
