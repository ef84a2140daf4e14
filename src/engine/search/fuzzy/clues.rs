//! What was typed, and how well one name answers it.  Names come here without their accents.

use nucleo_matcher::chars::to_lower_case;
use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::spelling;

/// What a term adds to the score by standing whole in a base name: about one matched letter.
const BASE_NAME_BONUS: u32 = 16;

pub struct Clues {
    terms: Vec<Term>,
    /// All the terms as one, since a name may have spaces.
    phrase: Option<Term>,
    /// Whether a name must have every term.
    is_filter: bool,
}

struct Term {
    plain: String,
    /// As it was typed, if it has accents.
    accented: Option<String>,
    ignores_case: bool,
    is_ascii: bool,
    has_slash: bool,
    atom: Atom,
}

/// How a term matches a name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Scattered,
    ScatteredInBaseName,
    InBaseName,
    Stem,
    BaseName,
    Whole,
}

/// A matcher, and room for the characters of a name.
pub struct Scorer(Matcher, Vec<char>);

impl Clues {
    /// Terms between spaces, whose letters a name must have in order.
    pub fn fuzzy(typed: &str) -> Self {
        Self::new(typed, typed.split(' '), true)
    }

    /// The words in a syntax that is not ours.  They only rank.
    pub fn hints(typed: &str) -> Self {
        let typed = spelling::composed(typed).replace('\\', "");
        let words = typed.split(|it: char| !it.is_alphanumeric() && !"._-/".contains(it));
        Self::new(&typed, words, false)
    }

    fn new<'a>(typed: &str, terms: impl Iterator<Item = &'a str>, is_filter: bool) -> Self {
        let is_term = |term: &&str| !spelling::plain(term).is_empty();
        let terms: Vec<_> = terms.filter(is_term).map(Term::new).collect();
        Self { phrase: (terms.len() > 1).then(|| Term::new(typed)), terms, is_filter }
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// Higher for a better kind of match.  `accented` gives the name as it is spelled.
    pub fn tier<'a>(&self, name: &str, accented: impl Fn() -> &'a str) -> Option<u8> {
        let (mut worst, mut best) = (Fit::Whole, Fit::Scattered);
        for term in &self.terms {
            let fit = term.fit(name).filter(|_| term.has_its_accents(&accented));
            let fit = if self.is_filter { fit? } else { fit.unwrap_or(Fit::Scattered) };
            (worst, best) = (worst.min(fit), best.max(fit));
        }
        let Some(phrase) = &self.phrase else { return Some(best as u8) };
        best = best.max(phrase.exact_fit(name).unwrap_or(Fit::Scattered));
        // One exact term does not make up for another that is scattered.
        let tier = if best > Fit::InBaseName && self.terms.iter().all(|term| term.is_in(name)) {
            best
        } else if worst > Fit::Scattered {
            Fit::InBaseName
        } else if best >= Fit::InBaseName {
            Fit::ScatteredInBaseName
        } else {
            Fit::Scattered
        };
        Some(tier as u8)
    }

    /// Higher for a closer match within a tier.  Namesakes that match by base name score alike.
    pub fn score(&self, name: &str, Scorer(matcher, buffer): &mut Scorer) -> u32 {
        let base = base_name(name);
        let score = |term: &Term| {
            let mut within = |part| term.atom.score(characters(part, buffer), matcher);
            let score = within(base).or_else(|| within(name)).unwrap_or(0);
            u32::from(score) + if term.is_in(base) { BASE_NAME_BONUS } else { 0 }
        };
        self.terms.iter().map(score).sum()
    }
}

/// The positions of the characters of `name`, with its accents, that the terms of `typed` match.
pub fn positions(typed: &str, name: &str) -> Vec<u32> {
    let (Scorer(mut matcher, mut buffer), mut positions) = (Scorer::default(), Vec::new());
    let letters = spelling::letters(name);
    let plain: String = letters.iter().map(|&(letter, _)| letter).collect();
    for term in Clues::fuzzy(&spelling::composed(typed)).terms {
        for part in [base_name(&plain), &plain] {
            let (skipped, mut found) = (letters.len() - part.chars().count(), Vec::new());
            if term.atom.indices(characters(part, &mut buffer), &mut matcher, &mut found).is_some()
            {
                positions.extend(found.iter().map(|&at| letters[skipped + at as usize].1));
                break;
            }
        }
    }
    positions
}

/// The last part of `name`, with the slash that ends a directory's.
pub fn base_name(name: &str) -> &str {
    let before_last = &name.as_bytes()[..name.len().saturating_sub(1)];
    &name[last(before_last, b'/', b'/').map_or(0, |slash| slash + 1)..]
}

