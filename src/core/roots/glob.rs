//! The globs of build files.  A wildcard matches within one name, and `**` any number of names.

use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use gix_glob::wildmatch::Mode;

use super::disk::Disk;

/// The longest glob, in bytes.  A longer one is only a path.
const MAX_LENGTH: usize = 1024;

/// How many bytes the braces in one list of globs can add to it.
const MAX_EXPANSION: usize = 1 << 20;

/// A list of packages as npm writes it: globs with braces, of which `!` negates some.
#[derive(Debug, Default, PartialEq)]
pub struct Members {
    /// In order, each with whether it is negated.
    globs: Vec<(bool, String)>,
}

impl Members {
    pub fn new<'a>(written: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let (mut globs, mut expansion) = (Vec::new(), 0);
        for text in written {
            let glob = text.trim_start_matches('!');
            let is_negated = (text.len() - glob.len()) % 2 == 1;
            let mut pending = vec![glob.replace('\\', "/")];
            while let Some(glob) = pending.pop() {
                let Some((before, choices, after)) = braces(&glob) else {
                    globs.push((is_negated, glob));
                    continue;
                };
                expansion += choices.len() * glob.len();
                ensure!(expansion <= MAX_EXPANSION, "braces stand for more than 1 MiB of globs");
                pending.extend(choices.iter().rev().map(|choice| [before, choice, after].concat()));
            }
        }
        Ok(Self { globs })
    }

    /// What they stand for in `dir`.  A final `**` does not enter a directory with a `manifest`.
    pub(super) fn find(&self, disk: &mut Disk, dir: &Path, manifest: &str) -> Vec<PathBuf> {
        let (mut wanted, mut unwanted) = (Vec::new(), Vec::new());
        for (is_negated, glob) in &self.globs {
            if *is_negated {
                unwanted.push(&**glob);
            } else if !disk.is_spent() {
                // To name what an earlier negation covers takes that back.
                unwanted.retain(|negation| !disk.covers(negation, Path::new(glob)));
                wanted.push(glob);
            }
        }
        let is_member = |disk: &mut Disk, glob: &str, path: &Path| {
            let name = path.strip_prefix(dir).unwrap_or(path);
            (!has_hidden(name) || has_hidden(Path::new(glob)))
                && disk.is_file(&path.join(manifest))
                && !unwanted.iter().any(|negation| disk.covers(negation, name))
        };
        let mut members = Vec::new();
        for glob in wanted {
            let paths = disk.glob_until(dir, glob, |disk, path| is_member(disk, glob, path));
            members.extend(paths.into_iter().filter(|path| is_member(disk, glob, path)));
        }
        members
    }
}

/// What precedes the first closed braces that have a comma, their choices, and what follows.
fn braces(glob: &str) -> Option<(&str, Vec<&str>, &str)> {
    let mut open = Vec::new();
    for (at, mark) in glob.match_indices(['{', ',', '}']) {
        match mark {
            "{" => open.push((at, false)),
            "," => open.last_mut().into_iter().for_each(|(_, has_comma)| *has_comma = true),
            _ => {
                if let Some((start, true)) = open.pop() {
                    let choices = glob[start + 1..at].split(',').collect();
                    return Some((&glob[..start], choices, &glob[at + 1..]));
                }
            }
        }
    }
    None
}

/// Whether `path` has a name that the globs of npm pass over.
fn has_hidden(path: &Path) -> bool {
    path.components().any(|part| {
        matches!(part, Component::Normal(name)
            if name == "node_modules" || name.as_encoded_bytes().starts_with(b"."))
    })
}

fn fits(glob: &[u8], name: &[u8]) -> bool {
    gix_glob::wildmatch(glob.into(), name.into(), Mode::empty())
}

impl Disk {
    /// The paths that `glob` may stand for in `dir`.
    ///
    /// `**` enters no link, hidden directory or `node_modules`.
    pub fn glob(&mut self, dir: &Path, glob: &str) -> Vec<PathBuf> {
        self.glob_until(dir, glob, |_, _| false)
    }

