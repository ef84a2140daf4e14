//! Elixir's expressions and patterns.  All its forms are calls, which are known by name.

use rxref_facts::{Builder, ExprId, Space, Span};

use super::{FIELD, definitions, modules};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    if let Some((module, _)) = modules::reference(b, node) {
        return module;
    }
    let (left, right) = (node.field("left"), node.field("right"));
    match (node.kind(), operator(node)) {
        ("identifier", _) => _ = b.name(node, Space::VALUE),
        ("call", _) => form(b, node, None),
        ("map", _) => _ = map(b, node, &mut |b, it| _ = walk(b, it)),
        ("unary_operator", "@") => {
            _ = node.field("operand").inspect(|&it| definitions::attribute(b, it))
        }
        ("unary_operator", "&") => capture(b, node),
        ("binary_operator", "=" | "<-") => {
            b.each(right, walk);
            left.inspect(|&it| pattern(b, it, node.end_byte()));
        }
        ("binary_operator", "|>") => {
            b.each(left, walk);
            match right {
                Some(right) if matches!(right.kind(), "call" | "identifier") => {
                    b.at(right, |b| form(b, right, left))
                }
                _ => _ = b.each(right, walk),
            }
        }
        ("stab_clause", _) => _ = b.block(|b| clause(b, node)),
        ("do_block" | "else_block" | "rescue_block" | "catch_block" | "after_block", _) => {
            b.block(|b| b.children(node, walk));
        }
        _ => _ = b.children(node, walk),
    }
    UNKNOWN
}

pub fn operator(node: Node<'_>) -> &str {
    node.field("operator").map_or("", |it| it.kind())
}

pub fn arguments(call: Node) -> Vec<Node> {
    call.first("arguments").map(Node::parts).unwrap_or_default()
}

/// The name in the pair `name: value`.
pub fn key(b: &Builder, pair: Node) -> Option<Span> {
    let key = pair.field("key").filter(|it| it.kind() == "keyword")?;
    Some(b.trimmed(key, &[':', ' ', '\t', '\r', '\n']))
}

pub fn option<'t>(b: &Builder, call: Node<'t>, name: &str) -> Option<Node<'t>> {
    let pairs = call.first("arguments")?.first("keywords")?.parts();
    pairs.into_iter().find(|&it| key(b, it).is_some_and(|it| b.spell(it) == name))?.field("value")
}

/// A call, which a pipe may have given its first argument.
fn form(b: &mut Builder, node: Node, piped: Option<Node>) {
    let target = node.field("target").unwrap_or(node);
    match b.spell(target) {
        "defmodule" | "defprotocol" => modules::definition(b, node, true),
        "defimpl" => modules::definition(b, node, false),
        word @ ("def" | "defp" | "defmacro" | "defmacrop" | "defguard" | "defguardp"
        | "defdelegate" | "defn" | "defnp") => _ = definitions::function(b, node, word),
        "defstruct" | "defexception" => {
            arguments(node).into_iter().for_each(|it| definitions::fields(b, it))
        }
        "defrecord" | "defrecordp" | "Record.defrecord" | "Record.defrecordp" => {
            definitions::record(b, node)
        }
        word @ ("alias" | "require") => _ = modules::alias(b, node, word == "alias"),
        "import" => _ = modules::import(b, node),
        "for" | "with" => _ = b.block(|b| ordinary(b, node, piped)),
        // The second argument of a test is a pattern for its context.
        "test" | "setup" | "setup_all" => {
            _ = b.block(|b| {
                for argument in arguments(node) {
                    let is_context =
                        matches!(argument.kind(), "map" | "identifier" | "binary_operator");
                    if is_context {
                        pattern(b, argument, node.start_byte())
                    } else {
                        _ = walk(b, argument)
                    }
                }
                b.each(node.first("do_block"), walk)
            })
        }
        _ => ordinary(b, node, piped),
    }
}

fn ordinary(b: &mut Builder, node: Node, piped: Option<Node>) {
    let target = node.field("target").unwrap_or(node);
    let may_be_key =
        !node.has("arguments") && target.field("left").is_some_and(|it| it.kind() != "alias");
    let callee = call(b, target, if may_be_key { Space::CALL | FIELD } else { Space::CALL });
    let (given, block) = (arguments(node), node.first("do_block"));
    // `map.key` is written as a call is.
    if node.has("arguments") || block.is_some() || piped.is_some() {
        let mut arguments = b.arguments(node.first("arguments"), |_, _| UNKNOWN);
        b.add_arguments(&mut arguments, block, |_, _| UNKNOWN);
        arguments.items.splice(..0, piped.map(|it| (it.into(), UNKNOWN)));
        b.call(callee, arguments);
    }
    for argument in given {
        // `do: …, else: …` are blocks too.
        match argument.kind() {
            "keywords" => {
                argument.parts().into_iter().for_each(|it| _ = b.block_at(it, |b| walk(b, it)))
            }
            _ => _ = walk(b, argument),
        }
    }
    b.each(block, walk);
}

