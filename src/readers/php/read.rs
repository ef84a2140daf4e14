//! The facts of PHP's expressions and statements.

use rxref_facts::{Builder, Expr, ExprId, Region, ScopeId, Sort, Space, lists};

use super::declarations as declare;
use super::names::{self, CONSTANT};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

const SUPERGLOBALS: &str = "GLOBALS _SERVER _GET _POST _FILES _COOKIE _SESSION _REQUEST _ENV";

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    b.mark_prose(root, "comment", "string_content nowdoc_string", "");
    b.children(root, walk)
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "variable_name" => name_of_variable(node).map_or(UNKNOWN, |name| variable(b, name)),
        "name" | "qualified_name" | "relative_name" => {
            names::qualified(b, node.byte_range(), CONSTANT)
        }
        "null" => ExprId::NULL,
        "named_type" => b.each(node.named_child(0), class),
        "primitive_type" if b.spell(node) == "static" => b.this(),
        "union_type"
        | "intersection_type"
        | "disjunctive_normal_form_type"
        | "optional_type"
        | "type_list"
        | "parenthesized_expression"
        | "clone_expression" => {
            let choices = b.list(node.parts(), walk);
            b.known_of(choices)
        }
        "member_access_expression"
        | "nullsafe_member_access_expression"
        | "scoped_property_access_expression" => member(b, node, Space::VALUE),
        "member_call_expression" | "nullsafe_member_call_expression" | "scoped_call_expression" => {
            let method = member(b, node, Space::CALL);
            let (result, model) = (call(b, method, node), super::laravel::query(b, node, method));
            model.map_or(result, |model| b.any_of(vec![result, model]))
        }
        "array_creation_expression" if let Some(method) = super::magic::callable(b, node) => method,
        "class_constant_access_expression" => class_constant(b, node),
        "function_call_expression" => function_call(b, node),
        "object_creation_expression" | "attribute" => creation(b, node),
        "anonymous_function" | "arrow_function" => declare::closure(b, node),
        "assignment_expression" | "reference_assignment_expression" => assignment(b, node),
        "binary_expression" => operation(b, node),
        "conditional_expression" => {
            let [condition, body, other] =
                ["condition", "body", "alternative"].map(|name| field(b, node, name));
            b.any_of(vec![if node.field("body").is_some() { body } else { condition }, other])
        }
        "subscript_expression" => {
            let parts = b.list(node.parts(), walk);
            names::element_of(b, parts.first().copied().unwrap_or(UNKNOWN))
        }
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "namespace_definition" => declare::namespace(b, node),
        "namespace_use_declaration" => names::import(b, node),
        "class_declaration"
        | "interface_declaration"
        | "trait_declaration"
        | "enum_declaration" => declare::class(b, node),
        "function_definition" | "method_declaration" => declare::function(b, node),
        "property_declaration" => declare::properties(b, node),
        "const_declaration" => declare::constants(b, node),
        "enum_case" => declare::enum_case(b, node),
        "property_hook" => b.scoped(Region::Frame, |b| {
            declare::signature(b, node);
            field(b, node, "body");
        }),
        "foreach_statement" => for_each(b, node),
        "catch_clause" => {
            let ty = field(b, node, "type");
            node.field("name").into_iter().for_each(|name| bind(b, name, ty));
            field(b, node, "body");
        }
        "global_declaration" if b.scope != names::home(b) => {
            for name in node.parts().into_iter().filter_map(name_of_variable) {
                let global = b.within(ScopeId::FILE, |b| b.name(name, Space::VALUE));
                b.import_as(name, Space::VALUE, global);
            }
        }
        "named_label_statement" => _ = node.first("name").map(|it| b.define(it, Sort::Label)),
        "goto_statement" => _ = node.first("name").map(|it| b.name(it, Space::LABEL)),
        kind if kind.starts_with("require_") || kind.starts_with("include_") => include(b, node),
        _ => _ = b.children(node, walk),
    }
}

pub fn field(b: &mut Builder, node: Node, name: &str) -> ExprId {
    b.each(node.field(name), walk)
}

