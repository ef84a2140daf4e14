//! What an Elixir module defines: functions, fields, attributes and types.

use std::iter::successors;

use rxref_facts::{
    Builder, ExprId, Need, Reach, Region, Sort, Space, Span, SymbolId, Visibility, lists,
};

use super::read::{arguments, call, key, map, operator, pattern, walk};
use super::{ATTRIBUTE, FIELD};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The attributes that tell the compiler or ExUnit something, and are not read back.
const RESERVED: &str =
    "after_compile after_verify before_compile behaviour compile deprecated derive
    describetag dialyzer doc enforce_keys external_resource fallback_to_any file impl moduledoc
    moduletag on_definition on_load optional_callbacks tag typedoc vsn";

/// What stands left of any `when` and `::`, and what stands right of them.
fn split(mut head: Node) -> (Node, Vec<Node>) {
    let mut rest = Vec::new();
    while let ("when" | "::", Some(left)) = (operator(head), head.field("left")) {
        rest.extend(head.field("right"));
        head = left;
    }
    (head, rest)
}

/// The name and the parameters in `f`, `f(a, b)` or `a + b`.
fn name_and_parameters(head: Node) -> (Option<Node>, Vec<Node>) {
    match head.kind() {
        "identifier" => (Some(head), Vec::new()),
        "call" => (head.field("target").filter(|it| it.kind() == "identifier"), arguments(head)),
        _ => (head.field("operator"), head.parts()),
    }
}

/// Runs `define` in the module, or if this is a `quote` in a function, there.
fn at_top<T>(b: &mut Builder, define: impl FnOnce(&mut Builder) -> T) -> T {
    b.within(b.nearest(|kind| matches!(kind, Region::Module | Region::Function)), define)
}

/// `def` and its kin.  The first clause of each name and arity is the definition.
pub fn function(b: &mut Builder, node: Node, keyword: &str) -> Option<()> {
    let arguments = arguments(node);
    let (head, guards) = split(*arguments.first()?);
    let (name, parameters) = name_and_parameters(head);
    let name = name.filter(|&it| b.spell(it) != "unquote");
    let symbol = name.and_then(|name| at_top(b, |b| clause(b, name, &parameters, keyword)));
    if let Some(symbol) = symbol.filter(|_| b.has_extents()) {
        b.measure(symbol, node, arguments[0].end_byte());
        b[symbol].extent.doc = doc(b, node);
    }
    b.scoped(Region::Function, |b| {
        b.each(head.field("target").filter(|_| name.is_none()), walk);
        parameters.iter().for_each(|&it| b.at(it, |b| pattern(b, it, head.start_byte())));
        b.each(
            guards.into_iter().chain(arguments[1..].iter().copied()).chain(node.first("do_block")),
            walk,
        )
    });
    Some(())
}

/// The `@doc` among the attributes above `node`.
fn doc(b: &Builder, node: Node) -> Span {
    let above = successors(node.prev_named_sibling(), Node::prev_named_sibling);
    let mut attributes = above.take_while(|&it| operator(it) == "@" || it.is_extra());
    attributes.find(|&it| b.spell(it).starts_with("@doc ")).map(Span::from).unwrap_or_default()
}

/// Returns the function, if this clause is its first.
fn clause(b: &mut Builder, name: Node, parameters: &[Node], keyword: &str) -> Option<SymbolId> {
    // It is also the function of a protocol, or of the module that it is delegated to.
    let is_shared = keyword == "defdelegate" || keyword == "def" && b[b.scope].owner.is_none();
    let arity = |symbol: SymbolId| b[symbol].inner.map(|it| b[it].symbols.len());
    let earlier = b.latest(b.spell(name), Space::CALL).filter(|&it| b[it].scope == b.scope);
    if let Some(first) = earlier.filter(|&it| arity(it) == Some(parameters.len())) {
        _ = if is_shared { b.used(name, UNKNOWN) } else { b.again(name, first) };
        return None;
    } else if is_shared {
        b.used(name, UNKNOWN);
    }
    let symbol = b.declare(name, Sort::Function, Space::CALL, UNKNOWN);
    if keyword.ends_with('p') {
        (b[symbol].reach, b[symbol].visibility) = (Reach::Bare, Visibility::File);
    }
    b.inside(symbol, Region::Function, |b| {
        for &parameter in parameters {
            let need = if operator(parameter) == "\\\\" { Need::Optional } else { Need::One };
            b.nameless_parameter(parameter, UNKNOWN, need);
        }
    });
    Some(symbol)
}

/// The fields in the argument of `defstruct` or `defexception`.
pub fn fields(b: &mut Builder, node: Node) {
    let name = match node.kind() {
        "list" | "keywords" => return node.parts().into_iter().for_each(|it| fields(b, it)),
        "atom" => Some(b.trimmed(node, &[':'])),
        _ => key(b, node),
    };
    name.map(|name| at_top(b, |b| b.declare(name, Sort::Field, FIELD, UNKNOWN)));
    walk(b, node);
}

/// `defrecord :name, …` defines the macros of that name.
pub fn record(b: &mut Builder, node: Node) {
    if let Some(&atom) = arguments(node).first().filter(|it| it.kind() == "atom") {
        at_top(b, |b| b.declare(b.trimmed(atom, &[':']), Sort::Macro, Space::CALL, UNKNOWN));
    }
    b.each(arguments(node), walk);
}

/// What follows an `@`.
pub fn attribute(b: &mut Builder, node: Node) {
    let name = node.field("target").unwrap_or(node);
    let (word, value) = (b.spell(name), arguments(node).first().copied());
    match (word, value) {
        _ if name.kind() != "identifier" => _ = walk(b, node),
        (_, None) => _ = b.name(name, ATTRIBUTE),
        ("type" | "typep" | "opaque" | "spec" | "callback" | "macrocallback", Some(value)) => {
            specification(b, value, word);
        }
        _ => {
            b.each(arguments(node), walk);
            if !lists(RESERVED, word) {
                let symbol = at_top(b, |b| b.declare(name, Sort::Constant, ATTRIBUTE, UNKNOWN));
                b[symbol].from = node.end_byte() as u32;
            }
        }
    }
}

fn specification(b: &mut Builder, node: Node, keyword: &str) {
    let (head, rest) = split(node);
    let (name, parameters) = name_and_parameters(head);
    match (keyword, name) {
        (_, None) => {}
        ("spec", Some(name)) => {
            let function = b.name(name, Space::CALL);
            b.mention(function, vec![UNKNOWN; parameters.len()]);
        }
        ("callback" | "macrocallback", Some(name)) => b.namesake(name, Sort::Function),
        (_, Some(name)) => _ = at_top(b, |b| b.declare(name, Sort::Type, Space::TYPE, UNKNOWN)),
    }
    b.block(|b| {
        for part in parameters {
            match part.kind() {
                "identifier" if lists("type typep opaque", keyword) => {
                    b.type_parameter(part, UNKNOWN)
                }
                _ => _ = ty(b, part),
            }
        }
        b.each(rest, ty)
    });
}

fn ty(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" if b.spell(node) != "__MODULE__" => b.name(node, Space::TYPE),
        "call" => {
            node.field("target").map(|target| call(b, target, Space::TYPE));
            b.each(arguments(node), ty)
        }
        // What stands before it only documents the type.
        _ if operator(node) == "::" => b.each(node.field("right"), ty),
        "identifier" | "alias" | "dot" => walk(b, node),
        "map" => map(b, node, &mut |b, it| _ = ty(b, it)),
        _ => b.children(node, ty),
    }
}
