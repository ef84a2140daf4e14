//! The facts that a host has given, and which of them have yet to be confirmed.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use anyhow::{Result, ensure};
use xxhash_rust::xxh3::xxh3_64;

use crate::query::decode;
use crate::query::lookup::{Fact, Lookup, Wanted};

/// The most bytes that are kept.  At half of that, all are forgotten before the next query.
const MAX_SIZE: usize = 16 << 20;

/// How many facts are fetched on a guess.
const MAX_COMPANIONS: usize = 10;

#[derive(Default)]
pub struct Facts {
    known: HashMap<Lookup, Known>,
    /// The bytes that were ever put in `known`.
    size: usize,
    /// What goes with the next query, each with the digest of the fact that was used.
    doubts: HashMap<Lookup, Option<u64>>,
    /// The latest round in which one was added.
    doubted: Option<u64>,
    uses: u64,
}

/// A round is one run of a command.  Within it, a fact is confirmed once.
struct Known {
    fact: Fact,
    digest: u64,
    round: Option<u64>,
    /// It is 0 until the fact is used.
    last_use: u64,
}

impl Facts {
    /// The fact for `lookup`, which the next query confirms.  If there is none, it fetches it.
    pub fn get(&mut self, lookup: &Lookup, round: Option<u64>) -> Option<Fact> {
        self.uses += 1;
        let Some(known) = self.known.get_mut(lookup) else {
            let lookups = self.companions(lookup).into_iter().chain([lookup.clone()]);
            self.doubts.extend(lookups.map(|lookup| (lookup, None)));
            return None;
        };
        if round.is_none() || known.round != round {
            self.doubts.insert(lookup.clone(), Some(known.digest));
            self.doubted = round.or(self.doubted);
        }
        (known.round, known.last_use) = (round, self.uses);
        Some(known.fact.clone())
    }

    /// Whether a fact was used in `round` that no query has confirmed.
    pub fn are_doubted(&self, round: u64) -> bool {
        self.doubted == Some(round)
    }

    pub fn take_doubts(&mut self) -> Vec<(Lookup, Option<u64>)> {
        if self.size > MAX_SIZE / 2 {
            (self.known, self.size) = (HashMap::new(), 0);
        }
        self.doubted = None;
        self.doubts.drain().collect()
    }

    /// Takes in an encoded lookup and its fact, which has just been seen in `round`.
    pub fn learn(&mut self, lookup: &[u8], fact: &[u8], round: Option<u64>) -> Result<()> {
        self.size += lookup.len() + fact.len() + size_of::<(Lookup, Known)>();
        ensure!(self.size <= MAX_SIZE, "its facts are larger than {} MiB", MAX_SIZE >> 20);
        let known = Known { fact: decode(fact)?, digest: xxh3_64(fact), round, last_use: 0 };
        self.known.insert(decode(lookup)?, known);
        Ok(())
    }

    /// If `lookup` starts the search for a directory's project, what was lately wanted of others.
    /// So a new directory costs one round trip, and not one for each fact.
    fn companions(&self, Lookup(dir, wanted): &Lookup) -> Vec<Lookup> {
        let Wanted::Nearest { .. } = wanted else { return Vec::new() };
        let mut used: Vec<_> = self.known.iter().filter(|(_, known)| known.last_use > 0).collect();
        used.sort_by_key(|(_, known)| Reverse(known.last_use));
        let mut seen = HashSet::new();
        let lately = used.into_iter().map(|(lookup, _)| &lookup.1).filter(|&it| seen.insert(it));
        let lookups = lately.take(MAX_COMPANIONS).map(|wanted| Lookup(dir.clone(), wanted.clone()));
        lookups.filter(|lookup| !self.known.contains_key(lookup)).collect()
    }
}
