//! The small facts of the disk by which Lisp works out a project and its roots.
//!
//! A command needs a dozen, and they seldom change.  So those of a host are remembered, and
//! confirmed in the round trip of the query that they lead to.

use std::sync::Arc;

use anyhow::Result;
use parking_lot::Mutex;
use rxref_core::job::Job;
use rxref_core::platform::fs::{self, Stamp};
use rxref_core::roots::{self, Evidence, Request, Root, markers};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{Context, Query, encode};

/// How many surveys are kept.
const MAX_SURVEYS: usize = 32;

/// The latest last.
static SURVEYS: Mutex<Vec<Survey>> = Mutex::new(Vec::new());

struct Survey {
    lookup: Lookup,
    evidence: Evidence,
    roots: Arc<Roots>,
}

/// What is wanted of the file or directory with an encoded name.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Lookup(pub Vec<u8>, pub Wanted);

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Wanted {
    TrueDirectory,
    Stamp,
    IgnoresAll,
    Nearest { markers: Vec<Vec<u8>>, stop: Vec<u8> },
    BuildRoot { markers: Vec<Vec<u8>>, number: usize, limits: Vec<Vec<u8>> },
    Roots(Request),
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Fact {
    Nothing,
    Number(u64),
    Directory(Vec<u8>),
    Marked(Vec<u8>, usize),
    Roots(Arc<Roots>),
}

#[derive(Serialize, Deserialize)]
pub struct Roots {
    pub roots: Vec<Root>,
    /// Each build file that could not be followed, with the cause.
    pub problems: Vec<(Vec<u8>, String)>,
    /// Of all this, and of the files that rules come from.  It is absent if those are changing.
    pub digest: Option<u64>,
}

/// Asks nothing, so that facts are fetched or confirmed.
#[derive(Serialize, Deserialize)]
pub struct Confirm;

impl Lookup {
    pub fn answer(&self, job: &Job) -> Result<Fact> {
        let Self(name, wanted) = self;
        let fact = match wanted {
            Wanted::TrueDirectory => fs::true_directory(name).ok().map(Fact::Directory),
            Wanted::Stamp => Some(Fact::Number(Stamp::of(&fs::path(name)).0)),
            Wanted::IgnoresAll => markers::ignores_all(name).then_some(Fact::Number(1)),
            Wanted::Nearest { markers, stop } => markers::nearest(name, markers, stop)
                .map(|(dir, number)| Fact::Marked(dir.into(), number)),
            Wanted::BuildRoot { markers, number, limits } => {
                markers::build_root(name, markers, *number, limits)
                    .map(|it| Fact::Directory(it.into()))
            }
            Wanted::Roots(request) => Some(Fact::Roots(self.roots(request, job)?)),
        };
        Ok(fact.unwrap_or(Fact::Nothing))
    }

    /// Build files are read again only when the disk no longer bears out the last survey.
    fn roots(&self, request: &Request, job: &Job) -> Result<Arc<Roots>> {
        let known = SURVEYS.lock().extract_if(.., |survey| survey.lookup == *self).next();
        let survey = match known.filter(|survey| survey.evidence.holds()) {
            Some(survey) => survey,
            None => {
                let stamps: Vec<_> =
                    request.rule_paths().iter().map(|it| Stamp::of(it).0).collect();
                let roots::Survey { roots, problems, evidence } =
                    roots::survey(request, &fs::path(&self.0), job)?;
                let problems =
                    problems.into_iter().map(|(it, cause)| (fs::name(&it), cause)).collect();
                let digest = xxh3_64(&encode(&(&roots, &problems, &stamps)));
                let digest = (!stamps.contains(&Stamp::UNSETTLED.0)).then_some(digest);
                let roots = Arc::new(Roots { roots, problems, digest });
                Survey { lookup: self.clone(), evidence, roots }
            }
        };
        let mut surveys = SURVEYS.lock();
        let excess = surveys.len().saturating_sub(MAX_SURVEYS - 1);
        surveys.drain(..excess);
        Ok(surveys.push_mut(survey).roots.clone())
    }
}

impl Fact {
    /// What Lisp is sure to look up next.
    pub fn sequels(&self) -> Vec<Lookup> {
        let roots = if let Self::Roots(it) = self { &it.roots[..] } else { &[] };
        roots.iter().map(|root| Lookup(root.name.clone(), Wanted::TrueDirectory)).collect()
    }
}

impl Query for Confirm {
    type Answer = ();
    const LABEL: &str = "Asking the host";

    fn answer(self, _: &Context<()>) -> Result<()> {
        Ok(())
    }
}
