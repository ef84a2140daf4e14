//! The facts of Scala's expressions, types and patterns.

use rxref_facts::{Arguments, Builder, Expr, ExprId, Need, Region, Space};

use super::declarations as declare;
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// Values and methods have one space.
pub const TERM: Space = Space::VALUE.with(Space::CALL);

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    let strings = "string interpolated_string character_literal";
    b.mark_prose(root, "comment block_comment", strings, "interpolation");
    b.children(root, walk)
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" | "operator_identifier" | "field_expression" | "stable_identifier" => {
            access(b, node, Space::VALUE)
        }
        "wildcard" => b.find(b.scope, "_").map_or(UNKNOWN, |it| b.expr(Expr::Symbol(it))),
        "call_expression" => {
            let callee = b.each(node.field("function"), callee);
            call(b, callee, node.field("arguments"))
        }
        "generic_function" => callee(b, node),
        "infix_expression" | "postfix_expression" => operation(b, node),
        "instance_expression" => creation(b, node),
        "lambda_expression" => b.lambda(node.start_byte(), |b| lambda(b, node)),
        "case_block" | "indented_cases" => b.lambda(node.start_byte(), |b| {
            let subject = b.implied_parameter("", node.start_byte(), UNKNOWN);
            let subject = b.expr(Expr::Symbol(subject));
            cases(b, node, subject)
        }),
        "match_expression" => {
            let subject = field(b, node, "value");
            node.field("body").map_or(UNKNOWN, |body| cases(b, body, subject))
        }
        "block" | "indented_block" => b.scoped(Region::Block, |b| b.each(node.parts(), walk)),
        "parenthesized_expression"
        | "ascription_expression"
        | "lazy_parameter_type"
        | "repeated_parameter_type"
        | "singleton_type" => b.each(node.parts(), walk),
        "if_expression" => {
            b.each(node.fields("condition"), walk);
            let choices = ["consequence", "alternative"].map(|name| field(b, node, name));
            b.known_of(choices.into())
        }
        "tuple_expression" | "tuple_type" => {
            let parts = b.list(node.parts(), walk);
            if let [only] = parts[..] { only } else { b.expr(Expr::Tuple(parts)) }
        }
        "string" => b.builtin("String", &[]),
        "integer_literal" if b.spell(node).parse::<i32>().is_ok() => b.builtin("Int", &[]),
        _ => written(b, node),
    }
}

/// The type that `node` writes, if it is no statement.
fn written(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "type_identifier" if matches!(b.spell(node), "Any" | "AnyRef") => UNKNOWN,
        "type_identifier" => b.access(None, node, Space::TYPE),
        "stable_type_identifier" | "projected_type" => select(b, node, Space::TYPE),
        "generic_type" => {
            let generic = field(b, node, "type");
            applied(b, generic, node)
        }
        "function_type" => {
            let list = node.parts_in("parameter_types");
            let (parameters, result) = (b.list(list, walk), field(b, node, "return_type"));
            b.function_type(node.start_byte(), &parameters, result)
        }
        "compound_type" | "annotated_type" => {
            let parts = b.list(node.parts(), walk);
            b.known_of(parts)
        }
        "refinement" | "structural_type" => {
            b.object(node.start_byte(), |b| _ = b.children(node, walk))
        }
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "package_clause" | "package_object" => declare::package(b, node),
        "import_declaration" | "export_declaration" => declare::import(b, node),
        "class_definition" | "trait_definition" | "object_definition" | "enum_definition"
        | "simple_enum_case" | "full_enum_case" => declare::class(b, node),
        "function_definition" | "function_declaration" | "given_definition" => {
            declare::function(b, node);
        }
        "val_definition" | "var_definition" | "val_declaration" | "var_declaration" => {
            declare::variables(b, node);
        }
        "type_definition" => declare::alias(b, node),
        "extension_definition" => declare::extension(b, node),
        "self_type" => declare::self_type(b, node),
        "for_expression" | "catch_clause" => b.scoped(Region::Block, |b| {
            let own = node.field("pattern");
            own.into_iter().for_each(|it| pattern(b, it, UNKNOWN));
            b.each(node.parts().into_iter().filter(|&it| Some(it) != own), walk);
        }),
        "enumerator" => enumerator(b, node),
        _ => _ = b.children(node, walk),
    }
}

