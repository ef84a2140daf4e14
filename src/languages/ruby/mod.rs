//! Ruby.

use super::{Facts, Language, edges, marks};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Ruby",
    family: "ruby",
    extensions: "rb rake gemspec ru",
    modes: "ruby enh-ruby",
    is_in_name,
    has_propertized_names: true,
    ..Language::PLAIN
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    marks::parse(tree_sitter_ruby::LANGUAGE, include_str!("ruby.scm"), text)
}

/// A `?` or `!` can end a method's name, unlike those of `a!=b` and `@a?b:c`.
fn is_in_name(text: &str, at: usize) -> bool {
    let Some(after) = text[at..].strip_prefix(['?', '!']) else { return edges::plain(text, at) };
    let before = edges::before(text, at);
    let rest = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
    rest.len() < before.len()
        && !rest.ends_with(['@', '$'])
        && (!after.starts_with('=') || after.starts_with("=>") || after.starts_with("=="))
}
