//! What a block must hold for a search to match in it: an outline, in terms of the index's keys.

use std::fmt::Write;

use regex::bytes::{Regex, RegexBuilder};

use super::words::{self, GAPS, JOINT, MAX_PART};
use crate::regexp::{Outline, Step};

/// A probe searches the vocabulary at most this often.  Past that it only rules out less.
const MAX_SCANS: usize = 48;

/// A joint is looked up in at most this many forms: enough for one unknown character.
const MAX_JOINTS: usize = 40;

const ALPHANUMERIC: &[u8] = b"0123456789abcdefghijklmnopqrstuvwxyz";

/// A piece of a part must tell this many bits to be looked up.  Two letters just do.
const MIN_BITS: f32 = 10.0;

/// The default rules out only binary and empty files.
#[derive(Clone, Default)]
pub struct Probe {
    pub(super) condition: Condition,
    /// A stricter condition, which holds wherever `_` is part of a symbol.
    pub(super) where_joined: Option<Condition>,
}

#[derive(Clone, PartialEq)]
pub enum Condition {
    /// With the cheapest first.
    All(Vec<Condition>),
    Any(Vec<Condition>),
    /// Some block of the same file satisfies this.
    InFile(Box<Condition>),
    Hash(u32),
    Mark(Mark),
    /// The block has a part whose line in the vocabulary starts like this.
    Prefix(Vec<u8>),
    /// It has a part in whose line this matches.
    Scan(Scan),
}

/// What a block can be listed under besides its keys.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mark {
    /// Nothing is known of it, so every query finds it.
    Opaque,
    LongPart,
    NotAscii,
}

impl Mark {
    pub const COUNT: u32 = 3;
}

#[derive(Clone)]
pub struct Scan(pub Regex);

/// What is known to lie beside some letters and digits.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Unknown,
    Underscore,
    /// No letter, digit or underscore.
    Bare,
    /// One of the last two.
    Either,
}

/// Letters and digits in a row: a part, or a piece of one.
#[derive(Clone, Copy)]
struct Piece<'a> {
    before: Side,
    steps: &'a [Step],
    after: Side,
}

struct Planner {
    joins_underscores: bool,
    spans_lines: bool,
    scans: Vec<Regex>,
}

impl Probe {
    /// For matches that lie within a line.
    pub fn new(outline: &Outline) -> Self {
        Self::plan(outline, false)
    }

    /// For matches that may span lines.  It finds all the blocks of a file, or none.
    pub fn across_lines(outline: &Outline) -> Self {
        Self::plan(outline, true)
    }

    /// For matches that are the whole symbol `name`, in any case.
    pub fn symbol(name: &str) -> Self {
        Self::new(&Outline::symbol(name))
    }

    /// For lines that have a match for each of `probes`.
    pub fn all<'a>(probes: impl IntoIterator<Item = &'a Self>) -> Self {
        let both = |it: &Self| {
            (it.condition.clone(), it.where_joined.clone().unwrap_or(it.condition.clone()))
        };
        let (conditions, joined): (Vec<_>, Vec<_>) = probes.into_iter().map(both).unzip();
        Self::of(Condition::all(conditions), Condition::all(joined))
    }

    fn plan(outline: &Outline, spans_lines: bool) -> Self {
        let mut planner = Planner { joins_underscores: false, spans_lines, scans: Vec::new() };
        let condition = planner.outline(outline);
        planner.joins_underscores = true;
        Self::of(condition, planner.outline(outline))
    }

    fn of(condition: Condition, where_joined: Condition) -> Self {
        Self { where_joined: (where_joined != condition).then_some(where_joined), condition }
    }
}

impl Planner {
    fn outline(&mut self, outline: &Outline) -> Condition {
        match outline {
            Outline::All(all) => Condition::all(all.iter().map(|it| self.outline(it)).collect()),
            Outline::Any(any) => Condition::any(any.iter().map(|it| self.outline(it)).collect()),
            Outline::Run(steps) => {
                let mut conditions = self.words(steps);
                conditions.extend(self.parts(steps));
                if steps
                    .iter()
                    .any(|it| matches!(it, Step::Separator { set, .. } if set.ascii == 0))
                {
                    conditions.push(Condition::Mark(Mark::NotAscii));
                }
                if self.spans_lines {
                    conditions =
                        conditions.into_iter().map(|it| Condition::InFile(it.into())).collect();
                }
                Condition::all(conditions)
            }
        }
    }

