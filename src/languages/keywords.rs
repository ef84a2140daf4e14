//! Languages without a reader here, and files past its limits: the mode's `imenu` rules,
//! and keywords that define a name in many languages.

use std::ops::Range;
use std::sync::LazyLock;

use anyhow::Result;
use bstr::ByteSlice;
use regex::bytes::Regex;
use rxref_facts::layout::join_scopes;
use rxref_facts::{Definition, Kind, Layout, Role, is_word, lists};

use crate::extension;

/// Emacs is not asked about a larger file, or one with a longer line: its regexps backtrack.
const MAX_SIZE: usize = 512 << 10;
const MAX_LINE: usize = 2000;

const PROSE: &str = "md markdown rst txt text org adoc tex texi rdoc man README NEWS LICENSE \
    CHANGES HISTORY AUTHORS NOTICE COPYING CHANGELOG ChangeLog TODO INSTALL";
const PROSE_MODES: &str = "text org rst markdown gfm adoc outline tex plain-tex latex LaTeX texinfo \
    message mail change-log";
const DATA: &str = "json jsonl yaml yml toml lock csv tsv xml svg html htm map log patch diff po pot \
    xlf xliff xsd resx xaml csproj props targets plist";

static KEYWORDS: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?imx-u) ^ (?<indentation> [\ \t]* )
        (?: (?: pub (?:\([a-z\ ]+\))? | public | private | protected | internal | static | export
              | default | async | local | final | abstract | override | overriding | open | data
              | inline | extern | unsafe | sealed | partial | case | suspend | create
              | or [\ \t]+ replace ) [\ \t]+ )*
        (?: (?<function> def[np]? | fn | func? | function | procedure | proc | sub | subroutine
                       | method | entry )
          | (?<type> class | struct | enum | union | trait | interface | protocol | object
                   | record | (?:sub|new|task [\ \t]+)? type | typealias | message )
          | (?<module> (?:def)? module | namespace | (?:package|task) (?:[\ \t]+ body)? )
          | (?<macro> (?:def)? macro | \# [\ \t]* define )
          | (?<variable> const | val | var | let ) )
        [\ \t]+ (?<name> [a-z_$\x80-\xff] [\w$\x80-\xff]* (?: (?:\.|::?) [\w$\x80-\xff]+ )* [?!]? )";
    Regex::new(pattern).expect("the pattern is valid")
});

