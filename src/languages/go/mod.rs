//! Go.

mod constraints;
mod imports;

pub use imports::{may_have_generics, usual_name};

use crate::Language;
use crate::naming::{Initials, Naming};
use crate::rules::{Arguments, Conformance, Extensions, MemberOrder, Rules, Sharing};
use crate::syntax::{Header, Quote, Semicolons, Syntax};

/// The path by which a file imports its own package.
pub const OWN_PACKAGE: &str = ".";

/// The member that holds the function of a named function type.
pub const CALL: &str = "()";

pub static LANGUAGES: &[Language] = &[Language {
    name: "Go",
    family: "go",
    foreign: "c",
    extensions: "go",
    modes: "go",
    keywords: "break case chan const continue default defer else fallthrough for func go goto
        if import interface map package range return select struct switch type var",
    syntax: Some(&SYNTAX),
    is_plain_use: |before, after| before.ends_with(b".") || after.starts_with(b"."),
    prelude: include_str!("prelude.go"),
    implicit: &["builtin"],
    locate: imports::locate,
    describe: imports::describe,
    locate_in: imports::locate_by_name,
    is_built: constraints::is_built,
    rules: Rules {
        sharing: Sharing::Package(OWN_PACKAGE),
        arguments: Arguments::Positional,
        member_order: MemberOrder::Shallowest,
        extensions: Extensions::InPackage,
        conformance: Conformance::Structural,
        call: Some(CALL),
        ..Rules::PLAIN
    },
    naming: Naming {
        initials: Initials::Export,
        prescribed: "main init Error Unwrap String Read Write Close Len Less Swap ServeHTTP
            MarshalJSON UnmarshalJSON MarshalText UnmarshalText",
        ..Naming::PLAIN
    },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[Quote::DOUBLE, Quote::between("`", "`").raw()],
    joiners: "else",
    semicolons: Semicolons::Optional,
    headers: &[Header::braced("for if switch"), Header::leading("case", ":")],
    has_keyed_initializers: true,
    ..Syntax::BRACES
};
