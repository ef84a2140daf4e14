//! The strings of a case, as the files that the resolver reads.
//!
//! They are written to a directory too, since imports are looked for on the disk.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use rxref_core::files::Listing;
use rxref_core::job::Job;
use rxref_core::platform::fs;
use rxref_core::{roots, text};
use rxref_facts::{Definition, Depth, Facts, Kind, Role};
use rxref_languages::{Disk, Language, Surroundings};
use rxref_resolve::{Files, Having, Matches, Namesake, has_extension};
use tempfile::TempDir;

use super::case::{Case, File};

pub struct Project<'c> {
    case: &'c Case,
    top: PathBuf,
    disk: Disk<'c>,
    language: Option<&'static Language>,
    /// If it is not 0, it orders the matches, and each is a file's only one.
    seed: Cell<u64>,
}

thread_local! {
    /// Each point of a case reads the same texts.
    static FACTS: RefCell<HashMap<(&'static str, String), Arc<Facts>>> = RefCell::default();
}

impl<'c> Project<'c> {
    pub fn write(case: &Case) -> TempDir {
        let dir = TempDir::new().expect("a directory");
        for file in &case.files {
            let path = Disk::tidy(&top(&dir).join(&file.name));
            std::fs::create_dir_all(path.parent().expect("a parent")).expect("a directory");
            let text = file
                .text
                .replace('␍', "\r")
                .replace("@@/", &format!("{}/", scratch(&dir).display()));
            std::fs::write(path, text).expect("a file");
        }
        dir
    }

    /// Calls `work` on the project in `dir`, as the user sees it from `current`.
    pub fn with<T>(case: &Case, dir: &TempDir, current: &File, work: impl Fn(&Project) -> T) -> T {
        let (top, origin) = (top(dir), top(dir).join(&current.name));
        let variables =
            case.environment.iter().map(|it| &**it).chain(["HOME=@/home", "GOROOT=@/none"]);
        let scratch = scratch(dir).display().to_string();
        let environment: Vec<_> =
            variables.map(|it| it.replace('@', &scratch).into_bytes()).collect();
        let around =
            Surroundings { libraries: libraries(&origin, &top, &environment), environment };
        let mut names: Vec<_> = listed(case).map(|file| file.name.as_bytes()).collect();
        names.sort();
        let listing = Listing::of_names(&fs::name(&top.join("")), names.into_iter());
        let mut disk = Disk::new(vec![top.join("")], vec![listing], &around, |_| None);
        disk.origin = Some(origin);
        work(&Project {
            case,
            top,
            disk,
            language: Language::of_file(current.name.as_bytes()),
            seed: Cell::new(0),
        })
    }

    pub fn path(&self, file: &File) -> PathBuf {
        Disk::tidy(&self.top.join(&file.name))
    }

    /// What `work` gives when the matches come in the order that `seed` gives them.
    pub fn shuffled<T>(&self, seed: u64, work: impl FnOnce() -> T) -> T {
        self.seed.set(seed);
        let result = work();
        self.seed.set(0);
        result
    }

    /// The project's own files.
    pub fn texts(&self) -> impl Iterator<Item = (PathBuf, &'c str)> {
        listed(self.case).map(|file| (self.path(file), &*file.text))
    }

    fn file(&self, path: &Path) -> Option<&'c File> {
        self.case.files.iter().find(|file| self.path(file) == path)
    }

    fn definitions(&self, file: &File, name: &str) -> Vec<Definition> {
        let language = Language::of_file(file.name.as_bytes());
        let language = language.filter(|it| it.may_define(&file.text, name));
        let facts = language.and_then(|it| crate::read(it, &file.text, Depth::Layout));
        let all = facts.into_iter().flat_map(|it| it.layout.definitions);
        all.filter(|it| file.text[it.range.clone()] == *name).collect()
    }

    fn namesake(&self, file: &File, definition: Definition) -> Namesake {
        let language = Language::of_file(file.name.as_bytes());
        Namesake {
            path: self.path(file),
            file: file.name.clone().into(),
            hit: text::locate(&file.text, std::slice::from_ref(&definition.range)).remove(0),
            definition,
            language,
            is_external: false,
            is_other_language: language.map(|it| it.family) != self.language.map(|it| it.family),
        }
    }
}

