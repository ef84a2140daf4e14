//! Where a search looks.

use std::sync::Arc;

use anyhow::{Result, ensure};
use once_cell::race::OnceBox;
use rxref_core::files::{self, File, Listing, Occasion, Spec, Tree};
use rxref_core::index::Index;
use rxref_core::job::Job;
use rxref_core::platform::fs;
use rxref_core::roots::Folder;
use rxref_core::text::{Editor, Modes};
use serde::{Deserialize, Serialize};

use crate::project::Project;

/// Its buffers and modes outlast a query, so a host is sent them apart, and only once.
#[derive(Serialize, Deserialize)]
pub struct Scope {
    pub roots: Vec<Root>,
    /// The buffers that visit files of the same host.
    #[serde(skip)]
    pub buffers: Vec<Arc<Buffer>>,
    /// The true name of the file that the user is in.
    pub current: Option<Vec<u8>>,
    /// The name by which it was visited.
    pub visited: Option<Vec<u8>>,
    /// The major mode that the user is in, if results are ordered by language.
    pub mode: Option<String>,
    #[serde(skip)]
    pub modes: Arc<Modes>,
    /// See [`Occasion::prompt`].
    pub prompt: Option<u64>,
    pub max_results: usize,
    pub max_file_size: u64,
}

#[derive(Serialize, Deserialize)]
pub enum Root {
    /// A directory, which the user calls `name`.
    Folder { name: Vec<u8>, folder: Box<Folder> },
    /// Absolute file names.  They have no index.
    Files(Vec<Vec<u8>>),
}

/// One state of a buffer.  Emacs keeps it for later searches, until the buffer changes.
pub struct Buffer {
    pub true_name: Vec<u8>,
    pub mode: String,
    /// Its text is not what visiting the file afresh would give.
    pub is_modified: bool,
    /// Nobody waits for this cell: its filler may itself be waiting for Emacs.
    text: OnceBox<Option<String>>,
}

/// Files whose names start with `name`, as the user spells it.
pub struct Source {
    pub name: Vec<u8>,
    pub listing: Listing,
    /// The true name of its directory, if files yet to be saved there belong to it.
    pub home: Option<Vec<u8>>,
    /// The project that keeps the listing.
    pub project: Option<Arc<Project>>,
    /// The index of a listing that this one is a part of.
    pub(super) index: Option<Arc<Index>>,
}

/// What the caller is going to do with a listing.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    List,
    Search(Occasion<'a>),
}

/// The files of `roots` as they are now.
pub fn sources(roots: &[Root], purpose: Purpose, job: &Job) -> Result<Vec<Source>> {
    let mut sources = Vec::new();
    for root in roots {
        match root {
            Root::Folder { name, folder } => {
                let source = Source::of_folder(name, folder, purpose, job)?;
                // Roots can nest.
                if !sources.iter().any(|it: &Source| it.listing.includes(&source.listing)) {
                    sources.push(source);
                }
            }
            Root::Files(names) => {
                let groups: Vec<_> =
                    names.chunk_by(|a, b| files::parent(a) == files::parent(b)).collect();
                sources.extend(job.filter_map(&groups, |(), it| Ok(Some(Source::of_files(it))))?);
            }
        }
    }
    if let Some(project) = sources.iter().find_map(|source| source.project.as_ref()) {
        Project::trim(project.spec.budget);
    }
    Ok(sources)
}

impl Scope {
    /// Fails if `count` results are more than a search may have.
    pub fn allow(&self, count: usize) -> Result<()> {
        let limit = self.max_results;
        ensure!(
            count <= limit,
            "More than {limit} results; narrow the search, or raise rxref-max-results"
        );
        Ok(())
    }
}

impl Buffer {
    pub fn new(true_name: Vec<u8>, mode: String, is_modified: bool) -> Self {
        Self { true_name, mode, is_modified, text: OnceBox::new() }
    }

    /// The same buffer, with `text` in place of its file's.
    pub(super) fn with_text(&self, text: String) -> Self {
        let (true_name, mode) = (self.true_name.clone(), self.mode.clone());
        Self { true_name, mode, is_modified: true, text: OnceBox::with_value(Some(text).into()) }
    }

    /// Its text, if that stands in for its file's.
    pub fn text(&self, editor: &dyn Editor) -> Result<Option<&str>> {
        self.text_from(|| editor.buffer_text(&self.true_name))
    }

    /// The same, from `read` if it is not known yet.
    pub fn text_from(&self, read: impl FnOnce() -> Result<Option<String>>) -> Result<Option<&str>> {
        if !self.is_modified {
            return Ok(None);
        }
        Ok(self.text.get_or_try_init(|| read().map(Box::new))?.as_deref())
    }
}

impl Source {
    /// Files that no project keeps.
    pub fn new(name: &[u8], listing: Listing) -> Self {
        Self { name: name.to_vec(), listing, home: None, project: None, index: None }
    }

    /// How many of its files every search must read.
    pub fn unindexed(&self) -> usize {
        self.index.as_ref().map_or(self.listing.files().len(), |index| index.unindexed())
    }

    fn of_folder(name: &[u8], folder: &Folder, purpose: Purpose, job: &Job) -> Result<Self> {
        let spec = &folder.alone;
        let is_absolute = |name: &Vec<u8>| fs::path(name).is_absolute();
        let has_top = is_absolute(&spec.top) || files::archive::split(&spec.top).is_some();
        ensure!(
            has_top && spec.cache.iter().all(is_absolute),
            "A directory's name must be absolute"
        );
        let (spec, dir) = folder.tree();
        Self::of_tree(name, &spec, &dir, purpose, job)
    }

    fn of_tree(name: &[u8], spec: &Spec, dir: &[u8], purpose: Purpose, job: &Job) -> Result<Self> {
        if spec.everything {
            let listing = Tree::new(Spec { watch_limit: Some(0), ..spec.clone() }).refresh(job)?;
            return Ok(Self::new(name, listing));
        }
        let project = Project::get(spec, job)?;
        let index = match purpose {
            Purpose::Search(occasion) => project.restored_index(occasion, job)?,
            Purpose::List => project.index(Occasion::default(), job)?,
        };
        let top = [&spec.top, dir].concat();
        if dir != spec.scope && !project.covers(dir) {
            // The user asks for a directory that the project leaves out.
            let spec = Spec { top, scope: Vec::new(), ..spec.clone() };
            return Self::of_tree(name, &spec, b"", purpose, job);
        }
        let (name, listing) = (name.to_vec(), index.listing.under(dir));
        Ok(Self { name, listing, home: Some(top), project: Some(project), index: Some(index) })
    }

    /// `names` are of one directory.
    pub(super) fn of_files(names: &[Vec<u8>]) -> Self {
        let dir = files::parent(&names[0]);
        let listing = Listing::of_names(dir, names.iter().map(|name| &name[dir.len()..]));
        Self::new(dir, listing)
    }

    /// The name of `file`, as the user spells it.
    pub fn name_of(&self, file: &File) -> Vec<u8> {
        [&self.name, self.listing.relative(file)].concat()
    }

    /// Has the background index these files.
    pub fn index_soon(&self) {
        self.project.iter().for_each(Project::index_soon);
    }

    /// Writes what is now known of these files to the cache, if enough of it is new.
    pub fn save_soon(&self) {
        self.project.iter().for_each(|project| project.save());
    }
}
