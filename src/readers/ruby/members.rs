//! The bodies of Ruby's classes, where `private` and its like say what the methods are.

use rxref_facts::{Builder, Region, Side, SymbolId, Visibility};

use super::read::{METHOD, WRITER, unmarked, walk};
use crate::tree::Node;

/// Reads a `body` whose methods are on that `side`, unless they say otherwise.
pub fn read(b: &mut Builder, body: Option<Node>, side: Side) {
    let (class, mut section) = (b.nearest(Region::has_members), Visibility::Public);
    for statement in body.into_iter().flat_map(Node::parts) {
        let first = b[class].symbols.len();
        walk(b, statement);
        let said = visibility(b.spell(statement.field("method").unwrap_or(statement)));
        let arguments = statement.parts_in("arguments");
        section = said.filter(|_| arguments.is_empty()).unwrap_or(section);
        let is_method = |b: &Builder, it: SymbolId| b[it].space.meets(METHOD | WRITER);
        for index in first..b[class].symbols.len() {
            let method = b[class].symbols[index];
            if is_method(b, method) && b[method].side == Side::Either {
                (b[method].side, b[method].visibility) = (side, section);
            }
            b[method].visibility = said.unwrap_or(b[method].visibility);
        }
        let names = arguments.into_iter().filter(|it| it.kind() == "simple_symbol");
        for (name, said) in names.filter_map(|it| Some(it).zip(said)) {
            let method = b.find(class, b.spell(unmarked(b, name))).filter(|&it| is_method(b, it));
            method.inspect(|&it| b[it].visibility = said);
        }
    }
}

/// A subclass can call what is private too.
fn visibility(word: &str) -> Option<Visibility> {
    match word {
        "public" => Some(Visibility::Public),
        "private" | "protected" | "private_class_method" => Some(Visibility::Protected),
        _ => None,
    }
}
