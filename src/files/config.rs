//! The few Git settings that bear on the file list.
//!
//! Includes are followed here and not by `gix-config`, which would open whatever
//! a repository names, and would not say which missing files it looked for.

use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use gix_glob::wildmatch::Mode;

use super::Spec;
use super::repository::Inputs;
use crate::platform::fs;

/// Git allows a depth of ten; a count also ends includes that multiply.
const MAX_FILES: usize = 100;

#[derive(Default)]
pub struct Config {
    pub excludes_file: Option<PathBuf>,
    pub ignore_case: bool,
    pub sha256: bool,
}

struct Reader<'a> {
    config: Config,
    spec: &'a Spec,
    git_dir: &'a Path,
    inputs: &'a mut Inputs,
    files_left: usize,
}

impl Config {
    pub fn read(spec: &Spec, git_dir: &Path, common_dir: &Path, inputs: &mut Inputs) -> Self {
        let path = |name| spec.variable(name).filter(|value| !value.is_empty()).map(fs::path);
        let home = path("HOME");
        let xdg = path("XDG_CONFIG_HOME").or_else(|| Some(home.as_ref()?.join(".config")));
        let mut files = Vec::new();
        if spec.variable("GIT_CONFIG_NOSYSTEM").is_none_or(|it| matches!(it, b"" | b"0" | b"false"))
        {
            files.push(path("GIT_CONFIG_SYSTEM").unwrap_or_else(|| "/etc/gitconfig".into()));
        }
        if let Some(global) = spec.variable("GIT_CONFIG_GLOBAL") {
            files.push(fs::path(global));
        } else {
            files.extend(xdg.as_ref().map(|dir| dir.join("git/config")));
            files.extend(home.map(|dir| dir.join(".gitconfig")));
        }
        files.extend([common_dir.join("config"), git_dir.join("config.worktree")]);

        let config =
            Self { excludes_file: xdg.map(|dir| dir.join("git/ignore")), ..Self::default() };
        let mut reader = Reader { config, spec, git_dir, inputs, files_left: MAX_FILES };
        files.iter().for_each(|file| reader.read(file));
        reader.config
    }
}

impl Reader<'_> {
    fn read(&mut self, path: &Path) {
        let Some(left) = self.files_left.checked_sub(1) else { return };
        self.files_left = left;
        let Some(text) = self.inputs.read(path) else { return };
        let origin = gix_config::file::Metadata::api();
        let Ok(file) = gix_config::File::from_bytes_no_includes(&text, origin, Default::default())
        else {
            return;
        };
        let dir = path.parent().unwrap_or(path);
        for section in file.sections() {
            let name = section.header().name().to_ascii_lowercase();
            match (&name[..], section.header().subsection_name()) {
                (b"core", None) => {
                    if let Some(file) = section.value("excludesFile") {
                        self.config.excludes_file = Some(fs::path(&self.expand_home(&file)));
                    }
                    if let Some(value) = section.value_implicit("ignoreCase") {
                        let is_true = |it| gix_config::Boolean::try_from(it).is_ok_and(|it| it.0);
                        self.config.ignore_case = value.is_none_or(is_true);
                    }
                }
                (b"extensions", None) => {
                    self.config.sha256 |=
                        section.value("objectFormat").is_some_and(|it| it == "sha256");
                }
                (b"include" | b"includeif", condition)
                    if condition.is_none_or(|condition| self.holds(condition, dir)) =>
                {
                    for file in section.values("path") {
                        self.read(&dir.join(fs::path(&self.expand_home(&file))));
                    }
                }
                _ => {}
            }
        }
    }

    /// Whether an `includeIf` condition, found in a file in `dir`, holds.
    fn holds(&mut self, condition: &[u8], dir: &Path) -> bool {
        let Some((kind, glob)) = condition.split_once_str(":") else { return false };
        let mut glob = self.expand_home(glob);
        if glob.ends_with(b"/") {
            glob.extend(b"**");
        }
        let mut mode = Mode::NO_MATCH_SLASH_LITERAL;
        let subject = match kind {
            b"gitdir" | b"gitdir/i" => {
                mode.set(Mode::IGNORE_CASE, kind == b"gitdir/i");
                if glob.starts_with(b"./") {
                    glob.splice(..1, fs::name(dir));
                } else if !fs::path(&glob).is_absolute() {
                    glob.splice(..0, *b"**/");
                }
                fs::true_name(&fs::name(self.git_dir)).ok()
            }
            b"onbranch" => self
                .inputs
                .read(&self.git_dir.join("HEAD"))
                .and_then(|head| head.trim().strip_prefix(b"ref: refs/heads/").map(<[u8]>::to_vec)),
            _ => None,
        };
        subject.is_some_and(|subject| gix_glob::wildmatch(glob.as_bstr(), subject.as_bstr(), mode))
    }

    fn expand_home(&self, name: &[u8]) -> Vec<u8> {
        match (name.starts_with(b"~/"), self.spec.variable("HOME")) {
            (true, Some(home)) => [home, &name[1..]].concat(),
            _ => name.to_vec(),
        }
    }
}