/// The position of the last byte of `text` that is `one` or `other`.
///
/// It takes eight bytes at a time.  On text as short as a name, `memchr` costs more to call.
#[inline]
fn last(mut text: &[u8], one: u8, other: u8) -> Option<usize> {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    let equal = |word: u64, byte: u8| {
        let difference = word ^ u64::from_ne_bytes([byte; 8]);
        !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS)
    };
    while let Some((before, word)) = text.split_last_chunk() {
        let word = u64::from_le_bytes(*word);
        match equal(word, one) | equal(word, other) {
            0 => text = before,
            found => return Some(before.len() + found.ilog2() as usize / 8),
        }
    }
    text.iter().rposition(|&byte| byte == one || byte == other)
}

impl Term {
    fn new(typed: &str) -> Self {
        let plain = spelling::plain(typed).into_owned();
        let ignores_case = !typed.contains(char::is_uppercase);
        let case = if ignores_case { CaseMatching::Ignore } else { CaseMatching::Respect };
        Self {
            atom: Atom::new(&plain, case, Normalization::Never, AtomKind::Fuzzy, false),
            accented: (plain != typed).then(|| typed.into()),
            is_ascii: plain.is_ascii(),
            has_slash: plain.contains('/'),
            ignores_case,
            plain,
        }
    }

    fn fit(&self, name: &str) -> Option<Fit> {
        let start = self.last_start(name)?;
        if !self.is_ascii && self.ignores_case {
            let name: String = name.chars().map(to_lower_case).collect();
            return Some(self.fit_from(&name, self.last_start(&name).unwrap_or(0)));
        }
        Some(self.fit_from(name, start))
    }

    /// The fit in `name`, where the last match starts at `start`.
    fn fit_from(&self, name: &str, start: usize) -> Fit {
        let base = base_name(name);
        if self.has_slash {
            self.exact_fit(name).unwrap_or(Fit::Scattered)
        } else if start + base.len() < name.len() {
            Fit::Scattered
        } else if !self.is_in(base) {
            Fit::ScatteredInBaseName
        } else if !self.starts(base.as_bytes()) {
            Fit::InBaseName
        } else {
            self.exact_fit(name).unwrap_or(Fit::InBaseName)
        }
    }

    /// The fit, if the term is the last parts of `name`, with or without its extension.
    fn exact_fit(&self, name: &str) -> Option<Fit> {
        let base = base_name(name);
        let extension = last(base.as_bytes(), b'.', b'.').map(|dot| base.len() - dot);
        let stem = extension.map(|length| &name.as_bytes()[..name.len() - length]);
        let term = self.plain.strip_suffix('/').filter(|it| !it.is_empty()).unwrap_or(&self.plain);
        let ends = |name: &[u8]| {
            name.len().checked_sub(term.len()).is_some_and(|start| {
                (start == 0 || name[start - 1] == b'/') && self.starts(&name[start..])
            })
        };
        let name = name.strip_suffix('/').unwrap_or(name);
        match ends(name.as_bytes()) {
            true if name == term => Some(Fit::Whole),
            true => Some(Fit::BaseName),
            false => stem.is_some_and(ends).then_some(Fit::Stem),
        }
    }

    /// Where in `name` the last match starts, if it has the term's letters in order.
    fn last_start(&self, name: &str) -> Option<usize> {
        if self.is_ascii {
            self.plain.bytes().try_rfold(name.len(), |end, typed| {
                let other = if self.ignores_case { typed.to_ascii_uppercase() } else { typed };
                last(&name.as_bytes()[..end], typed, other)
            })
        } else {
            self.plain.chars().try_rfold(name.len(), |end, typed| {
                name[..end].rfind(|own| self.is_same(typed, own))
            })
        }
    }

    /// Whether each accent that was typed is in the name too.
    fn has_its_accents<'a>(&self, name: impl Fn() -> &'a str) -> bool {
        self.accented.as_ref().is_none_or(|term| {
            let name = spelling::composed(name());
            let mut rest = name.chars();
            term.chars().all(|typed| {
                rest.any(|own| self.is_same(typed, own) || self.is_same(typed, spelling::bare(own)))
            })
        })
    }

    fn is_same(&self, typed: char, own: char) -> bool {
        typed == own || self.ignores_case && to_lower_case(typed) == to_lower_case(own)
    }

    fn is_in(&self, text: &str) -> bool {
        text.as_bytes().windows(self.plain.len()).any(|part| self.starts(part))
    }

    /// Whether the term starts with `part`.
    fn starts(&self, part: &[u8]) -> bool {
        let is_same = |(own, typed): (&u8, u8)| *own == typed || own.to_ascii_lowercase() == typed;
        part.iter().zip(self.plain.bytes()).all(is_same)
    }
}

impl Default for Scorer {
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
