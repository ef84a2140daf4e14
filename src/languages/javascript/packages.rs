//! Packages: `node_modules`, workspaces, and what `package.json` says of their entries.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rxref_core::roots::npm::SECTIONS;
use rxref_facts::lists;
use serde_json::Value;

use super::exports::{Maps, Target, best_match};
use super::imports::Files;
use super::{bundlers, tsconfig};
use crate::{Disk, Located};

const MANIFEST: &str = "package.json";

const FIELDS: &str = "name typesVersions extends references.path compilerOptions";

/// The fields that name a package's entry, the best for reading first.
const ENTRIES: &str = "source types typings module main";

/// The directories that are usually built from `src`.
const BUILT: &str = "dist lib build out esm cjs es types";

/// One import of a package.
struct Import<'a> {
    files: &'a Files<'a>,
    from: &'a Path,
    path: &'a str,
}

/// The file of the `path` that starts with a package's name, or with `#`.
pub fn locate(files: &Files, from: &Path, path: &str) -> Located {
    let (disk, typed) = (files.disk, &Files { prefers_types: true, ..*files });
    let import = Import { files: typed, from, path };
    let dirs = || from.ancestors().skip(1);
    let manifests: Vec<_> =
        dirs().filter_map(|dir| Some((dir, json(disk, &dir.join(MANIFEST))?))).collect();
    if path.starts_with('#') {
        return manifests.first().and_then(|it| Import { files, ..import }.private(it.0)).into();
    }
    let ends = path.match_indices('/').map(|it| it.0).nth(usize::from(path.starts_with('@')));
    let (name, rest) = path.split_at(ends.unwrap_or(path.len()));
    let installed = |name: &str| {
        dirs().find_map(|dir| import.entry(&dir.join("node_modules").join(name), rest))
    };
    let types =
        || installed(&format!("@types/{}", name.trim_start_matches('@').replace('/', "__")));
    // Only by its `exports` can a package import itself.
    let exports = |dir| Maps::of(disk, dir).is_some_and(|it| !matches!(it.exports, Target::None));
    let own = manifests.iter().find(|it| it.1["name"] == name && exports(it.0));
    let found = match own.and_then(|it| import.entry(it.0, rest)).or_else(|| installed(name)) {
        Some(file) if file.to_string_lossy().ends_with("js") => types().or(Some(file)),
        found => found.or_else(types),
    };
    let is_declared =
        manifests.iter().any(|it| SECTIONS.split(' ').any(|key| !it.1[key][name].is_null()));
    // A bundler's settings may put a directory on the path.
    let nearby = || files.above(from.parent().filter(|_| !is_declared)?, &["src", ""], path);
    if let Some(file) = found {
        return Located::Files(vec![file]);
    }
    match workspace(disk, from, name) {
        Some(dir) => import.entry(&dir, rest).into(),
        None if is_declared => Located::Outside,
        None if let Some(file) = nearby().filter(|it| it != from) => Located::Files(vec![file]),
        None if manifests.is_empty() => Located::Outside,
        None => Located::Unknown,
    }
}

/// The directory of the project's own package `name`, which need not be installed.
fn workspace(disk: &Disk, from: &Path, name: &str) -> Option<PathBuf> {
    let manifests = disk.ending_in(from, MANIFEST).into_iter();
    let mut named = manifests.filter(|it| json(disk, it).is_some_and(|it| it["name"] == name));
    Some(named.next()?.parent()?.into())
}

