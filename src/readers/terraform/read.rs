//! The facts of an HCL file.
//!
//! `var`, `local`, `module`, `output` and each type of resource are groups: unlisted modules of
//! each file that adds to them.

use rxref_facts::{Builder, Expr, ExprId, Region, Sort, Space, Span, SymbolId, lists};

use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The spaces of the groups.  A data source and a resource may have the same type.
const RESOURCE: Space = Space::MACRO;
const DATA: Space = Space::TAG;
const EPHEMERAL: Space = Space::LABEL;

pub fn file(b: &mut Builder, root: Node) -> ExprId {
    let strings = "string_lit quoted_template heredoc_template";
    b.mark_prose(
        root,
        "comment",
        strings,
        "template_interpolation template_for_start template_if_intro",
    );
    for item in root.parts().into_iter().flat_map(Node::parts) {
        match item.kind() {
            "block" => b.at(item, |b| top_block(b, item)),
            "attribute" => {
                let own = b.module(".");
                argument(b, item, own);
            }
            _ => _ = walk(b, item),
        }
    }
    UNKNOWN
}

/// The type of a block, and then its labels.
fn labels(b: &Builder, block: Node) -> Vec<Span> {
    let parts = block.parts().into_iter().take_while(|it| it.kind() != "block_start");
    parts.map(|it| b.trimmed(it, &['"'])).collect()
}

fn body(block: Node) -> Vec<Node> {
    block.first("body").map(Node::parts).unwrap_or_default()
}

fn top_block(b: &mut Builder, block: Node) {
    let labels = labels(b, block);
    let words: Vec<_> = labels.iter().map(|&it| b.spell(it)).collect();
    match (&words[..], &labels[..]) {
        (["module", _], &[_, name]) => return module(b, block, name),
        (["variable", _], &[_, name]) => _ = define(b, "var", RESOURCE, name),
        ([group @ ("output" | "local"), _], &[_, name]) => _ = define(b, group, RESOURCE, name),
        (["resource", ty, _], &[.., name]) => resource(b, ty, RESOURCE, name),
        (["data", ty, _], &[.., name]) => resource(b, ty, DATA, name),
        (["ephemeral", ty, _], &[.., name]) => resource(b, ty, EPHEMERAL, name),
        (["locals"], _) => {
            for name in body(block).into_iter().filter_map(|it| it.first("identifier")) {
                define(b, "local", RESOURCE, name.into());
            }
        }
        (["provider", ..], _) => {}
        (_, &[_, .., name]) => b.offer(name, Sort::Constant),
        _ => {}
    }
    b.each(body(block), walk);
}

fn define(b: &mut Builder, group: &str, space: Space, name: Span) -> SymbolId {
    let known = b.latest(group, space).and_then(|it| b[it].inner);
    let scope = known.unwrap_or_else(|| {
        let symbol = b.define_as(group, 0..0, Sort::Module);
        b[symbol].space = space;
        b.inside(symbol, Region::Module, |b| b.scope)
    });
    let symbol = b.within(scope, |b| b.define(name, Sort::Variable));
    if !b.spell(b.here).starts_with("locals") {
        let is_quoted = b.text[name.range().end..].starts_with('"');
        b.measure(symbol, b.here, name.range().end + usize::from(is_quoted));
    }
    symbol
}

/// Its attributes are its provider's, which is no module here.
fn resource(b: &mut Builder, ty: &str, space: Space, name: Span) {
    let symbol = define(b, ty, space, name);
    b[symbol].ty = b.module(ty);
}

fn group(b: &mut Builder, module: ExprId, name: &str, space: Space) -> ExprId {
    let used = b.usage(name, 0, space);
    b.expr(Expr::Member(module, used))
}

