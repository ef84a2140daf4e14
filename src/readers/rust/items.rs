//! Items: functions, types, traits, `impl`s and modules.

use rxref_facts::{
    Builder, Expr, ExprId, Need, Reach, Region, Side, Sort, Space, SymbolId, Visibility, lists,
};

use super::code::{bind, walk};
use super::paths::{foreign, import, inline_modules, ty};
use super::{FIELD, UNKNOWN, VALUE, bare};
use crate::tree::{Node, Walking};

/// Reads `node` if it is an item.
pub fn item(b: &mut Builder, node: Node) -> Option<()> {
    match node.kind() {
        "function_item" | "function_signature_item" => function(b, node)?,
        "struct_item" | "union_item" | "enum_item" | "trait_item" => data(b, node)?,
        "type_item" | "associated_type" => {
            let alias = define(b, node, Sort::Alias, Space::TYPE)?;
            b[alias].is_declaration = node.kind() == "associated_type";
            b[alias].ty = b.inside(alias, Region::Block, |b| {
                generics(b, node);
                b.each(node.field("type").or(node.field("bounds")), ty)
            });
        }
        "const_item" | "static_item" => {
            let constant = define(b, node, Sort::Constant, Space::TYPE | VALUE)?;
            b[constant].ty = b.each(node.field("type"), ty);
            b.each(node.field("value"), walk);
        }
        "enum_variant" => variant(b, node)?,
        "field_declaration" => {
            let field = define(b, node, Sort::Field, FIELD)?;
            b[field].ty = b.each(node.field("type"), ty);
        }
        "ordered_field_declaration_list" => numbered(b, node, Sort::Field),
        "impl_item" => b.scoped(Region::Extension, |b| extension(b, node)),
        "mod_item" => module(b, node)?,
        "use_declaration" => import(b, node.field("argument")?, None),
        "extern_crate_declaration" => {
            let name = node.field("name")?;
            let target = if b.spell(name) == "self" { b.module("crate") } else { foreign(b, name) };
            let import = b.typed(node.field("alias").unwrap_or(name), Sort::Import, target);
            b[import].space = Space::TYPE;
        }
        "attribute_item" | "inner_attribute_item" | "visibility_modifier" => {}
        _ => return None,
    }
    Some(())
}

/// Defines the name of the item `node`.
pub fn define(b: &mut Builder, node: Node, sort: Sort, space: Space) -> Option<SymbolId> {
    let symbol = b.define(bare(b, node.field("name")?), sort);
    b[symbol].space = space;
    if b[b.scope].kind.has_members() {
        let has_self = node.parts_in("parameters").iter().any(|it| it.has("self"));
        b[symbol].side =
            if has_self || sort == Sort::Field { Side::Instance } else { Side::Static };
        b[symbol].reach = Reach::Member;
    }
    // A variant, a trait's item and a macro are seen wherever what has them is.
    if sort != Sort::Macro && node.kind() != "enum_variant" && !is_shared(b) {
        b[symbol].visibility = visibility(node);
    }
    Some(symbol)
}

fn visibility(node: Node) -> Visibility {
    if node.has("visibility_modifier") { Visibility::Public } else { Visibility::Package }
}

/// Whether the present scope is the inside of a trait, of its `impl`, or of a variant.
fn is_shared(b: &Builder) -> bool {
    let scope = &b[b.scope];
    let head = b.text[scope.span.range().start..].split(['{', ';']).next().unwrap_or("");
    match scope.kind {
        Region::Type => lists(head, "trait"),
        Region::Extension => lists(head, "for"),
        kind => kind == Region::Function,
    }
}

fn function(b: &mut Builder, node: Node) -> Option<()> {
    let function = define(b, node, Sort::Function, VALUE)?;
    b[function].is_declaration = node.field("body").is_none();
    b.inside(function, Region::Frame, |b| {
        generics(b, node);
        node.field("parameters").into_iter().flat_map(Node::parts).for_each(|it| parameter(b, it));
        b[function].ty = b.each(node.field("return_type"), ty);
        b.each(node.field("body"), walk);
    });
    Some(())
}

/// A parameter of a function or a closure.
pub fn parameter(b: &mut Builder, node: Node) {
    let is_typed = node.kind() == "parameter";
    let written = b.each(node.field("type").filter(|_| is_typed), ty);
    let pattern = node.field("pattern").filter(|_| is_typed).unwrap_or(node);
    if let Some(name) = node.first("self") {
        let this = (b.each(node.first("lifetime"), ty), b.this()).1;
        b.typed(name, Sort::Variable, if written == UNKNOWN { this } else { written });
    } else if pattern.kind() == "identifier" {
        let parameter = b.typed(bare(b, pattern), Sort::Parameter, written);
        b[parameter].space = VALUE;
    } else if node.kind() == "variadic_parameter" {
        b.nameless_parameter(node, UNKNOWN, Need::Many);
    } else if node.kind() != "attribute_item" {
        let whole = b.at(node, |b| b.typed(0..0, Sort::Parameter, written));
        let whole = b.expr(Expr::Symbol(whole));
        bind(b, pattern, whole, 0);
    }
}

