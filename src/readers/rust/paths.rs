//! Paths, written types, and `use`.

use rxref_facts::{Builder, Expr, ExprId, Region, ScopeId, Sort, Space};

use super::code::walk;
use super::{UNKNOWN, VALUE, bare};
use crate::tree::{Node, Walking};

/// A name or a path, whose last name is in `space`.
pub fn path(b: &mut Builder, node: Node, space: Space) -> ExprId {
    match node.kind() {
        "identifier" | "type_identifier" if b.spell(node) == "Self" => {
            let this = b.this();
            b.used(node, this)
        }
        "identifier" | "type_identifier" | "primitive_type" => b.name(bare(b, node), space),
        "scoped_identifier" | "scoped_type_identifier" => {
            let Some(name) = node.field("name") else { return UNKNOWN };
            match node.field("path") {
                Some(_) if name.kind() == "super" => {
                    let module = enclosing(b, b.spell(node).matches("super").count());
                    b.used(name, module)
                }
                Some(start) => {
                    let mut of = path(b, start, Space::TYPE);
                    if b.spell(start) == "Self" {
                        of = b.own_type();
                    }
                    b.member(of, bare(b, name), space)
                }
                None => foreign(b, name),
            }
        }
        "crate" | "metavariable" if b.spell(node).ends_with("crate") => {
            let root = b.module("crate");
            b.used(node, root)
        }
        "self" | "super" => {
            let module = enclosing(b, usize::from(node.kind() == "super"));
            b.used(node, module)
        }
        "generic_function" | "generic_pattern" | "generic_type" | "generic_type_with_turbofish" => {
            let generic = node.named_child(0).map_or(UNKNOWN, |it| path(b, it, space));
            applied(b, generic, node)
        }
        "field_expression" => {
            let of = b.each(node.field("value"), walk);
            node.field("field").map_or(UNKNOWN, |name| b.member(of, bare(b, name), VALUE))
        }
        _ if space == Space::TYPE => ty(b, node),
        _ => walk(b, node),
    }
}

/// `generic` with the type arguments of `node`.  In `Item = T`, the place counts and not the name.
fn applied(b: &mut Builder, generic: ExprId, node: Node) -> ExprId {
    let mut arguments = Vec::new();
    for part in node.parts_in("type_arguments") {
        match part.field("name").filter(|_| part.kind() == "type_binding") {
            Some(name) => {
                b.member(generic, name, Space::TYPE);
                arguments.push(b.each(part.field("type"), ty));
            }
            None if part.kind() == "lifetime" => _ = ty(b, part),
            None => arguments.push(ty(b, part)),
        }
    }
    b.expr(Expr::Apply(generic, arguments))
}

/// A written type.  A reference stands for what it refers to.
pub fn ty(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "type_identifier" if b.spell(node) == "_" => UNKNOWN,
        "type_identifier" | "scoped_type_identifier" | "generic_type" | "primitive_type" => {
            path(b, node, Space::TYPE)
        }
        "reference_type"
        | "pointer_type"
        | "abstract_type"
        | "dynamic_type"
        | "bracketed_type"
        | "higher_ranked_trait_bound" => b.each(node.parts(), ty),
        "qualified_type" | "bounded_type" | "trait_bounds" => {
            let mut types = b.list(node.parts(), ty);
            types.retain(|&it| it != UNKNOWN);
            if let [only] = types[..] { only } else { b.expr(Expr::Union(types)) }
        }
        "tuple_type" => {
            let types = b.list(node.parts(), ty);
            let is_grouping = types.len() == 1 && !node.has(",");
            if is_grouping { types[0] } else { b.expr(Expr::Tuple(types)) }
        }
        "array_type" => {
            let (element, _) =
                (b.each(node.field("element"), ty), b.each(node.field("length"), walk));
            b.builtin("slice", &[element])
        }
        "function_type" => function_type(b, node),
        "lifetime" => (node.named_child(0).map(|it| b.name(it, Space::LABEL)), UNKNOWN).1,
        _ => (walk(b, node), UNKNOWN).1,
    }
}

fn function_type(b: &mut Builder, node: Node) -> ExprId {
    b.each(node.field("trait"), ty);
    let (function, expr) = b.anonymous(node.start_byte(), Sort::Function);
    b.inside(function, Region::Function, |b| {
        for part in node.parts_in("parameters") {
            let named = part.field("type").filter(|_| part.kind() == "parameter");
            let ty = ty(b, named.unwrap_or(part));
            b.typed(0..0, Sort::Parameter, ty);
        }
    });
    b[function].ty = b.each(node.field("return_type"), ty);
    expr
}

/// The module that lies `levels` above that of the present scope.
fn enclosing(b: &mut Builder, levels: usize) -> ExprId {
    let inline = inline_modules(b);
    match inline.get(levels).and_then(|&scope| b[scope].owner) {
        Some(module) => b.expr(Expr::Symbol(module)),
        None => b.module(&format!("super {}", levels.saturating_sub(inline.len()))),
    }
}

/// The insides of the modules around the present scope, innermost first, less the file.
pub fn inline_modules(b: &Builder) -> Vec<ScopeId> {
    let around = b.facts().outward(b.scope).filter(|&it| it != ScopeId::FILE);
    around.filter(|&it| b[it].kind == Region::Module).collect()
}

/// The crate that is named at `name`.
pub fn foreign(b: &mut Builder, name: Node) -> ExprId {
    let module = b.module(&format!("extern {}", b.spell(name)));
    b.used(name, module)
}

/// Imports what `node`, a part of a `use`, names after `prefix` and its last name.
pub fn import(b: &mut Builder, node: Node, prefix: Option<(ExprId, Node)>) {
    let start = prefix.map(|it| it.0);
    let (target, name) = match node.kind() {
        "use_list" => return node.parts().into_iter().for_each(|it| import(b, it, prefix)),
        "scoped_use_list" => {
            let inner = node.field("path").map(|it| (after(b, start, it, Space::TYPE), last(it)));
            return node.field("list").into_iter().for_each(|it| import(b, it, inner.or(prefix)));
        }
        "use_wildcard" => {
            let module = node.named_child(0).map(|it| after(b, start, it, Space::TYPE));
            return module.or(start).into_iter().for_each(|it| b.open(it, true));
        }
        "use_as_clause" => (node.field("path"), node.field("alias")),
        "self" => (Some(node), prefix.map(|it| it.1)),
        _ => (Some(node), Some(last(node))),
    };
    let (Some(target), Some(name)) = (target, name) else { return };
    let target = after(b, start, target, Space::ANY | Space::MACRO);
    let symbol = b.typed(bare(b, name), Sort::Import, target);
    b[symbol].space = if node.kind() == "self" { Space::TYPE } else { Space::ANY | Space::MACRO };
    b[symbol].is_declaration = node.kind() == "use_as_clause" && b.spell(name) != "_";
}

/// The path `node`, going on from `start` if there is one.
fn after(b: &mut Builder, start: Option<ExprId>, node: Node, space: Space) -> ExprId {
    match (start, node.kind()) {
        (None, _) => path(b, node, space),
        (Some(start), "self") => start,
        (Some(_), "scoped_identifier") => {
            let of = node.field("path").map_or(UNKNOWN, |it| after(b, start, it, Space::TYPE));
            b.member(of, bare(b, last(node)), space)
        }
        (Some(start), _) => b.member(start, bare(b, node), space),
    }
}

/// The last name of a path.
pub fn last(node: Node) -> Node {
    node.field("name").unwrap_or(node)
}
