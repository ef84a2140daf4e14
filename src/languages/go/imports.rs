//! From an import path to the files of its package, in the order in which `go` would look.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use regex::Regex;
use rxref_core::roots::go::{self, Manifest};
use rxref_facts::lists;

use crate::{Disk, Language, Located};

/// The first parts of the standard library's paths.  Those of the former have no generic functions.
const PLAIN: &str = "archive bufio bytes compress container context crypto database debug embed \
    encoding expvar flag fmt go hash html image index io log math mime net os path plugin regexp \
    runtime sort strconv strings syscall testing text time unicode";
const GENERIC: &str = "builtin cmp errors iter maps reflect slices sync unique unsafe weak";

/// A `go.mod` or a `go.work`, with its directory.
type Build = (PathBuf, Arc<Manifest>);

pub fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let dir = from.parent().unwrap_or(from);
    let package = |dir: PathBuf| Some(files(disk, &dir, false)).filter(|it| !it.is_empty());
    if path == super::OWN_PACKAGE {
        return Located::Files(files(disk, dir, is_test(from)));
    } else if path.starts_with('.') || path == "C" {
        return package(dir.join(path)).map_or(Located::Unknown, Located::Files);
    }
    let builds = builds(disk, from);
    let vendored = dir.ancestors().map(|dir| dir.join("vendor").join(path));
    let mut dirs = in_modules(disk, &builds, path).into_iter();
    let is_dotted = top(path).contains('.');
    let found = vendored.filter(|_| is_dotted).find_map(package).or_else(|| dirs.find_map(package));
    let standard = || goroot(disk).and_then(|root| package(root.join("src").join(path)));
    if let Some(files) = found {
        Located::Files(files)
    } else if !is_dotted && let Some(files) = standard() {
        if is_ours(disk, &files[0]) { Located::Files(files) } else { Located::Standard(files) }
    } else if !is_dotted && (lists(PLAIN, top(path)) || lists(GENERIC, top(path))) {
        Located::Standard(Vec::new())
    } else if let Some(files) = unlisted(disk, from, &builds, path).into_iter().find_map(package) {
        Located::Files(files)
    } else {
        Located::Outside
    }
}

/// How much of a file is read for its package and its imports.
const HEAD_SIZE: usize = 256 << 10;

/// The imported package that calls itself `name`, where its path does not say so.
pub fn locate_by_name(disk: &Disk, from: &Path, _: &str, name: &str) -> Located {
    let prelude = Language::of_file(b".go").map_or("", |it| it.prelude);
    if !name.starts_with(char::is_lowercase)
        || prelude.split([' ', '\t', '(', '[', ',']).any(|it| it == name)
    {
        return Located::Unknown;
    }
    let head = |path: &Path| disk.parsed(path, |it| Ok(Head::of(it.start(HEAD_SIZE))));
    let is_named = |located: &Located| match located {
        Located::Files(files) => head(&files[0]).is_some_and(|it| it.package == name),
        _ => false,
    };
    let Some(own) = head(from) else { return Located::Unknown };
    let paths = own.imports.iter().filter(|path| *path != super::OWN_PACKAGE);
    paths.map(|path| locate(disk, from, path)).find(is_named).unwrap_or(Located::Unknown)
}

/// Which manifest and which standard library serve `file`.
pub fn describe(disk: &Disk, file: &Path) -> Vec<String> {
    let versions = match (disk.above(file, "go.work"), disk.above(file, "go.mod")) {
        (Some(work), _) => {
            format!("Versions are the highest that the modules of {} require.", work.display())
        }
        (_, Some(module)) => format!("Versions are those that {} requires.", module.display()),
        _ => "There is no go.mod, so packages are sought in GOPATH.".into(),
    };
    let standard =
        goroot(disk).map(|it| format!("The standard library is that of {}.", it.display()));
    [versions].into_iter().chain(standard).collect()
}

