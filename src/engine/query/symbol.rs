//! What can be asked about the symbol at point.

use anyhow::{Result, bail};
use rxref_core::text::FileHits;
use rxref_facts::Kind;
use rxref_languages::Language;
use rxref_resolve::{Direction, Limb, Mentions, Point, Relation, Renaming};
use serde::{Deserialize, Serialize};

use super::{Context, Place, Query};
use crate::names::{Finder, Resolved, View};

/// The places that are or may be the symbol.
#[derive(Serialize, Deserialize)]
pub struct Uses {
    pub place: Place,
    /// If there are any, only these count.
    pub kinds: Vec<Kind>,
    pub is_sure_only: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Relatives(pub Place, pub Relation);

/// The edits that give it a new name.
#[derive(Serialize, Deserialize)]
pub struct Rename {
    pub place: Place,
    pub new: String,
    pub moves_spare: bool,
}

/// One level of its tree of calls or of types.
#[derive(Serialize, Deserialize)]
pub struct Limbs(pub Place, pub Direction);

/// What `work` finds for the symbol at `place`.  `hits` counts those of a result.
fn about<T>(
    place: Place,
    context: &Context<Resolved<T>>,
    work: impl FnOnce(&View, &Point) -> Result<Vec<T>>,
    hits: impl Fn(&T) -> usize,
) -> Result<Resolved<T>> {
    let mut search = context.search()?;
    let (point, around) = place.open(&mut search)?;
    let finder = Finder::new(&search);
    let view = View::new(&finder, &around);
    let results = work(&view, &point)?;
    search.scope.allow(results.iter().map(hits).sum())?;
    Ok(view.resolved(view.found(results)))
}

impl Query for Uses {
    type Answer = Resolved<Mentions>;
    const LABEL: &str = "Resolving uses";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let work = |view: &View, point: &_| {
            rxref_resolve::uses(view, point, &self.kinds, self.is_sure_only)
        };
        about(self.place, context, work, |it| it.notes.len())
    }
}

impl Query for Relatives {
    type Answer = Resolved<FileHits>;
    const LABEL: &str = "Finding definitions";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        about(
            self.0,
            context,
            |view, point| rxref_resolve::relatives(view, point, self.1),
            |it| it.hits.len(),
        )
    }
}

impl Query for Rename {
    type Answer = Resolved<Renaming>;
    const LABEL: &str = "Resolving uses";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        let mut language = None;
        let work = |view: &View, point: &Point| {
            language = point.language;
            Ok(vec![rxref_resolve::rename(view, point, &self.new, self.moves_spare)?])
        };
        let answer =
            about(self.place, context, work, |it| it.files.iter().map(|it| it.texts.len()).sum())?;
        let may_name_it = |name: &&Vec<u8>| {
            let own = Language::of_file(name).zip(language);
            name.ends_with(b"/") || own.is_some_and(|(own, language)| own.can_name(language))
        };
        if let Some(name) = answer.found.skipped.iter().map(|it| &it.0).find(may_name_it) {
            bail!("The search is incomplete, since {} was not read", String::from_utf8_lossy(name));
        }
        Ok(answer)
    }
}

impl Query for Limbs {
    type Answer = Resolved<Limb>;
    const LABEL: &str = "Resolving calls";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        about(self.0, context, |view, point| rxref_resolve::limbs(view, point, self.1), |_| 1)
    }
}
