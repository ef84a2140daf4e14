//! Python.

mod imports;

use crate::Language;
use crate::rules::Rules;

pub static LANGUAGES: &[Language] = &[Language {
    name: "Python",
    family: "python",
    extensions: "py pyi pyw",
    modes: "python",
    prelude: include_str!("prelude.pyi"),
    locate: imports::locate,
    submodules: Some("."),
    rules: Rules { call: Some("__call__"), ..Rules::PLAIN },
    ..Language::PLAIN
}];
