//! What `tsconfig.json` and `jsconfig.json` say of imports.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::exports::best_match;
use super::imports::Files;
use super::packages::json;
use crate::Disk;

/// How many files one configuration may consist of.  This also ends a cycle.
const MAX_FILES: usize = 16;

/// What builds a package.
const BUILDS: [&str; 3] = ["tsconfig.build.json", "tsconfig.lib.json", "tsconfig.json"];

/// A file and those that it extends, each with its directory.  The first to set an option counts.
pub struct Config(Vec<(PathBuf, Arc<Value>)>);

/// The nearest file of settings over `from`.
pub fn nearest(disk: &Disk, from: &Path) -> Option<PathBuf> {
    let dirs = from.ancestors().skip(1).filter(|_| !from.iter().any(|it| it == "node_modules"));
    disk.first(dirs.flat_map(|dir| ["tsconfig.json", "jsconfig.json"].map(|it| dir.join(it))))
}

/// The configuration over `from`, and those that it lists, since it may do no more than that.
pub fn over(disk: &Disk, from: &Path) -> Vec<Config> {
    let Some(file) = nearest(disk, from) else { return Vec::new() };
    let (config, dir) = (json(disk, &file).unwrap_or_default(), file.with_file_name(""));
    let listed = config["references"].as_array().into_iter().flatten();
    let listed = listed.filter_map(|it| find(disk, &dir.join(it["path"].as_str()?)));
    [file.clone()].into_iter().chain(listed).map(|it| Config::new(disk, &it)).collect()
}

/// The source from which the package in `dir` builds the file `output`.
pub fn source(files: &Files, dir: &Path, output: &Path) -> Option<PathBuf> {
    BUILDS.iter().filter_map(|it| files.disk.first([dir.join(it)])).find_map(|file| {
        let config = Config::new(files.disk, &file);
        let outputs = [config.paths("declarationDir"), config.paths("outDir")].concat();
        let rest = outputs.iter().find_map(|it| output.strip_prefix(it).ok())?.to_str()?;
        let stem = rest.rsplit_once(".d.").or(rest.rsplit_once('.')).map_or(rest, |it| it.0);
        let roots = [config.paths("rootDir"), vec![dir.join("src"), dir.into()]].concat();
        roots.iter().find_map(|root| files.plain(&root.join(stem)))
    })
}

impl Config {
    fn new(disk: &Disk, file: &Path) -> Self {
        let (mut pending, mut chain) = (vec![file.to_owned()], Vec::new());
        while let Some(file) = pending.pop().filter(|_| chain.len() < MAX_FILES) {
            let (Some(value), Some(dir)) = (json(disk, &file), file.parent()) else { continue };
            pending.extend(strings(&value["extends"]).filter_map(|base| {
                if base.starts_with(['.', '/']) {
                    return find(disk, &dir.join(base));
                }
                dir.ancestors().find_map(|dir| find(disk, &dir.join("node_modules").join(base)))
            }));
            chain.push((dir.to_owned(), value));
        }
        Self(chain)
    }

    /// The file that `paths` or `baseUrl` has for the import `path`.
    pub fn locate(&self, files: &Files, path: &str) -> Option<PathBuf> {
        let base = self.paths("baseUrl").pop();
        let mapped = self.option("paths").and_then(|(dir, paths)| {
            let (targets, star) = best_match(paths.as_object()?, path)?;
            let dir = base.as_deref().unwrap_or(dir);
            strings(targets).find_map(|it| files.module(&self.join(dir, &it.replace('*', star))))
        });
        mapped.or_else(|| files.module(&base?.join(path)))
    }

    /// The module at `path` in any of the `rootDirs`, if it is in one of them.
    pub fn merged(&self, files: &Files, path: &Path) -> Option<PathBuf> {
        let roots = self.paths("rootDirs");
        let rests = roots.iter().filter_map(|it| path.strip_prefix(it).ok());
        let rest = rests.min_by_key(|it| it.as_os_str().len())?;
        roots.iter().find_map(|root| files.module(&root.join(rest)))
    }

    pub fn has_condition(&self, name: &str) -> bool {
        self.option("customConditions").is_some_and(|it| strings(it.1).any(|it| it == name))
    }

    fn option(&self, name: &str) -> Option<(&Path, &Value)> {
        let mut values = self.0.iter().map(|(dir, it)| (&**dir, &it["compilerOptions"][name]));
        values.find(|it| !it.1.is_null())
    }

    fn paths(&self, name: &str) -> Vec<PathBuf> {
        let all = |(dir, value)| strings(value).map(|it| self.join(dir, it)).collect();
        self.option(name).map_or(Vec::new(), all)
    }

    fn join(&self, dir: &Path, path: &str) -> PathBuf {
        Disk::tidy(&match (path.strip_prefix("${configDir}"), self.0.first()) {
            (Some(rest), Some((own, _))) => own.join(rest.trim_start_matches('/')),
            _ => dir.join(path),
        })
    }
}

/// A string, or those of a list.
pub fn strings(value: &Value) -> impl Iterator<Item = &str> {
    value.as_array().map_or(std::slice::from_ref(value), |it| it).iter().filter_map(Value::as_str)
}

fn find(disk: &Disk, path: &Path) -> Option<PathBuf> {
    disk.first([path.into(), path.with_added_extension("json"), path.join("tsconfig.json")])
}
