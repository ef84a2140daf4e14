//! What the readers share while they follow one build file to the next.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::disk::Disk;
use super::glob::Members;
use super::{Kind, Request};
use crate::job::Job;
use crate::manifest::{self, Reading};
use crate::platform::{Environment, fs};

/// How many build files one survey follows.
const MAX_FILES: usize = 10_000;

pub struct Walk<'a> {
    pub disk: Disk,
    /// The true name of the main root.
    pub main: PathBuf,
    pub found: Vec<Found>,
    pub problems: Vec<(PathBuf, String)>,
    /// The files that have a problem.
    broken: HashSet<PathBuf>,
    visited: HashSet<PathBuf>,
    environment: &'a [Vec<u8>],
    job: &'a Job,
}

pub struct Found {
    /// The true name.
    pub path: PathBuf,
    pub is_archive: bool,
    pub kind: Kind,
    pub source: Option<PathBuf>,
}

impl<'a> Walk<'a> {
    pub fn new(request: &'a Request, job: &'a Job) -> Self {
        let mut disk = Disk::default();
        let main = fs::path(&request.main);
        let main = disk.resolve(&main).unwrap_or(main);
        let (found, problems, broken, visited) = Default::default();
        let environment = &request.environment;
        Self { disk, main, found, problems, broken, visited, environment, job }
    }

    /// Whether `file` is yet to be followed.  This is what ends cycles.
    pub fn visit(&mut self, file: &Path) -> bool {
        if self.visited.len() == MAX_FILES {
            self.complain(&self.main.clone(), format!("more than {MAX_FILES} build files"));
            return false;
        }
        self.job.check().is_ok() && !self.disk.is_spent() && self.visited.insert(file.into())
    }

    /// What `parser` makes of `file`.  A broken file is noted; a missing one is not.
    pub fn parse<T>(&mut self, file: &Path, parser: impl FnOnce(&str) -> Result<T>) -> Option<T> {
        let text = self.disk.text(file).map_err(|error| self.complain(file, error)).ok()??;
        // The readers of JSON and TOML keep only some fields, and count those themselves.
        let is_sifted = file.extension().is_some_and(|it| it == "json" || it == "toml")
            || file.ends_with("Cargo.lock");
        let text = if is_sifted { Ok(&*text) } else { Reading::new(&text).whole() };
        text.and_then(parser).map_err(|error| self.complain(file, error)).ok()
    }

    /// Like `parse`, but only the first time.
    pub fn follow<T>(&mut self, file: &Path, parser: impl FnOnce(&str) -> Result<T>) -> Option<T> {
        self.visit(file).then(|| self.parse(file, parser))?
    }

    pub fn complain(&mut self, file: &Path, cause: impl Display) {
        if self.broken.insert(file.into()) {
            self.problems.push((file.into(), manifest::describe(cause)));
        }
    }

    /// Adds the directory or archive at `path`, if there is one, and returns its true name.
    pub fn add(&mut self, path: &Path, kind: Kind, source: Option<&Path>) -> Option<PathBuf> {
        let is_archive = !self.disk.is_dir(path);
        if is_archive && !super::is_archive(path) {
            if let Some(source) = source.filter(|_| is_garbled(path)) {
                self.complain(source, "a path is not in UTF-8");
            }
            return None;
        }
        let path = self.disk.resolve(path)?;
        // No repository gets to have all of the user's files indexed, or edited.
        if let Some(source) = source.filter(|_| path != self.main && self.holds_home(&path)) {
            self.complain(source, format!("{} is too wide to be a root", path.display()));
            return None;
        }
        let source = source.map(Path::to_path_buf);
        self.found.push(Found { path: path.clone(), is_archive, kind, source });
        Some(path)
    }

    /// Adds `dir` as a sibling if it has the file `manifest`, and returns that file's true name.
    pub fn add_package(&mut self, dir: &Path, manifest: &str, source: &Path) -> Option<PathBuf> {
        self.disk.is_file(&dir.join(manifest)).then_some(())?;
        Some(self.add(dir, Kind::Sibling, Some(source))?.join(manifest))
    }

    /// Like `add_package`, where the build cannot do without it.
    pub fn need_package(&mut self, dir: &Path, manifest: &str, source: &Path) -> Option<PathBuf> {
        let file = self.add_package(dir, manifest, source);
        if file.is_none() && !self.disk.is_spent() {
            let note = if is_garbled(dir) { "a path is not in UTF-8: " } else { "" };
            self.complain(source, format!("{note}no {manifest} in {}", dir.display()));
        }
        file
    }

    /// Adds the library `name` from the first of `stores` that has it.  They are true names.
    ///
    /// A store's listing vouches for all its packages, so hundreds cost no more than one.
    pub fn add_installed(&mut self, stores: &[PathBuf], name: &str, source: &Path) {
        if !self.disk.is_spent()
            && let Some(store) = stores.iter().find(|store| self.disk.has(store, name))
        {
            let (path, source) = (store.join(name), Some(source.into()));
            self.found.push(Found { path, is_archive: false, kind: Kind::Library, source });
        }
    }

    /// Adds the packages that `source` has as `members`, and returns their manifests' true names.
    pub fn add_members(
        &mut self,
        members: &Members,
        manifest: &str,
        source: &Path,
    ) -> Vec<PathBuf> {
        let dirs = members.find(&mut self.disk, super::parent(source), manifest);
        dirs.iter().filter_map(|dir| self.add_package(dir, manifest, source)).collect()
    }

    /// The true names of what `pattern` matches in `dir`.
    pub fn matches(&mut self, dir: &Path, pattern: &str) -> Vec<PathBuf> {
        self.disk.glob(dir, pattern).iter().filter_map(|it| self.disk.resolve(it)).collect()
    }

    /// The value of an environment variable, unless it is empty.
    pub fn variable(&self, name: &str) -> Option<PathBuf> {
        self.environment().variable(name)
    }

    /// The directories that an environment variable lists.
    pub fn search_path(&self, name: &str) -> Vec<PathBuf> {
        self.environment().search_path(name)
    }

    pub fn environment(&self) -> Environment<'_> {
        Environment::new(self.environment)
    }

    /// What `path` means in `dir`, where it may start with `~`.
    pub fn expand(&self, dir: &Path, path: impl AsRef<Path>) -> PathBuf {
        match (path.as_ref().strip_prefix("~"), self.variable("HOME")) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => dir.join(path),
        }
    }

    /// The directory `path` under the user's home.
    pub fn at_home(&self, path: &str) -> PathBuf {
        self.expand(&self.main, Path::new("~").join(path))
    }

    fn holds_home(&mut self, dir: &Path) -> bool {
        let home = self.variable("HOME").and_then(|home| self.disk.resolve(&home));
        dir.parent().is_none() || home.is_some_and(|home| home.starts_with(dir))
    }
}

/// Whether `path` comes from bytes that a build file did not have in UTF-8.
fn is_garbled(path: &Path) -> bool {
    path.to_str().is_some_and(|name| name.contains(char::REPLACEMENT_CHARACTER))
}
