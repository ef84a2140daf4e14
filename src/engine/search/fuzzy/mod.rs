//! Filters and ranks file names as the user types.
//!
//! Every name gets a quick look, which orders it roughly.  Only the best get a close one.

mod clues;
mod filter;
mod kin;
mod meaning;
pub mod pasted;
mod spelling;
mod visits;

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
pub use clues::positions;
use clues::{Clues, Scorer, base_name};
pub use filter::{Filter, Sifted};
pub use kin::directory;
use kin::{Kinship, Name};
pub use meaning::{FileType, Meant, Pasted};
use memchr::memmem::Finder;
use parking_lot::Mutex;
use rxref_core::job::Job;

/// How many matches are put in order.  The others follow as they were given.
const MAX_RANKED: usize = 10_000;

/// How many names a thread takes at a time.
const CHUNK: usize = 1024;

/// Chunks of matches.  A lower key is roughly a better match, and its low half is the name.
type Keys = Vec<Vec<u64>>;

/// The names to choose from.  Each is known by its number.
#[derive(Default)]
pub struct Choices {
    /// The names without their accents.
    text: String,
    /// Where each name ends in `text`.
    ends: Vec<usize>,
    /// The names that `text` spells otherwise.
    accented: HashMap<u32, String>,
    /// The current file, or else the current directory.
    current: String,
    /// The directory of that, with its slash.
    here: String,
    /// For each name that was visited, and for its base name, how many are likelier to be wanted.
    ages: HashMap<u32, u16>,
    base_ages: HashMap<String, u16>,
    standings: Vec<Standing>,
    /// What was typed last with its matches, among which are those of anything longer.
    latest: Mutex<Option<(String, Arc<Keys>)>>,
}

/// What a name is to the user, whatever is typed.  Lower is closer.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Visited,
    Akin,
    Strange,
}

impl Choices {
    /// With room for `count` names of the usual length.
    pub fn with_capacity(count: usize) -> Self {
        let (text, ends) = (String::with_capacity(64 * count), Vec::with_capacity(count));
        Self { text, ends, ..Self::default() }
    }

    pub fn push(&mut self, name: &str) {
        match spelling::plain(name) {
            Cow::Owned(plain) if plain != name => {
                self.accented.insert(self.ends.len() as u32, name.into());
                self.text += &plain;
            }
            _ => self.text += name,
        }
        self.ends.push(self.text.len());
    }

    /// Once all names are in: the user is in `current`, a file or a directory with its slash.
    /// Each of `histories` has visited files, the latest first.
    pub fn set_context(&mut self, current: &str, histories: &[Vec<String>]) {
        self.current = spelling::plain(current).into();
        self.here = directory(&self.current).into();
        let recent = visits::likeliest_first(histories, current);
        let recent: Vec<_> = recent.into_iter().map(spelling::plain).collect();
        let likeliest_last = || recent.iter().map(AsRef::as_ref).zip(0..u16::MAX).rev();
        let ages: HashMap<&str, _> = likeliest_last().collect();
        self.base_ages =
            likeliest_last().map(|(name, age)| (base_name(name).into(), age)).collect();
        // Most names are ruled out without being hashed.
        let mut sketches = vec![false; 1 << 16];
        ages.keys().for_each(|name| sketches[sketch(name)] = true);
        let age = |index| {
            let name = Some(self.plain(index)).filter(|name| sketches[sketch(name)])?;
            Some((index, *ages.get(name)?))
        };
        self.ages = self.numbers().filter_map(age).collect();
        let (mut standings, own) =
            (vec![Standing::Strange; self.ends.len()], Name::new(&self.current));
        for index in self.containing(own.subject) {
            if own.kinship(self.plain(index)).is_some() {
                standings[index as usize] = Standing::Akin;
            }
        }
        self.ages.keys().for_each(|&index| standings[index as usize] = Standing::Visited);
        self.standings = standings;
    }

    /// The sources, headers and tests that go with the current file.
    pub fn related(&self) -> Vec<u32> {
        let own = Name::new(&self.current);
        own.related(self.containing(own.subject).map(|index| (index, self.plain(index))))
    }

    /// All the names that have the terms of `typed`, best first.
    pub fn matching(&self, typed: &str, job: &Job) -> Result<Vec<u32>> {
        let typed = spelling::composed(typed);
        let latest = self.latest.lock().clone().filter(|(latest, _)| typed.starts_with(latest));
        let clues = Clues::fuzzy(&typed);
        let keys = Arc::new(match &latest {
            Some((_, keys)) => {
                self.rough_keys(keys, |keys| keys.iter().map(|&key| key as u32), &clues, job)?
            }
            None => self.rough_keys(&self.chunks(), Range::clone, &clues, job)?,
        });
        *self.latest.lock() = Some((typed, keys.clone()));
        self.best_first(&keys, &clues, job)
    }

    /// All of `matches`, which something else found for `typed`, best first.
    pub fn rank(&self, matches: &[u32], typed: &str, job: &Job) -> Result<Vec<u32>> {
        let (clues, chunks) = (Clues::hints(typed), matches.chunks(CHUNK).collect::<Vec<_>>());
        let keys = self.rough_keys(&chunks, |chunk| chunk.iter().copied(), &clues, job)?;
        self.best_first(&keys, &clues, job)
    }

