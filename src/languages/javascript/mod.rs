//! JavaScript and TypeScript, also inside pages, by one walker for both grammars.
//!
//! What the language leaves unnamed has a name here that no identifier can have.

mod assignments;
mod classes;
mod functions;
mod guards;
mod imports;
mod jsdoc;
mod markup;
mod modules;
mod objects;
mod packages;
mod pages;
mod read;
mod syntax;
mod tsconfig;
mod types;
mod variables;

use super::{Builder, ExprId, Facts, Language, edges};
use markup::Dialect;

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
    has_scripts: true,
    has_overloads: true,
    call: Some(CALL),
    ..Language::PLAIN
};

const PAGE: Language = Language { is_in_name: markup::is_in_name, ..JAVASCRIPT };

pub static LANGUAGES: &[Language] = &[
    #[cfg(feature = "javascript")]
    JAVASCRIPT,
    #[cfg(feature = "javascript")]
    Language { name: "HTML", extensions: "html htm xhtml", modes: "html mhtml", ..PAGE },
    #[cfg(feature = "javascript")]
    Language { name: "Vue", extensions: "vue", modes: "vue", ..PAGE },
    #[cfg(feature = "javascript")]
    Language { name: "Svelte", extensions: "svelte", modes: "svelte", ..PAGE },
    #[cfg(feature = "typescript")]
    Language { name: "TypeScript", extensions: "ts mts cts", modes: "typescript", ..JAVASCRIPT },
    #[cfg(feature = "typescript")]
    Language { name: "TSX", extensions: "tsx", modes: "tsx", ..JAVASCRIPT },
];

pub fn parse(language: &Language, text: &str) -> Facts {
    let name = match language.name {
        _ if text == PRELUDE => "TypeScript",
        "HTML" => return pages::parse(text, Dialect::Html),
        "Vue" => return pages::parse(text, Dialect::Vue),
        "Svelte" => return pages::parse(text, Dialect::Svelte),
        name => name,
    };
    let mut builder = Builder::new(text);
    if let Some(tree) = syntax::script(name, text, 0..text.len()) {
        read::script(&mut builder, tree.root_node());
        if text != PRELUDE {
            modules::finish(&mut builder, &[tree.root_node()]);
        }
    }
    builder.finish()
}
