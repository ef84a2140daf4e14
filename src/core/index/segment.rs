//! The index of some thousand files.  It never changes, and knows its files only by number.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::postings::Postings;
use super::probe::{Condition, Mark, Probe};
use super::vocabulary::Vocabulary;

/// A lookup that fits more parts than this would rule out too little to pay for itself.
const MAX_PARTS: usize = 4000;

#[derive(Serialize, Deserialize)]
pub struct Segment {
    /// In the order of their files.  A binary file has none.
    pub(super) blocks: Vec<Block>,
    pub(super) vocabulary: Vocabulary,
    /// By the numbers of the marks, and then of the vocabulary.
    pub(super) parts: Postings,
    pub(super) hashes: Postings,
}

/// Whole lines of a file.
#[derive(Clone, Serialize, Deserialize)]
pub struct Block {
    pub file: u32,
    pub bytes: Range<u32>,
    /// How many lines come before it.
    pub line: u32,
    /// Its bytes are its text wherever they are ASCII, whatever the rest of the file holds.
    pub stands_alone: bool,
    /// The contents of its file may overrule the major mode that the name gives.
    pub may_choose_mode: bool,
}

/// A set of blocks, by their numbers.
#[derive(Clone)]
pub struct Blocks(Vec<u64>);

impl Segment {
    /// Whether `probe` may match anywhere in it.
    pub fn admits(&self, probe: &Probe) -> bool {
        self.select(&probe.condition).iter().next().is_some()
    }

    /// The blocks that may satisfy `condition`.
    pub(super) fn select(&self, condition: &Condition) -> Blocks {
        let mut blocks = self.all();
        self.narrow(&mut blocks, condition);
        self.add(&mut blocks, &Condition::Mark(Mark::Opaque));
        blocks
    }

    pub fn size(&self) -> usize {
        size_of_val(&*self.blocks) + self.vocabulary.size() + self.parts.size() + self.hashes.size()
    }

    /// Whether it can be read without a panic, and names none but `files` files.
    pub fn is_sound(&self, files: usize) -> bool {
        let is_sound = |it: &Block| (it.file as usize) < files && it.bytes.start <= it.bytes.end;
        self.blocks.iter().all(is_sound)
            && self.vocabulary.is_sound()
            && [&self.parts, &self.hashes].iter().all(|it| it.is_sound(self.blocks.len()))
    }

    fn narrow(&self, blocks: &mut Blocks, condition: &Condition) {
        if blocks.iter().next().is_none() {
            return;
        }
        let mut found = Blocks(vec![0; blocks.0.len()]);
        match condition {
            Condition::All(conditions) => {
                return conditions.iter().for_each(|it| self.narrow(blocks, it));
            }
            Condition::Any(conditions) => {
                for condition in conditions {
                    let mut more = blocks.clone();
                    self.narrow(&mut more, condition);
                    found.0.iter_mut().zip(more.0).for_each(|(found, more)| *found |= more);
                }
            }
            Condition::InFile(condition) => {
                let (inner, mut start) = (self.select(condition), 0);
                for file in self.blocks.chunk_by(|a, b| a.file == b.file) {
                    let numbers = start..start + file.len();
                    start = numbers.end;
                    if numbers.clone().any(|number| inner.has(number)) {
                        numbers.for_each(|number| found.insert(number));
                    }
                }
            }
            Condition::Scan(_) if self.is_quicker_to_read(blocks) => return,
            _ if !self.add(&mut found, condition) => return,
            _ => {}
        }
        blocks.0.iter_mut().zip(found.0).for_each(|(blocks, found)| *blocks &= found);
    }

    /// Adds the blocks that a single `lookup` finds, or returns false if it gave up.
    fn add(&self, found: &mut Blocks, lookup: &Condition) -> bool {
        let postings = if let Condition::Hash(_) = lookup { &self.hashes } else { &self.parts };
        let mut count = 0;
        let mut add = |keys: Range<u32>| {
            count += keys.len();
            let is_worth_it = count <= MAX_PARTS;
            if is_worth_it && !keys.is_empty() {
                postings.for_each_block(keys, |block| found.insert(block));
            }
            is_worth_it
        };
        match lookup {
            Condition::Hash(hash) => add(*hash..hash + 1),
            Condition::Mark(mark) => add(*mark as u32..*mark as u32 + 1),
            Condition::Prefix(prefix) => add(self.vocabulary.starting_with(prefix)),
            Condition::Scan(regex) => self.vocabulary.matching(&regex.0).all(|it| add(it..it + 1)),
            Condition::All(_) | Condition::Any(_) | Condition::InFile(_) => false,
        }
    }

    /// Whether searching the vocabulary would cost more than searching `blocks` themselves.
    fn is_quicker_to_read(&self, blocks: &Blocks) -> bool {
        /// Opening a file takes as long as scanning this many bytes.
        const OPENING: usize = 32 << 10;
        let mut cost = 0;
        blocks.iter().all(|number| {
            cost += OPENING + 2 * self.blocks[number].bytes.len();
            cost < self.vocabulary.size()
        })
    }

    fn all(&self) -> Blocks {
        let (whole, rest) = (self.blocks.len() / 64, self.blocks.len() % 64);
        Blocks(std::iter::repeat_n(u64::MAX, whole).chain([(1 << rest) - 1]).collect())
    }
}

impl Blocks {
    pub fn has(&self, number: usize) -> bool {
        self.0[number / 64] >> (number % 64) & 1 == 1
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().enumerate().filter(|(_, word)| **word != 0);
        words.flat_map(|(at, &word)| {
            let rests = std::iter::successors(Some(word), |rest| {
                Some(rest & (rest - 1)).filter(|&rest| rest != 0)
            });
            rests.map(move |rest| at * 64 + rest.trailing_zeros() as usize)
        })
    }

    fn insert(&mut self, number: usize) {
        self.0[number / 64] |= 1 << (number % 64);
    }
}
