//! From a module's dotted name to its file, in the order in which Python would look.

use std::path::{Path, PathBuf};

use rxref_facts::lists;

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

pub fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    match path.strip_prefix(super::DESCRIBED) {
        Some("") => disk.first([from.with_extension("py")]).into(),
        Some(_) => Located::Unknown,
        None => {
            super::fixtures::locate(disk, from, path).unwrap_or_else(|| module(disk, from, path))
        }
    }
}

pub fn module(disk: &Disk, from: &Path, path: &str) -> Located {
    let name = path.trim_start_matches('.');
    // The package `.` is written `./`, so that a dot can join its members to it.
    let relative = name.trim_start_matches(['/', '.']).replace('.', "/");
    let within = |dir: &Path| module_in(disk, dir, &relative);
    let dots = path.len() - name.len();
    if dots > 0 {
        return from.ancestors().nth(dots).and_then(within).into();
    }
    let is_standard = lists(STANDARD, name.split('.').next().unwrap_or(name));
    let stdlib = standard_library(disk);
    if is_standard && stdlib.as_ref().is_some_and(|dir| from.starts_with(dir)) {
        return Located::Standard(stdlib.and_then(|dir| within(&dir)).into_iter().collect());
    }
    // A script's directory is on the path, and a package's is not.
    let in_root = |dir: &&Path| disk.roots.iter().any(|root| dir.starts_with(root));
    let tops = from.ancestors().skip(1).filter(|dir| !disk.is_file(&dir.join("__init__.py")));
    let mut dirs: Vec<_> = tops
        .enumerate()
        .take_while(|(at, dir)| *at == 0 || in_root(dir))
        .map(|it| it.1.to_owned())
        .collect();
    dirs.extend(disk.roots.iter().flat_map(|root| ["", "src", "lib"].map(|it| root.join(it))));
    dirs.retain(|dir| !is_standard || !disk.is_file(&dir.join("__init__.py")));
    dirs.extend(disk.search_path("PYTHONPATH"));
    if let Some(file) = dirs.iter().find_map(|dir| within(dir)) {
        return Located::Files(vec![file]);
    }
    let standard = stdlib.as_deref().and_then(within);
    if is_standard || standard.is_some() {
        return Located::Standard(standard.into_iter().collect());
    }
    let sites = stdlib.map(|dir| dir.join("site-packages")).into_iter();
    let sites = sites.chain([PathBuf::from("/usr/lib/python3/dist-packages")]);
    let endings = [format!("{relative}.py"), format!("{relative}/__init__.py")];
    let anywhere =
        || endings.iter().flat_map(|it| disk.ending_in(from, it)).find(|it| is_top(disk, it, name));
    let installed = disk.libraries.iter().find_map(|dir| within(dir));
    match installed.or_else(anywhere).or_else(|| sites.into_iter().find_map(|dir| within(&dir))) {
        Some(file) => Located::Files(vec![file]),
        // A package need have no file of its own.
        None if dirs
            .iter()
            .any(|dir| disk.is_dir(&dir.join(name.split('.').next().unwrap_or(name)))) =>
        {
            Located::Unknown
        }
        None => Located::Outside,
    }
}

fn module_in(disk: &Disk, dir: &Path, relative: &str) -> Option<PathBuf> {
    let files = |suffix| {
        [
            dir.join(relative).join(format!("__init__.{suffix}")),
            dir.join(format!("{relative}.{suffix}")),
        ]
    };
    disk.first(["py", "pyi"].into_iter().flat_map(files))
}

/// Whether `file` is the module `name` if a directory that is no package is on the path.
fn is_top(disk: &Disk, file: &Path, name: &str) -> bool {
    let depth = name.split('.').count() + usize::from(file.ends_with("__init__.py"));
    file.ancestors().nth(depth).is_some_and(|dir| !disk.is_file(&dir.join("__init__.py")))
}

/// That of the project's virtual environment, or else of the first Python on `PATH`.
fn standard_library(disk: &Disk) -> Option<PathBuf> {
    let is_library = |dir: &PathBuf| disk.is_file(&dir.join("os.py"));
    let venv = disk.libraries.iter().filter(|dir| dir.ends_with("site-packages")).find_map(|dir| {
        let config = disk.read(&disk.above(dir, "pyvenv.cfg")?)?;
        let home =
            config.lines().find_map(|line| line.strip_prefix("home")?.trim().strip_prefix('='))?;
        let home = Path::new(home.trim());
        let unix = || Some(home.parent()?.join("lib").join(dir.parent()?.file_name()?));
        Some(home.join("Lib")).filter(is_library).or_else(unix)
    });
    venv.filter(is_library).or_else(|| {
        // The link leads to `bin/python3.12`, which goes with `lib/python3.12`.
        let unix = |it: PathBuf| Some(it.parent()?.parent()?.join("lib").join(it.file_name()?));
        let windows = disk.programs("python").map(|it| it.with_file_name("Lib"));
        disk.programs("python3").filter_map(unix).chain(windows).find(is_library)
    })
}
