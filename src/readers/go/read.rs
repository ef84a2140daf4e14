//! The facts of Go's expressions, types and statements.  A pointer stands for what it points to.

use rxref_facts::{Arguments, Builder, Expr, ExprId, Region, ScopeId, Sort, Space, SymbolId};
use rxref_languages::go;

use super::declarations as declare;
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    b.mark_prose(root, "comment", "interpreted_string_literal raw_string_literal rune_literal", "");
    let package = b.module(go::OWN_PACKAGE);
    b.open(package, false);
    b.children(root, walk);
    (0..b.facts().symbols.len() as u32).for_each(|id| declare::documented(b, SymbolId(id)));
    UNKNOWN
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" | "type_identifier" | "package_identifier" | "nil" | "true" | "false"
        | "iota" => b.name(node, Space::ANY),
        "label_name" => b.name(node, Space::LABEL),
        "selector_expression" => member(b, node, "operand", "field"),
        "qualified_type" => member(b, node, "package", "name"),
        "call_expression" => call(b, node),
        "index_expression" => index(b, node),
        "composite_literal" => {
            let ty = field(b, node, "type");
            if let (Some(written), Some(body)) = (node.field("type"), node.field("body")) {
                literal(b, body, ty, written);
            }
            ty
        }
        "unary_expression" if node.has("<-") => {
            let channel = field(b, node, "operand");
            b.implied(channel, "_element")
        }
        "unary_expression"
        | "parenthesized_expression"
        | "variadic_argument"
        | "pointer_type"
        | "parenthesized_type"
        | "negated_type"
        | "literal_element" => b.each(node.parts(), walk),
        "binary_expression" | "slice_expression" => {
            let parts = b.list(node.parts(), walk);
            // In `2 * duration` the constant takes the type of the other side.
            let is_typed = |it: &&ExprId| !matches!(b.facts()[**it], Expr::Builtin(_));
            parts.iter().find(is_typed).or(parts.first()).copied().unwrap_or(UNKNOWN)
        }
        "type_assertion_expression" | "type_conversion_expression" => {
            let mut arguments = Arguments::within(
                node.first("(").map_or(0..0, |it| it.start_byte()..node.end_byte()),
            );
            b.add_arguments(&mut arguments, node.field("operand"), walk);
            let ty = field(b, node, "type");
            // `f[T](x)` looks like a conversion.
            let is_generic = node.field("type").is_some_and(|it| it.kind() == "generic_type");
            if is_generic && !node.has(".") { b.call(ty, arguments) } else { ty }
        }
        "generic_type" | "type_instantiation_expression" => {
            let generic = field(b, node, "type");
            let arguments = node.field("type_arguments").map(Node::parts);
            let arguments = arguments.unwrap_or_else(|| node.parts().into_iter().skip(1).collect());
            let arguments = b.list(arguments, walk);
            b.expr(Expr::Apply(generic, arguments))
        }
        "type_elem" | "type_constraint" => {
            let types = b.list(node.parts(), walk);
            if let [ty] = types[..] { ty } else { b.expr(Expr::Union(types)) }
        }
        "slice_type" | "array_type" | "implicit_length_array_type" => {
            field(b, node, "length");
            container(b, node, "_slice", &["element"])
        }
        "map_type" => container(b, node, "_map", &["key", "value"]),
        "channel_type" => container(b, node, "_channel", &["value"]),
        "struct_type" | "interface_type" => declare::anonymous_type(b, node),
        "func_literal" | "function_type" => declare::anonymous_function(b, node),
        "interpreted_string_literal" | "raw_string_literal" => b.builtin("string", &[]),
        "int_literal" | "float_literal" | "rune_literal" => b.builtin("int", &[]),
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

pub fn field(b: &mut Builder, node: Node, name: &str) -> ExprId {
    b.each(node.field(name), walk)
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "package_clause" => declare::package(b, node),
        "import_spec" => declare::import(b, node),
        "function_declaration" => declare::function(b, node),
        "method_declaration" => declare::method(b, node),
        "type_spec" | "type_alias" => declare::named_type(b, node),
        "const_declaration" => declare::constants(b, node),
        "var_spec" => _ = declare::variables(b, node, Sort::Variable, UNKNOWN),
        "short_var_declaration" | "receive_statement" if node.has(":=") => {
            let names = node.parts_in("left");
            let types = values(b, node.field("right"), names.len());
            names.into_iter().zip(types).for_each(|(name, ty)| bind(b, name, ty, node));
        }
        "range_clause" if node.has(":=") => {
            let all = field(b, node, "right");
            let names = node.parts_in("left");
            for (name, part) in names.into_iter().zip(["_key", "_element"]) {
                let ty = b.implied(all, part);
                bind(b, name, ty, node);
            }
        }
        "type_switch_statement" => b.scoped(Region::Block, |b| type_switch(b, node)),
        "labeled_statement" => {
            let function = b.nearest(|kind| kind == Region::Function);
            b.within(function, |b| node.field("label").map(|name| b.define(name, Sort::Label)));
            b.each(node.parts().into_iter().skip(1), walk);
        }
        "block"
        | "if_statement"
        | "for_statement"
        | "expression_switch_statement"
        | "expression_case"
        | "communication_case"
        | "default_case" => {
            b.scoped(Region::Block, |b| b.children(node, walk));
        }
        _ => _ = b.children(node, walk),
    }
}

