//! Which project a directory is in.  Names are encoded, and a directory's ends in a slash.
//!
//! The first of these that there is gives the root:
//!
//! 1. A build that the marked root around it ignores.  A home directory in Git ignores all but a few
//!    files, and would leave the projects below it with none.  An ordinary repository keeps what it
//!    ignores, but for a `.projectile`, since a build file in `node_modules` marks only a library.
//! 2. The nearest directory with the marker of a version control system, or with an extra marker.
//! 3. The build of the nearest directory with a build file.

use anyhow::Result;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::folder::{Folder, Options, Owner, Policy};
use super::markers;
use crate::files::{Spec, System};
use crate::job::Job;
use crate::platform::fs::{self, Stamp};

/// How many verdicts are kept.
const MAX_VERDICTS: usize = 32;

/// The latest last.
static VERDICTS: Mutex<Vec<Verdict>> = Mutex::new(Vec::new());

/// What marks a root.  Each marker is a name or a glob, and an earlier one prevails.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Locator {
    pub systems: Vec<Vec<u8>>,
    pub extra: Vec<Vec<u8>>,
    pub build_files: Vec<Vec<u8>>,
    /// No search goes up into this directory.
    pub stop: Vec<u8>,
    /// These two say what a root ignores.  The environment is a [`Spec`]'s.
    pub options: Options,
    pub environment: Vec<Vec<u8>>,
}

/// The roots around a directory.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Whereabouts {
    /// The root of a build that `marked` ignores.
    pub ignored: Option<Vec<u8>>,
    pub marked: Option<Vec<u8>>,
    /// It has an extra marker, and no system's.
    pub is_extra: bool,
    /// Which of the systems the nearest repository is of.
    pub system: Option<usize>,
    /// The root of the nearest build, unless a root is marked beyond doubt.
    pub build: Option<Vec<u8>>,
}

/// Whether a root ignores a file, while the root's index and rules have these stamps.
struct Verdict {
    case: Case,
    is_ignored: bool,
}

#[derive(PartialEq)]
struct Case {
    locator: Locator,
    file: Vec<u8>,
    stamps: [Stamp; 3],
}

/// The error for what cannot be told without a job, since it may take long.
#[derive(Debug)]
pub struct NeedsJob;

impl Locator {
    /// Without a `job` it makes only a few system calls, and may fail with [`NeedsJob`].
    pub fn locate(&self, dir: &[u8], job: Option<&Job>) -> Result<Whereabouts> {
        let all: Vec<_> = self.systems.iter().chain(&self.extra).collect();
        let Some((root, number)) = markers::nearest(dir, &all, &self.stop) else {
            return Ok(Whereabouts { build: self.build(dir), ..Whereabouts::default() });
        };
        let is_extra = number >= self.systems.len();
        let system = match is_extra {
            true => markers::nearest(root, &self.systems, &self.stop).map(|(_, number)| number),
            false => Some(number),
        };
        let known = system.and_then(|number| System::marked_by(&self.systems[number]));
        // Emacs may want more than the marker of another system, and then finds no project.
        let (ignored, build) = match (system, known) {
            (Some(_), None) => (None, self.build(dir)),
            _ => (self.ignored_build(dir, root, known, job)?, None),
        };
        Ok(Whereabouts { ignored, marked: Some(root.into()), is_extra, system, build })
    }

    fn build(&self, dir: &[u8]) -> Option<Vec<u8>> {
        let (dir, number) = markers::nearest(dir, &self.build_files, &self.stop)?;
        markers::build_root(dir, &self.build_files, number, &[b"/", &self.home()]).map(Into::into)
    }

    /// The root of the build at or above `dir` that is under `root`, if that ignores its build file.
    fn ignored_build(
        &self,
        dir: &[u8],
        root: &[u8],
        system: Option<System>,
        job: Option<&Job>,
    ) -> Result<Option<Vec<u8>>> {
        if dir == root {
            return Ok(None);
        }
        let inputs = [".gitignore", ".git/info/exclude", ".git/index"];
        let inputs = inputs.map(|name| [root, name.as_bytes()].concat());
        let ignores_all = inputs[..2].iter().any(|rules| markers::ignores_all(rules));
        let build_files = if ignores_all { &*self.build_files } else { &[markers::CHOSEN.into()] };
        let Some((dir, number)) = markers::nearest(dir, build_files, root) else { return Ok(None) };
        let Some(name) = markers::name_in(dir, &build_files[number]) else { return Ok(None) };
        let case = Case {
            locator: self.clone(),
            file: [fs::resolve_directory(dir), name].concat(),
            stamps: inputs.map(|name| Stamp::of(&fs::path(&name))),
        };
        let is_ignored = case.decide(|file| {
            Ok(self.folder(root, system).exclusion(file, job.ok_or(NeedsJob)?)?.is_some())
        })?;
        let build = || markers::build_root(dir, build_files, number, &[root, &self.home()]);
        Ok(is_ignored.then(build).flatten().map(Into::into))
    }

