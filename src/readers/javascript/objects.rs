//! Object literals and JSX elements, whose keys mean the members of the type that is expected.

use rxref_facts::{Arguments, Builder, Expr, ExprId, Region, ScopeId, Sort, Space, SymbolId};

use super::read::{invoke, walk};
use super::{AWAITED, INDEX, UNKNOWN, classes, functions, types};
use crate::tree::{Node, Walking};

pub fn literal(b: &mut Builder, node: Node) -> ExprId {
    let (symbol, object) = b.anonymous(node.start_byte(), Sort::Type);
    let expected = b.expr(Expr::Expected(symbol));
    let this = ordered(b, &[object, expected]);
    b.inside(symbol, Region::Type, |b| {
        node.parts().into_iter().for_each(|part| b.at(part, |b| property(b, part, this)));
        // Of two spreads, the later one counts.
        let scope = b.scope;
        b[scope].bases.reverse();
    });
    object
}

fn property(b: &mut Builder, node: Node, this: ExprId) {
    match (node.kind(), node.field("key").or(node.field("name")), node.field("value")) {
        ("method_definition", Some(name), _) => {
            let method = classes::method(b, node, name);
            functions::read(b, node, method, Some(this));
        }
        ("pair", Some(name), Some(value)) if functions::is_lambda(value) => {
            let method = classes::member(b, name, Sort::Function);
            functions::read(b, value, method, Some(this));
        }
        ("pair", Some(name), Some(value)) => {
            let value = if b.spell(name) == "props" { props(b, value) } else { walk(b, value) };
            datum(b, name, value);
        }
        ("shorthand_property_identifier", ..) => {
            let value = b.name(node, Space::VALUE);
            datum(b, node, value);
        }
        _ => spread(b, node),
    }
}

/// The properties of a Vue component, which may be a list of their names.
pub fn props(b: &mut Builder, node: Node) -> ExprId {
    let names = node.parts();
    if node.kind() != "array" || names.is_empty() || names.iter().any(|it| it.kind() != "string") {
        return walk(b, node);
    }
    anonymous(b, |b| names.into_iter().for_each(|name| datum(b, name, UNKNOWN)))
}

/// A type that has the keys of an object's `pattern`.
pub fn of_pattern(b: &mut Builder, pattern: Node) -> ExprId {
    let keys =
        pattern.parts().into_iter().map(|it| it.field("key").or(it.field("left")).unwrap_or(it));
    let names = keys.filter(|it| it.kind().contains("property_identifier"));
    anonymous(b, |b| names.for_each(|name| datum(b, name, UNKNOWN)))
}

/// Defines a key that has no function.  There are too many of those to offer them by name.
fn datum(b: &mut Builder, name: Node, value: ExprId) {
    let field = classes::member(b, name, Sort::Field);
    (b[field].ty, b[field].is_unlisted) = (value, true);
}

fn spread(b: &mut Builder, node: Node) {
    let source = b.each(node.parts(), walk);
    borrow(b, source);
}

/// Gives the present scope the members of `source`, of which it is no implementation.
pub fn borrow(b: &mut Builder, source: ExprId) {
    let unnamed = b.expr(Expr::Union(vec![source]));
    b.base(unnamed);
}

/// A type whose members are those of the first of `types` that has them.
pub fn ordered(b: &mut Builder, types: &[ExprId]) -> ExprId {
    anonymous(b, |b| types.iter().for_each(|&ty| borrow(b, ty)))
}

/// A type without a name, whose members `read` defines.
pub fn anonymous(b: &mut Builder, read: impl FnOnce(&mut Builder)) -> ExprId {
    let (symbol, ty) = b.anonymous(0, Sort::Type);
    b.inside(symbol, Region::Type, read);
    ty
}

/// An opening tag, which calls its component with its attributes.
pub fn element(b: &mut Builder, node: Node) -> ExprId {
    let Some(name) = node.field("name") else { return UNKNOWN };
    let component = tag(b, name);
    let component = types::apply(b, component, node);
    let attributes = anonymous(b, |b| {
        for attribute in node.fields("attribute") {
            match attribute.parts()[..] {
                [name, ref value @ ..] if attribute.kind() == "jsx_attribute" => {
                    let value = b.each(value.iter().copied(), walk);
                    b.at(attribute, |b| datum(b, name, value));
                }
                _ => _ = b.children(attribute, walk),
            }
        }
    });
    if matches!(b.facts()[component], Expr::Builtin(_)) {
        expect(b, attributes, component);
    } else {
        let (mut arguments, span) = (Arguments::default(), name.end_byte()..node.end_byte());
        arguments.push(span, attributes);
        invoke(b, component, arguments);
    }
    UNKNOWN
}

