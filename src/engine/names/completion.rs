//! The defined names that match what has been typed.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use anyhow::Result;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::Finder;
use super::filter::NameFilter;
use super::table::{Table, common_length};

#[derive(Serialize, Deserialize)]
pub struct Completion {
    /// Emacs regexps that a name must all match.  Emacs is left to confirm them.
    pub regexps: Vec<String>,
    pub fold_case: bool,
    /// Past this many names, the shortest are kept.
    pub limit: usize,
    /// For how long to collect definitions, before answering from those that are known.
    pub patience: Option<Duration>,
}

#[derive(Serialize, Deserialize)]
pub struct Completions {
    /// Shortest first.  If some are left out, up to two more keep the common prefix right.
    pub names: Vec<String>,
    /// Every file has been read.
    pub is_complete: bool,
}

#[derive(Default)]
struct Matches {
    shortest: BTreeSet<(usize, Vec<u8>)>,
    /// Two matches that share no more of their start than all do.
    farthest: Option<[Vec<u8>; 2]>,
}

impl Finder<'_> {
    pub fn complete(&self, completion: &Completion) -> Result<Completions> {
        let Completion { ref regexps, fold_case, limit, patience } = *completion;
        let deadline = patience.and_then(|patience| Instant::now().checked_add(patience));
        let filter = |regexp: &String| NameFilter::new(regexp, fold_case);
        let first = filter(regexps.first().unwrap_or(&String::new()))?;
        let others = regexps.iter().skip(1).map(filter).collect::<Result<Vec<_>>>()?;
        let collection = self.collect(deadline)?;
        let (matches, cutoff) = (Mutex::new(Matches::default()), AtomicUsize::new(usize::MAX));
        self.search.job.filter_map(&collection.files, |own: &mut Option<_>, (_, _, bytes)| {
            let (first, others) = own.get_or_insert_with(|| (first.clone(), others.clone()));
            let table = Table::new(bytes).filter(|table| others.iter().all(|it| it.admits(table)));
            let Some(table) = table else { return Ok(None::<()>) };
            let mut bounds = None;
            first.scan(&table, &cutoff, |name| {
                let (longest, shared) = bounds.get_or_insert_with(|| matches.lock().bounds(limit));
                if shared.is_empty() && *longest < cutoff.load(Relaxed) {
                    cutoff.fetch_min(*longest, Relaxed);
                }
                let is_news = name.len() <= *longest || common_length(name, shared) < shared.len();
                if is_news && others.iter().all(|filter| filter.is_match(name)) {
                    matches.lock().add(name, limit);
                    bounds = None;
                }
            });
            Ok(None)
        })?;
        let names = matches.into_inner().into_names();
        Ok(Completions { names, is_complete: collection.is_complete })
    }
}

impl Matches {
    /// A match changes nothing if it is longer than this, and starts with that.
    fn bounds(&self, limit: usize) -> (usize, Vec<u8>) {
        let last = self.shortest.last().filter(|_| self.shortest.len() >= limit);
        let shared = self.farthest.as_ref().map(|[a, b]| a[..common_length(a, b)].to_vec());
        (last.map_or(usize::MAX, |(length, _)| *length), shared.unwrap_or_default())
    }

    fn add(&mut self, name: &[u8], limit: usize) {
        self.shortest.insert((name.len(), name.to_vec()));
        if self.shortest.len() > limit {
            self.shortest.pop_last();
        }
        let [first, other] = self.farthest.get_or_insert_with(|| [name.to_vec(), name.to_vec()]);
        if common_length(first, name) < common_length(first, other) {
            *other = name.to_vec();
        }
    }

    fn into_names(mut self) -> Vec<String> {
        self.shortest.extend(self.farthest.into_iter().flatten().map(|name| (name.len(), name)));
        self.shortest.into_iter().filter_map(|(_, name)| String::from_utf8(name).ok()).collect()
    }
}
