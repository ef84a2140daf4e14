//! Python's written types.

use rxref_facts::{Builder, Expr, ExprId, Region, Sort, Space, lists};

use super::read::{UNKNOWN, walk};
use crate::tree::{Node, Walking};

/// Generics that stand for their first argument.
const WRAPPERS: &str = "Optional ClassVar Final Annotated Type type Required NotRequired";

/// A written type.  Names in its strings are uses too.
pub fn annotation(b: &mut Builder, node: Node) -> ExprId {
    let parts = node.parts();
    match node.kind() {
        "type" | "parenthesized_expression" => b.each(parts, annotation),
        "union_type" | "binary_operator" => {
            let types = b.list(parts, annotation);
            union(b, types)
        }
        "member_type" => {
            let of = b.each(parts.first().copied(), annotation);
            parts.last().map_or(UNKNOWN, |&name| b.member(of, name, Space::ANY))
        }
        "generic_type" | "subscript" => {
            let Some((&head, rest)) = parts.split_first() else { return UNKNOWN };
            let rest = if node.kind() == "subscript" {
                rest.to_vec()
            } else {
                rest.iter().flat_map(|it| it.parts()).collect()
            };
            let (generic, name) = (walk(b, head), b.spell(head).rsplit('.').next().unwrap_or(""));
            if name == "Literal" {
                return UNKNOWN;
            }
            let arguments = b.list(rest.iter().copied(), annotation);
            match (name, &arguments[..]) {
                ("Union", _) => union(b, arguments),
                ("Callable", &[parameters, result]) => callable(b, node, parameters, result),
                ("tuple" | "Tuple", _) if rest.last().is_some_and(|&it| b.spell(it) != "...") => {
                    b.expr(Expr::Tuple(arguments))
                }
                (_, &[first, ..]) if lists(WRAPPERS, name) => first,
                _ => b.expr(Expr::Apply(generic, arguments)),
            }
        }
        "list" => {
            let types = b.list(parts, annotation);
            b.expr(Expr::Tuple(types))
        }
        "string" => node.first("string_content").map_or(UNKNOWN, |content| quoted(b, content)),
        "none" => UNKNOWN,
        "identifier" | "attribute"
            if matches!(b.spell(node), "Self" | "typing.Self" | "t.Self") =>
        {
            (walk(b, node), b.this()).1
        }
        _ => walk(b, node),
    }
}

/// The first dotted name in a string that holds a type, other than a wrapper's.
fn quoted(b: &mut Builder, content: Node) -> ExprId {
    let (text, mut last, mut first) = (b.spell(content), UNKNOWN, None);
    let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
    for word in words.filter(|word| !word.is_empty() && *word != "None") {
        let span = b.span_of(word);
        last = if b.text[..span.start].ends_with('.') {
            b.member(last, span.clone(), Space::ANY)
        } else {
            b.name(span.clone(), Space::ANY)
        };
        if !b.text[span.end..].starts_with('.') && !lists(WRAPPERS, word) {
            first.get_or_insert(last);
        }
    }
    first.unwrap_or(UNKNOWN)
}

/// `None` is unknown here, and is no part of a union.
fn union(b: &mut Builder, mut types: Vec<ExprId>) -> ExprId {
    types.retain(|&ty| ty != UNKNOWN);
    b.expr(Expr::Union(types))
}

fn callable(b: &mut Builder, node: Node, parameters: ExprId, result: ExprId) -> ExprId {
    let (function, expr) = b.anonymous(node.start_byte(), Sort::Function);
    let types =
        if let Expr::Tuple(types) = &b.facts()[parameters] { types.clone() } else { Vec::new() };
    b.inside(function, Region::Function, |b| {
        types.into_iter().for_each(|ty| _ = b.typed(0..0, Sort::Parameter, ty))
    });
    b[function].ty = result;
    expr
}
