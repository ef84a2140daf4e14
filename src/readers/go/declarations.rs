//! What Go's declarations define.

use rxref_facts::{
    Builder, Expr, ExprId, Need, Reach, Region, ScopeId, Sort, Space, Span, SymbolId,
};
use rxref_languages::go;

use super::read::{field, values, walk};
use crate::tree::{Node, Walking};

/// How many bytes before a name its comment may start.
const MAX_COMMENT: usize = 4096;

pub fn package(b: &mut Builder, node: Node) {
    let Some(name) = node.first("package_identifier") else { return };
    let package = b.define(name, Sort::Module);
    // No code can name it.
    (b[package].is_declaration, b[package].space) = (true, Space::TAG);
    b[ScopeId::FILE].label = b[package].name;
}

pub fn import(b: &mut Builder, node: Node) {
    let Some(literal) = node.field("path") else { return };
    let path = b.spell(literal).trim_matches(['"', '`']);
    let module = b.module(path);
    b.used(literal, module);
    let import = match node.field("name") {
        Some(name) if name.kind() == "dot" => return b.open(module, false),
        Some(name) => b.define(name, Sort::Import),
        None => b.define_as(go::usual_name(path), literal, Sort::Import),
    };
    (b[import].ty, b[import].reach) = (module, Reach::Bare);
}

/// The comment above a definition starts with its name, perhaps after an article.
pub fn documented(b: &mut Builder, symbol: SymbolId) {
    if b[symbol].is_unlisted || b.facts().is_local(symbol) {
        return;
    }
    let (name, at) = (b.spell(b[symbol].span), b[symbol].span.start as usize);
    let above = b.text[b.text.ceil_char_boundary(at.saturating_sub(MAX_COMMENT))..at].rsplit('\n');
    let lines = above.skip(1).map_while(|line| line.trim_start().strip_prefix("//"));
    let words = lines.last().unwrap_or("").split(|it: char| !it.is_alphanumeric() && it != '_');
    if let Some(word) = words.filter(|it| !it.is_empty()).take(2).find(|&it| it == name) {
        b.again(Span::from(b.span_of(word)), symbol);
    }
}

/// A constant with no value repeats the type of the one before.
pub fn constants(b: &mut Builder, node: Node) {
    let sort = if b.scope == ScopeId::FILE { Sort::Constant } else { Sort::Variable };
    node.parts()
        .into_iter()
        .fold(ExprId::UNKNOWN, |last, spec| b.at(spec, |b| variables(b, spec, sort, last)));
}

/// Defines the names of `spec`, and returns their type, which by default is `implied`.
pub fn variables(b: &mut Builder, spec: Node, sort: Sort, mut implied: ExprId) -> ExprId {
    let (names, value) = (spec.fields("name"), spec.field("value"));
    let written = spec.field("type").map(|it| walk(b, it));
    let types = values(b, value, names.len());
    for (name, ty) in names.into_iter().zip(types) {
        implied = written.or(value.map(|_| ty)).unwrap_or(implied);
        if b.spell(name) != "_" {
            let variable = b.typed(name, sort, implied);
            b[variable].from = if b.scope == ScopeId::FILE { 0 } else { spec.end_byte() as u32 };
        }
    }
    implied
}

pub fn named_type(b: &mut Builder, node: Node) {
    let (Some(name), Some(ty)) = (node.field("name"), node.field("type")) else { return };
    let is_alias = node.kind() == "type_alias";
    let symbol = b.define(name, if is_alias { Sort::Alias } else { Sort::Type });
    b[symbol].from = if b.scope == ScopeId::FILE { 0 } else { name.start_byte() as u32 };
    b.inside(symbol, Region::Type, |b| {
        type_parameters(b, node);
        match ty.kind() {
            _ if is_alias => b[symbol].ty = walk(b, ty),
            "struct_type" | "interface_type" => members(b, ty),
            "function_type" => {
                let (function, call) = (walk(b, ty), b.define_as(go::CALL, 0..0, Sort::Field));
                b[call].ty = function;
            }
            _ => {
                let underlying = walk(b, ty);
                b.base(underlying);
            }
        }
    });
}

pub fn anonymous_type(b: &mut Builder, node: Node) -> ExprId {
    b.object(node.start_byte(), |b| members(b, node))
}

