//! R.  What a file assigns at its top, the other files of its package or session can name.

mod read;

use rxref_facts::Builder;
use rxref_languages::Language;

use crate::tree::{self, Walking};

pub const DOC_MARKS: &str = "";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_r::LANGUAGE, |b, root| {
        b.mark_prose(root, "comment", "string", "");
        b.children(root, read::walk)
    })
}
