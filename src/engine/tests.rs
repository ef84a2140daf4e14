//! Tests of the sources themselves.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

/// A path such as `a::b`, or a list of them such as `a::{b, c}`.
static PATHS: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\b(\w+(?:::\w+)*)(?:::\{([^;]*)\})?").unwrap());

/// A line by which a file only passes on the names of another.
static EXPORT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"pub(?:\(\w+\))? use ([^;]*);").unwrap());

/// The text of each file, by the path of its module.
type Modules = BTreeMap<String, String>;

#[test]
fn no_file_of_the_bridge_the_files_or_the_index_leads_back_to_itself() {
    for (dir, module) in
        [("bridge", "crate"), ("core/files", "crate::files"), ("core/index", "crate::index")]
    {
        let mut modules = Modules::new();
        read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(dir), module, &mut modules);
        assert!(modules.len() > 10, "{dir}");
        assert_eq!(circling(&modules), [""; 0], "{dir}");
    }
}

#[test]
fn a_circle_is_found_however_its_steps_are_written() {
    let root = "mod a; mod b; pub use b::B; pub struct Own;";
    for (more, a, b, expected) in [
        ("", "use super::{B, Own};", "// super::a", &[][..]),
        ("", "use super::B;", "use super::a::{self, A};", &["a", "b"]),
        ("", "crate::b::f()", "#[serde(with = \"super::a::raw\")]", &["a", "b"]),
        ("", "use super::B;", "#[cfg(test)]\nmod tests { use crate::a; }", &[]),
        ("fn f(_: B) {}", "", "use super::Own;", &["crate", "b"]),
    ] {
        let files = [("crate", &*[root, more].concat()), ("crate::a", a), ("crate::b", b)];
        let modules = files.map(|(module, text)| (module.into(), text.into())).into();
        assert_eq!(circling(&modules), expected, "{a} {b}");
    }
}

fn read(dir: &Path, module: &str, modules: &mut Modules) {
    for path in dir.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let inner = format!("{module}::{stem}");
        if path.is_dir() {
            read(&path, &inner, modules);
        } else if path.extension() == Some("rs".as_ref()) && path.is_file() && stem != "tests" {
            let own = if ["lib", "mod"].contains(&stem) { module.into() } else { inner };
            modules.insert(own, std::fs::read_to_string(path).unwrap());
        }
    }
}

/// The last names of those of `modules` that are on a circle.
fn circling(modules: &Modules) -> Vec<&str> {
    let homes = homes(modules);
    let uses = |module: &String| {
        let code = code(&modules[module]);
        let used = paths(module, &EXPORT.replace_all(&code, ""));
        let used = used.iter().filter_map(|path| home(path, &homes));
        used.filter(|&other| other != module).collect::<BTreeSet<_>>()
    };
    let graph: BTreeMap<_, _> = modules.keys().map(|module| (module, uses(module))).collect();
    let is_circling = |module: &&String| {
        let (mut seen, mut next) = (BTreeSet::new(), Vec::from_iter(&graph[module]));
        while let Some(other) = next.pop() {
            next.extend(graph[other].iter().filter(|_| !seen.contains(other)));
            seen.insert(other);
        }
        seen.contains(module)
    };
    modules.keys().filter(is_circling).flat_map(|module| module.rsplit("::").next()).collect()
}

/// The module of each path that is one, or that is passed on from one.
fn homes(modules: &Modules) -> BTreeMap<String, &String> {
    let mut homes: BTreeMap<_, _> = modules.keys().map(|module| (module.clone(), module)).collect();
    for (module, text) in modules {
        for path in EXPORT.captures_iter(text).flat_map(|export| paths(module, &export[1])) {
            let name = path.rsplit("::").next().unwrap();
            homes.extend(home(&path, &homes).map(|home| (format!("{module}::{name}"), home)));
        }
    }
    homes
}

fn home<'a>(path: &str, homes: &BTreeMap<String, &'a String>) -> Option<&'a String> {
    homes.get(path).copied().or_else(|| home(path.rsplit_once("::")?.0, homes))
}

/// The absolute paths in the `code` of `module`.  A lone word in small letters may be a variable.
fn paths(module: &str, code: &str) -> Vec<String> {
    let parent = module.rsplit_once("::").map_or("", |(parent, _)| parent);
    let absolute = |path: String| match path.split_once("::") {
        Some(("crate", _)) => Some(path),
        Some(("super", rest)) => Some(format!("{parent}::{rest}")),
        Some(("self", rest)) => Some(format!("{module}::{rest}")),
        None if !path.starts_with(char::is_uppercase) => None,
        _ => Some(format!("{module}::{path}")),
    };
    let expand = |found: regex::Captures| match found.get(2) {
        Some(list) => {
            list.as_str().split(',').map(|it| [&found[1], it.trim()].join("::")).collect()
        }
        None => vec![found[1].to_owned()],
    };
    PATHS.captures_iter(code).flat_map(expand).filter_map(absolute).collect()
}

/// `text` without its comments and tests.
fn code(text: &str) -> String {
    let text = text.split_once("#[cfg(test)]\nmod tests {").map_or(text, |(code, _)| code);
    text.lines().flat_map(|line| line.split("//").next()).collect::<Vec<_>>().join("\n")
}
