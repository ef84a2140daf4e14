//! The files of Haskell's modules.

use std::path::{Path, PathBuf};

use crate::{Disk, Located};

pub fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let stem = path.replace('.', "/");
    let names = ["hs", "hsc"].map(|extension| format!("{stem}.{extension}"));
    let near = names.iter().find_map(|name| disk.above(from, name));
    // `Data/List.hs` under `XMonad/` is another module.
    let is_it = |file: &PathBuf| {
        let root = file.ancestors().nth(stem.split('/').count()).and_then(Path::file_name);
        let is_title = root.is_some_and(|it| it.to_string_lossy().starts_with(char::is_uppercase));
        !is_title || declares(disk, file, &stem)
    };
    let anywhere = || names.iter().flat_map(|name| disk.ending_in(from, name)).find(is_it);
    // Happy, Alex and literate sources are not read.
    let is_unread = || {
        ["lhs", "y", "x"].iter().any(|it| !disk.ending_in(from, &format!("{stem}.{it}")).is_empty())
    };
    match near.filter(is_it).or_else(anywhere) {
        Some(file) => Located::Files(vec![file]),
        None if is_unread() => Located::Unknown,
        None => Located::Outside,
    }
}

fn declares(disk: &Disk, file: &Path, stem: &str) -> bool {
    let (text, name) = (disk.read(file).unwrap_or_default(), stem.replace('/', "."));
    let mut heads = text.lines().filter_map(|line| line.strip_prefix("module "));
    heads.any(|rest| rest.trim_start().split([' ', '(']).next() == Some(&name))
}
