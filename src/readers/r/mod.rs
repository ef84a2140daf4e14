//! R.  What a file assigns at its top, the other files of its package or session can name.

mod read;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self, Walking};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_r::LANGUAGE, text, |b, root| {
        b.mark_prose(root, "comment", "string", "");
        b.children(root, read::walk)
    })
}
