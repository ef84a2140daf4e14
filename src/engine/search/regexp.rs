//! Finds the matches of an Emacs regexp, line by line.
//!
//! Where its translation is not exact, Emacs has the last word on each line that it matches.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};
use memchr::{memchr, memrchr};
use regex::{Regex, RegexBuilder};
use rxref_core::index::Probe;
use rxref_core::regexp::{self, Fidelity, Outline};
use rxref_core::text::{Edges, Excerpt, Skip, Syntax};

use super::{Document, Needle, Pattern, references};

/// About how many bytes of lines Emacs is given at a time.
const BATCH: usize = 64 << 10;

/// The bytes that a compiled regexp may take.  Emacs searches for a larger one.
const MAX_SIZE: usize = 32 << 20;

const OVERFLOW: &str = "a line is too long for Emacs to match this regexp";

pub struct Regexp {
    source: String,
    fold_case: bool,
    regex: Regex,
    fidelity: Fidelity,
    outline: Outline,
    needle: Needle,
    is_symbol: bool,
    spans_lines: bool,
}

impl Regexp {
    /// Emacs must have accepted `source`.
    pub fn new(source: &str, fold_case: bool) -> Result<Self> {
        let translation = regexp::for_lines(source, fold_case);
        let compiled = RegexBuilder::new(&translation.pattern).size_limit(MAX_SIZE).build();
        let (regex, fidelity) = match compiled {
            Ok(regex) => (regex, translation.fidelity),
            Err(_) => (Regex::new("")?, Fidelity::Superset),
        };
        let is_plain = |name: String| name.len() < 1000 && (name.is_ascii() || !fold_case);
        let probe = Probe::new(&translation.outline);
        let mut needle = Needle::new(probe, &translation.literals, fold_case);
        needle.line = Some(regex.clone());
        Ok(Self {
            source: source.to_owned(),
            fold_case,
            regex,
            fidelity,
            outline: translation.outline,
            needle,
            is_symbol: translation.symbol.is_some_and(is_plain),
            spans_lines: translation.spans_lines,
        })
    }

    /// Makes its needle fit for [`Self::may_match`].
    pub fn across_lines(&mut self) {
        if self.spans_lines {
            (self.needle.line, self.needle.probe) = (None, Probe::across_lines(&self.outline));
        }
    }

    /// False only if a search of the whole of `text`, across lines too, would find nothing.
    pub fn may_match(&self, text: &str) -> bool {
        self.spans_lines || self.regex.is_match(text)
    }

    /// The matches in `lines` of `document`, which are in order and each less its newline.
    pub fn find_in_lines(
        &self,
        document: &Document,
        lines: &[Range<usize>],
    ) -> Result<Vec<Range<usize>>> {
        let text = document.text;
        let may_match = |line: &Range<usize>| {
            // With its newline, so that the end of the line does not pass for that of the text.
            let found = self.regex.find_at(&text[..text.len().min(line.end + 1)], line.start);
            found.is_some_and(|found| found.start() <= line.end)
        };
        self.matches(document, lines.iter().filter(|&line| may_match(line)).cloned(), usize::MAX)
    }

    /// The matches in `lines`, in each of which the translation matches.
    fn matches(
        &self,
        document: &Document,
        lines: impl Iterator<Item = Range<usize>>,
        limit: usize,
    ) -> Result<Vec<Range<usize>>> {
        let text = document.text;
        let (mut found, mut doubtful, mut doubtful_size) = (Vec::new(), Vec::new(), 0);
        for line in lines {
            document.search.job.check()?;
            match self.fidelity {
                // Nothing follows a final newline.
                _ if line.start == text.len() => {}
                Fidelity::Exact => self.match_line(text, line, limit, &mut found),
                Fidelity::ExactOnAscii if text[line.clone()].is_ascii() => {
                    self.match_line(text, line, limit, &mut found);
                }
                _ => {
                    doubtful_size += line.len() + 1;
                    doubtful.push(line);
                }
            }
            if doubtful_size > BATCH {
                self.confirm(document, &mut doubtful, &mut found)?;
                doubtful_size = 0;
            }
            if found.len() >= limit {
                break;
            }
        }
        self.confirm(document, &mut doubtful, &mut found)?;
        found.sort_by_key(|range| range.start);
        Ok(found)
    }

