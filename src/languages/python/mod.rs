//! Python.

mod declarations;
mod imports;
mod read;
mod types;

use super::{Facts, Language, tree};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Python",
    family: "python",
    extensions: "py pyi pyw",
    modes: "python",
    prelude: include_str!("prelude.pyi"),
    locate: imports::locate,
    submodules: Some("."),
    call: Some("__call__"),
    ..Language::PLAIN
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_python::LANGUAGE, text, read::module)
}
