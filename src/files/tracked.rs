//! The paths in Git's index.

use std::borrow::Cow;
use std::env;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::Context;
use bstr::ByteSlice;
use gix_hash::Kind;

use super::config::Config;
use super::{Spec, git_index};
use crate::job::Job;
use crate::platform::{self, fs, thread};

const MAX_INDEX_SIZE: u64 = 2 << 30;
const GIT_TIMEOUT: Duration = Duration::from_secs(30);

/// Paths from the work tree, in order.  A submodule's ends in a slash.
pub struct Tracked {
    paths: Vec<Box<[u8]>>,
    /// If set, `paths` are in lower case.
    ignore_case: bool,
}

/// A run of tracked paths, which is quicker to search than all of them.
#[derive(Clone, Copy, Default)]
pub struct Paths<'a> {
    paths: &'a [Box<[u8]>],
    ignore_case: bool,
}

impl Tracked {
    /// Reads the index, or failing that asks Git to.
    pub fn read(
        work_tree: &Path,
        git_dir: &Path,
        config: &Config,
        spec: &Spec,
        job: &Job,
    ) -> Option<Self> {
        let hash = if config.sha256 { Kind::Sha256 } else { Kind::Sha1 };
        let index = git_dir.join("index");
        let mut paths = match fs::read(&index, MAX_INDEX_SIZE) {
            Ok(bytes) => {
                git_index::paths(&bytes, hash).or_else(|| ask_git(work_tree, spec, job).ok())?
            }
            Err(_) if !index.exists() => Vec::new(),
            Err(_) => return None,
        };
        if config.ignore_case {
            paths.iter_mut().for_each(|path| path.make_ascii_lowercase());
        }
        paths.sort();
        paths.dedup();
        Some(Self { paths, ignore_case: config.ignore_case })
    }

    /// The paths that start with `prefix`.
    pub fn under(&self, prefix: &[u8]) -> Paths<'_> {
        Paths { paths: &self.paths, ignore_case: self.ignore_case }.under(prefix)
    }

    /// The paths in just one of the two, or `None` if their spelling on disk is unknown.
    pub fn difference<'a>(&'a self, other: &'a Self) -> Option<Vec<&'a [u8]>> {
        if self.paths == other.paths {
            return Some(Vec::new());
        }
        let only = |one: &'a Self, two: &'a Self| {
            one.paths
                .iter()
                .map(|path| &**path)
                .filter(|path| two.paths.binary_search_by(|it| (**it).cmp(path)).is_err())
        };
        (!self.ignore_case).then(|| only(self, other).chain(only(other, self)).collect())
    }
}

impl Paths<'_> {
    pub fn contains(self, path: &[u8]) -> bool {
        let path = self.fold(path);
        self.paths.binary_search_by(|it| (**it).cmp(&path)).is_ok()
    }

    /// Whether the directory `dir` is a submodule or holds anything tracked.
    pub fn reaches(self, dir: &[u8]) -> bool {
        !self.under(dir).paths.is_empty()
    }

    fn under(self, prefix: &[u8]) -> Self {
        let prefix = self.fold(prefix);
        let rest = &self.paths[self.paths.partition_point(|path| **path < *prefix)..];
        Self { paths: &rest[..rest.partition_point(|path| path.starts_with(&prefix))], ..self }
    }

    fn fold(self, path: &[u8]) -> Cow<'_, [u8]> {
        if self.ignore_case { path.to_ascii_lowercase().into() } else { path.into() }
    }
}

/// Runs `git ls-files`, with every way shut by which a repository can make it run a command.
fn ask_git(work_tree: &Path, spec: &Spec, job: &Job) -> anyhow::Result<Vec<Box<[u8]>>> {
    let variables = spec.environment.iter().filter_map(|entry| entry.split_once_str("="));
    // A relative directory in PATH would be the repository's.
    let path = spec.variable("PATH").unwrap_or_default().to_os_str_lossy();
    let git = env::split_paths(&path)
        .map(|dir| dir.join("git").with_extension(env::consts::EXE_EXTENSION))
        .find(|git| git.is_absolute() && git.is_file());
    let mut command = Command::new(git.context("Git is not installed")?);
    command
        .args(["-c", "core.fsmonitor=", "-c", "core.hooksPath=/dev/null", "--no-pager"])
        .args(["--git-dir=.git", "--work-tree=.", "ls-files", "-z", "--stage"])
        .current_dir(work_tree)
        .env_clear()
        .envs(variables.map(|(name, value)| (name.to_os_str_lossy(), value.to_os_str_lossy())))
        .envs([("GIT_ALLOW_PROTOCOL", ""), ("GIT_NO_LAZY_FETCH", "1"), ("GIT_OPTIONAL_LOCKS", "0")])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    platform::detach(&mut command);
    let mut child = command.spawn()?;
    let mut stdout = child.stdout.take().ok_or(io::Error::from(io::ErrorKind::BrokenPipe))?;
    let (sender, receiver) = crossbeam_channel::bounded(1);
    let reader = thread::spawn("git", move || {
        let mut output = Vec::new();
        let _ = sender.send(stdout.read_to_end(&mut output).map(|_| output));
    });
    let deadline = Instant::now() + GIT_TIMEOUT;
    let output = loop {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Ok(output) => break output,
            Err(_) if reader.is_ok() && job.check().is_ok() && Instant::now() < deadline => {}
            Err(_) => break child.kill().and(Err(io::ErrorKind::TimedOut.into())),
        }
    };
    anyhow::ensure!(child.wait()?.success(), "Git cannot read the index");
    let output = output?;
    let lines = output.split_str("\0").filter_map(|line| line.split_once_str("\t"));
    let slash = |stage: &[u8]| if stage.starts_with(b"160000") { &b"/"[..] } else { b"" };
    Ok(lines.map(|(stage, path)| [path, slash(stage)].concat().into()).collect())
}
