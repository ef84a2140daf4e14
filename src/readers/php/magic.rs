//! The members that PHP names in strings and comments: callables, `@property` and `@method`.

use rxref_facts::{Builder, ExprId, Kind, Sort, Space, lists};

use super::{names, read};
use crate::tree::Node;

/// Reads the array `node` if it is `[C::class, 'name']` or `[$this, 'name']`.
pub fn callable(b: &mut Builder, node: Node) -> Option<ExprId> {
    let [first, second] = node.parts()[..] else { return None };
    let ([owner], [string]) = (&first.parts()[..], &second.parts()[..]) else { return None };
    let [name] = string.parts()[..] else { return None };
    let text = b.spell(name);
    let is_name = !text.contains(|it: char| !it.is_alphanumeric() && it != '_');
    (name.kind() == "string_content" && is_name).then_some(())?;
    let class = match b.spell(*owner) {
        "$this" | "__CLASS__" => b.this(),
        text if text.ends_with("::class") => read::class(b, owner.named_child(0)?),
        _ => return None,
    };
    b.prose(name, Kind::Code);
    Some(b.member(class, name, Space::CALL))
}

/// Defines the members that the comment before the class `node` tells of, and it does not write.
pub fn members(b: &mut Builder, node: Node) {
    let comment = node.prev_sibling().filter(|it| it.kind() == "comment");
    for line in comment.map_or("", |it| b.spell(it)).lines() {
        let Some((tag, rest)) = line.split_once('@').and_then(|it| it.1.split_once(' ')) else {
            continue;
        };
        let (ty, name, sort, space) = match (rest.split_once('$'), rest.split_once('(')) {
            (Some((ty, rest)), _) if lists("property property-read property-write", tag) => {
                (ty, rest.split([' ', '\t', '*']).next().unwrap_or(rest), Sort::Field, Space::VALUE)
            }
            (_, Some((head, _))) if tag == "method" => {
                let (ty, name) = head.rsplit_once(' ').unwrap_or((&head[..0], head));
                (ty.strip_prefix("static ").unwrap_or(ty), name, Sort::Function, Space::CALL)
            }
            _ => continue,
        };
        if !b.find(b.scope, name).is_some_and(|it| b[it].space.meets(space)) {
            let ty = names::written(b, b.span_of(ty.trim()), 0);
            let span = b.span_of(name);
            b.prose(span.clone(), Kind::Code);
            let member = b.typed(span, sort, ty);
            b[member].space = space;
        }
    }
}
