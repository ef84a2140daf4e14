//! The items that a macro's call names, as in `unit!(Metre)`.  No macro is expanded.

use std::iter::successors;

use rxref_facts::{Builder, Sort, Space, lists};

use super::VALUE;
use crate::tree::Node;

/// The names among a call's tokens, each with the variable of the rule that takes it.
type Bindings<'n> = Vec<(&'n str, Node<'n>)>;

/// Defines what the call `node` does, by the first rule that fits.  Of a macro that the file
/// lacks, a first argument that names nothing yet is only offered by name.
pub fn define(b: &mut Builder, node: Node, name: &str, arguments: Node) {
    let tokens = inside(arguments);
    let Some(rules) = rules(b, node, name) else {
        let is_new =
            |it: &&Node| it.kind() == "identifier" && b.latest(b.spell(**it), Space::ANY).is_none();
        let is_alone = tokens.get(1).is_none_or(|&it| !lists(":: . ! <", b.spell(it)));
        if let Some(&first) = tokens.first().filter(is_new).filter(|_| is_alone && !b.is_in_code())
        {
            let guess = b.define(first, Sort::Type);
            (b[guess].space, b[guess].is_declaration) = (Space::NONE, true);
        }
        return;
    };
    let fit = |rule: &Node<'_>| {
        let (mut bindings, mut rest) = (Vec::new(), &tokens[..]);
        sequence(b, &inside(rule.field("left")?), &mut rest, &mut bindings)?;
        let body = rule.field("right").filter(|_| rest.is_empty())?;
        let items =
            bindings.iter().filter_map(|&(it, name)| Some((name.byte_range(), item(b, body, it)?)));
        Some(items.collect::<Vec<_>>())
    };
    for (name, (sort, space)) in rules.iter().find_map(fit).unwrap_or_default() {
        let symbol = b.define(name, sort);
        b[symbol].space = space;
    }
}

fn rules<'n>(b: &Builder, call: Node<'n>, name: &str) -> Option<Vec<Node<'n>>> {
    let span = b[b.latest(name, Space::MACRO).filter(|&it| b[it].sort == Sort::Macro)?].span;
    let root = successors(Some(call), Node::parent).last()?;
    Some(root.covering(span.range())?.parent()?.of_kind("macro_rule"))
}

/// The tokens between the brackets of `tree`.
fn inside(tree: Node) -> Vec<Node> {
    let mut tokens = tree.every();
    tokens.retain(|it| !it.is_extra());
    tokens.get(1..tokens.len().saturating_sub(1)).unwrap_or_default().into()
}

/// Takes from `tokens` what `patterns` match.  Like the compiler, it never goes back.
fn sequence<'n>(
    b: &Builder<'n>,
    patterns: &[Node],
    tokens: &mut &[Node<'n>],
    bindings: &mut Bindings<'n>,
) -> Option<()> {
    for &pattern in patterns {
        match pattern.kind() {
            "token_binding_pattern" => {
                let kind = b.spell(pattern.field("type")?);
                let taken = tokens.split_off(..length(b, kind, tokens)?)?;
                if let [name] = *taken
                    && name.kind() == "identifier"
                {
                    bindings.push((b.spell(pattern.field("name")?), name));
                }
            }
            "token_tree_pattern" => {
                let inner =
                    inside(*tokens.split_off_first().filter(|it| it.kind() == "token_tree")?);
                sequence(b, &inside(pattern), &mut &inner[..], bindings)?;
            }
            "token_repetition_pattern" => repetition(b, pattern, tokens, bindings),
            _ => _ = tokens.split_off_first().filter(|&&it| b.spell(it) == b.spell(pattern))?,
        }
    }
    Some(())
}

fn repetition<'n>(
    b: &Builder<'n>,
    pattern: Node,
    tokens: &mut &[Node<'n>],
    bindings: &mut Bindings<'n>,
) {
    let all: Vec<_> = pattern.every().into_iter().skip(2).filter(|it| !it.is_extra()).collect();
    let Some(end) = all.iter().rposition(|it| it.kind() == ")") else { return };
    let separator = b.spell(all[end].end_byte()..pattern.end_byte() - 1).trim();
    let mut rest = *tokens;
    loop {
        let (count, mut more) = (rest.len(), Vec::new());
        if sequence(b, &all[..end], &mut rest, &mut more).is_none() || rest.len() == count {
            return;
        }
        *tokens = rest;
        bindings.extend(more);
        if !separator.is_empty()
            && rest.split_off_first().is_none_or(|&it| b.spell(it) != separator)
        {
            return;
        }
    }
}

/// How many of `tokens` make a fragment of `kind`.
fn length(b: &Builder, kind: &str, tokens: &[Node]) -> Option<usize> {
    let spelled = |at: usize| tokens.get(at).map_or("", |&it| b.spell(it));
    let mut depth = 0;
    let ends = |&it: &Node| {
        let text = b.spell(it);
        if lists("ty path", kind) && lists("< > >>", text) {
            depth += if text == "<" { 1 } else { -(text.len() as i32) };
        }
        depth <= 0
            && (lists(", ; =>", text)
                || lists("ty path", kind) && (text == "=" || text.starts_with('{')))
    };
    match kind {
        "vis" if spelled(0) == "pub" => Some(1 + usize::from(spelled(1).starts_with('('))),
        "vis" => Some(0),
        "ident" => tokens.first().filter(|it| it.kind() == "identifier").map(|_| 1),
        "tt" | "block" | "literal" => Some(1),
        _ => Some(tokens.iter().position(ends).unwrap_or(tokens.len())).filter(|&it| it > 0),
    }
}

/// What the `body` of a rule defines under the name of `variable`, outside all braces.
fn item(b: &Builder, body: Node, variable: &str) -> Option<(Sort, Space)> {
    let tokens = body.every();
    let own = tokens.windows(2).filter(|it| b.spell(it[1]) == variable).find_map(|it| {
        match b.spell(it[0]) {
            "struct" => Some((Sort::Type, Space::TYPE | VALUE)),
            "enum" | "trait" | "type" | "union" => Some((Sort::Type, Space::TYPE)),
            "mod" => Some((Sort::Module, Space::TYPE)),
            "fn" => Some((Sort::Function, VALUE)),
            "const" | "static" => Some((Sort::Constant, Space::TYPE | VALUE)),
            _ => None,
        }
    });
    own.or_else(|| {
        body.of_kind("token_repetition").into_iter().find_map(|it| item(b, it, variable))
    })
}
