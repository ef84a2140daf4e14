//! Rust.

mod code;
mod generated;
mod items;
mod macros;
mod paths;

use rxref_facts::{Builder, ExprId, Space, Span};
use rxref_languages::Language;

use crate::tree::{self, Node, Walking};

/// Fields are apart from methods, and from all else that has a value.
const FIELD: Space = Space::VALUE;
const VALUE: Space = Space::CALL;

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub const DOC_MARKS: &str = "/// /**";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_rust::LANGUAGE, |b, root| {
        let strings = "string_literal raw_string_literal char_literal";
        b.mark_prose(root, "line_comment block_comment", strings, "");
        b.children(root, code::walk)
    })
}

/// The name in `node`, without the `r#` that lets it be a keyword.
fn bare(b: &Builder, node: Node) -> Span {
    let start = node.start_byte() + if b.spell(node).starts_with("r#") { 2 } else { 0 };
    (start..node.end_byte()).into()
}
