//! Ruby.

use std::path::Path;

use crate::naming::{Initials, Naming, Shorthands};
use crate::rules::{Extensions, Receiver, Rules};
use crate::syntax::{Block, Quote, Syntax};
use crate::{Disk, Language, Located, edges};

/// The path of the module that has the tables of a Rails application.
pub const SCHEMA: &str = "the schema";

pub static LANGUAGES: &[Language] = &[Language {
    name: "Ruby",
    family: "ruby",
    extensions: "rb rake gemspec ru",
    modes: "ruby enh-ruby",
    keywords: "alias and begin break case class def do else elsif end ensure false for if in
        module next nil not or redo rescue retry return self super then true undef unless
        until when while yield",
    syntax: Some(&SYNTAX),
    is_in_name,
    has_propertized_names: true,
    prelude: include_str!("prelude.rb"),
    locate,
    rules: Rules {
        receiver: Receiver::Implied,
        extensions: Extensions::OfNamedTypes,
        ..Rules::DYNAMIC
    },
    naming: Naming {
        initials: Initials::Kind,
        shorthands: Shorthands::Other,
        prescribed: "initialize method_missing to_s",
        ..Naming::PLAIN
    },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    block_comment: Some(("=begin", "\n=end")),
    quotes: &[Quote::DOUBLE.spanning_lines().with_code("#{"), Quote::SINGLE.spanning_lines()],
    has_regexps: true,
    accessors: ". ::",
    joiners: "and else elsif ensure in not or rescue then when",
    blocks: &[
        Block::new("begin case class def do module", "end"),
        Block::leading("for if unless until while", "end"),
    ],
    ..Syntax::LINES
};

/// The file of a `require`.  A `require_relative` has `./` before its path.
fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let file = format!("{}.rb", path.trim_end_matches(".rb"));
    if path == SCHEMA {
        return disk.above(from, "db/schema.rb").into();
    } else if path.starts_with('.') {
        return disk.first(from.parent().map(|dir| dir.join(&file))).into();
    }
    let gems = disk.roots.iter().chain(disk.libraries);
    let loaded = disk.first(gems.flat_map(|dir| [dir.join("lib").join(&file), dir.join(&file)]));
    let anywhere = || disk.ending_in(from, &file).into_iter().next();
    loaded.or_else(anywhere).map_or(Located::Outside, |file| Located::Files(vec![file]))
}

/// A `?` or `!` can end a method's name, unlike those of `a!=b` and `@a?b:c`.
fn is_in_name(text: &str, at: usize) -> bool {
    let Some(after) = text[at..].strip_prefix(['?', '!']) else { return edges::plain(text, at) };
    let before = edges::before(text, at);
    let rest = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
    rest.len() < before.len()
        && !rest.ends_with(['@', '$'])
        && (!after.starts_with('=') || after.starts_with("=>") || after.starts_with("=="))
}
