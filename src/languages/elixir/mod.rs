//! Elixir.  The module `A.B` is the name `B` in the namespace `A`.

use std::path::Path;

use rxref_facts::lists;

use crate::naming::{Initials, Naming};
use crate::rules::{Overloading, Rules};
use crate::syntax::{Block, Quote, Syntax};
use crate::{Disk, Language, Located, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Elixir",
    family: "elixir",
    extensions: "ex exs",
    modes: "elixir",
    keywords: "after and catch do else end false fn in nil not or rescue true when",
    syntax: Some(&SYNTAX),
    is_in_name,
    locate_in,
    rules: Rules { overloading: Overloading::Hiding, ..Rules::DYNAMIC },
    naming: Naming { initials: Initials::Kind, prescribed: "__*__", ..Naming::PLAIN },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[Quote::TRIPLE, Quote::DOUBLE.spanning_lines().with_code("#{"), Quote::SINGLE],
    character: Some(b'?'),
    joiners: "after and catch else in not or rescue when",
    blocks: &[Block::new("do fn", "end")],
    ..Syntax::LINES
};

/// The standard modules that are most used.
const STANDARD: &str =
    "Access Agent Application Atom Base Code Date DateTime Enum ExUnit File Float
    GenServer IO Integer Kernel Keyword List Logger Macro Map MapSet Mix Module NaiveDateTime Path
    Process Regex Registry Stream String Supervisor System Task Time Tuple URI";

/// A name may end in `?` or `!`, though not in `a!=b`.
fn is_in_name(text: &str, at: usize) -> bool {
    let is_mark = text[at..].starts_with(['?', '!']) && !text[at..].starts_with("!=");
    let is_last = || {
        at > 0
            && edges::plain(text, text.floor_char_boundary(at - 1))
            && !edges::plain(text, at + 1)
    };
    edges::plain(text, at) || is_mark && is_last()
}

/// The file that convention gives a module, in Mix's `deps` or in Elixir itself.
fn locate_in(disk: &Disk, from: &Path, namespace: &str, name: &str) -> Located {
    if !name.starts_with(char::is_uppercase) {
        return Located::Unknown;
    }
    let parts: Vec<_> = namespace.split('.').chain([name]).filter(|it| !it.is_empty()).collect();
    let file = format!("lib/{}.ex", parts.iter().map(|it| snake(it)).collect::<Vec<_>>().join("/"));
    let among = |dir: &Path| disk.first(disk.list(dir).iter().map(|it| it.join(&file)));
    let projects = from.ancestors().skip(1).filter(|it| disk.is_file(&it.join("mix.exs")));
    let mut dirs = projects.map(|it| it.join("deps"));
    if let Some(file) = disk.above(from, &file).or_else(|| dirs.find_map(|it| among(&it))) {
        return Located::Files(vec![file]);
    }
    match disk.installations("elixir").iter().find_map(|it| among(&it.join("lib"))) {
        Some(file) => Located::Files(vec![file]),
        // A lone name may be an alias that a macro has made.
        None if parts.len() > 1 || lists(STANDARD, name) => Located::Outside,
        None => Located::Unknown,
    }
}

/// `HTTPClient` as `http_client`.
fn snake(name: &str) -> String {
    let letters: Vec<_> = name.chars().collect();
    let is_lower = |at: usize| letters.get(at).is_some_and(|it| it.is_lowercase());
    let spell = |(at, letter): (usize, &char)| {
        let starts_word = at > 0 && letter.is_uppercase() && (is_lower(at - 1) || is_lower(at + 1));
        starts_word.then_some('_').into_iter().chain(letter.to_lowercase())
    };
    letters.iter().enumerate().flat_map(spell).collect()
}
