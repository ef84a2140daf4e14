//! From the path in an import to its file, as TypeScript, Node and the bundlers would look.

use std::path::{Path, PathBuf};

use rxref_facts::lists;

use super::{bundlers, packages, tsconfig};
use crate::{Disk, Located};

/// The path of the module that has the global names.
pub const GLOBALS: &str = "global:";

/// Node's own modules, which need no `node:`.
const NODE: &str = "assert async_hooks buffer child_process cluster console constants crypto dgram \
    diagnostics_channel dns domain events fs http http2 https inspector module net os path \
    perf_hooks process punycode querystring readline repl stream string_decoder timers tls tty url \
    util v8 vm wasi worker_threads zlib";

const TYPED: &str = "ts tsx d.ts";
const UNTYPED: &str = "js jsx mjs cjs vue svelte json";

/// Looks for the files of modules.
pub struct Files<'a> {
    pub disk: &'a Disk<'a>,
    /// TypeScript's files come before JavaScript's of the same name.
    pub prefers_types: bool,
}

pub fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let is_typed =
        from.extension().is_some_and(|it| lists("ts tsx mts cts", &it.to_string_lossy()));
    let (files, dir) = (Files { disk, prefers_types: is_typed }, from.parent().unwrap_or(from));
    // Bundlers take `?raw` and its like.
    let path = path.split('?').next().unwrap_or(path);
    let first = path.split('/').next().unwrap_or(path);
    let configs = || tsconfig::over(disk, from).into_iter();
    match first {
        _ if path.is_empty() => Located::Files(vec![from.into()]),
        GLOBALS => Located::Standard(globals(disk, from)),
        "." | ".." => files.relative(from, path).into(),
        "" => files.above(dir, &["", "public"], &path[1..]).into(),
        _ if let Some(file) = configs().find_map(|it| it.locate(&files, path)) => Some(file).into(),
        _ if let Some(file) = files.aliased(from, path) => Some(file).into(),
        _ if first.starts_with("node:") || lists(NODE, first) => {
            let name =
                format!("node_modules/@types/node/{}.d.ts", path.trim_start_matches("node:"));
            Located::Standard(disk.above(from, &name).into_iter().collect())
        }
        // Conventions, whose settings are in programs or in generated files.
        "@" | "~" | "$lib" => {
            let dirs: &[_] = if first == "$lib" { &["src/lib"] } else { &["src", ""] };
            files.above(dir, dirs, path[first.len()..].trim_start_matches('/')).into()
        }
        _ => packages::locate(&files, from, path),
    }
}

/// Which settings serve `file`.
pub fn describe(disk: &Disk, file: &Path) -> Vec<String> {
    let line = |what: &str, file: PathBuf| {
        format!("{what} come from {}, since it is the nearest.", file.display())
    };
    let paths = tsconfig::nearest(disk, file).map(|it| line("Paths and conditions", it));
    let aliases = bundlers::settings(disk, file).into_iter().map(|it| line("Aliases", it));
    let packages = disk.above(file, "package.json").map(|it| line("Packages", it));
    paths.into_iter().chain(aliases).chain(packages).collect()
}

impl Files<'_> {
    fn relative(&self, from: &Path, path: &str) -> Option<PathBuf> {
        let whole = Disk::tidy(&from.parent()?.join(path));
        if matches!(path.rsplit('/').next(), Some("" | "." | "..")) {
            return packages::main(self, &whole);
        }
        let merged =
            || tsconfig::over(self.disk, from).iter().find_map(|it| it.merged(self, &whole));
        self.module(&whole).or_else(merged)
    }

    /// What a bundler's alias makes of `path`: a file from the settings' directory, or a package.
    fn aliased(&self, from: &Path, path: &str) -> Option<PathBuf> {
        let (dir, path) = bundlers::alias(self.disk, from, path)?;
        let near = self.module(&dir.join(path.trim_start_matches('/')));
        near.or_else(|| match packages::locate(self, from, &path) {
            Located::Files(mut files) => files.pop(),
            _ => None,
        })
    }

    /// The module at `path`, which is a file, with or without its extension, or a directory.
    pub fn module(&self, path: &Path) -> Option<PathBuf> {
        let path = Disk::tidy(path);
        self.file(&path).or_else(|| packages::main(self, &path))
    }

    /// The same, without a look at any `package.json`.
    pub fn plain(&self, path: &Path) -> Option<PathBuf> {
        self.file(path).or_else(|| self.file(&path.join("index")))
    }

    fn file(&self, path: &Path) -> Option<PathBuf> {
        // TypeScript's imports name the file that will be written.
        let sources = match path.extension().and_then(|it| it.to_str()) {
            Some("js" | "jsx") => TYPED,
            Some("mjs") => "mts d.mts",
            Some("cjs") => "cts d.cts",
            _ => "",
        };
        let added = |all: &'static str| all.split(' ').map(|it| path.with_added_extension(it));
        let sources = sources.split_terminator(' ').map(|it| path.with_extension(it));
        let typed = || self.disk.first(sources.clone().chain(added(TYPED)));
        let untyped = || self.disk.first([path.to_owned()].into_iter().chain(added(UNTYPED)));
        if self.prefers_types { typed().or_else(untyped) } else { untyped().or_else(typed) }
    }

    /// The module `path` in one of `dirs`, in the nearest directory of the project from `start` up.
    pub fn above(&self, start: &Path, dirs: &[&str], path: &str) -> Option<PathBuf> {
        let tops =
            start.ancestors().filter(|dir| self.disk.roots.iter().any(|it| dir.starts_with(it)));
        tops.flat_map(|top| dirs.iter().map(|dir| top.join(dir).join(path)))
            .find_map(|it| self.plain(&it))
    }
}

/// The declarations of the language, the browser and Node, where those are installed.
fn globals(disk: &Disk, from: &Path) -> Vec<PathBuf> {
    let installed =
        || disk.installations("tsc").into_iter().map(|dir| dir.join("lib/lib.es5.d.ts"));
    let first = disk.above(from, "node_modules/typescript/lib/lib.es5.d.ts");
    let first = first.or_else(|| disk.first(installed()));
    let mut files = first.and_then(|it| Some(disk.list(it.parent()?))).unwrap_or_default();
    files.retain(|file| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        (name.starts_with("lib.es") || name.starts_with("lib.dom")) && name.ends_with(".d.ts")
    });
    // What declares a name comes before what adds to it.
    files.sort_by_key(|file| !file.ends_with("lib.es5.d.ts") && !file.ends_with("lib.dom.d.ts"));
    files.extend(disk.above(from, "node_modules/@types/node/globals.d.ts"));
    files
}