    /// The conditions for the whole words with an underscore that `steps` spell out.
    fn words(&self, steps: &[Step]) -> Vec<Condition> {
        let words = self.pieces(steps, |step| step.literal().is_some_and(words::is_word));
        let whole = words.filter(|(word, _)| [word.before, word.after] == [Side::Bare; 2]);
        let texts = whole.filter_map(|(word, _)| literal(word.steps));
        let is_hashed = |it: &Vec<u8>| it.contains(&b'_') && it.iter().any(|&byte| byte != b'_');
        texts.filter(is_hashed).map(|it| Condition::Hash(words::word_hash(&it))).collect()
    }

    /// The conditions for the parts in `steps`, and for the joints between them.
    fn parts(&mut self, steps: &[Step]) -> Vec<Condition> {
        let pieces: Vec<_> =
            self.pieces(steps, |step| matches!(step, Step::Alphanumeric { .. })).collect();
        let joints = pieces.array_windows().filter_map(|&[(one, gap), (two, _)]| {
            let hash = joint(one, gap, two)?;
            let sets = gap.iter().filter_map(|step| match step {
                Step::Separator { set, .. } => Some(set),
                _ => None,
            });
            if self.spans_lines && sets.clone().any(|set| set.has(b'\n')) {
                None
            } else if sets.clone().any(|set| set.has_others) {
                // Some bytes of such a character may have passed for a part.
                Some(Condition::any(vec![hash, Condition::Mark(Mark::NotAscii)]))
            } else {
                Some(hash)
            }
        });
        let mut conditions: Vec<_> = joints.collect();
        conditions.extend(pieces.iter().filter_map(|&(piece, _)| self.part(piece)));
        conditions
    }

    fn part(&mut self, piece: Piece) -> Option<Condition> {
        let (text, is_whole) = (literal(piece.steps), piece.is_whole());
        let fits_vocabulary = piece.steps.len() <= MAX_PART;
        let mut ways = match text {
            _ if !(is_whole && text.is_some()) && piece.bits() < MIN_BITS => return None,
            Some(_) if !fits_vocabulary => Vec::new(),
            Some(ref text) if piece.before != Side::Unknown => {
                let starts = piece.before.spellings([b"", b"_"]);
                let ends = piece.after.spellings([b"\n", b"_\n"]);
                let line = |start| ends.iter().map(move |end| [start, &text[..], end].concat());
                starts.into_iter().flat_map(line).map(Condition::Prefix).collect()
            }
            _ => vec![Condition::Scan(self.scan(&piece.pattern())?)],
        };
        if !(is_whole && text.is_some() && fits_vocabulary) {
            ways.push(Condition::Mark(Mark::LongPart));
        }
        Some(Condition::any(ways))
    }

    fn scan(&mut self, pattern: &str) -> Option<Scan> {
        if let Some(known) = self.scans.iter().find(|known| known.as_str() == pattern) {
            return Some(Scan(known.clone()));
        }
        let mut builder = RegexBuilder::new(pattern);
        builder.unicode(false).multi_line(true).size_limit(1 << 18);
        let regex = (self.scans.len() < MAX_SCANS).then(|| builder.build().ok())??;
        self.scans.push(regex.clone());
        Some(Scan(regex))
    }

    /// The longest rows of `steps` that are `is_inside`, each with the steps up to the next.
    fn pieces<'a>(
        &self,
        steps: &'a [Step],
        is_inside: impl Fn(&Step) -> bool + Copy,
    ) -> impl Iterator<Item = (Piece<'a>, &'a [Step])> {
        let mut rows = steps.chunk_by(move |a, b| is_inside(a) == is_inside(b));
        let mut gap = if steps.first().is_some_and(is_inside) { None } else { rows.next() };
        std::iter::from_fn(move || {
            let (before, steps) = (self.side(gap.and_then(<[_]>::last)), rows.next()?);
            gap = rows.next();
            let after = self.side(gap.and_then(<[_]>::first));
            Some((Piece { before, steps, after }, gap.unwrap_or_default()))
        })
    }

    fn side(&self, neighbour: Option<&Step>) -> Side {
        match neighbour {
            None | Some(Step::Alphanumeric { .. }) => Side::Unknown,
            Some(Step::Separator { set, .. }) if set.only() == Some(b'_') => Side::Underscore,
            Some(Step::Separator { set, .. }) if set.has(b'_') => Side::Either,
            Some(Step::Separator { .. } | Step::LineEdge) => Side::Bare,
            Some(Step::SymbolEdge) if self.joins_underscores => Side::Bare,
            Some(Step::SymbolEdge | Step::WordEdge) => Side::Either,
        }
    }
}

