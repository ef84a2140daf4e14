//! Where a project is, and the directories and archives that belong with it.
//!
//! Build files are read and never run.  Each ecosystem has a reader, which parses text
//! without the disk, and then asks a [`Walk`] for what the text names.

pub mod cargo;
pub mod composer;
mod disk;
mod folder;
pub mod glob;
pub mod gnat;
pub mod go;
pub mod gradle;
mod locate;
pub mod markers;
pub mod npm;
pub mod python;
pub mod ruby;
mod settle;
#[cfg(all(test, unix))]
mod testing;
pub mod tokens;
mod walk;

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

pub use self::disk::Evidence;
pub use self::folder::{Folder, Options, Owner, Policy};
pub use self::locate::{Locator, NeedsJob, Whereabouts};
use self::walk::Walk;
use crate::job::Job;
use crate::platform::fs;

/// The environment variables that locate installed packages.
pub const VARIABLES: &str = "HOME XDG_CONFIG_HOME CARGO_HOME GOMODCACHE GOPATH BUNDLE_PATH \
    GEM_HOME GEM_PATH GPR_PROJECT_PATH ADA_PROJECT_PATH VIRTUAL_ENV RXREF_PYTHON_ENVIRONMENT \
    CONDA_PREFIX CONDA_DEFAULT_ENV CONDA_EXE MAMBA_ROOT_PREFIX PYENV_ROOT WORKON_HOME LOCALAPPDATA \
    UV_PROJECT_ENVIRONMENT POETRY_CACHE_DIR POETRY_VIRTUALENVS_PATH XDG_CACHE_HOME";

/// The roots of a project, at one moment.
pub struct Survey {
    /// The main root, then siblings, then libraries.
    pub roots: Vec<Root>,
    /// Each build file that could not be followed, with the cause.
    pub problems: Vec<(PathBuf, String)>,
    /// While this holds, another survey would give the same.
    pub evidence: Evidence,
}

/// What decides the roots, other than the disk and where the user is.  Names are encoded.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Request {
    pub main: Vec<u8>,
    /// The directories that the major mode or another type of project supplies.
    pub supplied: Vec<Vec<u8>>,
    /// Of two rules for one directory, the later prevails.
    pub rules: Vec<Rule>,
    /// Those of [`VARIABLES`] that are set, as `NAME=value`.
    pub environment: Vec<Vec<u8>>,
}

/// What an option says of the roots at or under `path`.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Rule {
    /// It may start with `~`, or be relative to the main root.
    pub path: Vec<u8>,
    /// `path` is itself a root.
    pub adds: bool,
    pub kind: Option<Kind>,
    pub read_only: Option<bool>,
    /// The file that has the rule, unless it comes from the user's own settings.
    pub source: Option<Vec<u8>>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Root {
    /// A directory's name with a final slash, or a `jar:` URI.
    pub name: Vec<u8>,
    pub kind: Kind,
    pub read_only: bool,
    /// The name of the file that named it.
    pub source: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Kind {
    Main,
    /// Edited together with the main root.
    Sibling,
    Library,
}

/// Build files count in each directory from the main root down to `current`, where the user is.
pub fn survey(request: &Request, current: &Path, job: &Job) -> Result<Survey> {
    let mut walk = Walk::new(request, job);
    let current = walk.disk.resolve(current).filter(|it| it.starts_with(&walk.main));
    let current = current.unwrap_or_else(|| walk.main.clone());
    let dirs: Vec<_> = current.ancestors().take_while(|it| it.starts_with(&walk.main)).collect();
    for dir in dirs.into_iter().rev() {
        for name in walk.disk.select(dir, |name| reader(name).is_some()) {
            if let Some(read) = reader(&name) {
                read(&mut walk, &dir.join(name));
            }
        }
    }
    if walk.disk.is_spent() {
        walk.complain(
            &fs::path(&request.main),
            "its build files lead to more than a million names",
        );
    }
    // What the user names is found in any case.
    walk.disk.looks = 0;
    let roots = settle::roots(&mut walk, request);
    job.check()?;
    Ok(Survey { roots, problems: walk.problems, evidence: walk.disk.evidence })
}

/// What reads the directory entry called `name`.
fn reader(name: &str) -> Option<fn(&mut Walk, &Path)> {
    Some(match name {
        "Cargo.toml" => cargo::read,
        "package.json" => npm::read,
        "pnpm-workspace.yaml" => npm::read_pnpm,
        "composer.json" => composer::read,
        "go.mod" | "go.work" => go::read,
        "Gemfile" | "gems.rb" => ruby::read,
        "build.gradle" | "build.gradle.kts" => gradle::read,
        "settings.gradle" | "settings.gradle.kts" => gradle::read,
        "pyproject.toml" | "setup.cfg" | "requirements.txt" | "Pipfile" => python::read_chosen,
        // Emacs's lock files, auto-saves and backups.
        _ if name.starts_with(".#") || name.ends_with(['#', '~']) => return None,
        _ if name.ends_with(".py") => python::read_chosen,
        _ if name.ends_with(".gpr") => gnat::read,
        _ if name.contains("env") => python::read,
        _ => return None,
    })
}

/// The directory that holds `file`.
fn parent(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// The last part of a path or URL, less `.git`: what a checkout of it is named after.
fn repository_name(url: &str) -> &str {
    let name = url.trim_end_matches('/').rsplit(['/', ':']).next().unwrap_or(url);
    name.strip_suffix(".git").unwrap_or(name)
}

fn is_archive(path: &Path) -> bool {
    let name = fs::name(path).to_ascii_lowercase();
    name.ends_with(b".jar") || name.ends_with(b".zip")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const PIECES: &str = "(\"|'|\"\"\"|\\\\|\\(|\\)|\\{|\\}|\\[|\\]|,|;|:|=|=>|&|\n| |    |/\\*|//|#|--|é|\
        gem|path|with|for Source_Dirs use|project|files|fileTree|packages|- |include|dependencies|replace|require|\
        GEM|GIT|remote: |MAPPING|package|\\.projectDir){0,30}";

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(6),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_text_makes_a_parser_panic(text in PIECES) {
            let _ = (cargo::parse_manifest(&text), cargo::parse_lock(&text), npm::parse(&text));
            let _ = (go::parse(&text), gnat::parse(&text), gradle::parse(&text));
            let _ = (ruby::parse_gemfile(&text), ruby::parse_lock(&text));
            let _ = (npm::parse_pnpm(&text), composer::parse(&text), glob::Members::new([&*text]));
            let _ = (python::parse_paths(&text), python::parse_finder(&text));
        }
    }
}
