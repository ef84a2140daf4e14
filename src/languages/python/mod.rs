//! Python.

mod imports;

use crate::Language;

pub static LANGUAGES: &[Language] = &[Language {
    name: "Python",
    family: "python",
    extensions: "py pyi pyw",
    modes: "python",
    prelude: include_str!("prelude.pyi"),
    locate: imports::locate,
    submodules: Some("."),
    call: Some("__call__"),
    ..Language::PLAIN
}];
