//! Zig.  A file is a struct.

mod read;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self, Walking};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_zig::LANGUAGE, text, |b, root| {
        b.mark_prose(root, "comment", "string multiline_string character", "");
        b.children(root, read::walk)
    })
}