/// What follows a defined name, unlike a word of a sentence.
static SEQUEL: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?ix-u) \A [\ \t]* (?: [(\[{<:=;\r\n] | \z
        | (?: is | do | return | extends | implements | where | with | renames ) \b )";
    Regex::new(pattern).expect("the pattern is valid")
});

/// What follows the name in a declaration: perhaps parameters and a result, then a semicolon.
static NO_BODY: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?ix-u) \A (?: \s* \( [^()]* \) (?: \s* return \s+ [\w.']+ )?
        | [\ \t]+ return \s+ [\w.']+ )? [\ \t]* ;";
    Regex::new(pattern).expect("the pattern is valid")
});

/// Whether `name` follows a word in `text` that starts a type in many languages.
pub fn introduces_type(text: &str, name: &str) -> bool {
    const WORDS: &str = "actor class enum interface object protocol record struct trait typealias";
    let is_introduced = |(at, _): (usize, &str)| {
        let before = super::edges::before(text, at).split_whitespace().next_back();
        before.is_some_and(|word| lists(WORDS, word))
    };
    text.match_indices(name).any(is_introduced)
}

/// What only Emacs knows of a major mode.
pub trait Modes: Sync {
    fn is_for_code(&self, mode: &str) -> Result<bool>;

    fn survey(&self, mode: &str, text: &str) -> Result<Survey>;
}

/// Byte ranges of a text, as its mode sees it.
#[derive(Default)]
pub struct Survey {
    /// What `imenu` lists.
    pub names: Vec<Range<usize>>,
    /// Comments and strings, in order.
    pub prose: Vec<(Range<usize>, Kind)>,
}

/// The layout of the file `name`.  `mode` is empty if it has none, or is not to be asked.
pub fn layout(name: &[u8], text: &str, mode: &str, modes: &dyn Modes) -> Result<Layout> {
    let is_code = !mode.is_empty() && modes.is_for_code(mode)?;
    let extension = extension_or_base(name);
    if !is_code && is_prose(name) {
        return Ok(Layout { prose: vec![(0..text.len(), Kind::Comment)], ..Layout::default() });
    }
    let is_data = is_data(name) || !is_code && !mode.is_empty();
    let can_ask = text.len() <= MAX_SIZE && text.lines().all(|line| line.len() <= MAX_LINE);
    let Survey { names, prose } = if is_code && !is_data && can_ask {
        modes.survey(mode, text)?
    } else {
        Survey { names: Vec::new(), prose: guess_prose(text.as_bytes(), extension) }
    };
    let mut layout = Layout { prose, ..Layout::default() };
    if !is_data {
        let mut found = by_keywords(text);
        found.extend(names.into_iter().filter_map(|name| definition(text, name, Role::Function)));
        found.sort_by_key(|it| it.range.start);
        found.dedup_by_key(|it| it.range.start);
        let mut kinds = layout.surroundings(found.iter().map(|it| it.range.start)).into_iter();
        found.retain(|_| kinds.next() == Some(Kind::Code));
        layout.definitions = found;
    }
    Ok(layout)
}

/// The comments and strings of a file that has no reader.  All of prose or data is one.
pub fn guess_layout(name: &[u8], text: &str) -> Layout {
    let prose = match is_prose(name) || is_data(name) {
        true => vec![(0..text.len(), Kind::Comment)],
        false => guess_prose(text.as_bytes(), extension_or_base(name)),
    };
    Layout { prose, ..Layout::default() }
}

/// Whether the name of a file says that it holds prose.
pub fn is_prose(name: &[u8]) -> bool {
    lists(PROSE, extension_or_base(name))
}

/// Whether a buffer with this file and major mode holds prose.
pub fn is_prose_buffer(file: Option<&[u8]>, mode: &str) -> bool {
    let mode = mode.strip_suffix("-ts-mode").or(mode.strip_suffix("-mode"));
    file.is_some_and(is_prose) || mode.is_some_and(|mode| lists(PROSE_MODES, mode))
}

/// Whether the name of a file says that it holds data, in which no keyword defines a name.
pub fn is_data(name: &[u8]) -> bool {
    lists(DATA, extension_or_base(name))
}

fn extension_or_base(name: &[u8]) -> &str {
    let base = || str::from_utf8(name.rsplit_str("/").next()?).ok();
    extension(name).or_else(base).unwrap_or("")
}

fn by_keywords(text: &str) -> Vec<Definition> {
    let defined = |found: regex::bytes::Captures| {
        let (role, _) = *Role::ALL.iter().find(|(_, group)| found.name(group).is_some())?;
        let name = found.name("name")?.range();
        let rest = &text.as_bytes()[name.end..text.len().min(name.end + MAX_LINE)];
        let is_local = role == Role::Variable && !found["indentation"].is_empty();
        (!is_local && (role == Role::Macro || SEQUEL.is_match(rest))).then_some(())?;
        let is_declaration = matches!(role, Role::Function | Role::Type) && NO_BODY.is_match(rest);
        definition(text, name, if is_declaration { Role::Declaration } else { role })
    };
    KEYWORDS.captures_iter(text.as_bytes()).filter_map(defined).collect()
}

/// The definition of the last part of the name at `range`, in the scope of the others.
fn definition(text: &str, range: Range<usize>, role: Role) -> Option<Definition> {
    let name = text.get(range.clone())?;
    let start = name.rfind(['.', ':']).map_or(0, |dot| dot + 1);
    let scope = join_scopes(name[..start].split(['.', ':']));
    (start < name.len()).then(|| Definition { range: range.start + start..range.end, role, scope })
}

/// Comments and strings, by the habits of the languages that have `extension`.
fn guess_prose(text: &[u8], extension: &str) -> Vec<(Range<usize>, Kind)> {
    let comments: &[(&str, &str)] = match extension {
        "ada" | "adb" | "ads" | "gpr" | "sql" | "vhd" | "vhdl" => &[("--", "\n")],
        "lua" => &[("--[[", "]]"), ("--", "\n")],
        "hs" | "elm" | "purs" => &[("{-", "-}"), ("--", "\n")],
        "ml" | "mli" | "sml" => &[("(*", "*)")],
        "erl" | "hrl" => &[("%", "\n")],
        _ if lists("py rb sh ex exs jl nim r R pl pm yaml yml toml cmake tf nix cr", extension) => {
            &[("#", "\n")]
        }
        _ => &[("/*", "*/"), ("//", "\n"), ("# ", "\n")],
    };
    let (mut prose, mut at) = (Vec::<(Range<usize>, Kind)>::new(), 0);
    while at < text.len() {
        let rest = &text[at..];
        let until = |opener: &str, closer: &str| {
            rest[opener.len()..]
                .find(closer)
                .map_or(rest.len(), |it| opener.len() + it + closer.len())
        };
        let comment = comments
            .iter()
            .find(|(opener, _)| rest[0] == opener.as_bytes()[0] && rest.starts_with_str(opener));
        let found = match (comment, rest) {
            (Some((opener, closer)), _) => Some((until(opener, closer), Kind::Comment)),
            (_, [b'"', b'"', b'"', ..]) => Some((until("\"\"\"", "\"\"\""), Kind::String)),
            // An apostrophe after a name is part of it, or asks for its attribute.
            (_, [b'\'', ..]) if at > 0 && is_word(text[at - 1]) => None,
            (_, [b'"' | b'\'', ..]) => string_length(rest).map(|length| (length, Kind::String)),
            _ => None,
        };
        match (found, prose.last_mut()) {
            // One that follows its like at once takes no room of its own.
            (Some((length, kind)), Some((last, known))) if (last.end, *known) == (at, kind) => {
                last.end += length
            }
            _ => prose.extend(found.map(|(length, kind)| (at..at + length, kind))),
        }
        at += found.map_or(1, |(length, _)| length);
    }
    prose
}

/// The length of the string that starts `text`, if it is closed on its line.
fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *text.get(at).filter(|&&byte| byte != b'\n' && at < MAX_LINE)? != text[0] {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}
