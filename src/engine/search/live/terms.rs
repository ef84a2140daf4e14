//! Finds the lines that several regexps all match.

use std::ops::Range;

use anyhow::{Result, ensure};
use memchr::{memchr, memrchr};
use rxref_core::index::Probe;

use super::Criteria;
use crate::search::{Document, Needle, Pattern, Regexp};

/// How many matches of a line are marked.  A minified one can have thousands.
const MAX_MARKS: usize = 16;

pub struct Terms {
    terms: Vec<Term>,
    /// The longest, which is likely the rarest.  The others are only tried on its lines.
    lead: usize,
    pub probe: Probe,
}

struct Term {
    regexp: Regexp,
    /// Matches the lines where it is a whole word, if it has to be one.
    as_word: Option<Regexp>,
}

impl Terms {
    pub fn new(criteria: &Criteria) -> Result<Self> {
        ensure!(!criteria.terms.is_empty(), "There is nothing to search for");
        let term = |source: &String| {
            let word = format!(r"\(?:^\|[^[:alnum:]_]\)\(?:{source}\)\(?:$\|[^[:alnum:]_]\)");
            let as_word = criteria.whole_words.then(|| Regexp::new(&word, criteria.fold_case));
            Ok(Term {
                regexp: Regexp::new(source, criteria.fold_case)?,
                as_word: as_word.transpose()?,
            })
        };
        let lead = (0..criteria.terms.len()).max_by_key(|&index| criteria.terms[index].len());
        let terms: Vec<_> = criteria.terms.iter().map(term).collect::<Result<_>>()?;
        let probe = Probe::all(terms.iter().map(|term| &term.regexp.needle().probe));
        Ok(Self { terms, lead: lead.unwrap_or(0), probe })
    }

    /// What all the terms match in the first `limit` lines that have them all, without overlaps.
    pub fn marks(&self, document: &Document, limit: usize) -> Result<Vec<Range<usize>>> {
        let lines = self.lines(document, limit)?;
        let mut all = Vec::new();
        for term in &self.terms {
            all.extend(term.find(document, &lines)?);
        }
        all.sort_by_key(|range| range.start);
        all.dedup_by(|next, mark| {
            let overlaps = next.start < mark.end || next.start == mark.start;
            mark.end = if overlaps { mark.end.max(next.end) } else { mark.end };
            overlaps
        });
        Ok(by_line(&all, &lines).flat_map(|marks| marks.iter().take(MAX_MARKS)).cloned().collect())
    }

    /// The first `limit` lines that all the terms match, less their newlines.
    fn lines(&self, document: &Document, limit: usize) -> Result<Vec<Range<usize>>> {
        let lead = &self.terms[self.lead].regexp;
        let tests = self.terms.iter().map(|term| term.as_word.as_ref().unwrap_or(&term.regexp));
        // In a huge file a few of the lead's matches are usually enough.
        let mut wanted = limit.saturating_mul(4);
        loop {
            let leads = lead.find(document, wanted)?;
            let mut lines = lines_of(document.text, &leads);
            for test in tests.clone().filter(|test| !std::ptr::eq(*test, lead)) {
                lines = lines_of(document.text, &test.find_in_lines(document, &lines)?);
            }
            if leads.len() < wanted || lines.len() >= limit {
                lines.truncate(limit);
                return Ok(lines);
            }
            wanted = wanted.saturating_mul(16);
        }
    }
}

impl Pattern for Terms {
    fn needle(&self) -> &Needle {
        self.terms[self.lead].regexp.needle()
    }

    /// The matches of the first term alone, since they are what is to be replaced.
    fn find(&self, document: &Document, limit: usize) -> Result<Vec<Range<usize>>> {
        self.terms[0].find(document, &self.lines(document, limit)?)
    }
}

impl Term {
    /// The matches in `lines`, each of which has one.
    fn find(&self, document: &Document, lines: &[Range<usize>]) -> Result<Vec<Range<usize>>> {
        let found = self.regexp.find_in_lines(document, lines)?;
        if self.as_word.is_none() {
            return Ok(found);
        }
        let is_whole = |range: &&Range<usize>| {
            let (before, after) = (&document.text[..range.start], &document.text[range.end..]);
            let is_word = |it: char| it.is_alphanumeric() || it == '_';
            !before.ends_with(is_word) && !after.starts_with(is_word)
        };
        // The whole word may be another way to match, as in `a\|ab`.  Then a part stands for it.
        let words = by_line(&found, lines).flat_map(|found| {
            let has_word = found.iter().any(|range| is_whole(&range));
            found.iter().filter(move |range| !has_word || is_whole(range))
        });
        Ok(words.cloned().collect())
    }
}

/// The lines of `text` in which `matches` start.
fn lines_of(text: &str, matches: &[Range<usize>]) -> Vec<Range<usize>> {
    let (text, mut lines) = (text.as_bytes(), Vec::<Range<usize>>::new());
    for &Range { start: at, .. } in matches {
        if lines.last().is_none_or(|line| at > line.end) {
            let start = memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1);
            lines.push(start..memchr(b'\n', &text[at..]).map_or(text.len(), |it| at + it));
        }
    }
    lines
}

/// For each of `lines`, the `matches` that start in it.
fn by_line<'a>(
    matches: &'a [Range<usize>],
    lines: &'a [Range<usize>],
) -> impl Iterator<Item = &'a [Range<usize>]> {
    lines.iter().map(|line| {
        let rest = &matches[matches.partition_point(|it| it.start < line.start)..];
        &rest[..rest.partition_point(|it| it.start <= line.end)]
    })
}
