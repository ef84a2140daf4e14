//! Finds the places of some names, for the resolver to judge.

use std::collections::HashSet;
use std::path::Path;
use std::ptr;

use anyhow::Result;
use rxref_core::platform::fs;
use rxref_facts::{Depth, Kind};
use rxref_resolve::Matches;

use super::{Finder, View};
use crate::search::{Document, Found, Needle, Pattern, Symbol};

/// How many files with hits are held at a time.
const BATCH: usize = 512;

impl View<'_> {
    /// See [`rxref_resolve::Files::matches`].
    pub(super) fn in_batches(
        &self,
        names: &[&str],
        kinds: &[Kind],
        only: Option<&Path>,
        sink: &mut dyn FnMut(Vec<Matches>) -> Result<()>,
    ) -> Result<()> {
        let (finder, search) = (self.finder, self.finder.search);
        let patterns =
            names.iter().map(|name| Symbol::new(name, search)).collect::<Result<Vec<_>>>()?;
        let (mut files, mut seen) = (Vec::new(), HashSet::new());
        for pattern in &patterns {
            let candidates = search.candidates(&pattern.needle().probe)?;
            files.extend(candidates.into_iter().filter(|it| seen.insert(ptr::from_ref(it.1))));
        }
        let current = search.scope.current.as_deref();
        files.sort_by_cached_key(|(source, file)| Some(&*source.listing.absolute(file)) != current);
        files.truncate(if only.is_some() { 1 } else { usize::MAX });
        for files in files.chunks(BATCH) {
            let read = |it: &Document| matches(finder, it, &patterns, kinds);
            let Found { results, mut skipped } =
                search.visit_files(files, &Needle::default(), read)?;
            skipped.retain(|it| only.is_none() && !self.skipped.borrow().contains(it));
            self.skipped.borrow_mut().extend(skipped);
            results.iter().try_for_each(|it| self.witness(&it.path, &it.text))?;
            sink(results)?;
        }
        Ok(())
    }
}

fn matches(
    finder: &Finder,
    document: &Document,
    patterns: &[Symbol],
    kinds: &[Kind],
) -> Result<Option<Matches>> {
    let (found, text) = (patterns.iter().map(|it| it.find(document, usize::MAX)), document.text);
    let mut ranges = found.collect::<Result<Vec<_>>>()?.concat();
    if ranges.is_empty() {
        return Ok(None);
    }
    ranges.sort_by_key(|range| range.start);
    ranges.dedup();
    let language = finder.language(document)?;
    let read = |language| finder.facts(language, document.true_name, text, Depth::Uses(&ranges));
    let reading = language.zip(language.map(read).transpose()?.flatten());
    if !kinds.is_empty() {
        let mut own = finder.layout(document)?.layout.kinds(text, &ranges).into_iter();
        ranges.retain(|_| own.next().is_some_and(|kind| kinds.contains(&kind)));
    }
    let (path, name) = (fs::path(document.true_name), document.name.clone());
    Ok(Some(Matches { path, name, text: text.into(), ranges, reading }))
}
