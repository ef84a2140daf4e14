//! What a host has found for lookups, and which of that has yet to be confirmed.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

use anyhow::{Result, ensure};
use xxhash_rust::xxh3::xxh3_64;

use crate::query::decode;
use crate::query::lookup::{Finding, Lookup, Wanted};

/// The most bytes that are kept.  At half of that, all are forgotten before the next query.
const MAX_SIZE: usize = 16 << 20;

#[derive(Default)]
pub struct Findings {
    known: HashMap<Lookup, Known>,
    /// The bytes that were ever put in `known`.
    size: usize,
    /// What goes with the next query, each with the digest of the finding that was used.
    doubts: HashMap<Lookup, Option<u64>>,
    /// The latest round in which one was added.
    doubted: Option<u64>,
    /// The latest of each kind.
    wanted: HashMap<Discriminant<Wanted>, Wanted>,
}

/// A round is one run of a command.  Within it, a finding is confirmed once.
struct Known {
    finding: Finding,
    digest: u64,
    round: Option<u64>,
}

impl Findings {
    /// The finding for `lookup`, which the next query confirms.  If there is none, it fetches it.
    pub fn get(&mut self, lookup: &Lookup, round: Option<u64>) -> Option<Finding> {
        let Lookup(dir, wanted) = lookup;
        self.wanted.insert(discriminant(wanted), wanted.clone());
        let Some(known) = self.known.get_mut(lookup) else {
            // What was wanted of the last directory will be of this one, and can share the trip.
            let likely = self.wanted.values().map(|wanted| Lookup(dir.clone(), wanted.clone()));
            let unknown = likely.filter(|lookup| !self.known.contains_key(lookup));
            self.doubts.extend(unknown.map(|lookup| (lookup, None)));
            return None;
        };
        if round.is_none() || known.round != round {
            self.doubts.insert(lookup.clone(), Some(known.digest));
            self.doubted = round.or(self.doubted);
        }
        known.round = round;
        Some(known.finding.clone())
    }

    /// Whether a finding was used in `round` that no query has confirmed.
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

    /// Takes in an encoded lookup and its finding, which has just been seen in `round`.
    pub fn learn(&mut self, lookup: &[u8], finding: &[u8], round: Option<u64>) -> Result<()> {
        self.size += lookup.len() + finding.len() + size_of::<(Lookup, Known)>();
        ensure!(self.size <= MAX_SIZE, "its findings are larger than {} MiB", MAX_SIZE >> 20);
        let known = Known { finding: decode(finding)?, digest: xxh3_64(finding), round };
        self.known.insert(decode(lookup)?, known);
        Ok(())
    }
}
