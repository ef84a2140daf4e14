//! pytest: the parameters of a test or a fixture ask for the fixtures of their names.

use rxref_facts::{
    Builder, Expr, ExprId, Kind, Region, ScopeId, Sort, Space, Span, SymbolId, lists,
};
use rxref_languages::python::fixtures::{LEVELS, path};

use super::read::UNKNOWN;
use crate::tree::Node;

/// A fixture's name has a space of its own, where it stands for the fixture's value.
pub const FIXTURE: Space = Space::MACRO;

/// The unnamed module that has the fixtures of other files.
const SHARED: &str = "<fixtures>";

/// Reads what the definition `node` of `function` means to pytest.
pub fn function(b: &mut Builder, node: Node, function: SymbolId) {
    let (name, own) = (b.spell(b[function].span), decorators(node));
    let is_fixture = |it: &&Node| callee(b, **it) == "fixture";
    let decorator = own.iter().find(is_fixture).copied();
    if b.is_in_code() || decorator.is_none() && !name.starts_with("test") {
        return;
    }
    let provided = decorator.map(|it| provide(b, node, it, function));
    let around = std::iter::successors(Some(node), Node::parent).flat_map(decorators);
    let marks: Vec<_> = around.filter(|&it| callee(b, it) == "parametrize").collect();
    let given: Vec<_> = marks.into_iter().flat_map(|it| parametrized(b, it)).collect();
    for parameter in b.parameters_of(function) {
        let (span, ty) = (b[parameter].span, b[parameter].ty);
        let spelling = b.spell(span);
        let written = node.covering(span.range()).and_then(|it| it.parent());
        if let Some(&mention) = given.iter().find(|&&it| b.spell(it) == spelling) {
            b.prose(mention, Kind::Code);
            b.again(mention, parameter);
        } else if written.is_some_and(|it| lists("parameters typed_parameter", it.kind())) {
            let fixture = request(b, span, provided == Some(spelling));
            let itself = b.expr(Expr::Symbol(parameter));
            let either = b.expr(Expr::Either(fixture, itself));
            b.used(span, either);
            b[parameter].is_declaration = true;
            b[parameter].ty = if ty == UNKNOWN { fixture } else { ty };
        }
    }
}

/// Reads the call `node`, if its strings name fixtures.
pub fn call(b: &mut Builder, node: Node) -> Option<ExprId> {
    lists("usefixtures getfixturevalue", callee(b, node)).then_some(())?;
    let names = node.parts_in("arguments").into_iter().filter_map(content);
    names.fold(None, |_, name| {
        let fixture = request(b, name.into(), false);
        b.prose(name, Kind::Code);
        Some(b.used(name, fixture))
    })
}

/// Defines the fixture that `decorator` makes of `function`, and returns its name.
fn provide<'t>(b: &mut Builder<'t>, node: Node, decorator: Node, function: SymbolId) -> &'t str {
    let renamed = option(b, decorator, "name").and_then(content);
    renamed.inspect(|&it| b.prose(it, Kind::Code));
    let span = renamed.map_or(b[function].span, Span::from);
    let (fixture, result) = (b.define(span, Sort::Variable), b[function].ty);
    (b[fixture].space, b[fixture].is_unlisted) = (FIXTURE, renamed.is_none());
    let written = node.field("return_type").map_or("", |it| b.spell(it));
    let head = written.split('[').next().unwrap_or("");
    let yields = ["Generator", "Iterator", "Iterable"].iter().any(|it| head.ends_with(it));
    b[fixture].ty = match &b.facts()[result] {
        Expr::Apply(_, arguments) if yields => arguments.first().copied().unwrap_or(UNKNOWN),
        _ => b[function].inner.and_then(|it| b.find(it, "yield")).map_or(result, |it| b[it].ty),
    };
    b.spell(span)
}

/// The fixture that is named at `span`: the class's, the file's, or else a shared one.  One that
/// `overrides` its namesake asks for that of the next scope.
fn request(b: &mut Builder, span: Span, overrides: bool) -> ExprId {
    let is_in_class = b.nearest(Region::has_members) != ScopeId::FILE;
    let mut used = b.usage(b.spell(span), span.start, FIXTURE);
    used.scope = ScopeId::FILE;
    let shared = b.find(ScopeId::FILE, SHARED).unwrap_or_else(|| shared(b));
    let shared = b.expr(Expr::Symbol(shared));
    let mut found = b.expr(Expr::Member(shared, used));
    if is_in_class || !overrides {
        let own = b.expr(Expr::Name(used));
        found = b.expr(Expr::Either(own, found));
    }
    if is_in_class {
        let class = b.expr(if overrides { Expr::Super(b.scope) } else { Expr::This(b.scope) });
        let member = b.expr(Expr::Member(class, used));
        found = b.expr(Expr::Either(member, found));
    }
    found
}

fn shared(b: &mut Builder) -> SymbolId {
    b.within(ScopeId::FILE, |b| {
        let module = b.define_as(SHARED, 0..0, Sort::Module);
        b.inside(module, Region::Module, |b| {
            for level in 0..=LEVELS {
                let files = b.module(&path(level));
                b.open(files, true);
            }
        });
        module
    })
}

/// The names that a mark of `parametrize` gives values of its own.
fn parametrized(b: &Builder, mark: Node) -> Vec<Span> {
    let first = option(b, mark, "argnames").or_else(|| mark.field("arguments")?.named_child(0));
    let indirect = option(b, mark, "indirect").map_or("", |it| b.spell(it));
    let strings = first.into_iter().flat_map(|it| [vec![it], it.parts()].concat());
    let names = strings.filter_map(content).flat_map(|it| b.spell(it).split(',').map(str::trim));
    let is_direct =
        |name: &&str| indirect != "True" && !indirect.split(['"', '\'']).any(|it| it == *name);
    names.filter(is_direct).map(|name| b.span_of(name).into()).collect()
}

fn decorators(definition: Node) -> Vec<Node> {
    let whole = definition.parent().filter(|it| it.field("definition") == Some(definition));
    whole.iter().flat_map(|it| it.of_kind("decorator")).filter_map(|it| it.named_child(0)).collect()
}

/// The last name of what `node` calls, or is.
fn callee<'t>(b: &Builder<'t>, node: Node) -> &'t str {
    let function = node.field("function").unwrap_or(node);
    b.spell(function.field("attribute").unwrap_or(function))
}

fn option<'n>(b: &Builder, call: Node<'n>, name: &str) -> Option<Node<'n>> {
    let is_named = |it: &Node| it.field("name").is_some_and(|it| b.spell(it) == name);
    call.parts_in("arguments").into_iter().find(is_named)?.field("value")
}

fn content(string: Node) -> Option<Node> {
    string.first("string_content")
}
