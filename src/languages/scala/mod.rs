//! Scala 2 and 3.  It is of Java's family, so each finds the classes of the other.

use crate::naming::Naming;
use crate::rules::{Calls, Rules};
use crate::syntax::{Header, Quote, Semicolons, Syntax};
use crate::{Language, edges, java};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Scala",
    family: "java",
    extensions: "scala sbt sc",
    modes: "scala",
    keywords: "abstract case catch class def do else extends false final finally for if
        implicit import lazy match new null object override package private protected return
        sealed super this throw trait true try type val var while with yield",
    syntax: Some(&SYNTAX),
    is_in_name: edges::with_operators,
    prelude: include_str!("prelude.scala"),
    locate_in: java::locate_class,
    remoteness: java::remoteness,
    describe: java::describe,
    rules: Rules { calls: Calls::Bare, call: Some("apply"), ..Rules::EXTENSIBLE },
    naming: Naming { prescribed: "main apply unapply", ..Naming::PLAIN },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[Quote::TRIPLE.raw(), Quote::between("s\"", "\"").with_code("${"), Quote::DOUBLE],
    joiners: "catch do else extends finally match new then with yield",
    semicolons: Semicolons::Optional,
    headers: &[Header::CONDITION],
    ..Syntax::BRACES
};
