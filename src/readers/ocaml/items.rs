//! The items of OCaml's structures and signatures.

use rxref_facts::{Builder, Expr, ExprId, Region, ScopeId, Sort, Space, SymbolId};

use super::read::{name, pattern, walk};
use super::{FIELD, MODULE, SIGNATURE};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// Reads `node` if it is an item.
pub fn item(b: &mut Builder, node: Node) -> Option<()> {
    let (start, end) = (node.start_byte(), node.end_byte());
    match node.kind() {
        "value_definition" => values(b, node),
        "value_specification" | "external" => {
            let name = node.first("value_name").or(node.first("parenthesized_operator"))?;
            define(b, name, Sort::Function, Space::VALUE, end);
            b.each(node.field("type"), walk);
        }
        "type_binding" => {
            let group = node.parent()?;
            let from = if group.has("nonrec") { group.end_byte() } else { group.start_byte() };
            let name = node.field("name").filter(|it| it.kind() == "type_constructor");
            name.map(|name| define(b, name, Sort::Type, Space::TYPE, from));
            b.children(node, walk);
        }
        // Types tell those of one name apart, so none hides another.
        "constructor_declaration" => {
            named(b, node, "constructor_name", Sort::Constant, Space::VALUE, 0)
        }
        "field_declaration" => named(b, node, "field_name", Sort::Field, FIELD, 0),
        "module_binding" => module(b, node)?,
        "module_type_definition" => named(b, node, "module_type_name", Sort::Type, SIGNATURE, end),
        "open_module" | "open_module_signature" | "include_module" => {
            let (opened, scope) = (b.each(node.field("module"), walk), b.scope);
            let opened = b.if_found(opened);
            b.open(opened, node.kind() == "include_module");
            b[scope].opens.rotate_right(1);
        }
        "class_binding" | "class_type_binding" => {
            let name = node.first("class_name").or(node.first("class_type_name"))?;
            define(b, name, Sort::Type, Space::TYPE, start);
            b.block(|b| b.children(node, walk));
        }
        "method_definition" | "method_specification" => {
            b.namesake(node.first("method_name")?, Sort::Function);
            b.block(|b| b.children(node, walk));
        }
        "instance_variable_definition" | "instance_variable_specification" => {
            named(b, node, "instance_variable_name", Sort::Field, Space::VALUE, end);
        }
        _ => return None,
    }
    Some(())
}

fn named(b: &mut Builder, node: Node, kind: &str, sort: Sort, space: Space, from: usize) {
    let name = node.first(kind);
    name.map(|name| define(b, name, sort, space, from));
    b.each(node.parts().into_iter().filter(|&it| Some(it) != name), walk);
}

/// Defines a name that is seen from the byte `from` on.  In a signature, whose scope has a target,
/// it stands for the name in that implementation.
pub fn define(b: &mut Builder, node: Node, sort: Sort, space: Space, from: usize) -> SymbolId {
    let (name, implementation) = (name(node), b[b.scope].target);
    let mut symbol = b.declare(name, sort, space, UNKNOWN);
    if implementation != UNKNOWN {
        let is_inline = b[ScopeId::FILE].target == UNKNOWN;
        (b[symbol].space, b[symbol].is_declaration) =
            (Space::NONE, sort == Sort::Function && !is_inline);
        let target = b.member(implementation, name, space);
        symbol = b.declare(name, Sort::Import, space, target);
    }
    b[symbol].from = from as u32;
    symbol
}

/// The inside of `struct … end` or `sig … end`, which is the signature of `implementation`.
pub fn structure(b: &mut Builder, node: Node, implementation: Option<ExprId>) -> ExprId {
    let (symbol, expr) = b.anonymous(node.start_byte(), Sort::Module);
    b.inside(symbol, Region::Module, |b| {
        let scope = b.scope;
        if node.kind() == "signature" {
            b[scope].target = implementation.unwrap_or_else(|| b.expr(Expr::Unknown));
        }
        b.children(node, walk)
    });
    expr
}

fn values(b: &mut Builder, node: Node) {
    let from = if node.has("rec") { node.start_byte() } else { node.end_byte() };
    let bindings = node.of_kind("let_binding");
    for &binding in &bindings {
        b.at(if bindings.len() == 1 { node } else { binding }, |b| value(b, binding, from));
    }
}

fn value(b: &mut Builder, binding: Node, from: usize) {
    let (name, body) = (binding.field("pattern"), binding.field("body"));
    let is_function = binding.has("parameter")
        || body.is_some_and(|it| matches!(it.kind(), "fun_expression" | "function_expression"));
    let is_named = |it: &Node| matches!(it.kind(), "value_name" | "parenthesized_operator");
    let rest =
        |b: &mut Builder| b.each(binding.parts().into_iter().filter(|&it| Some(it) != name), walk);
    match name.filter(is_named).filter(|_| is_function && !b[b.scope].kind.is_code()) {
        Some(name) => {
            let function = define(b, name, Sort::Function, Space::VALUE, from);
            b.inside(function, Region::Function, rest);
        }
        None => {
            name.inspect(|&it| pattern(b, it, from));
            b.block(rest);
        }
    }
}

/// A functor stands for the module that it makes.
fn module(b: &mut Builder, node: Node) -> Option<()> {
    let group = node.parent()?;
    let from = if group.has("rec") { group.start_byte() } else { group.end_byte() };
    let symbol = node.first("module_name").map(|it| define(b, it, Sort::Module, MODULE, from));
    let implementation = symbol.filter(|&it| b[it].sort == Sort::Import).map(|it| b[it].ty);
    let value = b.scoped(Region::Module, |b| {
        let scope = b.scope;
        b[scope].label = symbol.map(|it| b[it].name).unwrap_or_default();
        let read = |_, part: Node| match part.kind() {
            "signature" => structure(b, part, implementation),
            _ => walk(b, part),
        };
        node.parts().into_iter().filter(|it| !it.kind().ends_with("attribute")).fold(UNKNOWN, read)
    });
    symbol.filter(|_| implementation.is_none()).inspect(|&it| b[it].ty = value);
    Some(())
}