    /// The names that are `name`, composed or not, or that end in it after a slash if `anywhere`.
    fn named(&self, name: &str, anywhere: bool) -> Vec<u32> {
        let is = |own: &str, name: &str| {
            (anywhere || own.len() == name.len())
                && own.strip_suffix(name).is_some_and(|dir| dir.is_empty() || dir.ends_with('/'))
        };
        let (plain, composed) = (spelling::plain(name), spelling::composed(name));
        let alike = self.numbers().filter(|&index| is(self.plain(index), &plain));
        alike.filter(|&index| is(&spelling::composed(self.name(index)), &composed)).collect()
    }

    /// The names in which `part` starts, by one search of them all.  None has an empty part.
    fn containing(&self, part: &str) -> impl Iterator<Item = u32> {
        let (finder, mut next) = (Finder::new(part), 0_usize);
        std::iter::from_fn(move || {
            let start = next.checked_sub(1).map_or(0, |before| self.ends[before]);
            let found = finder.find(&self.text.as_bytes()[start..]).filter(|_| !part.is_empty())?;
            next += 1 + self.ends[next..].iter().position(|&end| end > start + found)?;
            Some(next as u32 - 1)
        })
    }

    /// The keys of the names that match, among the `numbers` of each of `chunks`.
    fn rough_keys<'a, T: Sync, I: ExactSizeIterator<Item = u32>>(
        &self,
        chunks: &'a [T],
        numbers: impl Fn(&'a T) -> I + Sync,
        clues: &Clues,
        job: &Job,
    ) -> Result<Keys> {
        job.filter_map(chunks, |(), chunk| {
            let numbers = numbers(chunk);
            let mut keys = Vec::with_capacity(numbers.len());
            keys.extend(numbers.filter_map(|index| self.rough_key(index, clues)));
            Ok((!keys.is_empty()).then_some(keys))
        })
    }

    fn rough_key(&self, index: u32, clues: &Clues) -> Option<u64> {
        let name = self.plain(index);
        let tier = clues.tier(name, || self.name(index))?;
        let near = if clues.is_empty() { 0 } else { self.shared(name).min(0xff) as u8 };
        let rank = [!tier, self.standing(index) as u8, !near, name.len().min(0xff) as u8];
        Some(u64::from(u32::from_be_bytes(rank)) << 32 | u64::from(index))
    }

    fn best_first(&self, keys: &Keys, clues: &Clues, job: &Job) -> Result<Vec<u32>> {
        let best = lowest(keys, MAX_RANKED);
        let worst = best.iter().copied().max().unwrap_or(0);
        let (chunks, own) = (best.chunks(CHUNK).collect::<Vec<_>>(), Name::new(&self.current));
        let orders = job.filter_map(&chunks, |scorer, chunk| {
            Ok(Some(
                chunk.iter().map(|&key| self.order(key, clues, &own, scorer)).collect::<Vec<_>>(),
            ))
        });
        let mut orders = orders?.concat();
        orders.sort_unstable();
        let last = orders.pop_if(|order| order.is_current && clues.is_empty());
        let mut numbers = Vec::with_capacity(keys.iter().map(Vec::len).sum());
        numbers.extend(orders.iter().map(|order| order.index));
        for chunk in keys {
            numbers.extend(chunk.iter().filter(|&&key| key > worst).map(|&key| key as u32));
        }
        numbers.extend(last.map(|order| order.index));
        Ok(numbers)
    }

    fn order(&self, key: u64, clues: &Clues, own: &Name, scorer: &mut Scorer) -> Order {
        let (index, name) = (key as u32, self.plain(key as u32));
        let age = |age: Option<&u16>| age.copied().unwrap_or(u16::MAX);
        let (base_age, distance) = match clues.is_empty() {
            true => (0, (0, 0)),
            false => (age(self.base_ages.get(base_name(name))), self.distance(name)),
        };
        let score = clues.score(name, scorer);
        let may_be_akin = self.standing(index) != Standing::Strange;
        let bonus = match may_be_akin.then(|| own.kinship(name)).flatten() {
            Some(Kinship::SameSubject) => score / 2,
            Some(Kinship::FirstWords) => score / 4,
            None => 0,
        };
        Order {
            tier: (key >> 56) as u8,
            score: Reverse(score + bonus),
            is_current: name == self.current,
            base_age,
            distance,
            age: age(self.ages.get(&index)),
            length: self.name(index).len(),
            index,
        }
    }

    fn standing(&self, index: u32) -> Standing {
        self.standings.get(index as usize).copied().unwrap_or(Standing::Strange)
    }

    /// For how many bytes `name` starts as the current directory does.
    fn shared(&self, name: &str) -> usize {
        name.bytes().zip(self.here.bytes()).take_while(|(own, here)| own == here).count()
    }

    /// How many directories up from the current one `name` is, and then how many down.
    fn distance(&self, name: &str) -> (usize, usize) {
        let shared = self.shared(name);
        let slashes = |path: &str| path.bytes().skip(shared).filter(|&byte| byte == b'/').count();
        (slashes(&self.here), slashes(name))
    }

