//! The include directories that a `compile_commands.json` gives each file.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use rxref_core::manifest::Reading;
use rxref_core::platform::fs;
use serde_json::Value;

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

/// About how many bytes a path or a word takes apart from its text.
const OVERHEAD: usize = 96;

impl Database {
    /// The database nearest to `file`, if that can be read.
    pub fn of(disk: &Disk, file: &Path) -> Option<Arc<Self>> {
        let path =
            disk.first(file.ancestors().skip(1).flat_map(|dir| NAMES.map(|it| dir.join(it))))?;
        disk.parsed(&path, |it| Self::parse(path.parent().unwrap_or(&path), it))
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

    /// An entry that lacks a part does not spoil the others.
    fn parse(home: &Path, reading: &Reading) -> Result<Self> {
        let (mut files, mut lists) = (BTreeMap::new(), HashSet::<Arc<[Directory]>>::new());
        let mut last: Option<(PathBuf, PathBuf)> = None;
        let mut has_entries = false;
        reading.json_elements("directory file command arguments", |entry| {
            has_entries = true;
            let words = words(&entry, reading)?;
            let Some(file) = entry["file"].as_str().filter(|_| !words.is_empty()) else {
                return Ok(());
            };
            let written = home.join(entry["directory"].as_str().unwrap_or("."));
            last.take_if(|(known, _)| *known != written);
            let (_, dir) = last.get_or_insert_with(|| {
                let true_name = fs::true_name(&fs::name(&written));
                (written.clone(), true_name.map_or(written, |it| fs::path(&it)))
            });
            let file = Disk::tidy(&dir.join(file));
            reading.afford(words.len().saturating_mul(size(dir)))?;
            let list: Arc<[_]> =
                FLAGS.iter().flat_map(|flag| directories(&words, flag, dir)).collect();
            // Most files have the same list.
            if lists.insert(list.clone()) {
                reading.keep(list.iter().map(|it| size(&it.path)).sum())?;
            }
            reading.keep(size(&file))?;
            files.entry(file).or_insert_with(|| lists.get(&list).unwrap_or(&list).clone());
            Ok(())
        })?;
        ensure!(!has_entries || !files.is_empty(), "no entry has both a file and a command");
        Ok(Self(files))
    }
}

fn size(path: &Path) -> usize {
    path.as_os_str().len() + OVERHEAD
}

/// The words of the command of `entry`.
fn words(entry: &Value, reading: &Reading) -> Result<Vec<String>> {
    if let Some(arguments) = entry["arguments"].as_array() {
        return Ok(arguments.iter().filter_map(Value::as_str).map(String::from).collect());
    }
    let command = entry["command"].as_str().unwrap_or_default();
    reading.afford(command.len().saturating_mul(OVERHEAD / 2))?;
    let command = if cfg!(windows) { &command.replace('\\', "/") } else { command };
    // What comes before a quote that is not closed still counts.
    Ok(shlex::Shlex::new(command).collect())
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
