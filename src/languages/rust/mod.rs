//! Rust.

mod cargo;
mod crates;

use crate::Language;
use crate::naming::{FileNames, Naming, Shorthands};
use crate::rules::{Arguments, Dots, Extensions, Rules};
use crate::syntax::{Header, Quote, Semicolons, Syntax};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Rust",
    family: "rust",
    foreign: "c",
    extensions: "rs",
    modes: "rust rustic",
    keywords: "Self as async await break const continue crate dyn else enum extern false fn
        for if impl in let loop match mod move mut pub ref return self static struct super
        trait true type unsafe use where while abstract become box do final macro override
        priv try typeof unsized virtual yield",
    syntax: Some(&SYNTAX),
    prelude: include_str!("prelude.txt"),
    implicit: &["prelude"],
    locate: crates::locate,
    locate_in: crates::locate_crate,
    describe: cargo::describe,
    rules: Rules {
        dots: Dots::AfterObjects,
        arguments: Arguments::Positional,
        extensions: Extensions::Blanket,
        root: Some("Any"),
        deref: Some("Target"),
        ..Rules::PLAIN
    },
    naming: Naming {
        file_names: FileNames::ByModule,
        shorthands: Shorthands::Colon,
        prescribed: "main",
        extensions_only_implement: true,
        ..Naming::PLAIN
    },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[
        Quote::between("r#\"", "\"#").raw(),
        Quote::between("r\"", "\"").raw(),
        Quote::DOUBLE.spanning_lines(),
    ],
    accessors: ". ::",
    joiners: "as else in return where",
    semicolons: Semicolons::Between,
    headers: &[
        Header::braced("fn if match while"),
        Header::leading("for impl", "{"),
        Header::braced("enum trait"),
    ],
    has_keyed_initializers: true,
    ..Syntax::BRACES
};
