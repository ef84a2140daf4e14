//! Shows a visitor the text of every file that may match, as its buffer has it or would.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use anyhow::Result;
use bstr::ByteSlice;

use super::{Buffer, Needle, Purpose, Scope, Source};
use crate::files::{File, Listing};
use crate::index::{self, Probe};
use crate::job::Job;
use crate::platform::fs;
use crate::text::{self, Editor, Skip, Syntax};

/// Loading a mode costs about as much as reading this many files.
const WORTH_A_MODE: usize = 100;

/// One query's view of the files: fresh as of its making.
pub struct Search<'a> {
    pub scope: &'a Scope,
    pub editor: &'a dyn Editor,
    pub job: &'a Job,
    pub sources: Vec<Source>,
    /// By the names that the listings have for their files.
    buffers: HashMap<Vec<u8>, &'a Buffer>,
}

pub struct Document<'a> {
    pub search: &'a Search<'a>,
    pub source: &'a Source,
    pub file: &'a File,
    /// The file's name, as the user spells it.
    pub name: Vec<u8>,
    pub true_name: &'a [u8],
    pub text: &'a str,
    /// The text is that of `file`, and may be remembered in its memo.
    pub is_from_file: bool,
    syntax: OnceCell<Arc<Syntax>>,
}

pub struct Found<T> {
    /// In the order of the roots, and then of file names.
    pub results: Vec<T>,
    /// Text files and directories that could not be searched.
    pub skipped: Skipped,
}

/// Encoded names, each with a reason.
pub type Skipped = Vec<(Vec<u8>, Skip)>;

impl<'a> Search<'a> {
    pub fn new(scope: &'a Scope, editor: &'a dyn Editor, job: &'a Job) -> Result<Self> {
        let mut sources = super::sources(&scope.roots, Purpose::Search, job)?;
        let unsaved = scope.buffers.iter().filter_map(|buffer| unsaved(buffer, &sources));
        sources.extend(unsaved.collect::<Vec<_>>());
        let name = |buffer: &Buffer| {
            let mut sources = sources.iter().filter(|_| buffer.is_modified);
            let respelled = sources.find_map(|source| source.listing.respell(&buffer.true_name));
            respelled.unwrap_or_else(|| buffer.true_name.clone())
        };
        let buffers = scope.buffers.iter().map(|buffer| (name(buffer), buffer)).collect();
        Ok(Self { scope, editor, job, sources, buffers })
    }

    /// Calls `visitor`, in parallel, on each text file that may hold `needle`.
    pub fn visit<T: Send>(
        &self,
        needle: &Needle,
        visitor: impl Fn(&Document) -> Result<Option<T>> + Sync,
    ) -> Result<Found<T>> {
        self.visit_files(&self.candidates(&needle.probe)?, needle, visitor)
    }

    /// The files that the index cannot rule out.
    pub fn candidates(&self, probe: &Probe) -> Result<Vec<(&Source, &File)>> {
        let modes = &self.scope.modes;
        // A buffer's text or mode may differ from its file's.
        let mut visited: Vec<_> = (self.sources.iter())
            .flat_map(|source| self.buffers.keys().filter_map(|name| source.listing.find(name)))
            .map(|file| Arc::as_ptr(file).addr())
            .collect();
        visited.sort_unstable();
        let admits = |&(source, file): &(&Source, &File)| {
            let joins = || modes.joins_underscores(self.rule(source, file));
            file.memo.summary.get().is_none_or(|summary| probe.admits(summary, joins))
                || visited.binary_search(&std::ptr::from_ref(file).addr()).is_ok()
        };
        let chunks: Vec<_> = (self.sources.iter())
            .flat_map(|source| source.listing.files().chunks(256).map(move |it| (source, it)))
            .collect();
        let admitted = self.job.filter_map(&chunks, |(), &(source, files)| {
            probe.prefetch(files.iter().map(|file| &file.memo));
            let files = files.iter().map(|file| (source, &**file));
            Ok(Some(files.filter(admits).collect::<Vec<_>>()))
        })?;
        let mut admitted = admitted.concat();
        // Many files may be here only because it is not known yet how their mode takes `_`.
        let mut doubts = HashMap::new();
        for &(source, file) in &admitted {
            if file.memo.summary.get().is_some_and(|summary| !probe.admits(summary, || true)) {
                *doubts.entry(self.rule(source, file)).or_insert(0) += 1;
            }
        }
        doubts.retain(|&rule, count| *count >= WORTH_A_MODE && !modes.joins_underscores(rule));
        for &rule in doubts.keys() {
            modes.syntax(rule, "", self.editor)?;
        }
        if !doubts.is_empty() {
            admitted.retain(admits);
        }
        Ok(admitted)
    }

