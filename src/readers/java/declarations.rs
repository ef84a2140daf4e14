//! What Java's declarations define.  Types, methods and variables each have a space of their own.

use rxref_facts::{
    Builder, Expr, ExprId, Need, Reach, Region, ScopeId, Sort, Space, Span, SymbolId,
};

use super::javadoc;
use super::read::{self, array_of, dotted, field, walk};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// Starts the file's package.  Its imports stand there too, since they hide its other types.
pub fn package(b: &mut Builder, node: Node) {
    let mut parts = node.parts();
    let names = parts.pop().map_or(Vec::new(), dotted);
    b.package(&names);
    let package = b.namespace_of(&names);
    names.into_iter().for_each(|name| _ = b.used(name, package));
    b.each(parts, walk);
}

pub fn import(b: &mut Builder, node: Node) {
    let names = node.parts().first().map_or(Vec::new(), |&it| dotted(it));
    let Some(&last) = names.last() else { return };
    let (is_static, is_wildcard) = (node.has("static"), node.has("asterisk"));
    let least = usize::from(is_static) + usize::from(!is_wildcard);
    let length = read::package_length(b, &names).min(names.len().saturating_sub(least));
    let (path, members) = names.split_at(length);
    let space = if is_static { Space::ANY } else { Space::TYPE };
    let mut exprs = vec![b.namespace_of(path)];
    for &name in members {
        let space = if name == last && !is_wildcard { space } else { Space::TYPE };
        exprs.push(b.member(exprs[exprs.len() - 1], name, space));
    }
    // The path leads to the class of its file.
    path.iter().for_each(|&name| _ = b.used(name, *exprs.get(1).unwrap_or(&exprs[0])));
    let target = exprs[exprs.len() - 1];
    if is_wildcard {
        b.open(target, false);
    } else {
        let import = define(b, last, Sort::Import, space, target);
        b[import].reach = Reach::Bare;
    }
}

pub fn module(b: &mut Builder, node: Node) {
    if let Some(name) = node.field("name").and_then(|it| dotted(it).pop()) {
        define(b, name, Sort::Module, Space::TAG, UNKNOWN);
    }
    let directives = node.parts_in("body").into_iter();
    let services = directives.filter(|it| it.has("uses") || it.has("provides"));
    b.each(services.flat_map(Node::parts), walk);
}

fn define(
    b: &mut Builder,
    name: impl Into<Span>,
    sort: Sort,
    space: Space,
    ty: ExprId,
) -> SymbolId {
    let symbol = b.typed(name, sort, ty);
    b[symbol].space = space;
    symbol
}

pub fn local(b: &mut Builder, name: Node, ty: ExprId) {
    let variable = define(b, name, Sort::Variable, Space::VALUE, ty);
    b[variable].from = name.start_byte() as u32;
}

pub fn class(b: &mut Builder, node: Node) {
    b.each(node.first("modifiers"), walk);
    let Some(name) = node.field("name") else { return };
    field(b, node, "permits");
    let (class, outer) = (define(b, name, Sort::Type, Space::TYPE, UNKNOWN), b.scope);
    b.inside(class, Region::Type, |b| {
        javadoc::read(b, node);
        type_parameters(b, node);
        // The names of its bases do not see its members.
        let scope = if node.has("type_parameters") { b.scope } else { outer };
        let lists = ["super_interfaces", "extends_interfaces"].into_iter();
        let lists = lists.filter_map(|kind| node.first(kind)?.first("type_list"));
        for base in node.field("superclass").into_iter().chain(lists).flat_map(Node::parts) {
            let base = b.within(scope, |b| walk(b, base));
            b.base(base);
        }
        if node.kind() == "enum_declaration" {
            let own = b.expr(Expr::Symbol(class));
            let base = b.builtin("Enum", &[own]);
            b.base(base);
        }
        field(b, node, "body");
        node.field("parameters").into_iter().for_each(|list| components(b, list));
        super::lombok::class(b, node);
    });
}

pub fn anonymous_class(b: &mut Builder, body: Node, base: ExprId) -> ExprId {
    b.object(body.start_byte(), |b| {
        b.base(base);
        walk(b, body);
    })
}

