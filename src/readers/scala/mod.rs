//! Scala 2 and 3.  It is of Java's family, so each finds the classes of the other.

mod declarations;
mod read;

use rxref_facts::{Builder, Side, Sort, SymbolId, Visibility};
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/**";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_scala::LANGUAGE, read::file);
    b.classify(classify);
}

/// An `object` is both a type and its instance, and an instance has its class's types.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    let is_in_object = b[b[symbol].scope].owner.is_some_and(|it| b[it].sort == Sort::Module);
    let is_value = matches!(b[symbol].sort, Sort::Function | Sort::Field | Sort::Constructor);
    let side = if is_value && !is_in_object { b.side_by(symbol, "") } else { Side::Either };
    let visibility = match b.visibility_by(symbol) {
        Some(Visibility::File) => Visibility::Package,
        None if b.has_modifier(symbol, "private[this]") => Visibility::Type,
        written => written.unwrap_or(Visibility::Public),
    };
    (side, visibility)
}
