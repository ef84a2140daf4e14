//! Which environment, database or versions serve the current file.

use anyhow::Result;
use rxref_core::platform::fs;
use rxref_languages::Surroundings;
use rxref_resolve::Files;
use serde::{Deserialize, Serialize};

use super::{Context, Query};
use crate::names::{Finder, View};
use crate::search::Found;

/// The lines that say so, and why, in this environment.
#[derive(Serialize, Deserialize)]
pub struct Serving(pub Vec<Vec<u8>>);

impl Query for Serving {
    type Answer = Found<String>;
    const LABEL: &str = "Reading build files";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let search = context.search()?;
        let around = Surroundings { environment: self.0, ..Surroundings::default() };
        let finder = Finder::new(&search);
        let view = View::new(&finder, &around);
        let current = search.scope.current.as_deref().map(fs::path).zip(finder.current_language());
        let lines = current.map(|(file, language)| (language.describe)(view.disk(), &file));
        Ok(Found { results: lines.unwrap_or_default(), skipped: Default::default() })
    }
}