    /// Adds the matches in `line`, where the translation is exact.
    fn match_line(
        &self,
        text: &str,
        line: Range<usize>,
        limit: usize,
        found: &mut Vec<Range<usize>>,
    ) {
        let (mut from, mut empty, before) = (line.start, None, found.len());
        // With its newline, so that the end of the line does not pass for that of the text.
        let text = &text[..text.len().min(line.end + 1)];
        while from <= line.end && found.len() < limit {
            let Some(next) = self.regex.find_at(text, from).filter(|it| it.start() <= line.end)
            else {
                break;
            };
            from = next.end();
            if next.is_empty() {
                empty.get_or_insert(next.range());
                from += text[from..].chars().next().map_or(1, char::len_utf8);
            } else {
                found.push(next.range());
            }
        }
        found.extend(empty.filter(|_| found.len() == before));
    }

    /// Adds the matches that Emacs finds in `lines`, and empties that.
    fn confirm(
        &self,
        document: &Document,
        lines: &mut Vec<Range<usize>>,
        found: &mut Vec<Range<usize>>,
    ) -> Result<()> {
        let Some(first) = lines.first() else { return Ok(()) };
        // A newline before and after: only the file's own ends may be those of the buffer.
        let mut excerpt = String::from(if first.start == 0 { "" } else { "\n" });
        let mut starts = Vec::new();
        for line in &*lines {
            starts.push(excerpt.len());
            excerpt += &document.text[line.start..document.text.len().min(line.end + 1)];
        }
        if lines.last().is_some_and(|last| last.end + 1 < document.text.len()) {
            excerpt += "\n";
        }
        let request = Excerpt {
            regexp: self.source.clone(),
            fold_case: self.fold_case,
            mode: syntax(document)?.mode.clone(),
            text: excerpt,
            skips_line: first.start > 0,
            lines: lines.len(),
        };
        for range in document.search.deferring().matches(request)? {
            ensure!(range.start <= range.end, Skip::Unreadable(OVERFLOW.into()));
            let index = starts.partition_point(|&start| start <= range.start).saturating_sub(1);
            let start = lines[index].start + range.start.saturating_sub(starts[index]);
            let range = start..start + range.len();
            ensure!(document.text.get(range.clone()).is_some(), "Emacs matched outside the text");
            found.push(range);
        }
        lines.clear();
        Ok(())
    }
}

impl Pattern for Regexp {
    fn needle(&self) -> &Needle {
        &self.needle
    }

    fn find(&self, document: &Document, limit: usize) -> Result<Vec<Range<usize>>> {
        let text = document.text;
        if self.is_symbol {
            return references::whole(
                &self.regex,
                Edges::Regexp,
                || syntax(document),
                document,
                limit,
            );
        }
        let mut from = 0;
        let lines = std::iter::from_fn(|| {
            let at = (from < text.len()).then(|| self.regex.shortest_match_at(text, from))??;
            let line = line_at(text.as_bytes(), at);
            from = line.end + 1;
            Some(line)
        });
        self.matches(document, lines, limit)
    }

    fn goes_by_lines(&self) -> bool {
        true
    }
}

/// The line around the position `at`, less its newline.
fn line_at(text: &[u8], at: usize) -> Range<usize> {
    let start = memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1);
    start..memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length)
}

/// The syntax of `document`, which without a mode is Emacs's standard one.
fn syntax(document: &Document) -> Result<Arc<Syntax>> {
    match document.syntax()? {
        own if own.mode.is_empty() => {
            document.search.scope.modes.named("standard", document.search.editor)
        }
        own => Ok(own.clone()),
    }
}
