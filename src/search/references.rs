//! Finds a name where it is a whole symbol.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use regex::Regex;

use super::{Document, Needle, Pattern};
use crate::languages::Language;
use crate::text::{Edges, Syntax};

pub struct Symbol {
    needle: Needle,
    regex: Regex,
    edges: Edges,
}

impl Symbol {
    /// `name` is not empty.
    pub fn new(name: &str, edges: Edges) -> Result<Self> {
        Ok(Self { needle: Needle::symbol(name), regex: Regex::new(&regex::escape(name))?, edges })
    }
}

impl Pattern for Symbol {
    fn needle(&self) -> &Needle {
        &self.needle
    }

    fn find(&self, document: &Document, limit: usize) -> Result<Vec<Range<usize>>> {
        whole(&self.regex, self.edges, || document.syntax().cloned(), document, limit)
    }
}

/// Up to `limit` matches of `regex` in `document` that are whole symbols.
///
/// A language that is known here decides where its names end, and else `syntax` does.
pub fn whole(
    regex: &Regex,
    edges: Edges,
    syntax: impl FnOnce() -> Result<Arc<Syntax>>,
    document: &Document,
    limit: usize,
) -> Result<Vec<Range<usize>>> {
    let Document { text, search, .. } = *document;
    // Asking for a syntax can load a mode.
    let Some(first) = regex.find(text) else { return Ok(Vec::new()) };
    let by_name = Language::of_file(&document.name).filter(|_| edges != Edges::Regexp);
    let syntax = by_name.is_none().then(syntax).transpose()?;
    let by_mode = syntax.as_ref().and_then(|syntax| Language::of_mode(&syntax.mode));
    let language =
        by_name.or(by_mode.filter(|it| edges != Edges::Regexp || it.has_propertized_names));
    let is_whole = |range| match (language, &syntax) {
        (Some(it), _) => edges.are_at(text, range, |at| Ok((it.is_in_name)(text, at))),
        (None, Some(syntax)) => syntax.is_whole(text, range, edges, search.editor),
        (None, None) => Ok(false),
    };
    let (mut ranges, mut from) = (Vec::new(), first.start());
    while let Some(found) = regex.find_at(text, from).filter(|_| ranges.len() < limit) {
        search.job.check()?;
        if is_whole(found.range())? {
            ranges.push(found.range());
            from = found.end();
        } else {
            from = text.ceil_char_boundary(found.start() + 1);
        }
    }
    Ok(ranges)
}
