//! JavaScript and TypeScript, by one walker for both grammars.
//!
//! What the language leaves unnamed has a name here that no identifier can have.

mod assignments;
mod classes;
mod functions;
mod guards;
mod imports;
mod modules;
mod objects;
mod packages;
mod read;
mod tsconfig;
mod types;
mod variables;

use super::{ExprId, Facts, Language, edges, tree};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The member that a call of an object runs.
const CALL: &str = "()";
/// The member that a subscript gives.
const INDEX: &str = "[]";
/// The member that `await` gives.
const AWAITED: &str = "[await]";
/// The member of a module that stands for all of it: itself, or what `module.exports` is set to.
const WHOLE: &str = "=";

static PRELUDE: &str = include_str!("prelude.d.ts");

const JAVASCRIPT: Language = Language {
    name: "JavaScript",
    family: "javascript",
    extensions: "js mjs cjs jsx",
    modes: "js javascript js2 js-jsx",
    is_in_name: edges::with_dollar,
    prelude: PRELUDE,
    implicit: &[imports::GLOBALS],
    locate: imports::locate,
    has_overloads: true,
    call: Some(CALL),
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
    let name = if text == PRELUDE { "TypeScript" } else { language.name };
    tree::parse(grammar(name), text, |b, root| {
        read::script(b, root);
        if b.text != PRELUDE {
            modules::finish(b, &[root]);
        }
        UNKNOWN
    })
}

fn grammar(name: &str) -> tree_sitter::Language {
    match name {
        "TSX" => tree_sitter_typescript::LANGUAGE_TSX.into(),
        #[cfg(feature = "javascript")]
        "JavaScript" => tree_sitter_javascript::LANGUAGE.into(),
        _ => tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into(),
    }
}
