//! Parses a piece of a text, and makes up for what the grammars cannot read.

use std::ops::Range;
use std::sync::LazyLock;

use regex::bytes::Regex;
use tree_sitter::{Language, Parser, Point};

use crate::tree::{Node, Tree};

/// Valid TypeScript that its grammar refuses.  The group of each pattern is filled with the byte.
const REPAIRS: &[(&str, u8)] = &[
    // A generic call signature after a member with no semicolon.
    (r#"(?:[\w)\]}"'./]|[^=]>)\s*\n[ \t]*([ \t])<[A-Z]"#, b';'),
    (r"[<,]\s*(in out|in|out) [A-Z]", b' '),
    (r"export (type) \*", b' '),
    (r"static (accessor) ", b' '),
    (r"\n\s*(abstract|get|set|in[\d_])\w*\??:", b'_'),
    // The walker knows these identifiers by their true text.
    (r#"(import\(['"][^'"\n]*['"]\))\.[A-Z]"#, b'_'),
    (r#"typeof (import\(['"][^'"\n]*['"]\))"#, b'_'),
];

/// The tree of the script at `range` in `text`, in the language `name`.
pub fn script(name: &str, text: &str, range: Range<usize>) -> Option<Tree> {
    let tree = piece(&mut parser(name), &text.as_bytes()[range.clone()], range.start)?;
    if !tree.root().has_error() {
        return Some(tree);
    }
    // JavaScript that is refused may have Flow's types, which are much like TypeScript's.
    let mut parser = parser(if name == "JavaScript" { "TSX" } else { name });
    let other = piece(&mut parser, &repaired(&text[range.clone()]), range.start);
    [tree].into_iter().chain(other).min_by_key(|tree| damage(tree.root()))
}

pub fn parser(name: &str) -> Parser {
    let grammar: Language = match name {
        "TSX" => tree_sitter_typescript::LANGUAGE_TSX.into(),
        #[cfg(feature = "javascript")]
        "JavaScript" => tree_sitter_javascript::LANGUAGE.into(),
        _ => tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into(),
    };
    let mut parser = Parser::new();
    parser.set_language(&grammar).expect("the grammar fits the library");
    parser
}

/// The tree of `code`, with the offsets that it has if it stands at `start_byte`.
pub fn piece(parser: &mut Parser, code: &[u8], start_byte: usize) -> Option<Tree> {
    let end_byte = start_byte + code.len();
    let (start_point, end_point) = (Point::new(0, start_byte), Point::new(0, end_byte));
    let range = tree_sitter::Range { start_byte, end_byte, start_point, end_point };
    parser.set_included_ranges(&[range]).ok()?;
    let mut read = |at: usize, _| code.get(at.wrapping_sub(start_byte)..).unwrap_or_default();
    parser.parse_with_options(&mut read, None, None).map(Tree)
}

fn repaired(code: &str) -> Vec<u8> {
    static PATTERNS: LazyLock<Vec<Regex>> = LazyLock::new(|| {
        let compile = |it: &(&str, u8)| Regex::new(&format!("(?-u){}", it.0)).expect("it is valid");
        REPAIRS.iter().map(compile).collect()
    });
    let mut bytes = code.as_bytes().to_owned();
    for (pattern, &(_, filler)) in PATTERNS.iter().zip(REPAIRS) {
        for group in pattern.captures_iter(code.as_bytes()).filter_map(|it| it.get(1)) {
            bytes[group.range()].fill(filler);
        }
    }
    bytes
}

/// How much of `node` was not understood.
fn damage(node: Node) -> usize {
    match node.has_error() {
        _ if node.is_error() || node.is_missing() => 1 + node.byte_range().len(),
        true => node.every().into_iter().map(damage).sum(),
        false => 0,
    }
}