pub fn may_have_generics(path: &str) -> bool {
    !lists(PLAIN, top(path))
}

fn top(path: &str) -> &str {
    path.split('/').next().unwrap_or(path)
}

/// The name that a package at `path` has by convention.
pub fn usual_name(path: &str) -> &str {
    let is_version = |it: &str| it.strip_prefix('v').is_some_and(|it| it.parse::<u32>().is_ok());
    // There is no major version 1 in a path, so `core/v1` is called `v1`.
    let last = path.rsplit('/').find(|it| !is_version(it) || *it == "v1").unwrap_or(path);
    let mut words = last.split(['.', '-']).filter(|it| !is_version(it) && *it != "go");
    words.next().unwrap_or(last)
}

/// What stands before a file's declarations.
struct Head {
    package: String,
    /// The paths that it imports without giving them a name.
    imports: Vec<String>,
}

impl Head {
    fn of(text: &str) -> Self {
        static IMPORT: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#"^\s*(?:import[\s(]*)?"([^"]+)""#).expect("the pattern is valid")
        });
        let is_body =
            |line: &str| ["func ", "type ", "var ", "const "].iter().any(|it| line.starts_with(it));
        let mut lines = text.lines();
        let package =
            lines.find_map(|line| line.strip_prefix("package ")?.split_whitespace().next());
        let imports = lines.take_while(|line| !is_body(line)).filter_map(|it| IMPORT.captures(it));
        Self {
            package: package.unwrap_or("").into(),
            imports: imports.map(|it| it[1].into()).collect(),
        }
    }
}

/// The Go files of `dir`.  The one that is named after it comes first.
fn files(disk: &Disk, dir: &Path, has_tests: bool) -> Vec<PathBuf> {
    let mut files = disk.list(&Disk::tidy(dir));
    files.retain(|file| {
        let name = file.file_name().unwrap_or_default().as_encoded_bytes();
        name.ends_with(b".go") && !matches!(name[0], b'.' | b'_') && (has_tests || !is_test(file))
    });
    let name = usual_name(dir.to_str().map_or("", |it| it.split('@').next().unwrap_or(it)));
    files.sort_by_key(|file| (file.file_stem() != Some(name.as_ref()), !file.ends_with("doc.go")));
    files
}

fn is_ours(disk: &Disk, file: &Path) -> bool {
    disk.roots.iter().any(|root| file.starts_with(root))
}

fn is_test(file: &Path) -> bool {
    file.as_os_str().as_encoded_bytes().ends_with(b"_test.go")
}

fn build(disk: &Disk, file: &Path) -> Option<Build> {
    Some((file.parent()?.into(), disk.parsed(file, |it| go::parse(it.whole()?))?))
}

/// The manifests that bear on `from`, the weightiest first.  A library gets the project's versions.
fn builds(disk: &Disk, from: &Path) -> Vec<Build> {
    let main = disk.roots.first().filter(|_| !is_ours(disk, from)).map(|root| root.join("go.mod"));
    let mut builds = Vec::new();
    for start in main.as_deref().into_iter().chain([from]) {
        let read = |name| build(disk, &disk.above(start, name)?);
        let work = read("go.work");
        let used = work.iter().flat_map(|(dir, work)| work.used.iter().map(|it| dir.join(it)));
        let used: Vec<_> =
            used.filter_map(|it| build(disk, &Disk::tidy(&it.join("go.mod")))).collect();
        builds.extend(work.into_iter().chain(read("go.mod")).chain(used));
    }
    builds
}

