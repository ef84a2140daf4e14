//! The names that a Javadoc comment refers to: `{@link A#b(C)}`, `@param a`, `@throws A` and such.

use std::sync::LazyLock;

use regex::Regex;
use rxref_facts::{Builder, ExprId, Space, lists};

use crate::tree::Node;

static TAG: LazyLock<Regex> = LazyLock::new(|| {
    let tags = "param|link|linkplain|value|see|throws|exception";
    let reference = r"([A-Za-z0-9_$.]*)(?:#([A-Za-z0-9_$]+)(?:\(([^()]*)\))?)?";
    Regex::new(&format!(r"@({tags})[ \t]+{reference}")).expect("the pattern is valid")
});

/// Reads the comment before `declaration`, whose inside is the present scope.
pub fn read(b: &mut Builder, declaration: Node) {
    let comment = declaration.prev_sibling().filter(|&it| b.spell(it).starts_with("/**"));
    for tag in TAG.captures_iter(comment.map_or("", |it| b.spell(it))) {
        let Some(path) = tag.get(2).map(|it| it.as_str()) else { continue };
        if &tag[1] == "param" {
            b.name(b.span_of(path), Space::VALUE);
            continue;
        }
        let class = (!path.is_empty()).then(|| written(b, path));
        let Some(name) = tag.get(3).map(|it| b.span_of(it.as_str())) else { continue };
        let space = if tag.get(4).is_some() { Space::CALL } else { Space::CALL | Space::VALUE };
        let class = class.unwrap_or_else(|| b.this());
        let member = b.member(class, name, space);
        if let Some(list) = tag.get(4) {
            let types = list.as_str().split(',').filter_map(|it| it.split_whitespace().next());
            let arguments = types.map(|it| written(b, it)).collect::<Vec<_>>();
            b.mention(member, arguments);
        }
    }
}

/// The type that `text`, a slice of the file's, writes.
fn written(b: &mut Builder, text: &str) -> ExprId {
    let (path, mut ty) = (text.trim_end_matches(['[', ']', '.']), None);
    for name in path.split('.').filter(|it| !it.is_empty()) {
        let at = b.span_of(name);
        ty = Some(match ty {
            _ if lists("boolean byte short char int long float double", path) => {
                b.builtin(&format!("${name}"), &[])
            }
            _ if !name.starts_with(char::is_uppercase) => {
                b.namespace(b.spell(b.span_of(path).start..at.end))
            }
            Some(of) => b.member(of, at, Space::TYPE),
            None => b.name(at, Space::TYPE),
        });
    }
    let ty = ty.unwrap_or(ExprId::UNKNOWN);
    text.matches('[').fold(ty, |ty, _| b.builtin("$array", &[ty]))
}
