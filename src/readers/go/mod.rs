//! Go.

mod declarations;
mod read;

use rxref_facts::{Builder, Side, Sort, SymbolId, Visibility};
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_go::LANGUAGE, read::file);
    b.classify(classify);
}

/// A capital exports a name.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    let is_exported =
        b.is_capital(b[symbol].span) || b[symbol].sort == Sort::Module || b[symbol].span.is_empty();
    (b.side_by(symbol, ""), if is_exported { Visibility::Public } else { Visibility::Package })
}
