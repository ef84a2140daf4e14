//! The literal text that every match of a regexp contains.

use super::parse::{Assertion, Node};
use crate::index::{Edge, Probe};

/// How many literals joining choices may make.
const MAX_JOINED: usize = 8;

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
            let mut choices = vec![vec![String::new()]];
            for node in nodes {
                let (literals, last) = (required(node), choices.len() - 1);
                if !is_literal(node) || choices[last].len() * literals.len() > MAX_JOINED {
                    choices.extend([literals, vec![String::new()]]);
                } else if let [end] = &literals[..] {
                    choices[last].iter_mut().for_each(|start| *start += end);
                } else {
                    let join = |start| literals.iter().map(move |end| format!("{start}{end}"));
                    choices[last] = choices[last].iter().flat_map(join).collect();
                }
            }
            let shortest = |literals: &Vec<String>| literals.iter().map(String::len).min();
            choices.into_iter().max_by_key(shortest).unwrap_or_default()
        }
        _ => vec![String::new()],
    }
}

/// Whether `node` is a text or a choice of texts, which are then what it requires.
fn is_literal(node: &Node) -> bool {
    let is_text = |node: &Node| match node {
        Node::Sequence(nodes) => nodes.iter().all(|node| character(node).is_some()),
        _ => character(node).is_some(),
    };
    if let Node::Choice(branches) = node { branches.iter().all(is_text) } else { is_text(node) }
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
