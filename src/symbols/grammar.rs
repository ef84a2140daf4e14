//! Runs a tree-sitter grammar and its query over text, within limits.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use tree_sitter::{
    Language, ParseOptions, Parser, Query, QueryCursor, QueryCursorOptions, QueryError,
    StreamingIterator,
};

use super::hazards::{self, Guard};
use super::marks::Marks;
use crate::job::Job;

/// A tree takes some fifty times the memory of its text.
const MAX_SIZE: usize = 4 << 20;

/// For one parse and its query.
const MAX_TIME: Duration = Duration::from_secs(5);

/// Most of a longer step is spent waiting for a processor, which is not the text's fault.
const MAX_STEP: Duration = Duration::from_millis(20);

pub struct Grammar {
    language: Language,
    source: &'static str,
    query: OnceLock<Result<Query, QueryError>>,
    guard: Guard,
}

impl Grammar {
    pub fn new(language: Language, source: &'static str) -> Self {
        Self { language, source, query: OnceLock::new(), guard: hazards::none }
    }

    pub fn guarded(self, guard: Guard) -> Self {
        Self { guard, ..self }
    }

    /// What the query captures in `text`, or `None` past the limits.
    pub fn read(&self, text: &str, job: &Job) -> Result<Option<Marks>> {
        let Some(bytes) = (text.len() <= MAX_SIZE).then(|| (self.guard)(text)).flatten() else {
            return Ok(None);
        };

        let query = self.query.get_or_init(|| Query::new(&self.language, self.source));
        let query = query.as_ref().map_err(|error| anyhow!("{error}"))?;
        let mut parser = Parser::new();
        parser.set_language(&self.language)?;

        let (last, spent) = (Cell::new(Instant::now()), Cell::new(Duration::ZERO));
        let is_late = || spent.get() > MAX_TIME || job.check().is_err();
        let step = || {
            let now = Instant::now();
            spent.set(spent.get() + (now - last.replace(now)).min(MAX_STEP));
            if is_late() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let (mut parse_step, mut query_step) = (|_: &_| step(), |_: &_| step());
        let options = ParseOptions::new().progress_callback(&mut parse_step);
        let mut read = |at: usize, _| bytes.get(at..).unwrap_or_default();
        let (mut marks, mut cursor) = (Marks::default(), QueryCursor::new());
        if let Some(tree) = parser.parse_with_options(&mut read, None, Some(options)) {
            let options = QueryCursorOptions::new().progress_callback(&mut query_step);
            let mut matches =
                cursor.matches_with_options(query, tree.root_node(), &*bytes, options);
            while let Some(found) = matches.next().filter(|_| !is_late()) {
                marks.add(query, found, text);
            }
        }
        job.check()?;
        Ok((!is_late()).then(|| marks.sorted()))
    }
}
