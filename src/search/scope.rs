//! Where a search looks.

use std::sync::Arc;

use anyhow::Result;

use crate::files::{self, File, Listing, Spec};
use crate::job::Job;
use crate::project::Project;
use crate::text::Modes;

pub struct Scope {
    pub roots: Vec<Root>,
    /// The buffers that visit local files.
    pub buffers: Vec<Buffer>,
    /// The true name of the file that the user is in.
    pub current: Option<Vec<u8>>,
    /// The major mode that the user is in, if results are ordered by language.
    pub mode: Option<String>,
    pub modes: Arc<Modes>,
    pub max_results: usize,
    pub max_file_size: u64,
}

pub enum Root {
    /// The directory `dir` of a tree, which the user calls `name`.
    Tree { name: Vec<u8>, spec: Spec, dir: Vec<u8> },
    /// Absolute file names.  They have no index.
    Files(Vec<Vec<u8>>),
}

pub struct Buffer {
    pub true_name: Vec<u8>,
    pub mode: String,
    /// Its text is not what visiting the file afresh would give.
    pub is_modified: bool,
}

/// Files whose names start with `name`, as the user spells it.
pub struct Source {
    pub name: Vec<u8>,
    pub listing: Listing,
    /// The true name of its directory, if files yet to be saved there belong to it.
    pub home: Option<Vec<u8>>,
    /// The project that keeps the listing, and all of that listing.
    pub origin: Option<(Arc<Project>, Listing)>,
}

impl Root {
    /// The files as they are now.
    pub fn sources(&self, job: &Job) -> Result<Vec<Source>> {
        match self {
            Self::Tree { name, spec, dir } => Ok(vec![Source::of_tree(name, spec, dir, job)?]),
            Self::Files(names) => {
                let groups: Vec<_> =
                    names.chunk_by(|a, b| files::parent(a) == files::parent(b)).collect();
                job.filter_map(&groups, |(), group| {
                    let dir = files::parent(&group[0]);
                    let listing = Listing::of_names(dir, group.iter().map(|it| &it[dir.len()..]));
                    Ok(Some(Source { name: dir.to_vec(), listing, home: None, origin: None }))
                })
            }
        }
    }
}

impl Source {
    fn of_tree(name: &[u8], spec: &Spec, dir: &[u8], job: &Job) -> Result<Self> {
        let project = Project::get(spec.clone());
        let whole = project.listing(job)?;
        let top = [&spec.top, dir].concat();
        if dir != spec.scope && !project.covers(dir) {
            // The user asks for a directory that the project leaves out.
            return Self::of_tree(name, &Spec { top, scope: Vec::new(), ..spec.clone() }, b"", job);
        }
        let listing = whole.under(dir);
        Ok(Self { name: name.to_vec(), listing, home: Some(top), origin: Some((project, whole)) })
    }

    /// The name of `file`, as the user spells it.
    pub fn name_of(&self, file: &File) -> Vec<u8> {
        [&self.name, self.listing.relative(file)].concat()
    }

    /// Has the background write what is now known of these files to the cache.
    pub fn save_soon(&self) {
        self.index_soon();
    }

    /// Starts to index these files in the background.
    pub fn index_soon(&self) {
        if let Some((project, whole)) = &self.origin {
            project.index_soon(whole);
        }
    }
}
