//! Elixir.  The module `A.B` is the name `B` in the namespace `A`.

mod definitions;
mod modules;
mod read;

use rxref_facts::{Facts, Space};
use rxref_languages::Language;

use crate::tree::{self, Walking};

const ALIAS: Space = Space::LABEL;
const ATTRIBUTE: Space = Space::MACRO;
const FIELD: Space = Space::TAG;

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_elixir::LANGUAGE, text, |b, root| {
        b.mark_prose(root, "comment", "string charlist sigil", "interpolation");
        // The file's own scope has the modules, and this one a script's variables and aliases.
        b.block(|b| b.children(root, read::walk))
    })
}
