//! The defined names that start with a prefix.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::Result;

use super::Finder;
use super::names::{self, NameFilter};
use super::table::{Table, common_length};

/// The files are scanned in this many groups.  Each learns alone which names are too long.
const GROUPS: usize = 12;

pub struct Completion {
    pub prefix: String,
    /// Emacs regexps that a name must match too.  Emacs is left to confirm them.
    pub regexps: Vec<String>,
    pub fold_case: bool,
    /// Past this many names, the shortest are kept.
    pub limit: usize,
    /// When to stop collecting definitions, and answer from those that are known.
    pub deadline: Option<Instant>,
}

pub struct Completions {
    /// Shortest first.  If some are left out, two more keep the common prefix right.
    pub names: Vec<String>,
    /// Every file has been read.
    pub is_complete: bool,
}

#[derive(Default)]
struct Matches {
    shortest: BTreeSet<(usize, Vec<u8>)>,
    /// Two matches, and how much they share, which is no more than all the others do.
    farthest: Option<([Vec<u8>; 2], usize)>,
}

impl Finder<'_> {
    pub fn complete(&self, completion: &Completion) -> Result<Completions> {
        let Completion { ref prefix, ref regexps, fold_case, limit, deadline } = *completion;
        let filters = regexps.iter().map(|regexp| NameFilter::new(regexp, fold_case));
        let filters = filters.collect::<Result<Vec<_>>>()?;
        // Emacs, which sees the names next, folds more than ASCII.
        let sure = prefix.find(|it: char| fold_case && !it.is_ascii()).unwrap_or(prefix.len());
        let prefix = &prefix.as_bytes()[..sure];
        let words = names::word_finders(prefix);
        let collection = self.collect(deadline)?;
        let groups: Vec<_> = (0..GROUPS).collect();
        let parts = self.search.job.filter_map(&groups, |(), &group| {
            let (filters, mut matches) = (filters.clone(), Matches::default());
            let files = collection.files.iter().skip(group).step_by(GROUPS);
            for table in files.filter_map(|(_, _, bytes)| Table::new(bytes)) {
                self.search.job.check()?;
                if !names::has_words(&table, &words) || !filters.iter().all(|it| it.admits(&table))
                {
                    continue;
                }
                table.scan(|name, _, _| {
                    let start = &name[..name.len().min(prefix.len())];
                    if !fold_case && start > prefix {
                        return ControlFlow::Break(());
                    }
                    if start.eq_ignore_ascii_case(prefix) && (fold_case || start == prefix) {
                        matches.offer(name, limit, || filters.iter().all(|it| it.is_match(name)));
                    }
                    ControlFlow::Continue(())
                });
            }
            Ok(Some(matches))
        })?;
        let mut all = Matches::default();
        parts
            .into_iter()
            .flat_map(Matches::into_names)
            .for_each(|name| all.offer(&name, limit, || true));
        let names = all.into_names().filter_map(|name| String::from_utf8(name).ok());
        Ok(Completions { names: names.collect(), is_complete: collection.is_complete })
    }
}

impl Matches {
    /// Adds `name` if that changes anything, and it `is_match`.
    fn offer(&mut self, name: &[u8], limit: usize, is_match: impl FnOnce() -> bool) {
        let is_short = self.shortest.len() < limit
            || self
                .shortest
                .last()
                .is_some_and(|(length, last)| (name.len(), name) < (*length, last));
        let is_far = self
            .farthest
            .as_ref()
            .is_none_or(|([first, _], shared)| !name.starts_with(&first[..*shared]));
        if !(is_short || is_far) || !is_match() {
            return;
        }
        if is_short
            && self.shortest.insert((name.len(), name.to_vec()))
            && self.shortest.len() > limit
        {
            self.shortest.pop_last();
        }
        if is_far {
            let first = self.farthest.take().map_or_else(|| name.to_vec(), |([first, _], _)| first);
            let shared = common_length(&first, name);
            self.farthest = Some(([first, name.to_vec()], shared));
        }
    }

    fn into_names(mut self) -> impl Iterator<Item = Vec<u8>> {
        let farthest = self.farthest.into_iter().flat_map(|(names, _)| names);
        self.shortest.extend(farthest.map(|name| (name.len(), name)));
        self.shortest.into_iter().map(|(_, name)| name)
    }
}