pub fn field(b: &mut Builder, node: Node, name: &str) -> ExprId {
    b.each(node.field(name), walk)
}

fn applied(b: &mut Builder, generic: ExprId, node: Node) -> ExprId {
    let arguments = b.list(node.parts_in("type_arguments"), walk);
    b.applied(generic, arguments)
}

/// `name` or `a.name`.
fn access(b: &mut Builder, node: Node, space: Space) -> ExprId {
    match (node.kind(), b.spell(node)) {
        (_, "this") => b.this(),
        (_, "super") => b.expr(Expr::Super(b.scope)),
        ("field_expression" | "stable_identifier" | "stable_type_identifier", _) => {
            select(b, node, space)
        }
        _ => term(b, None, node, space),
    }
}

fn select(b: &mut Builder, node: Node, space: Space) -> ExprId {
    let [object, name] = node.parts()[..] else { return b.children(node, walk) };
    let names = object.path(object.kind());
    let of = match b.spell(name) {
        "this" if names.len() == 1 => return b.access(None, object, Space::TYPE | Space::VALUE),
        _ if b.is_capital(name)
            && object.kind().ends_with("identifier")
            && b.is_package(&names) =>
        {
            b.qualifier(&names)
        }
        _ => walk(b, object),
    };
    let is_path = b.is_capital(name)
        && matches!(object.kind(), "identifier" | "field_expression" | "stable_identifier");
    let of = if is_path { b.or_namespace(of, &names) } else { of };
    term(b, Some(of), name, space)
}

/// A capital may be a class with no companion, as all of Java's are.
fn term(b: &mut Builder, of: Option<ExprId>, name: Node, space: Space) -> ExprId {
    match space {
        Space::TYPE => b.access(of, name, space),
        _ if b.is_capital(name) => b.access_in(of, name, [space, Space::TYPE]),
        _ => b.access(of, name, TERM),
    }
}

fn callee(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" | "field_expression" => access(b, node, TERM),
        "generic_function" => {
            let generic = b.each(node.field("function"), callee);
            let applied = applied(b, generic, node);
            let is_cast =
                node.field("function").is_some_and(|it| b.spell(it).ends_with(".asInstanceOf"));
            match &b.facts()[applied] {
                Expr::Apply(_, types) if is_cast => types[0],
                _ => applied,
            }
        }
        _ => walk(b, node),
    }
}

/// A call of `callee` with `arguments`, which are in parentheses or are one expression.
pub fn call(b: &mut Builder, callee: ExprId, arguments: Option<Node>) -> ExprId {
    let Some(list) = arguments else { return callee };
    let is_list = matches!(list.kind(), "arguments" | "parenthesized_expression");
    let parts = if is_list { list.parts() } else { vec![list] };
    let mut arguments = Arguments::within(list);
    b.add_arguments(&mut arguments, parts, |b, part| b.at(part, |b| argument(b, callee, part)));
    b.call(callee, arguments)
}

fn argument(b: &mut Builder, callee: ExprId, node: Node) -> ExprId {
    let at = node.start_byte();
    match node.field("left").filter(|it| it.kind() == "identifier" && node.has("=")) {
        Some(name) => {
            let value = field(b, node, "right");
            b.named_argument(callee, name, value)
        }
        None if b.spell(node).starts_with("_.") => b.lambda(at, |b| {
            b.implied_parameter("_", at, UNKNOWN);
            walk(b, node)
        }),
        None if node.kind() == "colon_argument" => b.lambda(at, |b| lambda(b, node)),
        None => walk(b, node),
    }
}

