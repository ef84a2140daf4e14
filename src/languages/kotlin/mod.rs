//! Kotlin.  It is of Java's family, so each finds the classes of the other.

use crate::{Language, java};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Kotlin",
    family: "java",
    extensions: "kt kts",
    modes: "kotlin",
    prelude: include_str!("prelude.kt"),
    locate_in: java::locate_class,
    is_global: true,
    has_bare_calls: true,
    call: Some("invoke"),
    ..Language::EXTENSIBLE
}];
