//! Shell.

use super::{Facts, Language, edges, marks};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Shell",
    family: "shell",
    extensions: "sh bash zsh ksh bats",
    modes: "sh bash shell-script",
    is_in_name,
    ..Language::PLAIN
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    marks::parse(tree_sitter_bash::LANGUAGE, include_str!("shell.scm"), text)
}

/// A function may be called `a-b.c`, but in `${a-b.c}` and `((a-b))` these are apart.
fn is_in_name(text: &str, at: usize) -> bool {
    const JOINERS: [char; 9] = ['-', '.', ':', '+', '%', '^', '~', ',', '!'];
    if !text[at..].starts_with(JOINERS) || text[at..].starts_with("+=") {
        return edges::plain(text, at);
    }
    let line = edges::before(text, at);
    let is_part = |it: char| it.is_alphanumeric() || it == '_' || JOINERS.contains(&it);
    let lead = line.trim_end_matches(is_part);
    !["$", "${", "${#"].iter().any(|start| lead.ends_with(start))
        && line.rfind("((") <= line.rfind("))")
}
