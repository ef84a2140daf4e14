//! Statements, expressions and patterns.

use rxref_facts::{Builder, Expr, ExprId, Region, Sort, Space, Span};

use super::items::{item, parameter};
use super::paths::{last, path, ty};
use super::{FIELD, UNKNOWN, VALUE, bare, macros};
use crate::tree::{Node, Walking};

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    let field = |b: &mut Builder, name| b.each(node.field(name), walk);
    match node.kind() {
        "identifier" | "scoped_identifier" | "generic_function" => path(b, node, VALUE),
        "type_identifier" | "scoped_type_identifier" | "generic_type" => ty(b, node),
        "self" => b.name(node, VALUE),
        "field_expression" => member(b, node),
        "call_expression" => {
            let callee = node.field("function").map_or(UNKNOWN, |it| path(b, it, VALUE));
            let mut arguments = b.arguments(node.field("arguments"), walk);
            arguments.items.retain(|it| !b.spell(it.0).starts_with("#["));
            b.call(callee, arguments)
        }
        "struct_expression" => literal(b, node),
        "macro_invocation" => macros::invocation(b, node),
        "macro_definition" => (macros::definition(b, node), UNKNOWN).1,
        "index_expression" => index(b, node),
        "try_expression" => {
            let value = b.each(node.parts(), walk);
            b.implied_calls(value, &["unwrap"])
        }
        "type_cast_expression" => (field(b, "value"), b.each(node.field("type"), ty)).1,
        "binary_expression" => (field(b, "left"), field(b, "right")).0,
        "reference_expression"
        | "unary_expression"
        | "parenthesized_expression"
        | "await_expression"
        | "unsafe_block"
        | "async_block"
        | "const_block"
        | "else_clause" => b.each(node.parts(), walk),
        "expression_statement" if !node.has(";") => b.each(node.parts(), walk),
        "tuple_expression" => {
            let parts = b.list(node.parts(), walk);
            b.expr(Expr::Tuple(parts))
        }
        "array_expression" | "range_expression" => {
            let parts = b.list(node.parts(), walk);
            let ty = if node.kind() == "array_expression" { "slice" } else { "Iterator" };
            b.builtin(ty, &parts[..parts.len().min(1)])
        }
        "string_literal" | "raw_string_literal" => b.builtin("str", &[]),
        "char_literal" => b.builtin("char", &[]),
        "boolean_literal" => b.builtin("bool", &[]),
        "integer_literal" | "float_literal" => b.builtin("usize", &[]),
        "block" | "while_expression" | "loop_expression" => {
            b.scoped(Region::Block, |b| b.each(node.parts(), walk))
        }
        "label" => (label(b, node), UNKNOWN).1,
        "let_declaration" | "let_condition" => {
            let (written, value) = (node.field("type").map(|it| ty(b, it)), field(b, "value"));
            field(b, "alternative");
            let pattern = node.field("pattern").into_iter();
            pattern.for_each(|it| bind(b, it, written.unwrap_or(value), node.end_byte()));
            UNKNOWN
        }
        "if_expression" => {
            let end = node.field("consequence").unwrap_or(node).end_byte();
            let then = b.block_at(Span::from(node.start_byte()..end), |b| {
                (field(b, "condition"), field(b, "consequence")).1
            });
            let otherwise = field(b, "alternative");
            b.known_of(vec![then, otherwise])
        }
        "match_expression" => choice(b, node),
        "for_expression" => {
            let all = field(b, "value");
            let each = b.implied_calls(all, &["into_iter", "next", "unwrap"]);
            b.scoped(Region::Block, |b| {
                b.each(node.first("label"), walk);
                node.field("pattern").into_iter().for_each(|it| bind(b, it, each, 0));
                (field(b, "body"), UNKNOWN).1
            })
        }
        "closure_expression" => closure(b, node),
        _ if item(b, node).is_some() => UNKNOWN,
        _ => b.children(node, walk),
    }
}

fn member(b: &mut Builder, node: Node) -> ExprId {
    let (of, Some(name)) = (b.each(node.field("value"), walk), node.field("field")) else {
        return UNKNOWN;
    };
    let field = b.member(of, bare(b, name), FIELD);
    let Ok(index) = b.spell(name).parse() else { return field };
    let part = b.expr(Expr::Nth(of, index));
    b.expr(Expr::Union(vec![field, part]))
}

fn index(b: &mut Builder, node: Node) -> ExprId {
    let all = b.list(node.parts(), walk).first().copied().unwrap_or(UNKNOWN);
    if node.has("range_expression") { all } else { b.implied_calls(all, &["index"]) }
}

/// `Name { field: value }`.
fn literal(b: &mut Builder, node: Node) -> ExprId {
    let name = node.field("name").map_or(UNKNOWN, |it| path(b, it, Space::TYPE));
    for part in node.field("body").into_iter().flat_map(Node::parts) {
        let short = part.first("identifier").filter(|_| part.kind().starts_with("shorthand"));
        part.field("field").or(short).map(|field| b.keyword(name, bare(b, field)));
        walk(b, part.field("value").unwrap_or(part));
    }
    b.expr(Expr::Call(name, Vec::new()))
}

