//! What Dart's declarations define.  All names have one space.

use rxref_facts::{Builder, Expr, ExprId, Need, Reach, Region, Sort, Space};

use super::read::{self, field, walk};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// A class, a mixin, an enum or an extension type.
pub fn class(b: &mut Builder, node: Node) {
    b.each(node.of_kind("annotation"), walk);
    let node = node.first("mixin_application_class").unwrap_or(node);
    let head =
        node.first("extension_type_name").or(node.first("primary_constructor")).unwrap_or(node);
    let Some(name) = node.first("identifier").or(head.first("identifier")) else { return };
    b.class(name, Space::ANY, |b| {
        type_parameters(b, if node.has("type_parameters") { node } else { head });
        bases(b, node);
        let list = head.first("formal_parameter_list").map_or(Vec::new(), formals);
        for part in list.into_iter().map(|it| it.0).chain(node.field("representation")) {
            let ty = b.each(part.first("type"), walk);
            part.field("name").map(|name| b.variable(name, ty, UNKNOWN, 0));
        }
        field(b, node, "body");
    });
}

/// Mixins hide the superclass, and that hides the interfaces.
fn bases(b: &mut Builder, node: Node) {
    for mixin in node.parts_of("mixins").into_iter().rev() {
        b.inherit(|b| walk(b, mixin));
    }
    for part in node.parts() {
        match part.kind() {
            "superclass" | "interfaces" | "mixin_application" => bases(b, part),
            "type" => _ = b.inherit(|b| walk(b, part)),
            _ => {}
        }
    }
}

pub fn extension(b: &mut Builder, node: Node) {
    let own = node.field("name").map(|name| b.declare(name, Sort::Alias, Space::ANY, UNKNOWN));
    b.scoped(Region::Extension, |b| {
        type_parameters(b, node);
        let target = field(b, node, "class");
        b.extend(target);
        own.into_iter().for_each(|own| b[own].ty = target);
        field(b, node, "body");
    });
}

pub fn enum_entry(b: &mut Builder, node: Node) {
    let own = b.this();
    node.field("name").map(|name| b.declare(name, Sort::Constant, Space::ANY, own));
    read::call(b, own, node);
}

/// `typedef A = B`, or `typedef R A(B b)`.
pub fn alias(b: &mut Builder, node: Node) {
    let Some(name) = node.first("type_identifier") else { return };
    b.alias(name, |b| {
        type_parameters(b, node);
        match node.first("formal_parameter_list") {
            Some(_) => b.lambda(node.start_byte(), |b| signature(b, node)),
            None => b.each(node.first("type"), walk),
        }
    });
}

pub fn type_parameters(b: &mut Builder, node: Node) {
    for part in node.parts_of("type_parameters") {
        let bound = field(b, part, "bound");
        part.field("name").into_iter().for_each(|name| b.type_parameter(name, bound));
    }
}

/// Any declaration that has a signature, or else variables.
pub fn member(b: &mut Builder, node: Node) {
    b.each(node.of_kind("annotation"), walk);
    let is_signature = |it: &Node| it.kind().ends_with("_signature");
    let Some(outer) = node.parts().into_iter().find(is_signature) else {
        return variables(b, node);
    };
    let head = outer.parts().into_iter().find(is_signature).unwrap_or(outer);
    // The grammar takes a method with no written result for a constructor.
    let class = head.field("name").map_or("", |it| b.spell(it));
    let is_constructor =
        head.kind().contains("constructor") && b.facts()[b[b.scope].label] == *class;
    let read = |b: &mut Builder| {
        type_parameters(b, head);
        let written = signature(b, head);
        let result = if is_constructor { b.this() } else { written };
        b.set_result(result);
        let lists = if outer == head { vec![node] } else { vec![outer, node] };
        let rest = lists.into_iter().flat_map(Node::parts);
        b.each(rest.filter(|it| it.start_byte() >= head.end_byte()), walk);
        result
    };
    let names = head.fields("name");
    let sort = match head.kind() {
        "getter_signature" | "setter_signature" => Sort::Field,
        _ if is_constructor && names.len() == 1 => Sort::Constructor,
        _ => Sort::Function,
    };
    match names.last() {
        Some(&name) => {
            let function = b.function(name, sort, read);
            b[function].space = Space::ANY;
            if let [class, _] = names[..] {
                b.name(class, Space::TYPE);
                b[function].reach = Reach::Member;
            }
        }
        None => {
            let name = head.field("operator").map_or("", |it| b.spell(it));
            let operator = b.define_as(name, head.start_byte()..head.start_byte(), Sort::Function);
            b.inside(operator, Region::Function, read);
        }
    }
}

/// Defines the parameters of `node`, and returns its written result.
pub fn signature(b: &mut Builder, node: Node) -> ExprId {
    let result = b.each(node.first("type"), walk);
    for (part, need) in node.first("formal_parameter_list").map_or(Vec::new(), formals) {
        match part.kind() {
            "formal_parameter" if is_required(part) => parameter(b, part, Need::One),
            "formal_parameter" => parameter(b, part, need),
            _ => _ = walk(b, part),
        }
    }
    result
}

fn is_required(parameter: Node) -> bool {
    parameter.has("required") || parameter.prev_sibling().is_some_and(|it| it.kind() == "required")
}

/// The parameters and default values in `list`.
fn formals(list: Node) -> Vec<(Node, Need)> {
    let parts = list.parts().into_iter().flat_map(|part| match part.kind() {
        "optional_formal_parameters" => {
            part.parts().into_iter().map(|it| (it, Need::Optional)).collect()
        }
        _ => vec![(part, Need::One)],
    });
    parts.collect()
}

fn parameter(b: &mut Builder, node: Node, need: Need) {
    b.each(node.of_kind("annotation"), walk);
    if let Some(own) = node.first("field_formal_parameter").or(node.first("super_formal_parameter"))
    {
        // It is a use of the field, as is an argument of its name.
        let of = if own.has("this") { b.this() } else { b.expr(Expr::Super(b.scope)) };
        b.each(own.first("type"), walk);
        let ty = own.field("name").map_or(UNKNOWN, |name| b.member(of, name, Space::ANY));
        let parameter = b.at(node, |b| b.implied_parameter("", own.start_byte(), ty));
        b[parameter].need = need;
    } else if let Some(name) = node.field("name").or(node.first("identifier")) {
        let ty = match node.first("formal_parameter_list") {
            Some(_) => b.lambda(node.start_byte(), |b| signature(b, node)),
            None => b.each(node.first("type"), walk),
        };
        b.parameter(name, ty, need);
    }
}

/// Defines the names in `node` and in its lists, with its type.
pub fn variables(b: &mut Builder, node: Node) {
    let ty = b.each(node.first("type"), walk);
    let lists = node.parts().into_iter().filter(|it| it.kind().ends_with("_list"));
    let declarators = lists.flat_map(Node::parts).chain(node.of_kind("initialized_identifier"));
    for declarator in [node].into_iter().chain(declarators) {
        let own = Some(declarator).filter(|it| it.kind() == "identifier");
        let Some(name) = declarator.field("name").or(own) else { continue };
        let value = b.each(declarator.fields("value"), walk);
        let variable = b.variable(name, ty, value, 0);
        if node.has("const") && !b[b.scope].kind.is_code() {
            b[variable].sort = Sort::Constant;
        }
    }
}
