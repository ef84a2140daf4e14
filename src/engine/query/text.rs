//! Searches of text.

use anyhow::Result;
use rxref_core::text::FileHits;
use rxref_facts::Kind;
use serde::{Deserialize, Serialize};

use super::{Context, Query};
use crate::names::{Finder, OfKinds};
use crate::search::live::{self, Row};
use crate::search::{Found, Pattern, Regexp, Symbol};

/// The places where a name is a whole symbol.
#[derive(Serialize, Deserialize)]
pub struct References {
    pub name: String,
    /// If there are any, only these count.
    pub kinds: Vec<Kind>,
}

/// The matches of an Emacs regexp.
#[derive(Serialize, Deserialize)]
pub struct Matches {
    pub regexp: String,
    pub fold_case: bool,
    /// They are handed on as they are found.
    pub is_stream: bool,
}

/// The names of the files with a line that a regexp matches.
#[derive(Serialize, Deserialize)]
pub struct MatchingFiles {
    pub regexp: String,
    pub fold_case: bool,
    /// Every file that it may match counts, across lines too.
    pub is_loose: bool,
}

/// All that a live search matches.
#[derive(Clone, Serialize, Deserialize)]
pub struct AllRows {
    pub input: live::Criteria,
    /// It is for definitions, and not lines.
    pub of_symbols: bool,
}

/// So many of the first rows of a live search, handed on as they are found.
#[derive(Serialize, Deserialize)]
pub struct FirstRows(pub AllRows, pub usize);

impl Query for References {
    type Answer = Found<FileHits>;
    const LABEL: &str = "Searching";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let search = context.search()?;
        let pattern = &Symbol::new(&self.name, &search)?;
        if self.kinds.is_empty() {
            return search.hits(pattern);
        }
        search.hits(&OfKinds { finder: &Finder::new(&search), pattern, kinds: &self.kinds })
    }
}

impl Query for Matches {
    type Answer = Found<FileHits>;
    const LABEL: &str = "Searching";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let (search, regexp) = (context.search()?, Regexp::new(&self.regexp, self.fold_case)?);
        if !self.is_stream {
            return search.hits(&regexp);
        }
        let skipped = search.stream(&regexp, |hits| (context.hand_on)(vec![hits].into()))?;
        Ok(Found { results: Vec::new(), skipped })
    }
}

impl Query for MatchingFiles {
    type Answer = Found<Vec<u8>>;
    const LABEL: &str = "Searching";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let mut regexp = Regexp::new(&self.regexp, self.fold_case)?;
        if self.is_loose {
            regexp.across_lines();
        }
        context.search()?.visit(regexp.needle(), |file| {
            let matches = match self.is_loose {
                true => regexp.may_match(file.text),
                false => !regexp.find(file, 1)?.is_empty(),
            };
            Ok(matches.then(|| file.name.clone()))
        })
    }
}

impl Query for AllRows {
    type Answer = Found<FileHits>;
    const LABEL: &str = "Searching";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let search = context.search()?;
        match self.of_symbols {
            true => Finder::new(&search).all_names(&self.input),
            false => search.all_lines(&self.input),
        }
    }
}

impl Query for FirstRows {
    type Answer = Found<Row>;
    const LABEL: &str = "Searching";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let Self(AllRows { input, of_symbols }, limit) = self;
        let (search, sink) = (context.search()?, |row| (context.hand_on)(vec![row].into()));
        let skipped = match of_symbols {
            true => Finder::new(&search).best_names(&input, limit, sink)?,
            false => search.first_lines(&input, limit, sink)?,
        };
        Ok(Found { results: Vec::new(), skipped })
    }
}
