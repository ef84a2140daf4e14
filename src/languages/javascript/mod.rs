//! JavaScript and TypeScript.

use super::{Facts, Language, edges, marks};

const JAVASCRIPT: Language = Language {
    name: "JavaScript",
    family: "javascript",
    extensions: "js mjs cjs jsx",
    modes: "js javascript js2 js-jsx",
    is_in_name: edges::with_dollar,
    ..Language::PLAIN
};

pub static LANGUAGES: &[Language] = &[
    #[cfg(feature = "javascript")]
    JAVASCRIPT,
    #[cfg(feature = "typescript")]
    Language { name: "TypeScript", extensions: "ts mts cts", modes: "typescript", ..JAVASCRIPT },
    #[cfg(feature = "typescript")]
    Language { name: "TSX", extensions: "tsx", modes: "tsx", ..JAVASCRIPT },
];

pub fn parse(language: &Language, text: &str) -> Facts {
    let (ecma, jsx) = (include_str!("ecma.scm"), include_str!("jsx.scm"));
    let (js, ts) = (include_str!("javascript.scm"), include_str!("typescript.scm"));
    match language.name {
        #[cfg(feature = "typescript")]
        "TypeScript" => {
            marks::parse(tree_sitter_typescript::LANGUAGE_TYPESCRIPT, &[ecma, ts].concat(), text)
        }
        #[cfg(feature = "typescript")]
        "TSX" => {
            marks::parse(tree_sitter_typescript::LANGUAGE_TSX, &[ecma, ts, jsx].concat(), text)
        }
        _ => marks::parse(tree_sitter_javascript::LANGUAGE, &[ecma, js, jsx].concat(), text),
    }
}
