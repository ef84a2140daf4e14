//! JavaScript and TypeScript, also inside pages.

mod bundlers;
mod exports;
mod imports;
mod packages;
pub mod pages;
mod tsconfig;

use crate::naming::{Naming, Shorthands};
use crate::rules::{Arguments, Overloading, Rules, Sharing, Typing};
use crate::syntax::{Header, Quote, Semicolons, Syntax};
use crate::{Language, edges};

/// The member that a call of an object runs.
pub const CALL: &str = "()";

pub static PRELUDE: &str = include_str!("prelude.d.ts");

const JAVASCRIPT: Language = Language {
    name: "JavaScript",
    family: "javascript",
    extensions: "js mjs cjs jsx",
    modes: "js javascript js2 js-jsx",
    keywords: "await break case catch class const continue debugger default delete do else
        enum export extends false finally for function if import in instanceof let new null
        return super switch this throw true try typeof var void while with yield",
    syntax: Some(&SYNTAX),
    is_in_name: edges::with_dollar,
    prelude: PRELUDE,
    implicit: &[imports::GLOBALS],
    locate: imports::locate,
    describe: imports::describe,
    rules: Rules {
        typing: Typing::Duck,
        arguments: Arguments::Positional,
        sharing: Sharing::Scripts,
        overloading: Overloading::Signatures,
        call: Some(CALL),
        ..Rules::PLAIN
    },
    naming: Naming {
        shorthands: Shorthands::Colon,
        prescribed: "constructor toString toJSON valueOf",
        twins: ".d.ts .js",
        ..Naming::PLAIN
    },
    ..Language::PLAIN
};

const PAGE: Language = Language { is_in_name: pages::is_in_name, ..JAVASCRIPT };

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

const SYNTAX: Syntax = Syntax {
    quotes: &[
        Quote::DOUBLE,
        Quote::SINGLE,
        Quote::between("`", "`").spanning_lines().with_code("${"),
    ],
    character: None,
    has_regexps: true,
    joiners: "as await else extends implements in instanceof new of return satisfies typeof",
    semicolons: Semicolons::Optional,
    headers: &[
        Header::CONDITION,
        Header::braced("catch class enum function interface switch"),
        Header::leading("case", ":"),
    ],
    has_keyed_initializers: true,
    ..Syntax::BRACES
};
