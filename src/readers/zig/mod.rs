//! Zig.  A file is a struct.

mod read;

use rxref_facts::Builder;
use rxref_languages::Language;

use crate::tree::{self, Walking};

pub const DOC_MARKS: &str = "///";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_zig::LANGUAGE, |b, root| {
        b.mark_prose(root, "comment", "string multiline_string character", "");
        b.children(root, read::walk)
    })
}
