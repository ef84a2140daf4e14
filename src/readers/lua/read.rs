//! The facts of a Lua file.

use rxref_facts::{
    Builder, ExprId, Need, Reach, Region, ScopeId, Sort, Space, Span, SymbolId, lists,
};

use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The member of a file that stands for what it returns.
const RESULT: &str = "return";

const STANDARD: [(&str, &str); 8] = [
    ("coroutine", "close create isyieldable resume running status wrap yield"),
    ("debug", "gethook getinfo getlocal getmetatable getupvalue sethook setmetatable traceback"),
    ("io", "close flush input lines open output popen read stderr stdin stdout tmpfile type write"),
    ("math", "abs ceil cos exp floor fmod huge log max min modf pi random randomseed sin sqrt tan"),
    ("os", "clock date difftime execute exit getenv remove rename setlocale time tmpname"),
    ("package", "config cpath loaded loadlib path preload searchers searchpath"),
    ("string", "byte char dump find format gmatch gsub len lower match rep reverse sub upper"),
    ("table", "concat insert move pack remove sort unpack"),
];

pub fn chunk(b: &mut Builder, root: Node) -> ExprId {
    b.mark_prose(root, "comment hash_bang_line", "string", "");
    // The file's own scope has the globals, and this one its locals.
    b.scoped(Region::Module, |b| b.children(root, walk))
}

fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" => return b.name(node, Space::ANY),
        "nil" => return ExprId::NULL,
        "parenthesized_expression" => return b.each(node.parts(), walk),
        "dot_index_expression" | "method_index_expression" => {
            let table = b.each(node.field("table"), walk);
            let Some(key) = key(node) else { return UNKNOWN };
            let table = if is_standard(b, node) { b.builtin("standard", &[]) } else { table };
            return b.member(table, key, Space::ANY);
        }
        "binary_expression" if node.has("or") => {
            let choices = b.list(node.parts(), walk);
            return b.any_of(choices);
        }
        "function_call" => return call(b, node),
        "function_definition" => return function(b, node, None),
        "table_constructor" => return table(b, node),
        "function_declaration" => _ = function_declaration(b, node),
        "variable_declaration" => declaration(b, node),
        "assignment_statement" => assignment(b, node, assign),
        "return_statement" => result(b, node),
        "block" | "for_statement" => _ = b.block(|b| b.children(node, walk)),
        // The condition sees the locals of the body.
        "repeat_statement" => {
            let body = node.field("body").map(Node::parts).unwrap_or_default();
            b.block(|b| b.each(body.into_iter().chain(node.field("condition")), walk));
        }
        "for_generic_clause" => assignment(b, node, |b, name, _, end| local(b, name, UNKNOWN, end)),
        "for_numeric_clause" => {
            b.each(node.parts().into_iter().skip(1), walk);
            node.field("name").inspect(|&name| local(b, name, UNKNOWN, node.end_byte()));
        }
        "label_statement" => _ = node.first("identifier").map(|it| b.define(it, Sort::Label)),
        "goto_statement" => _ = node.first("identifier").map(|it| b.name(it, Space::LABEL)),
        _ => _ = b.children(node, walk),
    }
    UNKNOWN
}

/// Whether `node` is a member of the standard library, whatever else a project adds to its table.
fn is_standard(b: &Builder, node: Node) -> bool {
    let Some((table, name)) = b.spell(node).split_once('.') else { return false };
    STANDARD.iter().any(|it| it.0 == table && lists(it.1, name))
        && b.latest(table, Space::ANY).is_none()
}

/// The name after the dot or the colon.
fn key(node: Node) -> Option<Node> {
    let is_named = matches!(node.kind(), "dot_index_expression" | "method_index_expression");
    node.field("field").or(node.field("method")).filter(|_| is_named)
}

fn declaration(b: &mut Builder, node: Node) {
    let inner = node.first("assignment_statement").unwrap_or(node);
    assignment(b, inner, if node.has("local") { local } else { assign });
}

