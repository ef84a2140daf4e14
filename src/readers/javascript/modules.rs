//! Imports and exports, of ECMAScript and of CommonJS, and TypeScript's namespaces.

use rxref_facts::{Builder, Expr, ExprId, Reach, Region, ScopeId, Sort, Space, Span, SymbolId};

use super::read::{hidden, key, walk};
use super::{UNKNOWN, WHOLE, functions, objects, types};
use crate::tree::{Node, Walking};

/// The hidden name of each `window.a`, whose type is the bare `a`.
const GLOBAL: &str = "[window]";

/// The member of `window` that is named at `span`.  What a script defines at its top is there.
pub fn global(b: &mut Builder, span: Span, space: Space) -> ExprId {
    b.within(ScopeId::FILE, |b| {
        let global = b.name(span, space);
        hidden(b, GLOBAL, Sort::Variable, global);
        global
    })
}

/// What a module defines at its top is no member of `window`, unless it is assigned to that.
fn keep_off_window(b: &mut Builder, symbols: &[SymbolId]) {
    for &symbol in symbols {
        let Expr::Name(used) = b.facts()[b[symbol].ty] else { continue };
        let own = b.find(ScopeId::FILE, &b.facts()[used.name]);
        let is_own = own.is_some_and(|it| !b.spell(0..b[it].span.range().start).ends_with('.'));
        if is_own && b.facts()[b[symbol].name] == *GLOBAL {
            b.revise(b[symbol].ty, Expr::Builtin(used.name));
        }
    }
}

pub fn import(b: &mut Builder, node: Node) {
    if let Some(clause) = node.first("import_require_clause") {
        let all = clause.field("source").map_or(UNKNOWN, |path| source(b, path).1);
        clause.named_child(0).map(|name| imported(b, name, all, true));
        return;
    }
    let Some((module, all)) = node.field("source").map(|path| source(b, path)) else { return };
    for part in node.parts_of("import_clause") {
        match part.kind() {
            "identifier" => {
                let default = b.implied(module, "default");
                imported(b, part, default, false);
            }
            "namespace_import" => _ = part.named_child(0).map(|name| imported(b, name, all, true)),
            _ => {
                for item in part.parts() {
                    let Some(name) = item.field("name") else { continue };
                    let (target, alias) = (named(b, (module, all), name), item.field("alias"));
                    imported(b, alias.unwrap_or(name), target, alias.is_some());
                }
            }
        }
    }
}

/// `import a = b.c`.
pub fn alias(b: &mut Builder, node: Node) {
    if let [name, path] = node.parts()[..] {
        let target = types::qualifier(b, path);
        let symbol = imported(b, name, target, true);
        b[symbol].reach = Reach::Any;
    }
}

fn imported(b: &mut Builder, name: Node, target: ExprId, is_new_name: bool) -> SymbolId {
    let symbol = b.typed(key(name).0, Sort::Import, target);
    (b[symbol].reach, b[symbol].is_declaration) = (Reach::Bare, is_new_name);
    symbol
}

/// The module that the string `path` names, and what stands for all of it.
fn source(b: &mut Builder, path: Node) -> (ExprId, ExprId) {
    let module = b.module(b.spell(key(path).0));
    b.used(path, module);
    (module, b.implied(module, WHOLE))
}

/// What a module exports as `name`.
fn named(b: &mut Builder, (module, all): (ExprId, ExprId), name: Node) -> ExprId {
    b.member(if b.spell(name) == "default" { module } else { all }, key(name).0, Space::ANY)
}

/// What stands for all of the module `path`.  The empty path is this file's.
pub fn whole(b: &mut Builder, path: &str) -> ExprId {
    let module = b.module(path);
    b.implied(module, WHOLE)
}

/// The string in `node`, if that is `require("a")` or `import("a")`.
fn required_path<'n>(b: &Builder, node: Node<'n>) -> Option<Node<'n>> {
    node.field("function").filter(|&it| matches!(b.spell(it), "require" | "import"))?;
    node.field("arguments")?.parts().first().copied().filter(|it| it.kind() == "string")
}

/// What `node` loads, if it is such a call.
pub fn required(b: &mut Builder, node: Node) -> Option<ExprId> {
    let path = required_path(b, node)?;
    let callee = b.each(node.field("function"), walk);
    let arguments = b.arguments(node.field("arguments"), |_, _| UNKNOWN);
    b.call(callee, arguments);
    Some(source(b, path).1)
}

