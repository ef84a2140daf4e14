//! The name at point.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use rxref_core::platform::fs;
use rxref_core::text;
use rxref_languages::{Language, Surroundings};
use rxref_resolve::Point;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::search::Search;

/// A host is not sent the buffer's text, since it nearly always has it.
#[derive(Serialize, Deserialize)]
pub struct Place {
    #[serde(skip)]
    text: Option<String>,
    digest: u64,
    range: Range<usize>,
    /// The buffer's file, as the user spells it.
    file: Vec<u8>,
    pub libraries: Vec<Vec<u8>>,
    pub environment: Vec<Vec<u8>>,
}

impl Place {
    /// Where `name` is, at the byte `start` of the `text` of `file`.
    pub fn new(file: Vec<u8>, text: String, start: usize, name: &str) -> Result<Self> {
        let range = start..start.saturating_add(name.len());
        let is_there = !name.is_empty() && text.get(range.clone()) == Some(name);
        ensure!(is_there, "{name} is no longer where it was");
        Ok(Self::of(file, text, range))
    }

    /// The bytes at `range`, which may be empty.
    pub fn of(file: Vec<u8>, text: String, range: Range<usize>) -> Self {
        let (digest, libraries, environment) = (xxh3_64(text.as_bytes()), Vec::new(), Vec::new());
        Self { text: Some(text), digest, range, file, libraries, environment }
    }

    pub(super) fn open(mut self, search: &mut Search) -> Result<(Point, Surroundings)> {
        let text = self.text.take().map_or_else(|| self.recover(search), Ok)?;
        search.hold_current(&text);
        let libraries = self.libraries.iter().map(|it| fs::path(it)).collect();
        let around = Surroundings { libraries, environment: self.environment };
        let current = search.scope.current.as_deref();
        let language =
            Language::of_buffer(current.or(Some(&self.file)), search.scope.mode.as_deref());
        let path = fs::path(current.unwrap_or(&self.file));
        Ok((Point { text, range: self.range, path, name: self.file, language }, around))
    }

    /// The text, from the modified buffer, the file, or else Emacs.
    fn recover(&self, search: &Search) -> Result<String> {
        let Search { scope, editor, .. } = *search;
        let name = scope.current.as_deref().unwrap_or(&self.file);
        let fits = |text: &String| xxh3_64(text.as_bytes()) == self.digest;
        let known = match search.edited_text(name)? {
            Some(text) => Some(text.into()),
            None => {
                let bytes = fs::read(&fs::path(name), scope.max_file_size).unwrap_or_default();
                text::buffer_text(&self.file, &bytes, &scope.modes, editor)?.map(String::from)
            }
        };
        match known.filter(fits) {
            Some(text) => Ok(text),
            None => editor.buffer_text(name)?.filter(fits).context("The buffer has changed"),
        }
    }
}
