//! Rust.

mod code;
mod crates;
mod items;
mod macros;
mod paths;

use super::tree::{self, Node};
use super::{Builder, ExprId, Facts, Language, Space, Span};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Rust",
    family: "rust",
    extensions: "rs",
    modes: "rust rustic",
    prelude: include_str!("prelude.txt"),
    implicit: &["prelude"],
    locate: crates::locate,
    locate_in: crates::locate_crate,
    has_object_dots: true,
    has_extensions: true,
    has_blankets: true,
    deref: Some("Target"),
    root: Some("Any"),
    ..Language::PLAIN
}];

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// Fields are apart from methods, and from all else that has a value.
const FIELD: Space = Space::VALUE;
const VALUE: Space = Space::CALL;

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_rust::LANGUAGE, text, |b, root| {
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
