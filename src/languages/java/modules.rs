//! The modules of a Maven or Gradle build: which see which, and where each gets other classes.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::maven::{self, Dependency, Pom};
use super::{gradle, jars};
use crate::Disk;

const POM: &str = "pom.xml";
const MANIFESTS: [&str; 3] = [POM, gradle::SCRIPTS[0], gradle::SCRIPTS[1]];

/// Where builds write sources, in directories that each plugin names as it likes.
const GENERATED: [&str; 4] = [
    "target/generated-sources",
    "target/generated-test-sources",
    "build/generated",
    "build/generated-src",
];

/// How many such directories one module may have, and on how many modules it may depend.
const MAX_GENERATED: usize = 64;
const MAX_MODULES: usize = 256;

/// What is known of one module, for one query.
#[derive(Default)]
pub struct Module {
    dir: PathBuf,
    /// Its own directory, and those of the modules that it depends on.
    seen: OnceCell<Vec<PathBuf>>,
    generated: OnceCell<Vec<PathBuf>>,
    jars: OnceCell<Vec<PathBuf>>,
}

#[derive(Default)]
struct Known(RefCell<HashMap<PathBuf, Rc<Module>>>);

impl Module {
    /// That of `file`.  A library's file has that of the user's.
    pub fn of(disk: &Disk, file: &Path) -> Rc<Self> {
        let dir = directory(disk, file).or_else(|| directory(disk, disk.origin.as_ref()?));
        Self::at(disk, dir.or(disk.roots.first().cloned()).unwrap_or_default())
    }

    fn at(disk: &Disk, dir: PathBuf) -> Rc<Self> {
        let known = disk.once(Known::default);
        let mut known = known.0.borrow_mut();
        known
            .entry(dir)
            .or_insert_with_key(|dir| Self { dir: dir.clone(), ..Self::default() }.into())
            .clone()
    }

    /// The source at the `relative` path that its build has written.
    pub fn generated(&self, disk: &Disk, relative: &str) -> Option<PathBuf> {
        let tops = self.generated.get_or_init(|| generated(disk, &self.dir));
        disk.first(tops.iter().map(|it| it.join(relative)))
    }

    /// The same, in it or any module that it depends on.
    pub fn generated_anywhere(&self, disk: &Disk, relative: &str) -> Option<PathBuf> {
        self.seen(disk).iter().find_map(|dir| Self::at(disk, dir.clone()).generated(disk, relative))
    }

    /// The insides of the source jars of all that it depends on, the nearest first.
    pub fn jars(&self, disk: &Disk) -> &[PathBuf] {
        self.jars.get_or_init(|| {
            let found = self
                .artifacts(disk)
                .into_iter()
                .filter_map(|it| jars::stored(disk, &it, "-sources.jar"));
            found.map(|it| jars::inside(&it)).collect()
        })
    }

    fn artifacts(&self, disk: &Disk) -> Vec<Dependency> {
        let mut dirs: Vec<_> = self.seen(disk).iter().map(PathBuf::as_path).collect();
        dirs.extend(self.dir.ancestors().skip(1).take_while(|it| disk.is_ours(it)));
        let mut poms = dirs.iter().filter_map(|dir| maven::effective(disk, &dir.join(POM), 0));
        let mut own = poms.next().map_or_else(Pom::default, |it| Pom::clone(&it));
        own.dependencies.extend(poms.flat_map(|it| it.dependencies.clone()));
        let scripts = gradle::dependencies(disk, &dirs);
        [maven::closure(disk, &own, false), maven::closure(disk, &scripts, true)].concat()
    }

    fn seen(&self, disk: &Disk) -> &[PathBuf] {
        self.seen.get_or_init(|| {
            let (mut all, mut next) = (vec![self.dir.clone()], 0);
            while let Some(dir) = all.get(next).filter(|_| next < MAX_MODULES) {
                for other in needed(disk, dir) {
                    all.extend((!all.contains(&other)).then_some(other));
                }
                next += 1;
            }
            all
        })
    }
}

