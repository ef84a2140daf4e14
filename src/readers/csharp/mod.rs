//! C#.

mod declarations;
mod read;

use rxref_facts::{Builder, Side, SymbolId, Visibility};
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/// /**";

pub fn parse(_: &Language, b: &mut Builder) {
    let variants = [&without_conditions(b.text), b.text];
    tree::parse_best(b, tree_sitter_c_sharp::LANGUAGE, variants, read::file);
    b.classify(classify);
}

/// A member of a class that says nothing is private.  An assembly is taken for all the project.
fn classify(b: &Builder, symbol: SymbolId) -> (Side, Visibility) {
    let is_private =
        b.is_member_of(symbol, "class struct record") && !b.has_modifier(symbol, "public internal");
    let visibility = match b.visibility_by(symbol) {
        Some(Visibility::File) => Visibility::Type,
        Some(_) if b.has_modifier(symbol, "internal") => Visibility::Public,
        Some(written) => written,
        None if b.has_modifier(symbol, "file") => Visibility::File,
        None if is_private && !b[symbol].is_unlisted => Visibility::Type,
        None => Visibility::Public,
    };
    (b.side_by(symbol, "static"), visibility)
}

/// The grammar reads only the first branch of an `#if`.  With those lines blank, it reads all.
fn without_conditions(text: &str) -> String {
    let blanked = |line: &str| {
        let directive = line.trim_start().strip_prefix('#').unwrap_or_default().trim_start();
        let is_condition = ["if", "el", "endif"].iter().any(|it| directive.starts_with(it));
        if is_condition { " ".repeat(line.len() - 1) + "\n" } else { line.into() }
    };
    text.split_inclusive('\n').map(blanked).collect()
}