    fn chunks(&self) -> Vec<Range<u32>> {
        let chunk = |start: u32| start..self.numbers().end.min(start + CHUNK as u32);
        self.numbers().step_by(CHUNK).map(chunk).collect()
    }

    fn numbers(&self) -> Range<u32> {
        0..self.ends.len() as u32
    }

    fn plain(&self, index: u32) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[index as usize]]
    }

    fn name(&self, index: u32) -> &str {
        self.accented.get(&index).map_or_else(|| self.plain(index), String::as_str)
    }
}

/// What decides between two matches, weightiest first.  Lower is better.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Order {
    tier: u8,
    score: Reverse<u32>,
    is_current: bool,
    /// Namesakes share this, so that their distance decides between them.
    base_age: u16,
    distance: (usize, usize),
    age: u16,
    length: usize,
    index: u32,
}

/// The `count` lowest of `keys`, in any order.
fn lowest(keys: &Keys, count: usize) -> Vec<u64> {
    let (mut kept, mut limit) = (Vec::new(), u64::MAX);
    for chunk in keys {
        kept.extend(chunk.iter().filter(|&&key| key < limit));
        if kept.len() > 2 * count {
            limit = *kept.select_nth_unstable(count).1;
            kept.truncate(count);
        }
    }
    if kept.len() > count {
        kept.select_nth_unstable(count);
        kept.truncate(count);
    }
    kept
}

/// Sixteen bits that tell most names apart.
fn sketch(name: &str) -> usize {
    let end = name.bytes().rev().take(6);
    end.fold(name.len(), |sketch, byte| (sketch * 31 + usize::from(byte)) & 0xffff) & 0xffff
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn has_in_order(name: &str, term: &str) -> bool {
        let name = name.replace("e\u{301}", "é");
        let name = if term == term.to_lowercase() { name.to_lowercase() } else { name };
        let mut rest = name.chars();
        term.chars().all(|typed| rest.any(|own| own == typed || (own, typed) == ('é', 'e')))
    }

    fn choices(names: &[String]) -> Choices {
        let mut choices = Choices::default();
        names.iter().for_each(|name| choices.push(name));
        choices
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::with_cases(500) })]

        #[test]
        fn each_key_finds_the_names_that_have_every_term(
            names in prop::collection::vec("([aeAéÉжЖ/. ]|e\u{301}){1,10}", 0..20),
            query in "[aeAéÉжЖ/. ]{0,6}",
        ) {
            let choices = choices(&names);
            for end in (0..=query.len()).filter(|&end| query.is_char_boundary(end)) {
                let mut found = choices.matching(&query[..end], &Job::default()).unwrap();
                found.sort_unstable();
                let fits = |name| query[..end].split(' ').all(|term| has_in_order(name, term));
                let expected = (0..).zip(&names).filter(|(_, name)| fits(name)).map(|it| it.0);
                prop_assert_eq!(found, expected.collect::<Vec<_>>());
            }
        }
    }

    /// More names with `Test` than are ranked, and then `names`.
    fn crowd(names: &str) -> Choices {
        let others = (0..2 * MAX_RANKED).map(|n| format!("Test{n}.java"));
        choices(&others.chain(names.split(' ').map(String::from)).collect::<Vec<_>>())
    }

    fn ranked<'a>(choices: &'a Choices, typed: &str) -> Vec<&'a str> {
        let found = choices.matching(typed, &Job::default()).unwrap();
        found.into_iter().map(|index| choices.name(index)).collect()
    }

    #[test]
    fn with_no_input_the_previous_file_is_first_and_the_current_one_last_of_all() {
        let mut choices = crowd("a/now.c a/previous.c");
        choices.set_context("a/now.c", &[vec!["a/now.c".into(), "a/previous.c".into()]]);
        let found = ranked(&choices, "");
        assert_eq!(found.len(), choices.ends.len());
        assert_eq!((found[0], found[found.len() - 1]), ("a/previous.c", "a/now.c"));
    }

    #[test]
    fn files_with_the_current_stem_lead_however_many_match() {
        let mut choices = crowd("m/Element.java t/far/ElementListTest.java t/far/ElementTest.java");
        choices.set_context("m/Element.java", &[vec!["Test7.java".into()]]);
        let expected = ["t/far/ElementTest.java", "t/far/ElementListTest.java", "Test7.java"];
        assert_eq!(ranked(&choices, "test")[..3], expected);
        assert_eq!(choices.related(), [choices.ends.len() as u32 - 1]);
    }

    #[test]
    fn past_the_ranked_matches_none_is_lost_and_the_nearest_namesake_still_leads() {
        let count = 4 * MAX_RANKED as u32;
        let mut choices = choices(&(0..count).map(|n| format!("{n}/a.c")).collect::<Vec<_>>());
        choices.set_context("34567/", &[]);
        let mut found = choices.matching("a.c", &Job::default()).unwrap();
        assert_eq!(found[0], 34567);
        found.sort_unstable();
        assert_eq!(found, (0..count).collect::<Vec<_>>());
    }
}