/// What stands where a class is named, which may also be an object.
pub fn class(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "name" | "relative_scope" if b.spell(node) == "parent" => {
            let mut around = std::iter::successors(node.parent(), Node::parent);
            let class =
                around.find(|it| matches!(it.kind(), "class_declaration" | "anonymous_class"));
            let base = class.and_then(|it| it.first("base_clause")?.named_child(0));
            base.map_or(UNKNOWN, |base| names::qualified(b, base.byte_range(), Space::TYPE))
        }
        "name" | "qualified_name" | "relative_name" | "relative_scope" => {
            names::qualified(b, node.byte_range(), Space::TYPE)
        }
        _ => walk(b, node),
    }
}

/// The name in `$name` or `&$name`.
pub fn name_of_variable(node: Node) -> Option<Node> {
    match node.kind() {
        "variable_name" => node.first("name"),
        "by_ref" => name_of_variable(node.named_child(0)?),
        _ => None,
    }
}

/// A use of a variable.  In a function the first one defines it, since a call may set it.
pub fn variable(b: &mut Builder, name: Node) -> ExprId {
    let text = b.spell(name);
    if text == "this" {
        return b.this();
    }
    if b[frame(b)].kind == Region::Frame && !is_bound(b, text) && !lists(SUPERGLOBALS, text) {
        b.within(frame(b), |b| b.declare(name, Sort::Variable, Space::VALUE, UNKNOWN));
    }
    b.name(name, Space::VALUE)
}

/// The scope of the present variables.
fn frame(b: &Builder) -> ScopeId {
    b.nearest(|kind| kind == Region::Frame)
}

fn is_bound(b: &Builder, name: &str) -> bool {
    let arrows = b.facts().outward(b.scope).take_while(|&it| b[it].kind == Region::Function);
    let has = |scope| b.find(scope, name).is_some_and(|it| b[it].space == Space::VALUE);
    arrows.chain([frame(b)]).any(has)
}

/// Assigns a `ty` to `target`.
fn bind(b: &mut Builder, target: Node, ty: ExprId) {
    if let Some(name) = name_of_variable(target) {
        let own = b.find(frame(b), b.spell(name));
        if !is_bound(b, b.spell(name)) && !lists(SUPERGLOBALS, b.spell(name)) {
            b.within(frame(b), |b| b.declare(name, Sort::Variable, Space::VALUE, ty));
            return;
        }
        match own.map(|own| (own, &b.facts()[b[own].ty])) {
            Some((own, &Expr::Name(outer))) if b[own].sort == Sort::Import => {
                return b.assign_outside(outer.scope, name, Space::VALUE, ty);
            }
            Some((own, _)) => {
                b.add_type(own, ty);
                b.settle(own, name);
            }
            None => {}
        }
    } else if target.kind() == "list_literal" {
        return target.parts().into_iter().for_each(|part| bind(b, part, UNKNOWN));
    } else if target.field("object").is_some_and(|it| b.spell(it) == "$this") {
        target.field("name").into_iter().for_each(|name| assign_property(b, name, ty));
    }
    walk(b, target);
}

/// `$this->name = ...` suggests a type to a property that has none.  If the class neither declares
/// nor can inherit the property, it defines it.
fn assign_property(b: &mut Builder, name: Node, ty: ExprId) {
    let class = b.nearest(Region::has_members);
    let is_new = name.kind() == "name" && class != ScopeId::FILE && b[class].bases.is_empty();
    let is_open = |ty| ty == UNKNOWN || b.facts().is_guess(ty);
    match b.find(class, b.spell(name)) {
        Some(own) if b[own].sort == Sort::Field && is_open(b[own].ty) => b.add_type(own, ty),
        None if is_new => {
            let ty = b.guess(ty);
            b.within(class, |b| b.declare(name, Sort::Field, Space::VALUE, ty));
        }
        _ => {}
    }
}

fn assignment(b: &mut Builder, node: Node) -> ExprId {
    let Some(target) = node.field("left") else { return b.children(node, walk) };
    let value = field(b, node, "right");
    let name = name_of_variable(target).map(|it| b.spell(it));
    let written = name.map_or(UNKNOWN, |name| names::documented(b, node, "@var", name));
    let ty = if written == UNKNOWN { value } else { written };
    bind(b, target, ty);
    ty
}

fn for_each(b: &mut Builder, node: Node) {
    let parts = node.parts();
    let [all, each, ref body @ ..] = parts[..] else { return };
    let all = walk(b, all);
    let mut element = names::element_of(b, all);
    let targets = if each.kind() == "pair" { each.parts() } else { vec![each] };
    for target in targets.into_iter().rev() {
        bind(b, target, std::mem::take(&mut element));
    }
    b.each(body.iter().copied(), walk);
}

