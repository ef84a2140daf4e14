//! Assignments, which in JavaScript define members: `this.a = 1`, `A.prototype.b = f`.

use rxref_facts::{Builder, Expr, ExprId, Reach, Region, ScopeId, Sort, Space, SymbolId};

use super::read::{hidden, is_typed, key, lookup, walk};
use super::{UNKNOWN, classes, functions, jsdoc, modules, objects};
use crate::tree::{Node, Walking};

pub fn read(b: &mut Builder, node: Node) -> ExprId {
    let (Some(left), Some(right)) = (node.field("left"), node.field("right")) else {
        return b.children(node, walk);
    };
    if let Some(value) = node.has("=").then(|| definition(b, left, right)).flatten() {
        return value;
    }
    let (target, value) = (target(b, left), walk(b, right));
    objects::expect(b, value, target);
    if let Some(symbol) = assigned(b, left).filter(|&it| !is_typed(node) || starts_empty(b, it)) {
        b.add_type(symbol, value);
    }
    value
}

/// Whether `symbol` is declared with no type and no value, so that in TypeScript too no type holds.
fn starts_empty(b: &Builder, symbol: SymbolId) -> bool {
    let rest = b.text[b[symbol].span.range().end..].trim_start_matches(' ');
    let is_null = ["= null", "= undefined"].iter().any(|it| rest.starts_with(it));
    b[symbol].sort != Sort::Parameter && (is_null || rest.starts_with([';', '\n']))
        || matches!(b[symbol].ty, ExprId::NULL | UNKNOWN)
}

/// The left side of an assignment, where a pattern's names are uses.
fn target(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "shorthand_property_identifier_pattern" => b.name(node, Space::VALUE),
        kind if kind.ends_with("_pattern") => b.children(node, target),
        _ => walk(b, node),
    }
}

fn assigned(b: &Builder, left: Node) -> Option<SymbolId> {
    let symbol = match left.field("object") {
        None => lookup(b, b.spell(left)),
        Some(object) if object.kind() == "this" => {
            b.find(own_members(b)?, b.spell(key(left.field("property")?).0))
        }
        Some(_) => None,
    };
    let is_datum = |it: SymbolId| b[it].sort == Sort::Field && b[it].inner.is_none();
    symbol.filter(|&it| matches!(b[it].sort, Sort::Variable | Sort::Parameter) || is_datum(it))
}

/// If the assignment of `right` to `left` defines something, reads it and returns its value.
fn definition(b: &mut Builder, left: Node, right: Node) -> Option<ExprId> {
    let (object, name) = (left.field("object")?, left.field("property")?);
    let is_code = functions::is_lambda(right) || right.kind() == "class";
    let is_typed = is_typed(left);
    let scope = match (b.spell(object), b.spell(name)) {
        ("module", "exports") => return Some(modules::export_whole(b, name, right)),
        ("exports" | "module.exports", _) => return Some(exported(b, name, right)),
        (_, "prototype") if right.kind() == "object" => return Some(prototype(b, object, right)),
        ("this", _) if !is_typed && let Some(scope) = this_members(b) => scope,
        ("window" | "globalThis", _) if is_code => ScopeId::FILE,
        (owner, _) if !is_typed && owner.ends_with(".prototype") => members_of(b, object),
        (owner, _) if !is_typed && is_code && is_ours(b, owner) => members_of(b, object),
        _ if is_code => return Some(replacement(b, left, name, right)),
        _ => return None,
    };
    let is_again = b.find(scope, b.spell(key(name).0)).is_some();
    if is_again && !is_code {
        return None;
    }
    walk(b, object);
    let receiver = b[scope].owner.map_or(UNKNOWN, |owner| b.expr(Expr::Symbol(owner)));
    let (symbol, value) = member(b, scope, name, right, receiver);
    b[symbol].is_declaration = is_again || !is_code;
    if scope == ScopeId::FILE {
        b[symbol].reach = Reach::Any;
    }
    Some(value)
}

/// Whether `name` is a class, a function or an object that this file has made.
fn is_ours(b: &Builder, name: &str) -> bool {
    let is_made =
        |it: SymbolId| !b.facts().is_local(it) || objects::scope_of(b, b[it].ty).is_some();
    lookup(b, name).is_some_and(|it| b[it].sort != Sort::Import && is_made(it))
}