/// A call of a module has that module's outputs, and its arguments are that module's variables.
fn module(b: &mut Builder, block: Node, name: Span) {
    let key = |item: Node| item.first("identifier").map_or("", |it| b.spell(it));
    let items: Vec<_> = body(block).into_iter().map(|it| (key(it), it)).collect();
    let source = items.iter().find(|it| it.0 == "source").and_then(|it| it.1.first("expression"));
    let called = source.map_or(UNKNOWN, |it| b.path(b.trimmed(it, &['"'])));
    let symbol = define(b, "module", RESOURCE, name);
    b[symbol].ty = group(b, called, "output", RESOURCE);
    for (key, item) in items {
        if item.kind() == "block"
            || lists("source version count for_each providers depends_on", key)
        {
            walk(b, item);
        } else {
            argument(b, item, called);
        }
    }
}

fn argument(b: &mut Builder, attribute: Node, module: ExprId) {
    let variables = group(b, module, "var", RESOURCE);
    attribute.first("identifier").map(|name| b.member(variables, name, Space::ANY));
    b.children(attribute, walk);
}

fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "block" => nested_block(b, node),
        "for_tuple_expr" | "for_object_expr" | "template_for" => {
            b.block(|b| b.children(node, walk))
        }
        "for_intro" | "template_for_start" => {
            for name in node.parts().into_iter().filter(|it| it.kind() == "identifier") {
                b.variable(name, UNKNOWN, UNKNOWN, node.end_byte());
            }
            b.children(node, walk)
        }
        "function_call" => {
            let callee = node.first("identifier").map_or(UNKNOWN, |it| b.name(it, Space::CALL));
            let mut arguments = b.arguments(node.first("function_arguments"), walk);
            arguments.span = (node.first("(").unwrap_or(node).start_byte()..node.end_byte()).into();
            b.call(callee, arguments);
            UNKNOWN
        }
        // A key that is a lone name is no reference.
        "object_elem" => {
            let key = node.field("key").filter(|it| !b.spell(*it).starts_with(char::is_alphabetic));
            b.each(key.into_iter().chain(node.field("val")), walk)
        }
        _ => references(b, steps(node)),
    }
}

/// A `dynamic` block has a variable, which its label names unless its `iterator` does.
fn nested_block(b: &mut Builder, block: Node) -> ExprId {
    b.block(|b| {
        if let [ty, label] = labels(b, block)[..]
            && b.spell(ty) == "dynamic"
        {
            let is_iterator = |it: &Node| it.child(0).is_some_and(|it| b.spell(it) == "iterator");
            let named =
                body(block).into_iter().find(is_iterator).and_then(|it| it.first("expression"));
            b.local(named.map_or(label, Span::from), UNKNOWN);
        }
        b.each(body(block), walk)
    })
}

/// The grammar puts the steps of `a.b[0].c` side by side, and those of a last operand after
/// their operation.
fn steps(node: Node) -> Vec<Node> {
    let flat = |it: Node<'_>| it.kind().ends_with("operation");
    node.parts().into_iter().flat_map(|it| if flat(it) { steps(it) } else { vec![it] }).collect()
}

fn references(b: &mut Builder, steps: Vec<Node>) -> ExprId {
    let (mut value, mut space) = (UNKNOWN, None);
    for step in steps {
        match (step.kind(), step.first("identifier")) {
            ("variable_expr", Some(name)) => (value, space) = start(b, name),
            ("get_attr", Some(name)) => match space.take() {
                Some(space) => value = group(b, value, b.spell(name), space),
                None => value = b.member(value, name, Space::ANY),
            },
            _ => _ = walk(b, step),
        }
    }
    UNKNOWN
}

/// What the first name of a reference is, and if a type must follow it the space of that.
fn start(b: &mut Builder, name: Node) -> (ExprId, Option<Space>) {
    let own = b.module(".");
    match b.spell(name) {
        word if b.latest(word, Space::VALUE).is_some() => (b.name(name, Space::VALUE), None),
        "data" => (own, Some(DATA)),
        "ephemeral" => (own, Some(EPHEMERAL)),
        word => (group(b, own, word, RESOURCE), None),
    }
}
