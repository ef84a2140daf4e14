//! Swift's patterns and conditions, which its grammar gives as flat lists of tokens.

use rxref_facts::{Builder, Expr, ExprId, Space};

use super::declarations::is_type;
use super::read::walk;
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// Matches the `tokens` of a pattern with a `subject`.  Names are defined after `let`, or if
/// `from` gives the byte from which they are seen.
pub fn bind(b: &mut Builder, tokens: &[Node], mut subject: ExprId, mut from: Option<usize>) {
    if tokens.iter().any(|it| matches!(it.kind(), "as" | "is" | "type_annotation")) {
        let types = tokens.iter().filter(|it| is_type(it) || it.kind() == "type_annotation");
        subject = b.each(types.copied(), walk);
    }
    let (mut previous, mut index) = ("", None);
    for (at, &token) in tokens.iter().enumerate() {
        match token.kind() {
            "value_binding_pattern" => from = from.or(Some(token.end_byte())),
            "(" => index = Some(0),
            "," => index = index.map(|it| it + 1),
            "simple_identifier" if previous == "." => {
                let ty = b.on_either_side(subject);
                b.access(Some(ty), token, Space::ANY);
                subject = b.implied(subject, &format!("{}()", b.spell(token)));
            }
            // A label.
            "simple_identifier" if index.is_some() => {}
            "simple_identifier" if from.is_some() && b.spell(token) != "self" => {
                b.variable(token, subject, UNKNOWN, from.unwrap_or(0));
            }
            "pattern" => {
                let part = index.map_or(subject, |index| b.expr(Expr::Nth(subject, index)));
                bind(b, &token.every(), part, from);
            }
            "user_type" if tokens.get(at + 1).is_some_and(|it| it.kind() == ".") => {
                subject = walk(b, token);
            }
            _ if token.is_named() && !is_type(&token) && token.kind() != "type_annotation" => {
                let value = walk(b, token);
                b.expect(value, subject);
            }
            _ => {}
        }
        previous = token.kind();
    }
}

/// Reads the `tokens` of an `if`, a `guard` or a `while`, or of its `else`.
pub fn conditions(b: &mut Builder, tokens: &[Node]) {
    let mut depth = 0;
    let ends_one = |token: &Node| {
        depth += i32::from(token.kind() == "(") - i32::from(token.kind() == ")");
        depth == 0 && matches!(token.kind(), "," | "{" | "else")
    };
    for condition in tokens.split(ends_one) {
        let equals = condition.iter().position(|it| it.kind() == "=");
        // A bare `let a` is a use of the outer `a`, since both must have one name.
        let (pattern, rest) = condition.split_at(equals.unwrap_or(0));
        let value = b.each(rest.iter().copied().filter(|it| it.is_named()), walk);
        let is_plain = pattern.iter().any(|it| it.kind() == "value_binding_pattern");
        bind(b, pattern, value, rest.last().map(|it| it.end_byte()).filter(|_| is_plain));
    }
}
