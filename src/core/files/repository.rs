//! What a repository says about its work tree.

use std::collections::HashMap;

use anyhow::Result;
use parking_lot::Mutex;

use super::config::Config;
use super::folding::Folding;
use super::git_index::Absent;
use super::ignore::{self, Match, Patterns};
use super::location::{Inputs, Location};
use super::mercurial::{self, Regexps, State};
use super::tracked::{self, Tracked};
use super::{Spec, System, command};
use crate::job::Job;
use crate::platform::fs;

pub struct Repository {
    /// `None` if there is no list that we or its program can read.
    pub tracked: Option<Tracked>,
    pub rules: CommonRules,
    location: Location,
    inputs: Inputs,
    /// The text of the `.gitignore` files that Git has been asked for, by directory.
    fetched: Mutex<HashMap<Vec<u8>, Vec<u8>>>,
}

/// What bears on any file of the work tree.
#[derive(Default, PartialEq)]
pub struct CommonRules {
    pub folding: Folding,
    /// The tracked files are all the files, as its program listed them for one query.
    pub is_asked: bool,
    /// `info/exclude`, then `core.excludesFile`.
    excludes: Vec<Patterns>,
    regexps: Regexps,
    absent: Vec<Absent>,
}

impl Repository {
    pub fn read(location: Location, spec: &Spec, job: &Job) -> Result<Self> {
        let (mut inputs, mut rules, mut tracked) =
            (Inputs::default(), CommonRules::default(), None);
        match location.system {
            System::Git | System::Jujutsu => {
                let config = Config::read(&location, spec, &mut inputs, job);
                let global = config.excludes_file.as_ref().map(|it| location.work_tree.join(it));
                for file in [location.common_dir.join("info/exclude")].into_iter().chain(global) {
                    let text = inputs.read(&file, ignore::MAX_SIZE);
                    rules.excludes.push(Patterns::from_file(&fs::name(&file), text));
                }
                if location.system == System::Git {
                    inputs.note(&location.index);
                    rules.folding =
                        Folding { case: config.ignore_case, accents: config.precompose };
                    if let Some(index) = tracked::read_index(&location, &config, spec, job) {
                        tracked = Some(Tracked::new(index.paths, rules.folding));
                        rules.absent = index.absent;
                    }
                }
            }
            System::Mercurial => match mercurial::read(&location, spec, &mut inputs, job) {
                State::Read(paths, regexps) => (tracked, rules.regexps) = (Some(paths), regexps),
                State::Asked(paths) => (tracked, rules.is_asked) = (paths, true),
            },
            System::Sapling => {}
        }
        job.check()?;
        Ok(Self { tracked, rules, location, inputs, fetched: Mutex::default() })
    }

    /// Whether reading the repository at `location` would give this again.
    pub fn is_current(&self, location: &Location) -> bool {
        !self.rules.is_asked && self.location == *location && self.inputs.hold()
    }

    pub fn system(&self) -> System {
        self.location.system
    }

    /// The rules of a `.gitignore` in `dir` that a sparse checkout keeps off the disk.
    pub fn absent_gitignore(&self, dir: &[u8], spec: &Spec, job: &Job) -> Result<Patterns> {
        if self.rules.absent.is_empty() {
            return Ok(Patterns::default());
        }
        let path = [dir, b".gitignore"].concat();
        let before =
            &self.rules.absent[..self.rules.absent.partition_point(|it| *it.path <= *path)];
        let Some(object) = before.last().and_then(|it| it.object(&path)) else {
            return Ok(Patterns::default());
        };
        let mut fetched = self.fetched.lock();
        if !fetched.contains_key(dir) {
            let text = command::git(&[b"cat-file", b"blob", &object], &self.location, spec, job);
            job.check()?;
            let text = text.ok().filter(|text| text.len() as u64 <= ignore::MAX_SIZE);
            fetched.insert(dir.to_vec(), text.unwrap_or_default());
        }
        let origin = self.location.work_tree.join(fs::path(&path));
        Ok(Patterns::parse(&fs::name(&origin), &fetched[dir]))
    }
}

impl CommonRules {
    /// The rule that decides about `path`, where no `.gitignore` does.
    pub fn find(&self, path: &[u8]) -> Option<Match<'_>> {
        let composed = self.folding.compose(path);
        let excluded = self.excludes.iter().find_map(|it| it.find(&composed, self.folding.case));
        excluded.or_else(|| self.regexps.find(path))
    }

    /// The files that do not count in full, and why.
    pub fn faults(&self) -> impl Iterator<Item = (Vec<u8>, String)> {
        self.excludes.iter().filter_map(Patterns::fault)
    }
}
