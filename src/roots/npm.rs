//! npm, Yarn and pnpm: dependencies on directories, workspaces, and linked packages.

use std::path::Path;

use anyhow::Result;
use serde_json::Value;

use super::parent;
use super::walk::Walk;

const MANIFEST: &str = "package.json";
const MODULES: &str = "node_modules";

#[derive(Debug, PartialEq)]
pub struct Manifest {
    pub paths: Vec<String>,
    /// Globs.
    pub workspaces: Vec<String>,
}

pub fn parse(text: &str) -> Result<Manifest> {
    let top: Value = serde_json::from_str(text)?;
    let sections = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];
    let tables = sections.iter().filter_map(|section| top[section].as_object());
    let versions = tables.flat_map(|table| table.values()).filter_map(Value::as_str);
    let workspaces = top["workspaces"].as_array().or(top["workspaces"]["packages"].as_array());
    let workspaces = workspaces.into_iter().flatten().filter_map(Value::as_str);
    Ok(Manifest {
        paths: versions.filter_map(path).map(String::from).collect(),
        workspaces: workspaces.map(String::from).collect(),
    })
}

/// The directory that stands in place of a version, if one does.
fn path(version: &str) -> Option<&str> {
    let schemes = ["file://", "file:", "link:", "portal:"];
    let is_bare = ["./", "../", "/", "~/"].iter().any(|start| version.starts_with(start));
    schemes.iter().find_map(|scheme| version.strip_prefix(scheme)).or(is_bare.then_some(version))
}

pub(super) fn read(walk: &mut Walk, start: &Path) {
    let mut files = vec![start.to_path_buf()];
    while let Some(file) = files.pop() {
        let Some(manifest) = walk.follow(&file, parse) else { continue };
        let dir = parent(&file);
        for path in &manifest.paths {
            let path = walk.expand(dir, path);
            // A file is a packed package.
            if !walk.disk.is_file(&path) {
                files.extend(walk.need_package(&path, MANIFEST, &file));
            }
        }
        let mut dirs: Vec<_> =
            manifest.workspaces.iter().flat_map(|glob| walk.disk.glob(dir, glob)).collect();
        for glob in ["*", "@*/*"] {
            let entries = walk.disk.glob(&dir.join(MODULES), glob);
            let links = entries.iter().filter(|entry| entry.is_symlink());
            // pnpm links every package, to a store that is itself under `node_modules`.
            let targets = links.filter_map(|link| walk.disk.resolve(link));
            dirs.extend(targets.filter(|target| !target.iter().any(|part| part == MODULES)));
        }
        files.extend(dirs.iter().filter_map(|dir| walk.add_package(dir, MANIFEST, &file)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_versions_that_name_directories_count() {
        let text = r#"{"dependencies": {"a": "file:../a", "b": "~1.2", "c": "user/repo", "d": 1},
                       "devDependencies": {"e": "link:e", "f": "../f", "g": "file:///g"},
                       "workspaces": {"packages": ["p/*"]}}"#;
        let manifest = parse(text).unwrap();
        assert_eq!(manifest.paths, ["../a", "e", "../f", "/g"]);
        assert_eq!(manifest.workspaces, ["p/*"]);
    }
}
