//! Haskell's imports and exports.

use rxref_facts::{Builder, ExprId, Reach, ScopeId, Sort, Space, Span};

use super::read::{QUALIFIER, bare, reference};
use crate::tree::Node;

/// Reads the head of a file, once its declarations have been read.
pub fn read(b: &mut Builder, root: Node) {
    let header = root.first("header");
    let (own, exports) =
        (header.and_then(|it| it.field("module")), header.and_then(|it| it.field("exports")));
    let items = exports.map(Node::parts).unwrap_or_default();
    let whole: Vec<_> =
        items.iter().filter_map(|it| it.field("module")).map(|it| b.spell(it)).collect();
    own.inspect(|&it| module_name(b, it));
    if exports.is_some() && own.is_some_and(|it| !whole.contains(&b.spell(it))) {
        b[ScopeId::FILE].symbols.clone().into_iter().for_each(|it| b[it].reach = Reach::Bare);
    }
    let mut imports = root.field("imports").map(|it| it.fields("import")).unwrap_or_default();
    // The first that has a name counts, so those that leave names out come last.
    imports.sort_by_key(|it| it.field("names").is_some());
    imports.into_iter().for_each(|it| _ = import(b, it, &whole));
    items.into_iter().for_each(|it| export(b, it, root));
}

fn module_name(b: &mut Builder, name: Node) {
    let (last, file) = (name.parts().pop().unwrap_or(name), b.module(b.spell(name)));
    b.used(name, file);
    b.within(ScopeId::FILE, |b| {
        b.enter_namespace(b.spell(name).rsplit_once('.').map_or("", |it| it.0));
        b.offer(last, Sort::Module);
    });
}

fn import(b: &mut Builder, node: Node, exported: &[&str]) -> Option<()> {
    let name = node.field("module")?;
    let (module, qualifier) = (b.path(name), node.field("alias").unwrap_or(name));
    let whole = b.if_found(module);
    let symbol = b.declare(qualifier, Sort::Constant, QUALIFIER, module);
    (b[symbol].is_unlisted, b[symbol].reach) = (true, Reach::Bare);
    let is_exported = exported.contains(&b.spell(qualifier));
    let is_bare = !node.has("qualified");
    let mut is_open = node.field("names").is_none() || node.has("hiding");
    for item in
        node.field("names").map(Node::parts).unwrap_or_default().into_iter().flat_map(entities)
    {
        is_open |= item.kind() == "all_names";
        let Some((name, space)) = bare(item) else { continue };
        let target = b.member(module, name, space);
        if is_bare && !node.has("hiding") {
            let symbol = b.declare(name, Sort::Import, space, target);
            b[symbol].reach = if is_exported { Reach::Any } else { Reach::Bare };
        }
    }
    (is_bare && is_open).then(|| b.open(whole, is_exported))
}

/// The names in `a` or `T(B, c)`.
fn entities(item: Node) -> Vec<Node> {
    let flat = |it: Node<'_>| matches!(it.kind(), "children" | "associated_type");
    item.parts().into_iter().flat_map(|it| if flat(it) { entities(it) } else { vec![it] }).collect()
}

fn export(b: &mut Builder, item: Node, root: Node) {
    if let Some(module) = item.field("module") {
        b.name(module, QUALIFIER);
    }
    if item.field("children").is_some_and(|it| it.has("all_names")) {
        export_parts(b, item, root);
    }
    for entity in entities(item) {
        let Some((name, space)) = bare(entity.field("id").unwrap_or(entity)) else { continue };
        let (target, own) = (reference(b, entity), b.latest(b.spell(name), space));
        match own.filter(|_| entity.kind() != "qualified") {
            Some(own) => b[own].reach = Reach::Any,
            None => reexport(b, name, space, target),
        }
    }
}

/// `T(..)` exports all that the declaration of `T` defines.
fn export_parts(b: &mut Builder, item: Node, root: Node) -> Option<()> {
    let start = b[b.latest(b.spell(item.field("type")?), Space::TYPE)?].span.start;
    let whole = root.field("declarations")?.child_at(start as usize)?;
    for symbol in b[ScopeId::FILE].symbols.clone() {
        if Span::from(whole).has(b[symbol].span.start) {
            b[symbol].reach = Reach::Any;
        }
    }
    Some(())
}

fn reexport(b: &mut Builder, name: Node, space: Space, target: ExprId) {
    let symbol = b.declare(name, Sort::Import, space, target);
    b[symbol].reach = Reach::Member;
}
