//! The Python that would run the current file, and the directories that it searches.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rxref_core::roots::python::{self, Choice, Probe};

use crate::Disk;

/// Where a prefix has a directory for each version.
const LIBS: [&str; 2] = ["lib", "lib64"];

#[derive(Default)]
pub struct Interpreter {
    choice: Option<Choice>,
    /// The standard library.
    pub standard: Option<PathBuf>,
    /// What is installed in the environment that was chosen for the project.
    pub own: Packages,
    /// What is installed for the user and for the system, if that is seen.
    pub shared: Packages,
}

#[derive(Default)]
pub struct Packages {
    /// Each `site-packages`, followed by what its `.pth` files add.
    pub dirs: Vec<PathBuf>,
    /// The dotted names that editable installs give to paths.
    pub mapped: Vec<(String, PathBuf)>,
}

impl Interpreter {
    pub fn of(disk: &Disk, from: &Path) -> Rc<Self> {
        disk.once(|| Self::new(disk, disk.origin.as_deref().unwrap_or(from)))
    }

    fn new(disk: &Disk, file: &Path) -> Self {
        let dir = file.parent().unwrap_or(file);
        let root = disk.roots.first().map_or(dir, |it| it);
        // A library's file is run by the project's Python.
        let is_installed = dir.iter().any(|it| it == "site-packages");
        let dir = if disk.is_ours(dir) && !is_installed { dir } else { root };
        let usual =
            || on_path(disk, dir).map(|(choice, version)| Self::bare(disk, choice, version));
        let Some(choice) = python::choose(&mut &*disk, root, dir) else {
            return usual().unwrap_or_default();
        };
        let prefix = Disk::tidy(&choice.prefix);
        let version = version_in(disk, &prefix).unwrap_or_default();
        let own = Packages::new(disk, sites(&prefix, &version));
        let config = disk.read(&prefix.join("pyvenv.cfg"));
        let setting = |key: &str| {
            let mut pairs = config.as_ref()?.lines().filter_map(|it| it.split_once('='));
            pairs.find(|it| it.0.trim() == key).map(|it| it.1.trim())
        };
        let home = setting("home").map_or(prefix.clone(), |it| above_bin(Path::new(it)));
        let is_open = config.is_none() || setting("include-system-site-packages") == Some("true");
        let base = Self::bare(disk, Choice { prefix: home, reason: String::new() }, Some(version));
        let shared = if is_open { base.shared } else { Packages::default() };
        Self {
            choice: Some(choice),
            standard: base.standard.or_else(|| usual()?.standard),
            own,
            shared,
        }
    }

    /// A Python outside any environment of the project's.
    fn bare(disk: &Disk, choice: Choice, version: Option<String>) -> Self {
        let prefix = &choice.prefix;
        let version = version.or_else(|| version_in(disk, prefix)).unwrap_or_default();
        let libraries = LIBS.iter().map(|it| prefix.join(it).join(&version));
        let mut libraries = libraries.chain([prefix.join("Lib")]);
        let standard = libraries.find(|it| disk.is_file(&it.join("os.py")));
        let home = disk.variable("HOME");
        let user = disk.variable("PYTHONUSERBASE").or(home.as_ref().map(|it| it.join(".local")));
        let mac =
            home.map(|it| it.join("Library/Python").join(version.trim_start_matches("python")));
        let mut dirs: Vec<_> = user.iter().flat_map(|it| sites(it, &version)).collect();
        dirs.extend(mac.map(|it| it.join("lib/python/site-packages")));
        dirs.retain(|_| disk.variable("PYTHONNOUSERSITE").is_none());
        dirs.extend([&prefix.join("local"), prefix].iter().flat_map(|it| sites(it, &version)));
        Self {
            choice: Some(choice),
            standard,
            own: Packages::default(),
            shared: Packages::new(disk, dirs),
        }
    }
}

/// Which Python serves `file`, and why.
pub fn describe(disk: &Disk, file: &Path) -> Vec<String> {
    let found = Interpreter::of(disk, file);
    let Some(Choice { prefix, reason }) = &found.choice else {
        return vec!["No Python is in the project or on PATH.".into()];
    };
    let mut lines =
        vec![format!("Python is that of {}, since {reason}.", Disk::tidy(prefix).display())];
    let unmet = disk.variable(python::OPTION).filter(|_| !reason.starts_with("rxref"));
    lines.extend(unmet.map(|it| {
        format!("rxref-python-environment is {}, which is no environment.", it.display())
    }));
    lines
}

