//! The literal text that every match of a regexp contains.

use super::parse::{Assertion, Node};

/// How many literals joining choices may make.
const MAX_JOINED: usize = 8;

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
