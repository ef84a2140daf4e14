//! Kotlin.  It is of Java's family, so each finds the classes of the other.

mod declarations;
mod read;

use super::{Facts, Language, edges, java, tree};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Kotlin",
    family: "java",
    extensions: "kt kts",
    modes: "kotlin",
    prelude: include_str!("prelude.kt"),
    locate_in: java::locate_class,
    is_global: true,
    has_bare_calls: true,
    call: Some("invoke"),
    ..Language::EXTENSIBLE
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    let variants = [text, &with_semicolons(text)];
    tree::parse_best(tree_sitter_kotlin_ng::LANGUAGE, text, variants, read::file)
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