    /// Like `glob`, but a final `**` does not enter what it finds if that `is_leaf`.
    fn glob_until(
        &mut self,
        dir: &Path,
        glob: &str,
        is_leaf: impl Fn(&mut Self, &Path) -> bool,
    ) -> Vec<PathBuf> {
        let mut paths = vec![dir.to_path_buf()];
        let mut parts = Path::new(glob).iter().peekable();
        while let Some(part) = parts.next() {
            match part.to_str().filter(|_| glob.len() <= MAX_LENGTH) {
                Some("**") if parts.peek().is_none() => self.descend(&mut paths, &is_leaf),
                Some("**") => self.descend(&mut paths, |_, _| false),
                Some(part) if part.contains(['*', '?', '[']) => {
                    paths = paths.iter().flat_map(|dir| self.fitting(dir, part)).collect();
                }
                _ => paths.retain_mut(|path| {
                    !self.is_spent() && {
                        path.push(part);
                        self.may_look(path, 1)
                    }
                }),
            }
        }
        paths
    }

    /// Adds to `dirs` the directories under them.
    fn descend(&mut self, dirs: &mut Vec<PathBuf>, is_leaf: impl Fn(&mut Self, &Path) -> bool) {
        let mut pending = dirs.clone();
        while let Some(dir) = pending.pop() {
            for child in self.subdirectories(&dir) {
                if !child.file_name().is_some_and(|name| has_hidden(name.as_ref())) {
                    pending.extend((!is_leaf(self, &child)).then(|| child.clone()));
                    dirs.push(child);
                }
            }
        }
    }

    /// The paths in `dir` whose names fit `glob`.
    fn fitting(&mut self, dir: &Path, glob: &str) -> Vec<PathBuf> {
        let names = self.list(dir);
        if !self.may_look(&dir.join(glob), names.len()) {
            return Vec::new();
        }
        let names = names.iter().filter(|name| fits(glob.as_bytes(), name.as_bytes()));
        names.map(|name| dir.join(name)).collect()
    }

    /// Whether `glob` matches `path`.  This counts as a look, and holds if none is left.
    pub fn covers(&mut self, glob: &str, path: &Path) -> bool {
        if !self.may_look(path, 1 + glob.len() / 64) {
            return true;
        }
        let names = |path| Path::iter(path).filter(|it| *it != ".").map(|it| it.as_encoded_bytes());
        let path: Vec<_> = names(path).collect();
        // For each number of names, whether the parts so far match just so many.
        let mut matched = vec![false; path.len() + 1];
        matched[0] = glob.len() <= MAX_LENGTH;
        for part in names(Path::new(glob)) {
            if part == b"**" {
                let first = matched.iter().position(|&it| it).unwrap_or(matched.len());
                matched[first..].fill(true);
            } else {
                for at in (0..path.len()).rev() {
                    matched[at + 1] = matched[at] && fits(part, path[at]);
                }
                matched[0] = false;
            }
        }
        matched[path.len()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_nest_and_need_a_comma() {
        let globs = |text| {
            let all = Members::new([text]).unwrap().globs.into_iter().map(|(_, glob)| glob);
            Vec::from_iter(all.collect::<std::collections::BTreeSet<_>>())
        };
        assert_eq!(globs("{a,b{c,}}/{d}"), ["a/{d}", "b/{d}", "bc/{d}"]);
        assert_eq!(globs("},{a,b"), ["},{a,b"]);
        assert!(Members::new([&*"{a,b}".repeat(40)]).is_err());
    }

    #[test]
    fn two_stars_match_any_number_of_names() {
        let covers = |glob, path| Disk::default().covers(glob, Path::new(path));
        assert!(covers("**/test/**", "a/test") && covers("./a/**/*.jar", "a/b/c/d.jar"));
        assert!(covers("../a-*/", "../a-b") && !covers("*", "a/b") && !covers("a/**/b", "a/b/c"));
    }
}
