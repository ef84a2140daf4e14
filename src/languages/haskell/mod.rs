//! Haskell.

mod declarations;
mod imports;
mod read;

use super::tree::{self, Node, Tree};
use super::{ExprId, Facts, Language, edges};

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

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_haskell::LANGUAGE, text, |b, root| {
        b.mark_prose(root, "comment haddock", "string char quasiquote_body", "");
        let is_body = |it: &Node| !matches!(it.kind(), "header" | "imports");
        root.parts().into_iter().filter(is_body).for_each(|it| read::apart(b, it));
        imports::read(b, root);
        ExprId::UNKNOWN
    })
}
