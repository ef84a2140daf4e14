//! The files that a query reads, each at most once, and only when a step leads to it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use typed_arena::Arena;

use super::value::Unit;
use crate::files::{self, File, Listing};
use crate::languages::{Depth, Disk, Language, Located, Surroundings, keywords};
use crate::names::Finder;
use crate::platform::fs;
use crate::search::{Document, Needle, Search, Source};

/// How many files one query reads.  Past that, the rest seem to be missing.
const MAX_UNITS: usize = 20_000;

/// A name is rare if no more files than this have it.
const FEW_FILES: usize = 200;

type Memo<K, V> = RefCell<HashMap<K, V>>;

/// How the files of a family are to have some names.
type Question = (Having, &'static str, Vec<String>);

pub struct Units<'a> {
    pub finder: &'a Finder<'a>,
    disk: &'a Disk<'a>,
    arena: &'a Arena<Unit>,
    by_path: Memo<PathBuf, Option<&'a Unit>>,
    /// By the address of their text, which several languages may share.
    preludes: Memo<*const u8, Option<&'a Unit>>,
    located: Memo<(&'a Unit, Option<String>, String), Located>,
    having: Memo<Question, Rc<[&'a Unit]>>,
    rare: Memo<(String, &'static str), bool>,
    /// What stopped the work: C-g, or an error in Emacs.  Nothing is read after it.
    failure: RefCell<Option<anyhow::Error>>,
}

/// What a file of the project is to do with some names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Having {
    /// It defines the first, and has the others.
    Defined,
    /// It is a header that defines or declares the first.
    Exported,
    /// It is named after the first.
    Titled,
    /// A word that starts a type stands before the first.  That is told without parsing.
    Introduced,
    /// It has them all.
    Mentioned,
}

/// The disk as the query of `finder` sees it.
pub fn disk<'d>(finder: &'d Finder, around: &'d Surroundings) -> Disk<'d> {
    let sources = &finder.search.sources;
    let roots = sources.iter().filter_map(|source| source.home.as_deref()).map(fs::path);
    let listings = sources.iter().map(|source| source.listing.clone()).collect();
    let mut disk =
        Disk::new(roots.collect(), listings, around, |path| finder.edited_text(&fs::name(path)));
    disk.origin = finder.search.scope.current.as_deref().map(fs::path);
    disk
}

impl<'a> Units<'a> {
    pub fn new(finder: &'a Finder<'a>, disk: &'a Disk<'a>, arena: &'a Arena<Unit>) -> Self {
        let (by_path, preludes, located, having, rare, failure) = Default::default();
        Self { finder, disk, arena, by_path, preludes, located, having, rare, failure }
    }

    /// Fails if the work was stopped, and so what was found may be incomplete.
    pub fn check(&self) -> Result<()> {
        self.failure.take().map_or_else(|| self.finder.search.job.check(), Err)
    }

    pub fn is_stopped(&self) -> bool {
        self.failure.borrow().is_some() || self.finder.search.job.check().is_err()
    }

    /// Takes `unit` for its file, unless that has been read already.
    pub fn add(&self, unit: Unit) -> &'a Unit {
        let mut by_path = self.by_path.borrow_mut();
        let known = by_path.entry(unit.path.clone()).or_default();
        known.get_or_insert_with(|| self.arena.alloc(unit))
    }

    /// The file at `path`, which an import in `from` led to.
    pub fn get(&self, path: &Path, from: &Unit) -> Option<&'a Unit> {
        self.all(&[path.into()], from, "").pop()
    }

    /// Those of the files at `paths` whose text has `word`.
    pub fn all(&self, paths: &[PathBuf], from: &Unit, word: &str) -> Vec<&'a Unit> {
        let is_new = |path: &&PathBuf| !self.by_path.borrow().contains_key(*path);
        for path in paths.iter().filter(is_new) {
            let true_name = self.true_name(path);
            let known = self.by_path.borrow().get(&true_name).copied().flatten();
            let unit = known.or_else(|| self.attempt(|| self.read(&true_name, from, word))?);
            if unit.is_some() || word.is_empty() {
                self.by_path.borrow_mut().insert(path.clone(), unit);
            }
        }
        let by_path = self.by_path.borrow();
        let units = paths.iter().filter_map(|path| *by_path.get(path)?);
        units.filter(|unit| unit.text.contains(word)).collect()
    }

    pub fn prelude(&self, language: &'static Language) -> Option<&'a Unit> {
        let read = || {
            let text = Some(language.prelude).filter(|text| !text.is_empty())?;
            let facts =
                self.attempt(|| self.finder.facts(language, b"", text, Depth::Uses(&[])))??;
            Some(&*self.arena.alloc(Unit {
                path: PathBuf::new(),
                text: text.into(),
                facts,
                language,
            }))
        };
        *self.preludes.borrow_mut().entry(language.prelude.as_ptr()).or_insert_with(read)
    }

    /// The files of the module `name`, or with a `namespace` those that may define it there.
    pub fn locate(&self, from: &'a Unit, namespace: Option<&str>, name: &str) -> Located {
        let locate = || match namespace {
            _ if from.is_prelude() => Located::Unknown,
            Some(namespace) => (from.language.locate_in)(self.disk, &from.path, namespace, name),
            None => (from.language.locate)(self.disk, &from.path, name),
        };
        let key = (from, namespace.map(String::from), name.into());
        self.located.borrow_mut().entry(key).or_insert_with(locate).clone()
    }

    /// The project's files in the family of `from` that have `names` in some way, nearest first.
    pub fn having(&self, how: Having, names: &[&str], from: &Unit) -> Vec<&'a Unit> {
        let key = (how, from.language.family, names.iter().map(|&it| it.into()).collect());
        let find = || {
            let found = self.attempt(|| self.search(how, names, from.language));
            found.into_iter().flatten().filter_map(|path| self.get(&path, from)).collect()
        };
        let mut units = self.having.borrow_mut().entry(key).or_insert_with(find).to_vec();
        units.sort_by_cached_key(|unit| Disk::distance(&from.path, &unit.path));
        units
    }

    /// The files that have all of `names`, of those in the directory and language of `unit`.
    pub fn beside(&self, unit: &Unit, names: &[&str]) -> Vec<&'a Unit> {
        let mut paths = self.disk.list(unit.path.parent().unwrap_or(&unit.path));
        paths.retain(|path| path.extension() == unit.path.extension());
        let units = self.all(&paths, unit, names[0]).into_iter();
        units.filter(|unit| names.iter().all(|name| unit.text.contains(name))).collect()
    }

    /// Whether the index says that few files have `name`, so that all of them are soon read.
    /// If any `extensions` are given, only the files with those count.
    pub fn is_rare(&self, name: &str, extensions: &'static str) -> bool {
        let count = || {
            let files = self.attempt(|| self.finder.search.candidates(&Needle::symbol(name).probe));
            let counts = |file: &File| extensions.is_empty() || has_extension(file, extensions);
            let limit = if extensions.is_empty() { FEW_FILES } else { FEW_FILES / 4 };
            files.is_some_and(|files| files.iter().filter(|it| counts(it.1)).count() <= limit)
        };
        *self.rare.borrow_mut().entry((name.into(), extensions)).or_insert_with(count)
    }

    pub fn has_libraries(&self) -> bool {
        !self.disk.libraries.is_empty()
    }

    pub fn is_in_project(&self, unit: &Unit) -> bool {
        self.listed(&fs::name(&unit.path)).is_some()
    }

    /// The name of the file at `path` as the user spells it.
    pub fn spell(&self, path: &Path) -> Vec<u8> {
        let name = fs::name(path);
        let spell =
            |it: &Source| Some([&it.name, name.strip_prefix(&**it.home.as_ref()?)?].concat());
        let listed = self.listed(&name).map(|(source, file)| source.name_of(file));
        listed.or_else(|| self.finder.search.sources.iter().find_map(spell)).unwrap_or(name)
    }

    fn attempt<T>(&self, work: impl FnOnce() -> Result<T>) -> Option<T> {
        let outcome = (!self.is_stopped()).then(work)?;
        outcome.map_err(|error| self.failure.replace(Some(error))).ok()
    }

    fn listed(&self, name: &[u8]) -> Option<(&'a Source, &'a File)> {
        let mut sources = self.finder.search.sources.iter();
        sources.find_map(|source| Some((source, &**source.listing.find(name)?)))
    }

    fn true_name(&self, path: &Path) -> PathBuf {
        let name = fs::name(path);
        let is_true = self.listed(&name).is_some_and(|(_, file)| !file.is_link);
        fs::path(&(!is_true).then(|| fs::true_name(&name).ok()).flatten().unwrap_or(name))
    }

    fn read(&self, path: &Path, from: &Unit, word: &str) -> Result<Option<&'a Unit>> {
        let (search, name) = (self.finder.search, fs::name(path));
        let visitor = |it: &Document| Ok(it.text.contains(word).then(|| it.text.to_owned()));
        let visit = |file| search.visit_files(&[file], &Needle::default(), visitor);
        let text = match self.listed(&name) {
            _ if self.arena.len() >= MAX_UNITS => None,
            Some(file) => visit(file)?.results.pop(),
            None if !path.is_absolute() => self.disk.read(path),
            None => {
                let dir = files::parent(&name);
                let listing = Listing::of_names(dir, [&name[dir.len()..]].into_iter());
                let source = Source::new(dir, listing);
                let files: Vec<_> =
                    source.listing.files().iter().map(|it| (&source, &**it)).collect();
                search.visit_files(&files, &Needle::default(), visitor)?.results.pop()
            }
        };
        // A header can have any name, or none of its own.
        let language = Language::of_file(&name).unwrap_or(from.language);
        let Some(text) = text else { return Ok(None) };
        let facts = self.finder.facts(language, &name, &text, Depth::Uses(&[]))?;
        Ok(facts.map(|facts| self.add(Unit { path: path.into(), text, facts, language })))
    }

    fn search(&self, how: Having, names: &[&str], language: &Language) -> Result<Vec<PathBuf>> {
        let (finder, name) = (self.finder, names[0]);
        let search: &Search = finder.search;
        let mut files = match how {
            Having::Defined | Having::Exported => finder.unruled(name)?,
            _ => search.candidates(&Needle::symbol(name).probe)?,
        };
        files.retain(|(_, file)| {
            let base = &file.path[files::parent(&file.path).len()..];
            Language::of_file(base).is_none_or(|it| it.family == language.family)
                && (how != Having::Exported || has_extension(file, language.headers))
                && (how != Having::Titled
                    || base.split(|&it| it == b'.').next() == Some(name.as_bytes()))
        });
        let found = search.visit_files(&files, &Needle::symbol(name), |document| {
            let fits = names.iter().all(|name| document.text.contains(name))
                && (how != Having::Introduced || keywords::introduces_type(document.text, name))
                && finder.language(document)?.is_some_and(|it| it.family == language.family)
                && (how != Having::Defined || !finder.definitions_of(document, name)?.is_empty());
            // The facts of a header are kept, and are soon wanted again.
            let own = finder.language(document)?.filter(|_| fits && how == Having::Exported);
            let read = |own| finder.facts(own, document.true_name, document.text, Depth::Uses(&[]));
            let facts = own.map(read).transpose()?.flatten();
            let fits = fits && facts.is_none_or(|it| !it.named(name).is_empty());
            Ok(fits.then(|| fs::path(document.true_name)))
        })?;
        Ok(found.results)
    }
}

fn has_extension(file: &File, extensions: &str) -> bool {
    let extension = file.path.rsplit(|&it| it == b'.').next().unwrap_or_default();
    extensions.split(' ').any(|it| it.as_bytes() == extension)
}
