//! What a Git repository says about its work tree.

use std::path::{Path, PathBuf};

use anyhow::Result;
use bstr::ByteSlice;

use super::Spec;
use super::config::Config;
use super::ignore::{self, Patterns};
use super::tracked::Tracked;
use crate::job::Job;
use crate::platform::fs::{self, Stamp};

pub struct Repository {
    /// `None` if neither we nor Git can read the index.
    pub tracked: Option<Tracked>,
    /// `core.excludesFile`, then `info/exclude`.
    pub excludes: Patterns,
    pub ignore_case: bool,
    location: Location,
    inputs: Inputs,
}

/// Where a work tree's repository is.  A linked work tree shares most of it with others.
#[derive(PartialEq)]
pub struct Location {
    git_dir: PathBuf,
    common_dir: PathBuf,
}

/// The files that a repository's state was read from, present or not.
#[derive(Default)]
pub struct Inputs(Vec<(PathBuf, Stamp)>);

impl Repository {
    pub fn read(work_tree: &Path, location: Location, spec: &Spec, job: &Job) -> Result<Self> {
        let Location { git_dir, common_dir } = &location;
        let mut inputs = Inputs::default();
        let config = Config::read(spec, git_dir, common_dir, &mut inputs);
        let mut excludes = Patterns::default();
        let global = config.excludes_file.as_ref().map(|file| work_tree.join(file));
        for file in global.into_iter().chain([common_dir.join("info/exclude")]) {
            excludes.extend(Patterns::parse(&inputs.read(&file).unwrap_or_default()));
        }
        inputs.note(&git_dir.join("index"));
        let tracked = Tracked::read(work_tree, git_dir, &config, spec, job);
        job.check()?;
        Ok(Self { tracked, excludes, ignore_case: config.ignore_case, location, inputs })
    }

    /// Whether reading the repository at `location` would give this again.
    pub fn is_current(&self, location: &Location) -> bool {
        self.location == *location && self.inputs.0.iter().all(|(path, stamp)| stamp.holds(path))
    }
}

impl Location {
    /// The repository of `work_tree`, if its `.git` is or names a real one.
    pub fn find(work_tree: &Path) -> Option<Self> {
        let line = |file: &Path| Some(fs::read(file, 1 << 16).ok()?.trim_end().to_vec());
        let mut git_dir = work_tree.join(".git");
        if let Some(link) = line(&git_dir) {
            git_dir = work_tree.join(fs::path(link.strip_prefix(b"gitdir: ")?));
        }
        let common_dir = line(&git_dir.join("commondir"))
            .map_or_else(|| git_dir.clone(), |dir| git_dir.join(fs::path(&dir)));
        let is_real = git_dir.join("HEAD").symlink_metadata().is_ok()
            && ["objects", "refs"].iter().all(|name| common_dir.join(name).is_dir());
        is_real.then_some(Self { git_dir, common_dir })
    }
}

impl Inputs {
    fn note(&mut self, path: &Path) {
        self.0.push((path.to_owned(), Stamp::of(path)));
    }

    pub fn read(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.note(path);
        fs::read(path, ignore::MAX_SIZE).ok()
    }
}
