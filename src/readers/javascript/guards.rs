//! Narrowing: where `a instanceof B` or `isB(a)` holds, the members of `a` are first those of `B`.

use rxref_facts::{Builder, Expr, ExprId, Region, Sort, lists};

use super::read::{hidden, hidden_name, walk};
use super::{UNKNOWN, objects};
use crate::tree::{Node, Walking};

/// The member of a type predicate's result that has the type that it tests for.
pub const TESTED: &str = "[is]";

/// A longer receiver is never looked up.
const MAX_SUBJECT: usize = 60;

/// What a condition says of the expression that is spelled `subject`, when it is `outcome`.
struct Guard<'t> {
    subject: &'t str,
    ty: ExprId,
    outcome: bool,
}

/// An `if`, a `while` or a conditional expression.
pub fn branch(b: &mut Builder, node: Node) -> ExprId {
    let guards = node.field("condition").map_or(Vec::new(), |it| condition(b, it).1);
    let first = node.field("consequence").or(node.field("body"));
    let values = [(first, true), (node.field("alternative"), false)]
        .map(|(arm, outcome)| under(b, &guards, outcome, |b| b.each(arm, walk)));
    if node.kind() == "if_statement" && first.is_some_and(leaves) {
        assume(b, &guards, false);
    }
    if node.kind() == "ternary_expression" { b.any_of(values.into()) } else { UNKNOWN }
}

/// `a && b`.
pub fn conjunction(b: &mut Builder, node: Node) -> ExprId {
    condition(b, node).0
}

/// The type `of` the receiver `object`, with what is known of it here.
pub fn narrowed(b: &mut Builder, object: Node, of: ExprId) -> ExprId {
    let subject = b.spell(object);
    if subject.len() > MAX_SUBJECT {
        return of;
    }
    match hidden_name(b, &format!("?{subject}")) {
        UNKNOWN => of,
        ty => objects::ordered(b, &[ty, of]),
    }
}

/// Reads a condition.  Returns its value, and what it says.
fn condition<'t>(b: &mut Builder<'t>, node: Node) -> (ExprId, Vec<Guard<'t>>) {
    let operator = node.field("operator").map_or("", |it| it.kind());
    let guard = |subject, ty| vec![Guard { subject, ty, outcome: true }];
    match (node.kind(), operator, &node.parts()[..]) {
        ("parenthesized_expression", _, &[inner]) => condition(b, inner),
        ("unary_expression", "!", &[inner]) => {
            let guards = condition(b, inner).1.into_iter();
            (UNKNOWN, guards.map(|it| Guard { outcome: !it.outcome, ..it }).collect())
        }
        ("binary_expression", "&&" | "||", &[left, right]) => {
            let (outcome, (first, mut guards)) = (operator == "&&", condition(b, left));
            let (second, more) = under(b, &guards, outcome, |b| condition(b, right));
            guards.extend(more);
            guards.retain(|it| it.outcome == outcome);
            guards.drain(..guards.len().saturating_sub(8));
            (if outcome { second } else { b.any_of(vec![first, second]) }, guards)
        }
        ("binary_expression", "instanceof", &[subject, class]) => {
            walk(b, subject);
            (UNKNOWN, guard(b.spell(subject), walk(b, class)))
        }
        ("binary_expression", "&&", _) => (b.children(node, walk), Vec::new()),
        ("call_expression", ..) => {
            let subject = node.field("arguments").and_then(|it| it.named_child(0));
            let call = walk(b, node);
            match subject.filter(|_| matches!(b.facts()[call], Expr::Call(..))) {
                Some(subject) => (call, guard(b.spell(subject), b.implied(call, TESTED))),
                None => (call, Vec::new()),
            }
        }
        _ => (walk(b, node), Vec::new()),
    }
}

/// Runs `read` where the condition that has `guards` was `outcome`.
fn under<'t, T>(
    b: &mut Builder<'t>,
    guards: &[Guard],
    outcome: bool,
    read: impl FnOnce(&mut Builder<'t>) -> T,
) -> T {
    if !guards.iter().any(|it| it.outcome == outcome) {
        return read(b);
    }
    b.scoped(Region::Block, |b| {
        assume(b, guards, outcome);
        read(b)
    })
}

/// Lets `guards` hold in the rest of the present scope.
fn assume(b: &mut Builder, guards: &[Guard], outcome: bool) {
    for guard in guards.iter().filter(|it| it.outcome == outcome && it.subject.len() <= MAX_SUBJECT)
    {
        let name = format!("?{}", guard.subject);
        let ty = match hidden_name(b, &name) {
            UNKNOWN => guard.ty,
            known => objects::ordered(b, &[guard.ty, known]),
        };
        let symbol = b.find(b.scope, &name).unwrap_or_else(|| hidden(b, &name, Sort::Variable, ty));
        b[symbol].ty = ty;
    }
}

/// Whether the code after the statement `node` is not reached from it.
fn leaves(node: Node) -> bool {
    let last = if node.kind() == "statement_block" { node.parts().pop() } else { Some(node) };
    let exits = "return_statement throw_statement continue_statement break_statement";
    last.is_some_and(|it| lists(exits, it.kind()))
}