/// Calls `set` with each target, its value, and the end of the statement.
fn assignment(b: &mut Builder, node: Node, set: fn(&mut Builder, Node, ExprId, usize)) {
    let values = node.first("expression_list").map(Node::parts).unwrap_or_default();
    let targets = node.first("variable_list").map(|it| it.fields("name")).unwrap_or_default();
    let read = |(index, value): (usize, Node)| match value.kind() {
        "function_definition" => b.at(value, |b| function(b, value, targets.get(index).copied())),
        _ => walk(b, value),
    };
    let values: Vec<_> = values.into_iter().enumerate().map(read).collect();
    let missing = if values.is_empty() { ExprId::NULL } else { UNKNOWN };
    for (index, &target) in targets.iter().enumerate() {
        set(b, target, values.get(index).copied().unwrap_or(missing), node.end_byte());
    }
}

fn local(b: &mut Builder, name: Node, value: ExprId, from: usize) {
    // `local insert = table.insert` and `local json = require "json"` define nothing new.
    let is_alias = b.facts().position(value).is_some() || b.spell(name) == "_";
    let symbol = b.bind(name, Sort::Variable, value);
    b[symbol].from = from as u32;
    b[symbol].is_unlisted |= is_alias;
    list_local(b, name.into(), symbol, value);
}

/// A function that has a name is listed, even if that is a local's.
fn list_local(b: &mut Builder, name: Span, holder: SymbolId, value: ExprId) {
    if b.is_lambda(value) && b.facts().is_local(holder) {
        b.offer(name, Sort::Function);
    }
}

fn assign(b: &mut Builder, target: Node, value: ExprId, _: usize) {
    if target.kind() == "identifier" {
        let known = b.latest(b.spell(target), Space::ANY);
        let scope = known.map_or(ScopeId::FILE, |it| b[it].scope);
        b.within(scope, |b| set(b, target.into(), known, Sort::Variable, value));
    } else if let (Some(key), Some(table)) = (key(target), target.field("table")) {
        let of = walk(b, table);
        match members(b, table) {
            Some(scope) => {
                let is_listed = b.spell(table) == "self" || !b.is_in_code();
                b.within(scope, |b| field(b, key.into(), value, is_listed));
            }
            None if b.is_lambda(value) => b.extension(of, |b| b.namesake(key, Sort::Function)),
            None => _ = b.member(of, key, Space::ANY),
        }
    } else {
        walk(b, target);
    }
}

/// The first assignment defines, and so does each of a function.
fn set(b: &mut Builder, name: Span, known: Option<SymbolId>, sort: Sort, value: ExprId) {
    match known {
        Some(known) if !b.is_lambda(value) || b.facts().is_local(known) => {
            if b[known].sort != Sort::Function {
                b.add_type(known, value);
            }
            b.again(name, known);
            list_local(b, name, known, value);
        }
        _ => {
            let symbol = b.bind(name, sort, value);
            if let Some(known) = known {
                b[symbol].from = b[known].from;
                b[known].is_declaration |= b[known].sort == Sort::Variable
                    && matches!(b[known].ty, UNKNOWN | ExprId::NULL);
            }
        }
    }
}

/// Sets a field of the table whose scope is the present one.
fn field(b: &mut Builder, name: Span, value: ExprId, is_listed: bool) {
    let known = b.find(b.scope, b.spell(name));
    set(b, name, known, Sort::Field, value);
    if let Some(symbol) = b.find(b.scope, b.spell(name)).filter(|_| known.is_none()) {
        b[symbol].is_unlisted |= !is_listed && !b.is_lambda(value);
    }
}

/// The variable or field of this file that `node` names.
fn holder(b: &mut Builder, node: Node) -> Option<SymbolId> {
    if node.kind() == "identifier" {
        return b.latest(b.spell(node), Space::ANY);
    }
    let (key, scope) = (key(node)?, members(b, node.field("table")?)?);
    b.find(scope, b.spell(key))
}

