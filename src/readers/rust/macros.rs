//! Macros.  Their arguments are read as code where they can be, and else token by token.

use rxref_facts::{Arguments, Builder, Expr, ExprId, Region, Sort, Space};

use super::code::walk;
use super::items::define;
use super::paths::{last, path};
use super::{FIELD, UNKNOWN, VALUE, bare};
use crate::tree::{self, Node, Walking};

/// Each nested macro is parsed again, so larger arguments are read as tokens.
const MAX_PARSED: usize = 64 << 10;

pub fn invocation(b: &mut Builder, node: Node) -> ExprId {
    let (Some(name), Some(arguments)) = (node.field("macro"), node.first("token_tree")) else {
        return b.children(node, walk);
    };
    let callee = path(b, name, Space::MACRO);
    b.call(callee, pieces(arguments));
    let value = parsed(b, arguments).unwrap_or_else(|| b.within(b.scope, |b| tokens(b, arguments)));
    super::generated::define(b, node, b.spell(last(name)), arguments);
    arguments.parts().into_iter().for_each(|it| captures(b, it));
    match b.spell(last(name)) {
        "vec" => {
            let element = b.implied_calls(value, &["index"]);
            b.builtin("Vec", &[element])
        }
        "format" => b.builtin("String", &[]),
        "write" | "writeln" => b.builtin("Result", &[]),
        "dbg" | "pin" => value,
        _ => UNKNOWN,
    }
}

/// What a macro's rules define may come to be a member of any type.
pub fn definition(b: &mut Builder, node: Node) {
    define(b, node, Sort::Macro, Space::MACRO);
    for body in node.parts().into_iter().filter_map(|rule| rule.field("right")) {
        b.scoped(Region::Extension, |b| tokens(b, body));
    }
}

/// Reads `(…)` as a tuple, `[…]` as an array and the inside of `{…}` as items, if that is valid.
fn parsed(b: &mut Builder, arguments: Node) -> Option<ExprId> {
    let mut range =
        Some(arguments.range()).filter(|it| it.end_byte - it.start_byte <= MAX_PARSED)?;
    if arguments.has("{") {
        let (open, close) = (arguments.first("{")?, arguments.first("}")?);
        (range.start_byte, range.start_point) = (open.end_byte(), open.end_position());
        (range.end_byte, range.end_point) = (close.start_byte(), close.start_position());
    }
    let tree = tree::parse_ranges(tree_sitter_rust::LANGUAGE, b.text, &[range])?;
    // The semicolon after an expression is missing, and nothing else may be.
    let parts: Vec<_> = tree.root().parts().into_iter().map(unwrapped).collect();
    let is_valid = !parts.iter().any(|it| it.has_error());
    is_valid.then(|| tree::read(b, tree.root(), |b, _| b.each(parts, walk)))
}

/// The tokens of `tree` from comma to comma, as arguments of which no more is known.
fn pieces(tree: Node) -> Arguments {
    let (mut arguments, tokens) = (Arguments::within(tree), tree.every());
    let inside = tokens.get(1..tokens.len().saturating_sub(1)).unwrap_or_default();
    for piece in inside.split(|it| it.kind() == ",").filter(|it| !it.is_empty()) {
        arguments.push(tree::span(piece), UNKNOWN);
    }
    arguments
}

/// The expression in `statement`, if that is all that it has.
fn unwrapped(statement: Node) -> Node {
    let is_wrapper = statement.kind() == "expression_statement" || statement.is_error();
    match statement.parts()[..] {
        [only] if is_wrapper && only.byte_range() == statement.byte_range() => only,
        _ => statement,
    }
}

/// The names that a format string takes from its surroundings, as in `"{name:?}"`.
fn captures(b: &mut Builder, node: Node) {
    let text = if node.kind() == "string_literal" { b.spell(node) } else { "" };
    for (at, _) in text.match_indices('{').filter(|it| !text[..it.0].ends_with(['{', 'u'])) {
        let rest = text[at + 1..].trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
        let (start, end) = (node.start_byte() + at + 1, node.end_byte() - rest.len());
        if start < end && rest.starts_with(['}', ':']) {
            b.name(start..end, VALUE);
        }
    }
}

/// Reads the chains of names in a tree of tokens, and the items that keywords announce.
fn tokens(b: &mut Builder, tree: Node) -> ExprId {
    let all: Vec<_> = tree.every().into_iter().filter(|it| !it.is_extra()).collect();
    let spelled: Vec<_> = all.iter().map(|&it| b.spell(it)).collect();
    let mut chain = UNKNOWN;
    for (at, &token) in all.iter().enumerate() {
        let (before, after) = (&spelled[..at], spelled.get(at + 1).copied().unwrap_or(""));
        chain = match token.kind() {
            "identifier" | "primitive_type" => name(b, token, chain, before, after),
            "self" if after != "::" => b.name(token, VALUE),
            "self" | "super" | "crate" | "metavariable" => path(b, token, Space::TYPE),
            "token_tree" | "token_repetition" => {
                b.at(token, |b| b.within(b.scope, |b| tokens(b, token)));
                let is_call = spelled[at].starts_with('(') && chain != UNKNOWN;
                if is_call { b.call(chain, pieces(token)) } else { UNKNOWN }
            }
            _ if matches!(spelled[at], "." | "::") => chain,
            _ if spelled[at] == "?" => b.implied_calls(chain, &["unwrap"]),
            _ => UNKNOWN,
        };
    }
    UNKNOWN
}

/// The name `token`, which may go on from `chain`.
fn name(b: &mut Builder, token: Node, chain: ExprId, before: &[&str], after: &str) -> ExprId {
    let span = bare(b, token);
    let space = match after {
        "::" => Space::TYPE,
        "!" => Space::MACRO,
        _ if before.ends_with(&["."]) && !after.starts_with('(') => FIELD,
        _ if before.ends_with(&["."]) => VALUE,
        _ => Space::TYPE | VALUE,
    };
    let sort = match before {
        [.., "." | "::"] => return b.member(chain, span, space),
        [.., "fn"] => Sort::Function,
        [.., "struct" | "enum" | "trait" | "union" | "type"] => Sort::Type,
        [.., "mod"] => Sort::Module,
        [.., "static", "ref" | "mut"] | [.., "const" | "static"] if matches!(after, ":" | "=") => {
            Sort::Constant
        }
        [.., "let"] | [.., "let", "mut"] | [.., "(" | "," | "move", "|"]
            if !b.spell(span).starts_with(char::is_uppercase) =>
        {
            // It is seen until the end of these tokens.
            b.at(token, |b| b.enter(Region::Block));
            Sort::Variable
        }
        _ if after == ":" || before.ends_with(&["'"]) => return UNKNOWN,
        _ if b.spell(token) == "Self" => return b.expr(Expr::This(b.scope)),
        _ => return b.name(span, space),
    };
    let symbol = b.at(token, |b| b.define(span, sort));
    if sort == Sort::Variable {
        b[symbol].space = VALUE;
    } else if sort == Sort::Module {
        b[symbol].ty = b.module(&format!("mod {}", b.spell(span)));
    }
    UNKNOWN
}
