//! R.  What a file assigns at its top, the other files of its package or session can name.

use std::path::{Path, PathBuf};

use crate::rules::Rules;
use crate::syntax::{Header, Syntax};
use crate::{Disk, Language, Located, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "R",
    family: "r",
    extensions: "R r",
    modes: "ess-r R r",
    keywords: "FALSE Inf NA NaN NULL TRUE break else for function if in next repeat while",
    syntax: Some(&SYNTAX),
    is_in_name,
    locate,
    rules: Rules::DYNAMIC,
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    accessors: "$ @ ::",
    joiners: "else in",
    headers: &[Header::CONDITION],
    ..Syntax::LINES
};

/// A dot is a part of a name, unless it ends one, as it does a sentence.
fn is_in_name(text: &str, at: usize) -> bool {
    let dots = text[at..].bytes().take(200).take_while(|&it| it == b'.').count();
    edges::plain(text, at + dots)
}

/// The file of `source("a.R")`, or the files of the package in `name::`.
fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let Some(package) = path.strip_suffix("::") else {
        return disk
            .above(from, path)
            .or_else(|| disk.ending_in(from, path).into_iter().next())
            .into();
    };
    let describes = |file: &PathBuf| {
        let text = disk.read(file).unwrap_or_default();
        text.lines().any(|line| line.strip_prefix("Package:").map(str::trim) == Some(package))
    };
    let own = disk.above(from, "DESCRIPTION").filter(describes);
    let found = own.or_else(|| disk.ending_in(from, "DESCRIPTION").into_iter().find(describes));
    found.map_or(Located::Outside, |it| Located::Files(disk.list(&it.with_file_name("R"))))
}
