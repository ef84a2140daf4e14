//! From a crate's name to the root of the version that Cargo would build.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::{Table, Value};

use crate::{Disk, Located};

pub const MANIFEST: &str = "Cargo.toml";
const SECTIONS: [&str; 3] = ["dependencies", "dev-dependencies", "build-dependencies"];

/// What is needed of a manifest, of a lock file and of Cargo's settings.
const FIELDS: &str = "package.name package.version package.source package.dependencies lib.name \
    lib.path dependencies dev-dependencies build-dependencies target workspace.dependencies patch";

/// The root of the crate that `from` knows as `name`.
pub fn locate(disk: &Disk, from: &Path, name: &str) -> Option<Located> {
    let dir = &package_of(disk, from)?;
    let own = manifest(disk, &dir.join(MANIFEST))?;
    if title(&own).is_some_and(|it| it == name) {
        return Some(library(disk, dir).into());
    }
    let platforms = own.get("target").and_then(Value::as_table).into_iter().flatten();
    let tables = [&*own].into_iter().chain(platforms.filter_map(|it| it.1.as_table()));
    let sections =
        tables.flat_map(|table| SECTIONS.iter().filter_map(|&it| table.get(it)?.as_table()));
    let all: Vec<_> = sections.flatten().collect();
    let source = |(key, entry): &(&String, &Value)| source(disk, dir, dir, key, entry);
    if let Some(dependency) = all.iter().find(|it| it.0.replace('-', "_") == name) {
        let found = source(dependency).and_then(|dir| library(disk, &dir));
        return Some(found.map_or(Located::Outside, |file| Located::Files(vec![file])));
    }
    // Every name that no scope has is asked about, so a download is read only if its name is like.
    let bare = |it: &str| it.replace(['-', '_'], "");
    let may_be = |(key, entry): &&(&String, &Value)| {
        let is_near = entry.get("path").or(entry.get("workspace")).is_some();
        entry.get("package").is_none() && (is_near || bare(key).contains(&bare(name)))
    };
    let has_title = |dir: &PathBuf| {
        manifest(disk, &dir.join(MANIFEST))
            .is_some_and(|it| title(&it).is_some_and(|it| it == name))
    };
    name.starts_with(char::is_lowercase).then_some(())?;
    Some(library(disk, &all.iter().filter(may_be).filter_map(source).find(has_title)?).into())
}

/// Which package and lock file serve `file`.
pub fn describe(disk: &Disk, file: &Path) -> Vec<String> {
    let Some(dir) = package_of(disk, file) else {
        return vec![format!("No {MANIFEST} has this file.")];
    };
    let versions = match lock(disk, &dir) {
        Some(lock) => format!("Their versions are those of {}.", lock.display()),
        None => "There is no Cargo.lock, so only those with a path are found.".into(),
    };
    vec![format!("Crates are those that {} depends on.", dir.join(MANIFEST).display()), versions]
}

/// The root of the library of the package in `dir`.
pub fn library(disk: &Disk, dir: &Path) -> Option<PathBuf> {
    let manifest = manifest(disk, &dir.join(MANIFEST))?;
    disk.first([dir.join(text(&manifest, "lib", "path").unwrap_or("src/lib.rs"))])
}

/// The directory of the package above `file`, or else of one whose library's path leads there.
fn package_of(disk: &Disk, file: &Path) -> Option<PathBuf> {
    let is_package = |it: &PathBuf| manifest(disk, it).is_some_and(|it| it.contains_key("package"));
    let reaches = |it: &PathBuf| {
        let root = it.parent().and_then(|dir| library(disk, dir));
        root.is_some_and(|root| file.starts_with(root.with_file_name("")))
    };
    let above = disk.above(file, MANIFEST).filter(is_package);
    Some(above.or_else(|| disk.called(MANIFEST).into_iter().find(reaches))?.parent()?.into())
}

/// The name of a package's library.
fn title(manifest: &Table) -> Option<String> {
    Some(text(manifest, "lib", "name").or(text(manifest, "package", "name"))?.replace('-', "_"))
}

/// The directory of what the package in `user` depends on by `entry`, which is written in `dir`.
fn source(disk: &Disk, user: &Path, dir: &Path, key: &str, entry: &Value) -> Option<PathBuf> {
    let string = |key| entry.get(key).and_then(Value::as_str);
    if entry.get("workspace").is_some() {
        return dir.ancestors().find_map(|top| {
            let outer = manifest(disk, &top.join(MANIFEST))?;
            let entry = outer.get("workspace")?.get("dependencies")?.get(key)?;
            entry.get("workspace").is_none().then(|| source(disk, user, top, key, entry))?
        });
    }
    let version = entry.as_str().or(string("version")).unwrap_or("");
    // A package that was downloaded has no siblings.
    let path = string("path").map(|path| Disk::tidy(&dir.join(path))).filter(|it| disk.is_dir(it));
    path.or_else(|| installed(disk, user, string("package").unwrap_or(key), version))
}