impl Import<'_> {
    /// The module `rest`, which is empty or starts with a slash, of the package in `dir`.
    fn entry(&self, dir: &Path, rest: &str) -> Option<PathBuf> {
        // The packages that a linked one uses are beside its true place.
        let dir = &if dir.is_symlink() { std::fs::canonicalize(dir).ok()? } else { dir.into() };
        let (files, holds) = (self.files, |it: &str| self.holds(it));
        let find = |path: &str| source(files, dir, path);
        let maps = Maps::of(files.disk, dir);
        let exported = maps.and_then(|it| it.exports.resolve(&format!(".{rest}"), &holds, &find));
        exported.or_else(|| match rest.strip_prefix('/') {
            Some(rest) => versioned(files, dir, rest).or_else(|| main(files, &dir.join(rest))),
            None => main(files, dir),
        })
    }

    /// What the `imports` of the package in `dir` have for it, which may be another package.
    fn private(&self, dir: &Path) -> Option<PathBuf> {
        let find = |path: &str| match path.chars().next()? {
            '.' => source(self.files, dir, path),
            '#' => None,
            _ => match locate(self.files, self.from, path) {
                Located::Files(mut files) => files.pop(),
                _ => None,
            },
        };
        Maps::of(self.files.disk, dir)?.imports.resolve(self.path, &|it| self.holds(it), &find)
    }

    fn holds(&self, condition: &str) -> bool {
        let (disk, from) = (self.files.disk, self.from);
        match condition {
            "default" | "types" | "source" | "svelte" => true,
            "require" => self.is_required(),
            "import" | "module" => !self.is_required(),
            "node" => bundlers::settings(disk, from).is_empty(),
            "browser" => !bundlers::settings(disk, from).is_empty(),
            _ => tsconfig::over(disk, from).iter().any(|it| it.has_condition(condition)),
        }
    }

    fn is_required(&self) -> bool {
        let calls = ['"', '\''].map(|quote| format!("require({quote}{}{quote}", self.path));
        let has_call = |text: String| calls.iter().any(|it| text.contains(it));
        self.from.extension().is_some_and(|it| it == "cts")
            || self.files.disk.read(self.from).is_some_and(has_call)
    }
}

/// The entry of the directory `dir`.
pub fn main(files: &Files, dir: &Path) -> Option<PathBuf> {
    let manifest = json(files.disk, &dir.join(MANIFEST));
    let named =
        manifest.iter().flat_map(|it| ENTRIES.split(' ').filter_map(|key| it[key].as_str()));
    let unbuilt = manifest.as_ref().map(|_| "src/index");
    named.chain(["index"]).chain(unbuilt).find_map(|path| versioned(files, dir, path))
}

/// The module `path` of the package in `dir`, by its `typesVersions` for the newest TypeScript.
fn versioned(files: &Files, dir: &Path, path: &str) -> Option<PathBuf> {
    let mapped = || {
        let manifest = json(files.disk, &dir.join(MANIFEST))?;
        let ranges = manifest["typesVersions"].as_object()?.iter().filter(|it| !it.0.contains('<'));
        let (_, paths) = ranges.max_by_key(|it| crate::version(it.0))?;
        let (targets, star) = best_match(paths.as_object()?, path.trim_start_matches("./"))?;
        tsconfig::strings(targets).find_map(|it| source(files, dir, &it.replace('*', star)))
    };
    mapped().or_else(|| source(files, dir, path))
}

/// The module `path` of the package in `dir`.  In one that is not installed, the source of what
/// is built is better.
fn source(files: &Files, dir: &Path, path: &str) -> Option<PathBuf> {
    let (output, is_installed) =
        (Disk::tidy(&dir.join(path)), dir.iter().any(|it| it == "node_modules"));
    let usual = || {
        let rest = path.trim_start_matches("./");
        lists(BUILT, rest.split('/').next()?).then_some(())?;
        let stem = rest
            .split('/')
            .skip_while(|&it| lists(BUILT, it) || it == "src")
            .collect::<Vec<_>>()
            .join("/");
        let stem = stem.rsplit_once(".d.").or(stem.rsplit_once('.')).map_or(&*stem, |it| it.0);
        files.plain(&dir.join("src").join(stem))
    };
    let unbuilt = (!is_installed).then(|| tsconfig::source(files, dir, &output).or_else(usual));
    unbuilt.flatten().or_else(|| files.plain(&output))
}

/// What bears on imports in a `package.json`, or in a configuration of TypeScript.
pub fn json(disk: &Disk, path: &Path) -> Option<Arc<Value>> {
    disk.is_file(path).then_some(())?;
    disk.parsed(path, |it| match it.is_blank() && !path.ends_with(MANIFEST) {
        // TypeScript takes that for its defaults.
        true => Ok(Value::Null),
        false => it.json(&[FIELDS, ENTRIES, SECTIONS].join(" ")),
    })
}
