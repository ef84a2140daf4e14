//! The `paths` and `baseUrl` of `tsconfig.json` and `jsconfig.json`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::imports::Files;
use super::packages::{best_match, json};
use crate::Disk;

/// How many files one configuration may consist of.  This also ends a cycle.
const MAX_FILES: usize = 16;

/// The file that the configuration over `from` has for the import `path`.
pub fn locate(files: &Files, from: &Path, path: &str) -> Option<PathBuf> {
    let dirs = from.ancestors().skip(1).take_while(|dir| !dir.ends_with("node_modules"));
    let names = dirs.flat_map(|dir| ["tsconfig.json", "jsconfig.json"].map(|it| dir.join(it)));
    let nearest =
        files.disk.first(names).filter(|_| !from.iter().any(|it| it == "node_modules"))?;
    // A configuration may do no more than list others.
    let (config, dir) = (json(files.disk, &nearest)?, nearest.parent()?);
    let listed = config["references"].as_array().into_iter().flatten();
    let listed = listed.filter_map(|it| find(files.disk, &dir.join(it["path"].as_str()?)));
    [nearest.clone()].into_iter().chain(listed).find_map(|it| by_config(files, &it, path))
}

fn by_config(files: &Files, config: &Path, path: &str) -> Option<PathBuf> {
    let chain = chain(files.disk, config);
    let option = |name: &str| {
        let mut values = chain.iter().map(|(dir, it)| (dir, &it["compilerOptions"][name]));
        values.find(|it| !it.1.is_null())
    };
    let join = |dir: &Path, path: &str| match path.strip_prefix("${configDir}") {
        Some(rest) => config.with_file_name(rest.trim_start_matches('/')),
        None => dir.join(path),
    };
    let base = option("baseUrl").and_then(|(dir, url)| Some(join(dir, url.as_str()?)));
    let mapped = option("paths").and_then(|(dir, paths)| {
        let (targets, star) = best_match(paths, path)?;
        let mut targets = targets.as_array()?.iter().filter_map(Value::as_str);
        targets.find_map(|it| {
            files.module(&join(base.as_ref().unwrap_or(dir), &it.replace('*', star)))
        })
    });
    mapped.or_else(|| files.module(&base?.join(path)))
}

/// `config` and those that it extends, each with its directory.  The first to set an option counts.
fn chain(disk: &Disk, config: &Path) -> Vec<(PathBuf, Arc<Value>)> {
    let (mut pending, mut chain) = (vec![config.to_owned()], Vec::new());
    while let Some(file) = pending.pop().filter(|_| chain.len() < MAX_FILES) {
        let (Some(value), Some(dir)) = (json(disk, &file), file.parent()) else { continue };
        let extended = &value["extends"];
        let bases = extended.as_array().map_or(std::slice::from_ref(extended), |it| it);
        pending.extend(bases.iter().filter_map(Value::as_str).filter_map(|base| {
            if base.starts_with(['.', '/']) {
                return find(disk, &dir.join(base));
            }
            dir.ancestors().find_map(|dir| find(disk, &dir.join("node_modules").join(base)))
        }));
        chain.push((dir.to_owned(), value));
    }
    chain
}

fn find(disk: &Disk, path: &Path) -> Option<PathBuf> {
    disk.first([path.into(), path.with_added_extension("json"), path.join("tsconfig.json")])
}
