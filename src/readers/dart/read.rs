//! The facts of Dart's expressions, types, patterns and statements.

use rxref_facts::{Arguments, Builder, Expr, ExprId, Region, Sort, Space};

use super::{declarations as declare, imports};
use crate::tree::{self, Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    let comments = "comment block_comment documentation_comment documentation_block_comment";
    b.mark_prose(root, comments, "string_literal", "template_substitution");
    b.children(root, walk)
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" | "identifier_dollar_escaped" | "type_identifier" => b.name(node, Space::ANY),
        "this" => b.this(),
        "super" => b.expr(Expr::Super(b.scope)),
        "member_expression" | "null_aware_member_expression" | "assignable_expression" => {
            member(b, node)
        }
        "constant_pattern" | "qualified_name"
            if node.parts().iter().all(|it| it.kind() == "identifier") =>
        {
            dotted(b, node.parts())
        }
        "static_member_shorthand" => shorthand(b, node).1,
        "call_expression" => match node.field("function") {
            Some(function) if function.kind() == "static_member_shorthand" => {
                let (member, whole) = shorthand(b, function);
                call(b, member, node);
                whole
            }
            function => {
                let callee = b.each(function, walk);
                call(b, callee, node)
            }
        },
        "new_expression"
        | "const_object_expression"
        | "constructor_invocation"
        | "annotation"
        | "constructor_tearoff" => {
            let head = node.parts().into_iter().filter(|it| !it.kind().ends_with("arguments"));
            let class = dotted(b, head.collect());
            call(b, class, node)
        }
        "redirection" | "initializer_list_entry" if node.has("arguments") => {
            let class = if node.has("super") { b.expr(Expr::Super(b.scope)) } else { b.this() };
            let callee =
                node.first("identifier").map_or(class, |it| b.member(class, it, Space::ANY));
            call(b, callee, node)
        }
        "instantiation_expression" => {
            let generic = field(b, node, "function");
            applied(b, generic, node)
        }
        "index_expression" | "null_aware_index_expression" => {
            let (of, _) = (field(b, node, "object"), field(b, node, "index"));
            b.implied_calls(of, &["[]"])
        }
        "cascade" => {
            let of = b.each(node.named_child(0), walk);
            node.of_kind("cascade_section").into_iter().for_each(|it| _ = cascade(b, it, of));
            of
        }
        "await_expression" => {
            let future = b.each(node.parts(), walk);
            b.step(future, "_value")
        }
        "function_expression" => b.lambda(node.start_byte(), |b| {
            declare::type_parameters(b, node);
            declare::signature(b, node);
            field(b, node, "body")
        }),
        "assignment_expression" | "equality_expression" => {
            let [left, .., right] = b.list(node.parts(), walk)[..] else { return UNKNOWN };
            b.expect(right, left);
            UNKNOWN
        }
        "type_test_expression" => {
            let [value, test] = node.parts()[..] else { return b.children(node, walk) };
            let types = vec![walk(b, value), walk(b, test)];
            b.narrow(value, types)
        }
        "if_null_expression" => {
            let choices = b.list(node.parts(), walk);
            b.known_of(choices)
        }
        "unary_expression" if !node.has("await_expression") => b.children(node, walk),
        "parenthesized_expression"
        | "null_assertion_expression"
        | "type_cast_expression"
        | "type_cast"
        | "type_test"
        | "unary_expression"
        | "function_expression_body" => b.each(node.parts(), walk),
        "list_literal" => {
            let written = node.first("type_arguments").map(|it| b.each(it.parts(), walk));
            let elements =
                b.list(node.parts().into_iter().filter(|it| it.kind() != "type_arguments"), walk);
            b.builtin("List", &[written.or(elements.first().copied()).unwrap_or(UNKNOWN)])
        }
        "type" if matches!(b.spell(node), "dynamic" | "Object" | "Object?") => UNKNOWN,
        "type" if node.has("type_identifier") => {
            let ty = dotted(b, node.of_kind("type_identifier"));
            applied(b, ty, node)
        }
        "type" | "normal_parameter_type" => b.each(node.parts(), walk),
        "typed_identifier" | "record_type_field" => b.each(node.first("type"), walk),
        "function_type" => b.scoped(Region::Block, |b| {
            declare::type_parameters(b, node);
            let result = b.each(node.first("type"), walk);
            let parameters = b.list(node.parts_of("parameter_type_list"), walk);
            b.function_type(node.start_byte(), &parameters, result)
        }),
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "import_specification" | "library_export" | "part_directive" | "part_of_directive" => {
            imports::directive(b, node);
        }
        "class_declaration"
        | "mixin_declaration"
        | "enum_declaration"
        | "extension_type_declaration" => declare::class(b, node),
        "extension_declaration" => declare::extension(b, node),
        "enum_entry" => declare::enum_entry(b, node),
        "type_alias" => declare::alias(b, node),
        "declaration"
        | "method_declaration"
        | "function_declaration"
        | "getter_declaration"
        | "setter_declaration"
        | "local_function_declaration"
        | "external_function_declaration"
        | "external_getter_declaration"
        | "external_setter_declaration"
        | "external_variable_declaration"
        | "top_level_variable_declaration"
        | "initialized_variable_declaration"
        | "variable_pattern" => declare::member(b, node),
        "field_initializer" => {
            let this = b.this();
            let (own, value) = (
                node.field("name").map(|it| b.member(this, it, Space::ANY)),
                field(b, node, "value"),
            );
            b.expect(value, own.unwrap_or(UNKNOWN));
        }
        "return_statement" | "function_body" => {
            let value = b.each(node.parts(), walk);
            b.returned(value);
        }
        "object_pattern" => object_pattern(b, node),
        "catch_clause" => node.parts().into_iter().for_each(|name| _ = b.local(name, UNKNOWN)),
        "try_statement" => handlers(b, node),
        "for_statement" | "for_element" => b.scoped(Region::Block, |b| for_each(b, node)),
        "labeled_statement" => {
            let label = node.named_child(0).map(|it| it.first("identifier").unwrap_or(it));
            label.map(|label| b.define(label, Sort::Label));
            b.each(node.parts().into_iter().skip(1), walk);
        }
        "break_statement" | "continue_statement" => {
            node.first("identifier").map(|label| b.name(label, Space::LABEL));
        }
        "block"
        | "if_statement"
        | "if_element"
        | "switch_statement_case"
        | "switch_expression_case" => {
            b.scoped(Region::Block, |b| b.children(node, walk));
        }
        "label" | "library_name" | "symbol_literal" => {}
        _ => _ = b.children(node, walk),
    }
}