/// What the `f` or `M.f` of a call names.
pub fn call(b: &mut Builder, target: Node, space: Space) -> ExprId {
    match (target.kind(), target.field("left"), target.field("right")) {
        ("identifier", ..) => b.name(target, space),
        ("dot", Some(left), Some(name)) if name.kind() == "identifier" => {
            let module = walk(b, left);
            b.member(module, name, space)
        }
        _ => walk(b, target),
    }
}

/// `&f/2`, or any other use of `&`.
fn capture(b: &mut Builder, node: Node) {
    let named = node.field("operand").filter(|&it| operator(it) == "/").and_then(|it| {
        let function = it
            .field("left")
            .filter(|it| matches!(it.kind(), "call" | "identifier") && !it.has("arguments"))?;
        Some((function, b.spell(it.field("right")?).parse::<u8>().ok()?))
    });
    let Some((function, arity)) = named else {
        b.children(node, walk);
        return;
    };
    let callee = call(b, function.field("target").unwrap_or(function), Space::CALL);
    b.mention(callee, vec![UNKNOWN; arity.into()]);
}

/// A map, whose keys are fields if it is a struct.  `read` reads the values.
pub fn map(b: &mut Builder, node: Node, read: &mut dyn FnMut(&mut Builder, Node)) -> ExprId {
    let module = node.first("struct").map(|it| b.each(it.parts(), walk));
    for part in node.first("map_content").map(Node::parts).unwrap_or_default() {
        let pairs = if operator(part) == "|" { part.field("right") } else { Some(part) };
        for pair in pairs.map(Node::parts).unwrap_or_default() {
            key(b, pair).map(|name| b.member(module.unwrap_or(UNKNOWN), name, FIELD));
        }
        read(b, part);
    }
    UNKNOWN
}

/// What stands before the arrow is a pattern, except in `cond` and after a timeout.
fn clause(b: &mut Builder, node: Node) {
    let block = node.parent();
    let form = block.and_then(|it| it.parent()?.field("target")).map_or("", |it| b.spell(it));
    match node.field("left") {
        Some(left) if form != "cond" && block.is_some_and(|it| it.kind() != "after_block") => {
            pattern(b, left, left.end_byte());
        }
        left => _ = b.each(left, walk),
    }
    b.each(node.field("right"), walk);
}

/// Binds the variables of a pattern, which are seen from the byte `from` on.
pub fn pattern(b: &mut Builder, node: Node, from: usize) {
    match (node.kind(), operator(node)) {
        ("identifier", _) if b.spell(node) != "__MODULE__" => bind(b, node, from),
        ("binary_operator", "when") => {
            node.field("left").inspect(|&it| pattern(b, it, from.min(it.end_byte())));
            b.each(node.field("right"), walk);
        }
        ("binary_operator", "\\\\" | "::" | "in") => {
            node.field("left").inspect(|&it| pattern(b, it, from));
            b.each(node.field("right"), walk);
        }
        ("map", _) => _ = map(b, node, &mut |b, it| pattern(b, it, from)),
        ("call", _) if node.field("target").is_some_and(|it| b.spell(it) != "unquote") => {
            node.field("target").map(|it| call(b, it, Space::CALL));
            arguments(node).into_iter().for_each(|it| pattern(b, it, from));
        }
        ("identifier" | "alias" | "dot" | "call" | "unary_operator", _) => _ = walk(b, node),
        _ => node.parts().into_iter().for_each(|it| pattern(b, it, from)),
    }
}

/// A name that a pattern has twice is one variable.
fn bind(b: &mut Builder, name: Node, from: usize) {
    let known = b.latest(b.spell(name), Space::VALUE);
    match known.filter(|&it| b[it].scope == b.scope && b[it].from as usize == from) {
        Some(known) => _ = b.again(name, known),
        None => {
            let symbol = b.variable(name, UNKNOWN, UNKNOWN, from);
            (b[symbol].from, b[symbol].is_unlisted) = (from as u32, true);
        }
    }
}
