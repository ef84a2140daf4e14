//! The facts of a Zig file.  A pointer, an optional and an error union stand for what they hold,
//! and an array or a slice is a tuple of its element.

use rxref_facts::{
    Arguments, Builder, Expr, ExprId, Need, Reach, Region, ScopeId, Sort, Space, Span,
};

use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" => b.name(name(node), Space::ANY),
        "field_expression" => field_access(b, node),
        "error_type" => {
            node.first("identifier").map_or(UNKNOWN, |it| b.member(UNKNOWN, it, Space::ANY))
        }
        "variable_declaration" => declaration(b, node),
        "function_declaration" | "function_signature" => function(b, node),
        "struct_declaration" | "enum_declaration" | "union_declaration" | "opaque_declaration" => {
            b.object(node.start_byte(), |b| _ = b.children(node, walk))
        }
        "error_set_declaration" => errors(b, node),
        "container_field" => field(b, node),
        "using_namespace_declaration" => {
            let opened = b.each(node.parts(), walk);
            b.open(opened, node.has("pub"));
            UNKNOWN
        }
        "call_expression" => {
            let (parts, open) = (node.parts(), node.first("(").unwrap_or(node));
            let Some((&function, rest)) = parts.split_first() else { return UNKNOWN };
            let (callee, mut arguments) =
                (walk(b, function), Arguments::within(open.start_byte()..node.end_byte()));
            b.add_arguments(&mut arguments, rest.iter().copied(), walk);
            b.call(callee, arguments)
        }
        "builtin_function" => builtin(b, node),
        "struct_initializer" | "anonymous_struct_initializer" => initializer(b, node, UNKNOWN),
        "return_expression" => result(b, node),
        "array_type" | "slice_type" => {
            let element = b.each(node.parts(), walk);
            b.expr(Expr::Tuple(vec![element]))
        }
        "index_expression" => {
            let of = b.list(node.parts(), walk).first().copied().unwrap_or(UNKNOWN);
            if node.has("range_expression") { of } else { b.expr(Expr::Nth(of, 0)) }
        }
        "pointer_type"
        | "nullable_type"
        | "error_union_type"
        | "try_expression"
        | "unary_expression"
        | "parenthesized_expression"
        | "dereference_expression"
        | "null_coercion_expression"
        | "comptime_expression" => b.each(node.parts(), walk),
        "binary_expression" if node.has("orelse") => captures(b, node),
        "if_statement" | "if_expression" | "if_type_expression" | "while_statement"
        | "while_expression" | "for_statement" | "for_expression" | "catch_expression"
        | "switch_case" | "else_clause" | "errdefer_statement" => {
            b.scoped(Region::Block, |b| captures(b, node))
        }
        "block" | "labeled_statement" | "labeled_type_expression" | "block_expression" => {
            b.block(|b| b.children(node, walk))
        }
        "block_label" => {
            // Outside code, a label has no scope of its own, and the latest counts.
            let label = node.first("identifier").map(|it| b.define(it, Sort::Label));
            label.inspect(|&it| b[it].from = node.start_byte() as u32);
            UNKNOWN
        }
        "break_label" => node.first("identifier").map_or(UNKNOWN, |it| b.name(it, Space::LABEL)),
        _ => b.children(node, walk),
    }
}

/// An identifier, less the `@""` that lets it be any text.
fn name(node: Node) -> Span {
    node.first("string").and_then(|it| it.first("string_content")).unwrap_or(node).into()
}

fn field_access(b: &mut Builder, node: Node) -> ExprId {
    let (object, Some(member)) = (node.field("object"), node.field("member")) else {
        return b.children(node, walk);
    };
    let of = b.each(object, walk);
    // The grammar reads `[]a.B` as `([]a).B`.
    if object.is_some_and(is_array) {
        let element = b.expr(Expr::Nth(of, 0));
        let member = b.member(element, name(member), Space::ANY);
        return b.expr(Expr::Tuple(vec![member]));
    }
    b.member(of, name(member), Space::ANY)
}

