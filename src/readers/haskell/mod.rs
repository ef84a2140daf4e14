//! Haskell.

mod declarations;
mod imports;
mod read;

use rxref_facts::{Builder, ExprId};
use rxref_languages::Language;

use crate::tree::{self, Node, Walking};

pub const DOC_MARKS: &str = "";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_haskell::LANGUAGE, |b, root| {
        b.mark_prose(root, "comment haddock", "string char quasiquote_body", "");
        let is_body = |it: &Node| !matches!(it.kind(), "header" | "imports");
        root.parts().into_iter().filter(is_body).for_each(|it| read::apart(b, it));
        imports::read(b, root);
        ExprId::UNKNOWN
    })
}
