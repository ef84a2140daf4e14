//! Haskell.

mod declarations;
mod imports;
mod read;

use rxref_facts::{ExprId, Facts};
use rxref_languages::Language;

use crate::tree::{self, Node, Walking};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_haskell::LANGUAGE, text, |b, root| {
        b.mark_prose(root, "comment haddock", "string char quasiquote_body", "");
        let is_body = |it: &Node| !matches!(it.kind(), "header" | "imports");
        root.parts().into_iter().filter(is_body).for_each(|it| read::apart(b, it));
        imports::read(b, root);
        ExprId::UNKNOWN
    })
}