fn member(b: &mut Builder, node: Node, of: &str, name: &str) -> ExprId {
    let of = field(b, node, of);
    node.field(name).map_or(UNKNOWN, |name| b.member(of, name, Space::ANY))
}

fn container(b: &mut Builder, node: Node, name: &str, fields: &[&str]) -> ExprId {
    let arguments: Vec<_> = fields.iter().map(|name| field(b, node, name)).collect();
    b.builtin(name, &arguments)
}

fn call(b: &mut Builder, node: Node) -> ExprId {
    let Some(function) = node.field("function") else { return UNKNOWN };
    let generic = walk(b, function);
    let types = b.list(node.parts_in("type_arguments"), walk);
    let callee = b.applied(generic, types);
    let arguments = b.arguments(node.field("arguments"), walk);
    let (first, call) = (arguments.get(0), b.call(callee, arguments));
    let call =
        if may_be_generic(b, function) { call } else { b.expr(Expr::Call(callee, Vec::new())) };
    first.filter(|_| matches!(b.spell(function), "new" | "make" | "append")).unwrap_or(call)
}

/// Whether the result of `function` can depend on its arguments.  That of a method cannot.
fn may_be_generic(b: &Builder, function: Node) -> bool {
    let Some(operand) = function.field("field").and(function.field("operand")) else { return true };
    let import = b.find(ScopeId::FILE, b.spell(operand)).map(|it| &b.facts()[b[it].ty]);
    matches!(import, Some(&Expr::Module(path)) if go::may_have_generics(&b.facts()[path]))
}

/// An element, or a generic function with one type argument.
fn index(b: &mut Builder, node: Node) -> ExprId {
    let (of, index) = (field(b, node, "operand"), field(b, node, "index"));
    let element = b.implied(of, "_element");
    if node.parent().is_none_or(|it| it.kind() != "call_expression") {
        return element;
    }
    let instance = b.expr(Expr::Apply(of, vec![index]));
    b.expr(Expr::Either(element, instance))
}

/// The inside of a literal of the type `ty`, which is `written` or a part of that.
fn literal(b: &mut Builder, body: Node, ty: ExprId, written: Node) {
    let element = |b: &mut Builder, node: Node, part: &str, names: &[&str]| {
        let Some(inner) = node.first("literal_value") else { return walk(b, node) };
        let (ty, own) = (b.implied(ty, part), names.iter().find_map(|name| written.field(name)));
        literal(b, inner, ty, own.unwrap_or(written));
        ty
    };
    for part in body.parts() {
        let Some(key) = part.field("key") else {
            element(b, part, "_element", &["element"]);
            continue;
        };
        match key.first("identifier").filter(|_| !is_container(written)) {
            Some(name) => field_or_key(b, name, ty, written),
            None => _ = element(b, key, "_key", &["key"]),
        }
        if let Some(value) = part.field("value") {
            element(b, value, "_element", &["element", "value"]);
        }
    }
}

fn is_container(ty: Node) -> bool {
    ty.field("element").is_some() || ty.kind() == "map_type"
}

/// A name before a colon is a field, unless the named type is a map or an array.
fn field_or_key(b: &mut Builder, name: Node, ty: ExprId, written: Node) {
    // Another package may have no source here, and then any exported name can be its field.
    if b.spell(name).starts_with(char::is_uppercase) && b.spell(written).contains('.') {
        b.member(ty, name, Space::ANY);
    } else {
        b.member_or_name(ty, name, Space::ANY);
    }
}

/// The types that the expressions of `right` give to `count` names.
pub fn values(b: &mut Builder, right: Option<Node>, count: usize) -> Vec<ExprId> {
    let is_list = |it: Node| it.kind() == "expression_list";
    let nodes = right.map_or(Vec::new(), |it| if is_list(it) { it.parts() } else { vec![it] });
    let mut types = b.list(nodes.iter().copied(), walk);
    if count > 1 && matches!(nodes[..], [only] if only.kind() == "call_expression") {
        return (0..count as u32).map(|index| b.expr(Expr::Nth(types[0], index))).collect();
    }
    types.resize(count, UNKNOWN);
    types
}

/// A name before the `:=` of `statement`.  One that its scope already has is only assigned.
fn bind(b: &mut Builder, name: Node, ty: ExprId, statement: Node) {
    if name.kind() != "identifier" || b.find(b.scope, b.spell(name)).is_some() {
        walk(b, name);
    } else if b.spell(name) != "_" {
        let variable = b.typed(name, Sort::Variable, ty);
        b[variable].from = statement.end_byte() as u32;
    }
}

/// In a clause with one type, the variable of the switch has that type.
fn type_switch(b: &mut Builder, node: Node) {
    field(b, node, "initializer");
    let value = field(b, node, "value");
    let alias = node.field("alias").and_then(|it| it.named_child(0));
    for clause in node.parts().into_iter().filter(|it| it.kind().ends_with("_case")) {
        let types = b.list(clause.fields("type"), walk);
        b.block_at(clause, |b| {
            let is_nil = clause.field("type").is_some_and(|it| b.spell(it) == "nil");
            let ty = if types.len() == 1 && !is_nil { types[0] } else { value };
            alias.map(|name| b.typed(name, Sort::Variable, ty));
            b.each(clause.first("statement_list"), walk);
        });
    }
}
