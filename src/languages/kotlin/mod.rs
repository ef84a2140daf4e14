//! Kotlin.  It is of Java's family, so each finds the classes of the other.

use crate::naming::Naming;
use crate::rules::{Calls, Rules};
use crate::syntax::{Header, Quote, Semicolons, Syntax};
use crate::{Language, java};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Kotlin",
    family: "java",
    extensions: "kt kts",
    modes: "kotlin",
    keywords: "as break class continue do else false for fun if in interface is null object
        package return super this throw true try typealias typeof val var when while",
    syntax: Some(&SYNTAX),
    prelude: include_str!("prelude.kt"),
    locate_in: java::locate_class,
    remoteness: java::remoteness,
    describe: java::describe,
    rules: Rules { calls: Calls::Bare, call: Some("invoke"), ..Rules::EXTENSIBLE },
    naming: Naming { prescribed: "main", ..Naming::PLAIN },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[Quote::TRIPLE.raw().with_code("${"), Quote::DOUBLE.with_code("${")],
    accessors: ". ::",
    semicolons: Semicolons::Optional,
    headers: &[Header::CONDITION, Header::braced("catch when")],
    ..Syntax::BRACES
};
