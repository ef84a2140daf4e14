//! The definitions whose names match a regexp.

use std::collections::HashSet;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
use rxref_core::regexp::Fidelity;
use rxref_core::text::{self, FileHits};
use rxref_facts::Role;

use super::Finder;
use super::filter::NameFilter;
use super::table::Table;
use crate::search::{Found, Needle};

impl Finder<'_> {
    /// Emacs confirms the names where the translation of `regexp` is loose.
    pub fn apropos(&self, regexp: &str, fold_case: bool) -> Result<Found<FileHits>> {
        let (search, filter) = (self.search, NameFilter::new(regexp, fold_case)?);
        let collection = self.collect(None)?;
        let files = search.job.filter_map(
            &collection.files,
            |own: &mut Option<_>, (source, file, bytes)| {
                let (filter, mut has_match) = (own.get_or_insert_with(|| filter.clone()), false);
                Table::new(bytes)
                    .iter()
                    .for_each(|table| filter.scan(table, &usize::MAX.into(), |_| has_match = true));
                Ok(has_match.then_some((*source, *file)))
            },
        )?;
        let count = AtomicUsize::new(0);
        let found = search.visit_files(&files, &Needle::default(), |document| {
            let mut found = self.definitions(document, |name| filter.is_match(name))?;
            let name = |range: &std::ops::Range<usize>| document.text[range.clone()].to_owned();
            let is_ascii = || found.iter().all(|it| document.text[it.range.clone()].is_ascii());
            if filter.fidelity == Fidelity::Superset
                || filter.fidelity != Fidelity::Exact && !is_ascii()
            {
                let names = found.iter().map(|it| name(&it.range)).collect();
                let confirmed = search.deferring().matching(regexp, fold_case, names)?;
                let confirmed: HashSet<_> = confirmed.into_iter().collect();
                found.retain(|it| confirmed.contains(&name(&it.range)));
            }
            search.scope.allow(count.fetch_add(found.len(), Relaxed) + found.len())?;
            let ranges: Vec<_> = found.iter().map(|it| it.range.clone()).collect();
            let about = found.iter().map(|it| (name(&it.range), it.role == Role::Declaration));
            let hits: Vec<_> = about.zip(text::locate(document.text, &ranges)).collect();
            Ok(Some((document.name.clone(), hits)))
        })?;
        let all = found.results.iter().flat_map(|(_, hits)| hits).map(|(about, _)| about);
        let defined: HashSet<_> = all.filter(|it| !it.1).map(|it| it.0.clone()).collect();
        let results = found.results.into_iter().map(|(name, mut hits)| {
            hits.retain(|((name, is_declaration), _)| !is_declaration || !defined.contains(name));
            FileHits { name, hits: hits.into_iter().map(|(_, hit)| hit).collect() }
        });
        Ok(Found { results: results.collect(), skipped: collection.skipped })
    }
}
