//! What every match of a regexp looks like, whatever its case and the buffer's syntax.
//!
//! An outline is far simpler than its regexp: runs of characters, joined by "and" and "or".

use super::parse::{Assertion, Node};
use super::translate;

/// How many runs the choices in one stretch of a regexp may be multiplied out to.
const MAX_RUNS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Outline {
    All(Vec<Outline>),
    Any(Vec<Outline>),
    /// The match has these steps in a row.
    Run(Vec<Step>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// From `min` to `max` ASCII letters and digits.
    Alphanumeric { set: Set, min: u32, max: Option<u32> },
    /// One or more other characters.
    Separator { set: Set, is_single: bool },
    /// No letter or digit lies on both sides of this place.
    WordEdge,
    /// No constituent of a symbol does.
    SymbolEdge,
    /// The start or end of a line.
    LineEdge,
}

/// Characters, with ASCII letters in lower case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Set {
    /// A bit for each ASCII member.
    pub ascii: u128,
    /// It may have members outside ASCII.
    pub has_others: bool,
}

/// An outline in the making.
struct Draft {
    finished: Vec<Outline>,
    /// The runs, one of which the match has just come to the end of.
    open: Vec<Vec<Step>>,
}

impl Outline {
    pub(super) fn new(tree: &Node) -> Self {
        Draft::of(tree).finish()
    }

    /// The outline of `name` as a whole symbol.
    pub fn symbol(name: &str) -> Self {
        let steps = name.chars().map(|character| match Set::of([(character, character)]) {
            set if character.is_ascii_alphanumeric() => Step::one(set),
            set => Step::Separator { set, is_single: true },
        });
        Self::Run([Step::SymbolEdge].into_iter().chain(steps).chain([Step::SymbolEdge]).collect())
    }
}

impl Step {
    fn one(set: Set) -> Self {
        Self::Alphanumeric { set, min: 1, max: Some(1) }
    }

    /// The character, if the step is exactly one and that is ASCII.
    pub fn literal(&self) -> Option<u8> {
        match *self {
            Self::Alphanumeric { set, min: 1, max: Some(1) }
            | Self::Separator { set, is_single: true } => set.only(),
            _ => None,
        }
    }
}

impl Set {
    const UPPER: u128 = 0x3ff_ffff << b'A';
    const ALPHANUMERIC: u128 = 0x3ff << b'0' | 0x3ff_ffff << b'a';

    pub(super) fn of(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        let (mut ascii, mut has_others) = (0_u128, false);
        for (low, high) in ranges {
            has_others |= !high.is_ascii();
            ascii = (low..=high.min('\x7f')).fold(ascii, |bits, member| bits | 1 << member as u32);
        }
        Self { ascii: ascii & !Self::UPPER | (ascii & Self::UPPER) << (b'a' - b'A'), has_others }
    }

    pub fn has(self, byte: u8) -> bool {
        self.ascii >> byte & 1 == 1
    }

    /// The only member, if that is ASCII.
    pub fn only(self) -> Option<u8> {
        (self.ascii.is_power_of_two() && !self.has_others).then(|| self.ascii.ilog2() as u8)
    }

    /// Its ASCII letters and digits, and the rest, where it has any.
    fn split(self) -> (Option<Self>, Option<Self>) {
        let alphanumeric = Self { ascii: self.ascii & Self::ALPHANUMERIC, has_others: false };
        let rest = Self { ascii: self.ascii & !Self::ALPHANUMERIC, ..self };
        let has_rest = rest.ascii != 0 || rest.has_others;
        ((alphanumeric.ascii != 0).then_some(alphanumeric), has_rest.then_some(rest))
    }
}

impl Draft {
    fn of(node: &Node) -> Self {
        let mut draft = Self { finished: Vec::new(), open: vec![Vec::new()] };
        draft.add(node);
        draft
    }

    fn add(&mut self, node: &Node) {
        match node {
            Node::Sequence(nodes) => nodes.iter().for_each(|node| self.add(node)),
            Node::Choice(branches) => self.choose(branches.iter().map(Self::of).collect()),
            Node::Assert(Assertion::Other) => {}
            Node::Assert(Assertion::WordEdge) => self.push(Step::WordEdge),
            Node::Assert(Assertion::SymbolStart | Assertion::SymbolEnd) => {
                self.push(Step::SymbolEdge);
            }
            Node::Assert(_) => self.push(Step::LineEdge),
            Node::Repeat { node, min, max, .. } => match (translate::members(node), min, max) {
                (Some(set), _, _) => self.repeat(set, *min, *max),
                (None, 0, Some(1)) => {
                    self.choose(vec![Self::of(node), Self::of(&Node::Sequence(Vec::new()))]);
                }
                (None, 0, _) => self.cut(),
                (None, _, _) => {
                    self.add(node);
                    self.cut();
                }
            },
            _ => match translate::members(node) {
                Some(set) => self.repeat(set, 1, Some(1)),
                None => self.cut(),
            },
        }
    }

    fn repeat(&mut self, set: Set, min: u32, max: Option<u32>) {
        let separator = |set| Step::Separator { set, is_single: max == Some(1) };
        match set.split() {
            (Some(set), None) => self.push(Step::Alphanumeric { set, min, max }),
            (None, Some(set)) if min > 0 => self.push(separator(set)),
            (None, Some(set)) => self.fork(vec![Vec::new(), vec![separator(set)]]),
            (Some(alphanumeric), Some(rest)) if (min, max) == (1, Some(1)) => {
                self.fork(vec![vec![Step::one(alphanumeric)], vec![separator(rest)]]);
            }
            _ => self.cut(),
        }
    }

    fn push(&mut self, step: Step) {
        self.open.iter_mut().for_each(|run| run.push(step));
    }

    fn choose(&mut self, branches: Vec<Self>) {
        let count: usize = branches.iter().map(|branch| branch.open.len()).sum();
        if count <= MAX_RUNS && branches.iter().all(|branch| branch.finished.is_empty()) {
            self.fork(branches.into_iter().flat_map(|branch| branch.open).collect());
        } else {
            self.cut();
            self.finished.push(Outline::Any(branches.into_iter().map(Self::finish).collect()));
        }
    }

    /// Lets every open run go on in each of these `ways`.
    fn fork(&mut self, ways: Vec<Vec<Step>>) {
        if self.open.len() * ways.len() > MAX_RUNS {
            self.cut();
        }
        let longer = self.open.iter().flat_map(|run| ways.iter().map(|way| [&**run, way].concat()));
        self.open = longer.collect();
    }

    /// Ends the open runs, as anything may come next.
    fn cut(&mut self) {
        let runs = std::mem::replace(&mut self.open, vec![Vec::new()]);
        self.finished.push(Outline::Any(runs.into_iter().map(Outline::Run).collect()));
    }

    fn finish(mut self) -> Outline {
        self.cut();
        Outline::All(self.finished)
    }
}