impl Packages {
    fn new(disk: &Disk, sites: Vec<PathBuf>) -> Self {
        let mut all = Self::default();
        for site in sites.into_iter().filter(|it| it.is_dir()) {
            all.dirs.push(site.clone());
            for file in disk.list(&site) {
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                if name.ends_with(".pth") {
                    let paths = disk.parsed(&file, |it| it.whole().map(python::parse_paths));
                    all.dirs.extend(paths.iter().flat_map(|it| it.iter()).map(|it| site.join(it)));
                } else if name.starts_with("__editable__") && name.ends_with("finder.py") {
                    let pairs = disk.parsed(&file, |it| it.whole().map(python::parse_finder));
                    let pairs = pairs.iter().flat_map(|it| it.iter());
                    all.mapped.extend(pairs.map(|(name, path)| (name.clone(), site.join(path))));
                }
            }
        }
        all
    }
}

/// Where `prefix` may have the packages of `version`.  Debian has names of its own.
fn sites(prefix: &Path, version: &str) -> Vec<PathBuf> {
    let usual = LIBS.map(|it| prefix.join(it).join(version).join("site-packages"));
    let debian = [version, "python3"].map(|it| prefix.join("lib").join(it).join("dist-packages"));
    usual.into_iter().chain(debian).chain([prefix.join("Lib/site-packages")]).collect()
}

/// The name of the newest version's directory under `prefix`, such as `python3.12`.
fn version_in(disk: &Disk, prefix: &Path) -> Option<String> {
    let dirs = LIBS.iter().flat_map(|it| disk.list(&prefix.join(it)));
    let names = dirs.filter_map(|it| Some(it.file_name()?.to_str()?.to_owned()));
    names
        .filter(|it| it.starts_with("python") || it.starts_with("pypy"))
        .max_by_key(|it| crate::version(it))
}

fn above_bin(dir: &Path) -> PathBuf {
    dir.parent().filter(|_| dir.ends_with("bin")).unwrap_or(dir).into()
}

/// The first Python on `PATH` when it is started in `dir`, and its version if its name tells.
fn on_path(disk: &Disk, dir: &Path) -> Option<(Choice, Option<String>)> {
    disk.search_path("PATH").into_iter().find_map(|bin| {
        let program = disk.first(["python3", "python", "python.exe"].map(|it| bin.join(it)))?;
        if bin.ends_with("shims") {
            return behind_shim(disk, bin.parent()?, dir).map(|it| (it, None));
        }
        // The link leads to `bin/python3.12`, which goes with `lib/python3.12`.
        let program = std::fs::canonicalize(program).ok()?;
        let version =
            program.file_name()?.to_str().filter(|it| it.contains("3.")).map(String::from);
        let prefix = above_bin(program.parent()?);
        Some((Choice { prefix, reason: "it is the first on PATH".into() }, version))
    })
}

/// The version that pyenv, asdf or mise at `root` would start.  A version may be only a prefix.
fn behind_shim(disk: &Disk, root: &Path, dir: &Path) -> Option<Choice> {
    let of_file = |file: PathBuf| {
        let text = disk.read(&file)?;
        let mut lines = text.lines().filter(|it| !it.starts_with('#'));
        let is_shared = file.ends_with(".tool-versions");
        let line =
            if is_shared { lines.find_map(|it| it.strip_prefix("python ")) } else { lines.next() };
        Some((line?.split_whitespace().next()?.to_owned(), file.display().to_string()))
    };
    let set = disk.variable("PYENV_VERSION");
    let set =
        set.and_then(|it| Some((it.to_str()?.split(':').next()?.into(), "PYENV_VERSION".into())));
    let files =
        dir.ancestors().flat_map(|it| [it.join(".python-version"), it.join(".tool-versions")]);
    let (version, source) =
        set.or_else(|| files.chain([root.join("version")]).find_map(of_file))?;
    let all = ["versions", "installs/python"].into_iter().flat_map(|it| disk.list(&root.join(it)));
    let fits = |it: &PathBuf| {
        let name = it.file_name().unwrap_or_default().to_string_lossy();
        format!("{name}.").starts_with(&format!("{version}."))
    };
    let prefix = all.filter(fits).max_by_key(|it| crate::version(&it.to_string_lossy()))?;
    Some(Choice { prefix, reason: format!("{source} names it") })
}

impl Probe for &Disk<'_> {
    fn exists(&mut self, path: &Path) -> bool {
        path.exists()
    }

    fn names(&mut self, dir: &Path, choose: fn(&str) -> bool) -> Vec<String> {
        let names =
            self.list(dir).into_iter().filter_map(|it| Some(it.file_name()?.to_str()?.into()));
        names.filter(|it: &String| choose(it)).collect()
    }

    fn text(&mut self, file: &Path) -> Option<String> {
        self.read(file)
    }

    fn variable(&self, name: &str) -> Option<PathBuf> {
        Disk::variable(self, name)
    }
}
