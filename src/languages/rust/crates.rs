//! From `mod`, `super`, `crate` and a crate's name to a file, by Cargo's rules.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;
use rxref_facts::lists;

use super::cargo::{self, MANIFEST, library};
use crate::{Disk, Located};

/// How many files are read for the one that declares a module, and how many bytes of each.
const MAX_OTHERS: usize = 512;
const MAX_SCANNED: usize = 1 << 20;

/// The file of a module.  The reader writes `path` as a word that says how, and an argument.
pub fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let dir = from.parent().unwrap_or(from);
    let outward = || std::iter::successors(Some(from.to_owned()), |it| parent(disk, it)).take(64);
    match path.split_once(' ').unwrap_or((path, "")) {
        ("mod", name) => {
            let dirs = (!is_top(from)).then(|| from.with_extension("")).into_iter();
            let files = |it: PathBuf| [it.join(format!("{name}.rs")), it.join(name).join("mod.rs")];
            disk.first(dirs.chain([dir.into()]).flat_map(files)).into()
        }
        ("path", path) => disk.first([dir.join(path)]).into(),
        ("super", levels) => levels.parse().ok().and_then(|it| outward().nth(it)).into(),
        ("crate", _) => outward().last().map(|it| root(disk, it)).into(),
        ("extern", name) => locate_crate(disk, from, "", name),
        _ => standard(disk, "std/src/prelude/v1.rs"),
    }
}

/// The root of the crate that `from` knows as `name`.
pub fn locate_crate(disk: &Disk, from: &Path, _: &str, name: &str) -> Located {
    if lists("std core alloc proc_macro", name) {
        return standard(disk, &format!("{name}/src/lib.rs"));
    }
    cargo::locate(disk, from, name).unwrap_or(Located::Unknown)
}

/// Whether the files of the modules of `file` lie beside it.
fn is_top(file: &Path) -> bool {
    ["mod.rs", "lib.rs", "main.rs"].iter().any(|it| file.ends_with(it))
}

/// The file that declares the module in `file`.
fn parent(disk: &Disk, file: &Path) -> Option<PathBuf> {
    let own =
        if file.ends_with("mod.rs") { file.parent()?.into() } else { file.with_extension("") };
    let (dir, name) = (own.parent()?, own.file_name()?.to_str()?);
    let usual = ["mod.rs", "lib.rs", "main.rs"].map(|it| dir.join(it));
    let mut files: Vec<_> = [dir.with_extension("rs")].into_iter().chain(usual).collect();
    files.retain(|it| it != file && disk.is_file(it));
    let declares = |other: &PathBuf| {
        let modules = disk.parsed(other, |it| Ok(Modules::of(it.start(MAX_SCANNED))));
        modules.is_some_and(|it| {
            let is_beside = files.contains(other)
                || other.parent() == Some(dir) && !disk.is_dir(&other.with_extension(""));
            it.paths.iter().any(|it| Disk::tidy(&other.with_file_name("").join(it)) == file)
                || is_beside && it.names.iter().any(|it| it == name)
        })
    };
    let is_target = ["bin", "tests", "examples", "benches"].iter().any(|it| dir.ends_with(it));
    let is_root = is_top(file) && !file.ends_with("mod.rs");
    let declared = files.iter().find(|it| declares(it)).cloned();
    if declared.is_some() || is_root || is_target && files.is_empty() && !is_top(file) {
        return declared;
    }
    // With `#[path]` any file may declare it, and the modules of such a file lie beside that.
    let package = disk.above(file, MANIFEST).map(|it| it.with_file_name("src"));
    let dirs = file.ancestors().skip(1).take(3).map(PathBuf::from).chain(package);
    let others = dirs.flat_map(|it| disk.list(&it));
    let others = others.filter(|it| it != file && it.extension() == file.extension());
    others.take(MAX_OTHERS).find(declares).or(files.first().cloned())
}

/// The modules that a file declares without a body: by their names, or by a `#[path]`.
#[derive(Default)]
struct Modules {
    names: Vec<String>,
    paths: Vec<String>,
}

impl Modules {
    fn of(text: &str) -> Self {
        static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
            let pattern = r#"(?-u)path\s*=\s*"((?u:[^"\n])+\.rs)"|\bmod (?:r#)?(\w+);"#;
            Regex::new(pattern).expect("the pattern is valid")
        });
        let (mut all, mut has_path) = (Self::default(), false);
        for found in DECLARATION.captures_iter(text).take(4096) {
            all.paths.extend(found.get(1).map(|it| it.as_str().into()));
            all.names.extend(found.get(2).filter(|_| !has_path).map(|it| it.as_str().into()));
            has_path = found.get(1).is_some();
        }
        all
    }
}

/// The root of the crate of `file`, which no file above it declares.
fn root(disk: &Disk, file: PathBuf) -> PathBuf {
    let library = || {
        let dir = disk.above(&file, MANIFEST)?.parent()?.to_owned();
        let inner = file.strip_prefix(dir.join("src")).ok()?;
        let is_root = inner.starts_with("bin") || inner.ends_with("main.rs");
        library(disk, &dir).or_else(|| disk.first([dir.join("src/main.rs")])).filter(|_| !is_root)
    };
    library().unwrap_or(file)
}

/// A file of the standard library, which the component `rust-src` puts on disk.
fn standard(disk: &Disk, file: &str) -> Located {
    let home = disk.variable("RUSTUP_HOME").or(disk.variable("HOME").map(|it| it.join(".rustup")));
    let mut toolchains = home.map_or(Vec::new(), |home| disk.list(&home.join("toolchains")));
    toolchains.sort_by_key(|it| !it.to_string_lossy().contains("stable-"));
    let systems = disk.installations("rustc").into_iter().chain(toolchains);
    let dirs = systems.map(|it| it.join("lib/rustlib/src/rust/library"));
    let dirs = disk.variable("RUST_SRC_PATH").into_iter().chain(dirs);
    Located::Standard(disk.first(dirs.map(|dir| dir.join(file))).into_iter().collect())
}
