//! What Swift's declarations define.

use rxref_facts::{Builder, Expr, ExprId, Need, Region, Sort, Space};

use super::patterns;
use super::read::{self, walk};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn import(b: &mut Builder, node: Node) {
    let Some(name) = node.first("identifier").and_then(|it| it.named_child(0)) else { return };
    let module = b.module(b.spell(name));
    b.used(name, module);
}

pub fn is_type(node: &Node) -> bool {
    node.kind().ends_with("_type") || node.kind() == "metatype"
}

/// The last type among the children of `node`.
pub fn written(b: &mut Builder, node: Node) -> ExprId {
    b.each(node.parts().into_iter().filter(is_type), walk)
}

/// A class, a struct, an enum, an actor, a protocol or an extension.
pub fn class(b: &mut Builder, node: Node) {
    b.each(node.first("modifiers"), walk);
    let Some(name) = node.field("name") else { return };
    let body = |b: &mut Builder| {
        type_parameters(b, node);
        for base in node.of_kind("inheritance_specifier") {
            b.inherit(|b| written(b, base));
        }
        b.each(node.field("body"), walk);
    };
    if node.has("extension") {
        let target = walk(b, name);
        b.extension(target, body);
    } else {
        b.class(name, Space::TYPE, body);
    }
}

fn type_parameters(b: &mut Builder, node: Node) {
    for part in node.parts_of("type_parameters") {
        let bound = written(b, part);
        part.first("type_identifier").into_iter().for_each(|name| b.type_parameter(name, bound));
    }
    for rule in node.parts_of("type_constraints") {
        let Some(rule) = rule.named_child(0) else { continue };
        let (name, bound) = (rule.field("constrained_type"), written(b, rule));
        b.qualified(&name.map_or(Vec::new(), Node::parts), Space::TYPE);
        let own = name.and_then(|name| b.find(b.scope, b.spell(name)));
        own.into_iter().for_each(|own| b.add_bound(own, bound));
    }
}

/// A `typealias`, or an `associatedtype`, which has the members of its bound.
pub fn alias(b: &mut Builder, node: Node) {
    let Some(name) = node.first("type_identifier") else { return };
    b.alias(name, |b| {
        type_parameters(b, node);
        written(b, node)
    });
}

/// A function, an initializer, a subscript or a macro.
pub fn function(b: &mut Builder, node: Node) {
    b.each(node.first("modifiers"), walk);
    let keyword = node.first("init").or(node.first("subscript")).or(node.first("deinit"));
    let Some(name) = keyword.or(node.field("name")).or(node.first("simple_identifier")) else {
        return;
    };
    let name =
        if node.has("macro") { node.first("simple_identifier").unwrap_or(name) } else { name };
    let sort = if node.has("macro") { Sort::Macro } else { Sort::Function };
    let function = b.function(name, sort, |b| {
        type_parameters(b, node);
        let parts = node.parts();
        for (index, &part) in parts.iter().enumerate().filter(|it| it.1.kind() == "parameter") {
            let next = parts.get(index + 1).copied();
            parameter(b, part, next.filter(|it| node.fields("default_value").contains(it)));
        }
        let result = if node.has("init") { b.this() } else { written(b, node) };
        b.set_result(result);
        b.each(node.field("body").or(node.first("computed_property")), read::body);
        result
    });
    if node.has("init") {
        b.twin(function, "init", Sort::Constructor, Space::CALL);
    }
}

/// A call names a parameter by its label, and the body by its name.
fn parameter(b: &mut Builder, node: Node, default: Option<Node>) {
    let names = node.of_kind("simple_identifier");
    let (Some(&label), Some(&name)) = (names.first(), names.last()) else { return };
    let (mut ty, value) = (written(b, node), b.each(default, walk));
    b.expect(value, ty);
    let need = if default.is_some() { Need::Optional } else { Need::One };
    let parameter = b.parameter(label, ty, if node.has("...") { Need::Many } else { need });
    b[parameter].from = u32::MAX;
    if node.has("...") {
        ty = b.builtin("Array", &[ty]);
    }
    b.local(name, ty);
}

/// `let` or `var`, with one pattern or more.
pub fn variables(b: &mut Builder, node: Node) {
    let parts = node.parts();
    for group in parts.chunk_by(|_, next| next.kind() != "pattern") {
        let [pattern, rest @ ..] = group else { continue };
        if pattern.kind() != "pattern" {
            b.each(group.iter().copied(), walk);
            continue;
        }
        let (types, rest): (Vec<Node>, Vec<_>) =
            rest.iter().partition(|it| it.kind() == "type_annotation");
        let (accessors, values): (Vec<_>, Vec<_>) = rest
            .into_iter()
            .partition(|it| matches!(it.kind(), "computed_property" | "willset_didset_block"));
        let (ty, value) = (b.each(types, walk), b.each(values, walk));
        b.expect(value, ty);
        let ty = if ty == UNKNOWN { value } else { ty };
        let from = group.last().filter(|it| *it != pattern).map_or(0, |it| it.end_byte());
        patterns::bind(b, &pattern.every(), ty, Some(from));
        for accessor in accessors {
            let (getter, _) = b.anonymous(accessor.start_byte(), Sort::Variable);
            b[getter].ty = ty;
            b.inside(getter, Region::Function, |b| {
                let at = accessor.start_byte();
                ["newValue", "oldValue"]
                    .into_iter()
                    .for_each(|it| _ = b.implied_parameter(it, at, ty));
                read::body(b, accessor);
            });
        }
    }
}

/// `case a, b(x: A)`.  The types that a case holds are a tuple, under its name with `()`.
pub fn enum_cases(b: &mut Builder, node: Node) {
    let (own, mut case) = (b.this(), None);
    for part in node.parts() {
        match (part.kind(), case) {
            ("simple_identifier", _) => {
                case = Some(b.declare(part, Sort::Constant, Space::ANY, own))
            }
            ("enum_type_parameters", Some(case)) => {
                let types = b.list(part.parts().into_iter().filter(is_type), walk);
                let name = format!("{}()", b.spell(b[case].span));
                let held = b.twin(case, &name, Sort::Field, Space::VALUE);
                b[held].ty = b.expr(Expr::Tuple(types));
            }
            _ => _ = walk(b, part),
        }
    }
}
