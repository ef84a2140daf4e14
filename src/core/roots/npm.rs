//! npm, Yarn and pnpm: dependencies on directories, workspaces, and linked packages.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::Value;
use yaml_rust2::parser::{Event, Parser};

use super::glob::Members;
use super::parent;
use super::walk::Walk;
use crate::manifest::Reading;

/// The tables of dependencies.
pub const SECTIONS: &str = "dependencies devDependencies optionalDependencies peerDependencies";

const MANIFEST: &str = "package.json";
const MODULES: &str = "node_modules";

#[derive(Debug, PartialEq)]
pub struct Manifest {
    pub paths: Vec<String>,
    pub workspaces: Members,
}

pub fn parse(text: &str) -> Result<Manifest> {
    let top = Reading::new(text).json(&format!("workspaces {SECTIONS}"))?;
    let tables = SECTIONS.split(' ').filter_map(|section| top[section].as_object());
    let versions = tables.flat_map(|table| table.values()).filter_map(Value::as_str);
    let workspaces = top["workspaces"].as_array().or(top["workspaces"]["packages"].as_array());
    let workspaces = workspaces.into_iter().flatten().filter_map(Value::as_str);
    Ok(Manifest {
        paths: versions.filter_map(path).map(String::from).collect(),
        workspaces: Members::new(workspaces.map(|glob| glob.trim_start_matches('/')))?,
    })
}

/// The `packages` of a `pnpm-workspace.yaml`.  Aliases, which can multiply a text, are left out.
pub fn parse_pnpm(text: &str) -> Result<Members> {
    let mut globs = Vec::new();
    // Of the top mapping: how many keys and values have begun, and whether this is the list.
    let (mut depth, mut nodes, mut is_packages) = (0, 0, false);
    let mut parser = Parser::new_from_str(text);
    loop {
        let event = parser.next_token()?.0;
        if depth == 1 && event != Event::MappingEnd {
            if nodes % 2 == 0 {
                is_packages = matches!(&event, Event::Scalar(key, ..) if key == "packages");
            }
            nodes += 1;
        }
        match event {
            Event::MappingStart(..) | Event::SequenceStart(..) => depth += 1,
            Event::MappingEnd | Event::SequenceEnd => depth -= 1,
            Event::Scalar(glob, ..) if is_packages && depth == 2 => globs.push(glob),
            Event::DocumentEnd | Event::StreamEnd => break,
            _ => {}
        }
    }
    // Here no glob takes back an earlier negation.
    globs.sort_by_key(|glob| glob.starts_with('!'));
    Members::new(globs.iter().map(|glob| &**glob))
}

/// The directory that stands in place of a version, if one does.
fn path(version: &str) -> Option<&str> {
    let schemes = ["file://", "file:", "link:", "portal:"];
    let version = version.strip_prefix("workspace:").unwrap_or(version);
    let is_bare = ["./", "../", "/", "~/"].iter().any(|start| version.starts_with(start));
    schemes.iter().find_map(|scheme| version.strip_prefix(scheme)).or(is_bare.then_some(version))
}

pub(super) fn read(walk: &mut Walk, start: &Path) {
    follow(walk, vec![start.into()]);
}

pub(super) fn read_pnpm(walk: &mut Walk, file: &Path) {
    if let Some(members) = walk.follow(file, parse_pnpm) {
        let manifests = walk.add_members(&members, MANIFEST, file);
        follow(walk, manifests);
    }
}

/// Reads the manifests `files`, and those that they lead to.
fn follow(walk: &mut Walk, mut files: Vec<PathBuf>) {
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
        files.extend(walk.add_members(&manifest.workspaces, MANIFEST, &file));
        let mut dirs = Vec::new();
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
        assert_eq!(manifest.workspaces, Members::new(["p/*"]).unwrap());
    }

    #[test]
    fn pnpm_has_its_list_in_any_style() {
        for text in [
            "packages:\n  - a/*  # note\n\n  - '!a/b'\nother:\n  - no",
            "catalog: {packages: [no]}\nname: packages\nlist: [no]\npackages:\n- \"!a/b\"\n- a/*",
            "---\n\"packages\":\n  ['a/*',\n   '!a/b']",
        ] {
            assert_eq!(parse_pnpm(text).unwrap(), Members::new(["a/*", "!a/b"]).unwrap(), "{text}");
        }
        assert_eq!(parse_pnpm("").unwrap(), Members::default());
        assert!(parse_pnpm("packages: [a").is_err());
    }
}
