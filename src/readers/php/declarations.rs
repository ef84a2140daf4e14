//! What PHP's declarations define.

use rxref_facts::{Builder, ExprId, Need, Region, ScopeId, Sort, Space};

use super::names::{self, CONSTANT, documented, home};
use super::read::{self, field, walk};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// Without braces, a namespace lasts until the next.
pub fn namespace(b: &mut Builder, node: Node) {
    let name = node.field("name");
    b.leave(ScopeId::FILE, node.start_byte());
    name.and_then(|it| it.parts().pop()).into_iter().for_each(|last| b.list_namespace(last));
    b.enter_namespace(&names::dotted(name.map_or("", |it| b.spell(it))));
    field(b, node, "body");
}

pub fn class(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    b.within(home(b), |b| {
        let class = b.declare(name, Sort::Type, Space::TYPE, UNKNOWN);
        b.inside(class, Region::Type, |b| class_body(b, node));
    });
}

pub fn class_body(b: &mut Builder, node: Node) {
    field(b, node, "attributes");
    // A trait's members hide those of the parent.
    let mut members = node.parts_in("body");
    let traits = members.iter().copied().filter(|it| it.kind() == "use_declaration");
    let lists = ["base_clause", "class_interface_clause"].map(|kind| node.first(kind));
    for name in traits.chain(lists.into_iter().flatten()).flat_map(Node::parts) {
        match name.kind() {
            "use_list" => name.parts().into_iter().for_each(|rule| trait_rule(b, rule)),
            _ => {
                let base = read::class(b, name);
                b.base(base);
            }
        }
    }
    if node.kind() == "trait_declaration" {
        // It also has the members of whatever uses it.
        b.base(UNKNOWN);
    }
    // All declared properties are known before a method assigns one.
    let name = |it: &Node| it.field("name").map(|name| b.spell(name) != "__construct");
    members.sort_by_key(name);
    b.each(members.into_iter().filter(|it| it.kind() != "use_declaration"), walk);
    super::magic::members(b, node);
}

/// `A::f as g` or `A::f insteadof B`.
fn trait_rule(b: &mut Builder, node: Node) {
    let parts = node.parts();
    let Some((&first, rest)) = parts.split_first() else { return };
    let (of, name) = match first.parts()[..] {
        [owner, name] => (read::class(b, owner), name),
        _ => (b.this(), first),
    };
    let method = b.member(of, name, Space::CALL);
    for &other in rest.iter().filter(|it| it.kind() == "name") {
        if node.kind() == "use_as_clause" {
            b.declare(other, Sort::Function, Space::CALL, UNKNOWN);
        } else {
            read::class(b, other);
            let chosen = b.define_as(b.spell(name), name, Sort::Import);
            (b[chosen].ty, b[chosen].space) = (method, Space::CALL);
        }
    }
}

pub fn function(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let scope = if node.kind() == "method_declaration" { b.scope } else { home(b) };
    b.within(scope, |b| {
        let function = b.declare(name, Sort::Function, Space::CALL, UNKNOWN);
        b.inside(function, Region::Frame, |b| {
            b[function].ty = signature(b, node);
            field(b, node, "body");
        });
        if b.spell(name) == "__construct" {
            b.twin(function, "__construct", Sort::Constructor, Space::CALL);
        }
        super::laravel::method(b, node, function);
    });
}

/// `function () use ($x) {}`, or `fn () => $x`, which sees all the variables around it.
pub fn closure(b: &mut Builder, node: Node) -> ExprId {
    let taken = node.parts_of("anonymous_function_use_clause");
    let taken = taken.into_iter().filter_map(read::name_of_variable);
    let taken: Vec<_> = taken.map(|name| (name, read::variable(b, name))).collect();
    let (closure, expr) = b.anonymous(node.start_byte(), Sort::Function);
    let kind = if node.kind() == "arrow_function" { Region::Function } else { Region::Frame };
    b.inside(closure, kind, |b| {
        taken.into_iter().for_each(|(name, outer)| _ = b.import_as(name, Space::VALUE, outer));
        let results = vec![signature(b, node), field(b, node, "body")];
        b[closure].ty = b.known_of(results);
    });
    expr
}

/// Defines the parameters of `node`, and returns its result.
pub fn signature(b: &mut Builder, node: Node) -> ExprId {
    field(b, node, "attributes");
    for part in node.parts_in("parameters") {
        let Some(name) = part.field("name").and_then(read::name_of_variable) else { continue };
        field(b, part, "attributes");
        let default = part.field("default_value").map(|it| walk(b, it));
        let types = vec![field(b, part, "type"), documented(b, node, "@param", b.spell(name))];
        let mut ty = b.known_of(types);
        let mut need = if default.is_some() { Need::Optional } else { Need::One };
        if let (UNKNOWN, Some(default)) = (ty, default) {
            ty = b.guess(default);
        }
        if part.kind() == "variadic_parameter" {
            (ty, need) = (names::array_of(b, ty), Need::Many);
        } else if part.kind() == "property_promotion_parameter" {
            b.within(b[b.scope].parent, |b| b.declare(name, Sort::Field, Space::VALUE, ty));
            b.each(part.first("property_hook_list"), walk);
        }
        b.parameter(name, ty, need);
    }
    let types = vec![field(b, node, "return_type"), documented(b, node, "@return", "")];
    b.known_of(types)
}

pub fn properties(b: &mut Builder, node: Node) {
    let types = vec![field(b, node, "type"), documented(b, node, "@var", "")];
    let ty = b.known_of(types);
    for part in node.parts() {
        match part.field("name").and_then(read::name_of_variable) {
            Some(name) => {
                b.declare(name, Sort::Field, Space::VALUE, ty);
                field(b, part, "default_value");
            }
            None if Some(part) != node.field("type") => _ = walk(b, part),
            None => {}
        }
    }
}

pub fn constants(b: &mut Builder, node: Node) {
    field(b, node, "attributes");
    field(b, node, "type");
    for element in node.parts().into_iter().filter(|it| it.kind() == "const_element") {
        let [name, value] = element.parts()[..] else { continue };
        let ty = walk(b, value);
        b.declare(name, Sort::Constant, CONSTANT, ty);
    }
}

pub fn enum_case(b: &mut Builder, node: Node) {
    let own = b.this();
    node.field("name").map(|name| b.declare(name, Sort::Constant, CONSTANT, own));
    field(b, node, "attributes");
    field(b, node, "value");
}

/// `define('NAME', ...)`, with these `arguments`.
pub fn define(b: &mut Builder, arguments: Node) -> Option<()> {
    let string = arguments.named_child(0)?.named_child(0)?;
    let [name] = string.parts()[..] else { return None };
    let is_plain = name.kind() == "string_content" && !b.spell(name).contains('\\');
    is_plain.then(|| {
        _ = b.within(ScopeId::FILE, |b| b.declare(name, Sort::Constant, CONSTANT, UNKNOWN))
    })
}
