//! The roots of a project, and what they mean for a file.  Names are encoded.

use std::cmp::Reverse;
use std::sync::Arc;

use anyhow::Result;
use parking_lot::Mutex;
use rxref_core::files::{self, archive};
use rxref_core::job::Job;
use rxref_core::platform::fs;
use rxref_core::roots::{self, Evidence, Folder, Request, Root};
use serde::{Deserialize, Serialize};

use super::{Context, Query};

/// How many surveys are kept.
const MAX_KEPT: usize = 32;

/// The latest last.
static KEPT: Mutex<Vec<Kept>> = Mutex::new(Vec::new());

struct Kept {
    request: Request,
    dir: Vec<u8>,
    evidence: Evidence,
    roots: Arc<Roots>,
}

#[derive(PartialEq, Eq, Serialize, Deserialize)]
pub struct Roots {
    pub roots: Vec<Root>,
    /// Each build file that could not be followed, with the cause.
    pub problems: Vec<(Vec<u8>, String)>,
}

/// For each of `files`, whether its innermost root is read-only, for a user who is in `dir`.
#[derive(Serialize, Deserialize)]
pub struct ReadOnly {
    pub request: Request,
    pub dir: Vec<u8>,
    pub files: Vec<Vec<u8>>,
}

/// Whether a search covers `file`, and why.
#[derive(Serialize, Deserialize)]
pub struct Explain {
    pub file: Vec<u8>,
    /// The directory of each root, and its folder if searches cover it.
    pub roots: Vec<(Vec<u8>, Option<Folder>)>,
    pub max_file_size: u64,
}

/// A number is the position of a root.
#[derive(Serialize, Deserialize)]
pub enum Coverage {
    Searched(usize),
    /// No root has it.  This is the reason of the innermost one.
    LeftOut(String),
    /// The same, where that root is not searched.
    InLibrary(usize),
    /// There is nothing to search, for this reason.
    NoText(String),
    Outside,
}

/// The roots for a user who is in `dir`.
/// Build files are read again only when the disk no longer bears out the last survey.
pub fn current(request: &Request, dir: &[u8], job: &Job) -> Result<Arc<Roots>> {
    let known = KEPT.lock().extract_if(.., |it| it.dir == dir && it.request == *request).next();
    let survey = match known.filter(|survey| survey.evidence.holds()) {
        Some(survey) => survey,
        None => {
            let roots::Survey { roots, problems, evidence } =
                roots::survey(request, &fs::path(dir), job)?;
            let problems = problems.into_iter().map(|(it, cause)| (fs::name(&it), cause)).collect();
            let roots = Arc::new(Roots { roots, problems });
            Kept { request: request.clone(), dir: dir.into(), evidence, roots }
        }
    };
    let mut kept = KEPT.lock();
    let excess = kept.len().saturating_sub(MAX_KEPT - 1);
    kept.drain(..excess);
    Ok(kept.push_mut(survey).roots.clone())
}

/// The true names of some directories with their positions, innermost first.
struct Nesting(Vec<(Vec<u8>, usize)>);

impl Nesting {
    fn new<'a>(dirs: impl Iterator<Item = &'a Vec<u8>>) -> Self {
        let dirs = dirs.zip(0..).filter(|(dir, _)| archive::split(dir).is_none());
        let mut dirs: Vec<_> = dirs.map(|(dir, at)| (fs::resolve_directory(dir), at)).collect();
        dirs.sort_by_key(|(dir, _)| Reverse(dir.len()));
        Self(dirs)
    }

    /// The positions of those that hold the true `name`, innermost first.
    fn around(&self, name: &[u8]) -> impl Iterator<Item = usize> {
        self.0.iter().filter(move |(dir, _)| name.starts_with(dir)).map(|&(_, at)| at)
    }
}

impl Query for ReadOnly {
    type Answer = Vec<bool>;
    const LABEL: &str = "Reading build files";

    fn answer(self, Context { job, .. }: &Context<Self::Answer>) -> Result<Self::Answer> {
        let names = job.filter_map(&self.files, |(), file| Ok(Some(fs::resolve(file))))?;
        let judge = |roots: &[Root]| {
            let nesting = Nesting::new(roots.iter().map(|root| &root.name));
            let innermost = |name: &Vec<u8>| Some(roots[nesting.around(name).next()?].read_only);
            names.iter().map(innermost).collect::<Vec<_>>()
        };
        let mut verdicts = judge(&current(&self.request, &self.dir, job)?.roots);
        // The others were in roots by the mode of the buffer where the search began.
        let strays = names.iter().zip(&verdicts).filter(|(_, verdict)| verdict.is_none());
        let mut supplied: Vec<_> = strays.map(|(name, _)| files::parent(name).to_vec()).collect();
        supplied.sort();
        supplied.dedup();
        if !supplied.is_empty() {
            let request = Request { supplied, ..self.request };
            let later = judge(&roots::survey(&request, &fs::path(&self.dir), job)?.roots);
            verdicts = verdicts.into_iter().zip(later).map(|(it, later)| it.or(later)).collect();
        }
        Ok(verdicts.into_iter().map(|verdict| verdict == Some(true)).collect())
    }
}

impl Query for Explain {
    type Answer = Coverage;
    const LABEL: &str = "Reading the rules";

    fn answer(self, Context { job, .. }: &Context<Coverage>) -> Result<Coverage> {
        let (dir, path) = (files::parent(&self.file), fs::path(&self.file));
        if path.is_dir() && path.is_symlink() {
            return Ok(Coverage::NoText("links to directories are not followed".into()));
        } else if path.is_dir() {
            return Ok(Coverage::NoText("it is a directory".into()));
        }
        // A link is an entry of its own.
        let name = [&fs::resolve_directory(dir), &self.file[dir.len()..]].concat();
        let mut innermost = None;
        for at in Nesting::new(self.roots.iter().map(|(dir, _)| dir)).around(&name) {
            let Some(folder) = &self.roots[at].1 else {
                innermost.get_or_insert(Coverage::InLibrary(at));
                continue;
            };
            let Some(reason) = folder.exclusion(&name, job)? else {
                let fault = files::why_unreadable(&name, self.max_file_size);
                return Ok(fault.map_or(Coverage::Searched(at), Coverage::NoText));
            };
            innermost.get_or_insert(Coverage::LeftOut(reason));
        }
        Ok(innermost.unwrap_or(Coverage::Outside))
    }
}