fn operation(b: &mut Builder, node: Node) -> ExprId {
    let operator = node.field("operator").map_or("", |it| it.kind());
    let left = field(b, node, "left");
    let right = b.each(node.field("right"), if operator == "instanceof" { class } else { walk });
    if operator == "??" { b.any_of(vec![left, right]) } else { UNKNOWN }
}

/// `$a->name`, `A::name` or `A::$name`.  In `$a->$name` the member is not known.
fn member(b: &mut Builder, node: Node, space: Space) -> ExprId {
    let of = b.each(node.field("object").or(node.field("scope")), class);
    let Some(name) = node.field("name") else { return UNKNOWN };
    let is_static = node.kind() == "scoped_property_access_expression";
    match name_of_variable(name).filter(|_| is_static) {
        Some(name) => b.member(of, name, space),
        None if name.kind() == "name" && name.named_child_count() == 0 => b.member(of, name, space),
        None => {
            walk(b, name);
            UNKNOWN
        }
    }
}

fn class_constant(b: &mut Builder, node: Node) -> ExprId {
    let [owner, name] = node.parts()[..] else { return b.children(node, walk) };
    let of = class(b, owner);
    match b.spell(name) {
        "class" => UNKNOWN,
        _ if name.named_child_count() > 0 => b.children(name, walk),
        _ => b.member(of, name, CONSTANT),
    }
}

fn function_call(b: &mut Builder, node: Node) -> ExprId {
    let Some(function) = node.field("function") else { return b.children(node, walk) };
    if b.spell(function).trim_start_matches('\\') == "define" {
        node.field("arguments").and_then(|arguments| declare::define(b, arguments));
    }
    let callee = match function.kind() {
        "name" | "qualified_name" | "relative_name" => {
            names::qualified(b, function.byte_range(), Space::CALL)
        }
        _ => walk(b, function),
    };
    call(b, callee, node)
}

fn creation(b: &mut Builder, node: Node) -> ExprId {
    let Some(written) = node.named_child(0) else { return UNKNOWN };
    if written.kind() == "anonymous_class" {
        call(b, UNKNOWN, written);
        return b.object(written.start_byte(), |b| declare::class_body(b, written));
    }
    let class = class(b, written);
    call(b, class, node);
    class
}

/// A call of `callee` with the arguments of `node`.
fn call(b: &mut Builder, callee: ExprId, node: Node) -> ExprId {
    let arguments = b.arguments(node.first("arguments"), |b, argument| {
        let value = b.each(argument.parts().pop(), walk);
        argument.field("name").map_or(value, |name| b.named_argument(callee, name, value))
    });
    b.call(callee, arguments)
}

/// `require` and its kin.  M-. on any of the strings in a path opens its file.
fn include(b: &mut Builder, node: Node) {
    let mut strings = Vec::new();
    let path = node.named_child(0).map(|it| path(b, it, &mut strings)).unwrap_or_default();
    // Of a path that is not all known, the end may still tell.
    let file = b.module(&path[path.rfind('*').unwrap_or(0)..]);
    strings.into_iter().for_each(|string| _ = b.used(string, file));
    b.children(node, walk);
}

/// The value of `node` as a path, with `*` for each part that is not known.
fn path<'n>(b: &Builder, node: Node<'n>, strings: &mut Vec<Node<'n>>) -> String {
    let is_dirname = node.field("function").is_some_and(|it| b.spell(it).ends_with("dirname"));
    let arguments = node.parts_in("arguments");
    match (node.kind(), b.spell(node), &arguments[..]) {
        ("string_content", text, _) => {
            strings.push(node);
            text.into()
        }
        ("name", "__DIR__", _) => ".".into(),
        ("name", "__FILE__", _) => "./_".into(),
        ("name", "DIRECTORY_SEPARATOR", _) => "/".into(),
        (_, _, [inner, levels @ ..]) if is_dirname => {
            let levels = levels.first().and_then(|&it| b.spell(it).parse::<u8>().ok());
            path(b, *inner, strings) + &"/..".repeat(levels.unwrap_or(1).into())
        }
        (
            "string"
            | "encapsed_string"
            | "binary_expression"
            | "parenthesized_expression"
            | "argument",
            ..,
        ) => node.parts().into_iter().map(|part| path(b, part, strings)).collect(),
        _ => "*".into(),
    }
}
