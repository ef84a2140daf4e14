//! C#.

use crate::Language;

pub static LANGUAGES: &[Language] = &[Language {
    name: "C#",
    family: "csharp",
    extensions: "cs csx",
    modes: "csharp csharp-tree-sitter",
    prelude: include_str!("prelude.cs"),
    is_global: true,
    ..Language::EXTENSIBLE
}];
