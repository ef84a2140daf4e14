//! The files that mark the root of a project.  Directories are encoded names with final slashes.

use std::io::Read;
use std::sync::LazyLock;

use bstr::ByteSlice;
use regex::bytes::Regex;

use crate::files::{self, glob};
use crate::platform::fs;

/// The file by which the user chooses a root.
pub const CHOSEN: &str = ".projectile";

/// How many bytes of a file are looked at.
const HEAD: u64 = 64 << 10;

/// The build files that often serve a part of a project, such as its manual.
const WEAK: &str =
    "Makefile GNUmakefile compile_commands.json compile_flags.txt tsconfig.json jsconfig.json";

/// The files that gather the builds below them.
const WORKSPACES: &str = "pnpm-workspace.yaml go.work settings.gradle settings.gradle.kts \
    cabal.project *.sln *.slnx .projectile";

/// Those that do so if they match.
static MANIFESTS: LazyLock<[(&str, Regex); 4]> = LazyLock::new(|| {
    [
        ("Cargo.toml", r"^[^#\n]*\[workspace"),
        ("package.json", "\"workspaces\""),
        ("pyproject.toml", r"\.workspace\]"),
        ("CMakeLists.txt", "add_subdirectory"),
    ]
    .map(|(name, it)| (name, Regex::new(&format!("(?im-u){it}")).expect("the pattern is valid")))
});

/// The nearest directory at or above `dir` that has one of `markers`, and the number of that one.
/// The search does not go up into `stop`.
pub fn nearest<'a>(
    dir: &'a [u8],
    markers: &[impl AsRef<[u8]>],
    stop: &[u8],
) -> Option<(&'a [u8], usize)> {
    let above = files::ancestors(dir).take_while(|&it| it != stop && !it.is_empty());
    [dir].into_iter().chain(above).find_map(|dir| Some((dir, first(dir, markers)?)))
}

/// The root of the build that `dir` belongs to, which has the one of `markers` with this `number`.
/// It is below any of `limits`.
pub fn build_root<'a>(
    dir: &'a [u8],
    markers: &[Vec<u8>],
    number: usize,
    limits: &[&[u8]],
) -> Option<&'a [u8]> {
    let is_within = |dir: &&[u8]| !dir.is_empty() && limits.iter().all(|limit| limit != dir);
    let own = markers.get(number..=number)?;
    let sequels = if WEAK.split(' ').any(|it| it.as_bytes() == own[0]) { markers } else { own };
    let mut root = Some(dir).filter(is_within)?;
    for above in files::ancestors(dir).take_while(is_within) {
        if first(root, &[CHOSEN]).is_some() {
            break;
        }
        if above == files::parent(root) && first(above, sequels).is_some() || is_workspace(above) {
            root = above;
        }
    }
    Some(root)
}

/// The first name in `dir` that `marker` matches.
pub fn name_in(dir: &[u8], marker: &[u8]) -> Option<Vec<u8>> {
    if !is_glob(marker) {
        return Some(marker.into());
    }
    names(dir)?
        .into_iter()
        .filter(|name| name == marker || glob::matches(marker, name, false))
        .min()
}

/// Whether `file` has a rule of Git that matches every name.
pub fn ignores_all(file: &[u8]) -> bool {
    let text = head(file);
    let mut rules = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text).lines();
    rules.any(|rule| matches!(rule.trim_ascii_end(), b"*" | b"**" | b"/*" | b"/**"))
}

fn is_workspace(dir: &[u8]) -> bool {
    let gathers =
        |(name, regex): &(&str, Regex)| regex.is_match(&head(&[dir, name.as_bytes()].concat()));
    MANIFESTS.iter().any(gathers)
        || first(dir, &WORKSPACES.split(' ').collect::<Vec<_>>()).is_some()
}

/// The number of the first of `markers`, which are names or globs, that `dir` has.
fn first(dir: &[u8], markers: &[impl AsRef<[u8]>]) -> Option<usize> {
    let mut markers = markers.iter().map(AsRef::as_ref);
    if !markers.clone().any(is_glob) {
        return markers.position(|name| fs::path(&[dir, name].concat()).exists());
    }
    let names = names(dir)?;
    markers.position(|marker| {
        let is_glob = is_glob(marker);
        names.iter().any(|name| name == marker || is_glob && glob::matches(marker, name, false))
    })
}

fn is_glob(marker: &[u8]) -> bool {
    marker.find_byteset("[*?").is_some()
}

fn names(dir: &[u8]) -> Option<Vec<Vec<u8>>> {
    let entries = fs::path(dir).read_dir().ok()?.flatten();
    Some(entries.map(|entry| fs::name(entry.file_name().as_ref())).collect())
}

/// The start of a regular file, or else nothing.
fn head(file: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = fs::open(&fs::path(file)).and_then(|(file, _)| file.take(HEAD).read_to_end(&mut bytes));
    bytes
}