impl Files for Project<'_> {
    fn check(&self) -> Result<()> {
        Ok(())
    }

    fn disk(&self) -> &Disk<'_> {
        &self.disk
    }

    fn is_in_project(&self, path: &Path) -> bool {
        self.texts().any(|(own, _)| own == path)
    }

    fn true_name(&self, path: &Path) -> PathBuf {
        Disk::tidy(path)
    }

    fn spell(&self, path: &Path) -> Vec<u8> {
        let relative = || fs::name(path.strip_prefix(&self.top).unwrap_or(path));
        self.file(path).map_or_else(relative, |file| file.name.clone().into())
    }

    /// Nothing that is installed on this machine is read.
    fn text(&self, path: &Path, word: &str) -> Result<Option<String>> {
        Ok(self.file(path).map(|file| file.text.clone()).filter(|text| text.contains(word)))
    }

    fn facts(
        &self,
        language: &'static Language,
        _: &Path,
        text: &str,
        depth: Depth,
    ) -> Result<Option<Arc<Facts>>> {
        let read = || crate::read(language, text, depth).map(Arc::new);
        if depth != Depth::Uses(&[]) {
            return Ok(read());
        }
        let key = (language.name, text.to_owned());
        let facts = FACTS.with_borrow(|known| known.get(&key).cloned()).or_else(read);
        FACTS.with_borrow_mut(|known| known.extend(facts.clone().map(|it| (key, it))));
        Ok(facts)
    }

    fn having(&self, how: Having, names: &[&str], language: &Language) -> Result<Vec<PathBuf>> {
        let fits = |file: &&File| {
            Language::of_file(file.name.as_bytes()).is_some()
                && how.fits_path(file.name.as_bytes(), names[0], language)
                && how.fits_text(&file.text, names)
                && (how != Having::Defined || !self.definitions(file, names[0]).is_empty())
        };
        Ok(listed(self.case).filter(fits).map(|file| self.path(file)).collect())
    }

    fn count(&self, name: &str, extensions: &str) -> Result<usize> {
        let counts =
            |it: &&File| extensions.is_empty() || has_extension(it.name.as_bytes(), extensions);
        Ok(listed(self.case).filter(counts).filter(|file| file.text.contains(name)).count())
    }

    fn matches(
        &self,
        names: &[&str],
        _: &[Kind],
        only: Option<&Path>,
        sink: &mut dyn FnMut(Vec<Matches>) -> Result<()>,
    ) -> Result<()> {
        let mut all = Vec::new();
        for (path, text) in self.texts().filter(|it| only.is_none_or(|only| it.0 == only)) {
            let language = Language::of_file(&self.spell(&path));
            let is_in_name = |at| (language.unwrap_or(&Language::PLAIN).is_in_name)(text, at);
            let places = names.iter().flat_map(|name| text.match_indices(name));
            let mut ranges: Vec<_> = places.map(|(at, name)| at..at + name.len()).collect();
            ranges.retain(|it| {
                !is_in_name(it.end)
                    && (it.start == 0 || !is_in_name(text.floor_char_boundary(it.start - 1)))
            });
            ranges.sort_by_key(|it| it.start);
            let read = |language| self.facts(language, &path, text, Depth::Uses(&ranges));
            let reading = language.zip(language.map(read).transpose()?.flatten());
            all.push(Matches { name: self.spell(&path), path, text: text.into(), ranges, reading });
        }
        if self.seed.get() != 0 {
            all = all
                .iter()
                .flat_map(|it| it.ranges.iter().map(move |range| alone(it, range)))
                .collect();
            let hasher = BuildHasherDefault::<DefaultHasher>::new();
            all.sort_by_key(|it| hasher.hash_one((self.seed.get(), &it.name, it.ranges[0].start)));
        }
        sink(all)
    }

    fn namesakes(&self, name: &str) -> Result<Vec<Namesake>> {
        let of =
            |file| self.definitions(file, name).into_iter().map(move |it| self.namesake(file, it));
        Ok(listed(self.case).flat_map(of).collect())
    }

    fn starts(&self, is_wanted: &dyn Fn(&[u8]) -> bool) -> Result<Vec<Namesake>> {
        let start = Definition { range: 0..0, role: Role::Module, scope: String::new() };
        let files = listed(self.case).filter(|file| is_wanted(file.name.as_bytes()));
        Ok(files.map(|file| self.namesake(file, start.clone())).collect())
    }
}

fn alone(all: &Matches, range: &Range<usize>) -> Matches {
    let Matches { path, name, text, reading, .. } = all;
    let ranges = vec![range.clone()];
    Matches {
        path: path.clone(),
        name: name.clone(),
        text: text.clone(),
        ranges,
        reading: reading.clone(),
    }
}

fn scratch(dir: &TempDir) -> PathBuf {
    fs::path(&fs::true_name(&fs::name(dir.path())).expect("a true name"))
}

fn top(dir: &TempDir) -> PathBuf {
    scratch(dir).join("p")
}

/// The files of `case`, less those above it and those in a directory that its `.gitignore` names.
fn listed(case: &Case) -> impl Iterator<Item = &File> {
    let rules = case.files.iter().find(|file| file.name == ".gitignore").map_or("", |it| &it.text);
    let is_ignored = move |dir| dir == ".." || rules.lines().any(|it| it.trim_matches('/') == dir);
    case.files.iter().filter(move |file| !file.name.split('/').any(is_ignored))
}

fn libraries(origin: &Path, top: &Path, environment: &[Vec<u8>]) -> Vec<PathBuf> {
    let (supplied, rules) = Default::default();
    let (main, environment) = (fs::name(&top.join("")), environment.into());
    let request = roots::Request { main, supplied, rules, environment };
    let survey = roots::survey(&request, origin.parent().unwrap_or(top), &Job::default());
    let roots = survey.expect("the roots").roots.into_iter();
    roots.filter(|it| it.kind == roots::Kind::Library).map(|it| fs::path(&it.name)).collect()
}