pub fn field(b: &mut Builder, node: Node, name: &str) -> ExprId {
    b.each(node.field(name), walk)
}

/// The first of `parts`, and its members in turn.
fn dotted(b: &mut Builder, parts: Vec<Node>) -> ExprId {
    let first = b.each(parts.first().copied(), walk);
    parts.into_iter().skip(1).fold(first, |of, name| b.member(of, name, Space::ANY))
}

fn applied(b: &mut Builder, generic: ExprId, node: Node) -> ExprId {
    let arguments = b.list(node.parts_of("type_arguments"), walk);
    b.applied(generic, arguments)
}

fn member(b: &mut Builder, node: Node) -> ExprId {
    let (object, name) = (node.field("object").or(node.child(0)), node.field("property"));
    let of = b.each(object, walk);
    b.each(node.parts().into_iter().filter(|&it| Some(it) != object && Some(it) != name), walk);
    match name {
        Some(name) => b.member(of, name, Space::ANY),
        None if node.child_count() == 1 => of,
        None => UNKNOWN,
    }
}

/// See [`Builder::shorthand`].
fn shorthand(b: &mut Builder, node: Node) -> (ExprId, ExprId) {
    node.first("identifier").map_or((UNKNOWN, UNKNOWN), |name| b.shorthand(name))
}

/// A part of `a..b.c() = d`, where `of` is the `a`.
fn cascade(b: &mut Builder, node: Node, of: ExprId) -> ExprId {
    let mut own = of;
    for part in node.parts() {
        match part.kind() {
            "identifier" if node.kind() != "cascade_section" && !node.has("[") => {
                own = b.member(own, part, Space::ANY);
            }
            "arguments" => own = call(b, own, node),
            kind if kind.starts_with("cascade_") => own = cascade(b, part, own),
            _ => _ = walk(b, part),
        }
    }
    if node.has("[") { UNKNOWN } else { own }
}

/// A call of `callee`, if `node` has arguments.
pub fn call(b: &mut Builder, callee: ExprId, node: Node) -> ExprId {
    let Some(list) = node.first("arguments").or(node.first("annotation_arguments")) else {
        return callee;
    };
    let (mut positional, mut named) = (Arguments::within(list), Vec::new());
    for part in list.parts() {
        match part.first("label").and_then(|it| it.named_child(0)) {
            Some(name) if part.kind() == "named_argument" => {
                let value = b.each(part.parts(), walk);
                named.push((part.into(), b.named_argument(callee, name, value)));
            }
            _ => positional.push(part, walk(b, part)),
        }
    }
    positional.items.extend(named);
    b.call(callee, positional)
}

/// `A(name: pattern, :var other)`
fn object_pattern(b: &mut Builder, node: Node) {
    let class = dotted(b, node.of_kind("type_identifier"));
    for part in node.parts().into_iter().filter(|it| it.kind() != "type_identifier") {
        match part.first("identifier").filter(|_| part.kind() == "label") {
            Some(name) => b.member(class, name, Space::ANY),
            None => walk(b, part),
        };
    }
}

/// Each `on A catch (e) {}` is a run of children that ends with its block.
fn handlers(b: &mut Builder, node: Node) {
    for handler in node.parts().split_inclusive(|it| it.kind() == "block") {
        b.block_at(tree::span(handler), |b| {
            handler.iter().fold(UNKNOWN, |ty, &part| {
                walk(b, part);
                let own = part.field("exception").and_then(|it| b.find(b.scope, b.spell(it)));
                own.into_iter().for_each(|own| b[own].ty = ty);
                if part.kind() == "type" { walk(b, part) } else { UNKNOWN }
            })
        });
    }
}

fn for_each(b: &mut Builder, node: Node) {
    let (Some(name), Some(all)) = (node.field("name"), node.field("value")) else {
        b.children(node, walk);
        return;
    };
    let (ty, iterable) = (b.each(node.first("type"), walk), walk(b, all));
    let element = b.implied(iterable, "first");
    b.variable(name, ty, element, all.end_byte());
    b.each(node.parts().into_iter().filter(|it| it.start_byte() >= all.end_byte()), walk);
}
