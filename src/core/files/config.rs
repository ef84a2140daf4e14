//! The few Git settings that bear on the file list.
//!
//! Includes are followed here and not by `gix-config`, which would open whatever
//! a repository names, and would not say which missing files it looked for.
//! Where anything is in doubt, Git is asked.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::location::{Inputs, Location};
use super::{Spec, command, glob};
use crate::job::Job;
use crate::platform::fs;

/// Git allows a depth of ten; a count also ends includes that multiply.
const MAX_FILES: usize = 100;

/// The bytes of all the files together.
const MAX_SIZE: u64 = 1 << 20;

/// Each `hasconfig` is tried against each address.
const MAX_URLS: usize = 100;
const MAX_CONDITION: usize = 4096;

/// Apple's Git reads one of these first, according to which tools are installed.
const APPLE_FILES: [&str; 2] = [
    "/Library/Developer/CommandLineTools/usr/share/git-core/gitconfig",
    "/Applications/Xcode.app/Contents/Developer/usr/share/git-core/gitconfig",
];

#[derive(Default)]
pub struct Config {
    pub excludes_file: Option<PathBuf>,
    pub ignore_case: bool,
    pub precompose: bool,
    pub sha256: bool,
}

/// A setting that bears on the file list, or on which files of settings are read.
#[derive(Debug, PartialEq)]
pub enum Setting {
    ExcludesFile(Vec<u8>),
    IgnoreCase(bool),
    Precompose(bool),
    Sha256(bool),
    WorktreeConfig(bool),
    Url(Vec<u8>),
    Include { condition: Option<Vec<u8>>, path: Vec<u8> },
}

struct Reader<'a> {
    config: Config,
    spec: &'a Spec,
    location: &'a Location,
    inputs: &'a mut Inputs,
    files_left: usize,
    bytes_left: u64,
    has_worktree_config: bool,
    urls: Vec<Vec<u8>>,
    /// Those of all the files, once a first reading has shown that a condition needs them.
    all_urls: Option<Vec<Vec<u8>>>,
    needs_urls: bool,
    is_doubtful: bool,
}

impl Config {
    pub(super) fn read(location: &Location, spec: &Spec, inputs: &mut Inputs, job: &Job) -> Self {
        let mut reader = Reader::read_all(location, spec, inputs, None);
        if reader.needs_urls {
            let urls = reader.urls;
            reader = Reader::read_all(location, spec, inputs, Some(urls));
        }
        let Reader { mut config, is_doubtful, .. } = reader;
        if is_doubtful {
            config.ask_git(location, spec, inputs, job);
        }
        config
    }

    /// If Git gives no answer, what we made of the files stands.
    fn ask_git(&mut self, location: &Location, spec: &Spec, inputs: &mut Inputs, job: &Job) {
        let ask = |more: &[&[u8]]| {
            command::git(&[&[&b"config"[..], b"-z"], more].concat(), location, spec, job)
        };
        let Ok(all) = ask(&[b"--show-origin", b"--name-only", b"--list"]) else { return };
        let mut files: Vec<_> =
            all.split_str("\0").filter_map(|it| it.strip_prefix(b"file:")).collect();
        files.dedup();
        files.iter().for_each(|file| inputs.note(&location.work_tree.join(fs::path(file))));
        let get = |kind: &[u8], key: &[u8]| ask(&[kind, b"--get", key]).ok();
        let flag = |key: &[u8]| get(b"--bool", key).is_some_and(|it| it == b"true\0");
        self.ignore_case = flag(b"core.ignoreCase");
        self.precompose = flag(b"core.precomposeUnicode");
        self.excludes_file = match get(b"--path", b"core.excludesFile") {
            Some(file) => file.strip_suffix(b"\0").map(fs::path),
            None => user_file(spec, "ignore"),
        };
    }
}

