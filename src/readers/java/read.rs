//! The facts of Java's expressions, types and statements.

use rxref_facts::{Builder, Expr, ExprId, Region, Sort, Space};

use super::declarations as declare;
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    b.mark_prose(root, "line_comment block_comment", "string_literal character_literal", "");
    b.children(root, walk)
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" => b.name(node, Space::VALUE),
        "this" => b.this(),
        "super" => b.expr(Expr::Super(b.scope)),
        "field_access" => access(b, node, Space::VALUE),
        "method_invocation" => invocation(b, node),
        "method_reference" => reference(b, node),
        "object_creation_expression" => creation(b, node),
        "lambda_expression" => declare::lambda(b, node),
        "parenthesized_expression" | "update_expression" | "annotated_type" | "wildcard" => {
            b.each(node.parts(), walk)
        }
        "array_access" => {
            let (array, _) = (field(b, node, "array"), field(b, node, "index"));
            b.implied(array, "$element")
        }
        "assignment_expression" => expecting(b, node, "left", "right"),
        "cast_expression" => expecting(b, node, "type", "value"),
        "ternary_expression" => {
            field(b, node, "condition");
            let choices = ["consequence", "alternative"].map(|name| field(b, node, name));
            b.known_of(choices.into())
        }
        "binary_expression" | "unary_expression" => operation(b, node),
        "instanceof_expression" => {
            let (_, ty) = (field(b, node, "left"), field(b, node, "right"));
            field(b, node, "pattern");
            if let Some(name) = node.field("name") {
                declare::local(b, name, ty);
            }
            b.builtin("$boolean", &[])
        }
        "class_literal" => {
            let ty = b.each(node.parts(), walk);
            b.builtin("Class", &[ty])
        }
        "string_literal" => b.builtin("String", &[]),
        "null_literal" => ExprId::NULL,
        kind if kind.ends_with("_literal") || matches!(kind, "true" | "false") => literal(b, node),
        _ => written(b, node),
    }
}

/// The type that `node` writes, if it is no statement.
fn written(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "type_identifier" if b.spell(node) == "var" => UNKNOWN,
        "type_identifier" | "scoped_type_identifier" | "scoped_identifier" => type_name(b, node),
        "integral_type" | "floating_point_type" | "boolean_type" => {
            b.builtin(&format!("${}", b.spell(node)), &[])
        }
        "generic_type" => {
            let generic = b.each(node.named_child(0), walk);
            applied(b, generic, node.first("type_arguments"))
        }
        "array_type" | "array_creation_expression" => {
            let element = b.each(node.field("element").or(node.field("type")), walk);
            b.each(node.fields("dimensions").into_iter().chain(node.field("value")), walk);
            array_of(b, element, node)
        }
        "catch_type" => {
            let types = b.list(node.parts(), walk);
            b.expr(Expr::Union(types))
        }
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "package_declaration" => declare::package(b, node),
        "import_declaration" => declare::import(b, node),
        "module_declaration" => declare::module(b, node),
        "class_declaration"
        | "interface_declaration"
        | "enum_declaration"
        | "record_declaration"
        | "annotation_type_declaration" => declare::class(b, node),
        "method_declaration"
        | "constructor_declaration"
        | "compact_constructor_declaration"
        | "annotation_type_element_declaration" => declare::method(b, node),
        "enum_constant" => declare::enum_constant(b, node),
        "field_declaration" | "constant_declaration" | "local_variable_declaration" => {
            declare::variables(b, node);
        }
        "resource" if node.field("name").is_some() => declare::variables(b, node),
        "catch_formal_parameter" | "type_pattern" | "record_pattern_component" => {
            let (name, rest): (Vec<_>, Vec<_>) =
                node.parts().into_iter().partition(|it| it.kind() == "identifier");
            let ty = b.each(rest, walk);
            name.into_iter().for_each(|name| declare::local(b, name, ty));
        }
        "record_pattern" => {
            b.each(node.first("identifier"), type_name);
            b.each(node.parts().into_iter().filter(|it| it.kind() != "identifier"), walk);
        }
        "annotation" | "marker_annotation" => annotation(b, node),
        "explicit_constructor_invocation" => {
            field(b, node, "object");
            let class = field(b, node, "constructor");
            call(b, class, node);
        }
        "return_statement" => {
            let value = b.each(node.parts(), walk);
            b.returned(value);
        }
        "break_statement" | "continue_statement" => {
            node.first("identifier").map(|label| b.name(label, Space::LABEL));
        }
        "labeled_statement" => b.scoped(Region::Block, |b| {
            node.first("identifier").map(|label| b.define(label, Sort::Label));
            b.each(node.parts().into_iter().skip(1), walk);
        }),
        "enhanced_for_statement" => b.scoped(Region::Block, |b| for_each(b, node)),
        "switch_expression" => b.scoped(Region::Block, |b| switch(b, node)),
        "block" | "for_statement" | "catch_clause" => {
            b.scoped(Region::Block, |b| b.children(node, walk));
        }
        "try_with_resources_statement" => {
            let (handlers, own): (Vec<_>, Vec<_>) =
                node.parts().into_iter().partition(|it| it.kind().ends_with("_clause"));
            b.scoped(Region::Block, |b| b.each(own, walk));
            b.each(handlers, walk);
        }
        _ => _ = b.children(node, walk),
    }
}

