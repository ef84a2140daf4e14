//! What Kotlin's declarations define.

use rxref_facts::{Builder, Expr, ExprId, Need, Region, Sort, Space, SymbolId};

use super::read::{self, walk};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn import(b: &mut Builder, node: Node) {
    let names = read::dotted(node);
    let Some(&last) = names.last() else { return };
    if node.has("*") && !b.is_capital(last) {
        let package = b.namespace_of(&names);
        return b.open(package, false);
    }
    let target = b.imported(&names);
    if node.has("*") {
        b.open(target, false);
    } else {
        b.import_as(node.first("identifier").unwrap_or(last), Space::ANY, target);
    }
}

fn is_type(node: &Node) -> bool {
    node.kind().ends_with("_type")
}

/// The first type among the children of `node`.
pub fn written(node: Node) -> Option<Node> {
    node.parts().into_iter().find(is_type)
}

pub fn class(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    b.each(node.first("modifiers"), walk);
    b.class(name, Space::TYPE, |b| {
        if node.kind() == "object_declaration" {
            let (instance, this) = (b.define_as("INSTANCE", name, Sort::Constant), b.this());
            b[instance].ty = this;
        }
        class_body(b, node);
    });
}

/// Its members are also those of the class around it.
pub fn companion(b: &mut Builder, node: Node) {
    let at = node.start_byte();
    let object = match node.field("name") {
        Some(name) => b.declare(name, Sort::Type, Space::ANY, UNKNOWN),
        None => b.define_as(
            "Companion",
            node.first("companion").map_or(at..at, |it| it.byte_range()),
            Sort::Type,
        ),
    };
    b.inside(object, Region::Type, |b| class_body(b, node));
    let object = b.expr(Expr::Symbol(object));
    b.open(object, true);
}

pub fn class_body(b: &mut Builder, node: Node) {
    type_parameters(b, node);
    if let Some(list) =
        node.first("primary_constructor").and_then(|it| it.first("class_parameters"))
    {
        b.primary_constructor(list, |b| {
            list.parts().into_iter().for_each(|it| _ = class_parameter(b, it))
        });
    }
    for base in node.parts_of("delegation_specifiers") {
        let Some(last) = base.parts().pop() else { continue };
        let (name, rest) =
            if is_type(&last) { (last, None) } else { (written(last).unwrap_or(last), Some(last)) };
        let ty = b.inherit(|b| walk(b, name));
        b.initializing(|b| match rest {
            Some(call) if call.has("value_arguments") => {
                let arguments = read::arguments(b, ty, call);
                b.call(ty, arguments)
            }
            _ => b.each(rest.and_then(|it| it.named_child(1)), walk),
        });
    }
    b.each(node.first("class_body").or(node.first("enum_class_body")), walk);
}

fn class_parameter(b: &mut Builder, node: Node) -> Option<()> {
    let (name, ty) = (node.first("identifier")?, b.each(written(node), walk));
    let modifiers = node.first("modifiers");
    b.each(modifiers, walk);
    parameter(b, name, ty, modifiers, node.parts().pop().filter(|_| node.has("=")));
    if node.has("val") || node.has("var") {
        b.within(b[b.scope].parent, |b| {
            let property = b.variable(name, ty, UNKNOWN, 0);
            accessors(b, property);
        });
    }
    Some(())
}

fn parameter(
    b: &mut Builder,
    name: Node,
    ty: ExprId,
    modifiers: Option<Node>,
    default: Option<Node>,
) {
    let value = b.each(default, walk);
    b.expect(value, ty);
    if modifiers.is_some_and(|it| it.parts().into_iter().any(|it| b.spell(it) == "vararg")) {
        b.rest_parameter(name, ty, "Array");
    } else {
        b.parameter(name, ty, if default.is_some() { Need::Optional } else { Need::One });
    }
}

pub fn enum_entry(b: &mut Builder, node: Node) {
    b.each(node.first("modifiers"), walk);
    let own = b.this();
    node.first("identifier").map(|name| b.declare(name, Sort::Constant, Space::VALUE, own));
    let arguments = read::arguments(b, own, node);
    b.call(own, arguments);
    if let Some(body) = node.first("class_body") {
        b.object(body.start_byte(), |b| {
            b.base(own);
            walk(b, body);
        });
    }
}

pub fn alias(b: &mut Builder, node: Node) {
    let Some(name) = node.first("identifier") else { return };
    b.alias(name, |b| {
        type_parameters(b, node);
        b.each(written(node), walk)
    });
}

