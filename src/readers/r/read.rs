//! The facts of an R file.  Classes and generics are made by calls, which are known by name.

use rxref_facts::{
    Arguments, Builder, Expr, ExprId, Need, Reach, Region, ScopeId, Sort, Space, Span, lists,
};

use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;
const QUOTES: [char; 3] = ['`', '"', '\''];

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    let (left, right) = (node.field("lhs"), node.field("rhs"));
    match (node.kind(), node.field("operator").map_or("", |it| it.kind())) {
        ("identifier", _) => b.name(unquoted(b, node), Space::ANY),
        ("binary_operator", sign @ ("<-" | "=" | "<<-")) => assignment(b, left, right, sign),
        ("binary_operator", sign @ ("->" | "->>")) => assignment(b, right, left, sign),
        ("extract_operator", _) => {
            let of = b.each(left, walk);
            right.map_or(UNKNOWN, |it| b.member(of, unquoted(b, it), Space::ANY))
        }
        ("namespace_operator", _) => {
            let package = b.module(&format!("{}::", left.map_or("", |it| b.spell(it))));
            right.map_or(UNKNOWN, |it| b.member(package, unquoted(b, it), Space::ANY))
        }
        ("null", _) => ExprId::NULL,
        ("function_definition", _) => function(b, node),
        ("call", _) => call(b, node).unwrap_or(UNKNOWN),
        ("argument", _) => b.each(node.field("value"), walk),
        ("braced_expression" | "parenthesized_expression", _) => b.each(node.parts(), walk),
        ("for_statement", _) => {
            node.field("variable").inspect(|&it| set(b, it.into(), UNKNOWN, it.start_byte()));
            b.each(["sequence", "body"].into_iter().filter_map(|it| node.field(it)), walk)
        }
        _ => b.children(node, walk),
    }
}

fn unquoted(b: &Builder, name: Node) -> Span {
    b.trimmed(name, &QUOTES)
}

fn assignment(b: &mut Builder, target: Option<Node>, value: Option<Node>, sign: &str) -> ExprId {
    let (ty, end) = (b.each(value, walk), value.map_or(0, |it| it.end_byte()));
    let Some(target) = target else { return ty };
    let name = unquoted(b, target);
    match (target.kind(), target.field("rhs")) {
        ("identifier" | "string", _) if sign.len() < 3 => set(b, name, ty, end),
        ("identifier" | "string", _) if b.latest(b.spell(name), Space::ANY).is_none() => {
            // It may well be another file's, or a field.
            b.name(name, Space::ANY);
            b.within(ScopeId::FILE, |b| b.offer(name, Sort::Variable));
        }
        ("extract_operator", Some(name)) if b.is_lambda(ty) => {
            b.each(target.field("lhs"), walk);
            b.namesake(unquoted(b, name), Sort::Function);
        }
        ("identifier", _) => b.assign_outside(b.scope, name, Space::ANY, ty),
        _ => _ = walk(b, target),
    }
    ty
}

/// The first assignment in a scope defines, and at the top so does each of a function.
fn set(b: &mut Builder, name: Span, value: ExprId, from: usize) {
    let (is_local, is_function) = (b.scope != ScopeId::FILE, b.is_lambda(value));
    match b.find(b.scope, b.spell(name)).filter(|&it| b[it].space.meets(Space::ANY)) {
        Some(known) if is_local || !is_function => {
            if b[known].sort != Sort::Function {
                b.add_type(known, value);
            }
            b.again(name, known);
        }
        _ => {
            let symbol = b.bind(name, Sort::Variable, value);
            b[symbol].from = if is_local && !is_function { from as u32 } else { 0 };
        }
    }
}

fn function(b: &mut Builder, node: Node) -> ExprId {
    b.lambda(node.start_byte(), |b| {
        for parameter in node.field("parameters").map(Node::parts).unwrap_or_default() {
            let Some(name) = parameter.field("name") else { continue };
            let symbol = b.define(unquoted(b, name), Sort::Parameter);
            if let Some(default) = parameter.field("default") {
                let default = walk(b, default);
                (b[symbol].ty, b[symbol].need) = (b.guess(default), Need::Optional);
            } else if name.kind() == "dots" {
                b[symbol].need = Need::Many;
            }
        }
        let last = b.each(node.field("body"), walk);
        b.returned(last)
    })
}

fn arguments(call: Node) -> Vec<Node> {
    call.field("arguments").map(|it| it.fields("argument")).unwrap_or_default()
}

