//! TypeScript's written types.

use rxref_facts::{Builder, Expr, ExprId, Region, Sort, Space, lists};

use super::read::{hidden, indexed, walk};
use super::{AWAITED, INDEX, UNKNOWN, classes, functions, guards, jsdoc, objects};
use crate::tree::{Node, Walking};

/// The utility types whose members are those of their first argument.
const WRAPPERS: &str =
    "Exclude Extract InstanceType NoInfer NonNullable Omit Partial Pick Readonly Required";

/// The type that the declaration `node` is written with, if any.
pub fn written(b: &mut Builder, node: Node) -> ExprId {
    b.each(node.field("type"), read)
}

/// The same, or else the one in its comment.
pub fn declared(b: &mut Builder, node: Node) -> ExprId {
    match written(b, node) {
        UNKNOWN => jsdoc::tagged(b, node, &["type"], None),
        ty => ty,
    }
}

pub fn read(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "type_identifier" => b.name(node, Space::TYPE),
        "nested_type_identifier" => {
            let of = b.each(node.field("module"), qualifier);
            node.field("name").map_or(UNKNOWN, |name| b.member(of, name, Space::TYPE))
        }
        "predefined_type" => match b.spell(node) {
            "string" => b.builtin("String", &[]),
            "number" | "bigint" => b.builtin("Number", &[]),
            "boolean" => b.builtin("Boolean", &[]),
            "symbol" => b.builtin("Symbol", &[]),
            _ => UNKNOWN,
        },
        "this_type" => b.this(),
        "generic_type" => {
            let ty = generic(b, node);
            super::react::function_type(b, node, ty).unwrap_or(ty)
        }
        "array_type" => {
            let element = b.each(node.parts(), read);
            b.builtin("Array", &[element])
        }
        "tuple_type" => {
            let parts = b.list(node.parts(), read);
            let (tuple, array) = (b.expr(Expr::Tuple(parts)), b.builtin("Array", &[]));
            b.known_of(vec![tuple, array])
        }
        "union_type" => {
            let types = b.list(operands(node), read);
            b.known_of(types)
        }
        "intersection_type" => {
            let types = b.list(operands(node), read);
            objects::ordered(b, &types)
        }
        "object_type" => objects::anonymous(b, |b| classes::members(b, node)),
        "function_type" | "constructor_type" => functions::lambda(b, node),
        "conditional_type" => conditional(b, node),
        "infer_type" => {
            let parts = node.parts();
            let bound = b.each(parts.get(1).copied(), read);
            parts.first().map_or(UNKNOWN, |&name| parameter(b, name, bound))
        }
        "lookup_type" => lookup(b, node),
        "index_type_query" | "template_literal_type" => {
            b.children(node, read);
            b.builtin("String", &[])
        }
        "type_predicate" => {
            let (_, ty) = (b.each(node.field("name"), walk), written(b, node));
            objects::anonymous(b, |b| _ = hidden(b, guards::TESTED, Sort::Field, ty))
        }
        "required_parameter" | "optional_parameter" => written(b, node),
        "type_query" if b.spell(node).ends_with(')') => b.each(node.parts(), qualifier),
        "type_query" | "literal_type" => b.each(node.parts(), walk),
        "member_expression" => {
            let of = b.each(node.field("object"), qualifier);
            node.field("property").map_or(UNKNOWN, |name| b.member(of, name, Space::ANY))
        }
        "call_expression" => qualifier(b, node),
        "identifier" => walk(b, node),
        _ => b.each(node.parts(), read),
    }
}

/// What stands before the last dot of a type's name.
pub fn qualifier(b: &mut Builder, node: Node) -> ExprId {
    match (node.field("object"), node.field("property")) {
        (Some(object), Some(name)) => {
            let of = qualifier(b, object);
            b.member(of, name, Space::ANY)
        }
        _ if node.kind() == "identifier" && !b.spell(node).ends_with(')') => {
            b.name(node, Space::ANY)
        }
        // `import('a').B`.
        _ => {
            let module = walk(b, node);
            b.step(module, AWAITED)
        }
    }
}

/// The operands of a chain of `|` or `&`, in order.
fn operands(node: Node) -> Vec<Node> {
    let (mut pending, mut operands) = (vec![node], Vec::new());
    while let Some(next) = pending.pop() {
        match next.kind() == node.kind() {
            true => pending.extend(next.parts().into_iter().rev()),
            false => operands.push(next),
        }
    }
    operands
}

fn generic(b: &mut Builder, node: Node) -> ExprId {
    let (head, name) = (b.each(node.field("name"), read), node.field("name"));
    let arguments = arguments(b, node);
    match (name.map_or("", |it| b.spell(it)), &arguments[..]) {
        ("ReturnType", &[function]) => b.expr(Expr::Call(function, Vec::new())),
        ("Awaited", &[promise]) => b.step(promise, AWAITED),
        ("Record", &[_, value]) => {
            objects::anonymous(b, |b| _ = hidden(b, INDEX, Sort::Field, value))
        }
        (name, &[first, ..]) if lists(WRAPPERS, name) => first,
        _ => b.expr(Expr::Apply(head, arguments)),
    }
}

/// `generic` with the type arguments of `node`, if that has any.
pub fn apply(b: &mut Builder, generic: ExprId, node: Node) -> ExprId {
    let arguments = arguments(b, node);
    b.applied(generic, arguments)
}

fn arguments(b: &mut Builder, node: Node) -> Vec<ExprId> {
    b.list(node.parts_in("type_arguments"), read)
}

/// The type of the elements of the written type `array`.
pub fn element_of(b: &mut Builder, array: ExprId) -> ExprId {
    match &b.facts()[array] {
        Expr::Apply(_, arguments) if arguments.len() == 1 => arguments[0],
        _ => UNKNOWN,
    }
}

/// Which branch is taken is not worked out.
fn conditional(b: &mut Builder, node: Node) -> ExprId {
    b.each(node.field("left"), read);
    let first = b.scoped(Region::Block, |b| {
        b.each(node.field("right"), read);
        b.each(node.field("consequence"), read)
    });
    let second = b.each(node.field("alternative"), read);
    b.known_of(vec![first, second])
}

/// `A["b"]` and `A[number]`.
fn lookup(b: &mut Builder, node: Node) -> ExprId {
    let [of, index] = node.parts()[..] else { return b.children(node, read) };
    let (of, _) = (read(b, of), read(b, index));
    indexed(b, of, index.named_child(0).filter(|_| index.kind() == "literal_type").unwrap_or(index))
}

/// Defines the type parameters of the declaration `node`.
pub fn parameters(b: &mut Builder, node: Node) {
    for part in node.parts_in("type_parameters") {
        let (bound, default) =
            (b.each(part.field("constraint"), read), b.each(part.field("value"), read));
        let ty = if bound == UNKNOWN { default } else { bound };
        part.field("name").map(|name| parameter(b, name, ty));
    }
}

pub fn parameter(b: &mut Builder, name: Node, bound: ExprId) -> ExprId {
    let symbol = b.typed(name, Sort::TypeParameter, bound);
    b[symbol].space = Space::TYPE;
    bound
}

pub fn alias(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let symbol = b.define(name, Sort::Alias);
    b[symbol].space = Space::TYPE;
    b[symbol].ty = b.inside(symbol, Region::Block, |b| {
        let scope = b.scope;
        b[scope].label = b[symbol].name;
        parameters(b, node);
        b.each(node.field("value"), read)
    });
}
