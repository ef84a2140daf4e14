//! What Lisp must know of the disk before it can describe a query: the project, and its roots.
//!
//! That seldom changes.  So the findings of a host are remembered, and confirmed in the round trip
//! of the query that they lead to.

use std::sync::Arc;

use anyhow::Result;
use rxref_core::job::Job;
use rxref_core::platform::fs::{self, Stamp};
use rxref_core::roots::{Locator, NeedsJob, Request, Whereabouts, markers};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::roots::{self, Roots};
use super::{Context, Query, encode};

/// What is wanted of the directory with an encoded name.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Lookup(pub Vec<u8>, pub Wanted);

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Wanted {
    TrueName,
    /// Where its local variables are, in files with these names.
    Locals(Vec<Vec<u8>>),
    Project(Locator),
    Roots(Request),
}

/// The answer to the [`Wanted`] of the same name.
#[derive(Clone, Serialize, Deserialize)]
pub enum Finding {
    TrueName(Option<Vec<u8>>),
    Locals(Option<Locals>),
    Project(Whereabouts),
    Roots(Arc<Roots>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Locals {
    pub dir: Vec<u8>,
    /// Of the files.  It is absent if one changed so lately that another change might not show.
    pub version: Option<u64>,
}

/// Asks nothing, so that findings are fetched or confirmed.
#[derive(Serialize, Deserialize)]
pub struct Confirm;

impl Lookup {
    /// Without a `job` it makes only a few system calls, and may fail with [`NeedsJob`].
    pub fn answer(&self, job: Option<&Job>) -> Result<Finding> {
        let Self(dir, wanted) = self;
        Ok(match wanted {
            Wanted::TrueName => Finding::TrueName(fs::true_directory(dir).ok()),
            Wanted::Locals(names) => Finding::Locals(locals(dir, names)),
            Wanted::Project(locator) => Finding::Project(locator.locate(dir, job)?),
            Wanted::Roots(request) => {
                Finding::Roots(roots::current(request, dir, job.ok_or(NeedsJob)?)?)
            }
        })
    }
}

fn locals(dir: &[u8], names: &[Vec<u8>]) -> Option<Locals> {
    let (dir, _) = markers::nearest(dir, names, b"")?;
    let stamp = |name: &Vec<u8>| Stamp::of(&fs::path(&[dir, name].concat())).0;
    let stamps: Vec<_> = names.iter().map(stamp).collect();
    let version = (!stamps.contains(&Stamp::UNSETTLED.0)).then(|| xxh3_64(&encode(&stamps)));
    Some(Locals { dir: dir.into(), version })
}

impl Query for Confirm {
    type Answer = ();
    const LABEL: &str = "Asking the host";

    fn answer(self, _: &Context<()>) -> Result<()> {
        Ok(())
    }
}
