//! The aliases that the settings of Vite, webpack and their like write as literals.

use std::path::{Path, PathBuf};

use rxref_core::roots::tokens::Token::{self, Mark, Text, Word};
use rxref_core::roots::tokens::{GRADLE, elements, group, option, texts};
use rxref_facts::lists;

use crate::Disk;

/// The names of the settings start with one of these, and a dot.
const TOOLS: &str = "vite vitest webpack rspack rsbuild rollup vue svelte nuxt astro craco";

/// The words of an expression that only joins its strings to the settings' directory.
const JOINING: &str = "URL __dirname cwd dirname fileURLToPath import join meta new path pathname \
    posix process resolve url";

struct Aliases(Vec<(String, String)>);

/// The settings in the nearest directory of the project, from that of `from` up, that has any.
pub fn settings(disk: &Disk, from: &Path) -> Vec<PathBuf> {
    let is_settings = |file: &PathBuf| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.split_once('.').is_some_and(|it| lists(TOOLS, it.0) && it.1.contains('.'))
            && (name.ends_with("js") || name.ends_with("ts"))
    };
    let dirs = from.ancestors().skip(1).take_while(|it| disk.is_ours(it));
    let tops = dirs.filter(|dir| disk.is_file(&dir.join("package.json")));
    let mut found =
        tops.map(|dir| disk.list(dir).into_iter().filter(is_settings).collect::<Vec<_>>());
    found.find(|it| !it.is_empty()).unwrap_or_default()
}

/// What the first alias that fits makes of `path`, and the directory of its settings.
pub fn alias(disk: &Disk, from: &Path, path: &str) -> Option<(PathBuf, String)> {
    settings(disk, from).into_iter().find_map(|file| {
        let aliases = disk.parsed(&file, |it| it.whole().map(parse))?;
        let replaced = aliases.0.iter().find_map(|(key, value)| match key.strip_suffix('$') {
            Some(whole) => (whole == path).then(|| value.clone()),
            None => {
                let rest = path.strip_prefix(key.trim_end_matches(['/', '*']))?;
                let value = value.trim_end_matches(['/', '*']);
                (rest.is_empty() || rest.starts_with('/')).then(|| [value, rest].concat())
            }
        });
        Some((file.parent()?.into(), replaced?))
    })
}

fn parse(text: &str) -> Aliases {
    // Those tokens have JavaScript's comments and strings too.
    let (tokens, mut all) = (GRADLE.tokens(text), Vec::new());
    let mut rest = &tokens[..];
    while let Some(at) = rest.iter().position(|it| matches!(it, Word("alias") | Text("alias"))) {
        rest = &rest[at + 1..];
        let [Mark(':' | '='), Mark('{' | '['), ..] = rest else { continue };
        rest = &rest[1..];
        let Ok(entries) = group(&mut rest) else { break };
        let mut found = None;
        for entry in elements(entries) {
            let sigil = if entry.first() == Some(&Mark('$')) { "$" } else { "" };
            let Some((key, value)) = option(&entry[sigil.len()..]) else { continue };
            match key {
                "find" => found = literal(value),
                "replacement" => all.extend(found.take().zip(literal(value))),
                _ => all.extend(literal(value).map(|it| ([sigil, key].concat(), it))),
            }
        }
    }
    Aliases(all)
}

fn literal(value: &[Token]) -> Option<String> {
    let is_plain = value.iter().all(|it| !matches!(it, Word(word) if !lists(JOINING, word)));
    let path = texts(value).collect::<Vec<_>>().join("/");
    is_plain.then(|| if path.is_empty() { ".".into() } else { path })
}