/// `a name b` or `a name`.  An operator that ends in a colon is a member of its right side.
fn operation(b: &mut Builder, node: Node) -> ExprId {
    let parts = node.parts();
    let [left, name, ref rest @ ..] = parts[..] else { return b.children(node, walk) };
    let (object, argument) = match rest.first() {
        Some(&right) if b.spell(name).ends_with(':') => (right, Some(left)),
        right => (left, right.copied()),
    };
    let of = walk(b, object);
    let method = b.access(Some(of), name, TERM);
    call(b, method, argument)
}

fn creation(b: &mut Builder, node: Node) -> ExprId {
    if node.has("template_body") || node.has("compound_type") {
        return b.object(node.start_byte(), |b| declare::parents(b, node));
    }
    let class = b.each(node.named_child(0), walk);
    node.fields("arguments").into_iter().for_each(|list| _ = call(b, class, Some(list)));
    class
}

fn lambda(b: &mut Builder, node: Node) -> ExprId {
    let head = [node.fields("parameters"), node.fields("lambda_start")].concat();
    for &part in &head {
        match part.kind() {
            "identifier" | "wildcard" => _ = b.parameter(part, UNKNOWN, Need::One),
            "bindings" => {
                part.parts().into_iter().for_each(|it| _ = declare::parameter(b, it, true))
            }
            _ => _ = walk(b, part),
        }
    }
    b.each(node.parts().into_iter().filter(|it| !head.contains(it)), walk)
}

fn cases(b: &mut Builder, node: Node, subject: ExprId) -> ExprId {
    for clause in node.parts() {
        b.block_at(clause, |b| {
            let own = clause.field("pattern");
            own.into_iter().for_each(|it| pattern(b, it, subject));
            b.each(clause.parts().into_iter().filter(|&it| Some(it) != own), walk);
        });
    }
    UNKNOWN
}

/// `a <- all` or `a = one`, in a `for`.  Each starts a scope, which the `for` ends.
fn enumerator(b: &mut Builder, node: Node) {
    let parts = node.parts();
    let [target, value, ref guards @ ..] = parts[..] else {
        b.children(node, walk);
        return;
    };
    let value = walk(b, value);
    let ty = if node.has("=") { value } else { b.implied(value, "head") };
    b.enter(Region::Block);
    pattern(b, target, ty);
    b.each(guards.iter().copied(), walk);
}

/// Defines the names of a pattern that a `subject` is matched with.
pub fn pattern(b: &mut Builder, node: Node, subject: ExprId) {
    match node.kind() {
        "identifier" if !b.is_capital(node) && !b.spell(node).starts_with('`') => {
            b.variable(node, subject, UNKNOWN, 0);
        }
        "typed_pattern" => {
            let ty = field(b, node, "type");
            node.field("pattern").into_iter().for_each(|it| pattern(b, it, ty));
        }
        "capture_pattern" => {
            node.field("name").map(|name| b.variable(name, UNKNOWN, UNKNOWN, 0));
            node.field("pattern").into_iter().for_each(|it| pattern(b, it, subject));
        }
        "case_class_pattern" => {
            let class = node.field("type").map_or(UNKNOWN, |it| access(b, it, TERM));
            // Its parts have the types of the arguments that would make it.
            let made = b.expr(Expr::Call(class, Vec::new()));
            for (index, part) in (0..).zip(node.fields("pattern")) {
                let is_some = node.field("type").is_some_and(|it| b.spell(it) == "Some");
                let ty = if is_some {
                    b.implied(subject, "head")
                } else {
                    b.expr(Expr::Argument(made, index))
                };
                pattern(b, part, ty);
            }
        }
        "tuple_pattern" => {
            for (index, part) in (0..).zip(node.parts()) {
                let ty = b.expr(Expr::Nth(subject, index));
                pattern(b, part, ty);
            }
        }
        kind if kind.ends_with("_pattern") => {
            node.parts().into_iter().for_each(|part| pattern(b, part, UNKNOWN));
        }
        _ => _ = walk(b, node),
    }
}