pub fn field(b: &mut Builder, node: Node, name: &str) -> ExprId {
    b.each(node.field(name), walk)
}

/// `element` in as many arrays as `node` has dimensions.
pub fn array_of(b: &mut Builder, element: ExprId, node: Node) -> ExprId {
    let count =
        |it: &Node| if it.kind() == "dimensions" { b.spell(*it).matches('[').count() } else { 1 };
    let depth: usize = node.fields("dimensions").iter().map(count).sum();
    (0..depth).fold(element, |ty, _| b.builtin("$array", &[ty]))
}

fn applied(b: &mut Builder, generic: ExprId, arguments: Option<Node>) -> ExprId {
    let arguments = b.list(arguments.map_or(Vec::new(), Node::parts), walk);
    b.applied(generic, arguments)
}

/// The names of a dotted name, or nothing if `node` is more than that.
pub fn dotted(mut node: Node) -> Vec<Node> {
    let mut names = Vec::new();
    while matches!(node.kind(), "scoped_identifier" | "scoped_type_identifier" | "field_access") {
        let [first, .., last] = node.parts()[..] else { return Vec::new() };
        names.push(last);
        node = first;
    }
    names.push(node);
    names.reverse();
    if names.iter().all(|it| it.kind().ends_with("identifier")) { names } else { Vec::new() }
}

/// How many of `names` are those of a package, going by their small initials.
pub fn package_length(b: &Builder, names: &[Node]) -> usize {
    names.iter().take_while(|&&it| !b.is_capital(it)).count()
}

fn type_name(b: &mut Builder, node: Node) -> ExprId {
    let names = dotted(node);
    let Some((&last, before)) = names.split_last() else {
        let [outer, .., name] = node.parts()[..] else { return b.children(node, walk) };
        let outer = walk(b, outer);
        return b.member(outer, name, Space::TYPE);
    };
    let (path, types) = before.split_at(package_length(b, before));
    let mut of = (!path.is_empty()).then(|| b.namespace_of(path));
    path.iter().zip(of.into_iter().cycle()).for_each(|(&name, of)| _ = b.used(name, of));
    for &name in types.iter().chain([&last]) {
        of = Some(match of {
            Some(of) => b.member(of, name, Space::TYPE),
            None => b.name(name, Space::TYPE),
        });
    }
    of.unwrap_or(UNKNOWN)
}

/// What stands before a dot, which may be a type.
fn receiver(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" => b.name(node, Space::VALUE | Space::TYPE),
        "field_access" => access(b, node, Space::VALUE | Space::TYPE),
        _ => walk(b, node),
    }
}

fn access(b: &mut Builder, node: Node, space: Space) -> ExprId {
    let (Some(object), Some(name)) = (node.field("object"), node.field("field")) else {
        return b.children(node, walk);
    };
    let mut of = receiver(b, object);
    if name.kind() == "this" {
        return of;
    } else if space.meets(Space::TYPE) && b.is_capital(name) {
        let path = dotted(object);
        let is_variable = |name| b.facts().outward(b.scope).any(|it| b.find(it, name).is_some());
        let is_package = package_length(b, &path) == path.len()
            && path.first().is_some_and(|&it| !is_variable(b.spell(it)));
        if is_package {
            let package = b.namespace_of(&path);
            of = b.expr(Expr::Union(vec![of, package]));
        }
    }
    b.member(of, name, space)
}

/// A call of `callee` with the arguments of `node`.
pub fn call(b: &mut Builder, callee: ExprId, node: Node) -> ExprId {
    let arguments = b.arguments(node.field("arguments"), walk);
    b.call(callee, arguments)
}

fn invocation(b: &mut Builder, node: Node) -> ExprId {
    let Some(name) = node.field("name") else { return b.children(node, walk) };
    let method = match node.field("object").map(|it| receiver(b, it)) {
        Some(of) => b.member(of, name, Space::CALL),
        None => b.name(name, Space::CALL),
    };
    let method = applied(b, method, node.field("type_arguments"));
    if b.spell(name).starts_with("comparing") || b.spell(name).starts_with("thenComparing") {
        return comparator(b, method, node);
    }
    call(b, method, node)
}

