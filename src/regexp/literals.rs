//! The literal text that every match of a regexp contains.

use super::parse::{Assertion, Node};
use crate::index::{Edge, Probe};

/// What the index can require of a file in which `tree` matches.
pub fn probe(tree: &Node) -> Probe {
    let mut nodes = Vec::new();
    flatten(tree, &mut nodes);
    let mut probe = Probe::default();
    let (mut before, mut literal) = (Edge::Unknown, String::new());
    for node in nodes.into_iter().chain([&Node::Unknown]) {
        if let Node::Char(character) = node {
            literal.push(*character);
        } else {
            let edge = edge(node);
            probe.require(before, &std::mem::take(&mut literal), edge);
            before = edge;
        }
    }
    probe
}

/// The name in `\_<name\_>`.
pub fn symbol(tree: &Node) -> Option<String> {
    let Node::Sequence(nodes) = tree else { return None };
    let [Node::Assert(Assertion::SymbolStart), name @ .., Node::Assert(Assertion::SymbolEnd)] =
        &nodes[..]
    else {
        return None;
    };
    let character = |node: &Node| if let Node::Char(it) = node { Some(*it) } else { None };
    name.iter().map(character).collect::<Option<String>>().filter(|name| !name.is_empty())
}

fn flatten<'a>(node: &'a Node, nodes: &mut Vec<&'a Node>) {
    match node {
        Node::Sequence(inner) => inner.iter().for_each(|node| flatten(node, nodes)),
        _ => nodes.push(node),
    }
}

/// What `node` shows of the text beside a letter or digit that it touches.
fn edge(node: &Node) -> Edge {
    match node {
        Node::Assert(Assertion::WordEdge) => Edge::Word,
        Node::Assert(Assertion::Other) => Edge::Unknown,
        Node::Assert(_) => Edge::Symbol,
        _ => Edge::Unknown,
    }
}
