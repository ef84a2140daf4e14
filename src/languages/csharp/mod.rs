//! C#.

use crate::Language;
use crate::rules::Rules;

pub static LANGUAGES: &[Language] = &[Language {
    name: "C#",
    family: "csharp",
    extensions: "cs csx",
    modes: "csharp csharp-tree-sitter",
    prelude: include_str!("prelude.cs"),
    rules: Rules::EXTENSIBLE,
    ..Language::PLAIN
}];
