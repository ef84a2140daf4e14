//! Cargo: path dependencies, and the locked packages whose sources are on disk.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use serde::Deserialize;
use toml::Value;

use super::walk::Walk;
use super::{Kind, parent, repository_name};
use crate::manifest::Reading;

const MANIFEST: &str = "Cargo.toml";

const FIELDS: &str = "dependencies dev-dependencies dev_dependencies build-dependencies \
    build_dependencies replace target patch package.workspace workspace.members \
    workspace.dependencies";

/// The tables of dependencies.  Editions before 2024 allow the underscores.
const SECTIONS: [&str; 6] = [
    "dependencies",
    "dev-dependencies",
    "dev_dependencies",
    "build-dependencies",
    "build_dependencies",
    "replace",
];

#[derive(Debug, Default, PartialEq)]
pub struct Manifest {
    /// The directories of dependencies and patches.
    pub paths: Vec<String>,
    /// The names of the dependencies that the workspace describes.
    pub inherited: BTreeSet<String>,
    /// The directory of its workspace, if it says.
    pub workspace_dir: Option<String>,
    pub workspace: Option<Workspace>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Workspace {
    /// Globs.
    pub members: Vec<String>,
    /// The directories of dependencies, by name.
    pub paths: BTreeMap<String, String>,
}

#[derive(Debug, Deserialize, PartialEq)]
pub struct Locked {
    pub name: String,
    pub version: String,
    pub source: Option<String>,
}

pub fn parse_manifest(text: &str) -> Result<Manifest> {
    let top = Value::Table(Reading::new(text).toml(FIELDS)?);
    let scopes = [&top].into_iter().chain(entries(top.get("target")).map(|(_, target)| target));
    let tables = scopes.flat_map(|scope| SECTIONS.map(|section| scope.get(section)));
    let tables = tables.chain(entries(top.get("patch")).map(|(_, patches)| Some(patches)));
    let mut manifest = Manifest::default();
    for (name, dependency) in tables.flat_map(entries) {
        manifest.paths.extend(string(dependency, "path"));
        manifest.inherited.extend(dependency.get("workspace").map(|_| name.clone()));
    }
    manifest.workspace_dir = top.get("package").and_then(|package| string(package, "workspace"));
    manifest.workspace = top.get("workspace").map(|workspace| {
        let members = workspace.get("members").and_then(Value::as_array).into_iter().flatten();
        let paths = entries(workspace.get("dependencies"));
        Workspace {
            members: members.filter_map(Value::as_str).map(String::from).collect(),
            paths: paths
                .filter_map(|(name, it)| Some((name.clone(), string(it, "path")?)))
                .collect(),
        }
    });
    Ok(manifest)
}

pub fn parse_lock(text: &str) -> Result<Vec<Locked>> {
    #[derive(Deserialize)]
    struct Lock {
        #[serde(default)]
        package: Vec<Locked>,
    }
    Ok(Reading::new(text).toml::<Lock>("package.name package.version package.source")?.package)
}

fn entries(table: Option<&Value>) -> impl Iterator<Item = (&String, &Value)> {
    table.and_then(Value::as_table).into_iter().flatten()
}

fn string(table: &Value, key: &str) -> Option<String> {
    table.get(key)?.as_str().map(String::from)
}

pub(super) fn read(walk: &mut Walk, start: &Path) {
    let mut manifests = Manifests::default();
    let top = manifests.workspace_of(walk, start).map_or(start.into(), |(file, _)| file);
    // The workspace's patches apply even when it lies above the project.
    let mut files = vec![top.clone(), start.into()];
    while let Some(file) = files.pop() {
        let Some(manifest) = walk.visit(&file).then(|| manifests.get(walk, &file)).flatten() else {
            continue;
        };
        let dir = parent(&file);
        let mut dirs: Vec<_> = manifest.paths.iter().map(|path| dir.join(path)).collect();
        if let Some(workspace) = manifest.workspace.as_ref().filter(|_| file == start) {
            for glob in &workspace.members {
                let dirs = walk.disk.glob(dir, glob);
                files.extend(dirs.iter().filter_map(|dir| walk.add_package(dir, MANIFEST, &file)));
            }
        }
        if !manifest.inherited.is_empty()
            && let Some((top, outer)) = manifests.workspace_of(walk, &file)
            && let Some(workspace) = &outer.workspace
        {
            let paths = manifest.inherited.iter().filter_map(|name| workspace.paths.get(name));
            dirs.extend(paths.map(|path| parent(&top).join(path)));
        }
        files.extend(dirs.iter().filter_map(|dir| walk.need_package(dir, MANIFEST, &file)));
    }
    // A package that its workspace excludes has a lock file of its own.
    for manifest in [start, &top] {
        let lock = manifest.with_extension("lock");
        if walk.disk.is_file(&lock) {
            return read_lock(walk, &lock);
        }
    }
}

/// Parses each manifest once, however many members ask for their workspace's.
#[derive(Default)]
struct Manifests(HashMap<PathBuf, Option<Rc<Manifest>>>);

impl Manifests {
    fn get(&mut self, walk: &mut Walk, file: &Path) -> Option<Rc<Manifest>> {
        let parse = || walk.parse(file, parse_manifest).map(Rc::new);
        self.0.entry(file.into()).or_insert_with(parse).clone()
    }