/// A call that makes a comparator from a key.  Its place tells what is compared.
fn comparator(b: &mut Builder, method: ExprId, node: Node) -> ExprId {
    let arguments = b.arguments(node.field("arguments"), walk);
    let (expected, value) = b.expected(node.start_byte());
    let key = b.implied(expected, "$key");
    let (lambda, made) = (arguments.get(0), b.call(method, arguments));
    if let Expr::Member(before, _) = b.facts()[method] {
        b.expect(before, expected);
    }
    lambda.into_iter().for_each(|lambda| b.expect(lambda, key));
    b.literal(value).into_iter().for_each(|symbol| b[symbol].ty = made);
    value
}

/// `A::method`, or `A::new`.
fn reference(b: &mut Builder, node: Node) -> ExprId {
    let of = b.each(node.named_child(0), receiver);
    b.each(node.first("type_arguments"), walk);
    match node.parts()[..] {
        [_, .., name] if name.kind() == "identifier" => b.member(of, name, Space::CALL),
        _ => {
            let (constructor, expr) = b.anonymous(node.start_byte(), Sort::Function);
            b[constructor].ty = of;
            expr
        }
    }
}

fn creation(b: &mut Builder, node: Node) -> ExprId {
    let Some(written) = node.field("type") else { return b.children(node, walk) };
    let before = node.parts().into_iter().take_while(|it| *it != written);
    let outer = b.each(before, walk);
    let class = match written.kind() {
        "type_identifier" if node.has(".") => b.member(outer, written, Space::TYPE),
        _ => walk(b, written),
    };
    let made = call(b, class, node);
    node.first("class_body").map_or(made, |body| declare::anonymous_class(b, body, class))
}

/// The type in the field `ty` of `node`, which is expected of its field `value`.
fn expecting(b: &mut Builder, node: Node, ty: &str, value: &str) -> ExprId {
    let (types, value) = (b.list(node.fields(ty), walk), field(b, node, value));
    let ty = types.first().copied().unwrap_or(UNKNOWN);
    b.expect(value, ty);
    ty
}

fn operation(b: &mut Builder, node: Node) -> ExprId {
    let mut operands = b.list(node.parts(), walk);
    match node.field("operator").map_or("", |it| it.kind()) {
        "!" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||" => {
            return b.builtin("$boolean", &[]);
        }
        "<<" | ">>" | ">>>" => operands.truncate(1),
        _ => {}
    }
    let (Some(&left), Some(&right)) = (operands.first(), operands.last()) else { return UNKNOWN };
    let is_string =
        |it| matches!(b.facts()[it], Expr::Builtin(name) if b.facts()[name] == *"String");
    if is_string(left) || is_string(right) {
        return b.builtin("String", &[]);
    }
    let operator = b.builtin("$operator", &[]);
    b.expr(Expr::Call(operator, vec![left, right]))
}

fn literal(b: &mut Builder, node: Node) -> ExprId {
    let ty = match node.kind() {
        "true" | "false" => "$boolean",
        "character_literal" => "$char",
        kind if kind.contains("floating") && b.spell(node).ends_with(['f', 'F']) => "$float",
        kind if kind.contains("floating") => "$double",
        _ if b.spell(node).ends_with(['l', 'L']) => "$long",
        _ => "$int",
    };
    b.builtin(ty, &[])
}

fn annotation(b: &mut Builder, node: Node) {
    let ty = b.each(node.field("name"), type_name);
    for argument in node.parts_in("arguments") {
        match argument.field("key") {
            Some(key) => _ = (b.member(ty, key, Space::CALL), field(b, argument, "value")),
            None => _ = walk(b, argument),
        }
    }
}

fn for_each(b: &mut Builder, node: Node) {
    b.each(node.first("modifiers"), walk);
    let (written, all) = (field(b, node, "type"), field(b, node, "value"));
    let ty = match written {
        UNKNOWN => b.implied_calls(all, &["iterator", "next"]),
        _ => array_of(b, written, node),
    };
    if let (Some(name), Some(value)) = (node.field("name"), node.field("value")) {
        let variable = b.typed(name, Sort::Variable, ty);
        (b[variable].space, b[variable].from) = (Space::VALUE, value.end_byte() as u32);
    }
    field(b, node, "body");
}

/// A bare name after `case` is a constant of the enum that is switched on, if it is one.
fn switch(b: &mut Builder, node: Node) {
    let value = field(b, node, "condition");
    let clauses = node.parts_in("body");
    for part in clauses.into_iter().flat_map(Node::parts) {
        let labels = if part.kind() == "switch_label" { part.parts() } else { vec![part] };
        for label in labels {
            if label.kind() == "identifier" {
                b.member_or_name(value, label, Space::VALUE);
            } else {
                walk(b, label);
            }
        }
    }
}
