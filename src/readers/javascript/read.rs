//! The walk over statements and expressions.

use rxref_facts::{
    Arguments, Builder, Expr, ExprId, Reach, Region, Sort, Space, Span, SymbolId, lists,
};

use super::{
    AWAITED, INDEX, UNKNOWN, assignments, classes, functions, guards, jsdoc, modules, objects,
    types, variables,
};
use crate::tree::{self, Node, Walking};

/// The members that every function or object has.
const UNIVERSAL: &str = "apply bind call constructor hasOwnProperty toString valueOf";

/// The space of `#names`, which are defined without their mark.
const PRIVATE: Space = Space::MACRO;

/// Reads the tree of a file, or of a piece of a page.
pub fn script(b: &mut Builder, root: Node) -> ExprId {
    let strings = "string template_string regex jsx_text";
    b.mark_prose(root, "comment", strings, "template_substitution");
    tree::read(b, root, |b, root| {
        root.of_kind("comment").into_iter().for_each(|it| b.at(it, |b| jsdoc::definitions(b, it)));
        b.each(root.parts(), walk)
    })
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" if b.spell(node) == "exports" => modules::whole(b, ""),
        "identifier" if b.spell(node).ends_with(')') => modules::disguised(b, node),
        "identifier" => b.name(node, Space::VALUE),
        "this" => hidden_name(b, "this"),
        "super" => hidden_name(b, "super"),
        "member_expression" | "nested_identifier" => member(b, node),
        "subscript_expression" => subscript(b, node),
        "call_expression" | "new_expression" => call(b, node),
        "instantiation_expression" => {
            let generic = b.each(node.named_child(0), walk);
            types::apply(b, generic, node)
        }
        "await_expression" => {
            let promise = b.each(node.parts(), walk);
            b.step(promise, AWAITED)
        }
        "parenthesized_expression"
        | "non_null_expression"
        | "sequence_expression"
        | "expression_statement"
        | "jsx_expression" => b.each(node.parts(), walk),
        "as_expression" | "satisfies_expression" | "type_assertion" => assertion(b, node),
        "binary_expression" => binary(b, node),
        "ternary_expression" | "if_statement" | "while_statement" => guards::branch(b, node),
        "assignment_expression" | "augmented_assignment_expression" => assignments::read(b, node),
        "arrow_function" | "function_expression" | "generator_function" => {
            functions::lambda(b, node)
        }
        "class" | "class_declaration" | "abstract_class_declaration" | "interface_declaration" => {
            classes::class(b, node)
        }
        "object" => objects::literal(b, node),
        "array" => array(b, node),
        "jsx_opening_element" | "jsx_self_closing_element" => objects::element(b, node),
        "jsx_closing_element" => b.each(node.field("name"), objects::tag),
        "string" => b.builtin("String", &[]),
        "template_string" => (b.children(node, walk), b.builtin("String", &[])).1,
        "number" => b.builtin("Number", &[]),
        "null" | "undefined" => ExprId::NULL,
        "true" | "false" => b.builtin("Boolean", &[]),
        "regex" => b.builtin("RegExp", &[]),
        "type_annotation" | "type_arguments" => types::read(b, node),
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "statement_block" | "switch_body" | "for_statement" => {
            b.scoped(Region::Block, |b| b.children(node, walk));
        }
        "lexical_declaration" | "variable_declaration" | "using_declaration" => {
            variables::declaration(b, node)
        }
        "for_in_statement" => variables::for_in(b, node),
        "catch_clause" => variables::catch(b, node),
        "function_declaration" | "generator_function_declaration" | "function_signature" => {
            functions::declaration(b, node)
        }
        "return_statement" => {
            let value = b.list(node.parts(), walk).pop();
            value.inspect(|&it| functions::returns(b, it));
        }
        "labeled_statement" => labeled(b, node),
        "statement_identifier" => _ = b.name(node, Space::LABEL),
        "decorator" => {
            let callee = b.each(node.parts(), walk);
            b.call(callee, Arguments::default());
        }
        "import_statement" => modules::import(b, node),
        "import_alias" => modules::alias(b, node),
        "export_statement" => modules::export(b, node),
        "internal_module" | "module" => modules::namespace(b, node),
        "ambient_declaration" => modules::ambient(b, node),
        "type_alias_declaration" => types::alias(b, node),
        "enum_declaration" => classes::enumeration(b, node),
        _ => _ = b.children(node, walk),
    }
}

fn labeled(b: &mut Builder, node: Node) {
    b.scoped(Region::Block, |b| {
        node.field("label").map(|label| b.define(label, Sort::Label));
        b.each(node.field("body"), walk);
    });
}

fn member(b: &mut Builder, node: Node) -> ExprId {
    let (Some(object), Some(property)) = (node.field("object"), node.field("property")) else {
        return b.children(node, walk);
    };
    let (mut of, (span, space)) = (walk(b, object), key(property));
    match (b.spell(object), b.spell(property)) {
        ("module", "exports") => return modules::whole(b, ""),
        ("window" | "globalThis", _) if lookup(b, b.spell(object)).is_none() => {
            return modules::global(b, span, space);
        }
        (_, "prototype") => {
            let builtin = b.builtin("Function", &[]);
            b.member(builtin, span, space);
            return b.expr(Expr::Call(of, Vec::new()));
        }
        (_, name) if lists(UNIVERSAL, name) => {
            let builtin = b.builtin("Function", &[]);
            of = b.expr(Expr::Union(vec![of, builtin]));
        }
        _ => {}
    }
    let of = guards::narrowed(b, object, of);
    b.member(of, span, space)
}

