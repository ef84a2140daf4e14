//! Functions, methods and signatures: their parameters, their results, and what `this` is.

use rxref_facts::{Builder, Expr, ExprId, Need, Reach, Region, ScopeId, Sort, Space, SymbolId};

use super::read::{hidden, is_typed, walk};
use super::variables::Binding;
use super::{AWAITED, UNKNOWN, classes, jsdoc, objects, types};
use crate::tree::{Node, Walking};

/// In a function whose result is written, the name that has the type to return.
const RESULT: &str = "return";

pub fn is_lambda(node: Node) -> bool {
    matches!(node.kind(), "arrow_function" | "function_expression" | "generator_function")
}

pub fn declaration(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let symbol = b.define(name, Sort::Function);
    (b[symbol].space, b[symbol].is_declaration) = (Space::VALUE, node.field("body").is_none());
    read(b, node, symbol, None);
}

/// A function that is a value or a type.
pub fn lambda(b: &mut Builder, node: Node) -> ExprId {
    let (symbol, expr) = b.anonymous(node.start_byte(), Sort::Function);
    read(b, node, symbol, None);
    expr
}

/// Reads the function `node` as the inside of `symbol`.  A method has a `receiver`.
pub fn read(b: &mut Builder, node: Node, symbol: SymbolId, receiver: Option<ExprId>) {
    b.at(node, |b| b.inside(symbol, Region::Function, |b| inside(b, node, symbol, receiver)));
}

fn inside(b: &mut Builder, node: Node, symbol: SymbolId, receiver: Option<ExprId>) {
    types::parameters(b, node);
    let list = node.field("parameters").map(Node::parts);
    list.into_iter()
        .flatten()
        .chain(node.field("parameter"))
        .for_each(|it| b.at(it, |b| parameter(b, it, node)));
    let written = b.each(node.field("return_type").or(node.field("type")), types::read);
    let written = match written {
        UNKNOWN => jsdoc::tagged(b, node, &["returns", "return"], None),
        ty => ty,
    };
    b[symbol].ty = if written == UNKNOWN { ExprId::NULL } else { written };
    let Some(body) = node.field("body") else { return };
    if node.kind() != "arrow_function" && b.find(b.scope, "this").is_none() {
        // In its own scope, a method's `this` is on the method's side.
        let is_method = receiver.is_some_and(|it| matches!(b.facts()[it], Expr::This(_)));
        let this = if is_method { b.this() } else { receiver.unwrap_or(UNKNOWN) };
        hidden(b, "this", Sort::Variable, this);
    }
    if let Some(name) = node.field("name").filter(|_| is_lambda(node)) {
        own_name(b, name, symbol);
    }
    let is_async = node.has("async");
    if written != UNKNOWN {
        let result = if is_async { b.step(written, AWAITED) } else { written };
        hidden(b, RESULT, Sort::Variable, result);
    }
    if body.kind() == "statement_block" {
        b.children(body, walk);
    } else {
        let value = walk(b, body);
        returns(b, value);
    }
    if written == UNKNOWN && node.has("*") {
        b[symbol].ty = b.builtin("Generator", &[]);
    } else if written == UNKNOWN && is_async {
        let result = b.step(b[symbol].ty, AWAITED);
        b[symbol].ty = b.builtin("Promise", &[result]);
    }
}

/// The `name` by which a function expression knows itself, unless a parameter has it.
fn own_name(b: &mut Builder, name: Node, function: SymbolId) {
    if b.find(b.scope, b.spell(name)).is_none() {
        let itself = b.expr(Expr::Symbol(function));
        let is_same = b.facts()[b[function].name] == *b.spell(name);
        b.typed(name, if is_same { Sort::Import } else { Sort::Variable }, itself);
    }
}

/// Notes that the present function returns `value`.
pub fn returns(b: &mut Builder, value: ExprId) {
    let scope = b.nearest(|kind| kind == Region::Function);
    match (b.find(scope, RESULT), b[scope].owner) {
        (Some(result), _) => objects::expect(b, value, b[result].ty),
        (None, Some(function)) => b.add_type(function, value),
        (None, None) => {}
    }
}

fn parameter(b: &mut Builder, node: Node, function: Node) {
    b.each(node.fields("decorator"), walk);
    let pattern = node.field("pattern").or(node.field("left")).unwrap_or(node);
    let default = node.field("value").or(node.field("right"));
    let written = match node.field("type") {
        Some(ty) => types::read(b, ty),
        None => jsdoc::tagged(b, function, &["param"], Some(b.spell(pattern))),
    };
    if pattern.kind() == "this" {
        hidden(b, "this", Sort::Variable, written);
        return;
    }
    let value = b.each(default, walk);
    objects::expect(b, value, written);
    let ty = match written {
        UNKNOWN if is_typed(node) && value != ExprId::NULL => value,
        UNKNOWN => b.guess(value),
        _ => written,
    };
    let is_rest = pattern.kind() == "rest_pattern";
    let symbol = if pattern.kind() == "identifier" && !is_property(node) {
        b.typed(pattern, Sort::Parameter, ty)
    } else if is_rest {
        // The parameter has the type of one argument.
        let all = if ty == UNKNOWN { b.builtin("Array", &[]) } else { ty };
        Binding::local(b).bind(b, pattern, all);
        let each = types::element_of(b, ty);
        hidden(b, "", Sort::Parameter, each)
    } else {
        let is_open = ty == UNKNOWN && pattern.kind() == "object_pattern" && is_named(b);
        let ty = if is_open { objects::of_pattern(b, pattern) } else { ty };
        let symbol = hidden(b, "", Sort::Parameter, ty);
        let value = b.expr(Expr::Symbol(symbol));
        match is_property(node) {
            true => property(b, node, pattern, ty),
            false => Binding::local(b).bind(b, pattern, value),
        }
        symbol
    };
    b[symbol].space = Space::VALUE;
    b[symbol].need = match node.kind() {
        _ if is_rest => Need::Many,
        "optional_parameter" => Need::Optional,
        _ if default.is_some() => Need::Optional,
        _ => Need::One,
    };
}

/// Whether the present function is one of which no type is expected.
fn is_named(b: &Builder) -> bool {
    let function = b[b.scope].owner.map(|it| &b[it]);
    function.is_some_and(|it| it.reach == Reach::Any && !it.span.range().is_empty())
}

fn is_property(parameter: Node) -> bool {
    parameter.child_count() > 1
        && ["accessibility_modifier", "override_modifier", "readonly"]
            .iter()
            .any(|it| parameter.has(it))
}

/// A constructor's parameter that is also a field.  The two are one symbol.
fn property(b: &mut Builder, node: Node, name: Node, ty: ExprId) {
    let field = b.within(b[b.scope].parent, |b| b.typed(name, Sort::Field, ty));
    b[field].reach = Reach::Member;
    classes::classify(b, node, field);
    let field = b.expr(Expr::Symbol(field));
    b.typed(name, Sort::Import, field);
}

/// Whether the function whose inside is `scope` has no written result.
pub fn has_inferred_result(b: &Builder, scope: ScopeId) -> bool {
    b.find(scope, RESULT).is_none()
}