/// The scope for the fields that are set on `node`, unless that is some other file's table.
fn members(b: &mut Builder, node: Node) -> Option<ScopeId> {
    if b.spell(node) == "_G" {
        return Some(ScopeId::FILE);
    }
    let symbol = holder(b, node)?;
    let is_own = matches!(b[symbol].sort, Sort::Variable | Sort::Field);
    if is_own && b[symbol].inner.is_none() && b.facts().position(b[symbol].ty).is_none() {
        let table = b.object(node.start_byte(), |_| {});
        let inner = b[b.literal(table)?].inner?;
        (b[symbol].inner, b[inner].label) = (Some(inner), b[symbol].name);
        b.add_type(symbol, table);
    }
    b[symbol].inner.filter(|&it| b[it].kind == Region::Type)
}

fn table(b: &mut Builder, node: Node) -> ExprId {
    let (outer, is_listed) = (b.scope, !b.is_in_code());
    b.object(node.start_byte(), |b| {
        for entry in node.parts() {
            let name = entry.field("name").and_then(|name| match name.kind() {
                "identifier" if !entry.has("[") => Some(name),
                "string" => name.field("content"),
                _ => {
                    b.within(outer, |b| walk(b, name));
                    None
                }
            });
            let value = b.within(outer, |b| b.each(entry.field("value"), walk));
            name.inspect(|&name| b.at(entry, |b| field(b, name.into(), value, is_listed)));
        }
    })
}

fn function_declaration(b: &mut Builder, node: Node) -> Option<()> {
    let name = node.field("name")?;
    let value = function(b, node, Some(name));
    if node.has("local") {
        local(b, name, value, name.start_byte());
    } else {
        assign(b, name, value, 0);
    }
    Some(())
}

/// A function that is assigned to `target`, whose table is its `self`.
fn function(b: &mut Builder, node: Node, target: Option<Node>) -> ExprId {
    let table = target.filter(|&it| key(it).is_some()).and_then(|it| it.field("table"));
    let (receiver, fields) = (b.each(table, walk), table.and_then(|it| members(b, it)));
    b.lambda(node.start_byte(), |b| {
        let Some(parameters) = node.field("parameters") else { return UNKNOWN };
        if target.is_some_and(|it| it.kind() == "method_index_expression") {
            b.implied_parameter("self", parameters.start_byte(), UNKNOWN);
        }
        for name in parameters.fields("name") {
            let parameter = b.parameter(name, UNKNOWN, Need::One);
            b[parameter].space = Space::ANY;
        }
        let rest = parameters.first("vararg_expression");
        rest.inspect(|&it| b.nameless_parameter(it, UNKNOWN, Need::Many));
        if let Some(this) = b.find(b.scope, "self") {
            (b[this].sort, b[this].need) = (Sort::Variable, Need::One);
            (b[this].ty, b[this].inner) = (receiver, fields);
        }
        b.each(node.field("body"), walk)
    })
}

fn result(b: &mut Builder, node: Node) {
    let values = node.first("expression_list").map(Node::parts).unwrap_or_default();
    let Some(&value) = b.list(values, walk).first() else { return };
    if b.nearest(|kind| kind == Region::Function) != ScopeId::FILE {
        b.returned(value);
    } else {
        let symbol = b.within(ScopeId::FILE, |b| b.define_as(RESULT, 0..0, Sort::Import));
        (b[symbol].ty, b[symbol].reach) = (value, Reach::Member);
    }
}

fn call(b: &mut Builder, node: Node) -> ExprId {
    let callee = b.each(node.field("name"), walk);
    let nodes = node.field("arguments").map(Node::parts).unwrap_or_default();
    // The keys of a table of options define nothing.
    let arguments = b.scoped(Region::Block, |b| b.arguments(node.field("arguments"), walk));
    let (arguments, result) = (arguments.values(), b.call(callee, arguments));
    let path = nodes.first().and_then(|it| it.field("content"));
    match (node.field("name").map_or("", |it| b.spell(it)), path, &arguments[..]) {
        ("require" | "dofile", Some(path), _) => {
            let file = b.path(path);
            b.implied(file, RESULT)
        }
        ("setmetatable", _, &[table, meta]) => {
            let (base, literal) = (b.implied(meta, "__index"), b.literal(table));
            let scope = literal.and_then(|it| b[it].inner).or_else(|| members(b, nodes[0]));
            scope.inspect(|&scope| b[scope].bases.push(base));
            table
        }
        _ => result,
    }
}
