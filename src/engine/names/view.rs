//! The files of a search, as the resolver reads them.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use rxref_core::files::{self, File, Listing};
use rxref_core::platform::fs;
use rxref_core::text;
use rxref_facts::{Definition, Depth, Facts, Kind, Role};
use rxref_languages::{Disk, Language, Surroundings};
use rxref_resolve::{Answer, Files, Having, Matches, Namesake, Point, has_extension};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::Finder;
use super::table::common_length;
use crate::search::{Document, Found, Needle, Skipped, Source};

/// A word of prose that more files than this have is sought only in the nearest of them.
const COMMON: usize = 1000;
const NEAREST: usize = 64;

/// So few files are read sooner than the index is asked about another name.
const FEW: usize = 32;

pub struct View<'a> {
    pub(super) finder: &'a Finder<'a>,
    disk: Disk<'a>,
    /// What the searches for namesakes and for matches could not read.
    pub(super) skipped: RefCell<Skipped>,
    /// The hash of each text that the resolver was given.
    seen: RefCell<HashMap<PathBuf, u64>>,
}

/// The answer to a query that may have followed imports.
#[derive(Serialize, Deserialize)]
pub struct Resolved<T> {
    pub found: Found<T>,
    /// Build files, each with why it cannot be read, or with `None` if it has been mended.
    pub problems: Vec<(Vec<u8>, Option<String>)>,
}

impl<'a> View<'a> {
    pub fn new(finder: &'a Finder<'a>, around: &'a Surroundings) -> Self {
        let sources = &finder.search.sources;
        let roots = sources.iter().filter_map(|source| source.home.as_deref()).map(fs::path);
        let listings = sources.iter().map(|source| source.listing.clone()).collect();
        let mut disk = Disk::new(roots.collect(), listings, around, |path| {
            finder.edited_text(&fs::name(path))
        });
        disk.origin = finder.search.scope.current.as_deref().map(fs::path);
        disk.unsaved = finder.search.edited().map(fs::path).filter(|it| !it.exists()).collect();
        Self { finder, disk, skipped: RefCell::default(), seen: RefCell::default() }
    }

    /// What was `found` through this view, with what the user is to be told.
    pub fn resolved<T>(&self, found: Found<T>) -> Resolved<T> {
        let problems = self.disk.problems().into_iter().map(|(it, cause)| (fs::name(&it), cause));
        Resolved { found, problems: problems.collect() }
    }

    /// `results`, with what could not be read for them.
    pub fn found<T>(&self, results: Vec<T>) -> Found<T> {
        Found { results, skipped: self.skipped.take() }
    }

    /// Fails if the file at `path` had another text earlier in the query: offsets would not agree.
    pub(super) fn witness(&self, path: &Path, text: &str) -> Result<()> {
        let hash = xxh3_64(text.as_bytes());
        let first = *self.seen.borrow_mut().entry(path.into()).or_insert(hash);
        ensure!(first == hash, "{} changed during the search; try again", path.display());
        Ok(())
    }

    /// M-. on `identifier`, which may be the one at `point`.
    pub fn definitions(&self, identifier: &str, point: Option<&Point>) -> Result<Found<Answer>> {
        let language = self.finder.current_language();
        let answer = rxref_resolve::definitions(self, language, identifier, point)?;
        self.finder.search.scope.allow(answer.files.len())?;
        Ok(self.found(vec![answer]))
    }

    fn namesakes_among(&self, files: &[(&Source, &File)], name: &str) -> Result<Vec<Namesake>> {
        let finder = self.finder;
        let visitor = |it: &Document| namesakes(finder, it, finder.definitions_of(it, name)?);
        let found = finder.search.visit_files(files, &finder.needle(name), visitor)?;
        self.skipped.replace(found.skipped);
        Ok(found.results.into_iter().flatten().collect())
    }

    fn listed(&self, name: &[u8]) -> Option<(&'a Source, &'a File)> {
        let mut sources = self.finder.search.sources.iter();
        sources.find_map(|source| Some((source, &**source.listing.find(name)?)))
    }
}