fn is_array(node: Node) -> bool {
    match node.kind() {
        "array_type" | "slice_type" => true,
        "field_expression" => node.field("object").is_some_and(is_array),
        "pointer_type" | "nullable_type" | "error_union_type" => {
            node.parts().pop().is_some_and(is_array)
        }
        _ => false,
    }
}

/// Reads `node`, where a `ty` is called for.
fn value(b: &mut Builder, node: Node, ty: ExprId) -> ExprId {
    match (node.kind(), node.field("object"), node.field("member")) {
        ("anonymous_struct_initializer", ..) => initializer(b, node, ty),
        ("field_expression", None, Some(member)) => b.member(ty, name(member), Space::ANY),
        _ => walk(b, node),
    }
}

fn initializer(b: &mut Builder, node: Node, expected: ExprId) -> ExprId {
    let written = node.parts().into_iter().find(|it| it.kind() != "initializer_list");
    let ty = written.map_or(expected, |it| walk(b, it));
    for entry in node.first("initializer_list").map(Node::parts).unwrap_or_default() {
        match (entry.kind(), &entry.parts()[..]) {
            ("assignment_expression", &[key, given]) => {
                let field = value(b, key, ty);
                value(b, given, field)
            }
            ("field_initializer", &[key, given]) => {
                let field = b.member(ty, name(key), Space::ANY);
                value(b, given, field)
            }
            _ => walk(b, entry),
        };
    }
    ty
}

/// The grammar gives an assignment this kind too.
fn declaration(b: &mut Builder, node: Node) -> ExprId {
    let follows =
        |it: &Node, marks: &[&str]| it.prev_sibling().is_some_and(|it| marks.contains(&it.kind()));
    let (names, rest): (Vec<_>, Vec<_>) = node
        .parts()
        .into_iter()
        .partition(|it| it.kind() == "identifier" && follows(it, &["const", "var"]));
    let (mut written, mut given) = (UNKNOWN, UNKNOWN);
    for &part in &rest {
        let ty = value(b, part, written);
        *(if follows(&part, &[":"]) { &mut written } else { &mut given }) = ty;
    }
    let is_code = b[b.scope].kind.is_code();
    for &identifier in &names {
        let ty = if names.len() > 1 {
            UNKNOWN
        } else if written == UNKNOWN {
            given
        } else {
            written
        };
        let (literal, last) = (b.literal(ty), rest.last().map_or("", |it| b.spell(*it)));
        let is_import = matches!(b.facts()[ty], Expr::Module(_)) && last != "@This()"
            || written == UNKNOWN
                && last.rsplit_once('.').is_some_and(|it| it.1 == b.spell(identifier));
        let sort = match literal {
            Some(literal) if b[literal].sort == Sort::Type && written == UNKNOWN => Sort::Type,
            _ if is_code => Sort::Variable,
            _ if is_import && b.facts().position(ty).is_some() | last.starts_with("@import") => {
                Sort::Import
            }
            _ if node.has("var") => Sort::Variable,
            _ => Sort::Constant,
        };
        let symbol = b.typed(name(identifier), sort, ty);
        b[symbol].from = if is_code { node.start_byte() as u32 } else { 0 };
        if let Some(inner) = literal.and_then(|it| b[it].inner).filter(|_| sort == Sort::Type) {
            (b[symbol].inner, b[inner].owner, b[inner].label) =
                (Some(inner), Some(symbol), b[symbol].name);
        }
    }
    UNKNOWN
}

fn field(b: &mut Builder, node: Node) -> ExprId {
    let (key, written) = (node.field("name"), node.field("type"));
    let is_in = |kind| node.parent().is_some_and(|it| it.kind() == kind);
    // A field of a tuple is only a type.
    let key = key.filter(|it| {
        it.kind() == "identifier" && (written.is_some() || !is_in("struct_declaration"))
    });
    let ty = b.each(written, walk);
    for part in node.parts().into_iter().filter(|&it| Some(it) != key && Some(it) != written) {
        value(b, part, ty);
    }
    if let Some(key) = key {
        let sort = if is_in("enum_declaration") { Sort::Constant } else { Sort::Field };
        let symbol = b.declare(name(key), sort, Space::ANY, ty);
        b[symbol].reach = Reach::Member;
    }
    UNKNOWN
}