fn subscript(b: &mut Builder, node: Node) -> ExprId {
    let of = b.each(node.field("object"), walk);
    b.each(node.field("index"), walk);
    node.field("index").map_or(UNKNOWN, |index| indexed(b, of, index))
}

/// The part of the value or type `of` that `index` chooses.
pub fn indexed(b: &mut Builder, of: ExprId, index: Node) -> ExprId {
    match b.spell(index).parse() {
        Ok(index) => nth(b, of, index),
        _ if index.kind() == "string" => {
            let (named, any) = (b.member(of, key(index).0, Space::VALUE), b.implied(of, INDEX));
            b.expr(Expr::Either(named, any))
        }
        _ => b.implied(of, INDEX),
    }
}

/// The element of a tuple or an array.
pub fn nth(b: &mut Builder, of: ExprId, index: u32) -> ExprId {
    let (part, any) = (b.expr(Expr::Nth(of, index)), b.implied(of, INDEX));
    b.expr(Expr::Either(part, any))
}

/// What a loop over `all` gets.
pub fn element(b: &mut Builder, all: ExprId) -> ExprId {
    let result = b.implied_calls(all, &["[Symbol.iterator]", "next"]);
    b.implied(result, "value")
}

fn call(b: &mut Builder, node: Node) -> ExprId {
    let Some(mut function) = node.field("function").or(node.field("constructor")) else {
        return b.children(node, walk);
    };
    if let Some(module) = modules::required(b, node) {
        return if function.kind() == "import" { b.builtin("Promise", &[module]) } else { module };
    }
    // The grammar takes `await f<T>()` for a call of `await f`.
    let is_awaited = function.kind() == "await_expression";
    function = function.named_child(0).filter(|_| is_awaited).unwrap_or(function);
    let callee = walk(b, function);
    let callee = types::apply(b, callee, node);
    let is_props = b.spell(function) == "defineProps";
    let (list, template) = (node.first("arguments"), node.first("template_string"));
    let mut arguments = b.arguments(list, if is_props { objects::props } else { walk });
    b.add_arguments(&mut arguments, template.filter(|&it| it != function), walk);
    let (first, call) = (arguments.get(0), invoke(b, callee, arguments));
    let call = first.and_then(|it| super::react::wrapped(b, function, callee, it)).unwrap_or(call);
    if is_props {
        b.open(call, false);
    }
    if is_awaited { b.step(call, AWAITED) } else { call }
}

/// A call, whose arguments learn what is expected of them.
pub fn invoke(b: &mut Builder, callee: ExprId, arguments: Arguments) -> ExprId {
    let (values, call) = (arguments.values(), b.call(callee, arguments));
    for (index, argument) in (0..).zip(values) {
        if objects::can_expect(b, argument) {
            let ty = b.expr(Expr::Argument(call, index));
            objects::expect(b, argument, ty);
        }
    }
    call
}

fn assertion(b: &mut Builder, node: Node) -> ExprId {
    let mut parts = node.parts();
    if node.kind() == "type_assertion" {
        parts.reverse();
    }
    let value = b.each(parts.first().copied(), walk);
    let ty = b.each(parts.get(1).copied(), types::read);
    objects::declare(b, value, ty);
    // `as any` and `as const` say nothing of what it is.
    if ty == UNKNOWN || node.kind() == "satisfies_expression" { value } else { ty }
}

fn binary(b: &mut Builder, node: Node) -> ExprId {
    let operator = node.field("operator").map_or("", |it| it.kind());
    if operator == "&&" {
        return guards::conjunction(b, node);
    }
    let (left, right) = (b.each(node.field("left"), walk), b.each(node.field("right"), walk));
    match operator {
        "||" | "??" => b.any_of(vec![left, right]),
        "+" => b.builtin("String", &[]),
        "-" | "*" | "/" | "%" => b.builtin("Number", &[]),
        _ => UNKNOWN,
    }
}

fn array(b: &mut Builder, node: Node) -> ExprId {
    let elements = b.list(node.parts(), |b, part| match part.kind() {
        "spread_element" => {
            let all = b.each(part.parts(), walk);
            element(b, all)
        }
        _ => walk(b, part),
    });
    let any = b.any_of(elements);
    b.builtin("Array", &[any])
}

/// Where the name of a member stands in `node`, without its mark or quotes, and its space.
pub fn key(node: Node) -> (Span, Space) {
    let (start, end) = (node.start_byte(), node.end_byte());
    match node.kind() {
        "private_property_identifier" => ((start + 1..end).into(), PRIVATE),
        "string" if end - start >= 2 => ((start + 1..end - 1).into(), Space::VALUE),
        _ => (node.into(), Space::VALUE),
    }
}

/// Whether `node` is of TypeScript, where members are declared and written types hold.
pub fn is_typed(node: Node) -> bool {
    node.language().field_id_for_name("type").is_some()
}

/// Defines in the present scope a `name` that the text does not spell.
pub fn hidden(b: &mut Builder, name: &str, sort: Sort, ty: ExprId) -> SymbolId {
    let symbol = b.define_as(name, 0..0, sort);
    b[symbol].ty = ty;
    symbol
}

/// What such a name stands for here.
pub fn hidden_name(b: &mut Builder, name: &str) -> ExprId {
    lookup(b, name).map_or(UNKNOWN, |symbol| b[symbol].ty)
}

/// The symbol that the bare `name` means, of those that have been read so far.
pub fn lookup(b: &Builder, name: &str) -> Option<SymbolId> {
    let in_scope = |scope| b.find(scope, name).filter(|&it| b[it].reach != Reach::Member);
    b.facts().outward(b.scope).find_map(in_scope)
}
