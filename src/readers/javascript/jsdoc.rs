//! The types that JavaScript has in its documentation comments, read as TypeScript's.

use std::ops::Range;

use rxref_facts::{Builder, ExprId, Reach, Region, Sort, Space, is_word};

use super::{UNKNOWN, objects, syntax, types};
use crate::tree::{Node, Walking};

/// How far before a declaration its comment is looked for, in bytes.
const MAX_COMMENT: usize = 8192;

/// `@kind {ty} name`.
struct Tag<'t> {
    kind: &'t str,
    ty: Range<usize>,
    name: Range<usize>,
}

/// The type in the tag of one of `kinds` that documents `node`, for a parameter its `name`.
pub fn tagged(b: &mut Builder, node: Node, kinds: &[&str], name: Option<&str>) -> ExprId {
    let tags = comment_before(b.text, node.start_byte()).map_or(Vec::new(), |it| tags(b.text, it));
    let is_wanted = |tag: &Tag| {
        kinds.contains(&tag.kind) && name.is_none_or(|name| b.spell(tag.name.clone()) == name)
    };
    tags.iter().position(is_wanted).map_or(UNKNOWN, |at| with_properties(b, &tags[at..]))
}

/// The type of the first of `tags`, with the properties that the next give it, as `a.b` does `a`.
fn with_properties(b: &mut Builder, tags: &[Tag]) -> ExprId {
    let (ty, whole) = (read(b, tags[0].ty.clone()), b.spell(tags[0].name.clone()));
    let text = b.text;
    let rest = |tag: &Tag| text[tag.name.clone()].strip_prefix(whole)?.strip_prefix('.');
    let count = tags[1..].iter().map_while(rest).count();
    if count == 0 {
        return ty;
    }
    objects::anonymous(b, |b| {
        objects::borrow(b, ty);
        for at in 1..=count {
            let Some(name) = rest(&tags[at]).filter(|it| !it.contains('.')) else { continue };
            let ty = with_properties(b, &tags[at..]);
            let field = b.typed(b.span_of(name), Sort::Field, ty);
            b[field].reach = Reach::Member;
        }
    })
}

/// Defines the `@typedef`s of `comment`, with their `@property`s.
pub fn definitions(b: &mut Builder, comment: Node) {
    let mut current = None;
    for tag in tags(b.text, comment.byte_range()).into_iter().filter(|it| !it.name.is_empty()) {
        match (tag.kind, current) {
            ("typedef", _) => {
                let (ty, symbol) = (read(b, tag.ty), b.define(tag.name, Sort::Type));
                (b[symbol].space, b[symbol].reach) = (Space::TYPE, Reach::Any);
                current =
                    Some(b.inside(symbol, Region::Type, |b| (objects::borrow(b, ty), b.scope).1));
            }
            ("property" | "prop", Some(scope)) => {
                let ty = read(b, tag.ty);
                let field = b.within(scope, |b| b.typed(tag.name, Sort::Field, ty));
                b[field].reach = Reach::Member;
            }
            _ => {}
        }
    }
}

/// The comment that ends before the line of the byte `at`, if nothing is opened between them.
fn comment_before(text: &str, at: usize) -> Option<Range<usize>> {
    let start = text.ceil_char_boundary(at.saturating_sub(MAX_COMMENT));
    let before = &text[start..at];
    let line = before.trim_end_matches(|it| !"\n/({;,".contains(it));
    let comment = Some(line.trim_end()).filter(|it| it.ends_with("*/"))?;
    let opening = comment.rfind("/*").filter(|&it| comment[it..].starts_with("/**"))?;
    Some(start + opening..start + comment.len())
}

fn tags(text: &str, comment: Range<usize>) -> Vec<Tag<'_>> {
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let tag = |piece| {
        let (kind, rest) = str::split_once(piece, '{')?;
        let mut depth = 0;
        let (ty, rest) = rest.split_once(|it| {
            depth += i32::from(it == '{') - i32::from(it == '}');
            depth < 0
        })?;
        let (ty, name) =
            (ty.trim_matches(['?', '!', '=', ' ']), rest.trim_start_matches([' ', '[']));
        let length = name.bytes().take_while(|&it| is_word(it) || it == b'.').count();
        let (ty, name) = (offset(ty)..offset(ty) + ty.len(), offset(name)..offset(name) + length);
        Some(Tag { kind: kind.trim_end(), ty, name })
    };
    text[comment].split('@').skip(1).filter_map(tag).filter(|it| !it.kind.is_empty()).collect()
}

fn read(b: &mut Builder, range: Range<usize>) -> ExprId {
    // Here `Object` means any object, and `...A` is a type of several arguments.
    if matches!(b.spell(range.clone()).as_bytes(), b"Object" | b"object" | b"*" | [b'.', ..]) {
        return UNKNOWN;
    }
    let code = format!("0 as {}", b.spell(range.clone()));
    let tree =
        syntax::piece(&mut syntax::parser("TypeScript"), code.as_bytes(), range.end - code.len());
    let root = tree.as_ref().map(|it| it.root()).filter(|it| !it.has_error());
    let assertion = root.and_then(|it| it.named_child(0)?.first("as_expression"));
    b.each(assertion.and_then(|it| it.named_child(1)), types::read)
}
