//! Swift.  A project is taken for one module, so all its files see each other.

mod declarations;
mod patterns;
mod read;

use rxref_facts::{Builder, Side, SymbolId, Visibility};
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/// /**";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_swift::LANGUAGE, read::file);
    b.classify(classify);
}

/// What is `fileprivate` in a class is still inherited in its file.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    let is_inherited = b.is_member_of(symbol, "class protocol");
    let visibility = match b.visibility_by(symbol) {
        None if !b.has_modifier(symbol, "fileprivate") => Visibility::Public,
        None if is_inherited => Visibility::Package,
        written => written.unwrap_or(Visibility::File),
    };
    let is_initializer = b.spell(b[symbol].span) == "init";
    (if is_initializer { Side::Either } else { b.side_by(symbol, "static class") }, visibility)
}
