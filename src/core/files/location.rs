//! Where a work tree's repository is, and which files its state was read from.

use std::io;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::{Spec, System};
use crate::platform::fs::{self, Stamp};

/// The directories of a repository.  A linked work tree shares most of it with others.
#[derive(PartialEq)]
pub struct Location {
    pub system: System,
    pub work_tree: PathBuf,
    /// For Jujutsu, that of its store; for the other systems, their own directory.
    pub git_dir: PathBuf,
    pub common_dir: PathBuf,
    /// The file that names the tracked files.
    pub index: PathBuf,
}

/// The files that a repository's state was read from, present or not.
#[derive(Default)]
pub struct Inputs(Vec<(PathBuf, Stamp)>);

impl Location {
    /// The repository of `system` whose work tree is the directory `dir` of `spec`, if real.
    pub fn find(system: System, dir: &[u8], spec: &Spec) -> Option<Self> {
        let work_tree = spec.absolute(dir);
        let git_dir = match system {
            System::Git => return Self::of_git(work_tree, dir.is_empty().then_some(spec)),
            System::Mercurial => work_tree.join(".hg"),
            System::Sapling => work_tree.join(".sl"),
            System::Jujutsu => {
                // In a second workspace, `repo` is a file that names the first's.
                let own = work_tree.join(".jj");
                let store = named(&own, "repo").unwrap_or_else(|| own.join("repo")).join("store");
                named(&store, "git_target").unwrap_or(own)
            }
        };
        let (common_dir, index) = (git_dir.clone(), git_dir.join("dirstate"));
        Some(Self { system, work_tree, git_dir, common_dir, index })
    }

    /// The variables of `spec` hold for the top repository, and not for its submodules.
    fn of_git(work_tree: PathBuf, spec: Option<&Spec>) -> Option<Self> {
        let variable = |name| {
            let value = spec?.variable(name).filter(|value| !value.is_empty())?;
            Some(work_tree.join(fs::path(value)))
        };
        // Emacs's own commands unset a GIT_DIR, which would else hold for every project.
        let is_meant = |dir: PathBuf| dir.canonicalize().ok() == work_tree.canonicalize().ok();
        let chosen =
            variable("GIT_DIR").filter(|_| variable("GIT_WORK_TREE").is_some_and(is_meant));
        let mut git_dir = chosen.unwrap_or_else(|| work_tree.join(".git"));
        if let Some(link) = line(&git_dir) {
            git_dir = git_dir.parent()?.join(fs::path(link.strip_prefix(b"gitdir: ")?));
        }
        let common_dir = variable("GIT_COMMON_DIR").or_else(|| named(&git_dir, "commondir"));
        let common_dir = common_dir.unwrap_or_else(|| git_dir.clone());
        let index = variable("GIT_INDEX_FILE").unwrap_or_else(|| git_dir.join("index"));
        let is_real = git_dir.join("HEAD").symlink_metadata().is_ok()
            && ["objects", "refs"].iter().all(|name| common_dir.join(name).is_dir());
        is_real.then_some(Self { system: System::Git, work_tree, git_dir, common_dir, index })
    }
}

impl Inputs {
    pub fn note(&mut self, path: &Path) {
        self.0.push((path.to_owned(), Stamp::of(path)));
    }

    pub fn read(&mut self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        self.note(path);
        fs::read(path, limit)
    }

    /// Whether every one of them is as it was.
    pub fn hold(&self) -> bool {
        self.0.iter().all(|(path, stamp)| stamp.holds(path))
    }
}

/// The path in the file `name` of `dir`.
fn named(dir: &Path, name: &str) -> Option<PathBuf> {
    Some(dir.join(fs::path(&line(&dir.join(name))?)))
}

fn line(file: &Path) -> Option<Vec<u8>> {
    let text = fs::read(file, 1 << 16).ok()?;
    Some(text.trim_end_with(|it| it == '\n' || it == '\r').to_vec())
}