fn members(b: &mut Builder, node: Node) {
    for part in node.first("field_declaration_list").unwrap_or(node).parts() {
        match (part.kind(), part.field("name")) {
            ("field_declaration", _) => fields(b, part),
            ("method_elem", Some(name)) => {
                let method = b.at(part, |b| b.define(name, Sort::Function));
                (b[method].reach, b[method].is_declaration) = (Reach::Member, true);
                b.at(part, |b| signature(b, part, method, None));
            }
            _ => {
                let embedded = walk(b, part);
                b.base(embedded);
            }
        }
    }
}

/// An embedded type is both a base and a field.
fn fields(b: &mut Builder, node: Node) {
    let (ty, mut names) = (field(b, node, "type"), node.fields("name"));
    let is_embedded = names.is_empty();
    if is_embedded {
        b.base(ty);
        let head = node.field("type").map(|it| it.field("type").unwrap_or(it));
        names.extend(head.map(|it| it.field("name").unwrap_or(it)));
    }
    for name in names {
        let field = b.typed(name, Sort::Field, ty);
        (b[field].reach, b[field].is_unlisted) = (Reach::Member, is_embedded);
    }
}

pub fn function(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let function = b.define(name, Sort::Function);
    signature(b, node, function, None);
}

pub fn anonymous_function(b: &mut Builder, node: Node) -> ExprId {
    let (function, expr) = b.anonymous(node.start_byte(), Sort::Function);
    signature(b, node, function, None);
    expr
}

pub fn method(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let receiver = node.field("receiver").and_then(|it| it.first("parameter_declaration"));
    let mut written = receiver.and_then(|it| it.field("type"));
    while let Some(outer) = written.filter(|it| it.has("*") || it.has("(")) {
        written = outer.named_child(0);
    }
    b.scoped(Region::Extension, |b| {
        let target = written.map_or(ExprId::UNKNOWN, |it| receiver_type(b, it));
        b.extend(target);
        let method = b.define(name, Sort::Function);
        b[method].reach = Reach::Member;
        signature(b, node, method, receiver.and_then(|it| it.field("name")).zip(Some(target)));
    });
}

/// The arguments of a generic receiver define type parameters.
fn receiver_type(b: &mut Builder, node: Node) -> ExprId {
    let Some(list) = node.field("type_arguments") else { return walk(b, node) };
    let generic = field(b, node, "type");
    let parameter = |b: &mut Builder, name: Node| {
        b.define(name, Sort::TypeParameter);
        b.name(name, Space::ANY)
    };
    let arguments = b.list(list.parts(), parameter);
    b.expr(Expr::Apply(generic, arguments))
}

fn type_parameters(b: &mut Builder, node: Node) {
    for part in node.parts_in("type_parameters") {
        let bound = field(b, part, "type");
        part.fields("name").into_iter().for_each(|it| _ = b.typed(it, Sort::TypeParameter, bound));
    }
}

/// The parameters, results and body of `function`.  Only the body sees the former.
fn signature(b: &mut Builder, node: Node, function: SymbolId, receiver: Option<(Node, ExprId)>) {
    let body = node.field("body");
    let from = body.map_or(node.end_byte(), |it| it.start_byte()) as u32;
    b.inside(function, Region::Function, |b| {
        type_parameters(b, node);
        if let Some((name, ty)) = receiver {
            let receiver = b.typed(name, Sort::Variable, ty);
            b[receiver].from = from;
        }
        node.field("parameters").map(|list| parameters(b, list, Sort::Parameter, from));
        b[function].ty = match node.field("result") {
            Some(list) if list.kind() == "parameter_list" => {
                let types = parameters(b, list, Sort::Variable, from);
                if let [ty] = types[..] { ty } else { b.expr(Expr::Tuple(types)) }
            }
            result => b.each(result, walk),
        };
        body.map(|body| b.children(body, walk));
    });
}

fn parameters(b: &mut Builder, list: Node, sort: Sort, from: u32) -> Vec<ExprId> {
    let mut types = Vec::new();
    for part in list.parts() {
        let (mut ty, mut need) = (field(b, part, "type"), Need::One);
        if part.has("...") {
            (ty, need) = (b.builtin("_slice", &[ty]), Need::Many);
        }
        let mut names: Vec<_> = part.fields("name").iter().map(|it| it.byte_range()).collect();
        names.extend(names.is_empty().then_some(0..0));
        for name in names {
            let parameter = b.at(part, |b| b.typed(name, sort, ty));
            (b[parameter].from, b[parameter].need) = (from, need);
            types.push(ty);
        }
    }
    types
}
