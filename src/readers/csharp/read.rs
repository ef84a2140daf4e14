//! The facts of the expressions, types and statements of C#.

use rxref_facts::forms::NAMED;
use rxref_facts::{Builder, Expr, ExprId, Region, Sort, Space};

use super::declarations as declare;
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// A type is not called without `new`.
const CALLED: [Space; 2] = [Space::CALL, Space::VALUE];

/// The name of `this[...]`.
pub const INDEXER: &str = "[]";

/// The name of what stands before `?.`, in the scope of what follows it.
const CONDITION: &str = "?";

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    let strings = "string_literal verbatim_string_literal raw_string_literal character_literal \
        interpolated_string_expression";
    b.mark_prose(root, "comment documentation_comment", strings, "interpolation");
    b.children(root, walk)
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier"
        | "generic_name"
        | "member_access_expression"
        | "member_binding_expression" => access(b, node, NAMED),
        "this" => b.this(),
        "base" => b.expr(Expr::Super(b.scope)),
        "invocation_expression" => {
            let callee = node.field("function").map_or(UNKNOWN, |it| access(b, it, CALLED));
            arguments(b, callee, node.field("arguments"))
        }
        "conditional_access_expression" => conditional_access(b, node),
        "element_access_expression" => {
            let (of, _) = (field(b, node, "expression"), field(b, node, "subscript"));
            b.implied(of, INDEXER)
        }
        "object_creation_expression" => {
            let class = b.each(node.field("type"), written);
            creation(b, node, class)
        }
        "implicit_object_creation_expression" => {
            let (class, expr) = b.expected(node.start_byte());
            creation(b, node, class);
            expr
        }
        "anonymous_object_creation_expression" => anonymous_object(b, node),
        "with_expression" => {
            let of = b.each(node.named_child(0), walk);
            node.of_kind("with_initializer").into_iter().for_each(|it| initializer(b, it, of));
            of
        }
        "lambda_expression" | "anonymous_method_expression" => {
            b.lambda(node.start_byte(), |b| declare::signature(b, node))
        }
        "assignment_expression" => {
            let (target, value) = (field(b, node, "left"), field(b, node, "right"));
            b.expect(value, target);
            target
        }
        "await_expression" => {
            let task = b.each(node.parts(), walk);
            b.implied(task, "Result")
        }
        "parenthesized_expression"
        | "postfix_unary_expression"
        | "arrow_expression_clause"
        | "ref_expression"
        | "checked_expression" => b.each(node.parts(), walk),
        "conditional_expression" => {
            let choices = b.list(node.parts(), walk);
            b.known_of(choices.into_iter().skip(1).collect())
        }
        "binary_expression" if node.has("??") => {
            let choices = b.list(node.parts(), walk);
            b.known_of(choices)
        }
        "as_expression" | "is_expression" => {
            let (_, ty) = (field(b, node, "left"), b.each(node.field("right"), written));
            if node.has("as") { ty } else { UNKNOWN }
        }
        "cast_expression" | "array_creation_expression" | "default_expression" => typed(b, node),
        "string_literal" | "verbatim_string_literal" | "interpolated_string_expression" => {
            b.children(node, walk);
            b.builtin("String", &[])
        }
        "null_literal" => ExprId::NULL,
        "boolean_literal" => b.builtin("Boolean", &[]),
        "integer_literal" if b.spell(node).parse::<i32>().is_ok() => b.builtin("Int32", &[]),
        "predefined_type" | "qualified_name" | "alias_qualified_name" => written(b, node),
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "namespace_declaration" | "file_scoped_namespace_declaration" => {
            declare::namespace(b, node)
        }
        "using_directive" => declare::using(b, node),
        "class_declaration"
        | "struct_declaration"
        | "interface_declaration"
        | "enum_declaration"
        | "record_declaration"
        | "union_declaration" => declare::class(b, node),
        "method_declaration"
        | "constructor_declaration"
        | "local_function_statement"
        | "delegate_declaration" => declare::function(b, node),
        "operator_declaration" | "conversion_operator_declaration" | "destructor_declaration" => {
            b.scoped(Region::Function, |b| declare::signature(b, node));
        }
        "property_declaration" | "event_declaration" | "indexer_declaration" => {
            declare::property(b, node);
        }
        "extension_declaration" => declare::extension(b, node),
        "field_declaration" | "event_field_declaration" => declare::fields(b, node),
        "variable_declaration" => declare::variables(b, node, false),
        "enum_member_declaration" => declare::enum_member(b, node),
        "preproc_define" => {
            let name = node
                .named_child(0)
                .map(|it| it.start_byte()..it.start_byte() + b.spell(it).trim_end().len());
            name.map(|name| b.define(name, Sort::Macro));
        }
        "attribute" => attribute(b, node),
        "return_statement" => {
            let value = b.each(node.parts(), walk);
            b.returned(value);
        }
        "labeled_statement" => {
            node.first("identifier").map(|label| b.define(label, Sort::Label));
            b.each(node.parts().into_iter().skip(1), walk);
        }
        "goto_statement" if !node.has("case") => {
            node.first("identifier").map(|label| b.name(label, Space::LABEL));
        }
        "foreach_statement" => b.scoped(Region::Block, |b| {
            iterate(b, node, node.field("left"), node.field("right"));
            field(b, node, "body");
        }),
        "from_clause" => iterate(b, node, node.field("name"), node.parts().pop()),
        "recursive_pattern" => recursive_pattern(b, node),
        "block"
        | "for_statement"
        | "using_statement"
        | "catch_clause"
        | "fixed_statement"
        | "switch_expression_arm"
        | "switch_body"
        | "while_statement"
        | "query_expression" => {
            b.scoped(Region::Block, |b| typed(b, node));
        }
        "argument" | "tuple_element" => _ = b.each(node.parts().pop(), walk),
        _ => _ = typed(b, node),
    }
}