pub fn tag(b: &mut Builder, name: Node) -> ExprId {
    if name.kind() == "member_expression" || !b.spell(name).starts_with(char::is_lowercase) {
        return walk(b, name);
    }
    let element = b.builtin("HTMLElement", &[]);
    b.used(name, element)
}

/// The scope of the members of `value`, if that is a literal or a class.
pub fn scope_of(b: &Builder, value: ExprId) -> Option<ScopeId> {
    let Expr::Symbol(symbol) = b.facts()[value] else { return None };
    b[symbol].inner.filter(|_| b[symbol].sort == Sort::Type)
}

/// Lets `name` qualify the members of `value`.
pub fn label(b: &mut Builder, value: ExprId, name: Node) {
    if let Some(scope) = scope_of(b, value).filter(|&it| b.facts()[b[it].label].is_empty()) {
        b[scope].label = b.word(b.spell(name));
    }
}

/// Like [`expect`], for a `ty` that is written beside `value`, which so implements it.
pub fn declare(b: &mut Builder, value: ExprId, ty: ExprId) {
    expect(b, value, ty);
    if let Some(scope) = scope_of(b, value).filter(|_| ty != UNKNOWN) {
        b[scope].bases.push(ty);
    }
}

/// Whether `value` may have literals or lambdas in it.
pub fn can_expect(b: &Builder, value: ExprId) -> bool {
    matches!(b.facts()[value], Expr::Symbol(_) | Expr::Union(_) | Expr::Apply(..))
}

/// Tells the literals and lambdas in `value` that a `ty` is expected of it.
pub fn expect(b: &mut Builder, value: ExprId, ty: ExprId) {
    match &b.facts()[value] {
        _ if ty == UNKNOWN => {}
        Expr::Union(values) => values.clone().into_iter().for_each(|it| expect(b, it, ty)),
        &Expr::Symbol(symbol) if is_fresh(b, symbol) => expect_of(b, symbol, ty),
        &Expr::Step(value, _) => expect(b, value, ty),
        // An array, or the result of an `async` function.
        Expr::Apply(generic, parts) if let Expr::Builtin(name) = b.facts()[*generic] => {
            let (part, is_array) = (parts[0], &b.facts()[name] == "Array");
            let each = if is_array { b.implied(ty, INDEX) } else { b.step(ty, AWAITED) };
            expect(b, part, each);
        }
        _ => {}
    }
}

/// Whether `symbol` is a literal or lambda of which at most its call has said what it expects.
fn is_fresh(b: &Builder, symbol: SymbolId) -> bool {
    let has_keys =
        |scope: ScopeId| b[scope].kind == Region::Function || b.find(scope, "this").is_none();
    b.facts()[b[symbol].name].is_empty()
        && b[symbol].inner.is_some_and(has_keys)
        && matches!(b.facts()[b[symbol].expected], Expr::Unknown | Expr::Argument(..))
}

fn expect_of(b: &mut Builder, symbol: SymbolId, ty: ExprId) {
    // Wrapped, it is no longer fresh.
    b[symbol].expected = b.expr(Expr::Union(vec![ty]));
    let Some(scope) = b[symbol].inner else { return };
    if b[symbol].sort == Sort::Function {
        if functions::has_inferred_result(b, scope) && can_expect(b, b[symbol].ty) {
            let result = b.expr(Expr::Call(ty, Vec::new()));
            expect(b, b[symbol].ty, result);
        }
        return;
    }
    for key in b[scope].symbols.clone() {
        if b[key].span.range().is_empty() {
            continue;
        }
        let member = b.member(ty, b[key].span, Space::VALUE);
        if b.facts().position(b[key].ty) == Some(b[key].span.range().start) {
            // M-. on a shorthand goes to its variable.
            b.used(b[key].span, b[key].ty);
        }
        match b[key].sort {
            Sort::Function => expect_of(b, key, member),
            _ if b[key].inner.is_none() => expect(b, b[key].ty, member),
            _ => {}
        }
    }
}