    /// The whole project at `root`.
    fn folder(&self, root: &[u8], system: Option<System>) -> Folder {
        let (at_root, folder_ignores) = (self.options.clone(), self.options.ignores.clone());
        let owner = Owner {
            root: root.into(),
            system,
            stop: self.stop.clone(),
            system_directories: Vec::new(),
            policy: Policy::Options { at_root, folder_ignores },
        };
        let environment = self.environment.clone();
        let alone = Spec { top: root.into(), environment, ..Spec::default() };
        Folder { alone, owner: Some(owner) }
    }

    fn home(&self) -> Vec<u8> {
        let home = self.environment.iter().find_map(|entry| entry.strip_prefix(b"HOME="));
        fs::as_directory(fs::name(&fs::path(home.unwrap_or_default())))
    }
}

impl Case {
    /// Whether the file is ignored, as it was or as `judge` finds.  That reads Git's whole index.
    fn decide(self, judge: impl FnOnce(&[u8]) -> Result<bool>) -> Result<bool> {
        if let Some(known) = VERDICTS.lock().iter().find(|verdict| verdict.case == self) {
            return Ok(known.is_ignored);
        }
        let is_ignored = judge(&self.file)?;
        if !self.stamps.contains(&Stamp::UNSETTLED) {
            let mut verdicts = VERDICTS.lock();
            let excess = verdicts.len().saturating_sub(MAX_VERDICTS - 1);
            verdicts.drain(..excess);
            verdicts.push(Verdict { case: self, is_ignored });
        }
        Ok(is_ignored)
    }
}

impl std::error::Error for NeedsJob {}

impl std::fmt::Display for NeedsJob {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("This may take long")
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::super::testing::{Scratch, globs};
    use super::*;

    fn locator(scratch: &Scratch) -> Locator {
        Locator {
            systems: globs(".hg .git .svn"),
            extra: globs("ma?k"),
            build_files: globs("Cargo.toml *.gpr"),
            stop: scratch.name(""),
            environment: vec![[b"HOME=", &*scratch.name("home")].concat()],
            ..Locator::default()
        }
    }

    /// The ignored, the marked and the build's root for `dir` among `files`, and the system.
    fn roots(files: &[(&str, &str)], dir: &str) -> ([String; 3], Option<usize>) {
        let scratch = Scratch::with(files);
        let found = locator(&scratch).locate(&scratch.name(dir), Some(&Job::default())).unwrap();
        let short = |root: Option<Vec<u8>>| scratch.short(&root.unwrap_or_default());
        ([found.ignored, found.marked, found.build].map(short), found.system)
    }

    #[test]
    fn an_extra_marker_makes_a_root_within_its_repository() {
        let files = [("r/.git", ""), ("r/Cargo.toml", ""), ("r/p/mark", ""), ("r/p/d/a", "")];
        assert_eq!(roots(&files, "r/"), (["", "r/", ""].map(Into::into), Some(1)));
        assert_eq!(roots(&files, "r/p/d/"), (["", "r/p/", ""].map(Into::into), Some(1)));
    }

    #[test]
    fn a_build_is_a_root_but_at_home_or_past_the_stop() {
        let files = [("a.gpr", ""), ("home/a.gpr", ""), ("home/p/a.gpr", ""), ("q/a", "")];
        assert_eq!(roots(&files, "home/p/").0, ["", "", "home/p/"]);
        assert_eq!(roots(&files, "home/").0, ["", "", ""]);
        assert_eq!(roots(&files, "q/").0, ["", "", ""]);
    }

    #[test]
    fn only_a_root_that_ignores_all_gives_up_its_builds() {
        for (rule, file, ignored) in
            [("*", "a.gpr", "r/p/"), ("p/", "a.gpr", ""), ("p/", ".projectile", "r/p/")]
        {
            let files = [("r/mark", ""), ("r/.gitignore", rule), (&format!("r/p/{file}"), "")];
            assert_eq!(roots(&files, "r/p/").0, [ignored, "r/", ""], "{rule} {file}");
        }
    }

    #[test]
    fn the_rules_of_a_repository_are_read_only_for_a_job() {
        let scratch = Scratch::with(&[("r/.git", ""), ("r/p/.projectile", ""), ("r/q/a", "")]);
        let locate = |dir| locator(&scratch).locate(&scratch.name(dir), None);
        assert!(locate("r/q/").is_ok());
        assert!(locate("r/p/").is_err_and(|error| error.is::<NeedsJob>()));
    }
}