impl Setting {
    /// The settings in the text of a file, in order, or `None` if it is malformed.
    pub fn parse(text: &[u8]) -> Option<Vec<Self>> {
        let origin = gix_config::file::Metadata::api();
        let file =
            gix_config::File::from_bytes_no_includes(text, origin, Default::default()).ok()?;
        let mut settings = Vec::new();
        for section in file.sections() {
            let name = section.header().name().to_ascii_lowercase();
            let subsection = section.header().subsection_name().map(|it| it.as_bytes());
            // A name with no `=` is true.
            let flag = |key| Some(section.value_implicit(key)?.is_none_or(|it| is_true(&it)));
            let all = |key| section.values(key).into_iter().map(|value| value.to_vec());
            match (&name[..], subsection) {
                (b"core", None) => {
                    settings.extend(all("excludesFile").map(Self::ExcludesFile));
                    settings.extend(flag("ignoreCase").map(Self::IgnoreCase));
                    settings.extend(flag("precomposeUnicode").map(Self::Precompose));
                }
                (b"extensions", None) => {
                    settings.extend(all("objectFormat").map(|it| Self::Sha256(it == b"sha256")));
                    settings.extend(flag("worktreeConfig").map(Self::WorktreeConfig));
                }
                (b"remote", Some(_)) => settings.extend(all("url").map(Self::Url)),
                (b"includeif", Some(condition)) if condition.len() > MAX_CONDITION => return None,
                (b"include", None) | (b"includeif", Some(_)) => {
                    let include =
                        |path| Self::Include { condition: subsection.map(Vec::from), path };
                    settings.extend(all("path").take(MAX_FILES + 1).map(include));
                }
                _ => {}
            }
        }
        Some(settings)
    }
}

impl<'a> Reader<'a> {
    fn read_all(
        location: &'a Location,
        spec: &'a Spec,
        inputs: &'a mut Inputs,
        all_urls: Option<Vec<Vec<u8>>>,
    ) -> Self {
        let mut reader = Self {
            config: Config { excludes_file: user_file(spec, "ignore"), ..Config::default() },
            spec,
            location,
            inputs,
            files_left: MAX_FILES,
            bytes_left: MAX_SIZE,
            has_worktree_config: false,
            urls: Vec::new(),
            all_urls,
            needs_urls: false,
            is_doubtful: false,
        };
        for file in reader.system_files().into_iter().chain(global_files(spec)) {
            reader.read(&location.work_tree.join(file));
        }
        reader.read(&location.common_dir.join("config"));
        if reader.has_worktree_config {
            reader.read(&location.git_dir.join("config.worktree"));
        }
        reader.read_environment();
        reader
    }

    fn system_files(&mut self) -> Vec<PathBuf> {
        if self.spec.variable("GIT_CONFIG_NOSYSTEM").is_some_and(is_true) {
            return Vec::new();
        } else if let Some(file) = self.spec.variable("GIT_CONFIG_SYSTEM") {
            return vec![fs::path(file)];
        }
        // The names are built into Git, and only a system's own Git surely has these.
        let is_usual = |git| git == Path::new("/usr/bin/git") || git == Path::new("/bin/git");
        self.is_doubtful |= !command::find("git", self.spec).as_deref().is_none_or(is_usual);
        let apple = APPLE_FILES.into_iter().filter(|_| cfg!(target_os = "macos"));
        apple.chain(["/etc/gitconfig"]).map(PathBuf::from).collect()
    }

    fn read_environment(&mut self) {
        let spec = self.spec;
        let keys = spec.environment.iter().filter_map(|it| it.strip_prefix(b"GIT_CONFIG_KEY_"));
        let matters = |key: &[u8]| {
            let key = key.to_ascii_lowercase();
            ["core.excludesfile", "core.ignorecase", "core.precompose", "include", ".url"]
                .iter()
                .any(|it| key.contains_str(it))
        };
        self.is_doubtful |= keys.chain(spec.variable("GIT_CONFIG_PARAMETERS")).any(matters);
    }

    fn read(&mut self, path: &Path) {
        self.is_doubtful |= self.files_left == 0;
        let Some(left) = self.files_left.checked_sub(1) else { return };
        self.files_left = left;
        let text = self.inputs.read(path, self.bytes_left).unwrap_or_else(|error| {
            self.is_doubtful |= error.kind() == ErrorKind::FileTooLarge;
            Vec::new()
        });
        self.bytes_left -= text.len() as u64;
        let settings = Setting::parse(&text);
        self.is_doubtful |= settings.is_none();
        // Extensions count only in the repository's own file.
        let is_own = path == self.location.common_dir.join("config");
        for setting in settings.into_iter().flatten() {
            match setting {
                Setting::ExcludesFile(name) => self.config.excludes_file = Some(self.expand(&name)),
                Setting::IgnoreCase(value) => self.config.ignore_case = value,
                Setting::Precompose(value) => self.config.precompose = value,
                Setting::Sha256(value) if is_own => self.config.sha256 = value,
                Setting::WorktreeConfig(value) if is_own => self.has_worktree_config = value,
                Setting::Sha256(_) | Setting::WorktreeConfig(_) => {}
                Setting::Url(url) if self.urls.len() < MAX_URLS && url.len() <= MAX_CONDITION => {
                    self.urls.push(url);
                }
                Setting::Url(_) => self.is_doubtful = true,
                Setting::Include { condition, path: name } => {
                    if self.files_left == 0 || condition.is_none_or(|it| self.holds(&it, path)) {
                        let name = self.expand(&name);
                        self.read(&path.parent().unwrap_or(path).join(name));
                    } else {
                        self.files_left -= 1;
                    }
                }
            }
        }
    }

