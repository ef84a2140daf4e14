//! Definitions, and what is found through them.

use anyhow::Result;
use rxref_core::platform;
use rxref_core::text::FileHits;
use rxref_resolve::Answer;
use serde::{Deserialize, Serialize};

use super::{Context, Place, Query};
use crate::names::{Completion, Completions, Finder, Resolved, View};
use crate::search::Found;

const COLLECTING: &str = "Collecting definitions";

/// M-., for a name that may be the one at point.
#[derive(Serialize, Deserialize)]
pub struct Definitions(pub String, pub Option<Place>);

/// The definitions whose names match an Emacs regexp.
#[derive(Serialize, Deserialize)]
pub struct Apropos {
    pub regexp: String,
    pub fold_case: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Complete(pub Completion);

/// Reads all definitions, in the background.
#[derive(Serialize, Deserialize)]
pub struct Collect;

impl Query for Definitions {
    type Answer = Resolved<Answer>;
    const LABEL: &str = "Finding definitions";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let mut search = context.search()?;
        let (point, around) = self.1.map(|place| place.open(&mut search)).transpose()?.unzip();
        let (finder, around) = (Finder::new(&search), around.unwrap_or_default());
        let view = View::new(&finder, &around);
        Ok(view.resolved(view.definitions(&self.0, point.as_ref())?))
    }
}

impl Query for Apropos {
    type Answer = Found<FileHits>;
    const LABEL: &str = COLLECTING;

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        Finder::new(&context.search()?).apropos(&self.regexp, self.fold_case)
    }
}

impl Query for Complete {
    type Answer = Completions;
    const LABEL: &str = COLLECTING;

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        Finder::new(&context.search()?).complete(&self.0)
    }
}

impl Query for Collect {
    type Answer = Found<()>;
    const LABEL: &str = COLLECTING;

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let search = context.search()?;
        // Not before: the listing is made under a lock that M-? takes too.
        platform::lower_priority();
        Finder::new(&search).collect(None)?;
        Ok(Vec::new().into())
    }
}
