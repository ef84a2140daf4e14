//! File names as other programs write them.
//!
//! What is pasted at a prompt may have a line and column, words around it, and a path that starts
//! elsewhere.  This finds the ways to read it, and looks at no disk.

use std::collections::HashSet;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::Result;
use percent_encoding::percent_decode_str;
use regex::Regex;

/// At how many positions, and how many words, a text is cut to find its name.
const MAX_CUTS: usize = 8;

/// What follows a file's name to give a position in it.  The groups are a line and a column.
static POSITION: LazyLock<Regex> = LazyLock::new(|| {
    let forms = [
        // GNU, and most others
        r":N(?:[:.]N)?",
        // MSVC
        r" ?\(N(?:[,:] ?N)?[0-9,-]*\)",
        // Maven
        r":\[N,N\]",
        // A forge's link
        r"#LN(?:CN)?",
        // Python, Perl, PHP and OCaml
        r#"["']?(?:, |: |:| on | )line N(?:, col(?:umn)? N|, characters? (?<from_0>[0-9]{1,9}))?"#,
        r":\z",
    ];
    Regex::new(&forms.join("|").replace('N', "([0-9]{1,9})")).expect("a valid regex")
});

/// A name that a text may mean, spelled as the prompt's names are, and a position in that file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    pub name: String,
    pub position: Position,
}

/// Both count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position {
    pub line: Option<u32>,
    pub column: Option<u32>,
}

/// Where a text is pasted.  Directories end in a slash.
pub struct Prompt<'a> {
    /// What the names on the project's host start with, such as `/ssh:host:`, or nothing.
    pub host: &'a str,
    pub root: &'a str,
    /// The directory of the current file, relative to the root if it is under that.
    pub here: &'a str,
    /// What a local name may be called, if it is absolute.  That takes homes and links.
    pub absolute: &'a dyn Fn(&str) -> Result<Vec<String>>,
}

impl Prompt<'_> {
    /// The readings of `text`, likeliest first, but for `text` itself.
    pub fn readings(&self, text: &str) -> Result<Vec<Reading>> {
        let hostless = text.replace(self.host, "");
        let bare = unquoted(&hostless);
        let mut cuts = vec![(bare, Position::default())];
        for (end, position) in positions(bare) {
            let words = if position.line.is_some() { last_words(&bare[..end]) } else { Vec::new() };
            cuts.extend([&bare[..end]].into_iter().chain(words).map(|name| (name, position)));
        }
        let mut readings = Vec::new();
        for (name, position) in cuts.into_iter().filter(|_| !text.contains('\0')) {
            readings.extend(self.names(name)?.into_iter().map(|name| Reading { name, position }));
        }
        let mut seen = HashSet::new();
        readings.retain(|reading| reading.name != text && seen.insert(reading.clone()));
        Ok(readings)
    }

    /// What `written` may be called at this prompt, likeliest first.
    fn names(&self, written: &str) -> Result<Vec<String>> {
        let mut name = written.replace('\\', "/");
        if let Some(escaped) = name.strip_prefix("file://") {
            name = percent_decode_str(escaped).decode_utf8_lossy().into();
        }
        if name.contains('\0') {
            return Ok(Vec::new());
        }
        let absolute = match self.host {
            "" => (self.absolute)(&name)?,
            _ => self.absolute_on_host(&name),
        };
        let from = |dir| self.offered(&joined(&self.path(dir), &name));
        Ok(match name.as_bytes() {
            _ if !absolute.is_empty() => absolute,
            [b'.', b'/', ..] => vec![from(""), from(self.here)],
            // The compiler may have run in any directory.
            [b'.', b'.', b'/', ..] => {
                vec![from(self.here), from(""), name.trim_start_matches("../").into()]
            }
            // With diff.mnemonicPrefix, Git has more letters than a and b.
            [b'a' | b'b' | b'c' | b'i' | b'o' | b'w', b'/', _, ..] => {
                vec![name.clone(), name[2..].into()]
            }
            _ if name.contains("./") => vec![name.clone(), from("")],
            _ => vec![name],
        })
    }

    /// The host is not asked for its home, which may be any directory above the root.
    fn absolute_on_host(&self, name: &str) -> Vec<String> {
        if name.starts_with('/') {
            return vec![self.offered(&joined("/", name))];
        }
        let Some(name) = name.strip_prefix("~/") else { return Vec::new() };
        let root = self.path("");
        let homes = root.trim_end_matches('/').rmatch_indices('/').map(|(at, _)| &root[..=at]);
        homes.filter_map(|home| joined(home, name).strip_prefix(&root).map(Into::into)).collect()
    }

    /// What the host calls the prompt's directory `dir`.
    fn path(&self, dir: &str) -> String {
        let whole = if Path::new(dir).has_root() { dir.into() } else { [self.root, dir].concat() };
        whole.strip_prefix(self.host).unwrap_or(&whole).into()
    }

    /// What the prompt calls the host's `path`.
    fn offered(&self, path: &str) -> String {
        let whole = [self.host, path].concat();
        whole.strip_prefix(self.root).unwrap_or(&whole).into()
    }
}

