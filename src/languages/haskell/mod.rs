//! Haskell.

mod imports;

use crate::{Language, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Haskell",
    family: "haskell",
    extensions: "hs hsc hs-boot",
    modes: "haskell",
    keywords: "case class data default deriving do else foreign if import in infix infixl
        infixr instance let module newtype of then type where",
    is_in_name: edges::with_primes,
    prelude: include_str!("prelude.hs"),
    locate: imports::locate,
    ..Language::PLAIN
}];
