//! Classes, interfaces and enumerations, and the members that they share with object types.

use rxref_facts::{Builder, Expr, ExprId, Reach, Region, Side, Sort, Space, SymbolId, Visibility};

use super::read::{hidden, key, walk};
use super::{AWAITED, CALL, INDEX, UNKNOWN, functions, objects, types};
use crate::tree::{Node, Walking};

/// A class or an interface.
pub fn class(b: &mut Builder, node: Node) -> ExprId {
    b.each(node.fields("decorator"), walk);
    if node.kind() == "class" {
        // The name of a class expression is seen only inside it.
        return b.scoped(Region::Block, |b| define(b, node));
    }
    define(b, node)
}

fn define(b: &mut Builder, node: Node) -> ExprId {
    let start = node.start_byte();
    let symbol =
        b.define(node.field("name").map_or(start..start, |it| it.byte_range()), Sort::Type);
    if node.kind() == "interface_declaration" {
        b[symbol].space = Space::TYPE;
    }
    b.inside(symbol, Region::Type, |b| {
        types::parameters(b, node);
        let heritage = node.first("class_heritage").map(Node::parts);
        heritage
            .into_iter()
            .flatten()
            .chain(node.first("extends_type_clause"))
            .for_each(|it| bases(b, it));
        let (this, parent) = (b.this(), b[b.scope].bases.first().copied().unwrap_or(UNKNOWN));
        for (name, ty) in [("this", this), ("super", parent)] {
            let receiver = hidden(b, name, Sort::Variable, ty);
            b[receiver].reach = Reach::Bare;
        }
        node.field("body").into_iter().for_each(|body| members(b, body));
        thenable(b);
    });
    b.expr(Expr::Symbol(symbol))
}

/// If the present type has `then`, takes its first type parameter for what `await` gives.
fn thenable(b: &mut Builder) {
    let first = b[b.scope].symbols.first().copied().filter(|&it| b[it].sort == Sort::TypeParameter);
    if let Some(parameter) = first.filter(|_| b.find(b.scope, "then").is_some()) {
        let ty = b.expr(Expr::Symbol(parameter));
        hidden(b, AWAITED, Sort::Field, ty);
    }
}

fn bases(b: &mut Builder, clause: Node) {
    let bases = match clause.kind() {
        "extends_clause" => {
            let base = b.each(clause.field("value"), walk);
            let base = types::apply(b, base, clause);
            clause.field("value").into_iter().for_each(|it| super::react::class(b, it, base));
            vec![base]
        }
        "implements_clause" | "extends_type_clause" => b.list(clause.parts(), types::read),
        _ => vec![walk(b, clause)],
    };
    bases.into_iter().for_each(|base| b.base(base));
}

/// Reads the body of a class, an interface or an object type into the present scope.
pub fn members(b: &mut Builder, body: Node) {
    // An assignment to `this.a` defines what is not declared, and the constructor's comes first.
    let mut members: Vec<_> =
        body.parts().into_iter().map(|it| (it, b.at(it, |b| declare(b, it)))).collect();
    members.sort_by_key(|it| it.1.is_none_or(|symbol| b[symbol].sort != Sort::Constructor));
    let this = b.this();
    for (node, symbol) in members {
        b.each(node.fields("decorator"), walk);
        match (node.kind(), symbol) {
            ("index_signature", _) => index_signature(b, node),
            (_, None) => _ = walk(b, node),
            (_, Some(symbol)) if node.field("parameters").is_some() => {
                functions::read(b, node, symbol, Some(this))
            }
            (_, Some(symbol)) => field(b, node, symbol),
        }
    }
}

