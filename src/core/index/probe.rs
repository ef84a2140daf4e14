//! What a block must hold for a search to match in it: an outline, in terms of the index's keys.

use std::fmt::Write;

use regex::bytes::{Regex, RegexBuilder};

use super::segment::Mark;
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
    pub(super) query: Query,
    /// A stricter query, which holds wherever `_` is part of a symbol.
    pub(super) where_joined: Option<Query>,
}

#[derive(Clone, PartialEq)]
pub enum Query {
    /// With the cheapest first.
    All(Vec<Query>),
    Any(Vec<Query>),
    /// Some block of the same file satisfies this.
    InFile(Box<Query>),
    Hash(u32),
    Mark(Mark),
    /// The block has a part whose line in the vocabulary starts like this.
    Prefix(Vec<u8>),
    /// It has a part in whose line this matches.
    Scan(Scan),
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
        let both =
            |it: &Self| (it.query.clone(), it.where_joined.clone().unwrap_or(it.query.clone()));
        let (queries, joined): (Vec<_>, Vec<_>) = probes.into_iter().map(both).unzip();
        Self::of(Query::all(queries), Query::all(joined))
    }

    fn plan(outline: &Outline, spans_lines: bool) -> Self {
        let mut planner = Planner { joins_underscores: false, spans_lines, scans: Vec::new() };
        let query = planner.outline(outline);
        planner.joins_underscores = true;
        Self::of(query, planner.outline(outline))
    }

    fn of(query: Query, where_joined: Query) -> Self {
        Self { where_joined: (where_joined != query).then_some(where_joined), query }
    }
}

impl Planner {
    fn outline(&mut self, outline: &Outline) -> Query {
        match outline {
            Outline::All(all) => Query::all(all.iter().map(|it| self.outline(it)).collect()),
            Outline::Any(any) => Query::any(any.iter().map(|it| self.outline(it)).collect()),
            Outline::Run(steps) => {
                let mut queries = self.words(steps);
                queries.extend(self.parts(steps));
                if steps
                    .iter()
                    .any(|it| matches!(it, Step::Separator { set, .. } if set.ascii == 0))
                {
                    queries.push(Query::Mark(Mark::NotAscii));
                }
                if self.spans_lines {
                    queries = queries.into_iter().map(|it| Query::InFile(it.into())).collect();
                }
                Query::all(queries)
            }
        }
    }

    /// The queries for the whole words with an underscore that `steps` spell out.
    fn words(&self, steps: &[Step]) -> Vec<Query> {
        let words = self.pieces(steps, |step| step.literal().is_some_and(words::is_word));
        let whole = words.filter(|(word, _)| [word.before, word.after] == [Side::Bare; 2]);
        let texts = whole.filter_map(|(word, _)| literal(word.steps));
        let is_hashed = |it: &Vec<u8>| it.contains(&b'_') && it.iter().any(|&byte| byte != b'_');
        texts.filter(is_hashed).map(|it| Query::Hash(words::word_hash(&it))).collect()
    }

    /// The queries for the parts in `steps`, and for the joints between them.
    fn parts(&mut self, steps: &[Step]) -> Vec<Query> {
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
                Some(Query::any(vec![hash, Query::Mark(Mark::NotAscii)]))
            } else {
                Some(hash)
            }
        });
        let mut queries: Vec<_> = joints.collect();
        queries.extend(pieces.iter().filter_map(|&(piece, _)| self.part(piece)));
        queries
    }

    fn part(&mut self, piece: Piece) -> Option<Query> {
        let (text, is_whole) = (literal(piece.steps), piece.is_whole());
        let fits_vocabulary = piece.steps.len() <= MAX_PART;
        let mut ways = match text {
            _ if !(is_whole && text.is_some()) && piece.bits() < MIN_BITS => return None,
            Some(_) if !fits_vocabulary => Vec::new(),
            Some(ref text) if piece.before != Side::Unknown => {
                let starts = piece.before.spellings([b"", b"_"]);
                let ends = piece.after.spellings([b"\n", b"_\n"]);
                let line = |start| ends.iter().map(move |end| [start, &text[..], end].concat());
                starts.into_iter().flat_map(line).map(Query::Prefix).collect()
            }
            _ => vec![Query::Scan(self.scan(&piece.pattern())?)],
        };
        if !(is_whole && text.is_some() && fits_vocabulary) {
            ways.push(Query::Mark(Mark::LongPart));
        }
        Some(Query::any(ways))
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

/// The query for the joint of `one` and `two`, unless it can be too many different ones.
fn joint(one: Piece, gap: &[Step], two: Piece) -> Option<Query> {
    let characters: Vec<_> =
        gap.iter().filter(|step| matches!(step, Step::Separator { .. })).copied().collect();
    // Edges alone between two letters match nowhere, so the joint may be any.
    let text = literal(&characters).filter(|text| !text.is_empty());
    let kinds = text.map(|text| words::gap_kind(&text)).map_or(0..GAPS, |kind| kind..kind + 1);
    let (ends, starts) = (one.ends()?, two.starts()?);
    (ends.len() * kinds.len() * starts.len() <= MAX_JOINTS).then_some(())?;
    let mut hashes = Vec::new();
    for (end, kind) in ends.iter().flat_map(|end| kinds.clone().map(move |kind| (end, kind))) {
        hashes.extend(starts.iter().map(|start| Query::Hash(words::joint_hash(end, kind, start))));
    }
    Some(Query::any(hashes))
}

fn literal(steps: &[Step]) -> Option<Vec<u8>> {
    steps.iter().map(Step::literal).collect()
}

impl Query {
    fn all(queries: Vec<Self>) -> Self {
        let inner = |query| if let Self::All(inner) = query { inner } else { vec![query] };
        let mut queries: Vec<_> = queries.into_iter().flat_map(inner).collect();
        queries.sort_by_cached_key(Self::cost);
        queries.dedup();
        if queries.len() == 1 { queries.remove(0) } else { Self::All(queries) }
    }

    fn any(mut queries: Vec<Self>) -> Self {
        match &queries[..] {
            [_] => queries.remove(0),
            _ if queries.contains(&Self::default()) => Self::default(),
            _ => Self::Any(queries),
        }
    }

    /// About how many lookups it takes.  A search of the vocabulary counts for many.
    fn cost(&self) -> usize {
        match self {
            Self::All(queries) | Self::Any(queries) => queries.iter().map(Self::cost).sum(),
            Self::InFile(query) => query.cost(),
            Self::Scan(_) => 100,
            Self::Hash(_) | Self::Mark(_) | Self::Prefix(_) => 1,
        }
    }
}

impl Default for Query {
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

impl PartialEq for Scan {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}
