//! C#.

mod declarations;
mod read;

use super::{Facts, Language, tree};

pub static LANGUAGES: &[Language] = &[Language {
    name: "C#",
    family: "csharp",
    extensions: "cs csx",
    modes: "csharp csharp-tree-sitter",
    prelude: include_str!("prelude.cs"),
    is_global: true,
    ..Language::EXTENSIBLE
}];

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_c_sharp::LANGUAGE, text, read::file)
}
