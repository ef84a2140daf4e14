//! Python's classes and functions.

use rxref_facts::{
    Builder, ExprId, Need, Reach, Region, Side, Sort, Space, Span, SymbolId, Visibility, lists,
};

use super::read::{UNKNOWN, walk};
use super::types::annotation;
use crate::tree::{Node, Walking};

pub fn definition(b: &mut Builder, node: Node, decorators: &[&str]) {
    let Some(name) = node.field("name") else {
        b.children(node, walk);
        return;
    };
    let has = |names| decorators.iter().any(|it| lists(names, it));
    if node.kind() == "class_definition" {
        let (class, list) = (b.define(name, Sort::Type), node.field("superclasses"));
        b[class].extent.doc = docstring(node);
        let (keywords, bases): (Vec<_>, Vec<_>) = list
            .map_or(Vec::new(), Node::parts)
            .into_iter()
            .partition(|it| it.kind() == "keyword_argument");
        b.each(keywords.into_iter().filter_map(|it| it.field("value")), walk);
        return b.inside(class, Region::Type, |b| {
            type_parameters(b, node);
            let outer =
                if node.field("type_parameters").is_some() { b.scope } else { b[b.scope].parent };
            for base in bases {
                let ty = b.within(outer, |b| annotation(b, base));
                let head = b.spell(base).split('[').next().and_then(|it| it.rsplit('.').next());
                (!matches!(head, Some("object" | "Generic" | "Protocol" | "ABC")))
                    .then(|| b.base(ty));
            }
            b.each(node.field("body"), walk);
        });
    }
    let is_method = b[b.scope].kind == Region::Type;
    let (earlier, symbol) = (b.find(b.scope, b.spell(name)), b.define(name, Sort::Function));
    (b[symbol].is_declaration, b[symbol].extent.doc) = (has("overload"), docstring(node));
    if is_method {
        let is_static = has("staticmethod classmethod")
            || lists("__new__ __init_subclass__ __class_getitem__", b.spell(name));
        b[symbol].side = if is_static { Side::Static } else { Side::Instance };
        hide(b, symbol);
    }
    function(b, node, symbol, is_method && !has("staticmethod"));
    super::pytest::function(b, node, symbol);
    if has("property cached_property") {
        b[symbol].sort = Sort::Field;
        // An assignment to it, further up, has defined nothing.
        let assigned = earlier.filter(|&it| b[it].reach == Reach::Member);
        assigned.into_iter().for_each(|it| stand_for_member(b, it));
    } else if has("setter deleter") {
        stand_for_member(b, symbol);
    } else if is_method && b.spell(name) == "__init__" {
        let constructor = b.twin(symbol, "", Sort::Constructor, Space::ANY);
        b[constructor].span = Span::default();
    }
}

/// The string that the body of `node` starts with, if any.
fn docstring(node: Node) -> Span {
    let first = node.field("body").and_then(|it| it.named_child(0));
    let first =
        first.and_then(|it| if it.kind() == "expression_statement" { it.child(0) } else { first });
    first.filter(|it| it.kind() == "string").map(Span::from).unwrap_or_default()
}

/// A member such as `__a` has another name outside its class.
pub fn hide(b: &mut Builder, member: SymbolId) {
    let name = b.spell(b[member].span);
    if name.starts_with("__") && !name.ends_with("__") {
        b[member].visibility = Visibility::Type;
    }
}

/// Makes the name of `symbol` a use of its namesake in the class.
fn stand_for_member(b: &mut Builder, symbol: SymbolId) {
    let (this, span) = (b.this(), b[symbol].span);
    b[symbol].space = Space::NONE;
    b.member(this, span, Space::ANY);
}

fn type_parameters(b: &mut Builder, node: Node) {
    for part in node.parts_in("type_parameters") {
        let name = part.covering(part.start_byte()..part.start_byte() + 1);
        name.into_iter().for_each(|name| _ = b.define(name, Sort::TypeParameter));
    }
}

pub fn function(b: &mut Builder, node: Node, symbol: SymbolId, has_receiver: bool) {
    b.inside(symbol, Region::Function, |b| {
        type_parameters(b, node);
        let is_generic = node.field("type_parameters").is_some();
        // Defaults and types do not see the parameters.
        let outer = if is_generic { b.scope } else { b[b.scope].parent };
        for (index, part) in node.parts_in("parameters").into_iter().enumerate() {
            let (ty, value) = b.within(outer, |b| {
                (b.each(part.field("type"), annotation), b.each(part.field("value"), walk))
            });
            let mut name = part.field("name").unwrap_or(part);
            while let Some(inner) = name.named_child(0) {
                name = inner;
            }
            let spelling = b.spell(part);
            if name.kind() != "identifier" {
            } else if index == 0 && has_receiver && !spelling.starts_with('*') {
                let this = b.this();
                b.typed(name, Sort::Variable, this);
            } else {
                let ty = match spelling.bytes().take_while(|&it| it == b'*').count() {
                    0 if part.field("type").is_none() => b.guess(value),
                    0 => ty,
                    1 => b.builtin("tuple", &[ty]),
                    _ => b.builtin("dict", &[UNKNOWN, ty]),
                };
                let parameter = b.typed(name, Sort::Parameter, ty);
                b[parameter].need = match part.field("value") {
                    _ if spelling.starts_with('*') => Need::Many,
                    Some(_) => Need::Optional,
                    None => Need::One,
                };
            }
        }
        let written = node.field("return_type").map(|it| b.within(outer, |b| annotation(b, it)));
        b[symbol].ty = written.unwrap_or(ExprId::NULL);
        let body = b.each(node.field("body"), walk);
        (node.kind() == "lambda").then(|| b.add_type(symbol, body));
    });
}
