//! The files that a query reads, each at most once, and only when a step leads to it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use rxref_facts::Depth;
use rxref_languages::{Disk, Language, Located};
use typed_arena::Arena;

use crate::files::{Files, Having};
use crate::value::Unit;

/// How many files one query reads.  Past that, its answers are unsure.
const MAX_UNITS: usize = 20_000;

/// A name is rare if no more files than this have it.
const FEW_FILES: usize = 200;

type Memo<K, V> = RefCell<HashMap<K, V>>;

/// How the files of a family are to have some names.
type Question = (Having, &'static str, Vec<String>);

pub struct Units<'a> {
    pub files: &'a dyn Files,
    arena: &'a Arena<Unit>,
    words: &'a Arena<u8>,
    by_path: Memo<PathBuf, Option<&'a Unit>>,
    /// By the address of their text, which several languages may share.
    preludes: Memo<*const u8, Option<&'a Unit>>,
    located: Memo<(&'a Unit, Option<String>, String), Located>,
    having: Memo<Question, Rc<[&'a Unit]>>,
    rare: Memo<(String, &'static str), bool>,
    /// What stopped the work: C-g, or an error in Emacs.  Nothing is read after it.
    failure: RefCell<Option<anyhow::Error>>,
}

impl<'a> Units<'a> {
    pub fn new(files: &'a dyn Files, arena: &'a Arena<Unit>, words: &'a Arena<u8>) -> Self {
        let (by_path, preludes, located, having, rare, failure) = Default::default();
        Self { files, arena, words, by_path, preludes, located, having, rare, failure }
    }

    /// Fails if the work was stopped, and so what was found may be incomplete.
    pub fn check(&self) -> Result<()> {
        self.failure.take().map_or_else(|| self.files.check(), Err)
    }

    /// Whether files are left unread, for being too many.
    pub fn is_full(&self) -> bool {
        self.arena.len() >= MAX_UNITS
    }

    pub fn is_stopped(&self) -> bool {
        self.failure.borrow().is_some() || self.files.check().is_err()
    }

    /// A copy of `name` that lasts as long as the units do.
    pub fn keep(&self, name: &str) -> &'a str {
        self.words.alloc_str(name)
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
            let true_name = self.files.true_name(path);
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
            let facts = self
                .attempt(|| self.files.facts(language, Path::new(""), text, Depth::Uses(&[])))??;
            Some(&*self.arena.alloc(Unit::new(PathBuf::new(), text.into(), facts, language)))
        };
        *self.preludes.borrow_mut().entry(language.prelude.as_ptr()).or_insert_with(read)
    }

    /// The files of the module `name`, or with a `namespace` those that may define it there.
    pub fn locate(&self, from: &'a Unit, namespace: Option<&str>, name: &str) -> Located {
        let locate = || match namespace {
            _ if from.is_prelude() => Located::Unknown,
            Some(namespace) => {
                (from.language.locate_in)(self.files.disk(), &from.path, namespace, name)
            }
            None => (from.language.locate)(self.files.disk(), &from.path, name),
        };
        let key = (from, namespace.map(String::from), name.into());
        self.located.borrow_mut().entry(key).or_insert_with(locate).clone()
    }

    /// The project's files in the family of `from` that have `names` in some way, nearest first.
    pub fn having(&self, how: Having, names: &[&str], from: &Unit) -> Vec<&'a Unit> {
        let key = (how, from.language.family, names.iter().map(|&it| it.into()).collect());
        let find = || {
            let found = self.attempt(|| self.files.having(how, names, from.language));
            found.into_iter().flatten().filter_map(|path| self.get(&path, from)).collect()
        };
        let mut units = self.having.borrow_mut().entry(key).or_insert_with(find).to_vec();
        units.sort_by_cached_key(|unit| Disk::distance(&from.path, &unit.path));
        units
    }

    /// The files that have all of `names`, of those in the directory and language of `unit`.
    pub fn beside(&self, unit: &Unit, names: &[&str]) -> Vec<&'a Unit> {
        let mut paths = self.files.disk().list(unit.path.parent().unwrap_or(&unit.path));
        paths.retain(|path| path.extension() == unit.path.extension());
        let units = self.all(&paths, unit, names[0]).into_iter();
        units.filter(|unit| names.iter().all(|name| unit.text.contains(name))).collect()
    }

    /// Whether the index says that few files have `name`, so that all of them are soon read.
    /// If any `extensions` are given, only the files with those count.
    pub fn is_rare(&self, name: &str, extensions: &'static str) -> bool {
        let count = || {
            let limit = if extensions.is_empty() { FEW_FILES } else { FEW_FILES / 4 };
            self.attempt(|| self.files.count(name, extensions)).is_some_and(|it| it <= limit)
        };
        *self.rare.borrow_mut().entry((name.into(), extensions)).or_insert_with(count)
    }

    pub fn has_libraries(&self) -> bool {
        !self.files.disk().libraries.is_empty()
    }

    pub fn is_in_project(&self, unit: &Unit) -> bool {
        self.files.is_in_project(&unit.path)
    }

    fn attempt<T>(&self, work: impl FnOnce() -> Result<T>) -> Option<T> {
        let outcome = (!self.is_stopped()).then(work)?;
        outcome.map_err(|error| self.failure.replace(Some(error))).ok()
    }

    fn read(&self, path: &Path, from: &Unit, word: &str) -> Result<Option<&'a Unit>> {
        let text = (!self.is_full()).then(|| self.files.text(path, word));
        let Some(text) = text.transpose()?.flatten() else { return Ok(None) };
        // A header can have any name, or none of its own.
        let language = Language::of_file(path.as_os_str().as_encoded_bytes());
        let language = language.unwrap_or(from.language);
        let facts = self.files.facts(language, path, &text, Depth::Uses(&[]))?;
        Ok(facts.map(|facts| self.add(Unit::new(path.into(), text, facts, language))))
    }
}