/// The lock file of the package in `dir`, or for a library that of the project.
fn lock(disk: &Disk, dir: &Path) -> Option<PathBuf> {
    let is_ours =
        |it: &&Path| disk.is_ours(it) && !it.iter().any(|it| it == "vendor" || it == "registry");
    let origin = disk.origin.as_deref().and_then(Path::parent);
    let starts = [dir].into_iter().chain(origin).filter(is_ours);
    let mut starts = starts.chain(disk.roots.iter().map(PathBuf::as_path)).chain([dir]);
    starts.find_map(|dir| disk.above(&dir.join(MANIFEST), "Cargo.lock"))
}

/// The source of `package` for the one in `user`: a patch, vendored, downloaded or checked out.
fn installed(disk: &Disk, user: &Path, package: &str, wanted: &str) -> Option<PathBuf> {
    let Some(lock) = lock(disk, user) else { return patch(disk, user, package) };
    let (top, locked) = (lock.parent()?, manifest(disk, &lock)?);
    let entry = locked_entry(&locked, &*manifest(disk, &user.join(MANIFEST))?, package, wanted);
    if entry.is_none_or(|it| it.get("source").is_none())
        && let Some(dir) = patch(disk, top, package)
    {
        return Some(dir);
    }
    let name = format!("{package}-{}", entry?.get("version")?.as_str()?);
    let is_checkout =
        entry?.get("source").and_then(Value::as_str).is_some_and(|it| it.starts_with("git+"));
    let home = disk.variable("CARGO_HOME").or(disk.variable("HOME").map(|it| it.join(".cargo")));
    let registries =
        home.filter(|_| !is_checkout).map_or(Vec::new(), |it| disk.list(&it.join("registry/src")));
    let vendored = [&name, package].map(|it| top.join("vendor").join(it)).into_iter();
    let checkouts = disk.libraries.iter().filter(|it| it.iter().any(|it| it == "checkouts"));
    let checkouts =
        checkouts.flat_map(|it| [it.clone(), it.join(package), it.join("crates").join(package)]);
    vendored.chain(registries.iter().map(|it| it.join(&name))).chain(checkouts).find(|dir| {
        let manifest = manifest(disk, &dir.join(MANIFEST));
        manifest.is_some_and(|it| text(&it, "package", "name") == Some(package))
    })
}

/// The version of `package` that the lock file lists for `user`, and that is nearest to `wanted`.
fn locked_entry<'l>(
    lock: &'l Table,
    user: &Table,
    package: &str,
    wanted: &str,
) -> Option<&'l Value> {
    let string = |entry: &'l Value, key| entry.get(key).and_then(Value::as_str).unwrap_or("");
    let all = lock.get("package")?.as_array()?;
    let is_user = |it: &&'l Value| {
        Some(string(it, "name")) == text(user, "package", "name")
            && text(user, "package", "version").is_none_or(|own| own == string(it, "version"))
    };
    let listed =
        all.iter().filter(is_user).filter_map(|it| it.get("dependencies")?.as_array()).flatten();
    let listed: Vec<_> = listed.filter_map(Value::as_str).collect();
    let wanted = crate::version(wanted);
    all.iter().filter(|it| string(it, "name") == package).max_by_key(|entry| {
        let (version, own) = (string(entry, "version"), crate::version(string(entry, "version")));
        let is_listed = listed.iter().any(|it| it.split(' ').take(2).eq([package, version]));
        (is_listed, own.iter().zip(&wanted).take_while(|(a, b)| a == b).count(), own)
    })
}

/// The directory that a `[patch]` at or above `dir` gives to `package`.
fn patch(disk: &Disk, dir: &Path, package: &str) -> Option<PathBuf> {
    let mut files =
        dir.ancestors().flat_map(|dir| [".cargo/config.toml", MANIFEST].map(|it| (dir, it)));
    files.find_map(|(dir, name)| {
        let table = manifest(disk, &dir.join(name))?;
        let mut entries =
            table.get("patch")?.as_table()?.values().filter_map(Value::as_table).flatten();
        let (_, entry) = entries.find(|(key, it)| {
            it.get("package").and_then(Value::as_str).unwrap_or(key) == package
        })?;
        Some(Disk::tidy(&dir.join(entry.get("path")?.as_str()?)))
    })
}

fn manifest(disk: &Disk, file: &Path) -> Option<Arc<Table>> {
    disk.parsed(file, |it| it.toml(FIELDS))
}

fn text<'t>(table: &'t Table, section: &str, key: &str) -> Option<&'t str> {
    table.get(section)?.get(key)?.as_str()
}
