//! Zig.  A file is a struct.

mod read;

use rxref_facts::{Builder, Reach, Side, Sort, Space, SymbolId, Visibility};
use rxref_languages::Language;

use crate::tree::{self, Walking};

pub const DOC_MARKS: &str = "///";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_zig::LANGUAGE, |b, root| {
        b.mark_prose(root, "comment", "string multiline_string character", "");
        b.children(root, read::walk)
    });
    b.classify(classify);
}

/// A function's first parameter may be its receiver under any name.  Fields are all public.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    let (own, side) = (&b[symbol], b.side_by(symbol, "fn const var"));
    let is_datum = own.reach == Reach::Member || own.space == Space::NONE || own.span.is_empty();
    let side = match own.inner.filter(|_| own.sort == Sort::Function && side != Side::Either) {
        Some(inner) if b.find(inner, "self").is_some() => Side::Instance,
        Some(_) if !b.parameters_of(symbol).is_empty() => Side::Either,
        _ => side,
    };
    let is_public = is_datum || b.has_modifier(symbol, "pub export");
    (side, if is_public { Visibility::Public } else { Visibility::File })
}
