//! Protocol Buffers.

use rxref_facts::{Builder, ExprId, Region, ScopeId, Sort, Space};
use rxref_languages::Language;

use crate::tree::{self, Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub const DOC_MARKS: &str = "";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_proto::LANGUAGE, |b, root| {
        b.mark_prose(root, "comment", "string", "");
        let package = root.first("package").and_then(|it| it.first("full_ident"));
        for part in package.map(Node::parts).unwrap_or_default() {
            b.enter_namespace(b.spell(part));
        }
        b.children(root, walk)
    })
}

fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    let name = node
        .parts()
        .into_iter()
        .find(|it| it.kind() == "identifier" || it.kind().ends_with("_name"));
    match (node.kind(), name) {
        ("package", _) => {}
        ("import", _) => {
            let file = node.field("path").map_or(UNKNOWN, |it| b.path(b.trimmed(it, &['"', '\''])));
            b.within(ScopeId::FILE, |b| b.open(file, true));
        }
        ("message" | "group" | "enum" | "service", Some(name)) => {
            let symbol = b.declare(name, Sort::Type, Space::TYPE, UNKNOWN);
            b.inside(symbol, Region::Type, |b| b.children(node, walk));
        }
        ("field" | "map_field" | "oneof_field" | "oneof" | "enum_field" | "rpc", Some(name)) => {
            let sort = match node.kind() {
                "rpc" => Sort::Function,
                "enum_field" => Sort::Constant,
                _ => Sort::Field,
            };
            b.declare(name, sort, Space::VALUE, UNKNOWN);
            b.children(node, walk);
        }
        ("message_or_enum_type", _) => reference(b, node, Space::TYPE),
        ("full_ident", _) => {
            let is_type = node.parent().is_some_and(|it| it.kind() == "extend");
            reference(b, node, if is_type { Space::TYPE } else { Space::VALUE });
        }
        _ => _ = b.children(node, walk),
    }
    UNKNOWN
}

/// A dotted name.  Its start may be a package, within any of the packages around this file's.
fn reference(b: &mut Builder, node: Node, space: Space) {
    let (parts, is_absolute) = (node.parts(), b.spell(node).starts_with('.'));
    let packages = b.facts().outward(b.scope).filter(|&it| b[it].kind == Region::Namespace);
    let mut around: Vec<_> = packages.map(|it| b.facts()[b[it].label].to_owned()).collect();
    around.reverse();
    let depth = if is_absolute { 0 } else { around.len() };
    let mut outer = None;
    for (index, &part) in parts.iter().enumerate() {
        let written: Vec<_> = parts[..index].iter().map(|&it| b.spell(it).to_owned()).collect();
        let package = |depth| b.namespace(&[&around[..depth], &written].concat().join("."));
        let choices = (0..=depth).rev().map(package).chain(outer).collect();
        let of = (index > 0 || is_absolute).then(|| b.known_of(choices));
        let meaning =
            b.access(of, part, if index + 1 == parts.len() { space } else { Space::TYPE });
        // To search the project for a type that is called `google` would be slow, and in vain.
        outer = b.is_capital(part).then_some(meaning);
    }
}