fn label(b: &mut Builder, node: Node) -> Option<()> {
    let name = node.named_child(0)?;
    match node.parent()?.kind() {
        "break_expression" | "continue_expression" => _ = b.name(name, Space::LABEL),
        _ => _ = b.define(name, Sort::Label),
    }
    Some(())
}

fn choice(b: &mut Builder, node: Node) -> ExprId {
    let (value, mut results) = (b.each(node.field("value"), walk), Vec::new());
    for arm in node.field("body").into_iter().flat_map(Node::parts) {
        let Some(head) = arm.field("pattern") else {
            walk(b, arm);
            continue;
        };
        results.push(b.block_at(arm, |b| {
            let condition = head.field("condition");
            let patterns = head.parts().into_iter().filter(|&it| Some(it) != condition);
            patterns.for_each(|it| bind(b, it, value, 0));
            b.each(condition.into_iter().chain(arm.field("value")), walk)
        }));
    }
    b.known_of(results)
}

fn closure(b: &mut Builder, node: Node) -> ExprId {
    let (closure, expr) = b.anonymous(node.start_byte(), Sort::Function);
    b.inside(closure, Region::Function, |b| {
        node.field("parameters").into_iter().flat_map(elements).for_each(|it| parameter(b, it));
        let body = b.each(node.field("body"), walk);
        b[closure].ty = node.field("return_type").map_or(body, |it| ty(b, it));
    });
    expr
}

/// Binds the names of `pattern` to their parts of `value`, from the byte `from` on.
pub fn bind(b: &mut Builder, pattern: Node, value: ExprId, from: usize) {
    match pattern.kind() {
        // In a pattern, a name with a capital is a constant or a variant.
        "identifier" if b.spell(pattern).starts_with(char::is_uppercase) => _ = walk(b, pattern),
        "identifier" | "shorthand_field_identifier" => {
            let (name, from) = (bare(b, pattern), from as u32);
            // The alternatives of `A(x) | B(x)` bind one name.
            let twin = b.find(b.scope, b.spell(name)).and_then(|_| {
                let own = b[b.scope].symbols.iter().rev().take_while(|&&it| b[it].from == from);
                own.copied()
                    .find(|&it| b.spell(b[it].span) == b.spell(name) && b[it].space == VALUE)
            });
            if let Some(twin) = twin {
                let twin = b.expr(Expr::Symbol(twin));
                b.used(name, twin);
            } else {
                let local = b.typed(name, Sort::Variable, value);
                (b[local].from, b[local].space) = (from, VALUE);
            }
        }
        "tuple_pattern" => {
            for (index, part) in (0..).zip(elements(pattern)) {
                let value = b.expr(Expr::Nth(value, index));
                bind(b, part, value, from);
            }
        }
        "slice_pattern" => {
            let each = b.implied_calls(value, &["index"]);
            let is_rest = |part: Node| part.has("remaining_field_pattern");
            let parts = pattern.parts().into_iter();
            parts.for_each(|it| bind(b, it, if is_rest(it) { value } else { each }, from));
        }
        "tuple_struct_pattern" => _ = bind_numbered(b, pattern, value, from),
        "struct_pattern" => {
            let name = pattern.field("type").map_or(UNKNOWN, |it| path(b, it, Space::TYPE));
            for part in pattern.parts().into_iter().filter(|it| it.kind() == "field_pattern") {
                let Some(field) = part.field("name") else { continue };
                let value = b.keyword(name, bare(b, field));
                bind(b, part.field("pattern").unwrap_or(field), value, from);
            }
        }
        "or_pattern" | "ref_pattern" | "mut_pattern" | "reference_pattern" | "captured_pattern" => {
            pattern.parts().into_iter().for_each(|it| bind(b, it, value, from));
        }
        _ => _ = walk(b, pattern),
    }
}

/// `Name(a, b)`.
fn bind_numbered(b: &mut Builder, pattern: Node, value: ExprId, from: usize) -> Option<()> {
    let head = pattern.field("type")?;
    let name = path(b, head, VALUE);
    for (index, part) in elements(pattern).into_iter().skip(1).enumerate() {
        let value = match b.spell(last(head)) {
            "Some" | "Ok" => b.implied_calls(value, &["unwrap"]),
            "Err" => b.implied_calls(value, &["unwrap_err"]),
            _ => {
                let field = b.usage(&index.to_string(), 0, FIELD);
                b.expr(Expr::Keyword(name, field))
            }
        };
        bind(b, part, value, from);
    }
    Some(())
}

/// The parts of a list of patterns, each `_` among them.
fn elements(node: Node) -> Vec<Node> {
    let is_element = |it: &Node| it.kind() == "_" || it.is_named() && !it.is_extra();
    node.every().into_iter().filter(is_element).collect()
}