    fn workspace_of(&mut self, walk: &mut Walk, file: &Path) -> Option<(PathBuf, Rc<Manifest>)> {
        let named = self.get(walk, file).and_then(|it| it.workspace_dir.clone());
        let named = named.and_then(|dir| walk.disk.resolve(&parent(file).join(dir)));
        named.as_deref().unwrap_or(parent(file)).ancestors().find_map(|dir| {
            let file = dir.join(MANIFEST);
            self.get(walk, &file).filter(|it| it.workspace.is_some()).map(|it| (file, it))
        })
    }
}

fn read_lock(walk: &mut Walk, lock: &Path) {
    let Some(packages) = walk.follow(lock, parse_lock) else { return };
    let home = walk.variable("CARGO_HOME").unwrap_or_else(|| walk.at_home(".cargo"));
    let registries = walk.matches(&home, "registry/src/*");
    for Locked { name, version, source } in packages {
        match source.as_deref().map(|source| source.strip_prefix("git+")) {
            Some(Some(url)) => read_checkout(walk, &home.join("git/checkouts"), url, lock),
            Some(None) => walk.add_installed(&registries, &format!("{name}-{version}"), lock),
            None => {}
        }
    }
}

/// Cargo keeps `URL?branch=b#COMMIT` in `REPOSITORY-HASH/SHORT-COMMIT`.
fn read_checkout(walk: &mut Walk, checkouts: &Path, url: &str, lock: &Path) {
    let Some((url, commit)) = url.rsplit_once('#') else { return };
    let name = repository_name(url.split_once('?').map_or(url, |(url, _)| url));
    for entry in walk.disk.list(checkouts).iter() {
        if entry.rsplit_once('-').is_some_and(|(stem, _)| stem.eq_ignore_ascii_case(name)) {
            let dir = checkouts.join(entry);
            for short in walk.disk.list(&dir).iter().filter(|it| commit.starts_with(it.as_str())) {
                walk.add(&dir.join(short), Kind::Library, Some(lock));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_come_from_every_table_of_dependencies_and_no_other() {
        let text = "[lib]\npath = 'no'\n[dependencies]\na.path = 'a'\nw.workspace = true\nv = '1'\n\
                    [target.'cfg(unix)'.dev-dependencies.b]\npath = 'b'\n\
                    [patch.crates-io]\nc = { path = 'c' }";
        let manifest = parse_manifest(text).unwrap();
        assert_eq!(manifest.paths, ["a", "b", "c"]);
        assert_eq!(manifest.inherited, ["w".to_owned()].into());
    }

    #[test]
    fn an_error_has_its_line() {
        assert!(parse_manifest("\n\n[a").unwrap_err().to_string().starts_with("line 3: "));
    }
}
