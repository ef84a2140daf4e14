//! The facts of Swift's expressions, types and statements.

use rxref_facts::forms::{CALLED, NAMED};
use rxref_facts::{Builder, Expr, ExprId, Need, Region, Sort, Space, Span};

use super::declarations::{self as declare, written};
use super::patterns;
use crate::tree::{self, Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    let strings = "line_string_literal multi_line_string_literal raw_string_literal regex_literal";
    b.mark_prose(root, "comment multiline_comment", strings, "interpolated_expression");
    b.children(root, walk)
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "simple_identifier" | "navigation_expression" => access(b, node, NAMED),
        "self_expression" => b.this(),
        "super_expression" => b.expr(Expr::Super(b.scope)),
        "prefix_expression" if node.has(".") => shorthand(b, node).1,
        "call_expression" | "constructor_expression" | "macro_invocation" => invocation(b, node),
        "lambda_literal" => b.lambda(node.start_byte(), |b| closure(b, node)),
        "assignment" | "equality_expression" => {
            let [left, .., right] = b.list(node.parts(), walk)[..] else { return UNKNOWN };
            b.expect(right, left);
            UNKNOWN
        }
        "postfix_expression" | "nil_coalescing_expression" | "key_path_expression" => {
            b.list(node.parts(), walk).first().copied().unwrap_or(UNKNOWN)
        }
        "tuple_expression" => {
            let parts = b.list(node.fields("value"), walk);
            if let [only] = parts[..] { only } else { b.expr(Expr::Tuple(parts)) }
        }
        "array_literal" => {
            let first = b.list(node.parts(), walk).first().copied().unwrap_or(UNKNOWN);
            b.builtin("Array", &[first])
        }
        "try_expression"
        | "await_expression"
        | "as_expression"
        | "directly_assignable_expression"
        | "statements"
        | "type_annotation"
        | "optional_type"
        | "opaque_type"
        | "existential_type" => b.each(node.parts(), walk),
        "line_string_literal" => {
            b.children(node, walk);
            b.builtin("String", &[])
        }
        "integer_literal" => b.builtin("Int", &[]),
        _ => type_of(b, node),
    }
}

/// The type that `node` writes, if it is no statement.
fn type_of(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "user_type" if b.spell(node) == "Self" => b.this(),
        "user_type" if matches!(b.spell(node), "Any" | "AnyObject") => UNKNOWN,
        "type_identifier" => b.access(None, node, Space::TYPE),
        "user_type" => {
            let mut names = node.of_kind("type_identifier");
            names.pop_if(|it| b.spell(*it) == "Type");
            let ty = b.qualified(&names, Space::TYPE);
            let arguments = b.list(node.parts_of("type_arguments"), walk);
            b.applied(ty, arguments)
        }
        "array_type" | "dictionary_type" => {
            let arguments = b.list(node.parts().into_iter().filter(declare::is_type), walk);
            b.builtin(if node.kind() == "array_type" { "Array" } else { "Dictionary" }, &arguments)
        }
        "tuple_type" => {
            let parts = b.list(node.parts(), written);
            if let [only] = parts[..] { only } else { b.expr(Expr::Tuple(parts)) }
        }
        "function_type" => {
            let parameters = b.list(node.parts_in("params"), written);
            let result = b.each(node.parts().pop(), walk);
            b.function_type(node.start_byte(), &parameters, result)
        }
        "protocol_composition_type" | "metatype" => {
            let all = b.list(node.parts(), walk);
            b.known_of(all)
        }
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "import_declaration" => declare::import(b, node),
        "class_declaration" | "protocol_declaration" => declare::class(b, node),
        "function_declaration"
        | "protocol_function_declaration"
        | "init_declaration"
        | "deinit_declaration"
        | "subscript_declaration"
        | "macro_declaration" => {
            declare::function(b, node);
        }
        "property_declaration" | "protocol_property_declaration" => declare::variables(b, node),
        "typealias_declaration" | "associatedtype_declaration" => declare::alias(b, node),
        "enum_entry" => declare::enum_cases(b, node),
        "precedence_group_declaration" => {
            node.first("simple_identifier")
                .map(|it| b.declare(it, Sort::Type, Space::TYPE, UNKNOWN));
        }
        "computed_getter" | "computed_setter" | "willset_clause" | "didset_clause" => {
            b.scoped(Region::Block, |b| {
                let ty = b.bound("newValue").map_or(UNKNOWN, |it| b[it].ty);
                node.first("simple_identifier").map(|name| b.local(name, ty));
                body(b, node);
            });
        }
        "control_transfer_statement" if node.has("break") || node.has("continue") => {}
        "control_transfer_statement" => {
            let value = b.each(node.parts(), walk);
            if node.has("return") {
                b.returned(value);
            }
        }
        "if_statement" | "while_statement" | "repeat_while_statement" => {
            for branch in node.every().split(|it| it.kind() == "else") {
                b.block_at(tree::span(branch), |b| patterns::conditions(b, branch));
            }
        }
        "guard_statement" => patterns::conditions(b, &node.every()),
        "for_statement" => b.scoped(Region::Block, |b| {
            let (item, all) = (node.field("item"), node.field("collection"));
            let sequence = b.each(all, walk);
            let element = b.implied_calls(sequence, &["makeIterator", "next"]);
            let from = all.map(|it| it.end_byte());
            patterns::bind(b, &item.map_or(Vec::new(), Node::every), element, from);
            b.each(
                node.parts().into_iter().filter(|&it| Some(it) != item && Some(it) != all),
                walk,
            );
        }),
        "switch_statement" => {
            let subject = b.each(node.field("expr"), walk);
            node.of_kind("switch_entry").into_iter().for_each(|entry| case(b, entry, subject));
        }
        "catch_block" => case(b, node, UNKNOWN),
        "do_statement" => _ = b.scoped(Region::Block, |b| b.children(node, walk)),
        "value_argument_label" | "directive" => {}
        _ => _ = b.children(node, walk),
    }
}

