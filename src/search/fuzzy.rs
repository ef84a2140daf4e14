//! Filters and ranks file names as the user types.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use parking_lot::Mutex;

use crate::job::Job;

/// What a term adds to the score by standing whole in a base name: about one matched letter.
const BASE_NAME_BONUS: u32 = 16;

/// The names to choose from.
#[derive(Default)]
pub struct Choices {
    text: String,
    /// Where each name ends in `text`.
    ends: Vec<usize>,
    /// For each name that was visited, how many were visited since.
    ages: HashMap<u32, u16>,
    /// The latest query with its matches, among which are those of any longer one.
    latest: Mutex<Option<(String, Arc<[u32]>)>>,
}

struct Query<'a> {
    pattern: Pattern,
    terms: Vec<&'a str>,
}

/// A matcher, and room for the characters of a name.
struct Scratch(Matcher, Vec<char>);

/// How much of a name a term spells out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Scattered,
    InBaseName,
    Stem,
    BaseName,
    Whole,
}

impl Choices {
    pub fn push(&mut self, name: &str) {
        self.text += name;
        self.ends.push(self.text.len());
    }

    /// `names` were visited, the latest first.
    pub fn set_recent(&mut self, names: &[String]) {
        let ages: HashMap<_, _> = names.iter().map(String::as_str).zip(0..u16::MAX).rev().collect();
        // Most names are ruled out by their length alone.
        let lengths = ages.keys().fold(0, |bits, name| bits | 1u128 << (name.len() % 128));
        let age = |index| {
            let name = Some(self.name(index)).filter(|it| lengths >> (it.len() % 128) & 1 == 1)?;
            Some((index, *ages.get(name)?))
        };
        self.ages = (0..self.ends.len() as u32).filter_map(age).collect();
    }

    /// The numbers of all the names that match `query`, best first.
    pub fn rank(&self, query: &str, job: &Job) -> Result<Vec<u32>> {
        let narrows =
            |(latest, _): &(String, _)| query.starts_with(latest) && !latest.contains('\\');
        let candidates = match self.latest.lock().clone().filter(narrows) {
            Some((_, matches)) => matches,
            None => (0..self.ends.len() as u32).collect(),
        };
        let mut is_recent = vec![false; self.ends.len()];
        self.ages.keys().for_each(|&index| is_recent[index as usize] = true);
        let parsed = Query::new(query);
        let chunks: Vec<_> = candidates.chunks(1024).collect();
        let mut keys = job
            .filter_map(&chunks, |scratch, chunk| {
                let key = |&index: &u32| {
                    let name = self.name(index);
                    let merit = parsed.merit(name, scratch)?;
                    let age = if is_recent[index as usize] { self.ages[&index] } else { u16::MAX };
                    let order = u64::from(age) << 48 | (name.len().min(0xffff) as u64) << 32;
                    Some((Reverse(merit), order | u64::from(index)))
                };
                Ok(Some(chunk.iter().filter_map(key).collect::<Vec<_>>()))
            })?
            .concat();
        let matches = keys.iter().map(|&(_, order)| order as u32).collect();
        *self.latest.lock() = Some((query.to_owned(), matches));
        keys.sort_unstable();
        Ok(keys.into_iter().map(|(_, order)| order as u32).collect())
    }

    fn name(&self, index: u32) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[index as usize]]
    }
}

/// The positions of the characters of `name` that `query` matches.
pub fn positions(query: &str, name: &str) -> Vec<u32> {
    let (Scratch(mut matcher, mut buffer), mut positions) = (Scratch::default(), Vec::new());
    Query::new(query).pattern.indices(characters(name, &mut buffer), &mut matcher, &mut positions);
    positions
}

impl<'a> Query<'a> {
    fn new(query: &'a str) -> Self {
        let pattern =
            Pattern::new(query, CaseMatching::Smart, Normalization::Never, AtomKind::Fuzzy);
        let mut terms: Vec<_> = query.split(' ').filter(|term| !term.is_empty()).collect();
        // A name may have spaces.
        terms.extend((terms.len() > 1).then_some(query));
        Self { pattern, terms }
    }

    /// Higher for a better match.
    fn merit(&self, name: &str, Scratch(matcher, buffer): &mut Scratch) -> Option<u32> {
        let score = self.pattern.score(characters(name, buffer), matcher)?.min(0xff_0000);
        Some(match self.terms.iter().map(|term| fit(term, name)).max() {
            None | Some(Fit::Scattered) => score,
            Some(fit) if fit > Fit::InBaseName && self.is_unbroken_in(name) => {
                (fit as u32) << 24 | score
            }
            Some(_) => score + BASE_NAME_BONUS,
        })
    }

    /// One exact term does not make up for another that is scattered.
    fn is_unbroken_in(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        self.terms.iter().all(|term| term.contains(' ') || name.contains(&term.to_lowercase()))
    }
}

impl Default for Scratch {
    fn default() -> Self {
        Self(Matcher::new(Config::DEFAULT.match_paths()), Vec::new())
    }
}

/// Not `Utf32Str::new`, whose positions count graphemes.
fn characters<'a>(name: &'a str, buffer: &'a mut Vec<char>) -> Utf32Str<'a> {
    if name.is_ascii() {
        return Utf32Str::Ascii(name.as_bytes());
    }
    buffer.clear();
    buffer.extend(name.chars());
    Utf32Str::Unicode(buffer)
}

fn fit(term: &str, name: &str) -> Fit {
    let (term, name) = (term.as_bytes(), name.strip_suffix('/').unwrap_or(name).as_bytes());
    let term = term.strip_suffix(b"/").filter(|it| !it.is_empty()).unwrap_or(term);
    let spells = |part: &[u8]| {
        part.iter().zip(term).all(|(own, typed)| own == typed || own.to_ascii_lowercase() == *typed)
    };
    let start_of_end = |name: &[u8]| {
        let start = name.len().checked_sub(term.len())?;
        ((start == 0 || name[start - 1] == b'/') && spells(&name[start..])).then_some(start)
    };
    let base = name.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1);
    let dot = name[base..].iter().rposition(|&byte| byte == b'.').map_or(0, |dot| base + dot);
    match start_of_end(name) {
        Some(_) if name == term => Fit::Whole,
        Some(_) => Fit::BaseName,
        None if start_of_end(&name[..dot]).is_some() => Fit::Stem,
        None if name[base..].windows(term.len()).any(spells) => Fit::InBaseName,
        None => Fit::Scattered,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn has_in_order(name: &str, term: &str) -> bool {
        let name = if term == term.to_lowercase() { name.to_lowercase() } else { name.into() };
        let mut rest = name.chars();
        term.chars().all(|typed| rest.any(|own| own == typed))
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::with_cases(500) })]

        #[test]
        fn each_key_finds_the_names_that_have_every_term(
            names in prop::collection::vec("[abAéÉ/. ]{1,10}", 0..20),
            query in "[abAéÉ/. ]{0,6}",
        ) {
            let mut choices = Choices::default();
            names.iter().for_each(|name| choices.push(name));
            for end in (0..=query.len()).filter(|&end| query.is_char_boundary(end)) {
                let mut found = choices.rank(&query[..end], &Job::default()).unwrap();
                found.sort_unstable();
                let fits = |name| query[..end].split(' ').all(|term| has_in_order(name, term));
                let expected = (0..).zip(&names).filter(|(_, name)| fits(name)).map(|it| it.0);
                prop_assert_eq!(found, expected.collect::<Vec<_>>());
            }
        }
    }
}
