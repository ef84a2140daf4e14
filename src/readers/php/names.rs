//! PHP's qualified names and imports, and the types in its documentation comments.

use std::ops::Range;

use rxref_facts::{Builder, Expr, ExprId, Region, ScopeId, Sort, Space};

use crate::tree::Node;

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// Constants have a space of their own, since a variable is spelled without its `$`.
pub const CONSTANT: Space = Space::MACRO;

/// How deep the type arguments in a comment are followed.
const MAX_DEPTH: usize = 32;

/// What the name in `range` means, which may have backslashes.
pub fn qualified(b: &mut Builder, range: Range<usize>, space: Space) -> ExprId {
    let text = b.spell(range.clone());
    let Some((prefix, last)) = text.rsplit_once('\\') else {
        return match text {
            "self" | "static" => b.this(),
            _ => b.name(range, space),
        };
    };
    let (first, rest) = prefix.split_once('\\').unwrap_or((prefix, ""));
    let own = b.facts()[b[home(b)].label].to_owned();
    let start = match first {
        "" => String::new(),
        "namespace" => own,
        _ => imported(b, first).unwrap_or_else(|| format!("{own}\\{first}")),
    };
    let namespace = b.namespace(&dotted(&format!("{start}\\{rest}")));
    b.used(range.start..range.start + prefix.len(), namespace);
    b.member(namespace, range.end - last.len()..range.end, space)
}

/// The scope of the present namespace.  It has all classes and functions, however deep they stand.
pub fn home(b: &Builder) -> ScopeId {
    b.nearest(|kind| kind == Region::Namespace)
}

pub fn dotted(name: &str) -> String {
    name.split('\\').map(str::trim).filter(|it| !it.is_empty()).collect::<Vec<_>>().join(".")
}

/// The whole name that `use` has given the short name `alias`.
fn imported(b: &Builder, alias: &str) -> Option<String> {
    let (facts, symbol) = (b.facts(), &b[b.find(home(b), alias)?]);
    let Expr::Member(of, used) = &facts[symbol.ty] else { return None };
    let Expr::Namespace(path) = facts[*of] else { return None };
    (symbol.sort == Sort::Import).then(|| format!("{}\\{}", &facts[path], &facts[used.name]))
}

/// `use A\B, A\{C, function d as e};`
pub fn import(b: &mut Builder, node: Node) {
    let group = node.first("namespace_name").map_or("", |it| b.spell(it));
    let mut kind = node.field("type");
    for clause in node.field("body").unwrap_or(node).parts() {
        let Some(path) = clause.named_child(0) else { continue };
        // Outside braces, the first `function` or `const` holds for all.
        let own = clause.field("type").or(kind);
        kind = if group.is_empty() { own } else { kind };
        let space = match own.map(|it| it.kind()) {
            Some("function") => Space::CALL,
            Some(_) => CONSTANT,
            None => Space::TYPE,
        };
        let name = path.first("name").unwrap_or(path);
        let prefix = path.start_byte()..name.start_byte();
        let namespace = b.namespace(&dotted(&format!("{group}\\{}", b.spell(prefix.clone()))));
        let target = b.member(namespace, name, space);
        b.used(prefix, target);
        b.import_as(clause.field("alias").unwrap_or(name), space, target);
    }
}

/// The type after `tag` in the comment before `node`.  If a variable follows, it must be `name`.
pub fn documented(b: &mut Builder, node: Node, tag: &str, name: &str) -> ExprId {
    let before = b.spell(0..node.start_byte()).trim_end();
    let start = before.ends_with("*/").then(|| before.rfind("/*")).flatten();
    let Some(start) = start else { return UNKNOWN };
    let typed = |(at, _): (usize, &str)| {
        let rest = before[start + at + tag.len()..].strip_prefix([' ', '\t'])?.trim_start();
        let length = outermost(rest, |it| it.is_whitespace() || it == '*').next()?;
        let variable = rest[length..].trim_start_matches([' ', '\t', '&', '.']).strip_prefix('$');
        let variable = variable.and_then(|it| it.split(|it| !is_in_path(it)).next());
        let is_ours = variable.map_or(tag != "@param", |it| it == name || name.is_empty());
        is_ours.then(|| before.len() - rest.len()..before.len() - rest.len() + length)
    };
    let range = before[start..].match_indices(tag).find_map(typed);
    range.map_or(UNKNOWN, |range| written(b, range, 0))
}

fn is_in_path(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\\')
}

/// The offsets of the characters that are wanted, outside all brackets.
fn outermost(text: &str, is_wanted: impl Fn(char) -> bool) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    text.char_indices().filter_map(move |(at, character)| {
        depth += i32::from("<({".contains(character)) - i32::from(">)}".contains(character));
        (depth == 0 && is_wanted(character)).then_some(at)
    })
}

/// A type such as `A|null`, `A[]` or `array<int, A>`.
pub fn written(b: &mut Builder, range: Range<usize>, depth: usize) -> ExprId {
    let text = b.spell(range.clone()).trim_start_matches([' ', '?']);
    let start = range.end - text.len();
    if depth > MAX_DEPTH {
        return UNKNOWN;
    } else if let Some(bar) = outermost(text, |it| matches!(it, '|' | '&')).next() {
        let parts = [start..start + bar, start + bar + 1..range.end];
        let choices = parts.map(|part| written(b, part, depth + 1));
        return b.known_of(choices.into());
    } else if text.ends_with("[]") {
        let element = written(b, start..range.end - 2, depth + 1);
        return array_of(b, element);
    }
    let (head, rest) = text.split_at(text.find(|it| !is_in_path(it)).unwrap_or(text.len()));
    let class = match head {
        "" if rest == "$this" => b.this(),
        "self" | "static" => b.this(),
        _ if !head.contains(char::is_uppercase) => UNKNOWN,
        _ => qualified(b, start..start + head.len(), Space::TYPE),
    };
    let arguments = rest.split_once('<').and_then(|it| it.1.strip_suffix('>'));
    let Some(arguments) = arguments else { return class };
    let last = outermost(arguments, |it| it == ',').last().map_or(0, |comma| comma + 1);
    let element = written(b, range.end - 1 - arguments[last..].len()..range.end - 1, depth + 1);
    let array = array_of(b, element);
    b.known_of(vec![class, array])
}

/// PHP writes no generics, so an array is a tuple of its one type of element.
pub fn array_of(b: &mut Builder, element: ExprId) -> ExprId {
    if element == UNKNOWN { UNKNOWN } else { b.expr(Expr::Tuple(vec![element])) }
}

pub fn element_of(b: &mut Builder, array: ExprId) -> ExprId {
    b.expr(Expr::Nth(array, 0))
}
