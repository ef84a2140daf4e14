//! What a language may look at to find the file of an import.  Nothing is run.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use anyhow::Result;
use parking_lot::Mutex;
use rxref_core::files::Listing;
use rxref_core::files::archive::{self, Archive};
use rxref_core::kept::Kept;
use rxref_core::manifest::{self, Reading};
use rxref_core::platform::Environment;
use rxref_core::platform::fs::{self, Stamp};

/// The bytes of parsed manifests in each of the two generations that are kept between queries.
const GENERATION: usize = 32 << 20;

/// About how many bytes the least of them takes.
const MIN_SIZE: usize = 2 << 10;

/// What was made of one version of a file, or why nothing could be.
type Parsed = (Stamp, Result<Arc<dyn Any + Send + Sync>, String>);

static PARSED: LazyLock<Mutex<Kept<(PathBuf, TypeId), Parsed>>> =
    LazyLock::new(|| Mutex::new(Kept::new(GENERATION)));

/// The manifests that could not be read when they were last needed.
static BROKEN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// How many archives keep their lists of entries between queries.
const MAX_OPENED: usize = 128;

static OPENED: Mutex<Vec<Arc<Archive>>> = Mutex::new(Vec::new());

/// The text of the modified buffer that stands in for a file, if one does.
type Edited<'a> = Box<dyn Fn(&Path) -> Option<String> + 'a>;

/// What Emacs knows of the place where a query is made.
#[derive(Default)]
pub struct Surroundings {
    /// The project's library roots: directories, and archives as `jar:file:///NAME!/`.
    pub libraries: Vec<PathBuf>,
    /// As `NAME=value`.  The first entry for a name counts.
    pub environment: Vec<Vec<u8>>,
}

/// The disk as one query sees it.  A name may be that of an entry in an archive.
pub struct Disk<'a> {
    /// The true names of the project's root and of its siblings.
    pub roots: Vec<PathBuf>,
    pub libraries: &'a [PathBuf],
    /// The file in which the query is made.
    pub origin: Option<PathBuf>,
    /// The true names of the files that only a buffer has so far.
    pub unsaved: Vec<PathBuf>,
    environment: &'a [Vec<u8>],
    listings: Vec<Listing>,
    edited: Edited<'a>,
    archives: RefCell<HashMap<PathBuf, Option<Arc<Archive>>>>,
    kept: RefCell<HashMap<TypeId, Rc<dyn Any>>>,
    problems: RefCell<Problems>,
}

/// Manifests, each with why it cannot be read, or with `None` if it has been mended.
type Problems = BTreeMap<PathBuf, Option<String>>;

/// The bytes of parsed manifests that are kept between queries.
pub fn size_of_manifests() -> usize {
    PARSED.lock().size()
}

pub fn forget_manifests() {
    let kept = PARSED.lock().take();
    drop(kept);
}

impl<'a> Disk<'a> {
    pub fn new(
        roots: Vec<PathBuf>,
        listings: Vec<Listing>,
        Surroundings { libraries, environment }: &'a Surroundings,
        edited: impl Fn(&Path) -> Option<String> + 'a,
    ) -> Self {
        let (origin, unsaved, archives, kept, problems) = Default::default();
        let edited = Box::new(edited);
        Self {
            roots,
            libraries,
            origin,
            unsaved,
            environment,
            listings,
            edited,
            archives,
            kept,
            problems,
        }
    }

    pub fn is_file(&self, path: &Path) -> bool {
        let name = fs::name(path);
        match self.entry(&name) {
            Some((archive, entry)) => archive.size(&entry).is_some(),
            None => {
                self.listings.iter().any(|it| it.find(&name).is_some())
                    || path.is_file()
                    || self.unsaved.iter().any(|it| it == path)
            }
        }
    }

    pub fn is_dir(&self, path: &Path) -> bool {
        path.is_dir() || !self.unsaved_in(path).is_empty()
    }

    /// Whether `path` is under the project's root or a sibling.
    pub fn is_ours(&self, path: &Path) -> bool {
        self.roots.iter().any(|root| path.starts_with(root))
    }

    /// The first of `paths` that is a file, without its `.` and `..`.
    pub fn first(&self, paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
        paths.into_iter().map(|path| Self::tidy(&path)).find(|path| self.is_file(path))
    }

    /// The file `name` in the nearest directory above `file` that has one.
    pub fn above(&self, file: &Path, name: &str) -> Option<PathBuf> {
        self.first(file.ancestors().skip(1).map(|dir| dir.join(name)))
    }

    /// The entries of `dir`, in order.
    pub fn list(&self, dir: &Path) -> Vec<PathBuf> {
        let mut paths: Vec<_> = match self.entry(&fs::name(&dir.join(""))) {
            Some((archive, entry)) => {
                let first = |name: Vec<u8>| Some(dir.join(fs::path(&name).iter().next()?));
                archive.names(&entry).filter_map(first).collect()
            }
            None => dir.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect(),
        };
        paths.extend(self.unsaved_in(dir));
        paths.sort();
        paths.dedup();
        paths
    }

    /// The project's files whose last components are `tail`, the nearest to `from` first.
    pub fn ending_in(&self, from: &Path, tail: &str) -> Vec<PathBuf> {
        let mut files = self.called(tail);
        files.sort_by_cached_key(|file| Self::distance(from, file));
        files
    }

    /// The same, in the order of their names.
    pub fn called(&self, tail: &str) -> Vec<PathBuf> {
        let tail = format!("/{tail}").into_bytes();
        let base = &tail[rxref_core::files::parent(&tail).len()..];
        let names =
            self.listings.iter().flat_map(|it| it.called(base).map(|file| it.absolute(file)));
        names.filter(|name| name.ends_with(&tail)).map(|name| fs::path(&name)).collect()
    }