fn call(b: &mut Builder, node: Node) -> Option<ExprId> {
    let function = node.field("function")?;
    let (callee, arguments) = (callee(b, function), arguments(node));
    let mut given = Arguments::within(node.field("arguments")?);
    let first = arguments.first().and_then(|it| it.field("value")?.field("content"));
    let name = b.spell(function.field("rhs").unwrap_or(function));
    match (name, first) {
        ("R6Class" | "setRefClass" | "ggproto", _) => {
            b.add_arguments(&mut given, arguments, |_, _| UNKNOWN);
            b.call(callee, given);
            return Some(class(b, node, first));
        }
        ("source" | "sys.source", Some(path)) => _ = b.path(path),
        ("setClass" | "setClassUnion", Some(name)) => b.namesake(name, Sort::Type),
        ("setMethod" | "setReplaceMethod", Some(name)) => b.namesake(name, Sort::Function),
        ("setGeneric", Some(name)) => {
            _ = b.within(ScopeId::FILE, |b| b.define(name, Sort::Function))
        }
        ("assign" | "delayedAssign" | "makeActiveBinding", Some(name)) => {
            b.namesake(name, Sort::Variable);
        }
        _ => {}
    }
    // These run their code in an environment of its own.
    let is_apart = lists("local test_that describe it", name);
    let outer = b.scope;
    is_apart.then(|| b.enter(Region::Block));
    b.add_arguments(&mut given, arguments, |b, argument| {
        let value = walk(b, argument);
        match argument.field("name").map(|it| unquoted(b, it)) {
            Some(key) if b.is_lambda(value) && lists("list c methods", name) => {
                b.at(argument, |b| b.namesake(key, Sort::Function));
                value
            }
            Some(key) => b.keyword(callee, key),
            None => value,
        }
    });
    b.leave(outer, node.end_byte());
    let (value, result) = (given.get(0), b.call(callee, given));
    if name == "return" {
        value.map(|it| b.returned(it));
        return Some(ExprId::NULL);
    }
    // `Class$new()` makes one, and a type stands for its instances.
    Some(match b.facts()[callee] {
        Expr::Member(class, _) if name == "new" => class,
        _ => result,
    })
}

/// A call passes over the variables that hold no function.
fn callee(b: &mut Builder, node: Node) -> ExprId {
    let known = b.latest(b.spell(node), Space::ANY).filter(|&it| b.facts().is_local(it));
    let is_data = known.is_some_and(|it| b[it].sort == Sort::Variable && b[it].inner.is_none());
    if is_data && b.within(ScopeId::FILE, |b| b.latest(b.spell(node), Space::ANY)).is_some() {
        b.within(ScopeId::FILE, |b| walk(b, node))
    } else {
        walk(b, node)
    }
}

/// The members of a class are its named arguments, or those of the lists among them.
fn class(b: &mut Builder, node: Node, name: Option<Node>) -> ExprId {
    let assigned = node.parent().and_then(|it| it.field("lhs")).map(|it| b.spell(it));
    name.filter(|&it| Some(b.spell(it)) != assigned).inspect(|&it| b.namesake(it, Sort::Type));
    b.object(node.start_byte(), |b| {
        let (this, parent) = (b.this(), b.expr(Expr::Super(b.scope)));
        for (name, ty) in [("self", this), (".self", this), ("private", this), ("super", parent)] {
            let receiver = b.implied_parameter(name, node.start_byte(), ty);
            b[receiver].reach = Reach::Bare;
        }
        for argument in arguments(node) {
            match (argument.field("name").map_or("", |it| b.spell(it)), argument.field("value")) {
                ("inherit" | "contains" | "", base) => {
                    let base = b.each(base.filter(|it| it.kind() != "call"), walk);
                    b.base(base);
                    let list = argument.field("value").map(arguments).unwrap_or_default();
                    list.into_iter().for_each(|it| member(b, it));
                }
                ("public" | "private" | "active" | "fields" | "methods", Some(list))
                    if list.kind() == "call" =>
                {
                    arguments(list).into_iter().for_each(|it| member(b, it));
                }
                (_, Some(value)) if value.kind() == "function_definition" => member(b, argument),
                _ => _ = walk(b, argument),
            }
        }
    })
}

fn member(b: &mut Builder, argument: Node) {
    let value = walk(b, argument);
    if let Some(name) = argument.field("name") {
        let symbol = b.at(argument, |b| b.bind(unquoted(b, name), Sort::Field, value));
        b[symbol].reach = Reach::Member;
    }
}
