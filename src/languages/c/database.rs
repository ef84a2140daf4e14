//! The flags that a `compile_commands.json` or a `compile_flags.txt` gives each file.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use rxref_core::manifest::Reading;
use rxref_core::platform::fs;
use serde_json::Value;

use super::flags::{self, Flags};
use crate::Disk;

const COMMANDS: &str = "compile_commands.json";

/// Where the database is sought, from each directory above a file.
const NAMES: [&str; 3] = [COMMANDS, "build/compile_commands.json", "compile_flags.txt"];

/// About how many bytes a path or a word takes apart from its text.
const OVERHEAD: usize = 96;

pub struct Database(BTreeMap<PathBuf, Arc<Flags>>);

/// The true name of the last directory that was asked about.  Entries come in runs.
#[derive(Default)]
struct LastDirectory(Option<(PathBuf, PathBuf)>);

/// Which database and entry serve `file`.
pub fn describe(disk: &Disk, file: &Path) -> Vec<String> {
    let Some(path) = find(disk, file) else {
        return vec![format!(
            "There is no {COMMANDS} or compile_flags.txt, so headers are found by their names."
        )];
    };
    let database = Database::of(disk, file);
    let entry = match database.as_ref().and_then(|it| it.entry(file, file)) {
        None => "but it has no entry that can be read".into(),
        Some((own, _)) if own == file => "and it has an entry for this file".into(),
        Some((own, _)) if *own == path => "and it is for all files".into(),
        Some((other, _)) => format!("and its nearest entry is that of {}", other.display()),
    };
    vec![format!("Flags come from {}, since it is the nearest, {entry}.", path.display())]
}

/// The database nearest to `file`, or else one in a directory that the project is built in.
fn find(disk: &Disk, file: &Path) -> Option<PathBuf> {
    let is_build = |dir: &PathBuf| {
        let name = dir.file_name().unwrap_or_default().to_string_lossy();
        name.contains("build") || name == "out"
    };
    let builds = disk.roots.iter().take(1).flat_map(|root| disk.list(root)).filter(is_build);
    let builds = builds
        .flat_map(|dir| [dir.clone()].into_iter().chain(disk.list(&dir).into_iter().take(64)));
    let near = file.ancestors().skip(1).flat_map(|dir| NAMES.map(|it| dir.join(it)));
    disk.first(near.chain(builds.map(|dir| dir.join(COMMANDS))))
}

impl Database {
    /// The database for `file`, if that can be read.
    pub fn of(disk: &Disk, file: &Path) -> Option<Arc<Self>> {
        let path = find(disk, file)?;
        let dir = path.parent()?;
        disk.parsed(&path, |reading| {
            if path.ends_with(COMMANDS) {
                return Self::parse(dir, reading);
            }
            let given = flags::pick(reading.whole()?.lines().map(|it| it.trim().into()));
            Ok(Self([(path.clone(), Flags { dir: dir.into(), given }.into())].into()))
        })
    }

    /// The entry of `file`.  One that has none, as a header, takes that of `origin`, or else the
    /// one nearest to that.
    pub fn entry(&self, file: &Path, origin: &Path) -> Option<(&PathBuf, &Arc<Flags>)> {
        self.0.get_key_value(file).or_else(|| {
            let after = self.0.range(origin.to_owned()..).next();
            let around = after.into_iter().chain(self.0.range(..origin.to_owned()).next_back());
            around.min_by_key(|(file, _)| Disk::distance(origin, file))
        })
    }

    /// An entry that lacks a part does not spoil the others.
    fn parse(home: &Path, reading: &Reading) -> Result<Self> {
        let (mut files, mut lists) = (BTreeMap::new(), HashSet::<Arc<Flags>>::new());
        let [mut dirs, mut parents]: [LastDirectory; 2] = Default::default();
        let mut has_entries = false;
        reading.json_elements("directory file command arguments", |entry| {
            has_entries = true;
            let words = words(&entry, reading)?;
            let Some(file) = entry["file"].as_str().filter(|_| !words.is_empty()) else {
                return Ok(());
            };
            let dir =
                dirs.true_name(&home.join(entry["directory"].as_str().unwrap_or("."))).to_owned();
            let file = Disk::tidy(&dir.join(file));
            let (Some(parent), Some(name)) = (file.parent(), file.file_name()) else {
                return Ok(());
            };
            let file = parents.true_name(parent).join(name);
            // Most files have the same flags.
            let own = Arc::new(Flags { dir, given: flags::pick(words) });
            if lists.insert(own.clone()) {
                reading.keep(
                    size(&own.dir)
                        + own.given.iter().map(|it| it.1.len() + OVERHEAD).sum::<usize>(),
                )?;
            }
            reading.keep(size(&file))?;
            files.entry(file).or_insert_with(|| lists.get(&own).unwrap_or(&own).clone());
            Ok(())
        })?;
        ensure!(!has_entries || !files.is_empty(), "no entry has both a file and a command");
        Ok(Self(files))
    }
}

impl LastDirectory {
    fn true_name(&mut self, dir: &Path) -> &Path {
        self.0.take_if(|(known, _)| known != dir);
        let find = || fs::true_name(&fs::name(dir)).map_or(dir.into(), |it| fs::path(&it));
        &self.0.get_or_insert_with(|| (dir.into(), find())).1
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
    Ok(flags::split(command))
}