/// The type parameters of the item `node`, with their bounds.
fn generics(b: &mut Builder, node: Node) {
    for part in node.field("type_parameters").into_iter().flat_map(Node::parts) {
        let Some(name) = part.field("name") else { continue };
        let lifetime = name.named_child(0).filter(|_| part.kind() == "lifetime_parameter");
        let symbol = match lifetime {
            Some(name) => b.define(name, Sort::Label),
            None => b.define(name, Sort::TypeParameter),
        };
        b[symbol].reach = Reach::Bare;
        let default = b.each(part.field("default_type").or(part.field("type")), ty);
        b[symbol].ty = part.field("bounds").map_or(default, |it| ty(b, it));
    }
    for predicate in node.first("where_clause").into_iter().flat_map(Node::parts) {
        let left = predicate.field("left");
        let (_, bounds) = (b.each(left, ty), b.each(predicate.field("bounds"), ty));
        let parameter = left.and_then(|it| b.find(b.scope, b.spell(it)));
        parameter.into_iter().for_each(|it| b.add_bound(it, bounds));
    }
}

/// A struct, union, enum or trait.
fn data(b: &mut Builder, node: Node) -> Option<()> {
    let body = node.field("body");
    let is_value = body.is_none_or(|it| it.kind() == "ordered_field_declaration_list");
    let space = if is_value { Space::TYPE | VALUE } else { Space::TYPE };
    let symbol = define(b, node, Sort::Type, space)?;
    b.inside(symbol, Region::Type, |b| {
        generics(b, node);
        for bound in node.field("bounds").into_iter().flat_map(Node::parts) {
            Some(ty(b, bound)).filter(|&it| it != UNKNOWN).into_iter().for_each(|it| b.base(it));
        }
        b.each(body, walk);
    });
    Some(())
}

/// A variant that holds something is a function from that to its enum.
fn variant(b: &mut Builder, node: Node) -> Option<()> {
    let (body, this) = (node.field("body"), b.this());
    let sort = if body.is_some() { Sort::Function } else { Sort::Constant };
    let variant = define(b, node, sort, Space::TYPE | VALUE)?;
    (b[variant].ty, b[variant].is_unlisted) = (this, true);
    b.offer(b[variant].span, Sort::Constant);
    b.each(node.field("value"), walk);
    body.into_iter().for_each(|body| {
        b.inside(variant, Region::Function, |b| match body.kind() {
            "ordered_field_declaration_list" => numbered(b, body, Sort::Parameter),
            _ => _ = walk(b, body),
        })
    });
    Some(())
}

/// Fields that have numbers for names.
fn numbered(b: &mut Builder, list: Node, sort: Sort) {
    for (index, written) in list.fields("type").into_iter().enumerate() {
        let at = written.start_byte();
        let field = b.at(written, |b| b.define_as(&index.to_string(), at..at, sort));
        (b[field].ty, b[field].space) = (ty(b, written), FIELD);
    }
}

fn extension(b: &mut Builder, node: Node) {
    generics(b, node);
    let target = b.each(node.field("type"), ty);
    b.extend(target);
    let (base, scope) = (node.field("trait").map(|it| ty(b, it)), b.scope);
    b.each(node.field("body"), walk);
    let Some(base) = base else { return };
    // In the prelude, a trait's associated types are its parameters.
    let aliases = b[scope].symbols.iter().filter(|&&it| b[it].sort == Sort::Alias);
    let types: Vec<ExprId> = aliases.map(|&it| b[it].ty).collect();
    let is_plain = types.is_empty() || matches!(b.facts()[base], Expr::Apply(..));
    let base = if is_plain { base } else { b.expr(Expr::Apply(base, types)) };
    b.base(base);
}

fn module(b: &mut Builder, node: Node) -> Option<()> {
    if let Some(body) = node.field("body") {
        let module = define(b, node, Sort::Module, Space::TYPE)?;
        b.inside(module, Region::Module, |b| walk(b, body));
        return Some(());
    }
    let import = define(b, node, Sort::Import, Space::TYPE)?;
    let span = b[import].span;
    let outer = inline_modules(b).into_iter().rev().map(|it| &b.facts()[b[it].label]);
    let path = match path_attribute(b, node) {
        Some(path) => format!("path {path}"),
        None => format!("mod {}", outer.chain([b.spell(span)]).collect::<Vec<_>>().join("/")),
    };
    b[import].ty = b.module(&path);
    b.offer(span, Sort::Module);
    Some(())
}

/// The file that a `#[path]` before `node` names.
fn path_attribute<'t>(b: &Builder<'t>, node: Node) -> Option<&'t str> {
    let before = std::iter::successors(node.prev_named_sibling(), Node::prev_named_sibling);
    let attributes = before.take_while(|it| it.kind() == "attribute_item" || it.is_extra());
    let path = attributes.filter_map(|it| it.first("attribute")).find_map(|attribute| {
        attribute.field("value").filter(|_| b.spell(attribute).starts_with("path"))
    });
    Some(b.spell(path?).trim_matches('"'))
}