    /// Whether an `includeIf` condition, found in `file`, holds.
    fn holds(&mut self, condition: &[u8], file: &Path) -> bool {
        if let Some(glob) = condition.strip_prefix(b"hasconfig:remote.*.url:") {
            self.needs_urls = true;
            return self.all_urls.iter().flatten().any(|url| glob::matches(glob, url, false));
        }
        let (kind, glob) = condition.split_once_str(":").unwrap_or_default();
        let glob = [glob, if glob.ends_with(b"/") { b"**" } else { b"" }].concat();
        match kind {
            b"gitdir" | b"gitdir/i" => {
                let git_dir = fs::name(&self.location.git_dir);
                let names = [fs::true_name(&git_dir).unwrap_or_default(), git_dir];
                let fits = |glob: &Vec<u8>| {
                    names.iter().any(|it| glob::matches(glob, it, kind != b"gitdir"))
                };
                self.git_dir_globs(&glob, file).iter().any(fits)
            }
            b"onbranch" => self.branch().is_some_and(|it| glob::matches(&glob, &it, false)),
            _ => {
                self.is_doubtful = true;
                false
            }
        }
    }

    /// The absolute forms of `glob`: as Git makes it, and with its links resolved.
    ///
    /// Git also tries the name by which the user came, and a tree has only its true name.
    fn git_dir_globs(&mut self, glob: &[u8], file: &Path) -> Vec<Vec<u8>> {
        let (base, rest) = if let Some(rest) = glob.strip_prefix(b"./") {
            (super::parent(&fs::true_name(&fs::name(file)).unwrap_or_default()).to_vec(), rest)
        } else if let Some((home, rest)) = self.spec.home("").zip(glob.strip_prefix(b"~/")) {
            let home = fs::name(&home);
            (fs::true_directory(&home).unwrap_or(home), rest)
        } else if self.expand(glob).is_absolute() {
            (Vec::new(), glob)
        } else {
            return vec![[b"**/", glob].concat()];
        };
        let plain = super::parent(
            &rest[..rest.find_byteset(glob::SPECIAL).map_or(rest.len(), |it| it + 1)],
        );
        let resolved = fs::true_directory(&[&base, plain].concat()).ok();
        let resolved = resolved.filter(|_| !plain.contains_str("./") && !plain.contains_str("//"));
        let forms =
            resolved.map(|dir| (dir, &rest[plain.len()..])).into_iter().chain([(base, rest)]);
        forms.map(|(dir, rest)| [&glob::escape(&dir), rest].concat()).collect()
    }

    fn branch(&mut self) -> Option<Vec<u8>> {
        let head = self.location.git_dir.join("HEAD");
        let text = self.inputs.read(&head, 1 << 12).unwrap_or_default();
        let branch =
            text.strip_prefix(b"ref:").and_then(|it| it.trim().strip_prefix(b"refs/heads/"));
        // With a reftable, that is all that the file ever says.
        if head.is_symlink() || branch == Some(b".invalid") {
            self.inputs.note(&self.location.git_dir.join("reftable/tables.list"));
            self.is_doubtful = true;
        }
        branch.map(Vec::from)
    }

    fn expand(&mut self, name: &[u8]) -> PathBuf {
        if let Some(home) = self.spec.home("").filter(|_| name.starts_with(b"~/")) {
            return fs::path(&[&fs::name(&home), &name[2..]].concat());
        }
        self.is_doubtful |= ["~", "%(", ":("].iter().any(|start| name.starts_with_str(start));
        fs::path(name)
    }
}

fn global_files(spec: &Spec) -> Vec<PathBuf> {
    match spec.variable("GIT_CONFIG_GLOBAL") {
        Some(file) => vec![fs::path(file)],
        None => user_file(spec, "config").into_iter().chain(spec.home(".gitconfig")).collect(),
    }
}

fn user_file(spec: &Spec, name: &str) -> Option<PathBuf> {
    Some(spec.config_home()?.join("git").join(name))
}

fn is_true(value: &[u8]) -> bool {
    gix_config::Boolean::try_from(value.as_bstr()).is_ok_and(|it| it.0)
}
