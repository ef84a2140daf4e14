//! Checks that each kind of node and each field that a reader names is in its grammar.
//!
//! A reader's own source is parsed, and a string counts by the place that it stands in.

#![cfg(feature = "default")]

use std::path::Path;

use tree_sitter::Language;

use crate::tree::{self, Node};

/// The methods whose strings are kinds of node, and those whose strings are fields.
const OF_KINDS: &str = "first has of_kind parts_of path mark_prose";
const OF_FIELDS: &str = "field fields parts_in";

/// What readers spell like a kind of node, though it is a name in their language.
const OWN_WORDS: &str = "after_compile after_verify before_compile cached_property depends_on
    define_singleton_method enforce_keys external_resource fallback_to_any on_definition on_load
    optional_callbacks private_class_method setup_all test_that";

/// The files that have many such names.
const WORDY: [&str; 2] = ["ruby/rails.rs", "ruby/inflections.rs"];

fn grammars(folder: &str) -> Vec<Language> {
    let all: &[_] = match folder {
        "csharp" => &[tree_sitter_c_sharp::LANGUAGE],
        "dart" => &[tree_sitter_dart::LANGUAGE],
        "elixir" => &[tree_sitter_elixir::LANGUAGE],
        "go" => &[tree_sitter_go::LANGUAGE],
        "haskell" => &[tree_sitter_haskell::LANGUAGE],
        "java" => &[tree_sitter_java::LANGUAGE],
        "javascript" => &[
            tree_sitter_javascript::LANGUAGE,
            tree_sitter_typescript::LANGUAGE_TYPESCRIPT,
            tree_sitter_typescript::LANGUAGE_TSX,
        ],
        "kotlin" => &[tree_sitter_kotlin_ng::LANGUAGE],
        "lua" => &[tree_sitter_lua::LANGUAGE],
        "ocaml" => {
            &[tree_sitter_ocaml::LANGUAGE_OCAML, tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE]
        }
        "perl" => &[ts_parser_perl::LANGUAGE],
        "php" => &[tree_sitter_php::LANGUAGE_PHP],
        "protobuf" => &[tree_sitter_proto::LANGUAGE],
        "python" => &[tree_sitter_python::LANGUAGE],
        "r" => &[tree_sitter_r::LANGUAGE],
        "ruby" => &[tree_sitter_ruby::LANGUAGE],
        "rust" => &[tree_sitter_rust::LANGUAGE],
        "scala" => &[tree_sitter_scala::LANGUAGE],
        "shell" => &[tree_sitter_bash::LANGUAGE],
        "swift" => &[tree_sitter_swift::LANGUAGE],
        "terraform" => &[tree_sitter_hcl::LANGUAGE],
        "zig" => &[tree_sitter_zig::LANGUAGE],
        other => panic!("{other} needs a line here"),
    };
    all.iter().map(|&it| it.into()).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Meant {
    Kind,
    Field,
    /// Its place does not tell, but it is spelled as they are, and as few other strings.
    Either,
}

/// What the string `node` names, by the nearest place around it that tells.
fn meant(source: &str, node: Node) -> Option<Meant> {
    let text = |node: Node| &source[node.byte_range()];
    let is_kind = |node: Node| text(node).ends_with("kind()") || text(node) == "kind";
    let (mut inner, mut position) = (node, None);
    while let Some(outer) = inner.parent() {
        let index = outer.parts().iter().position(|&it| it == inner);
        match outer.kind() {
            "or_pattern" | "match_pattern" | "match_arm" | "match_block" | "token_tree" => {}
            "tuple_pattern" => position = index,
            "match_expression" => {
                let value = outer.field("value")?;
                return is_kind(position.map_or(Some(value), |it| value.parts().get(it).copied())?)
                    .then_some(Meant::Kind);
            }
            "binary_expression" => {
                return outer.parts().into_iter().any(is_kind).then_some(Meant::Kind);
            }
            "macro_invocation" => {
                let subject = text(outer).strip_prefix("matches!(")?.split(',').next()?.trim();
                let is_guard = source[outer.start_byte()..node.start_byte()].contains(" if ");
                return (subject.ends_with("kind()") && !is_guard).then_some(Meant::Kind);
            }
            "arguments" => {
                let function = text(outer.parent()?.field("function")?);
                let callee = function.rsplit_once('.').map_or("", |it| it.1);
                let is_listed = function == "lists" && outer.parts().into_iter().any(is_kind);
                let kind =
                    (is_listed || rxref_facts::lists(OF_KINDS, callee)).then_some(Meant::Kind);
                return kind.or(rxref_facts::lists(OF_FIELDS, callee).then_some(Meant::Field));
            }
            _ => return None,
        }
        let is_result = outer.kind() == "match_arm" && outer.field("pattern") != Some(inner);
        inner = (!is_result).then_some(outer)?;
    }
    None
}

/// The words in the strings of `source` that name something, each with what.
fn names(source: &str) -> Vec<(&str, Meant)> {
    let tree = tree::parse_ranges(tree_sitter_rust::LANGUAGE, source, &[]).expect("a tree");
    let (mut names, mut nodes) = (Vec::new(), vec![tree.root()]);
    while let Some(node) = nodes.pop() {
        if node.kind() != "string_literal" {
            nodes.extend(node.parts());
            continue;
        }
        let words = source[node.byte_range()].trim_matches('"').split_whitespace();
        let is_like_name = |word: &str| {
            word.split('_').count() > 1
                && word.split('_').all(|it| !it.is_empty() && it.chars().all(char::is_lowercase))
        };
        let own = meant(source, node);
        let named = |word| Some((word, own.or(is_like_name(word).then_some(Meant::Either))?));
        names.extend(words.filter(|word| !word.contains('\\')).filter_map(named));
    }
    names
}

fn has(grammar: &Language, name: &str, meant: Meant) -> bool {
    let is_kind = [true, false].iter().any(|&it| grammar.id_for_node_kind(name, it) != 0);
    meant != Meant::Field && is_kind
        || meant != Meant::Kind && grammar.field_id_for_name(name).is_some()
}

#[test]
fn a_reader_names_only_what_its_grammar_has() {
    let mut faults = Vec::new();
    let entries = |dir: &Path| dir.read_dir().into_iter().flatten().flatten().map(|it| it.path());
    let folders = entries(Path::new(env!("CARGO_MANIFEST_DIR")));
    for dir in folders.filter(|it| it.is_dir() && !it.ends_with("tests")) {
        let grammars = grammars(&dir.file_name().expect("a name").to_string_lossy());
        let prelude = rxref_languages::Language::all().map(|it| it.prelude).collect::<String>();
        for path in entries(&dir) {
            let source = std::fs::read_to_string(&path).expect("a source");
            for (name, meant) in names(&source) {
                let is_own = meant == Meant::Either
                    && (rxref_facts::lists(OWN_WORDS, name)
                        || prelude.contains(name)
                        || WORDY.iter().any(|it| path.ends_with(it)));
                if !is_own && !grammars.iter().any(|it| has(it, name, meant)) {
                    faults.push(format!("{}: {meant:?} {name}", path.display()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_string_counts_by_its_place() {
    let source = r#"fn f() {
        match (n.kind(), b.spell(n)) { ("a" | "b", "no") => g("no"), _ => n.field("c") }
        matches!(n.kind(), "d") && n.kind() == "e" && h("f_g no") && b.spell(n) == "no"
    }"#;
    let mut found = names(source);
    found.sort_by_key(|it| it.0);
    let (kind, field, either) = (Meant::Kind, Meant::Field, Meant::Either);
    let wanted =
        [("a", kind), ("b", kind), ("c", field), ("d", kind), ("e", kind), ("f_g", either)];
    assert_eq!(found, wanted);
}
