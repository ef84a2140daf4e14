//! Rust.

mod crates;

use crate::Language;
use crate::rules::{Arguments, Dots, Extensions, Rules};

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
    prelude: include_str!("prelude.txt"),
    implicit: &["prelude"],
    locate: crates::locate,
    locate_in: crates::locate_crate,
    rules: Rules {
        dots: Dots::AfterObjects,
        arguments: Arguments::Positional,
        extensions: Extensions::Blanket,
        root: Some("Any"),
        deref: Some("Target"),
        ..Rules::PLAIN
    },
    ..Language::PLAIN
}];
