//! From a module's dotted name to its file, in the order in which Python would look.

use std::path::{Path, PathBuf};

use rxref_facts::lists;

use super::interpreter::{Interpreter, Packages};
use crate::{Disk, Located};

/// The standard library's packages, so that they are known for such where it is not on disk.
const STANDARD: &str = "__future__ abc argparse array ast asyncio atexit base64 binascii bisect \
    builtins bz2 calendar cmath codecs collections concurrent configparser contextlib contextvars \
    copy csv ctypes dataclasses datetime decimal difflib dis email enum errno fcntl fnmatch \
    fractions functools gc getpass gettext glob gzip hashlib heapq hmac html http importlib \
    inspect io ipaddress itertools json keyword locale logging lzma math mimetypes mmap \
    multiprocessing numbers operator os pathlib pickle pkgutil platform pprint pwd queue random re \
    secrets select selectors shlex shutil signal socket sqlite3 ssl stat statistics string struct \
    subprocess sys tarfile tempfile textwrap threading time timeit tokenize tomllib traceback \
    types typing typing_extensions unicodedata unittest urllib uuid warnings weakref xml zipfile \
    zlib zoneinfo";

/// The files that mark a directory from which a project's modules are imported.
const MARKERS: [&str; 5] =
    ["pyproject.toml", "setup.py", "setup.cfg", "manage.py", "requirements.txt"];

/// A file that is run, so that its directory is on the path.
struct IsScript(bool);

pub fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    match path.strip_prefix(super::DESCRIBED) {
        Some("") => disk.first([from.with_extension("py")]).into(),
        Some(_) => Located::Unknown,
        None => {
            super::fixtures::locate(disk, from, path).unwrap_or_else(|| module(disk, from, path))
        }
    }
}

/// The file of a dotted name, or the directory of a namespace package.
pub fn module(disk: &Disk, from: &Path, path: &str) -> Located {
    let name = path.trim_start_matches('.');
    // The package `.` is written `./`, so that a dot can join its members to it.
    let relative = name.trim_start_matches(['/', '.']).replace('.', "/");
    let within = |dir: &Path| module_at(disk, &dir.join(&relative));
    let folder = |dir: &Path| Some(dir.join(&relative)).filter(|it| disk.is_dir(it));
    if let Some(dots) = Some(path.len() - name.len()).filter(|&it| it > 0) {
        return from
            .ancestors()
            .nth(dots)
            .and_then(|dir| within(dir).or_else(|| folder(dir)))
            .into();
    }
    let top = name.split('.').next().unwrap_or(name);
    let (is_standard, python) = (lists(STANDARD, top), Interpreter::of(disk, from));
    let standard = || python.standard.as_deref().and_then(within);
    if is_standard && python.standard.as_ref().is_some_and(|dir| from.starts_with(dir)) {
        return Located::Standard(standard().into_iter().collect());
    }
    let (sure, likely) = directories(disk, from, top);
    let among = |dirs: &[PathBuf]| dirs.iter().find_map(|dir| within(dir));
    if let Some(file) = among(&sure).filter(|it| it != from || !is_standard) {
        return Some(file).into();
    } else if is_standard || standard().is_some() {
        return Located::Standard(standard().into_iter().collect());
    }
    let endings = [format!("{relative}.py"), format!("{relative}/__init__.py")];
    let mut anywhere = endings.iter().flat_map(|it| disk.ending_in(from, it));
    let guess = || among(&likely).or_else(|| anywhere.find(|it| is_top(disk, it, name)));
    let file = installed(disk, &python.own, name)
        .or_else(|| among(disk.libraries))
        .or_else(guess)
        .filter(|it| it != from || is_package(disk, from.parent().unwrap_or(from)))
        .or_else(|| installed(disk, &python.shared, name));
    let dirs = sure.iter().chain(&python.own.dirs).chain(&python.shared.dirs).chain(&likely);
    let portion = || dirs.filter_map(|dir| folder(dir)).find(|it| has_modules(disk, it));
    match file.or_else(portion) {
        Some(file) => Located::Files(vec![file]),
        None if sure.iter().chain(&likely).any(|dir| disk.is_dir(&dir.join(top))) => {
            Located::Unknown
        }
        None => Located::Outside,
    }
}

