//! What Haskell declares: functions, types, constructors, classes and patterns.

use rxref_facts::{Builder, ExprId, Region, ScopeId, Sort, Space, Span, SymbolId};

use super::read::{bare, pattern, reference, ty, walk};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The name that a declaration gives, whether it is written first, infix or in parentheses.
fn head(node: Node) -> Option<Node> {
    let infix = || node.first("infix")?.field("operator");
    let inner = || head(node.field("parens").or(node.first("parens"))?);
    node.field("name").or_else(infix).or_else(inner)
}

/// The names in `a` or `a, b`.
fn names(node: Node) -> Vec<Node> {
    node.field("names").map_or_else(|| node.fields("name"), Node::parts)
}

fn define(b: &mut Builder, name: Node, sort: Sort, space: Space) {
    if let Some((name, _)) = bare(name) {
        b.within(ScopeId::FILE, |b| b.declare(name, sort, space, UNKNOWN));
    }
}

/// An equation.  The first for a name defines it, unless it is a method's.
pub fn equation(b: &mut Builder, node: Node) {
    let is_method = node
        .parent()
        .is_some_and(|it| matches!(it.kind(), "class_declarations" | "instance_declarations"));
    match head(node).and_then(bare) {
        Some((name, _)) if is_method => _ = b.name(name, Space::VALUE),
        Some((name, _)) => binding(b, name, node),
        None => _ = node.field("pattern").inspect(|&it| pattern(b, it)),
    }
    b.scoped(Region::Function, |b| {
        parameters(b, node);
        body(b, node);
    });
}

fn binding(b: &mut Builder, name: Node, equation: Node) {
    let is_function = equation.kind() == "function";
    match b.latest(b.spell(name), Space::VALUE).filter(|&it| b[it].scope == b.scope) {
        Some(first) => {
            b.again(name, first);
            b[first].extent.whole = b[first].extent.whole.hull(equation.into());
        }
        None => {
            let sort = if is_function && !b.is_in_code() { Sort::Function } else { Sort::Variable };
            let symbol = b.declare(name, sort, Space::VALUE, UNKNOWN);
            // Its signature is its header.
            let is_own = |it: &Node| {
                it.kind() == "signature"
                    && names(*it).iter().any(|&it| b.spell(it) == b.spell(name))
            };
            let signature =
                b.has_extents().then(|| equation.prev_named_sibling()).flatten().filter(is_own);
            let header = signature.map_or(
                Span::from(name).hull(equation.field("patterns").unwrap_or(name).into()),
                Span::from,
            );
            let extent = &mut b[symbol].extent;
            (extent.whole, extent.header) = (header.hull(equation.into()), header);
        }
    }
}

fn parameters(b: &mut Builder, node: Node) {
    let operands = node.first("infix").into_iter().filter(|_| node.kind() != "bind");
    let operands = operands.flat_map(|it| [it.field("left_operand"), it.field("right_operand")]);
    operands.chain([node.field("patterns")]).flatten().for_each(|it| pattern(b, it));
    node.field("parens").inspect(|&it| parameters(b, it));
}

/// The right sides of an equation or an alternative, and their `where`.
pub fn body(b: &mut Builder, node: Node) {
    b.block(|b| b.each(node.field("binds").into_iter().chain(node.fields("match")), walk));
}

/// A signature in a class or of a foreign function defines.  Any other only names.
pub fn signature(b: &mut Builder, node: Node) {
    for name in names(node) {
        match node.parent().map_or("", |it| it.kind()) {
            "class_declarations" => define(b, name, Sort::Field, Space::VALUE),
            "foreign_import" => define(b, name, Sort::Function, Space::VALUE),
            _ => _ = reference(b, name),
        }
    }
    b.each(node.field("expression").into_iter().chain(node.field("synonym")), walk);
    b.block(|b| b.each(node.field("type"), ty));
}

/// A type, a family or a class, or an instance of one.
pub fn of_type(b: &mut Builder, node: Node) {
    let is_instance = node.kind().ends_with("instance")
        || node.parent().is_some_and(|it| it.kind() == "data_instance");
    let sort = if node.kind() == "type_synonym" { Sort::Alias } else { Sort::Type };
    let name = head(node).filter(|_| !is_instance);
    name.inspect(|&name| define(b, name, sort, Space::TYPE));
    b.block(|b| {
        for part in node.parts().into_iter().filter(|&it| Some(it) != name) {
            match part.kind() {
                "data_constructors" | "gadt_constructors" => {
                    part.parts().into_iter().for_each(|it| constructor(b, it))
                }
                "newtype_constructor" => constructor(b, part),
                "class_declarations" | "instance_declarations" => _ = b.children(part, walk),
                _ => _ = ty(b, part),
            }
        }
    });
}

fn constructor(b: &mut Builder, node: Node) {
    let form = node.field("constructor").unwrap_or(node);
    let own: Vec<_> = names(form).into_iter().chain(form.field("operator")).collect();
    own.iter().for_each(|&name| define(b, name, Sort::Constant, Space::VALUE));
    let is_type = |it: &Node| *it != form && !own.contains(it) && it.kind() != "binding_list";
    let around = if form == node { Vec::new() } else { node.parts() };
    b.each(around.into_iter().chain(form.parts()).filter(is_type), ty);
}

/// Several constructors of one type may have the same field.
pub fn field(b: &mut Builder, node: Node) {
    let names = node.fields("name");
    for name in names.iter().filter_map(|it| it.first("variable")) {
        let start = std::iter::successors(Some(node), Node::parent)
            .find(|it| it.kind().ends_with("constructors"));
        let is_same = |it: &SymbolId| {
            start.is_some_and(|start| b[*it].span.start as usize > start.start_byte())
        };
        match b.latest(b.spell(name), Space::VALUE).filter(is_same) {
            Some(first) => _ = b.again(name, first),
            None => define(b, name, Sort::Field, Space::VALUE),
        }
    }
    b.each(node.parts().into_iter().filter(|it| !names.contains(it)), ty);
}

/// `pattern P a = …`.
pub fn synonym(b: &mut Builder, equation: Node) {
    let Some(mut head) = equation.field("synonym") else { return };
    while let Some(function) = head.field("function") {
        head = function;
    }
    define(
        b,
        head.field("constructor").or(head.field("operator")).unwrap_or(head),
        Sort::Constant,
        Space::VALUE,
    );
    for field in head.fields("field").into_iter().filter_map(|it| it.field("field")) {
        define(b, field, Sort::Field, Space::VALUE);
    }
    b.block(|b| equation.field("pattern").inspect(|&it| pattern(b, it)));
}
