//! Perl's packages, and what `use` and `has` give them.

use rxref_facts::{Builder, ExprId, Reach, Region, ScopeId, Sort, Space, Span, lists};

use super::read::walk;
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;
const PACKAGE: Space = Space::TAG;

/// The qualifier of `A::B::c`, if it has one, and its last name.
pub fn split(b: &Builder, whole: Span) -> (Option<Span>, Span) {
    let Some(at) = b.spell(whole).rfind("::").map(|it| whole.start + it as u32) else {
        return (None, whole);
    };
    (Some(Span { end: at, ..whole }), Span { start: at + 2, ..whole })
}

fn dotted(b: &Builder, qualifier: Option<Span>) -> String {
    qualifier.map_or("", |it| b.spell(it)).replace("::", ".")
}

/// The package whose name is at `whole`.
pub fn reference(b: &mut Builder, whole: Span) -> ExprId {
    let (qualifier, name) = split(b, whole);
    let namespace = b.namespace(&dotted(b, qualifier));
    b.respelled(Some(namespace), b.spell(name), whole, PACKAGE)
}

/// Runs `read` in the scope of the present package.
pub fn in_package<T>(b: &mut Builder, read: impl FnOnce(&mut Builder) -> T) -> T {
    b.within(b.nearest(Region::has_members), read)
}

/// `package`, `class` or `role`.  Without a block, it lasts as long as the block around it.
pub fn definition(b: &mut Builder, node: Node) -> Option<()> {
    let whole = node.field("name")?;
    let (qualifier, name) = split(b, whole.into());
    let symbol = b.within(ScopeId::FILE, |b| {
        b.enter_namespace(&dotted(b, qualifier));
        b.declare(name, Sort::Type, PACKAGE, UNKNOWN)
    });
    b.again(whole, symbol);
    let (outer, inner) = (b.scope, b.inside(symbol, Region::Type, |b| b.scope));
    (b.scope, b[inner].label) = (inner, b.word(&dotted(b, Some(whole.into()))));
    for attribute in node.field("attributes").map(Node::parts).unwrap_or_default() {
        attribute.field("value").inspect(|&it| bases(b, &[it.into()]));
    }
    b[inner].span.end = u32::MAX;
    b.children(node.first("block")?, walk);
    b.leave(outer, node.end_byte());
    Some(())
}

/// The items of a list, however it is parenthesized.
pub fn items(node: Node) -> Vec<Node> {
    match node.kind() {
        "list_expression" | "parenthesized_expression" => {
            node.parts().into_iter().flat_map(items).collect()
        }
        _ => vec![node],
    }
}

/// The words that `node` spells out, as in `qw(a b)`, `'a'` or `['a', 'b']`.
pub fn words(b: &Builder, node: Node) -> Vec<Span> {
    let text = match node.kind() {
        "list_expression" | "parenthesized_expression" | "anonymous_array_expression" => {
            return node.parts().into_iter().flat_map(|it| words(b, it)).collect();
        }
        "autoquoted_bareword" | "bareword" => Some(node),
        _ => node.field("content").filter(|it| it.named_child_count() == 0),
    };
    let span = |word: &str| {
        let start = word.as_ptr().addr() - b.text.as_ptr().addr();
        Span::from(start..start + word.len())
    };
    let words = text.map_or("", |it| b.spell(it)).split_whitespace();
    words.filter(|it| !it.starts_with(['-', ':', '+', '!'])).map(span).collect()
}

pub fn bases(b: &mut Builder, names: &[Span]) {
    for &name in names {
        let package = reference(b, name);
        let base = b.if_found(package);
        in_package(b, |b| b.base(base));
    }
}

fn define(b: &mut Builder, names: Vec<Span>, sort: Sort) {
    names
        .into_iter()
        .for_each(|name| _ = in_package(b, |b| b.declare(name, sort, Space::CALL, UNKNOWN)));
}

pub fn use_statement(b: &mut Builder, node: Node) -> Option<()> {
    let name = node.field("module")?;
    let list = node.parts().pop().filter(|&it| it != name && Some(it) != node.field("version"));
    let (module, names) =
        (reference(b, name.into()), list.map(|it| words(b, it)).unwrap_or_default());
    match b.spell(name) {
        "constant" => constants(b, list?),
        "parent" | "base" | "Mojo::Base" => bases(b, &names),
        "vars" => names.into_iter().for_each(|it| super::read::global(b, it)),
        pragma if pragma.starts_with(char::is_lowercase) => {}
        // What a tag such as `:all` stands for is not known.
        _ if list.is_none_or(|it| b.spell(it).contains(':')) => {
            let opened = b.if_found(module);
            b.open(opened, false);
        }
        _ => {
            for word in names {
                let (name, space) = super::read::sigil(b, word);
                let target = b.member(module, name, space);
                let import = in_package(b, |b| b.declare(name, Sort::Import, space, target));
                b[import].reach = Reach::Bare;
            }
        }
    }
    b.each(list, walk);
    Some(())
}

fn constants(b: &mut Builder, list: Node) {
    let names: Vec<_> = match list.kind() {
        "anonymous_hash_expression" => {
            list.parts().into_iter().flat_map(items).step_by(2).collect()
        }
        _ => items(list).into_iter().take(1).collect(),
    };
    define(b, names.into_iter().flat_map(|it| words(b, it)).collect(), Sort::Constant);
}

/// The calls by which Moose and its like describe a class.
pub fn describe(b: &mut Builder, function: &str, arguments: Node) {
    if function == "has" {
        let names = items(arguments).first().map(|&it| words(b, it)).unwrap_or_default();
        define(b, names, Sort::Field);
    } else if lists("extends with", function) {
        bases(b, &words(b, arguments));
    }
}
