//! JavaScript and TypeScript, also inside pages, by one walker for both grammars.
//!
//! What the language leaves unnamed has a name here that no identifier can have.

mod assignments;
mod classes;
mod functions;
mod guards;
mod jsdoc;
mod markup;
mod modules;
mod objects;
mod pages;
mod react;
mod read;
mod syntax;
mod types;
mod variables;

use markup::Dialect;
use rxref_facts::{Builder, ExprId};
use rxref_languages::Language;
use rxref_languages::javascript::{CALL, PRELUDE};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The member that a subscript gives.
const INDEX: &str = "[]";
/// The member that `await` gives.
const AWAITED: &str = "[await]";
/// The member of a module that stands for all of it: itself, or what `module.exports` is set to.
const WHOLE: &str = "=";

pub const DOC_MARKS: &str = "/**";

pub fn parse(language: &Language, b: &mut Builder) {
    let text = b.text;
    let name = match language.name {
        _ if text == PRELUDE => "TypeScript",
        "HTML" => return pages::parse(b, Dialect::Html),
        "Vue" => return pages::parse(b, Dialect::Vue),
        "Svelte" => return pages::parse(b, Dialect::Svelte),
        name => name,
    };
    if let Some(tree) = syntax::script(name, text, 0..text.len()) {
        read::script(b, tree.root());
        if text != PRELUDE {
            modules::finish(b, &[tree.root()]);
        }
    }
}
