//! The open projects of a machine, and their indexes.

use anyhow::Result;
use rxref_core::files::{Occasion, Spec};
use rxref_core::platform::{self, fs, thread};
use serde::{Deserialize, Serialize};

use super::{Context, Query};
use crate::project::Project;
use crate::search::{self, Found, Purpose, Root, Source};
use crate::{companion, query};

/// The version of the program that answers, and its environment as `NAME=value`.
#[derive(Serialize, Deserialize)]
pub struct Hello;

/// What `rxref-status` shows.
#[derive(Serialize, Deserialize)]
pub struct Status;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub directory: Vec<u8>,
    pub files: usize,
    pub unindexed: usize,
    pub memory: usize,
    /// How many directories are watched, and how many there are.
    pub watched: (usize, usize),
    pub why_polled: Option<String>,
    pub cache_error: Option<String>,
}

/// Indexes these roots, whatever the budget.
#[derive(Serialize, Deserialize)]
pub struct BuildIndex(pub Vec<Root>);

/// Prepares for searches of the scope.
#[derive(Serialize, Deserialize)]
pub struct WarmUp;

/// Forgets the projects at a directory, and removes their caches.
#[derive(Serialize, Deserialize)]
pub struct Close(pub Vec<u8>);

impl Query for Hello {
    type Answer = (String, Vec<Vec<u8>>);
    const LABEL: &str = "Connecting";

    fn answer(self, _: &Context<Self::Answer>) -> Result<Self::Answer> {
        let bytes = |text: std::ffi::OsString| fs::name(text.as_ref());
        let entries =
            std::env::vars_os().map(|(name, value)| [bytes(name), bytes(value)].join(&b'='));
        Ok((crate::VERSION.into(), entries.collect()))
    }
}

impl Query for Status {
    type Answer = (Vec<Summary>, companion::Status);
    const LABEL: &str = "Asking the host";

    fn answer(self, _: &Context<Self::Answer>) -> Result<Self::Answer> {
        Ok(status())
    }
}

pub fn status() -> (Vec<Summary>, companion::Status) {
    let summaries = Project::all().into_iter().map(|project| {
        let state = project.state();
        Summary {
            directory: directory(&project.spec),
            files: state.index.listing.files().len(),
            unindexed: state.index.unindexed(),
            memory: state.size(),
            watched: state.watched,
            why_polled: state.why_polled,
            cache_error: state.cache_error,
        }
    });
    (summaries.collect(), companion::status())
}

impl Query for BuildIndex {
    type Answer = ();
    const LABEL: &str = "Indexing";

    fn answer(self, Context { job, .. }: &Context<()>) -> Result<()> {
        let sources = search::sources(&self.0, Purpose::Search(Occasion::default()), job)?;
        let mut projects = sources.iter().filter_map(|source| source.project.as_ref());
        let outcome = projects.try_for_each(|project| project.build(job));
        // The background carries on if the caller did not wait for the end.
        sources.iter().for_each(Source::index_soon);
        outcome
    }
}

impl Query for WarmUp {
    type Answer = Found<()>;
    const LABEL: &str = "Indexing";

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer> {
        context.search()?.warm_up().map(|()| Vec::new().into())
    }
}

impl Query for Close {
    type Answer = ();
    const LABEL: &str = "Removing the cache";

    fn answer(self, _: &Context<()>) -> Result<()> {
        let closed = Project::close(|project| directory(&project.spec) == self.0);
        closed.iter().for_each(|project| project.remove_cache());
        query::files::forget_closed();
        Ok(())
    }
}

/// Forgets every project of this machine.  Their threads and watches stop.
pub fn close_all() {
    Project::close(|_| true);
    rxref_languages::forget_manifests();
    query::files::forget_closed();
    thread::dismiss_idle();
    platform::release_memory();
}

fn directory(spec: &Spec) -> Vec<u8> {
    [&spec.top[..], &spec.scope].concat()
}
