//! Dart.

mod declarations;
mod imports;
mod read;

use rxref_facts::{Builder, Reach, Side, Sort, SymbolId, Visibility};
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/// /**";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_dart::LANGUAGE, read::file);
    b.classify(classify);
}

/// A name with `_` before it is its library's, which may have parts.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    let own = &b[symbol];
    let is_private = b.spell(own.span).starts_with('_');
    let side = match own.sort {
        // A named constructor.
        Sort::Function if own.reach == Reach::Member => Side::Either,
        _ => b.side_by(symbol, "static"),
    };
    (side, if is_private { Visibility::Package } else { Visibility::Public })
}
