//! Haskell.

mod imports;

use crate::{Language, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Haskell",
    family: "haskell",
    extensions: "hs hsc hs-boot",
    modes: "haskell",
    is_in_name: edges::with_primes,
    prelude: include_str!("prelude.hs"),
    locate: imports::locate,
    ..Language::PLAIN
}];
