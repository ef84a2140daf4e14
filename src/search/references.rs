//! Finds a name where it is a whole symbol.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use regex::Regex;

use super::{Document, Needle, Pattern};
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

/// Up to `limit` matches of `regex` in `document` that are whole symbols in `syntax`.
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
    let (syntax, mut ranges, mut from) = (syntax()?, Vec::new(), first.start());
    while let Some(found) = regex.find_at(text, from).filter(|_| ranges.len() < limit) {
        search.job.check()?;
        if syntax.is_whole(text, found.range(), edges, search.editor)? {
            ranges.push(found.range());
            from = found.end();
        } else {
            from = text.ceil_char_boundary(found.start() + 1);
        }
    }
    Ok(ranges)
}
