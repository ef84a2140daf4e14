//! Asks Git or Mercurial, with every way shut by which a repository can make them run a command.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;

use super::Spec;
use super::location::Location;
use crate::job::Job;
use crate::platform::{self, Environment, thread};

const TIMEOUT: Duration = Duration::from_secs(30);
const MAX_OUTPUT: u64 = 1 << 30;

/// What Git prints for `arguments` in the repository at `location`.
pub fn git(arguments: &[&[u8]], location: &Location, spec: &Spec, job: &Job) -> Result<Vec<u8>> {
    let mut command = command("git", &location.work_tree, spec)?;
    command
        .args(["-c", "core.fsmonitor=", "-c", "core.hooksPath=/dev/null", "--no-pager"])
        .args(arguments.iter().map(|it| it.to_os_str_lossy()))
        .env("GIT_DIR", &location.git_dir)
        .env("GIT_COMMON_DIR", &location.common_dir)
        .env("GIT_INDEX_FILE", &location.index)
        .envs([("GIT_WORK_TREE", "."), ("GIT_OPTIONAL_LOCKS", "0")])
        .envs([("GIT_ALLOW_PROTOCOL", ""), ("GIT_NO_LAZY_FETCH", "1")]);
    output(command, job)
}

/// What Mercurial prints for `arguments` in `work_tree`, whose own settings it does not read.
pub fn hg(arguments: &[Vec<u8>], work_tree: &Path, spec: &Spec, job: &Job) -> Result<Vec<u8>> {
    let mut command = command("hg", work_tree, spec)?;
    command.args(arguments.iter().map(|it| it.to_os_str_lossy()));
    command.envs([("HGPLAIN", "1"), ("HGRCSKIPREPO", "1")]);
    output(command, job)
}

/// Where `program` is installed.
pub fn find(program: &str, spec: &Spec) -> Option<PathBuf> {
    Environment::new(&spec.environment).programs(program).next()
}

fn command(program: &str, dir: &Path, spec: &Spec) -> Result<Command> {
    let variables = spec.environment.iter().filter_map(|entry| entry.split_once_str("="));
    let file = find(program, spec).with_context(|| format!("{program} is not installed"))?;
    let mut command = Command::new(file);
    command
        .current_dir(dir)
        .env_clear()
        .envs(variables.map(|(name, value)| (name.to_os_str_lossy(), value.to_os_str_lossy())))
        .envs(Environment::new(&spec.environment).variable("HOME").map(|home| ("HOME", home)))
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    platform::detach(&mut command);
    Ok(command)
}

fn output(mut command: Command, job: &Job) -> Result<Vec<u8>> {
    let mut child = command.spawn()?;
    let stdout = child.stdout.take().ok_or(io::Error::from(io::ErrorKind::BrokenPipe))?;
    let (sender, receiver) = crossbeam_channel::bounded(1);
    let reader = thread::spawn("ask", move || {
        let mut output = Vec::new();
        let _ = sender.send(stdout.take(MAX_OUTPUT).read_to_end(&mut output).map(|_| output));
    });
    let deadline = Instant::now() + TIMEOUT;
    let output = loop {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Ok(output) => break output,
            Err(_) if reader.is_ok() && job.check().is_ok() && Instant::now() < deadline => {}
            Err(_) => break child.kill().and(Err(io::ErrorKind::TimedOut.into())),
        }
    };
    ensure!(child.wait()?.success(), "{} failed", command.get_program().display());
    Ok(output?)
}
