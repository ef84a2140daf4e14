//! Elixir's modules and aliases.  An alias holds in the text after it, so it is expanded here.

use rxref_facts::{Builder, Expr, ExprId, Reach, Region, ScopeId, Sort, Space, Span};

use super::ALIAS;
use super::read::{arguments, key, option, walk};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The module that `node` names, and its whole name.
pub fn reference(b: &mut Builder, node: Node) -> Option<(ExprId, String)> {
    match node.kind() {
        "alias" => under(b, node, None),
        "identifier" if b.spell(node) == "__MODULE__" => {
            let whole = expansion(b, "__MODULE__")?;
            Some((module(b, &whole, node.into()), whole))
        }
        "dot" => {
            let right = node.field("right").filter(|it| it.kind() == "alias")?;
            let (_, outer) = reference(b, node.field("left")?)?;
            under(b, right, Some(outer))
        }
        _ => None,
    }
}

fn segments(b: &Builder, alias: Node) -> Vec<Span> {
    let mut at = alias.start_byte();
    let span = |part: &str| {
        at += part.len() + 1;
        Span::from(at - 1 - part.len()..at - 1)
    };
    b.spell(alias).split('.').map(span).collect()
}

/// Notes each part of `alias` as the module that it ends the name of.
fn under(b: &mut Builder, alias: Node, mut whole: Option<String>) -> Option<(ExprId, String)> {
    let mut last = UNKNOWN;
    for span in segments(b, alias) {
        let name = match (whole.as_deref(), b.spell(span)) {
            (None, first) => expansion(b, first).unwrap_or(first.into()),
            (Some("Elixir"), next) => next.into(),
            (Some(outer), next) => format!("{outer}.{next}"),
        };
        last = module(b, &name, span);
        whole = Some(name);
    }
    Some((last, whole?))
}

fn module(b: &mut Builder, whole: &str, span: Span) -> ExprId {
    let (namespace, name) = whole.rsplit_once('.').unwrap_or(("", whole));
    let namespace = b.namespace(namespace);
    b.respelled(Some(namespace), name, span, Space::TYPE)
}

fn expansion(b: &Builder, alias: &str) -> Option<String> {
    let Expr::Namespace(whole) = b.facts()[b[b.latest(alias, ALIAS)?].ty] else { return None };
    Some(b.facts()[whole].into())
}

fn define_alias(b: &mut Builder, name: &str, whole: &str) {
    let symbol = b.define_as(name, 0..0, Sort::Import);
    (b[symbol].ty, b[symbol].space) = (b.namespace(whole), ALIAS);
}

/// `defmodule`, `defprotocol` and `defimpl`, the last of which names a protocol and not itself.
pub fn definition(b: &mut Builder, call: Node, is_named: bool) {
    let arguments = arguments(call);
    let alias = arguments.first().copied().filter(|it| is_named && it.kind() == "alias");
    let rest = arguments.iter().copied().skip(usize::from(alias.is_some()));
    let body = |b: &mut Builder| {
        b.each(rest, walk);
        call.first("do_block").map(|it| b.children(it, walk));
    };
    let Some(alias) = alias else {
        return b.scoped(Region::Module, |b| {
            define_alias(b, "__MODULE__", "?");
            body(b);
        });
    };
    let (spans, written) = (segments(b, alias), b.spell(alias));
    let outer = expansion(b, "__MODULE__").map(|it| it + ".").unwrap_or_default();
    let (first, whole) = (b.spell(spans[0]), format!("{outer}{written}"));
    if !outer.is_empty() {
        define_alias(b, first, &format!("{outer}{first}"));
    }
    let symbol = b.within(ScopeId::FILE, |b| {
        b.enter_namespace(whole.rsplit_once('.').map_or("", |it| it.0));
        b.declare(spans[spans.len() - 1], Sort::Module, Space::TYPE, UNKNOWN)
    });
    b.measure(symbol, call, alias.end_byte());
    let is_doc = |it: &Node| b.spell(*it).starts_with("@moduledoc ");
    let doc = call.parts_of("do_block").into_iter().find(is_doc);
    b[symbol].extent.doc = doc.map(Span::from).unwrap_or_default();
    b.inside(symbol, Region::Module, |b| {
        let scope = b.scope;
        b[scope].label = b.word(written);
        define_alias(b, "__MODULE__", &whole);
        body(b);
    });
}

/// `alias A.B`, `alias A.{B, C}`, and `alias` or `require` with `as:`.
pub fn alias(b: &mut Builder, call: Node, is_alias: bool) -> Option<()> {
    let target = *arguments(call).first()?;
    let found: Vec<_> = match target.field("right").filter(|it| it.kind() == "tuple") {
        Some(tuple) => {
            let (_, outer) = reference(b, target.field("left")?)?;
            tuple.parts().into_iter().filter_map(|it| under(b, it, Some(outer.clone()))).collect()
        }
        None => vec![reference(b, target)?],
    };
    for (module, whole) in found {
        match option(b, call, "as") {
            Some(name) => {
                b.used(name, module);
                define_alias(b, b.spell(name), &whole);
            }
            None if is_alias => define_alias(b, whole.rsplit('.').next()?, &whole),
            None => {}
        }
    }
    Some(())
}

pub fn import(b: &mut Builder, call: Node) -> Option<()> {
    let module = walk(b, *arguments(call).first()?);
    let Some(only) = option(b, call, "only").and_then(|it| it.first("keywords")) else {
        let opened = b.if_found(module);
        b.open(opened, false);
        return Some(());
    };
    for name in only.parts().into_iter().filter_map(|it| key(b, it)).collect::<Vec<_>>() {
        let function = b.member(module, name, Space::CALL);
        let import = b.declare(name, Sort::Import, Space::CALL, function);
        b[import].reach = Reach::Bare;
    }
    Some(())
}