/// Each component of a record is a field, and a method unless the body has written that.
fn components(b: &mut Builder, list: Node) {
    for part in list.parts() {
        let Some((name, ty, _)) = parameter(b, part) else { continue };
        let takes =
            |inner: ScopeId| b[inner].symbols.iter().any(|&it| b[it].sort == Sort::Parameter);
        let is_accessor = |&it: &SymbolId| {
            b.spell(b[it].span) == b.spell(name) && b[it].inner.is_some_and(|it| !takes(it))
        };
        let is_written = b[b.scope].symbols.iter().any(is_accessor);
        define(b, name, Sort::Field, Space::VALUE, ty);
        if !is_written {
            let accessor = define(b, name, Sort::Function, Space::CALL, ty);
            b[accessor].is_unlisted = true;
            b.inside(accessor, Region::Function, |_| {});
        }
    }
}

pub fn enum_constant(b: &mut Builder, node: Node) {
    javadoc::read(b, node);
    b.each(node.first("modifiers"), walk);
    let own = b[b.scope].owner.map_or(UNKNOWN, |class| b.expr(Expr::Symbol(class)));
    node.field("name").map(|name| define(b, name, Sort::Constant, Space::VALUE, own));
    read::call(b, own, node);
    node.field("body").map(|body| anonymous_class(b, body, own));
}

/// Fields, locals, or a resource of `try`.
pub fn variables(b: &mut Builder, node: Node) {
    b.each(node.first("modifiers"), walk);
    if !b[b.scope].kind.is_code() {
        javadoc::read(b, node);
    }
    let written = field(b, node, "type");
    let declarators =
        if node.kind() == "resource" { vec![node] } else { node.fields("declarator") };
    for declarator in declarators {
        let Some(name) = declarator.field("name") else { continue };
        let (ty, value) = (array_of(b, written, declarator), field(b, declarator, "value"));
        b.expect(value, ty);
        match node.kind() {
            "field_declaration" => _ = define(b, name, Sort::Field, Space::VALUE, ty),
            "constant_declaration" => _ = define(b, name, Sort::Constant, Space::VALUE, ty),
            _ => local(b, name, if written == UNKNOWN { value } else { ty }),
        }
    }
}

pub fn method(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let is_constructor = node.kind().ends_with("constructor_declaration");
    let sort = if is_constructor { Sort::Constructor } else { Sort::Function };
    let method = define(b, name, sort, Space::CALL, UNKNOWN);
    b[method].is_declaration = node.kind() == "method_declaration" && node.field("body").is_none();
    b.each(node.first("modifiers"), walk);
    b.inside(method, Region::Function, |b| {
        javadoc::read(b, node);
        type_parameters(b, node);
        let result = field(b, node, "type");
        b[method].ty = array_of(b, result, node);
        parameters(b, node);
        b.each(
            [node.first("throws"), node.field("value"), node.field("body")].into_iter().flatten(),
            walk,
        );
    });
}

pub fn lambda(b: &mut Builder, node: Node) -> ExprId {
    b.lambda(node.start_byte(), |b| {
        parameters(b, node);
        field(b, node, "body")
    })
}

fn type_parameters(b: &mut Builder, node: Node) {
    for part in node.parts_of("type_parameters") {
        let bounds = b.list(part.parts_of("type_bound"), walk);
        let bound = b.expr(Expr::Union(bounds));
        let name = part.first("type_identifier");
        name.map(|name| define(b, name, Sort::TypeParameter, Space::TYPE, bound));
    }
}

fn parameters(b: &mut Builder, node: Node) {
    let Some(list) = node.field("parameters") else { return };
    for part in if list.kind() == "identifier" { vec![list] } else { list.parts() } {
        let Some((name, ty, need)) = parameter(b, part) else { continue };
        let parameter = define(b, name, Sort::Parameter, Space::VALUE, ty);
        b[parameter].need = need;
        if need == Need::Many {
            // Each argument is a `ty`, and the body sees an array.
            let array = b.builtin("$array", &[ty]);
            local(b, name, array);
        }
    }
}

/// The name of a parameter, and the type of an argument to it.
fn parameter<'n>(b: &mut Builder, node: Node<'n>) -> Option<(Node<'n>, ExprId, Need)> {
    match node.kind() {
        "identifier" => Some((node, UNKNOWN, Need::One)),
        "spread_parameter" => {
            let types = node.parts().into_iter().filter(|it| it.kind() != "variable_declarator");
            let ty = b.list(types, walk).into_iter().find(|&it| it != UNKNOWN);
            Some((node.first("variable_declarator")?.field("name")?, ty?, Need::Many))
        }
        _ => {
            b.each(node.first("modifiers"), walk);
            let ty = field(b, node, "type");
            Some((node.field("name")?, array_of(b, ty, node), Need::One))
        }
    }
}