impl Files for View<'_> {
    fn check(&self) -> Result<()> {
        self.finder.search.job.check()
    }

    fn disk(&self) -> &Disk<'_> {
        &self.disk
    }

    fn is_in_project(&self, path: &Path) -> bool {
        self.listed(&fs::name(path)).is_some()
    }

    fn true_name(&self, path: &Path) -> PathBuf {
        let name = fs::name(path);
        let is_true = self.listed(&name).is_some_and(|(_, file)| !file.is_link);
        fs::path(&(!is_true).then(|| fs::true_name(&name).ok()).flatten().unwrap_or(name))
    }

    fn spell(&self, path: &Path) -> Vec<u8> {
        let name = fs::name(path);
        let spell =
            |it: &Source| Some([&it.name, name.strip_prefix(&**it.home.as_ref()?)?].concat());
        let listed = self.listed(&name).map(|(source, file)| source.name_of(file));
        listed.or_else(|| self.finder.search.sources.iter().find_map(spell)).unwrap_or(name)
    }

    fn text(&self, path: &Path, word: &str) -> Result<Option<String>> {
        let (search, name) = (self.finder.search, fs::name(path));
        let visitor = |it: &Document| Ok(it.text.contains(word).then(|| it.text.to_owned()));
        let text = match self.listed(&name) {
            Some(file) => search.visit_files(&[file], &Needle::default(), visitor)?.results.pop(),
            None if !path.is_absolute() || self.disk.unsaved.iter().any(|it| it == path) => {
                self.disk.read(path)
            }
            None => {
                let dir = files::parent(&name);
                let listing = Listing::of_names(dir, [&name[dir.len()..]].into_iter());
                let source = Source::new(dir, listing);
                let files: Vec<_> =
                    source.listing.files().iter().map(|it| (&source, &**it)).collect();
                search.visit_files(&files, &Needle::default(), visitor)?.results.pop()
            }
        };
        text.map(|text| self.witness(path, &text).map(|()| text)).transpose()
    }

    fn facts(
        &self,
        language: &'static Language,
        path: &Path,
        text: &str,
        depth: Depth,
    ) -> Result<Option<Arc<Facts>>> {
        self.finder.facts(language, &fs::name(path), text, depth)
    }

    fn having(&self, how: Having, names: &[&str], language: &Language) -> Result<Vec<PathBuf>> {
        let (finder, search, name) = (self.finder, self.finder.search, names[0]);
        let mut files = match how {
            Having::Defined | Having::Exported => finder.unruled(name)?,
            _ => search.candidates(&Needle::symbol(name).probe)?,
        };
        files.retain(|(source, file)| {
            how.fits_path(&file.path, name, language) && finder.may_hold_code(source, file)
        });
        for other in names[1..].iter().filter(|it| !it.is_empty()) {
            if files.len() > FEW {
                let others = search.candidates(&Needle::symbol(other).probe)?;
                let others: HashSet<_> = others.iter().map(|it| &it.1.path).collect();
                files.retain(|it| others.contains(&it.1.path));
            }
        }
        let found = search.visit_files(&files, &Needle::symbol(name), |document| {
            let fits = how.fits_text(document.text, names)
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

    fn count(&self, name: &str, extensions: &str) -> Result<usize> {
        let files = self.finder.search.candidates(&Needle::symbol(name).probe)?;
        Ok(files
            .iter()
            .filter(|it| extensions.is_empty() || has_extension(&it.1.path, extensions))
            .count())
    }

    fn matches(
        &self,
        names: &[&str],
        kinds: &[Kind],
        only: Option<&Path>,
        sink: &mut dyn FnMut(Vec<Matches>) -> Result<()>,
    ) -> Result<()> {
        self.in_batches(names, kinds, only, sink)
    }

    fn namesakes(&self, name: &str) -> Result<Vec<Namesake>> {
        self.namesakes_among(&self.finder.unruled(name)?, name)
    }

    fn near_namesakes(&self, word: &str) -> Result<(Vec<Namesake>, bool)> {
        let (finder, language) = (self.finder, self.finder.current_language());
        let mut files = finder.search.candidates(&finder.needle(word).probe)?;
        // With no index, nothing tells that the word is common.
        let is_indexed = |it: &Source| it.unindexed() < COMMON / 2;
        let is_complete = files.len() <= COMMON || !finder.search.sources.iter().all(is_indexed);
        if !is_complete {
            let origin = finder.search.scope.current.as_deref().unwrap_or_default();
            let family = language.map(|it| it.family);
            let rank = |(source, file): &(&Source, &File)| {
                let base = &file.path[files::parent(&file.path).len()..];
                let is_titled = base.get(word.len()) == Some(&b'.')
                    && base[..word.len()].eq_ignore_ascii_case(word.as_bytes());
                let from = origin.strip_prefix(&*source.listing.top).unwrap_or_default();
                Reverse((is_titled, common_length(from, &file.path)))
            };
            files.sort_by_cached_key(rank);
            let is_kin =
                |it: &(&Source, &File)| Language::of_file(&it.1.path).map(|it| it.family) == family;
            files = files.into_iter().filter(is_kin).take(NEAREST).collect();
        }
        Ok((self.namesakes_among(&finder.unruled_among(&files, word)?, word)?, is_complete))
    }

    fn starts(&self, is_wanted: &dyn Fn(&[u8]) -> bool) -> Result<Vec<Namesake>> {
        let (finder, mut files) = (self.finder, Vec::new());
        for source in &finder.search.sources {
            let wanted = source.listing.files().iter().filter(|it| is_wanted(&it.path));
            files.extend(wanted.map(|it| (source, &**it)));
        }
        let module = Definition { range: 0..0, role: Role::Module, scope: String::new() };
        let visitor = |document: &Document| namesakes(finder, document, vec![module.clone()]);
        let found = finder.search.visit_files(&files, &Needle::default(), visitor)?;
        Ok(found.results.into_iter().flatten().collect())
    }
}

fn namesakes(
    finder: &Finder,
    document: &Document,
    found: Vec<Definition>,
) -> Result<Option<Vec<Namesake>>> {
    if found.is_empty() {
        return Ok(None);
    }
    let language = finder.language(document)?;
    let is_other_language = match (language, finder.current_language()) {
        (None, None) => Some(document.language()?) != finder.search.language()?,
        (own, current) => own.map(|it| it.family) != current.map(|it| it.family),
    };
    let ranges: Vec<_> = found.iter().map(|it| it.range.clone()).collect();
    let namesake = |(hit, definition)| Namesake {
        path: fs::path(document.true_name),
        file: document.name.clone(),
        hit,
        definition,
        language,
        is_external: document.source.name != finder.search.sources[0].name,
        is_other_language,
    };
    Ok(Some(text::locate(document.text, &ranges).into_iter().zip(found).map(namesake).collect()))
}
