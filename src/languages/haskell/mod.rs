//! Haskell.

mod imports;

use crate::naming::{Initials, Naming, Shorthands};
use crate::syntax::{Quote, Semicolons, Syntax};
use crate::{Language, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Haskell",
    family: "haskell",
    extensions: "hs hsc hs-boot",
    modes: "haskell",
    keywords: "case class data default deriving do else foreign if import in infix infixl
        infixr instance let module newtype of then type where",
    syntax: Some(&SYNTAX),
    is_in_name: edges::with_primes,
    prelude: include_str!("prelude.hs"),
    locate: imports::locate,
    naming: Naming {
        initials: Initials::Kind,
        shorthands: Shorthands::Other,
        prescribed: "main",
        ..Naming::PLAIN
    },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    line_comments: "--",
    block_comment: Some(("{-", "-}")),
    quotes: &[Quote::DOUBLE],
    character: Some(b'\''),
    semicolons: Semicolons::NoSeparators,
    ..Syntax::LINES
};
