//! Runs a tree-sitter grammar and its query over text, within limits.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use parking_lot::Mutex;
use tree_sitter::{
    ParseOptions, Parser, Query, QueryCursor, QueryCursorOptions, StreamingIterator,
};

use super::hazards::{self, Guard};
use super::marks::Marks;
use crate::job::Job;

/// A tree takes some fifty times the memory of its text.
const MAX_SIZE: usize = 1 << 20;

/// For one parse and its query.
const MAX_TIME: Duration = Duration::from_secs(3);

/// Most of a longer step is spent waiting for a processor, which is not the text's fault.
const MAX_STEP: Duration = Duration::from_millis(5);

pub struct Grammar {
    language: unsafe extern "C" fn() -> *const (),
    pub query: &'static str,
    guard: Guard,
}

/// The parses of one file.
pub struct Reading<'a> {
    grammar: &'a Grammar,
    job: &'a Job,
    /// Made for the first parse, since many a file of C needs none.
    tools: Option<(Parser, QueryCursor, Arc<Query>)>,
}

#[cfg_attr(not(feature = "python"), allow(dead_code))]
impl Grammar {
    pub const fn new(language: unsafe extern "C" fn() -> *const (), query: &'static str) -> Self {
        Self { language, query, guard: hazards::none }
    }

    pub const fn guarded(self, guard: Guard) -> Self {
        Self { guard, ..self }
    }

    fn tools(&self) -> Result<(Parser, QueryCursor, Arc<Query>)> {
        type Compiled = Arc<OnceLock<Result<Arc<Query>, String>>>;
        static QUERIES: Mutex<Vec<(&str, Compiled)>> = Mutex::new(Vec::new());
        // SAFETY: the function is a grammar's, and returns its static description.
        let language = unsafe { tree_sitter::Language::from_raw((self.language)().cast()) };
        let compiled = {
            let mut queries = QUERIES.lock();
            match queries.iter().find(|(text, _)| *text == self.query) {
                Some((_, compiled)) => compiled.clone(),
                None => queries.push_mut((self.query, Arc::default())).1.clone(),
            }
        };
        let compile =
            || Query::new(&language, self.query).map(Arc::new).map_err(|it| it.to_string());
        let query = compiled.get_or_init(compile).clone().map_err(|error| anyhow!(error))?;
        let mut parser = Parser::new();
        parser.set_language(&language)?;
        Ok((parser, QueryCursor::new(), query))
    }
}

impl<'a> Reading<'a> {
    pub fn new(grammar: &'a Grammar, job: &'a Job) -> Self {
        Self { grammar, job, tools: None }
    }

    /// What the query captures in `text`, or `None` past the limits.
    pub fn parse(&mut self, text: &str) -> Result<Option<Marks>> {
        let Some(bytes) = (text.len() <= MAX_SIZE).then(|| (self.grammar.guard)(text)).flatten()
        else {
            return Ok(None);
        };
        let (parser, cursor, query) = match &mut self.tools {
            Some(tools) => tools,
            empty => empty.insert(self.grammar.tools()?),
        };
        let (start, job) = (Instant::now(), self.job);
        let (last, spent, is_late) =
            (Cell::new(start), Cell::new(Duration::ZERO), Cell::new(false));
        let step = || {
            let now = Instant::now();
            spent.set(spent.get() + (now - last.replace(now)).min(MAX_STEP));
            is_late.set(spent.get() > MAX_TIME || job.check().is_err());
            if is_late.get() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let (mut parse_step, mut query_step) = (|_: &_| step(), |_: &_| step());
        let options = ParseOptions::new().progress_callback(&mut parse_step);
        let mut read = |at: usize, _| bytes.get(at..).unwrap_or_default();
        let mut marks = Marks::default();
        if let Some(tree) = parser.parse_with_options(&mut read, None, Some(options)) {
            let options = QueryCursorOptions::new().progress_callback(&mut query_step);
            let mut matches =
                cursor.matches_with_options(query, tree.root_node(), &*bytes, options);
            while let Some(found) = matches.next().filter(|_| !is_late.get()) {
                marks.add(query, found, text);
            }
        }
        parser.reset();
        job.check()?;
        Ok((!is_late.get()).then(|| marks.sorted()))
    }
}