impl Piece<'_> {
    fn is_whole(&self) -> bool {
        self.before != Side::Unknown && self.after != Side::Unknown
    }

    /// All that a joint can have of the start of its part, if that is little enough.
    fn starts(&self) -> Option<Vec<Vec<u8>>> {
        let known = literal(&self.steps[..self.steps.len().min(JOINT)])?;
        let is_enough = known.len() == JOINT || self.after != Side::Unknown;
        let longer = ALPHANUMERIC.iter().filter(|_| !is_enough).map(|&next| vec![known[0], next]);
        Some(longer.chain([known.clone()]).collect())
    }

    fn ends(&self) -> Option<Vec<Vec<u8>>> {
        let known = literal(&self.steps[self.steps.len().saturating_sub(JOINT)..])?;
        let is_enough = known.len() == JOINT || self.before != Side::Unknown;
        let longer = ALPHANUMERIC.iter().filter(|_| !is_enough).map(|&last| vec![last, known[0]]);
        Some(longer.chain([known.clone()]).collect())
    }

    /// How much it tells of a part.
    fn bits(&self) -> f32 {
        let bits = |step: &Step| match step {
            Step::Alphanumeric { set, min, .. } => {
                // Even a long row of any letters is rare.
                *min as f32 * (36.0 / set.ascii.count_ones() as f32).log2().max(0.5)
            }
            _ => 0.0,
        };
        self.steps.iter().map(bits).sum()
    }

    /// A regexp for the lines of the vocabulary that it fits.
    fn pattern(&self) -> String {
        let side = |side, spellings: [&'static str; 4]| spellings[side as usize];
        let mut pattern = side(self.before, ["", "^_", "^", "^_?"]).to_owned();
        for step in self.steps {
            let Step::Alphanumeric { set, min, max } = *step else { continue };
            let members: String = (0..128).filter(|&it| set.has(it)).map(char::from).collect();
            let max = max.filter(|&max| max <= MAX_PART as u32).map(|max| max.to_string());
            let min = min.min(MAX_PART as u32 + 1);
            let _ = match step.literal() {
                Some(_) => write!(pattern, "{members}"),
                None => write!(pattern, "[{members}]{{{min},{}}}", max.unwrap_or_default()),
            };
        }
        pattern + side(self.after, ["", "_$", "$", "_?$"])
    }
}

impl Side {
    /// What a line of the vocabulary can have on this side, of what stands for the two cases.
    fn spellings(self, [bare, underscore]: [&'static [u8]; 2]) -> Vec<&'static [u8]> {
        match self {
            Self::Unknown => vec![b""],
            Self::Underscore => vec![underscore],
            Self::Bare => vec![bare],
            Self::Either => vec![bare, underscore],
        }
    }
}

/// The condition for the joint of `one` and `two`, unless it can be too many different ones.
fn joint(one: Piece, gap: &[Step], two: Piece) -> Option<Condition> {
    let characters: Vec<_> =
        gap.iter().filter(|step| matches!(step, Step::Separator { .. })).copied().collect();
    // Edges alone between two letters match nowhere, so the joint may be any.
    let text = literal(&characters).filter(|text| !text.is_empty());
    let kinds = text.map(|text| words::gap_kind(&text)).map_or(0..GAPS, |kind| kind..kind + 1);
    let (ends, starts) = (one.ends()?, two.starts()?);
    (ends.len() * kinds.len() * starts.len() <= MAX_JOINTS).then_some(())?;
    let mut hashes = Vec::new();
    for (end, kind) in ends.iter().flat_map(|end| kinds.clone().map(move |kind| (end, kind))) {
        hashes.extend(
            starts.iter().map(|start| Condition::Hash(words::joint_hash(end, kind, start))),
        );
    }
    Some(Condition::any(hashes))
}

fn literal(steps: &[Step]) -> Option<Vec<u8>> {
    steps.iter().map(Step::literal).collect()
}

impl Condition {
    fn all(conditions: Vec<Self>) -> Self {
        let inner =
            |condition| if let Self::All(inner) = condition { inner } else { vec![condition] };
        let mut conditions: Vec<_> = conditions.into_iter().flat_map(inner).collect();
        conditions.sort_by_cached_key(Self::cost);
        conditions.dedup();
        if conditions.len() == 1 { conditions.remove(0) } else { Self::All(conditions) }
    }

    fn any(mut conditions: Vec<Self>) -> Self {
        match &conditions[..] {
            [_] => conditions.remove(0),
            _ if conditions.contains(&Self::default()) => Self::default(),
            _ => Self::Any(conditions),
        }
    }

    /// About how many lookups it takes.  A search of the vocabulary counts for many.
    fn cost(&self) -> usize {
        match self {
            Self::All(conditions) | Self::Any(conditions) => {
                conditions.iter().map(Self::cost).sum()
            }
            Self::InFile(condition) => condition.cost(),
            Self::Scan(_) => 100,
            Self::Hash(_) | Self::Mark(_) | Self::Prefix(_) => 1,
        }
    }
}

impl Default for Condition {
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

impl PartialEq for Scan {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}
