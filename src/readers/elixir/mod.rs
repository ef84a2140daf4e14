//! Elixir.  The module `A.B` is the name `B` in the namespace `A`.

mod definitions;
mod modules;
mod read;

use rxref_facts::{Builder, Space};
use rxref_languages::Language;

use crate::tree::{self, Walking};

const ALIAS: Space = Space::LABEL;
const ATTRIBUTE: Space = Space::MACRO;
const FIELD: Space = Space::TAG;

pub const DOC_MARKS: &str = "@doc";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_elixir::LANGUAGE, |b, root| {
        b.mark_prose(root, "comment", "string charlist sigil", "interpolation");
        // The file's own scope has the modules, and this one a script's variables and aliases.
        b.block(|b| b.children(root, read::walk))
    })
}
