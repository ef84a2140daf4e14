//! The files whose fixtures pytest shares with a test.

use std::path::{Path, PathBuf};

use super::imports;
use super::interpreter::Interpreter;
use crate::{Disk, Located};

/// How many `conftest.py` above a file count.  The level after them has the plugins.
pub const LEVELS: usize = 6;

const PREFIX: &str = "fixtures ";

/// The modules with pytest's own fixtures.
const BUILTIN: &str = "cacheprovider capture junitxml logging monkeypatch pytester recwarn tmpdir";

/// How much of a file is read for its plugins.
const HEAD_SIZE: usize = 64 << 10;

/// The modules that a file names as plugins.
struct Plugins(Vec<String>);

/// The path that a reader writes for the shared fixtures of a `level`.  The nearest is 0.
pub fn path(level: usize) -> String {
    format!("{PREFIX}{level}")
}

/// The files of such a path, if it is one.
pub fn locate(disk: &Disk, from: &Path, path: &str) -> Option<Located> {
    let Ok(level) = path.strip_prefix(PREFIX)?.parse() else { return Some(Located::Unknown) };
    let dirs = from.ancestors().skip(1).take_while(|dir| disk.is_ours(dir));
    let all = dirs.map(|dir| dir.join("conftest.py")).filter(|it| disk.is_file(it));
    let mut all = all.filter(|it| it != from);
    Some(match level {
        LEVELS => Located::Files(plugins(disk, from, all.chain([from.into()]))),
        _ => all.nth(level).into(),
    })
}

/// The plugins that `files` name, those that are installed, and pytest's own.
fn plugins(disk: &Disk, from: &Path, files: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let named = files.filter_map(|file| disk.parsed(&file, |it| Ok(named(it.start(HEAD_SIZE)))));
    let python = Interpreter::of(disk, from);
    let entries = python.own.dirs.iter().chain(&python.shared.dirs).flat_map(|dir| disk.list(dir));
    let records = entries.filter(|it| it.extension().is_some_and(|it| it == "dist-info"));
    let installed = records.filter_map(|dir| {
        disk.parsed(&dir.join("entry_points.txt"), |it| Ok(installed(it.start(HEAD_SIZE))))
    });
    let mut modules: Vec<_> = named.chain(installed).flat_map(|it| it.0.clone()).collect();
    modules.extend(BUILTIN.split(' ').map(|it| format!("_pytest.{it}")));
    let files = |module: &String| match imports::module(disk, from, module) {
        Located::Files(files) => files,
        _ => Vec::new(),
    };
    modules.iter().flat_map(files).collect()
}

/// The strings of `pytest_plugins`.
fn named(text: &str) -> Plugins {
    let value = text.split_once("pytest_plugins").and_then(|it| it.1.split_once('='));
    let value = value.map_or("", |it| it.1.trim_start());
    let ends: &[_] = if value.starts_with(['[', '(']) { &[']', ')'] } else { &['\n'] };
    let strings = value.split(ends).next().unwrap_or("").split(['"', '\'']).skip(1).step_by(2);
    Plugins(strings.take(256).map(String::from).collect())
}

/// The modules of the entry points for pytest.
fn installed(text: &str) -> Plugins {
    let lines = text.lines().skip_while(|it| it.trim() != "[pytest11]").skip(1);
    let values = lines.take_while(|it| !it.starts_with('[')).filter_map(|it| it.split_once('='));
    let modules = values.filter_map(|it| it.1.trim().split([':', ' ']).next());
    Plugins(modules.take(256).map(String::from).collect())
}
