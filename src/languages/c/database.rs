//! The include directories that a `compile_commands.json` gives each file.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rxref_core::platform::fs;
use serde::Deserialize;

use crate::Disk;

/// Where the database is sought, from each directory above a file.
const NAMES: [&str; 2] = ["compile_commands.json", "build/compile_commands.json"];

/// In the order in which their directories are searched.
const FLAGS: [&str; 5] = ["-iquote", "-I", "/I", "-isystem", "-idirafter"];

pub struct Database(BTreeMap<PathBuf, Arc<[Directory]>>);

#[derive(PartialEq, Eq, Hash)]
pub struct Directory {
    pub path: PathBuf,
    /// It serves `#include "…"` alone.
    pub is_for_quotes: bool,
}

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    command: Option<String>,
    arguments: Option<Vec<String>>,
}

impl Database {
    /// The database nearest to `file`, if that can be read.
    pub fn of(disk: &Disk, file: &Path) -> Option<Arc<Self>> {
        let path =
            disk.first(file.ancestors().skip(1).flat_map(|dir| NAMES.map(|it| dir.join(it))))?;
        disk.parsed(&path, |text| Self::parse(path.parent()?, text))
    }

    /// The directories for the includes of `file`.  One that has no entry, as a header, takes
    /// those of `origin`, or else those of the entry nearest to that.
    pub fn directories(&self, file: &Path, origin: &Path) -> &[Directory] {
        let nearest = || {
            let after = self.0.range(origin.to_owned()..).next();
            let around = after.into_iter().chain(self.0.range(..origin.to_owned()).next_back());
            around.min_by_key(|(file, _)| Disk::distance(origin, file)).map(|(_, it)| it)
        };
        self.0.get(file).or_else(nearest).map_or(&[], |it| it)
    }

    fn parse(home: &Path, text: &str) -> Option<Self> {
        let (mut files, mut lists) = (BTreeMap::new(), HashSet::<Arc<[Directory]>>::new());
        let mut true_names = BTreeMap::new();
        for entry in serde_json::from_str::<Vec<Entry>>(text).ok()? {
            let true_name = |dir: &PathBuf| {
                fs::true_name(&fs::name(dir)).map_or(dir.clone(), |it| fs::path(&it))
            };
            let dir = true_names.entry(home.join(entry.directory)).or_insert_with_key(true_name);
            let words = entry.arguments.or_else(|| split(&entry.command?)).unwrap_or_default();
            let list: Arc<[_]> =
                FLAGS.iter().flat_map(|flag| directories(&words, flag, dir)).collect();
            // Most files have the same list.
            let list = lists.get(&list).cloned().unwrap_or(list);
            lists.insert(list.clone());
            files.entry(Disk::tidy(&dir.join(entry.file))).or_insert(list);
        }
        Some(Self(files))
    }
}

fn split(command: &str) -> Option<Vec<String>> {
    shlex::split(&if cfg!(windows) { command.replace('\\', "/") } else { command.into() })
}

/// What `flag` gives among the `words` of a command that is run in `dir`.
fn directories(words: &[String], flag: &str, dir: &Path) -> Vec<Directory> {
    let directory = |(index, word): (usize, &String)| {
        let value = match word.strip_prefix(flag)? {
            "" => words.get(index + 1)?,
            value => value,
        };
        Some(Directory { path: Disk::tidy(&dir.join(value)), is_for_quotes: flag == "-iquote" })
    };
    words.iter().enumerate().filter_map(directory).collect()
}
