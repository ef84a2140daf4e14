//! The half of each language that needs a grammar: from text to [`Facts`].
//!
//! Only the companion program links this.  A folder has the name of the language's other half,
//! a function `parse`, and the `DOC_MARKS` that its doc comments start with.  Where it has none,
//! any comment above a definition is one.

// Each grammar is a feature, and some of this serves only one.
#![cfg_attr(not(feature = "default"), allow(unused))]

mod extents;
mod node;
#[cfg(test)]
mod tests;
mod tree;

use rxref_facts::{Builder, Depth, Facts};
use rxref_languages::{Language, Reader};

/// The facts of `text`, by the grammar or the scanner of `language`.
pub fn read(language: &Language, text: &str, depth: Depth) -> Option<Facts> {
    match language.reader {
        Reader::Grammar => parse(language, text, depth),
        Reader::Scanner(scan) => Some(scan(text, depth)),
        Reader::Keywords => None,
    }
}

macro_rules! table {
    ($(#[$condition:meta] $folder:ident,)*) => {
        $(#[$condition] mod $folder;)*

        fn parse(language: &Language, text: &str, depth: Depth) -> Option<Facts> {
            $(#[$condition]
            if rxref_languages::$folder::LANGUAGES.iter().any(|it| it.name == language.name) {
                let mut builder = Builder::for_depth(text, depth, $folder::DOC_MARKS);
                $folder::parse(language, &mut builder);
                return Some(builder.finish());
            })*
            None
        }

        #[cfg(test)]
        mod cases {
            $(#[$condition] super::tests::cases!($folder);)*
            #[cfg(all(feature = "c", feature = "cpp"))]
            super::tests::cases!(c);
            super::tests::cases!(lisp);
        }
    };
}

table! {
    #[cfg(feature = "csharp")] csharp,
    #[cfg(feature = "dart")] dart,
    #[cfg(feature = "elixir")] elixir,
    #[cfg(feature = "go")] go,
    #[cfg(feature = "haskell")] haskell,
    #[cfg(feature = "java")] java,
    #[cfg(any(feature = "javascript", feature = "typescript"))] javascript,
    #[cfg(feature = "kotlin")] kotlin,
    #[cfg(feature = "lua")] lua,
    #[cfg(feature = "ocaml")] ocaml,
    #[cfg(feature = "perl")] perl,
    #[cfg(feature = "php")] php,
    #[cfg(feature = "protobuf")] protobuf,
    #[cfg(feature = "python")] python,
    #[cfg(feature = "r")] r,
    #[cfg(feature = "ruby")] ruby,
    #[cfg(feature = "rust")] rust,
    #[cfg(feature = "scala")] scala,
    #[cfg(feature = "shell")] shell,
    #[cfg(feature = "swift")] swift,
    #[cfg(feature = "terraform")] terraform,
    #[cfg(feature = "zig")] zig,
}