fn type_parameters(b: &mut Builder, node: Node) {
    for part in node.parts_of("type_parameters") {
        let bound = b.each(written(part), walk);
        part.first("identifier").into_iter().for_each(|name| b.type_parameter(name, bound));
    }
}

/// Runs `read` in an extension, if `node` has a receiver before its `name`.
fn extending(b: &mut Builder, node: Node, name: Node, read: impl FnOnce(&mut Builder, bool)) {
    b.each(node.first("modifiers"), walk);
    match written(node).filter(|it| it.start_byte() < name.start_byte()) {
        Some(receiver) => b.scoped(Region::Extension, |b| {
            type_parameters(b, node);
            let target = walk(b, receiver);
            b.extend(target);
            read(b, true);
        }),
        None => read(b, false),
    }
}

pub fn function(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    extending(b, node, name, |b, is_extension| {
        b.function(name, Sort::Function, |b| {
            if !is_extension {
                type_parameters(b, node);
            }
            signature(b, node)
        });
    });
}

/// Reads the parameters and the body of a function, and returns its result.
pub fn signature(b: &mut Builder, node: Node) -> ExprId {
    let Some(list) = node.first("function_value_parameters") else { return UNKNOWN };
    let parts = list.parts();
    for (index, &part) in parts.iter().enumerate().filter(|it| it.1.kind() == "parameter") {
        let modifiers =
            parts[..index].last().copied().filter(|it| it.kind() == "parameter_modifiers");
        let default =
            parts.get(index + 1).copied().filter(|it| !it.kind().starts_with("parameter"));
        b.each(modifiers, walk);
        let ty = b.each(written(part), walk);
        part.first("identifier")
            .into_iter()
            .for_each(|it| parameter(b, it, ty, modifiers, default));
    }
    let mut rest = node.parts();
    rest.retain(|it| it.start_byte() > list.start_byte());
    let result = b.each(rest.extract_if(.., |it| is_type(it)), walk);
    let value = b.each(rest, walk);
    b.expect(value, result);
    if result == UNKNOWN { value } else { result }
}

pub fn property(b: &mut Builder, node: Node) {
    let parts = node.parts();
    let at = parts.iter().position(|it| it.kind().ends_with("variable_declaration"));
    let Some([name, rest @ ..]) = at.map(|at| &parts[at..]) else { return };
    extending(b, node, *name, |b, _| {
        let values = b.list(rest.iter().copied(), value);
        let value = b.known_of(values);
        bind(b, *name, value, node.end_byte());
    });
}

/// What an initializer, a delegate or a getter gives to a property.
fn value(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "getter" | "setter" => b.scoped(Region::Function, |b| {
            node.first("identifier").map(|name| b.parameter(name, UNKNOWN, Need::One));
            b.each(node.first("function_body"), walk)
        }),
        "property_delegate" => {
            let delegate = b.initializing(|b| b.each(node.parts(), walk));
            b.implied_calls(delegate, &["getValue"])
        }
        _ => b.initializing(|b| walk(b, node)),
    }
}

/// Defines `a: A` or `(a, b)`.
pub fn bind(b: &mut Builder, node: Node, value: ExprId, from: usize) {
    let Some(name) = node.first("identifier") else {
        return node.parts().into_iter().for_each(|part| bind(b, part, UNKNOWN, from));
    };
    let ty = b.each(written(node), walk);
    let variable = b.variable(name, ty, value, from);
    accessors(b, variable);
}

/// Java calls a property by these names.
fn accessors(b: &mut Builder, property: SymbolId) {
    let name = b.spell(b[property].span);
    if b[b.scope].kind == Region::Type {
        let names = [accessor("get", name), accessor("set", name)];
        names.iter().for_each(|name| _ = b.twin(property, name, Sort::Function, Space::CALL));
    }
}

/// The name that Java has for the getter or the setter of the property `name`.
pub fn accessor(verb: &str, name: &str) -> String {
    match name.strip_prefix("is").filter(|rest| rest.starts_with(char::is_uppercase)) {
        Some(_) if verb == "get" => name.into(),
        Some(rest) => format!("{verb}{rest}"),
        None => {
            let mut letters = name.chars();
            let first = letters.next().unwrap_or_default().to_ascii_uppercase();
            format!("{verb}{first}{}", letters.as_str())
        }
    }
}