    /// What `make` gives, which is kept for the rest of the query.  There is one of each `T`.
    pub fn once<T: Any>(&self, make: impl FnOnce() -> T) -> Rc<T> {
        let known = self.kept.borrow().get(&TypeId::of::<T>()).cloned();
        known.and_then(|it| it.downcast().ok()).unwrap_or_else(|| {
            let made = Rc::new(make());
            self.kept.borrow_mut().insert(TypeId::of::<T>(), made.clone());
            made
        })
    }

    /// The text of a file, as its buffer has it if that is modified.
    pub fn read(&self, path: &Path) -> Option<String> {
        (self.edited)(path).or_else(|| self.read_saved(path).ok()?)
    }

    /// What `parse` makes of a manifest, which is kept until that changes.  One file must not
    /// be given two parsers with the same `T`.  A failure is noted for [`Self::problems`].
    pub fn parsed<T: Any + Send + Sync>(
        &self,
        path: &Path,
        parse: impl FnOnce(&Reading) -> Result<T>,
    ) -> Option<Arc<T>> {
        let (key, edited) = ((path.to_owned(), TypeId::of::<T>()), (self.edited)(path));
        let is_lasting = edited.is_none() && path.is_absolute();
        let stamp = if is_lasting { Stamp::of(path) } else { Stamp::UNSETTLED };
        let known = PARSED.lock().get(&key).filter(|it| it.0 == stamp);
        let outcome = match known {
            Some((_, outcome)) => outcome,
            None => {
                let mut size = MIN_SIZE;
                let text = edited.map(Ok).or_else(|| self.read_saved(path).transpose())?;
                let outcome = text.and_then(|text| {
                    let reading = Reading::new(&text);
                    let parsed = parse(&reading)?;
                    size += reading.kept();
                    Ok(Arc::new(parsed) as _)
                });
                let outcome = outcome.map_err(manifest::describe);
                if stamp != Stamp::UNSETTLED {
                    let dropped = PARSED.lock().insert(key, (stamp, outcome.clone()), size);
                    drop(dropped);
                }
                outcome
            }
        };
        self.note(path, outcome.as_ref().err());
        outcome.ok()?.downcast().ok()
    }

    /// What the user is to be told of the manifests that were needed.
    pub fn problems(&self) -> Problems {
        self.problems.take()
    }

    /// The value of an environment variable, unless it is empty.
    pub fn variable(&self, name: &str) -> Option<PathBuf> {
        Environment::new(self.environment).variable(name)
    }

    /// The directories that an environment variable lists.
    pub fn search_path(&self, name: &str) -> Vec<PathBuf> {
        Environment::new(self.environment).search_path(name)
    }

    /// The true name of each `program` on `PATH`.
    pub fn programs(&self, program: &str) -> impl Iterator<Item = PathBuf> {
        let files = Environment::new(self.environment).programs(program);
        files.filter_map(|file| Some(fs::path(&fs::true_name(&fs::name(&file)).ok()?)))
    }

    /// For each `program` on `PATH`, the directory above the `bin` that it truly is in.
    pub fn installations(&self, program: &str) -> Vec<PathBuf> {
        self.programs(program).filter_map(|it| Some(it.ancestors().nth(2)?.into())).collect()
    }

    /// `path` without its `.` and `..`, as if it had no links.
    pub fn tidy(path: &Path) -> PathBuf {
        let mut tidy = PathBuf::new();
        if !path.is_absolute() {
            // The name of an entry has slashes that must stay.
            return path.into();
        }
        for part in path.components() {
            match part {
                Component::ParentDir => _ = tidy.pop(),
                part => tidy.push(part),
            }
        }
        tidy
    }

    /// How many directories lead up from `from`, and then down to `to`.
    pub fn distance(from: &Path, to: &Path) -> (usize, usize) {
        let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        (from.iter().count() - shared, to.iter().count() - shared)
    }

    fn note(&self, manifest: &Path, cause: Option<&String>) {
        if cause.is_some() {
            BROKEN.lock().insert(manifest.into());
        } else if !BROKEN.lock().remove(manifest) {
            return;
        }
        self.problems.borrow_mut().insert(manifest.into(), cause.cloned());
    }

    /// The text of a file or of an entry in an archive, if there is one.
    fn read_saved(&self, path: &Path) -> Result<Option<String>> {
        let Some((archive, entry)) = self.entry(&fs::name(path)) else {
            return manifest::read(path);
        };
        archive.read(&entry, manifest::MAX_MEMORY as u64).ok().map(manifest::decode).transpose()
    }

    /// The entries that `dir` will have once new buffers are saved.
    fn unsaved_in(&self, dir: &Path) -> Vec<PathBuf> {
        if self.unsaved.is_empty() {
            return Vec::new();
        }
        let true_name = fs::true_name(&fs::name(dir)).map_or(dir.into(), |it| fs::path(&it));
        let entry =
            |file: &PathBuf| Some(dir.join(file.strip_prefix(&true_name).ok()?.iter().next()?));
        self.unsaved.iter().filter_map(entry).collect()
    }

    fn entry(&self, name: &[u8]) -> Option<(Arc<Archive>, Vec<u8>)> {
        let (path, entry) = archive::split(name)?;
        let mut archives = self.archives.borrow_mut();
        let open = |path: &PathBuf| {
            let known = OPENED.lock().iter().find(|it| it.is_current(path)).cloned();
            known.or_else(|| {
                let (archive, mut all) = (Arc::new(Archive::open(path).ok()?), OPENED.lock());
                all.truncate(MAX_OPENED - 1);
                all.insert(0, archive.clone());
                Some(archive)
            })
        };
        Some((archives.entry(path).or_insert_with_key(open).clone()?, entry))
    }
}
