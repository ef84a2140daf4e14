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

/// Literals, one of which is in every match.  The shortest is as long as it can be.
pub fn required(node: &Node) -> Vec<String> {
    match node {
        Node::Char(character) => vec![character.to_string()],
        Node::Repeat { node, min: 1.., .. } => required(node),
        Node::Choice(branches) => branches.iter().flat_map(required).collect(),
        Node::Sequence(nodes) => {
            let runs = nodes.chunk_by(|a, b| character(a).and(character(b)).is_some());
            let choices = runs.map(|run| match run {
                [one] => required(one),
                _ => vec![run.iter().filter_map(character).collect()],
            });
            let shortest = |literals: &Vec<String>| literals.iter().map(String::len).min();
            choices.max_by_key(shortest).unwrap_or_else(|| vec![String::new()])
        }
        _ => vec![String::new()],
    }
}

/// The name in `\_<name\_>`.
pub fn symbol(tree: &Node) -> Option<String> {
    let Node::Sequence(nodes) = tree else { return None };
    let [Node::Assert(Assertion::SymbolStart), name @ .., Node::Assert(Assertion::SymbolEnd)] =
        &nodes[..]
    else {
        return None;
    };
    name.iter().map(character).collect::<Option<String>>().filter(|name| !name.is_empty())
}

fn character(node: &Node) -> Option<char> {
    if let Node::Char(character) = node { Some(*character) } else { None }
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