/// Walks a node that may have a type, and names that it defines with it.  Returns the type.
fn typed(b: &mut Builder, node: Node) -> ExprId {
    let (ty, names) = (node.field("type"), node.fields("name"));
    let written = b.each(ty, written);
    for part in node.parts().into_iter().filter(|&it| Some(it) != ty) {
        if names.contains(&part) && part.kind() == "identifier" {
            b.local(part, written);
        } else {
            walk(b, part);
        }
    }
    written
}

pub fn field(b: &mut Builder, node: Node, name: &str) -> ExprId {
    b.each(node.field(name), walk)
}

/// The type that `node` writes.
pub fn written<'n>(b: &mut Builder, node: Node<'n>) -> ExprId {
    match node.kind() {
        "identifier" if b.spell(node) == "dynamic" => UNKNOWN,
        "identifier" | "generic_name" => {
            simple(b, None, node, |b, of, name| b.access(of, name, Space::TYPE))
        }
        "qualified_name" | "alias_qualified_name" => {
            let qualifier = node.field("qualifier");
            let names = qualifier.map_or(Vec::new(), |it| it.path("qualified_name"));
            let of = match qualifier {
                Some(other) if names.is_empty() => written(b, other),
                Some(_) => b.qualifier(&names),
                None => b.namespace(""),
            };
            let access = |b: &mut Builder, of, name: Node| b.access(of, name, Space::TYPE);
            node.field("name").map_or(UNKNOWN, |name| simple(b, Some(of), name, access))
        }
        "predefined_type" => {
            let name = match b.spell(node) {
                "string" => "String",
                "object" => "Object",
                "bool" => "Boolean",
                "int" => "Int32",
                other => &format!("_{other}"),
            };
            b.builtin(name, &[])
        }
        "array_type" => {
            let (element, _) = (b.each(node.field("type"), written), field(b, node, "rank"));
            b.builtin("_array", &[element])
        }
        "nullable_type" | "pointer_type" | "ref_type" | "scoped_type" | "tuple_element" => {
            b.each(node.field("type"), written)
        }
        "tuple_type" => {
            let element = |it: Node<'n>| Some((it.field("name")?, written(b, it)));
            let named = node.parts().into_iter().filter_map(element).collect();
            b.each(node.parts().into_iter().filter(|it| it.field("name").is_none()), written);
            nameless_type(b, node, named)
        }
        _ => b.children(node, written),
    }
}

/// A name with or without type arguments, which `access` looks for in `of`.
fn simple(
    b: &mut Builder,
    of: Option<ExprId>,
    node: Node,
    access: impl FnOnce(&mut Builder, Option<ExprId>, Node) -> ExprId,
) -> ExprId {
    let named = access(b, of, node.first("identifier").unwrap_or(node));
    let arguments = b.list(node.parts_of("type_argument_list"), written);
    b.applied(named, arguments)
}

/// `name`, `a.name` or `?.name`, in the first of `spaces` that has it.
fn access(b: &mut Builder, node: Node, spaces: [Space; 2]) -> ExprId {
    let of = match (node.kind(), node.field("expression")) {
        ("identifier" | "generic_name", _) => None,
        ("member_binding_expression", _) => Some(b.bound(CONDITION).map_or(UNKNOWN, |it| b[it].ty)),
        ("member_access_expression", Some(object)) => {
            let (of, names) = (walk(b, object), object.path("member_access_expression"));
            Some(if spaces == NAMED { b.or_namespace(of, &names) } else { of })
        }
        _ => return walk(b, node),
    };
    simple(b, of, node.field("name").unwrap_or(node), |b, of, name| b.access_in(of, name, spaces))
}

