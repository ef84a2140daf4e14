//! The file of an `#include`: by the compilation database, or else by its name.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rxref_facts::lists;

use super::database::Database;
use super::flags::{Flags, Kind, Search};
use crate::{Disk, Located};

/// The headers of C and POSIX, less `.h`.  Those of C++ have no extension.
const STANDARD: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale math \
    setjmp signal stdalign stdarg stdatomic stdbit stdbool stdckdint stddef stdint stdio stdlib \
    stdnoreturn string tgmath threads time uchar wchar wctype aio alloca dirent dlfcn endian fcntl \
    features fnmatch getopt glob grp iconv ifaddrs langinfo libgen malloc memory netdb poll pthread \
    pwd regex sched search semaphore spawn strings syslog termios unistd utime windows";
const STANDARD_DIRECTORIES: &str = "sys bits arpa netinet";

/// What directories for this machine's processor are called.
const ARCHITECTURE: &str = if cfg!(target_arch = "aarch64") {
    "aarch64 arm64"
} else if cfg!(any(target_arch = "x86_64", target_arch = "x86")) {
    "x86 x86_64 amd64 i386"
} else {
    std::env::consts::ARCH
};

/// What holds for all the includes of a query.
#[derive(Default)]
struct Setting {
    database: Option<Arc<Database>>,
    system: OnceCell<Vec<PathBuf>>,
    /// By a directory joined with what its files include, as written.
    guesses: RefCell<HashMap<OsString, Option<PathBuf>>>,
    searches: RefCell<HashMap<*const Flags, Rc<Search>>>,
}

impl Setting {
    /// Where the includes of `file` are sought, for a query in `origin`.
    fn search(&self, disk: &Disk, file: &Path, origin: &Path) -> Rc<Search> {
        let Some((_, flags)) = self.database.as_ref().and_then(|it| it.entry(file, origin)) else {
            return Rc::default();
        };
        let mut known = self.searches.borrow_mut();
        known.entry(Arc::as_ptr(flags)).or_insert_with(|| flags.search(disk).into()).clone()
    }
}

/// `path` starts with its `"` or `<`, and before that with `next ` in an `#include_next`.
pub fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let origin = disk.origin.as_deref().unwrap_or(from);
    let setting =
        disk.once(|| Setting { database: Database::of(disk, origin), ..Setting::default() });
    let Some((prefix, name)) = path.split_once(['"', '<']) else { return Located::Unknown };
    let system = || {
        setting.system.get_or_init(|| {
            system_directories(disk, setting.search(disk, origin, origin).root.as_deref())
        })
    };
    let in_system = |dirs: &[PathBuf]| disk.first(dirs.iter().map(|dir| dir.join(name)));
    let is_ours = disk.roots.iter().any(|root| from.starts_with(root));
    let standard = |file: Option<PathBuf>| Located::Standard(file.into_iter().collect());
    if !prefix.is_empty() {
        let own = system().iter().position(|dir| from.starts_with(dir));
        return standard(in_system(&system()[own.map_or(0, |own| own + 1)..]));
    }
    let is_quoted = path.starts_with('"');
    let beside = from.parent().filter(|_| is_quoted).into_iter();
    let search = setting.search(disk, from, origin);
    let given =
        search.directories.iter().filter(|it| is_quoted || it.0 != Kind::Quoted).map(|it| &*it.1);
    if let Some(file) = disk.first(beside.chain(given).map(|dir| dir.join(name))) {
        return Some(file).into();
    }
    let is_standard = !is_quoted && is_standard(name);
    let guessed = || {
        let find = || guess(disk, from, origin, name, is_standard);
        // Only a file's namesake can differ from what its neighbours get.
        if from.file_name() == Path::new(name).file_name() {
            return find();
        }
        let key = from.with_file_name(path).into_os_string();
        setting.guesses.borrow_mut().entry(key).or_insert_with(find).clone()
    };
    if let Some(file) = is_ours.then(guessed).flatten() {
        return Some(file).into();
    }
    match in_system(system()) {
        None if is_standard => standard(None),
        None if !is_ours => guessed().into(),
        None if is_quoted => Located::Unknown,
        None => Located::Outside,
        file => standard(file),
    }
}

