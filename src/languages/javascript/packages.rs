//! Packages: `node_modules`, workspaces, and what `package.json` says of their entries.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rxref_core::roots::npm::SECTIONS;
use rxref_facts::lists;
use serde_json::Value;

use super::imports::Files;
use crate::{Disk, Located};

const MANIFEST: &str = "package.json";

const FIELDS: &str = "name imports exports extends references.path compilerOptions.baseUrl \
    compilerOptions.paths";

/// The conditions of `exports` that are taken, the best for reading first.
const CONDITIONS: &str = "source types import module default require node browser svelte";

/// The fields that name a package's entry, likewise.
const ENTRIES: &str = "source types typings module main";

/// The directories that are usually built from `src`.
const BUILT: &str = "dist lib build out esm cjs es types";

/// The file of the `path` that starts with a package's name.
pub fn locate(files: &Files, from: &Path, path: &str) -> Located {
    let (disk, typed) = (files.disk, &Files { prefers_types: true, ..*files });
    let dirs = || from.ancestors().skip(1);
    let manifests: Vec<_> =
        dirs().filter_map(|dir| Some((dir, json(disk, &dir.join(MANIFEST))?))).collect();
    if path.starts_with('#') {
        return manifests
            .first()
            .and_then(|(dir, it)| mapped(files, dir, &it["imports"], path))
            .into();
    }
    let ends = path.match_indices('/').map(|it| it.0).nth(usize::from(path.starts_with('@')));
    let (name, rest) = path.split_at(ends.unwrap_or(path.len()));
    let installed = |name: &str| {
        dirs().find_map(|dir| entry(typed, &dir.join("node_modules").join(name), rest))
    };
    let types =
        || installed(&format!("@types/{}", name.trim_start_matches('@').replace('/', "__")));
    let own =
        manifests.iter().find(|it| it.1["name"] == name).and_then(|it| entry(typed, it.0, rest));
    let found = match own.or_else(|| installed(name)) {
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
        Some(dir) => entry(typed, &dir, rest).into(),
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

/// The module `rest`, which is empty or starts with a slash, of the package in `dir`.
fn entry(files: &Files, dir: &Path, rest: &str) -> Option<PathBuf> {
    // The packages that a linked one uses are beside its true place.
    let dir = &if dir.is_symlink() { std::fs::canonicalize(dir).ok()? } else { dir.into() };
    let exported = json(files.disk, &dir.join(MANIFEST)).and_then(|manifest| {
        let exports = &manifest["exports"];
        let has_paths =
            exports.as_object().is_some_and(|it| it.keys().any(|key| key.starts_with('.')));
        match has_paths {
            true => mapped(files, dir, exports, &format!(".{rest}")),
            false => target(files, dir, Some(exports).filter(|_| rest.is_empty())?, ""),
        }
    });
    exported.or_else(|| match rest.strip_prefix('/') {
        Some(rest) => source(files, dir, rest).or_else(|| main(files, &dir.join(rest))),
        None => main(files, dir),
    })
}

/// The entry of the directory `dir`.
pub fn main(files: &Files, dir: &Path) -> Option<PathBuf> {
    let manifest = json(files.disk, &dir.join(MANIFEST));
    let named =
        manifest.iter().flat_map(|it| ENTRIES.split(' ').filter_map(|key| it[key].as_str()));
    let unbuilt = manifest.as_ref().map(|_| "src/index");
    named.chain(["index"]).chain(unbuilt).find_map(|path| source(files, dir, path))
}

/// The file that the `exports` or `imports` in `map` have for `path`.
fn mapped(files: &Files, dir: &Path, map: &Value, path: &str) -> Option<PathBuf> {
    let (value, star) = best_match(map, path)?;
    target(files, dir, value, star)
}

fn target(files: &Files, dir: &Path, value: &Value, star: &str) -> Option<PathBuf> {
    match value {
        Value::String(path) => source(files, dir, &path.replace('*', star)),
        Value::Array(choices) => choices.iter().find_map(|it| target(files, dir, it, star)),
        Value::Object(choices) => {
            CONDITIONS.split(' ').find_map(|it| target(files, dir, choices.get(it)?, star))
        }
        _ => None,
    }
}

/// The module `path` of the package in `dir`.  In one that is not installed, the source of what
/// is built is better.
fn source(files: &Files, dir: &Path, path: &str) -> Option<PathBuf> {
    let is_installed = dir.iter().any(|it| it == "node_modules");
    let parts = path.split('/').skip_while(|&it| it == "." || lists(BUILT, it));
    let stem = parts.collect::<Vec<_>>().join("/");
    let stem = stem.rsplit_once(".d.").or(stem.rsplit_once('.')).map_or(&*stem, |it| it.0);
    let is_built =
        path.trim_start_matches("./").split('/').next().is_some_and(|it| lists(BUILT, it));
    let unbuilt = (is_built && !is_installed).then(|| files.plain(&dir.join("src").join(stem)));
    unbuilt.flatten().or_else(|| files.plain(&Disk::tidy(&dir.join(path))))
}

/// The value in `map` whose key fits `path` best, and what that key's `*` stands for.
pub fn best_match<'m, 'p>(map: &'m Value, path: &'p str) -> Option<(&'m Value, &'p str)> {
    let fit = |(key, value): (&String, &'m Value)| match key.split_once('*') {
        Some((start, end)) => {
            Some((start.len(), value, path.strip_prefix(start)?.strip_suffix(end)?))
        }
        None => (key == path).then_some((usize::MAX, value, "")),
    };
    let (_, value, star) = map.as_object()?.iter().filter_map(fit).max_by_key(|it| it.0)?;
    Some((value, star))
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