/// How far `file` is from the class path of `from`.  Of two classes with one name, the nearer is meant.
pub fn remoteness(disk: &Disk, from: &Path, file: &Path) -> usize {
    let (own, theirs) = (Module::of(disk, from), Module::of(disk, file));
    let is_test = |file: &Path, module: &Module| file.starts_with(module.dir.join("src/test"));
    let is_near = own.dir == theirs.dir;
    match is_near || own.seen(disk).contains(&theirs.dir) {
        false => 4,
        true if is_near && is_test(from, &own) == is_test(file, &theirs) => 0,
        true if is_test(file, &theirs) => 3,
        true => 2 - usize::from(is_near),
    }
}

/// Which module serves `file`, and which sources it has.
pub fn describe(disk: &Disk, file: &Path) -> Vec<String> {
    let module = Module::of(disk, file);
    let line = |it: Dependency| {
        let why = if it.version.is_empty() {
            ", the newest on disk, since no version is written"
        } else {
            ""
        };
        Some(format!("  {}{why}", jars::stored(disk, &it, "-sources.jar")?.file_name()?.display()))
    };
    let all = module.artifacts(disk);
    let (count, mut lines) = (all.len(), all.into_iter().filter_map(line).collect::<Vec<_>>());
    let title = format!(
        "The build in {} needs {count} artifacts, and {} have their sources on disk.",
        module.dir.display(),
        lines.len()
    );
    lines.insert(0, title);
    lines
}

fn directory(disk: &Disk, file: &Path) -> Option<PathBuf> {
    let mut dirs = file.ancestors().skip(1).take_while(|it| disk.is_ours(it));
    dirs.find(|dir| MANIFESTS.iter().any(|it| disk.is_file(&dir.join(it)))).map(PathBuf::from)
}

/// The directories of the project's modules, by their artifacts' names or their plain paths.
struct Names {
    artifacts: HashMap<String, PathBuf>,
    paths: Vec<(String, PathBuf)>,
}

/// The directories of the modules on which the one in `dir` depends directly.
fn needed(disk: &Disk, dir: &Path) -> Vec<PathBuf> {
    let names = disk.once(|| {
        let dirs =
            |name| disk.called(name).into_iter().filter_map(|it| Some(it.parent()?.to_owned()));
        let paths = gradle::SCRIPTS.into_iter().flat_map(dirs);
        Names {
            artifacts: dirs(POM).map(|it| (maven::artifact(disk, &it.join(POM)), it)).collect(),
            paths: paths.map(|it| (gradle::plain(&it.to_string_lossy()), it)).collect(),
        }
    });
    let pom = maven::effective(disk, &dir.join(POM), 0);
    let artifacts = pom
        .iter()
        .flat_map(|it| &it.dependencies)
        .filter_map(|it| names.artifacts.get(&it.artifact));
    let scripts = gradle::SCRIPTS.map(|it| gradle::script(disk, &dir.join(it)));
    let paths = scripts.iter().flatten().flat_map(|it| &it.projects).map(|it| format!("/{it}"));
    let projects =
        paths.flat_map(|path| names.paths.iter().filter(move |it| it.0.ends_with(&path)));
    artifacts.chain(projects.map(|it| &it.1)).cloned().collect()
}

/// The directories near the top of the generated sources in `dir`.  Any may be a root of packages.
fn generated(disk: &Disk, dir: &Path) -> Vec<PathBuf> {
    let mut all: Vec<_> =
        GENERATED.iter().map(|it| dir.join(it)).filter(|it| it.is_dir()).collect();
    for at in 0..MAX_GENERATED {
        let Some(dir) = all.get(at) else { break };
        let is_package =
            |it: &PathBuf| ["com", "org", "net", "io", "res"].iter().any(|name| it.ends_with(name));
        let inner = disk.list(dir).into_iter().filter(|it| !is_package(it) && it.is_dir());
        all.extend(inner.take(MAX_GENERATED));
    }
    all.truncate(MAX_GENERATED);
    all
}