fn conditional_access(b: &mut Builder, node: Node) -> ExprId {
    let (at, condition) = (node.start_byte(), node.field("condition"));
    let of = b.each(condition, walk);
    let outer = b.scope;
    let (result, inner) = b.scoped(Region::Block, |b| {
        b.implied_parameter(CONDITION, at, of);
        (b.each(node.parts().into_iter().filter(|&it| Some(it) != condition), walk), b.scope)
    });
    // An `out var` among the arguments outlasts them.
    for symbol in b[inner].symbols.split_off(1) {
        b[symbol].scope = outer;
    }
    result
}

/// A call of `callee` with the arguments in `list`.
pub fn arguments(b: &mut Builder, callee: ExprId, list: Option<Node>) -> ExprId {
    let Some(list) = list else { return callee };
    let arguments = b.arguments(Some(list), |b, argument| {
        let value = b.each(argument.parts().pop(), walk);
        argument.field("name").map_or(value, |name| b.named_argument(callee, name, value))
    });
    b.call(callee, arguments)
}

fn creation(b: &mut Builder, node: Node, class: ExprId) -> ExprId {
    arguments(b, class, node.first("argument_list"));
    for part in node.parts_of("initializer_expression") {
        match part.field("left").filter(|it| it.kind() == "identifier" && part.has("=")) {
            Some(_) => initializer(b, part, class),
            None => _ = walk(b, part),
        }
    }
    class
}

/// `Name = value`, for a member of `of`.
fn initializer(b: &mut Builder, node: Node, of: ExprId) {
    let [name, value] = node.parts()[..] else { return };
    let member = b.access(Some(of), name, Space::VALUE);
    if value.kind() == "initializer_expression" {
        creation(b, node, member);
    } else {
        let value = walk(b, value);
        b.expect(value, member);
    }
}

fn anonymous_object(b: &mut Builder, node: Node) -> ExprId {
    let (mut members, mut name) = (Vec::new(), None);
    for part in node.parts() {
        let after = b.text[part.end_byte()..].trim_start();
        if after.starts_with('=') {
            name = Some(part);
        } else {
            let value = walk(b, part);
            members.extend(name.take().map(|name| (name, value)));
        }
    }
    nameless_type(b, node, members)
}

/// A tuple or an anonymous object, whose `members` have names and types.
fn nameless_type(b: &mut Builder, node: Node, members: Vec<(Node, ExprId)>) -> ExprId {
    b.object(node.start_byte(), |b| {
        for (name, ty) in members {
            let member = b.at(name, |b| b.declare(name, Sort::Field, Space::VALUE, ty));
            b[member].is_unlisted = true;
        }
    })
}

/// `[Name]` may mean the class `NameAttribute`.
fn attribute(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let class = if name.kind() == "identifier" {
        let names = [format!("{}Attribute", b.spell(name)), b.spell(name).into()];
        let [long, short] = names.map(|it| {
            let used = b.usage(&it, name.start_byte() as u32, Space::TYPE);
            b.expr(Expr::Name(used))
        });
        let either = b.expr(Expr::Either(long, short));
        b.used(name, either)
    } else {
        written(b, name)
    };
    arguments(b, class, node.first("attribute_argument_list"));
}

/// Defines the variable `each`, which goes through `all`.
fn iterate(b: &mut Builder, node: Node, each: Option<Node>, all: Option<Node>) {
    let (ty, all) = (b.each(node.field("type"), written), b.each(all, walk));
    let enumerator = b.implied_calls(all, &["GetEnumerator"]);
    let element = b.implied(enumerator, "Current");
    match each {
        Some(name) if name.kind() == "identifier" => _ = b.variable(name, ty, element, 0),
        other => _ = b.each(other, walk),
    }
}

/// `A { Name: pattern } a`
fn recursive_pattern(b: &mut Builder, node: Node) {
    let ty = b.each(node.field("type"), written);
    let clauses = node.parts().into_iter().filter(|it| it.kind().ends_with("_clause"));
    for part in clauses.flat_map(Node::parts) {
        let mut parts = part.parts();
        b.each(parts.pop(), walk);
        let names = parts.pop().map_or(Vec::new(), |it| it.path("member_access_expression"));
        names.into_iter().fold(ty, |of, name| b.access(Some(of), name, Space::VALUE));
    }
    node.field("name").map(|name| b.local(name, ty));
}