/// Defines in `scope` the member `name` as `right`.  Returns it, and that value.
fn member(
    b: &mut Builder,
    scope: ScopeId,
    name: Node,
    right: Node,
    receiver: ExprId,
) -> (SymbolId, ExprId) {
    let sort = if functions::is_lambda(right) { Sort::Function } else { Sort::Field };
    let symbol = b.within(scope, |b| classes::member(b, name, sort));
    if sort == Sort::Function {
        functions::read(b, right, symbol, Some(receiver));
        return (symbol, b.expr(Expr::Symbol(symbol)));
    }
    let (ty, value) = (jsdoc::tagged(b, right, &["type"], None), walk(b, right));
    objects::expect(b, value, ty);
    b[symbol].ty = if ty == UNKNOWN { value } else { ty };
    (symbol, b[symbol].ty)
}

/// A function for a member that is declared elsewhere.  It is still found by name.
fn replacement(b: &mut Builder, left: Node, name: Node, right: Node) -> ExprId {
    let (target, value) = (walk(b, left), walk(b, right));
    let scope = foreign(b, left.field("object").map_or("", |it| b.spell(it)));
    b.within(scope, |b| classes::member(b, name, Sort::Function));
    objects::expect(b, value, target);
    value
}

/// `exports.name = right`.
fn exported(b: &mut Builder, name: Node, right: Node) -> ExprId {
    // Compilers start with `exports.a = exports.b = void 0`.
    if b.spell(right).ends_with("void 0") {
        return UNKNOWN;
    }
    let receiver = modules::whole(b, "");
    let (symbol, value) = member(b, ScopeId::FILE, name, right, receiver);
    if matches!(right.kind(), "identifier" | "member_expression") {
        (b[symbol].sort, b[symbol].is_declaration) = (Sort::Import, true);
    } else if b[symbol].sort == Sort::Field {
        b[symbol].sort = Sort::Constant;
    }
    value
}

/// `owner.prototype = { ... }`.
fn prototype(b: &mut Builder, owner: Node, literal: Node) -> ExprId {
    let (scope, _, value) = (members_of(b, owner), walk(b, owner), walk(b, literal));
    objects::label(b, value, owner);
    b.within(scope, |b| objects::borrow(b, value));
    if let (Some(inner), Some(instance)) = (objects::scope_of(b, value), b[scope].owner) {
        let instance = b.expr(Expr::Symbol(instance));
        b.within(inner, |b| objects::borrow(b, instance));
    }
    value
}

/// The scope of the members of `this`, if that is a class or a constructor's instance.
fn own_members(b: &Builder) -> Option<ScopeId> {
    match b.facts()[b[lookup(b, "this")?].ty] {
        Expr::This(scope) => b.facts().outward(scope).find(|&it| b[it].kind.has_members()),
        Expr::Symbol(instance) => b[instance].inner,
        _ => None,
    }
}

/// The same, where a plain function that assigns to `this` becomes a constructor.
fn this_members(b: &mut Builder) -> Option<ScopeId> {
    own_members(b).or_else(|| {
        let this = lookup(b, "this").filter(|&it| b[it].ty == UNKNOWN)?;
        let function = b[b[this].scope].owner?;
        let scope = instance(b, function);
        b[this].ty = b.expr(Expr::Symbol(b[scope].owner?));
        Some(scope)
    })
}

/// The scope for the members that are assigned to `owner`, or to its prototype.
fn members_of(b: &mut Builder, owner: Node) -> ScopeId {
    let path = b.spell(owner).trim_end_matches(".prototype");
    let Some(symbol) = lookup(b, path) else { return foreign(b, path) };
    let class = b[symbol].inner.filter(|_| b[symbol].sort == Sort::Type);
    class.or_else(|| objects::scope_of(b, b[symbol].ty)).unwrap_or_else(|| instance(b, symbol))
}

/// A scope for members of the unknown `path`, which only their names lead to.
fn foreign(b: &mut Builder, path: &str) -> ScopeId {
    let label =
        b.word(path.rsplit(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap_or(""));
    let scope = b.scoped(Region::Type, |b| b.scope);
    b[scope].label = label;
    scope
}

/// The scope of a type that the variable `symbol` also has, or that the function makes.
fn instance(b: &mut Builder, symbol: SymbolId) -> ScopeId {
    let (name, home) = (format!("new {}", symbol.0), b[symbol].scope);
    if let Some(scope) = b.find(home, &name).and_then(|it| b[it].inner) {
        return scope;
    }
    let instance = b.within(home, |b| hidden(b, &name, Sort::Type, UNKNOWN));
    let scope = b.within(home, |b| b.inside(instance, Region::Type, |b| b.scope));
    b[scope].label = b[symbol].name;
    if !matches!(b[symbol].sort, Sort::Import | Sort::Parameter) {
        let ty = b.expr(Expr::Symbol(instance));
        b.add_type(symbol, ty);
    }
    scope
}
