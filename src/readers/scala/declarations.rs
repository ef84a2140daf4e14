//! What Scala's declarations define.  A class and its companion have a space each.

use rxref_facts::{Builder, Expr, ExprId, Need, Reach, Region, Sort, Space, Span};

use super::read::{self, TERM, field, walk};
use crate::tree::{self, Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// A package, or a package object, whose members are those of its package.
pub fn package(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let outer = b.scope;
    if node.kind() == "package_object" {
        b.declare(name, Sort::Module, Space::NONE, UNKNOWN);
        b.package(&[name]);
    } else {
        b.package(&name.parts());
    }
    for base in node.field("extend").map_or(Vec::new(), |it| it.fields("type")) {
        let base = b.within(outer, |b| walk(b, base));
        b.open(base, false);
    }
    field(b, node, "body");
    if node.field("body").is_some() {
        b.leave(outer, node.end_byte());
    }
}

/// `import a.b, c.{d => e, _}`, or an `export`.
pub fn import(b: &mut Builder, node: Node) {
    for clause in node.every().split(|it| it.kind() == ",") {
        let named: Vec<_> =
            clause.iter().copied().filter(|it| it.is_named() && !it.is_extra()).collect();
        let Some((&last, path)) = named.split_last() else { continue };
        let of = b.qualifier(path);
        for selector in if last.kind() == "namespace_selectors" { last.parts() } else { vec![last] }
        {
            let name = selector.field("name").unwrap_or(selector);
            if selector.kind() == "namespace_wildcard" {
                b.open(of, node.has("export"));
            } else if name.kind().ends_with("identifier") {
                let mut target = b.access(Some(of), name, Space::ANY);
                if !b.is_capital(name) {
                    let package = b.any_namespace(&[path, &[name]].concat());
                    target = b.expr(Expr::Either(target, package));
                }
                let import =
                    b.import_as(selector.field("alias").unwrap_or(name), Space::ANY, target);
                b[import].reach = if node.has("export") { Reach::Any } else { Reach::Bare };
            }
        }
    }
}

/// A class, a trait, an object, an enum or one of its cases.
pub fn class(b: &mut Builder, node: Node) {
    b.each(node.of_kind("annotation"), walk);
    let Some(name) = node.field("name") else { return };
    let is_case = node.has("case") || node.kind() == "full_enum_case";
    let (sort, space) = match node.kind() {
        "object_definition" | "simple_enum_case" => (Sort::Module, Space::VALUE),
        "enum_definition" => (Sort::Type, Space::ANY),
        _ => (Sort::Type, if is_case { Space::TYPE | Space::CALL } else { Space::TYPE }),
    };
    let (class, outer) = (b.declare(name, sort, space, UNKNOWN), b.this());
    let (members, receiver) = b.inside(class, Region::Type, |b| {
        type_parameters(b, node.field("type_parameters"));
        let receiver = constructor(b, &node.fields("class_parameters"), is_case);
        node.field("extend").into_iter().for_each(|clause| parents(b, clause));
        if node.kind().ends_with("_enum_case") {
            b.base(outer);
        }
        node.fields("body").into_iter().for_each(|body| _ = b.children(body, walk));
        (b[b.scope].symbols.clone(), receiver)
    });
    if node.first("modifiers").is_some_and(|it| it.has("implicit")) && receiver != UNKNOWN {
        b.extension(receiver, |b| {
            for member in members {
                if !b[member].is_unlisted && b[member].reach == Reach::Any {
                    b.twin(member, b.spell(b[member].span), b[member].sort, b[member].space);
                }
            }
        });
    }
}

/// Makes the parameters in `lists` members too, and returns the type of the first.
fn constructor(b: &mut Builder, lists: &[Node], is_case: bool) -> ExprId {
    let Some(&first) = lists.first() else { return UNKNOWN };
    let (class, mut types) = (b.scope, Vec::new());
    b.primary_constructor(tree::span(lists), |b| {
        for (list, part) in
            lists.iter().flat_map(|&it| it.parts().into_iter().map(move |part| (it, part)))
        {
            let Some((name, ty)) = parameter(b, part, list == first) else { continue };
            let member = b.within(class, |b| b.variable(name, ty, UNKNOWN, 0));
            if !(is_case && list == first || part.has("val") || part.has("var")) {
                (b[member].reach, b[member].is_unlisted) = (Reach::Bare, true);
            }
            types.push(ty);
        }
    });
    types.first().copied().unwrap_or(UNKNOWN)
}

/// Adds the types in `node` as bases.  The last that is mixed in is searched first.
pub fn parents(b: &mut Builder, node: Node) {
    let mut base = UNKNOWN;
    for part in node.parts() {
        match part.kind() {
            "compound_type" | "applied_constructor_type" => parents(b, part),
            "arguments" => _ = read::call(b, base, Some(part)),
            "template_body" | "early_defs" => _ = b.children(part, walk),
            _ => {
                base = b.inherit(|b| walk(b, part));
                let scope = b.scope;
                b[scope].bases.rotate_right(1);
            }
        }
    }
}

/// `self: A =>`
pub fn self_type(b: &mut Builder, node: Node) {
    let parts = node.parts();
    let Some((&name, types)) = parts.split_first() else { return };
    let this = b.this();
    if b.spell(name) != "this" {
        let own = b.declare(name, Sort::Field, Space::VALUE, this);
        (b[own].reach, b[own].is_unlisted) = (Reach::Bare, true);
    }
    types.iter().for_each(|&ty| _ = b.inherit(|b| walk(b, ty)));
}

fn type_parameters(b: &mut Builder, list: Option<Node>) {
    let mut last = None;
    for part in list.map_or(Vec::new(), Node::parts) {
        match part.kind() {
            "identifier" => last = Some(b.declare(part, Sort::TypeParameter, Space::TYPE, UNKNOWN)),
            "covariant_type_parameter" | "contravariant_type_parameter" => {
                type_parameters(b, Some(part))
            }
            "upper_bound" => {
                let bound = field(b, part, "type");
                last.into_iter().for_each(|it| b[it].ty = bound);
            }
            "type_parameters" => {}
            _ => _ = walk(b, part),
        }
    }
}

pub fn alias(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    b.alias(name, |b| {
        type_parameters(b, node.field("type_parameters"));
        let bounds = node.fields("bound").into_iter().filter_map(|it| it.field("type"));
        b.each(bounds.chain(node.field("type")), walk)
    });
}

/// A `def` or a `given`.  One that takes no arguments is read as a field.
pub fn function(b: &mut Builder, node: Node) {
    b.each(node.of_kind("annotation"), walk);
    let lists = node.of_kind("parameters");
    let first = lists.first().filter(|it| !it.has("implicit") && !it.has("using"));
    let read = |b: &mut Builder| {
        type_parameters(b, node.first("type_parameters"));
        for list in &lists {
            list.parts().into_iter().for_each(|part| _ = parameter(b, part, Some(list) == first));
        }
        let result = b.each(node.fields("return_type"), walk);
        let value = match node.field("body") {
            Some(body) if body.kind().ends_with("template_body") => {
                b.object(body.start_byte(), |b| {
                    b.base(result);
                    b.children(body, walk);
                })
            }
            body => b.each(body, walk),
        };
        b.expect(value, result);
        if result == UNKNOWN { value } else { result }
    };
    match node.field("name") {
        Some(name) if b.spell(name) == "this" => {
            _ = b.constructor(Span::from(name.start_byte()..node.end_byte()), read)
        }
        Some(name) => {
            let function =
                b.function(name, if first.is_some() { Sort::Function } else { Sort::Field }, read);
            b[function].space = TERM;
        }
        None => _ = b.scoped(Region::Function, read),
    }
}

/// Only the first list of parameters is what a call is matched with.  The others are locals.
pub fn parameter<'n>(
    b: &mut Builder,
    node: Node<'n>,
    is_first: bool,
) -> Option<(Node<'n>, ExprId)> {
    let (name, mut ty) = (node.field("name")?, field(b, node, "type"));
    field(b, node, "default_value");
    if node.has("repeated_parameter_type") {
        is_first.then(|| b.parameter(name, ty, Need::Many));
        ty = b.builtin("Seq", &[ty]);
    } else if is_first {
        b.parameter(name, ty, if node.has("=") { Need::Optional } else { Need::One });
        return Some((name, ty));
    }
    b.local(name, ty);
    Some((name, ty))
}

/// `extension (a: A) def ...`
pub fn extension(b: &mut Builder, node: Node) {
    b.scoped(Region::Block, |b| {
        type_parameters(b, node.first("type_parameters"));
        let parts = node.of_kind("parameters").into_iter().flat_map(Node::parts);
        let types: Vec<_> = parts.filter_map(|part| Some(parameter(b, part, false)?.1)).collect();
        b.extension(types.first().copied().unwrap_or(UNKNOWN), |b| {
            b.each(node.fields("body"), walk);
        });
    });
}

/// `val` or `var`, with or without a value.
pub fn variables(b: &mut Builder, node: Node) {
    b.each(node.of_kind("annotation"), walk);
    let (written, value) = (field(b, node, "type"), field(b, node, "value"));
    b.expect(value, written);
    let ty = if written == UNKNOWN { value } else { written };
    for target in node.fields("name").into_iter().chain(node.field("pattern")) {
        match target.kind() {
            "identifier" | "operator_identifier" => _ = b.variable(target, ty, UNKNOWN, 0),
            "identifiers" => {
                target.parts().into_iter().for_each(|it| _ = b.variable(it, ty, UNKNOWN, 0))
            }
            _ => read::pattern(b, target, ty),
        }
    }
}
