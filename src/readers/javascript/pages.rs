//! HTML, Vue and Svelte: their scripts are one module, in which their templates' code is read.

use std::ops::Range;

use rxref_facts::{Builder, Expr, ExprId, Kind, Region, ScopeId, Sort};
use tree_sitter::Parser;

use super::markup::{self, Dialect, Piece};
use super::read::{element, hidden, script};
use super::variables::Binding;
use super::{UNKNOWN, modules, objects, syntax};
use crate::tree::{Node, Walking};

/// The options of a Vue component whose keys are its members.
const GROUPS: [&str; 4] = ["methods", "computed", "props", "inject"];

pub fn parse(b: &mut Builder, dialect: Dialect) {
    let (text, mut parser) = (b.text, syntax::parser("TypeScript"));
    let (pieces, mut trees) = (markup::scan(text, dialect), Vec::new());
    for piece in &pieces {
        if let Piece::Script(range, language) = piece {
            trees.extend(syntax::script(language, text, range.clone()));
        }
    }
    let roots: Vec<_> = trees.iter().map(|tree| tree.root()).collect();
    b.each(roots.iter().copied(), script);
    if dialect == Dialect::Svelte {
        roots.iter().flat_map(|it| it.parts()).for_each(|it| reactive(b, it));
        stores(b);
    }
    modules::finish(b, &roots);
    // No other file sees the names of a page.
    b[ScopeId::FILE].kind = Region::Module;
    let template = b.enter(Region::Function);
    if dialect == Dialect::Vue {
        component(b);
    }
    pieces.into_iter().for_each(|piece| read(b, &mut parser, piece, template));
}

fn read(b: &mut Builder, parser: &mut Parser, piece: Piece, template: ScopeId) {
    let text = b.text.as_bytes();
    let mut parse = |it: Range<usize>| syntax::piece(parser, &text[it.clone()], it.start);
    match piece {
        Piece::Script(..) => {}
        Piece::Source(path) => source(b, path),
        Piece::Comment(range) => b.prose(range, Kind::Comment),
        Piece::Code(range) | Piece::Component(range) => {
            parse(range).map(|tree| script(b, tree.root()));
        }
        Piece::Enter(names, all) => {
            let from = names.clone();
            let all = all.and_then(&mut parse).map_or(UNKNOWN, |it| script(b, it.root()));
            let mut first = element(b, all);
            b.at(from, |b| b.enter(Region::Block));
            parse(names).inspect(|tree| bind(b, tree.root(), &mut first));
        }
        Piece::Leave if b.scope != template => b.scope = b[b.scope].parent,
        Piece::Leave => {}
    }
}

/// Lets the page name what the script at `path` defines.
fn source(b: &mut Builder, path: Range<usize>) {
    let spelling = b.spell(path.clone());
    let module = b.module(&[if spelling.starts_with('/') { "" } else { "./" }, spelling].concat());
    b.used(path, module);
    b.within(ScopeId::FILE, |b| b.open(module, false));
}

/// Binds the names in a pattern that has been parsed as an expression.  The first is a `value`.
fn bind(b: &mut Builder, node: Node, value: &mut ExprId) {
    match node.kind() {
        "identifier" => _ = Binding::local(b).define(b, node, std::mem::take(value)),
        "object" | "statement_block" | "array" => {
            let of = std::mem::take(value);
            for part in node.parts() {
                let mut member = b.implied(of, b.spell(part.field("key").unwrap_or(part)));
                bind(b, part, &mut member);
            }
        }
        "shorthand_property_identifier" => _ = Binding::local(b).define(b, node, *value),
        _ => node.parts().into_iter().for_each(|part| bind(b, part, value)),
    }
}

/// Svelte's `$: a = b` declares `a`.
fn reactive(b: &mut Builder, statement: Node) {
    let body = statement.field("body").filter(|_| statement.field("label").is_some());
    let name = body.and_then(|it| it.named_child(0)?.field("left"));
    if let Some(name) = name.filter(|it| it.kind() == "identifier")
        && b.find(ScopeId::FILE, b.spell(name)).is_none()
    {
        b.define(name, Sort::Variable);
    }
}

/// Svelte's `$a` is the value of the store `a`.
fn stores(b: &mut Builder) {
    for symbol in b[ScopeId::FILE].symbols.clone() {
        let (name, store) = (format!("${}", b.spell(b[symbol].span)), b.expr(Expr::Symbol(symbol)));
        hidden(b, &name, Sort::Import, store);
    }
}

/// Lets the present scope, a template of Vue, name the members of its component.
fn component(b: &mut Builder) {
    let exported = b.find(ScopeId::FILE, "default").map_or(UNKNOWN, |it| b[it].ty);
    // The options may be given to `defineComponent` or its like.
    let options = match &b.facts()[exported] {
        Expr::Call(_, arguments) => arguments.first().copied().unwrap_or(UNKNOWN),
        _ => exported,
    };
    let Some(scope) = objects::scope_of(b, options) else { return };
    let group = |name| b.find(scope, name).map(|it| b[it].ty);
    let (groups, watchers): (Vec<_>, _) =
        (GROUPS.into_iter().filter_map(group).collect(), group("watch"));
    // The type of a function is its result.
    let mut parts: Vec<_> = ["data", "setup"].into_iter().filter_map(group).collect();
    parts.extend(&groups);
    let this = objects::ordered(b, &parts);
    b.open(this, false);
    for group in groups.into_iter().chain(watchers).chain([options]) {
        if let Some(scope) = objects::scope_of(b, group) {
            b.within(scope, |b| objects::borrow(b, this));
        }
    }
    if let Some(components) = b.find(scope, "components") {
        let components = b[components].ty;
        modules::forward(b, components);
        b.open(components, false);
    }
}
