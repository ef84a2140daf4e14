//! Haskell's expressions, patterns and types.

use std::iter::successors;

use rxref_facts::{Arguments, Builder, ExprId, Region, ScopeId, Sort, Space};

use super::declarations;
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The space of the `M` in `M.f`.
pub const QUALIFIER: Space = Space::MACRO;

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "qualified" => return reference(b, node),
        "infix_id" => call(b, node.named_child(0), &[]),
        _ if bare(node).is_some() => return reference(b, node),
        "apply" => {
            let chain =
                successors(Some(node), |it| it.field("function").filter(|it| it.kind() == "apply"));
            let chain: Vec<_> = chain.collect();
            let given: Vec<_> = chain.iter().rev().filter_map(|it| it.field("argument")).collect();
            call(b, chain[chain.len() - 1].field("function"), &given);
        }
        "bind" | "generator" | "pattern_guard" if node.field("expression").is_some() => {
            b.each(node.field("expression"), walk);
            // What follows sees its variables.
            b.enter(Region::Block);
            node.field("pattern").inspect(|&it| pattern(b, it));
        }
        "let" => {
            b.enter(Region::Block);
            b.children(node, walk);
        }
        "declarations" | "ERROR" => node.parts().into_iter().for_each(|it| apart(b, it)),
        "function" | "bind" => declarations::equation(b, node),
        "signature" => declarations::signature(b, node),
        "data_type" | "newtype" | "type_synonym" | "type_family" | "data_family" | "class"
        | "instance" | "type_instance" | "deriving_instance" => declarations::of_type(b, node),
        "equation" => declarations::synonym(b, node),
        "alternative" | "lambda" => {
            _ = b.block(|b| {
                node.field("pattern").or(node.field("patterns")).inspect(|&it| pattern(b, it));
                b.each(node.field("expression"), walk);
                declarations::body(b, node);
            })
        }
        "list_comprehension" => {
            _ = b.block(|b| {
                b.each(node.fields("qualifiers").into_iter().chain(node.field("expression")), walk)
            })
        }
        "do" | "let_in" | "match" | "quote" => _ = b.block(|b| b.children(node, walk)),
        "type_application" | "kind_signature" => _ = b.block(|b| ty(b, node)),
        "projection" => {
            b.each(node.field("expression"), walk);
            node.field("field").map(|it| b.member(UNKNOWN, it, Space::VALUE));
        }
        "field_update" => {
            node.field("field").inspect(|&it| field(b, it));
            b.each(node.field("expression"), walk);
        }
        _ => _ = b.children(node, walk),
    }
    UNKNOWN
}

/// Reads `node` so that no scope outlasts it, as that of a stray statement would.
pub fn apart(b: &mut Builder, node: Node) {
    b.at(node, |b| b.within(b.scope, |b| walk(b, node)));
}

fn call(b: &mut Builder, function: Option<Node>, given: &[Node]) {
    let (callee, mut arguments) = (b.each(function, walk), Arguments::default());
    b.add_arguments(&mut arguments, given.iter().copied(), walk);
    b.call(callee, arguments);
}

/// The name that `node` is, less its parentheses or backquotes, and its space.
pub fn bare(node: Node) -> Option<(Node, Space)> {
    match node.kind() {
        "prefix_id" | "infix_id" | "field_name" => bare(node.named_child(0)?),
        "variable" | "constructor" | "operator" | "constructor_operator" => {
            Some((node, Space::VALUE))
        }
        "name" => Some((node, Space::TYPE)),
        _ => None,
    }
}

/// A name, which may be qualified.
pub fn reference(b: &mut Builder, node: Node) -> ExprId {
    let module = node.field("module").map(|it| b.name(b.trimmed(it, &['.']), QUALIFIER));
    let name = bare(node.field("id").unwrap_or(node));
    name.map_or(UNKNOWN, |(name, space)| b.access(module, name, space))
}

/// No local hides the name of a field.
fn field(b: &mut Builder, name: Node) {
    b.within(ScopeId::FILE, |b| reference(b, name));
}

/// Binds the variables of a pattern.
pub fn pattern(b: &mut Builder, node: Node) {
    match node.kind() {
        "variable" => _ = b.declare(node, Sort::Variable, Space::VALUE, UNKNOWN),
        "qualified" | "constructor" | "constructor_operator" | "splice" => _ = walk(b, node),
        "view_pattern" | "signature" | "field_pattern" => {
            b.each(node.field("expression"), walk);
            b.each(node.field("type"), ty);
            // A pun's variable is left to mean its field.
            node.field("field").inspect(|&it| field(b, it));
            node.field("pattern").inspect(|&it| pattern(b, it));
        }
        _ => node.parts().into_iter().for_each(|it| pattern(b, it)),
    }
}

/// A type's variable is defined where it is first written.
pub fn ty(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "variable" if b.latest(b.spell(node), Space::TYPE).is_none() => {
            b.type_parameter(node, UNKNOWN)
        }
        "variable" | "operator" | "constructor_operator" => _ = b.name(node, Space::TYPE),
        "name" | "qualified" | "constructor" | "splice" => _ = walk(b, node),
        "field" => declarations::field(b, node),
        _ => _ = b.children(node, ty),
    }
    UNKNOWN
}