/// The directories that are surely on the path when `from` imports `top`, and those that may be.
fn directories(disk: &Disk, from: &Path, top: &str) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let tops = from.ancestors().skip(1).filter(|dir| !is_package(disk, dir)).enumerate();
    let (mut sure, mut likely) = (Vec::new(), Vec::new());
    let sources = |dir: &Path| ["", "src", "lib"].map(|it| dir.join(it));
    for (at, dir) in tops.take_while(|(at, dir)| *at == 0 || disk.is_ours(dir)) {
        if MARKERS.iter().any(|it| disk.is_file(&dir.join(it))) {
            sure.extend(sources(dir));
        } else if from.starts_with(dir.join(top)) || at == 0 && is_script(disk, from) {
            sure.push(dir.into());
        } else {
            likely.push(dir.into());
        }
    }
    let python = Interpreter::of(disk, from);
    let is_installed = |root: &PathBuf| !from.starts_with(root) && python.own.dirs.contains(root);
    // A root that is itself a package, as an editable install may be, has no top-level modules.
    for dir in disk.roots.iter().filter(|it| !is_installed(it)).flat_map(|it| sources(it)) {
        if is_package(disk, &dir) { &mut likely } else { &mut sure }.push(dir);
    }
    sure.retain(|dir| !is_package(disk, dir));
    sure.extend(disk.search_path("PYTHONPATH"));
    (sure, likely)
}

/// pytest puts a test's directory on the path, as Python does a script's.
fn is_script(disk: &Disk, file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let runs = |text: &str| IsScript(text.starts_with("#!") || text.contains("__main__"));
    name.contains("test")
        || disk.parsed(file, |it| Ok(runs(it.start(1 << 20)))).is_some_and(|it| it.0)
}

/// The source of `name` among `packages`, or if it is compiled its stub.
fn installed(disk: &Disk, packages: &Packages, name: &str) -> Option<PathBuf> {
    let relative = name.replace('.', "/");
    let mapped =
        packages.mapped.iter().filter_map(|(start, path)| match name.strip_prefix(start)? {
            "" => Some(path.clone()),
            rest => Some(path.join(rest.strip_prefix('.')?.replace('.', "/"))),
        });
    let (top, rest) = relative.split_at(relative.find('/').unwrap_or(relative.len()));
    let stubs = packages.dirs.iter().map(|dir| dir.join(format!("{top}-stubs{rest}")));
    let mut paths = packages.dirs.iter().map(|dir| dir.join(&relative)).chain(mapped).chain(stubs);
    paths.find_map(|path| module_at(disk, &path))
}

/// The package or the module whose path, less any suffix, is `path`.
fn module_at(disk: &Disk, path: &Path) -> Option<PathBuf> {
    let files = |suffix| {
        let is_directory = path.as_os_str().as_encoded_bytes().ends_with(b"/");
        let module = (!is_directory).then(|| path.with_added_extension(suffix));
        [path.join("__init__").with_extension(suffix)].into_iter().chain(module)
    };
    disk.first(["py", "pyi"].into_iter().flat_map(files))
}

fn is_package(disk: &Disk, dir: &Path) -> bool {
    disk.is_file(&dir.join("__init__.py"))
}

/// Whether `dir`, or a directory not far below it, has a module.  Data may have a package's name.
fn has_modules(disk: &Disk, dir: &Path) -> bool {
    let mut entries = disk.list(dir);
    for at in 0..64 {
        match entries.get(at) {
            Some(path) if path.extension().is_none() => entries.extend(disk.list(&path.clone())),
            Some(_) => {}
            None => break,
        }
        if entries.iter().any(|it| it.extension().is_some_and(|it| it == "py" || it == "pyi")) {
            return true;
        }
    }
    false
}

/// Whether `file` is the module `name` if a directory that is no package is on the path.
fn is_top(disk: &Disk, file: &Path, name: &str) -> bool {
    let depth = name.split('.').count() + usize::from(file.ends_with("__init__.py"));
    file.ancestors().nth(depth).is_some_and(|dir| !is_package(disk, dir))
}