/// Errors of one name are the same error, whatever set has them, so they are found by name.
fn errors(b: &mut Builder, node: Node) -> ExprId {
    b.object(node.start_byte(), |b| {
        node.parts().into_iter().for_each(|it| b.at(it, |b| b.namesake(name(it), Sort::Constant)));
    })
}

fn function(b: &mut Builder, node: Node) -> ExprId {
    let Some(identifier) = node.field("name") else {
        return b.lambda(node.start_byte(), |b| signature(b, node));
    };
    let symbol = b.define(name(identifier), Sort::Function);
    b[symbol].is_declaration = node.field("body").is_none();
    b.inside(symbol, Region::Function, |b| {
        b[symbol].ty = signature(b, node);
        b.each(node.field("body"), walk)
    })
}

fn signature(b: &mut Builder, node: Node) -> ExprId {
    for parameter in node.first("parameters").map(Node::parts).unwrap_or_default() {
        let ty = b.each(parameter.field("type"), walk);
        match parameter.field("name").map(name) {
            Some(name) if b.spell(name) == "self" => _ = b.typed(name, Sort::Variable, ty),
            Some(name) => _ = b.typed(name, Sort::Parameter, ty),
            None if b.spell(parameter) == "..." => b.nameless_parameter(parameter, ty, Need::Many),
            None => b.nameless_parameter(parameter, ty, Need::One),
        }
    }
    b.each(node.field("type"), walk)
}

/// A generic type is a function that returns it.
fn result(b: &mut Builder, node: Node) -> ExprId {
    let scope = b.nearest(|kind| kind == Region::Function);
    let (Some(function), Some(given)) = (b[scope].owner, node.parts().pop()) else {
        return UNKNOWN;
    };
    let ty = value(b, given, b[function].ty);
    if b[function].ty == UNKNOWN {
        b[function].ty = ty;
        let inner = b.literal(ty).and_then(|it| b[it].inner);
        inner.inspect(|&inner| b[inner].label = b[function].name);
    }
    UNKNOWN
}

fn builtin(b: &mut Builder, node: Node) -> ExprId {
    let nodes = node.first("arguments").map(Node::parts).unwrap_or_default();
    let arguments = b.list(nodes.iter().copied(), walk);
    let path = nodes.first().and_then(|it| it.first("string_content"));
    match (node.first("builtin_identifier").map_or("", |it| b.spell(it)), path) {
        ("@import" | "@embedFile", Some(path)) => b.path(path),
        ("@This", _) if b.nearest(Region::has_members) == ScopeId::FILE => b.module(""),
        ("@This", _) => b.this(),
        ("@as", _) => arguments.first().copied().unwrap_or(UNKNOWN),
        _ => UNKNOWN,
    }
}

/// A form whose `|a, b|` takes the values before it.  Returns the first of them, where that is
/// also the form's own.
fn captures(b: &mut Builder, node: Node) -> ExprId {
    let (mut values, mut is_first) = (Vec::new(), true);
    for part in node.parts() {
        if part.kind() != "payload" {
            let ty = walk(b, part);
            values.extend((part.kind() != "block_label").then_some(ty));
            continue;
        }
        for (index, identifier) in part.parts().into_iter().enumerate() {
            let given = values.get(index).copied().filter(|_| is_first).unwrap_or(UNKNOWN);
            let ty = match node.kind() {
                "for_statement" | "for_expression" => b.expr(Expr::Nth(given, 0)),
                "catch_expression" | "switch_case" => UNKNOWN,
                _ => given,
            };
            b.local(name(identifier), ty);
        }
        is_first = false;
    }
    let is_own = matches!(node.kind(), "catch_expression" | "binary_expression");
    values.first().copied().filter(|_| is_own).unwrap_or(UNKNOWN)
}
