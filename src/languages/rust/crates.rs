//! From `mod`, `super`, `crate` and a crate's name to a file, by Cargo's rules.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rxref_facts::lists;
use toml::{Table, Value};

use crate::{Disk, Located};

const MANIFEST: &str = "Cargo.toml";
/// What is needed of a manifest, and of a lock file.
const FIELDS: &str = "package.name package.version lib.name lib.path dependencies dev-dependencies \
    build-dependencies target workspace.dependencies";
const SECTIONS: [&str; 3] = ["dependencies", "dev-dependencies", "build-dependencies"];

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
    let find = || {
        let file = disk.above(from, MANIFEST)?;
        let (dir, own) = (file.parent()?, manifest(disk, &file)?);
        let title = text(&own, "lib", "name").or(text(&own, "package", "name"));
        if title.is_some_and(|it| it.replace('-', "_") == name) {
            return Some(library(disk, dir).into());
        }
        let platforms = own.get("target").and_then(Value::as_table).into_iter().flatten();
        let mut tables = [&*own].into_iter().chain(platforms.filter_map(|it| it.1.as_table()));
        let (key, entry) = tables.find_map(|table| dependency(table, name))?;
        let found = source(disk, dir, key, entry).and_then(|dir| library(disk, &dir));
        Some(found.map_or(Located::Outside, |file| Located::Files(vec![file])))
    };
    find().unwrap_or(Located::Unknown)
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
    let declares = |it: &PathBuf| {
        let spellings = [format!("mod {name};"), format!("mod r#{name};")];
        disk.read(it).is_some_and(|text| spellings.iter().any(|it| text.contains(it)))
    };
    let is_root = is_top(file) && !file.ends_with("mod.rs");
    match &files[..] {
        _ if is_root => files.into_iter().find(declares),
        [only] => Some(only.clone()),
        _ => files.iter().find(|it| declares(it)).or(files.first()).cloned(),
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

/// The root of the library of the package in `dir`.
fn library(disk: &Disk, dir: &Path) -> Option<PathBuf> {
    let manifest = manifest(disk, &dir.join(MANIFEST))?;
    disk.first([dir.join(text(&manifest, "lib", "path").unwrap_or("src/lib.rs"))])
}

fn dependency<'t>(table: &'t Table, name: &str) -> Option<(&'t String, &'t Value)> {
    let sections = SECTIONS.iter().filter_map(|&section| table.get(section)?.as_table());
    sections.flatten().find(|(key, _)| key.replace('-', "_") == name)
}

/// The directory of the package that the manifest in `dir` describes by `entry`.
fn source(disk: &Disk, dir: &Path, key: &str, entry: &Value) -> Option<PathBuf> {
    let string = |key| entry.get(key).and_then(Value::as_str);
    if entry.get("workspace").is_some() {
        return dir.ancestors().find_map(|top| {
            let outer = manifest(disk, &top.join(MANIFEST))?;
            let entry = outer.get("workspace")?.get("dependencies")?.get(key)?;
            entry.get("workspace").is_none().then(|| source(disk, top, key, entry))?
        });
    }
    let version = entry.as_str().or(string("version")).unwrap_or("");
    let path = string("path").map(|path| Disk::tidy(&dir.join(path)));
    path.or_else(|| installed(disk, dir, string("package").unwrap_or(key), version))
}

/// The source of the locked version of `package`: vendored, in the registry, or checked out.
fn installed(disk: &Disk, dir: &Path, package: &str, wanted: &str) -> Option<PathBuf> {
    let places = [dir].into_iter().chain(disk.roots.iter().map(PathBuf::as_path));
    let lock = places.filter_map(|dir| disk.above(&dir.join(MANIFEST), "Cargo.lock")).last()?;
    let (top, locked) = (lock.parent()?, manifest(disk, &lock)?);
    let entries = locked.get("package")?.as_array()?.iter();
    let entries = entries.filter(|it| it.get("name").and_then(Value::as_str) == Some(package));
    let wanted = wanted.trim_start_matches(['^', '~', '=', '>', ' ']);
    let agreement = |it: &&str| it.bytes().zip(wanted.bytes()).take_while(|(a, b)| a == b).count();
    let version = entries.filter_map(|it| it.get("version")?.as_str()).max_by_key(agreement)?;
    let name = format!("{package}-{version}");
    let home = disk.variable("CARGO_HOME").or(disk.variable("HOME").map(|it| it.join(".cargo")));
    let registries = home.map_or(Vec::new(), |home| disk.list(&home.join("registry/src")));
    let vendored = [&name, package].map(|it| top.join("vendor").join(it)).into_iter();
    let registered = registries.iter().map(|it| it.join(&name));
    let checkouts = disk.libraries.iter().filter(|it| it.iter().any(|it| it == "checkouts"));
    let checkouts =
        checkouts.flat_map(|it| [it.clone(), it.join(package), it.join("crates").join(package)]);
    vendored.chain(registered).chain(checkouts).find(|dir| {
        let manifest = manifest(disk, &dir.join(MANIFEST));
        manifest.is_some_and(|it| text(&it, "package", "name") == Some(package))
    })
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

fn manifest(disk: &Disk, file: &Path) -> Option<Arc<Table>> {
    disk.parsed(file, |it| it.toml(FIELDS))
}

fn text<'t>(table: &'t Table, section: &str, key: &str) -> Option<&'t str> {
    table.get(section)?.get(key)?.as_str()
}
