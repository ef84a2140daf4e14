//! Dart.

mod imports;

use crate::naming::Naming;
use crate::rules::{Overloading, Rules, Sharing};
use crate::syntax::{Quote, Syntax};
use crate::{Language, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Dart",
    family: "dart",
    extensions: "dart",
    modes: "dart",
    keywords: "assert break case catch class const continue default do else enum extends
        false final finally for if in is new null rethrow return super switch this throw
        true try var void while with",
    syntax: Some(&SYNTAX),
    is_in_name,
    prelude: include_str!("prelude.dart"),
    implicit: &["dart:core"],
    locate: imports::locate,
    rules: Rules {
        sharing: Sharing::Nothing,
        overloading: Overloading::None,
        call: Some("call"),
        ..Rules::EXTENSIBLE
    },
    naming: Naming { prescribed: "main call", ..Naming::PLAIN },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[
        Quote::TRIPLE.with_code("${"),
        Quote::between("'''", "'''").spanning_lines().with_code("${"),
        Quote::DOUBLE.with_code("${"),
        Quote::SINGLE.with_code("${"),
    ],
    character: None,
    joiners: "as async else extends hide implements in is new on return show with",
    types_come_first: true,
    ..Syntax::BRACES
};

/// A name may have a `$`, but in a string that starts a name.  Quotes are counted in the line, and
/// since a string may have many lines, a `$` with no name before it is never a part of one.
fn is_in_name(text: &str, at: usize) -> bool {
    let is_inner = || {
        let before = edges::before(text, at);
        let start = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
        start.len() < before.len() && !start.ends_with('$') && !before.contains(['\'', '"'])
    };
    edges::plain(text, at) || edges::character(text, at) == Some('$') && is_inner()
}
