//! OCaml's expressions, patterns and paths.

use rxref_facts::{Arguments, Builder, Expr, ExprId, Need, Region, Sort, Space};

use super::{FIELD, MODULE, SIGNATURE, items};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    b.mark_prose(root, "comment", "string quoted_string character", "");
    b.children(root, walk)
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "value_path" | "constructor_path" => return path(b, node, Space::VALUE),
        "type_constructor_path" | "class_path" | "class_type_path" => {
            _ = path(b, node, Space::TYPE)
        }
        "module_type_path" => _ = path(b, node, SIGNATURE),
        "field_path" => _ = path(b, node, FIELD),
        "module_path" | "extended_module_path" => return module(b, node),
        "structure" | "signature" => return items::structure(b, node, None),
        "module_application" | "typed_module_expression" | "parenthesized_module_expression" => {
            return b.list(node.parts(), walk).first().copied().unwrap_or(UNKNOWN);
        }
        "functor" => return b.scoped(Region::Module, |b| b.each(node.parts(), walk)),
        "module_parameter" | "package_pattern" => {
            b.children(node, walk);
            let symbol = node
                .first("module_name")
                .map(|it| b.declare(it, Sort::TypeParameter, MODULE, UNKNOWN));
            symbol.inspect(|&it| b[it].from = node.end_byte() as u32);
        }
        "application_expression" => application(b, node),
        "instance_variable_name" => _ = b.name(node, Space::VALUE),
        "method_invocation" => {
            b.each(node.field("object"), walk);
            let method =
                node.field("method").map_or(UNKNOWN, |it| b.member(UNKNOWN, it, Space::ANY));
            b.call(method, Arguments::default());
        }
        // `{ a }` names both a field and a variable, so neither is sure.
        "field_expression" if node.field("body").is_none() => {}
        "parameter" => parameter(b, node),
        "match_case" | "for_expression" | "object_expression" => {
            _ = b.block(|b| {
                let bound = ["pattern", "name", "self"].into_iter().find_map(|it| node.field(it));
                bound.inspect(|&it| pattern(b, it, node.field("to").unwrap_or(it).end_byte()));
                b.each(node.parts().into_iter().filter(|&it| Some(it) != bound), walk)
            })
        }
        "local_open_expression" => {
            _ = b.block(|b| {
                let opened = b.each(node.first("module_path"), walk);
                let opened = b.if_found(opened);
                b.open(opened, false);
                b.each(node.field("expression"), walk)
            })
        }
        "let_expression" | "fun_expression" | "attribute_payload" => {
            _ = b.block(|b| b.children(node, walk))
        }
        kind if kind.ends_with("_operator") && node.child_count() == 0 => {
            _ = b.name(node, Space::VALUE)
        }
        _ => _ = items::item(b, node).is_none().then(|| b.children(node, walk)),
    }
    UNKNOWN
}

/// A name, less the parentheses around an operator.
pub fn name(node: Node) -> Node {
    node.named_child(0).filter(|_| node.kind() == "parenthesized_operator").unwrap_or(node)
}

fn path(b: &mut Builder, node: Node, space: Space) -> ExprId {
    match node.parts()[..] {
        [last] => b.name(name(last), space),
        [module, last] => {
            let module = walk(b, module);
            b.member(module, name(last), space)
        }
        _ => b.children(node, walk),
    }
}

/// A module that this file does not define is a file, or else comes from one that is opened.
fn module(b: &mut Builder, node: Node) -> ExprId {
    let is_seen = |b: &Builder, name: Node| {
        b.latest(b.spell(name), MODULE).is_some_and(|it| b[it].from as usize <= name.start_byte())
    };
    match node.parts()[..] {
        [name] if !is_seen(b, name) => {
            let used = b.usage(b.spell(name), name.start_byte() as u32, MODULE);
            let either = Expr::Either(b.module(b.spell(name)), b.expr(Expr::Name(used)));
            let either = b.expr(either);
            b.used(name, either)
        }
        [.., last] if last.kind() == "module_name" => path(b, node, MODULE),
        _ => b.children(node, walk),
    }
}

fn application(b: &mut Builder, node: Node) {
    let callee = b.each(node.field("function"), walk);
    let mut arguments = Arguments::default();
    b.add_arguments(&mut arguments, node.fields("argument"), |b, argument| {
        walk(b, argument);
        // `~a` names both a parameter and a variable.  M-. wants the variable.
        match (argument.first("label_name"), argument.field("expression")) {
            (Some(label), Some(_)) => b.keyword(callee, label),
            (Some(label), None) => b.name(label, Space::VALUE),
            _ => UNKNOWN,
        }
    });
    b.call(callee, arguments);
}

fn parameter(b: &mut Builder, node: Node) {
    let (bound, is_labelled) = (node.field("pattern"), node.has("~") || node.has("?"));
    b.each(node.field("default").into_iter().chain(node.field("type")), walk);
    let need = if node.has("?") { Need::Optional } else { Need::One };
    match bound {
        Some(name) if is_labelled && name.kind() == "value_pattern" && !node.has("label_name") => {
            let symbol = b.declare(name, Sort::Parameter, Space::VALUE, UNKNOWN);
            (b[symbol].from, b[symbol].need) = (node.end_byte() as u32, need);
        }
        _ => {
            b.nameless_parameter(node, UNKNOWN, need);
            bound.inspect(|&it| pattern(b, it, node.end_byte()));
        }
    }
}

/// Binds the variables of a pattern, which are seen from the byte `from` on.
pub fn pattern(b: &mut Builder, node: Node, from: usize) {
    match node.kind() {
        "value_name" | "value_pattern" | "parenthesized_operator" => bind(b, node, from),
        "field_pattern" if node.field("pattern").is_none() => {
            let name = node.first("field_path").and_then(|it| it.first("field_name"));
            name.inspect(|&name| {
                bind(b, name, from);
                b.used(name, UNKNOWN);
            });
        }
        kind if kind.ends_with("_pattern") && kind != "package_pattern" => {
            node.parts().into_iter().for_each(|it| pattern(b, it, from));
        }
        _ => _ = walk(b, node),
    }
}

/// The alternatives of a pattern bind the same variables.
fn bind(b: &mut Builder, name: Node, from: usize) {
    let known = b.latest(b.spell(name), Space::VALUE);
    match known.filter(|&it| b[it].scope == b.scope && b[it].from as usize == from) {
        Some(known) => _ = b.again(name, known),
        None => _ = items::define(b, name, Sort::Variable, Space::VALUE, from),
    }
}
