//! The file of a required path, and that of a class by Composer's rules of autoloading.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rxref_core::manifest::Reading;
use serde_json::Value;

use crate::{Disk, Located};

const FIELDS: &str = "config.vendor-dir name install-path autoload autoload-dev packages.name \
    packages.install-path packages.autoload";

/// Where the packages of one manifest have their code, relative to it.
#[derive(Default)]
struct Autoload {
    /// Dotted prefixes, their directories, and whether the prefix is a part of the path (PSR-0).
    prefixes: Vec<(String, PathBuf, bool)>,
    /// The files that are always loaded.  Functions are in these.
    files: Vec<PathBuf>,
    vendor: PathBuf,
}

/// A path that starts with `*` is known only by its end.
pub fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let by_end = |tail: &str| disk.ending_in(from, tail.trim_start_matches('/')).into_iter().next();
    let mut dirs = from.ancestors().skip(1).map(|dir| dir.join(path));
    match path.strip_prefix('*') {
        Some(tail) => by_end(tail),
        None if path.starts_with(['.', '/']) => disk.first(dirs.next()),
        None => disk.first(dirs).or_else(|| by_end(path)),
    }
    .into()
}

pub fn locate_in(disk: &Disk, from: &Path, namespace: &str, name: &str) -> Located {
    let (whole, mut files) = (format!("{namespace}.{name}"), Vec::new());
    let mut search = |manifest: &Path| {
        let (dir, autoload) = (manifest.parent()?, disk.parsed(manifest, parse)?);
        files.extend(autoload.files.iter().map(|file| Disk::tidy(&dir.join(file))));
        let candidates = autoload.candidates(whole.trim_start_matches('.'));
        Some((disk.first(candidates.map(|it| dir.join(it))), dir.join(&autoload.vendor)))
    };
    for dir in from.ancestors().skip(1) {
        let Some((own, vendor)) = search(&dir.join("composer.json")) else { continue };
        if let Some(file) = own
            .or_else(|| mapped(disk, dir, &vendor, &whole))
            .or_else(|| search(&vendor.join("composer/installed.json"))?.0)
        {
            return Located::Files(vec![file]);
        }
    }
    Located::Files(files)
}

/// Which manifest serves `file`.
pub fn describe(disk: &Disk, file: &Path) -> Vec<String> {
    let line = |it: PathBuf| {
        format!("Classes are loaded as {} says, since it is the nearest.", it.display())
    };
    disk.above(file, "composer.json").map(line).into_iter().collect()
}

/// For each dotted class, whether its path starts at `vendor` and not at the project, and that.
struct ClassMap(HashMap<String, (bool, String)>);

/// The file of `class` in the map that Composer wrote for the project in `dir`.
fn mapped(disk: &Disk, dir: &Path, vendor: &Path, class: &str) -> Option<PathBuf> {
    let entry = |line: &str| match line.split('\'').collect::<Vec<_>>()[..] {
        [_, class, base, path, _] => {
            Some((class.replace(r"\\", "."), (base.contains("$vendorDir"), path.into())))
        }
        _ => None,
    };
    let map = disk.parsed(&vendor.join("composer/autoload_classmap.php"), |reading| {
        let text = reading.start(usize::MAX);
        reading.keep(text.len() + 128 * text.lines().count())?;
        Ok(ClassMap(text.lines().filter(|it| it.len() < 1024).filter_map(entry).collect()))
    })?;
    let (is_installed, path) = map.0.get(class.trim_start_matches('.'))?;
    disk.first([if *is_installed { vendor } else { dir }.join(path.trim_start_matches('/'))])
}

/// Reads a `composer.json`, or the `installed.json` that has those of all packages.
fn parse(reading: &Reading) -> Result<Autoload> {
    let top = reading.json(FIELDS)?;
    let vendor = top["config"]["vendor-dir"].as_str().unwrap_or("vendor").into();
    let mut all = Autoload { vendor, ..Autoload::default() };
    all.add("", &top["autoload"], reading)?;
    all.add("", &top["autoload-dev"], reading)?;
    // Composer 1 wrote a bare list, and no paths.
    for package in top["packages"].as_array().or(top.as_array()).into_iter().flatten() {
        let usual = format!("../{}", package["name"].as_str().unwrap_or_default());
        all.add(package["install-path"].as_str().unwrap_or(&usual), &package["autoload"], reading)?;
    }
    all.prefixes.sort_by_key(|it| std::cmp::Reverse(it.0.len()));
    Ok(all)
}

impl Autoload {
    fn add(&mut self, dir: &str, rules: &Value, reading: &Reading) -> Result<()> {
        let paths = |value: &Value, prefix: &str| -> Result<Vec<_>> {
            let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            reading.keep(values.len().saturating_mul(dir.len() + prefix.len()))?;
            Ok(values.iter().filter_map(Value::as_str).map(|it| Path::new(dir).join(it)).collect())
        };
        for (key, is_whole) in [("psr-4", false), ("psr-0", true)] {
            for (prefix, dirs) in rules[key].as_object().into_iter().flatten() {
                let rule = |dir| (prefix.replace('\\', "."), dir, is_whole);
                self.prefixes.extend(paths(dirs, prefix)?.into_iter().map(rule));
            }
        }
        self.files.extend(paths(&rules["files"], "")?);
        Ok(())
    }

    /// The files that may have the dotted `class`.
    fn candidates(&self, class: &str) -> impl Iterator<Item = PathBuf> {
        self.prefixes.iter().filter_map(move |(prefix, dir, is_whole)| {
            let rest = class.strip_prefix(prefix)?.trim_start_matches('.');
            let (namespace, name) = class.split_at(class.rfind('.').unwrap_or(0));
            let path =
                if *is_whole { [namespace, &name.replace('_', ".")].concat() } else { rest.into() };
            Some(dir.join(path.replace('.', "/") + ".php"))
        })
    }
}
