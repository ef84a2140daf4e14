//! From what Emacs knows of a directory to the tree that has its files.
//!
//! A directory under its project's root is a part of the project's tree, which starts at the top of
//! the repository.  Any other is a tree of its own.  Names are encoded, and a directory's ends in a
//! slash.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::markers;
use crate::files::{self, Spec, System, archive};
use crate::job::Job;
use crate::platform::fs;

/// A directory whose files are wanted.
#[derive(Clone, Serialize, Deserialize)]
pub struct Folder {
    /// The tree that it is by itself, but that `top` may lead through links.
    pub alone: Spec,
    pub owner: Option<Owner>,
}

/// The project for which a folder is listed.
#[derive(Clone, Serialize, Deserialize)]
pub struct Owner {
    pub root: Vec<u8>,
    /// The system that it is under, if the rules of that are known.
    pub system: Option<System>,
    /// The search for its repository does not go up into this directory.
    pub stop: Vec<u8>,
    /// Globs for the directories of all systems.  They count outside a repository.
    pub system_directories: Vec<Vec<u8>>,
    pub policy: Policy,
}

/// How a project chooses its files.
#[derive(Clone, Serialize, Deserialize)]
pub enum Policy {
    /// By the options at its root.  The folder may have other ignores in its local variables.
    Options { at_root: Options, folder_ignores: Vec<Vec<u8>> },
    /// By its own `project-ignores`, which may have the `usual` ones of every project.
    Method { ignores: Vec<Vec<u8>>, usual: Vec<Vec<u8>> },
}

/// The `project-vc` options that bear on files.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Options {
    pub ignores: Vec<Vec<u8>>,
    pub tracked_only: bool,
    pub merge_submodules: bool,
}

impl Folder {
    /// Its tree, and its own path from the top of that.
    pub fn tree(&self) -> (Spec, Vec<u8>) {
        if archive::split(&self.alone.top).is_some() {
            return (self.alone.clone(), Vec::new());
        }
        let dir = fs::resolve_directory(&self.alone.top);
        let owned = self.owner.as_ref().and_then(|owner| owner.tree(&dir, &self.alone));
        let spec = owned.unwrap_or_else(|| Spec { top: dir.clone(), ..self.alone.clone() });
        let path = dir[spec.top.len()..].to_vec();
        (spec, path)
    }

    /// Why it does not have the file with the true `name`, if it does not.
    pub fn exclusion(&self, name: &[u8], job: &Job) -> Result<Option<String>> {
        let (mut spec, dir) = self.tree();
        // A folder that its project leaves out is a tree of its own.
        if dir != spec.scope && files::explain(&spec, &dir, job)?.is_some() {
            spec = Spec { top: [spec.top, dir].concat(), scope: Vec::new(), ..spec };
        }
        let path = name.strip_prefix(&*spec.top).context("The file is outside the tree")?;
        files::explain(&spec, path, job)
    }
}

impl Owner {
    /// The tree that has the true directory `dir`, if that is under the root.
    /// What the project has no say in is as in `alone`.
    fn tree(&self, dir: &[u8], alone: &Spec) -> Option<Spec> {
        let root = Some(fs::resolve_directory(&self.root)).filter(|root| dir.starts_with(root))?;
        let repository = self.system.and_then(|system| {
            Some((markers::nearest(&root, &[system.marker()], &self.stop)?.0, system))
        });
        let (scope, mut options) = match &self.policy {
            Policy::Options { at_root, folder_ignores }
                if dir != root && *folder_ignores != at_root.ignores =>
            {
                (dir, Options { ignores: folder_ignores.clone(), ..at_root.clone() })
            }
            Policy::Options { at_root, .. } => (&*root, at_root.clone()),
            Policy::Method { ignores, usual } => {
                // Less the usual ones, a repository has one index whichever finder found it.
                let is_kept = |glob: &&Vec<u8>| repository.is_none() || !usual.contains(glob);
                let ignores = ignores.iter().filter(is_kept).cloned().collect();
                (&*root, Options { ignores, tracked_only: false, merge_submodules: true })
            }
        };
        if repository.is_none() {
            options.ignores.extend_from_slice(&self.system_directories);
        }
        let (top, system) = repository.unwrap_or((scope, System::default()));
        let Options { ignores, tracked_only, merge_submodules } = options;
        let (top, scope) = (top.to_vec(), scope[top.len()..].to_vec());
        Some(Spec { top, scope, system, ignores, tracked_only, merge_submodules, ..alone.clone() })
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::super::testing::{Scratch, globs};
    use super::*;

    /// The top and the scope of the tree of `dir`, its path, and the ignores.
    fn tree(scratch: &Scratch, root: &str, dir: &str, policy: Policy) -> [String; 4] {
        let owner = Owner {
            root: scratch.name(root),
            system: Some(System::Git),
            stop: scratch.name(""),
            system_directories: globs(".svn/"),
            policy,
        };
        let alone = Spec { top: scratch.name(dir), ignores: globs("alone"), ..Spec::default() };
        let (spec, path) = Folder { alone, owner: Some(owner) }.tree();
        [spec.top, spec.scope, path, spec.ignores.join(&b' ')].map(|it| scratch.short(&it))
    }

    fn options(at_root: &str, in_folder: &str) -> Policy {
        let at_root = Options { ignores: globs(at_root), ..Options::default() };
        Policy::Options { at_root, folder_ignores: globs(in_folder) }
    }

    #[test]
    fn true_names_say_whether_a_folder_is_a_part_of_its_project() {
        let scratch = Scratch::with(&[("r/.git", ""), ("r/p/d/a", ""), ("q/a", "")]);
        scratch.link("r/p", "link");
        scratch.link("q", "r/p/out");
        let tree = |root, dir| tree(&scratch, root, dir, options("o", "o"));
        assert_eq!(tree("r/p/", "r/p/d/"), ["r/", "p/", "p/d/", "o"]);
        assert_eq!(tree("link/", "r/p/d/"), ["r/", "p/", "p/d/", "o"]);
        assert_eq!(tree("r/p/", "link/new/"), ["r/", "p/", "p/new/", "o"]);
        assert_eq!(tree("r/p/", "r/p/out/"), ["q/", "", "", "alone"]);
    }

    #[test]
    fn a_folder_with_other_ignores_has_its_own_scope() {
        let scratch = Scratch::with(&[("r/.git", ""), ("r/d/a", "")]);
        assert_eq!(tree(&scratch, "r/", "r/d/", options("o", "own")), ["r/", "d/", "d/", "own"]);
    }

    #[test]
    fn the_usual_ignores_count_only_outside_a_repository() {
        let scratch = Scratch::with(&[("r/.git", ""), ("q/a", "")]);
        let method = || Policy::Method { ignores: globs("*.o vendor/"), usual: globs("*.o") };
        assert_eq!(tree(&scratch, "r/", "r/", method())[3], "vendor/");
        assert_eq!(tree(&scratch, "q/", "q/", method())[3], "*.o vendor/ .svn/");
    }
}
