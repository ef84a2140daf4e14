//! Help while writing.  Each answer is handed on as a part, so that Emacs need not wait for it.

use std::cell::Cell;
use std::time::{Duration, Instant};

use anyhow::Result;
use rxref_resolve::Point;
use rxref_resolve::assist::{self, Candidates, Heading, Hint, Typed};
use serde::{Deserialize, Serialize};

use super::{Context, Place, Query};
use crate::names::{Coverage, Finder, Sought, View};
use crate::search::Found;

/// What can be typed for the name that starts at a place.
#[derive(Serialize, Deserialize)]
pub struct Propose {
    pub place: Place,
    pub typed: Typed,
    /// How many of the project's names are given.
    pub limit: usize,
    /// For how long to collect definitions, before answering from those that are known.
    pub patience: Option<Duration>,
}

/// What ElDoc shows at a place.
#[derive(Serialize, Deserialize)]
pub struct Hints(pub Place);

/// The definitions in the file of a place.  Their starts count characters.
#[derive(Serialize, Deserialize)]
pub struct Outline(pub Place);

impl Query for Propose {
    type Answer = Found<(Candidates, Coverage)>;
    const LABEL: &str = "Completing";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let Self { place, typed, limit, patience } = self;
        at_place(place, context, |finder, view, point| {
            let (language, coverage) = (point.language, Cell::default());
            let distant = |is_member| {
                let Some(language) = language else { return Ok(Vec::new()) };
                let deadline = patience.and_then(|it| Instant::now().checked_add(it));
                let sought = Sought { typed: &typed, language, is_member, limit, deadline };
                finder.distant(&sought).map(|(names, own)| (coverage.set(own), names).1)
            };
            Ok((assist::candidates(view, point, &typed, &distant)?, coverage.get()))
        })
    }
}

impl Query for Hints {
    type Answer = Found<Vec<Hint>>;
    const LABEL: &str = "Reading the call";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        at_place(self.0, context, |_, view, point| assist::hint(view, point))
    }
}

impl Query for Outline {
    type Answer = Found<Vec<Heading>>;
    const LABEL: &str = "Reading the outline";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        at_place(self.0, context, |_, view, point| {
            let (mut all, mut byte, mut count) = (assist::outline(view, &point)?, 0, 0);
            for Heading { start, .. } in &mut all {
                let end = byte.max(*start);
                (count, byte) = (count + point.text[byte..end].chars().count(), end);
                *start = count;
            }
            Ok(all)
        })
    }
}

fn at_place<T>(
    place: Place,
    context: &Context<Found<T>>,
    work: impl FnOnce(&Finder, &View, Point) -> Result<T>,
) -> Result<Found<T>> {
    let mut search = context.search()?;
    let (point, around) = place.open(&mut search)?;
    let finder = Finder::new(&search);
    (context.hand_on)(vec![work(&finder, &View::new(&finder, &around), point)?].into());
    Ok(Vec::new().into())
}
