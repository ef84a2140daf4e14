//! Finds the places of a name, and has the resolver sift them for the uses of one symbol.

use anyhow::Result;
use rxref_core::platform::fs;
use rxref_core::text::FileHits;
use rxref_facts::{Depth, Kind};
use rxref_resolve::{Matches, Point, Target};

use super::{Finder, View};
use crate::search::{Document, Found, Needle, Pattern};

/// How many files with hits are held at a time.
const BATCH: usize = 512;

impl View<'_> {
    /// The matches of `pattern` that are the symbol at `point` or may be, of those that are of `kinds`.
    pub fn uses(
        &self,
        pattern: &dyn Pattern,
        point: &Point,
        kinds: Option<&[Kind]>,
    ) -> Result<Found<FileHits>> {
        let (finder, search) = (self.finder, self.finder.search);
        let target = Target::at(self, point)?;
        let mut files = search.candidates(&pattern.needle().probe)?;
        let current = search.scope.current.as_deref();
        files.sort_by_cached_key(|(source, file)| Some(&*source.listing.absolute(file)) != current);
        if target.stays_in_file() {
            files.truncate(1);
        }
        let mut all = Found { results: Vec::new(), skipped: Vec::new() };
        for files in files.chunks(BATCH) {
            let read = |it: &Document| matches(finder, it, pattern, kinds);
            let Found { results, mut skipped } =
                search.visit_files(files, &Needle::default(), read)?;
            skipped.retain(|it| !all.skipped.contains(it));
            all.skipped.extend(skipped);
            results.iter().try_for_each(|it| self.witness(&it.path, &it.text))?;
            all.results.extend(target.sift(self, results)?);
            search.scope.allow(all.results.iter().map(|it: &FileHits| it.hits.len()).sum())?;
        }
        Ok(all)
    }
}

fn matches(
    finder: &Finder,
    document: &Document,
    pattern: &dyn Pattern,
    kinds: Option<&[Kind]>,
) -> Result<Option<Matches>> {
    let (mut ranges, text) = (pattern.find(document, usize::MAX)?, document.text);
    if ranges.is_empty() {
        return Ok(None);
    }
    let language = finder.language(document)?;
    let read = |language| finder.facts(language, document.true_name, text, Depth::Uses(&ranges));
    let reading = language.zip(language.map(read).transpose()?.flatten());
    if let Some(kinds) = kinds {
        let mut own = finder.layout(document)?.layout.kinds(text, &ranges).into_iter();
        ranges.retain(|_| own.next().is_some_and(|kind| kinds.contains(&kind)));
    }
    let (path, name) = (fs::path(document.true_name), document.name.clone());
    Ok(Some(Matches { path, name, text: text.into(), ranges, reading }))
}
