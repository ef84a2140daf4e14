//! C#.

mod declarations;
mod read;

use rxref_facts::Builder;
use rxref_languages::Language;

use crate::tree;

pub const DOC_MARKS: &str = "/// /**";

pub fn parse(_: &Language, b: &mut Builder) {
    let variants = [&without_conditions(b.text), b.text];
    tree::parse_best(b, tree_sitter_c_sharp::LANGUAGE, variants, read::file)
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