/// Where `path` would be in each module that may have it, that with the longest name first.
fn in_modules(disk: &Disk, builds: &[Build], path: &str) -> Vec<PathBuf> {
    let rest = |module: &str| match path.strip_prefix(module)? {
        "" => Some(""),
        rest => rest.strip_prefix('/'),
    };
    let mut found = Vec::new();
    for (dir, manifest) in builds {
        // The standard library's own name is no part of its paths.
        let own = manifest
            .module
            .as_deref()
            .and_then(|it| if it == "std" { Some(path) } else { rest(it) });
        found.extend(own.map(|rest| (dir.clone(), rest)));
    }
    let required = || builds.iter().flat_map(|it| &it.1.required);
    for (dir, manifest) in builds {
        for (old, new) in &manifest.replaced {
            let applies = old.version.is_none() || required().any(|it| it == old);
            let Some(rest) = rest(&old.path).filter(|_| applies) else { continue };
            found.push((cached(disk, new).unwrap_or_else(|| dir.join(&new.path)), rest));
        }
    }
    // A build has the highest version that any of its modules requires.
    let mut versions: Vec<_> = required().filter_map(|it| Some((it, rest(&it.path)?))).collect();
    versions.sort_by_cached_key(|(module, _)| {
        let version = module.version.as_deref().unwrap_or("");
        let (release, rest) = version.split_once('-').unwrap_or((version, ""));
        Reverse((crate::version(release), rest.is_empty(), crate::version(rest)))
    });
    found.extend(versions.into_iter().filter_map(|(it, rest)| Some((cached(disk, it)?, rest))));
    found.sort_by_key(|(_, rest)| rest.len());
    found.into_iter().map(|(dir, rest)| dir.join(rest)).collect()
}

/// The directory of a module that has a version.
fn cached(disk: &Disk, module: &go::Module) -> Option<PathBuf> {
    let name = go::escape(&format!("{}@{}", module.path, module.version.as_ref()?));
    let root = disk.libraries.iter().find(|dir| dir.ends_with(&name)).cloned();
    let cache =
        || disk.variable("GOMODCACHE").or_else(|| Some(gopath(disk).first()?.join("pkg/mod")));
    root.or_else(|| Some(cache()?.join(name)))
}

/// Where `path` may be if no manifest says: in the project's other modules, or laid out as of old.
fn unlisted(disk: &Disk, from: &Path, builds: &[Build], path: &str) -> Vec<PathBuf> {
    let others = disk.ending_in(from, "go.mod");
    let others: Vec<_> = others.iter().filter_map(|file| build(disk, file)).collect();
    let mut dirs = in_modules(disk, &others, path);
    if builds.is_empty() {
        dirs.extend(gopath(disk).iter().map(|dir| dir.join("src").join(path)));
        for root in &disk.roots {
            let name = root.file_name().unwrap_or_default().to_string_lossy();
            let rest =
                format!("/{path}/").split_once(&format!("/{name}/")).map(|it| root.join(it.1));
            dirs.extend(rest.into_iter().chain([root.join("src").join(path)]));
            dirs.extend(
                path.match_indices('/')
                    .map(|(at, _)| root.join(&path[at + 1..]))
                    .filter(|_| path.contains('.')),
            );
        }
    }
    dirs
}

fn gopath(disk: &Disk) -> Vec<PathBuf> {
    let mut dirs = disk.search_path("GOPATH");
    dirs.extend(disk.variable("HOME").filter(|_| dirs.is_empty()).map(|home| home.join("go")));
    dirs
}

fn goroot(disk: &Disk) -> Option<PathBuf> {
    let is_root = |dir: &PathBuf| dir.join("src/builtin").is_dir();
    let usual = ["/usr/local/go", "/usr/lib/go", "/usr/lib/golang"].map(PathBuf::from);
    let named = disk.variable("GOROOT");
    named.or_else(|| disk.installations("go").into_iter().chain(usual).find(is_root))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_suggests_its_name() {
        let paths = ["a/yaml.v3", "a/yaml/v2", "a/go-yaml", "a/yaml-go", "yaml", "a/yaml.go"];
        assert_eq!(paths.map(usual_name), ["yaml"; 6]);
        assert_eq!(usual_name("a/core/v1"), "v1");
    }
}
