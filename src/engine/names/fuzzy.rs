//! The definitions whose names match fuzzily, best first.

use std::cmp::Reverse;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use nucleo_matcher::{Matcher, Utf32Str};
use rxref_core::text::{self, FileHits, Hit};
use rxref_facts::{Definition, Role};

use super::Finder;
use super::table::Table;
use crate::search::live::{Criteria, PathFilter, Row, distance};
use crate::search::{Document, Found, Needle, Skipped};

/// How well a name matches, and its length.  The least is the best.
type Rank = (Reverse<u32>, usize);

/// The terms that a name must all match.
struct Fuzzy {
    atoms: Vec<Atom>,
    /// The ASCII characters of each, in lower case.  A name has them in that order.
    letters: Vec<Vec<u8>>,
}

/// A matcher, and room for the characters of a name.
#[derive(Default)]
struct Scratch(Matcher, Vec<char>);

impl Finder<'_> {
    /// Gives `sink` a row for each of the `limit` best definitions, in order.
    pub fn best_names(
        &self,
        criteria: &Criteria,
        limit: usize,
        sink: impl FnMut(Row),
    ) -> Result<Skipped> {
        let fuzzy = Fuzzy::new(criteria);
        let found = self.visit_best(criteria, &fuzzy, limit, |document, found| {
            let mut scratch = Scratch::default();
            let mut ranked: Vec<_> = (found.into_iter())
                .map(|(definition, hit)| {
                    let name = &document.text[definition.range.clone()];
                    (fuzzy.rank(name.as_bytes(), &mut scratch), name, definition, hit)
                })
                .collect();
            ranked.sort_by_key(|(rank, ..)| *rank);
            let distance = distance(&criteria.near, &document.source.listing, document.file);
            let rows = ranked.into_iter().take(limit).map(|(rank, name, definition, hit)| {
                let (file, Hit { line, column, .. }) = (document.name.clone(), hit);
                let (text, marks) = (describe(name, &definition), fuzzy.marks(name, &mut scratch));
                let order = (rank, definition.role == Role::Declaration, distance);
                (order, Row { file, line, column, text, marks })
            });
            Ok(rows.collect::<Vec<_>>())
        })?;
        let mut rows: Vec<_> = found.results.into_iter().flatten().collect();
        rows.sort_by_key(|(order, _)| *order);
        rows.into_iter().take(limit).map(|(_, row)| row).for_each(sink);
        Ok(found.skipped)
    }

    /// Every definition that matches, from the file with the best one on.
    pub fn all_names(&self, criteria: &Criteria) -> Result<Found<FileHits>> {
        let count = AtomicUsize::new(0);
        self.visit_best(criteria, &Fuzzy::new(criteria), usize::MAX, |document, found| {
            self.search.scope.allow(count.fetch_add(found.len(), Relaxed) + found.len())?;
            let hits = found.into_iter().map(|(_, hit)| hit).collect();
            Ok(FileHits { name: document.name.clone(), hits })
        })
    }

    /// Shows `visitor` definitions that match, file by file.  The `limit` best are among them.
    fn visit_best<T: Send>(
        &self,
        criteria: &Criteria,
        fuzzy: &Fuzzy,
        limit: usize,
        visitor: impl Fn(&Document, Vec<(Definition, Hit)>) -> Result<T> + Sync,
    ) -> Result<Found<T>> {
        let (mut filter, collection) = (PathFilter::new(&criteria.paths)?, self.collect(None)?);
        let mut files =
            self.search.job.filter_map(&collection.files, |scratch, (source, file, bytes)| {
                let best = Table::new(bytes).and_then(|table| fuzzy.best(&table, scratch));
                Ok(best.map(|rank| {
                    (rank, distance(&criteria.near, &source.listing, file), *source, *file)
                }))
            })?;
        files.sort_by_key(|&(rank, distance, ..)| (rank, distance));
        let admitted =
            files.into_iter().filter(|(.., source, file)| filter.admits(&source.listing, file));
        let (ranks, files): (Vec<_>, Vec<_>) =
            admitted.take(limit).map(|(rank, _, source, file)| (rank, (source, file))).unzip();
        // That many files each have a definition at least this good.
        let worst = ranks.last().filter(|_| ranks.len() == limit);
        let found = self.search.visit_files(&files, &Needle::default(), |document| {
            let scratch = std::cell::RefCell::default();
            let found = self.definitions(document, |name| {
                let rank = fuzzy.rank(name, &mut scratch.borrow_mut());
                rank.is_some_and(|rank| worst.is_none_or(|worst| rank <= *worst))
            })?;
            let ranges: Vec<_> = found.iter().map(|it| it.range.clone()).collect();
            let hits = text::locate(document.text, &ranges);
            visitor(document, found.into_iter().zip(hits).collect()).map(Some)
        })?;
        Ok(Found { results: found.results, skipped: collection.skipped })
    }
}

impl Fuzzy {
    fn new(criteria: &Criteria) -> Self {
        let case = if criteria.fold_case { CaseMatching::Ignore } else { CaseMatching::Respect };
        let kind = match criteria {
            Criteria { whole_words: true, .. } => AtomKind::Exact,
            Criteria { is_literal: true, .. } => AtomKind::Substring,
            _ => AtomKind::Fuzzy,
        };
        let atom = |term: &String| Atom::new(term, case, Normalization::Never, kind, false);
        let letters = |term: &String| {
            term.bytes().filter(u8::is_ascii).map(|byte| byte.to_ascii_lowercase()).collect()
        };
        Self {
            atoms: criteria.terms.iter().map(atom).collect(),
            letters: criteria.terms.iter().map(letters).collect(),
        }
    }

    /// The rank of the best name in `table`, if any matches.
    fn best(&self, table: &Table, scratch: &mut Scratch) -> Option<Rank> {
        let has = |letter: u8| table.alphabet >> letter & 1 == 1;
        let mut letters = self.letters.iter().flatten();
        letters.all(|letter| has(*letter) || has(letter.to_ascii_uppercase())).then_some(())?;
        let mut best = None;
        table.scan(|name, _| best = best.into_iter().chain(self.rank(name, scratch)).min());
        best
    }

    fn rank(&self, name: &[u8], Scratch(matcher, room): &mut Scratch) -> Option<Rank> {
        // This rules out nearly every name, at a fraction of the matcher's cost.
        let is_spelled = |letters: &Vec<u8>| {
            let mut rest = name.iter();
            letters.iter().all(|letter| rest.any(|it| it.to_ascii_lowercase() == *letter))
        };
        self.letters.iter().all(is_spelled).then_some(())?;
        let text = Utf32Str::new(str::from_utf8(name).ok()?, room);
        let scores = self.atoms.iter().map(|atom| atom.score(text, matcher).map(u32::from));
        Some((Reverse(scores.sum::<Option<u32>>()?), name.len()))
    }

    fn marks(
        &self,
        name: &str,
        Scratch(matcher, room): &mut Scratch,
    ) -> Vec<std::ops::Range<usize>> {
        let (text, mut positions) = (Utf32Str::new(name, room), Vec::new());
        self.atoms.iter().for_each(|atom| _ = atom.indices(text, matcher, &mut positions));
        positions.into_iter().map(|position| position as usize..position as usize + 1).collect()
    }
}

fn describe(name: &str, Definition { role, scope, .. }: &Definition) -> String {
    let kind = format!("{role:?}").to_lowercase();
    if scope.is_empty() { format!("{name}  {kind}") } else { format!("{name}  {kind} in {scope}") }
}