/// The first position in `text`, and all of the text from there on.  There is none in `host`.
pub fn first_position(text: &str, host: &str) -> Option<(String, Position)> {
    let text = text.replace(host, "");
    positions(&text).next().map(|(start, position)| (text[start..].into(), position))
}

/// The positions in `text`, each with its start.  They may overlap, and none starts the text.
fn positions(text: &str) -> impl Iterator<Item = (usize, Position)> {
    let mut start = 0;
    let next = move || {
        let found = POSITION.captures_at(text, start + text[start..].chars().next()?.len_utf8())?;
        start = found.get(0)?.start();
        let mut numbers = found.iter().skip(1).flatten().flat_map(|it| it.as_str().parse::<u32>());
        let (line, shift) = (numbers.next(), u32::from(found.name("from_0").is_some()));
        Some((start, Position { line, column: numbers.next().map(|column| column + shift) }))
    };
    std::iter::from_fn(next).take(MAX_CUTS)
}

/// `text` without the spaces and quotes around it, or the marks of a diff's header.
fn unquoted(text: &str) -> &str {
    let text = text.trim_matches([' ', '\t', '\n', '"', '\'', '`']);
    ["--- ", "+++ "].iter().find_map(|mark| text.strip_prefix(mark)).unwrap_or(text)
}

/// Ever fewer of the last words of `text`.
fn last_words(text: &str) -> Vec<&str> {
    const GAP: [char; 6] = [' ', '\t', '(', '"', '\'', '`'];
    let rests = text.rmatch_indices(GAP).map(|(at, _)| &text[at + 1..]);
    let rests = rests.filter(|rest| !rest.is_empty() && !rest.starts_with(GAP));
    let mut words: Vec<_> = rests.take(MAX_CUTS).collect();
    words.reverse();
    words
}

/// `name` from the absolute directory `dir`, with its `.` and `..` worked out.
fn joined(dir: &str, name: &str) -> String {
    let mut parts: Vec<_> = dir.split_terminator('/').collect();
    for part in name.split('/') {
        match part {
            "" | "." => {}
            ".." => parts.truncate(parts.len().saturating_sub(1).max(1)),
            _ => parts.push(part),
        }
    }
    parts.join("/") + if name.ends_with('/') || parts.len() == 1 { "/" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remote_name_is_read_with_or_without_its_host() {
        let prompt = Prompt {
            host: "/ssh:10.0.0.1:",
            root: "/ssh:10.0.0.1:/home/u/p/",
            here: "src/",
            absolute: &|_| panic!("a local name"),
        };
        for (text, name) in [
            ("/ssh:10.0.0.1:/home/u/p/src/a.c", "src/a.c"),
            ("/home/u/p/src/a.c", "src/a.c"),
            ("file:///home/u/p/src/a%2Ec", "src/a.c"),
            ("/ssh:10.0.0.1:~/p/src/a.c", "src/a.c"),
            ("~/p/src/a.c", "src/a.c"),
            ("/usr/a.h", "/ssh:10.0.0.1:/usr/a.h"),
            ("../../../../../../usr/a.h", "/ssh:10.0.0.1:/usr/a.h"),
        ] {
            assert_eq!(prompt.readings(text).unwrap()[0].name, name, "{text}");
            assert_eq!(first_position(text, prompt.host), None, "{text}");
        }
    }
}
