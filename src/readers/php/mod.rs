//! PHP.  The `$` is no part of a name, so `$name` and `->name` are found together.

mod declarations;
mod laravel;
mod magic;
mod names;
mod read;

use rxref_facts::{Builder, Side, SymbolId, Visibility};
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/**";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_php::LANGUAGE_PHP, read::file);
    b.classify(classify);
}

/// What is private in a trait is so in each class that uses it.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    let visibility = match b.visibility_by(symbol) {
        Some(_) if b.is_member_of(symbol, "trait") => Visibility::Protected,
        written => written.unwrap_or(Visibility::Public),
    };
    (b.side_by(symbol, "static"), visibility)
}