/// An `import("a")` that had to be parsed as an identifier.
pub fn disguised(b: &mut Builder, node: Node) -> ExprId {
    let all = whole(b, b.spell(node).split(['"', '\'']).nth(1).unwrap_or(""));
    b.used(node, all);
    b.builtin("Promise", &[all])
}

/// Whether a variable whose value is `node` is in truth an import.
pub fn is_import(b: &Builder, node: Node) -> bool {
    match node.kind() {
        "member_expression" => node.field("object").is_some_and(|it| is_import(b, it)),
        "await_expression" => node.named_child(0).is_some_and(|it| required_path(b, it).is_some()),
        _ => required_path(b, node).is_some() && b.spell(node).starts_with("require"),
    }
}

pub fn export(b: &mut Builder, node: Node) {
    b.each(node.fields("decorator"), walk);
    let from = node.field("source").map(|path| source(b, path));
    if let Some(declaration) = node.field("declaration") {
        walk(b, declaration);
        if let Some(name) = declaration.field("name").filter(|_| node.has("default")) {
            let used = b.usage(b.spell(name), name.start_byte() as u32, Space::ANY);
            let target = b.expr(Expr::Name(used));
            implied_export(b, "default", target);
        }
    } else if let (Some(keyword), Some(value)) = (node.first("default"), node.field("value")) {
        export_value(b, "default", keyword, value);
    } else if let (Some(mark), Some(&value)) = (node.first("="), node.parts().last()) {
        export_value(b, WHOLE, mark, value);
    } else if let Some(clause) = node.first("export_clause") {
        clause.parts().into_iter().for_each(|item| export_item(b, item, from));
    } else if let Some((_, all)) = from {
        match node.first("namespace_export").and_then(|it| it.named_child(0)) {
            Some(name) => exported(b, name, all, true),
            None => b.open(all, true),
        }
    }
}

fn export_item(b: &mut Builder, item: Node, from: Option<(ExprId, ExprId)>) {
    let (Some(name), alias) = (item.field("name"), item.field("alias")) else { return };
    let target = match from {
        Some(from) => named(b, from, name),
        None => b.name(name, Space::ANY),
    };
    exported(b, alias.unwrap_or(name), target, alias.is_some_and(|it| b.spell(it) != "default"));
}

fn exported(b: &mut Builder, name: Node, target: ExprId, is_new_name: bool) {
    let symbol = imported(b, name, target, is_new_name);
    b[symbol].reach = Reach::Member;
}

fn implied_export(b: &mut Builder, name: &str, target: ExprId) {
    let symbol = hidden(b, name, Sort::Import, target);
    b[symbol].reach = Reach::Member;
}

/// Exports the expression `node` under `name`, which M-. takes to stand at `place`.
fn export_value(b: &mut Builder, name: &str, place: Node, node: Node) -> ExprId {
    let symbol = b.define_as(name, place, Sort::Constant);
    (b[symbol].reach, b[symbol].is_unlisted) = (Reach::Member, true);
    if functions::is_lambda(node) {
        b[symbol].sort = Sort::Function;
        functions::read(b, node, symbol, None);
        return b.expr(Expr::Symbol(symbol));
    }
    let value = if node.kind() == "identifier" { b.name(node, Space::ANY) } else { walk(b, node) };
    let is_named = node.kind() == "class" && node.field("name").is_some();
    if is_named || matches!(b.facts()[value], Expr::Name(_) | Expr::Member(..)) {
        b[symbol].sort = Sort::Import;
    }
    b[symbol].ty = value;
    value
}

/// `module.exports = node`.
pub fn export_whole(b: &mut Builder, place: Node, node: Node) -> ExprId {
    let first = b[b.scope].symbols.len();
    let value = export_value(b, WHOLE, place, node);
    if b.scope != ScopeId::FILE {
        let symbol = b.expr(Expr::Symbol(b[b.scope].symbols[first]));
        b.within(ScopeId::FILE, |b| implied_export(b, WHOLE, symbol));
    }
    forward(b, value);
    value
}

/// Lets M-. go through the keys of the literal `value`, where they are as in `{ a, b: c }`.
pub fn forward(b: &mut Builder, value: ExprId) {
    for key in objects::scope_of(b, value).map_or(Vec::new(), |it| b[it].symbols.clone()) {
        let is_name = matches!(b.facts()[b[key].ty], Expr::Name(_) | Expr::Member(..));
        if is_name && b[key].is_unlisted && b[key].sort == Sort::Field {
            b[key].sort = Sort::Import;
        }
    }
}

