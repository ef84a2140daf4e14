//! Java.

mod declarations;
mod javadoc;
mod lombok;
mod read;

use rxref_facts::{Builder, Side, Sort, SymbolId, Visibility};
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/** ///";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_java::LANGUAGE, read::file);
    b.classify(classify);
}

/// What says nothing is its package's, except in an interface.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    // What the text only implies has the place of a field, and not its modifiers.
    if b[symbol].is_unlisted {
        return (Side::Either, Visibility::Public);
    }
    let is_public =
        b.has_modifier(symbol, "public") || b.is_member_of(symbol, "interface @interface");
    let visibility = match b.visibility_by(symbol) {
        // Its type is all in one file.
        Some(Visibility::Type) => Visibility::File,
        Some(written) => written,
        None if is_public || matches!(b[symbol].sort, Sort::Constant | Sort::Module) => {
            Visibility::Public
        }
        // A component's field stands for its accessor too.
        None if b.is_member_of(symbol, "record") && b[symbol].inner.is_none() => Visibility::Public,
        None => Visibility::Package,
    };
    (b.side_by(symbol, "static"), visibility)
}