pub fn locate_in(_: &Disk, _: &Path, namespace: &str, _: &str) -> Located {
    match namespace.split('.').next() {
        Some("std") => Located::Standard(Vec::new()),
        _ => Located::Unknown,
    }
}

fn is_standard(name: &str) -> bool {
    match (name.split_once('/'), name.strip_suffix(".h")) {
        (Some((dir, _)), _) => lists(STANDARD_DIRECTORIES, dir),
        (None, Some(stem)) => lists(STANDARD, stem),
        (None, None) => !name.contains('.'),
    }
}

/// The likeliest of the project's files that end in `name`.  The best are those of an `include`
/// directory above `from` or `origin`, and only those can stand in for one that `is_standard`.
fn guess(
    disk: &Disk,
    from: &Path,
    origin: &Path,
    name: &str,
    is_standard: bool,
) -> Option<PathBuf> {
    let tail = name.trim_start_matches(['.', '/']);
    let rank = |file: PathBuf| {
        let dir = file.ancestors().nth(Path::new(tail).iter().count())?;
        let include = dir.ancestors().take(2).find(|it| it.ends_with("include"));
        let home = include.and_then(Path::parent).unwrap_or(dir);
        let near = [from, origin].into_iter().find(|it| it.starts_with(home));
        let is_native = dir.iter().any(|it| it.to_str().is_some_and(|it| lists(ARCHITECTURE, it)));
        let (up, _) = Disk::distance(near.unwrap_or(origin), home);
        let rank = (near.is_none(), up, !is_native, dir.iter().count());
        let may_serve = !is_standard || near.is_some() && include == Some(dir);
        (file != from && may_serve).then_some((rank, file))
    };
    let ((is_far, _, is_alien, _), file) = disk.called(tail).into_iter().filter_map(rank).min()?;
    // A kernel's build makes up the headers that a processor lacks from generic ones.
    let generic = tail.strip_prefix("asm/").filter(|_| is_far && is_alien);
    generic
        .and_then(|it| guess(disk, from, origin, &format!("asm-generic/{it}"), false))
        .or(Some(file))
}

/// Where a compiler on this machine looks, in order, if `root` stands for `/`.
fn system_directories(disk: &Disk, root: Option<&Path>) -> Vec<PathBuf> {
    let newest = |dir: &Path| {
        let version =
            |path: &PathBuf| path.file_name()?.to_str()?.split('.').next()?.parse::<u32>().ok();
        disk.list(dir).into_iter().max_by_key(version)
    };
    let variables = ["CPATH", "CPLUS_INCLUDE_PATH", "C_INCLUDE_PATH", "INCLUDE"];
    let mut dirs: Vec<_> = variables.iter().flat_map(|name| disk.search_path(name)).collect();
    let kits = [
        "/Library/Developer/CommandLineTools/SDKs/MacOSX.sdk",
        "/Applications/Xcode.app/Contents/Developer/Platforms/MacOSX.platform/Developer/SDKs/MacOSX.sdk",
    ];
    let kits = disk.variable("SDKROOT").into_iter().chain(kits.map(PathBuf::from));
    let prefixes = ["/usr/local", "/opt/homebrew", "/usr"].map(PathBuf::from);
    let compilers = ["cc", "gcc", "clang"].into_iter().flat_map(|it| disk.installations(it));
    let prefixes: Vec<_> = match root {
        Some(root) => ["usr/local", "usr", ""].map(|it| root.join(it)).into(),
        None => compilers.chain(prefixes).chain(kits.map(|kit| kit.join("usr"))).collect(),
    };
    for prefix in prefixes {
        let include = prefix.join("include");
        let multiarch = include.join(format!("{}-linux-gnu", std::env::consts::ARCH));
        let gcc = disk.list(&prefix.join("lib/gcc")).into_iter().filter_map(|it| newest(&it));
        let own = gcc.chain(newest(&prefix.join("lib/clang"))).take(1).map(|it| it.join("include"));
        let cpp = [&include, &multiarch].map(|dir| newest(&dir.join("c++")));
        for dir in cpp.into_iter().flatten().chain(own).chain([multiarch, include]) {
            dirs.extend((!dirs.contains(&dir) && dir.is_dir()).then_some(dir));
        }
    }
    dirs
}
