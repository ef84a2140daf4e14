//! Kotlin.  It is of Java's family, so each finds the classes of the other.

mod declarations;
mod read;

use std::iter::successors;
use std::ops::Range;

use rxref_facts::{Builder, ExprId, Side, SymbolId, Visibility, lists};
use rxref_languages::{Language, edges};

use crate::tree::{self, Node, Walking};

pub const DOC_MARKS: &str = "/**";

pub fn parse(_: &Language, b: &mut Builder) {
    let joined = with_whole_headers(b.text);
    let variants = [&*joined, &with_semicolons(&joined)];
    tree::parse_best(b, tree_sitter_kotlin_ng::LANGUAGE, variants, file);
    b.classify(classify);
}

/// An `object` is both a type and its instance.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    let owner = b[b[symbol].scope].owner.map(|it| b.spell(b[it].extent.header));
    let is_companion = owner.is_some_and(|it| lists(it, "companion"));
    let side = match b.side_by(symbol, "") {
        Side::Instance if is_companion => Side::Static,
        Side::Instance if b.is_member_of(symbol, "object") => Side::Either,
        side => side,
    };
    let visibility = match b.visibility_by(symbol) {
        // The class around a companion sees into it.
        Some(Visibility::Type) if is_companion => Visibility::Package,
        written => written.unwrap_or(Visibility::Public),
    };
    (side, visibility)
}

fn file(b: &mut Builder, root: Node) -> ExprId {
    let strings = "string_literal multiline_string_literal character_literal";
    b.mark_prose(root, "line_comment block_comment", strings, "interpolation");
    // The grammar can take `@A(1) enum class B { C }` for an expression, but not without the `@A(1)`.
    let misread = root.of_kind("annotated_expression");
    if misread.is_empty() {
        return b.children(root, read::walk);
    }
    let mut mended = with_semicolons(&with_whole_headers(b.text));
    for range in misread.into_iter().map(annotations) {
        mended.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    tree::parse_as(b, tree_sitter_kotlin_ng::LANGUAGE, &mended, read::walk);
    ExprId::UNKNOWN
}

/// The bytes of the annotations that `node` starts with.  Arguments may be outside their node.
fn annotations(node: Node) -> Range<usize> {
    let all = successors(Some(node), |it| it.first("annotated_expression"));
    let end = all.last().and_then(|it| it.first("annotation")).unwrap_or(node).end_byte();
    let next = node.covering(end..end + 1);
    let arguments = next.filter(|it| it.kind() == "parenthesized_expression");
    node.start_byte()..arguments.map_or(end, |it| it.end_byte())
}

/// The grammar ends a class at a line's end before its `constructor`, so those are made spaces.
fn with_whole_headers(text: &str) -> String {
    let mut mended = String::from(text);
    for (end, _) in text.match_indices("constructor") {
        let before = &text[text.floor_char_boundary(end.saturating_sub(400))..end];
        let Some((_, header)) = before.rsplit_once("class ") else { continue };
        let ends = ["{", "}", "//", "/*", "constructor"].iter().any(|it| header.contains(it));
        if !ends && !header.lines().next().is_some_and(|it| it.contains('(')) {
            mended.replace_range(end - header.len()..end, &header.replace(['\r', '\n'], " "));
        }
    }
    mended
}

/// The grammar wants a line's end or a `;` after the last member of a class, so the space in
/// `class A { val b = 1 }` is made one.
fn with_semicolons(text: &str) -> String {
    let mut mended = String::from(text);
    for (at, _) in text.match_indices(" }") {
        let line = edges::before(text, at).trim();
        let is_in_template = line.rfind("${") > line.rfind('}');
        if !(line.is_empty()
            || line.ends_with(['{', ',', ';', '/'])
            || line.ends_with("->")
            || is_in_template)
        {
            mended.replace_range(at..=at, ";");
        }
    }
    mended
}