/// `namespace a.b {}` and `declare module "a" {}`.
pub fn namespace(b: &mut Builder, node: Node) {
    let Some(path) = node.field("name") else { return };
    let mut names: Vec<_> = std::iter::successors(Some(path), |it| it.field("object")).collect();
    let outer = b.scope;
    while let Some(name) = names.pop() {
        let name = name.field("property").unwrap_or(name);
        let is_again = b.find(b.scope, b.spell(name)).is_some_and(|it| b[it].sort != Sort::Module);
        let symbol = b.define(name, Sort::Module);
        // It adds to a class or a function, which is then the place to go.
        (b[symbol].is_unlisted, b[symbol].is_declaration) = (name.kind() == "string", is_again);
        b.scope = b.inside(symbol, Region::Module, |b| b.scope);
    }
    node.field("body").map(|body| b.children(body, walk));
    if b.spell(path).starts_with(['"', '\'']) && b.spell(key(path).0).starts_with('.') {
        augment(b, path);
    }
    if let Some(symbol) = b[b.scope].owner.filter(|_| path.kind() == "string") {
        let itself = b.expr(Expr::Symbol(symbol));
        complete(b, itself);
    }
    b.scope = outer;
}

/// Notes that the present scope adds to the module at `path`, whose names it has.
fn augment(b: &mut Builder, path: Node) {
    let (_, all) = source(b, path);
    b.open(all, false);
    for symbol in b[b.scope].symbols.clone() {
        let own = b.expr(Expr::Symbol(symbol));
        let name = b.spell(b[symbol].span);
        let original = b.implied(all, name);
        let either = b.expr(Expr::Either(original, own));
        b.used(b[symbol].span, either);
    }
}

/// `declare ...`.  All files see what is in `declare global {}`.
pub fn ambient(b: &mut Builder, node: Node) {
    match node.first("statement_block") {
        Some(block) => b.scoped(Region::Namespace, |b| b.children(block, walk)),
        None => b.children(node, walk),
    };
}

/// Settles what the file exports, once the trees of its scripts have been read.
pub fn finish(b: &mut Builder, roots: &[Node]) {
    let statements: Vec<_> = roots.iter().flat_map(|it| it.all()).collect();
    let is_module =
        statements.iter().any(|it| matches!(it.kind(), "import_statement" | "export_statement"));
    let is_public = |it: &Node| match it.kind() {
        "export_statement" => !it.has("default"),
        // What a comment defines needs no export.
        kind => kind == "comment",
    };
    let public: Vec<_> =
        statements.into_iter().filter(is_public).map(|it| it.byte_range()).collect();
    let symbols = b[ScopeId::FILE].symbols.clone();
    for &symbol in symbols.iter().filter(|_| is_module) {
        let at = b[symbol].span.range().start;
        let next = public.get(public.partition_point(|it| it.end <= at));
        if b[symbol].reach == Reach::Any && !next.is_some_and(|it| it.contains(&at)) {
            b[symbol].reach = Reach::Bare;
        }
    }
    is_module.then(|| keep_off_window(b, &symbols));
    let is_common =
        symbols.iter().any(|&it| b[it].sort == Sort::Import || b[it].reach == Reach::Member);
    if !is_module && !is_common {
        b[ScopeId::FILE].kind = Region::Namespace;
    }
    // A file that is no module, but declares some, is imported as the one with the shortest name.
    let is_declared = |it: &&SymbolId| b[**it].sort == Sort::Module && b[**it].is_unlisted;
    let declared = symbols.iter().filter(is_declared).min_by_key(|&&it| b[it].span.range().len());
    let itself = match declared.filter(|_| !is_module) {
        Some(&module) => {
            let module = b.expr(Expr::Symbol(module));
            b.implied(module, WHOLE)
        }
        None => b.module(""),
    };
    complete(b, itself);
}

/// Gives the present module, which is `itself`, the exports that every module has.
fn complete(b: &mut Builder, itself: ExprId) {
    let whole = match b.find(b.scope, WHOLE) {
        Some(whole) => b.expr(Expr::Symbol(whole)),
        None => (implied_export(b, WHOLE, itself), itself).1,
    };
    if b.find(b.scope, "default").is_none() {
        implied_export(b, "default", whole);
    }
}