/// The statements of a function or an accessor.  A lone expression is its result.
pub fn body(b: &mut Builder, node: Node) -> ExprId {
    let value =
        b.each(node.parts().into_iter().filter(|it| it.kind() != "simple_identifier"), walk);
    b.returned(value)
}

fn case(b: &mut Builder, node: Node, subject: ExprId) {
    b.block_at(node, |b| {
        for part in node.parts() {
            match part.kind() {
                "switch_pattern" => patterns::bind(b, &part.parts(), subject, None),
                "pattern" => patterns::bind(b, &[part], subject, None),
                _ => _ = walk(b, part),
            }
        }
    });
}

/// `name` or `a.name`, in the first of `spaces` that has it.
fn access(b: &mut Builder, node: Node, spaces: [Space; 2]) -> ExprId {
    let (of, name) = match (node.kind(), node.field("suffix").and_then(|it| it.field("suffix"))) {
        ("simple_identifier", _) => (None, node),
        ("navigation_expression", Some(name)) => (Some(b.each(node.fields("target"), walk)), name),
        ("navigation_expression", None) => return b.children(node, walk),
        _ => return walk(b, node),
    };
    let text = b.spell(name);
    match (of, text.parse()) {
        (Some(of), Ok(index)) => b.expr(Expr::Nth(of, index)),
        (Some(of), _) if text == "self" => of,
        (None, _) if text == "self" => b.this(),
        (None, _) if text == "Self" => b.own_type(),
        // `$a` is what the wrapper of `a` offers.
        _ if text.strip_prefix('$').is_some_and(|it| it.parse::<u32>().is_err()) => {
            let span = Span::from(name.start_byte() + 1..name.end_byte());
            b.access_in(of, span, spaces)
        }
        _ => b.access_in(of, name, spaces),
    }
}

/// See [`Builder::shorthand`].
fn shorthand(b: &mut Builder, node: Node) -> (ExprId, ExprId) {
    match node.field("target") {
        Some(name) if name.kind() == "simple_identifier" => b.shorthand(name),
        _ => (UNKNOWN, UNKNOWN),
    }
}

fn invocation(b: &mut Builder, node: Node) -> ExprId {
    let [mut function, .., suffix] = node.parts()[..] else { return b.children(node, walk) };
    // The grammar takes `a + f(x)` for a call of the sum.
    while let Some(right) = function.fields("rhs").pop() {
        b.each(function.parts().into_iter().filter(|&it| it != right), walk);
        function = right;
    }
    let list = suffix.first("value_arguments");
    let is_subscript = list.is_some_and(|it| it.has("["));
    let (callee, whole) = if function.kind() == "prefix_expression" && function.has(".") {
        let (member, whole) = shorthand(b, function);
        (member, Some(whole))
    } else if is_subscript {
        let of = walk(b, function);
        (b.implied(of, "subscript"), None)
    } else {
        (access(b, function, CALLED), None)
    };
    let mut arguments = b.arguments(list, |b, argument| {
        let value = b.each(argument.fields("value"), walk);
        let label = argument.field("name");
        label.map_or(value, |label| b.named_argument(callee, label, value))
    });
    b.add_arguments(&mut arguments, suffix.of_kind("lambda_literal"), walk);
    let call = b.call(callee, arguments);
    whole.unwrap_or(call)
}

fn closure(b: &mut Builder, node: Node) -> ExprId {
    for item in node.parts_in("captures") {
        let value = b.each(item.field("value").or(item.field("name")), walk);
        let name = item.field("name").filter(|_| item.has("="));
        name.map(|name| b.variable(name, value, UNKNOWN, item.end_byte()));
    }
    let head = node.field("type");
    let list = head.and_then(|it| it.first("lambda_function_type_parameters"));
    for part in list.map_or(Vec::new(), Node::parts) {
        let ty = written(b, part);
        part.of_kind("simple_identifier").pop().map(|name| b.parameter(name, ty, Need::One));
    }
    let (text, at) = (if head.is_none() { b.spell(node) } else { "" }, node.start_byte());
    let count = ["$0", "$1", "$2"].iter().rposition(|it| text.contains(it)).map_or(0, |it| it + 1);
    (0..count).for_each(|index| _ = b.implied_parameter(&format!("${index}"), at, UNKNOWN));
    let (result, value) = (b.each(head, written), b.each(node.first("statements"), walk));
    if result == UNKNOWN { value } else { result }
}
