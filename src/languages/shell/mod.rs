//! Shell.  A variable that is not `local` may be any script's, so it is found by its name.

use std::path::Path;

use crate::syntax::{Block, Header, Quote, Semicolons, Syntax};
use crate::{Disk, Language, Located, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Shell",
    family: "shell",
    extensions: "sh bash zsh ksh bats",
    modes: "sh bash shell-script",
    keywords: "case do done elif else esac fi for function if in select then until while",
    syntax: Some(&SYNTAX),
    is_in_name,
    locate,
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[Quote::DOUBLE.spanning_lines().with_code("$("), Quote::SINGLE.raw()],
    character: Some(b'\\'),
    accessors: "",
    joiners: "elif else then",
    semicolons: Semicolons::NoSeparators,
    blocks: &[
        Block::leading("if", "fi"),
        Block::leading("do", "done"),
        Block::leading("case", "esac"),
    ],
    headers: &[Header::leading("elif if", "; then"), Header::leading("for until while", "; do")],
    ..Syntax::LINES
};

fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let path = path.trim_start_matches('/');
    let dirs = from.parent().into_iter().chain(disk.roots.iter().map(|it| it.as_path()));
    let near = disk.first(dirs.map(|dir| dir.join(path)));
    near.or_else(|| disk.ending_in(from, path.trim_start_matches("./")).into_iter().next()).into()
}

/// A function may be called `a-b.c`, but in `${a-b.c}` and `((a-b))` these are apart.
fn is_in_name(text: &str, at: usize) -> bool {
    const JOINERS: [char; 9] = ['-', '.', ':', '+', '%', '^', '~', ',', '!'];
    if !text[at..].starts_with(JOINERS) || text[at..].starts_with("+=") {
        return edges::plain(text, at);
    }
    let line = edges::before(text, at);
    let is_part = |it: char| it.is_alphanumeric() || it == '_' || JOINERS.contains(&it);
    let lead = line.trim_end_matches(is_part);
    !["$", "${", "${#"].iter().any(|start| lead.ends_with(start))
        && line.rfind("((") <= line.rfind("))")
}