fn declare(b: &mut Builder, node: Node) -> Option<SymbolId> {
    let name = node.field("name").or(node.field("property"));
    let symbol = match node.kind() {
        "call_signature" | "construct_signature" => hidden(b, CALL, Sort::Function, UNKNOWN),
        "method_definition" | "method_signature" | "abstract_method_signature" => {
            method(b, node, name?)
        }
        "field_definition" | "public_field_definition" | "property_signature" => {
            member(b, name?, Sort::Field)
        }
        _ => return None,
    };
    name.inspect(|_| classify(b, node, symbol));
    b[symbol].is_declaration |= b[symbol].sort == Sort::Function && node.field("body").is_none();
    if name.is_some_and(|it| b.spell(it) == "constructor") && b[symbol].sort == Sort::Function {
        b[symbol].sort = Sort::Constructor;
    }
    Some(symbol)
}

/// Gives `member` what the modifiers of its declaration `node` say.
pub fn classify(b: &mut Builder, node: Node, member: SymbolId) {
    let is_static = node.has("static") || b.spell(node).starts_with("static ");
    // The members of an interface may be those of a class itself.
    if !node.kind().ends_with("_signature") || is_static {
        b[member].side = if is_static { Side::Static } else { Side::Instance };
    }
    match node.first("accessibility_modifier").map(|it| b.spell(it)) {
        Some("private") => b[member].visibility = Visibility::Type,
        Some("protected") => b[member].visibility = Visibility::Protected,
        _ => {}
    }
}

/// Defines the method or accessor `node`.
pub fn method(b: &mut Builder, node: Node, name: Node) -> SymbolId {
    let is_accessor = node.has("get") || node.has("set");
    let is_second = is_accessor && b.find(b.scope, b.spell(key(name).0)).is_some();
    let symbol = member(b, name, if is_accessor { Sort::Field } else { Sort::Function });
    // A getter and its setter are one property.
    b[symbol].is_declaration = is_second;
    symbol
}

/// Defines the member `name` of the present scope.
pub fn member(b: &mut Builder, name: Node, sort: Sort) -> SymbolId {
    let (span, space) = key(name);
    let symbol = if name.kind() == "computed_property_name" {
        b.children(name, walk);
        let spelling = b.spell(name).replace("asyncIterator", "iterator");
        hidden(b, &spelling, sort, UNKNOWN)
    } else {
        b.define(span, sort)
    };
    (b[symbol].space, b[symbol].reach) = (space, Reach::Member);
    if name.kind() == "private_property_identifier" {
        b[symbol].visibility = Visibility::File;
    }
    b[symbol].is_unlisted |= matches!(name.kind(), "string" | "number");
    symbol
}

fn field(b: &mut Builder, node: Node, symbol: SymbolId) {
    let (ty, value) =
        (types::declared(b, node), node.field("value").map_or(ExprId::NULL, |it| walk(b, it)));
    objects::declare(b, value, ty);
    b[symbol].ty = if ty == UNKNOWN { value } else { ty };
}

/// `[key: K]: V`, and the mapped type `[K in keyof T]: V`, which has the members of `T`.
fn index_signature(b: &mut Builder, node: Node) {
    b.each(node.field("index_type"), types::read);
    if let Some(clause) = node.first("mapped_type_clause") {
        clause.field("name").map(|name| types::parameter(b, name, UNKNOWN));
        match clause.field("type") {
            Some(keys) if keys.kind() == "index_type_query" => {
                let source = b.each(keys.parts(), types::read);
                objects::borrow(b, source);
            }
            keys => _ = b.each(keys, types::read),
        }
        b.each(clause.field("alias"), types::read);
    }
    let ty = types::written(b, node);
    hidden(b, INDEX, Sort::Field, ty);
}

pub fn enumeration(b: &mut Builder, node: Node) {
    let (Some(name), Some(body)) = (node.field("name"), node.field("body")) else { return };
    let symbol = b.define(name, Sort::Type);
    b.inside(symbol, Region::Type, |b| {
        for part in body.parts() {
            let value = b.each(part.field("value"), walk);
            let member = b.typed(key(part.field("name").unwrap_or(part)).0, Sort::Constant, value);
            b[member].side = Side::Static;
        }
    });
}