    /// Like [`Self::visit`], for chosen files.  A file with several names is reported once.
    pub fn visit_files<T: Send>(
        &self,
        files: &[(&Source, &File)],
        needle: &Needle,
        visitor: impl Fn(&Document) -> Result<Option<T>> + Sync,
    ) -> Result<Found<T>> {
        let outcomes = self.job.filter_map(files, |bytes, &(source, file)| {
            let Some(true_name) = self.true_name(source, file) else { return Ok(None) };
            let outcome = match self.text(source, file, &true_name, needle, bytes)? {
                Ok((text, is_from_file)) => {
                    let (name, syntax) = (source.name_of(file), OnceCell::new());
                    let (search, true_name, text) = (self, &*true_name, &*text);
                    let document = Document {
                        search,
                        source,
                        file,
                        name,
                        true_name,
                        text,
                        is_from_file,
                        syntax,
                    };
                    match visitor(&document) {
                        Ok(result) => result.map(Ok),
                        Err(error) => Some(Err((document.name, error.downcast()?))),
                    }
                }
                Err(Skip::NotText) => None,
                Err(skip) => Some(Err((source.name_of(file), skip))),
            };
            Ok(outcome.map(|outcome| (true_name, outcome)))
        })?;
        let unreadable = self.sources.iter().flat_map(|source| source.listing.unreadable.iter());
        let skipped =
            unreadable.cloned().map(|(dir, cause)| (dir, Skip::Unreadable(cause))).collect();
        let mut found = Found { results: Vec::new(), skipped };
        let mut seen = HashSet::new();
        for (true_name, outcome) in outcomes {
            match outcome {
                _ if !seen.insert(true_name) => {}
                Ok(result) => found.results.push(result),
                Err(skipped) => found.skipped.push(skipped),
            }
        }
        Ok(found)
    }

    /// The language that the user is in.
    pub fn language(&self) -> Result<Option<String>> {
        let Some(mode) = &self.scope.mode else { return Ok(None) };
        let syntax = self.scope.modes.named(mode, self.editor)?;
        Ok(Some(language(&syntax, self.scope.current.as_deref().unwrap_or_default())))
    }

    fn rule(&self, source: &Source, file: &File) -> usize {
        self.scope.modes.rule(&file.memo.mode, || source.name_of(file))
    }

    /// `None` for a link that leads nowhere, or to a file that is searched under its own name.
    fn true_name(&self, source: &Source, file: &File) -> Option<Vec<u8>> {
        let name = source.listing.absolute(file);
        if !file.is_link {
            return Some(name);
        }
        if source.listing.holds_target(file) {
            return None;
        }
        let target = fs::true_name(&name).ok()?;
        self.sources.iter().all(|source| source.listing.find(&target).is_none()).then_some(target)
    }

    /// The text to search, and whether it came from the file.
    fn text<'b>(
        &self,
        source: &Source,
        file: &File,
        true_name: &[u8],
        needle: &Needle,
        bytes: &'b mut Vec<u8>,
    ) -> Result<Result<(Cow<'b, str>, bool), Skip>> {
        if let Some(buffer) = self.buffers.get(true_name).filter(|buffer| buffer.is_modified)
            && let Some(text) = self.editor.buffer_text(&buffer.true_name)?
        {
            return Ok(Ok((text.into(), false)));
        }
        let sift = |file: &_, size, window: &mut _| needle.sift(file, size, window);
        if let Err(skip) = index::read(&source.listing, file, self.scope.max_file_size, bytes, sift)
        {
            return Ok(Err(skip));
        }
        if !needle.admits(bytes) {
            return Ok(Err(Skip::NotText));
        }
        let text = text::buffer_text(&source.name_of(file), bytes, &self.scope.modes, self.editor)?;
        Ok(text.map(|text| (text, !file.is_link)).ok_or(Skip::NotText))
    }
}

impl Drop for Search<'_> {
    /// Indexing starts only now, so that it takes nothing from the search.
    fn drop(&mut self) {
        self.sources.iter().for_each(Source::index_soon);
    }
}

impl Document<'_> {
    /// The syntax of the major mode that its buffer has, or would have.
    pub fn syntax(&self) -> Result<&Arc<Syntax>> {
        if let Some(syntax) = self.syntax.get() {
            return Ok(syntax);
        }
        let Search { scope, editor, buffers, .. } = self.search;
        let syntax = match buffers.get(self.true_name) {
            Some(buffer) => scope.modes.named(&buffer.mode, *editor)?,
            None => {
                scope.modes.syntax(self.search.rule(self.source, self.file), self.text, *editor)?
            }
        };
        Ok(self.syntax.get_or_init(|| syntax))
    }

    pub fn language(&self) -> Result<String> {
        Ok(language(self.syntax()?, &self.name))
    }

    pub fn is_current(&self) -> bool {
        self.search.scope.current.as_deref() == Some(self.true_name)
    }
}

/// Files without a mode are of one language if they have the same extension.
fn language(syntax: &Syntax, name: &[u8]) -> String {
    if syntax.mode.is_empty() {
        name.rsplit(|byte| b"./".contains(byte)).next().unwrap_or(name).to_str_lossy().into_owned()
    } else {
        syntax.language.clone()
    }
}

/// A source for `buffer`, if its file belongs in one of `sources` but is not on disk.
fn unsaved(buffer: &Buffer, sources: &[Source]) -> Option<Source> {
    let name = buffer.is_modified.then_some(&buffer.true_name)?;
    let (source, home) = sources.iter().find_map(|source| {
        source.home.as_ref().filter(|home| name.starts_with(home)).map(|home| (source, home))
    })?;
    let listing = Listing::new(home, vec![File::new(&name[home.len()..], false)], Vec::new());
    let unsaved = Source { name: source.name.clone(), listing, home: None, project: None };
    (source.listing.find(name).is_none() && !fs::path(name).exists()).then_some(unsaved)
}
