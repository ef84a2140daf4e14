//! Shows a visitor the text of every file that may match, as its buffer has it or would.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use bstr::ByteSlice;
use once_cell::unsync::OnceCell;
use rxref_core::files::{File, Listing, Occasion};
use rxref_core::job::Job;
use rxref_core::platform::fs;
use rxref_core::text::{self, Deferring, Editor, Hit, Later, Skip, Syntax};
use serde::{Deserialize, Serialize};

use super::excerpt::{self, Origins};
use super::{Buffer, Candidate, Needle, Purpose, Scope, Source};

/// One query's view of the files: fresh as of its making.
pub struct Search<'a> {
    pub scope: &'a Scope,
    pub editor: &'a dyn Editor,
    deferring: Deferring<'a>,
    pub job: &'a Job,
    pub sources: Vec<Source>,
    /// By the names that the listings have for their files.
    pub(super) buffers: HashMap<Cow<'a, [u8]>, Arc<Buffer>>,
}

pub struct Document<'a> {
    pub search: &'a Search<'a>,
    pub source: &'a Source,
    pub file: &'a File,
    /// The file's name, as the user spells it.
    pub name: Vec<u8>,
    pub true_name: &'a [u8],
    pub text: &'a str,
    /// The text is all that of `file`, and may be remembered in its memo.
    pub is_from_file: bool,
    /// Present if the text is only some lines of the file.
    origins: Option<Origins>,
    syntax: OnceCell<Arc<Syntax>>,
}

/// What a document is made of.
struct Contents<'a> {
    text: Cow<'a, str>,
    is_from_file: bool,
    origins: Option<Origins>,
}

#[derive(Serialize, Deserialize)]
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
        let visited: Vec<_> = scope.buffers.iter().map(|buffer| &*buffer.true_name).collect();
        let purpose = Purpose::Search(Occasion { prompt: scope.prompt, visited: &visited });
        let mut sources = super::sources(&scope.roots, purpose, job)?;
        let mut buffers = HashMap::with_capacity(scope.buffers.len());
        for buffer in &scope.buffers {
            let name = &*buffer.true_name;
            let is_current = scope.current.as_deref() == Some(name);
            let is_stray = (buffer.is_modified || is_current)
                && sources.iter().all(|source| source.listing.find(name).is_none());
            let mut listings = sources.iter().filter(|_| is_stray).map(|source| &source.listing);
            let respelled = listings.find_map(|listing| listing.respell(name));
            // A file that the project leaves out is searched only while the user is in it.
            if is_stray && respelled.is_none() && (is_current || !fs::path(name).exists()) {
                let visited = scope.visited.as_ref().filter(|_| is_current);
                sources.extend(stray(name, &sources).or_else(|| linked(visited?, &sources)));
            }
            buffers.insert(respelled.map_or(name.into(), Cow::Owned), buffer.clone());
        }
        Ok(Self { scope, editor, deferring: Deferring(editor), job, sources, buffers })
    }

    /// Calls `visitor`, in parallel, on each text file that may hold `needle`.
    pub fn visit<T: Send>(
        &self,
        needle: &Needle,
        visitor: impl Fn(&Document) -> Result<Option<T>> + Sync,
    ) -> Result<Found<T>> {
        self.visit_files(&self.candidates(&needle.probe)?, needle, visitor)
    }

    /// Like [`Self::visit`], for chosen files.  A file with several names is reported once.
    pub fn visit_files<T: Send>(
        &self,
        files: &[(&Source, &File)],
        needle: &Needle,
        visitor: impl Fn(&Document) -> Result<Option<T>> + Sync,
    ) -> Result<Found<T>> {
        let whole = files.iter().map(|&(source, file)| Candidate::whole(source, file));
        self.visit_candidates(&whole.collect::<Vec<_>>(), needle, visitor)
    }

    /// Like [`Self::visit_files`], but a document may have only the lines that can match.
    pub fn visit_candidates<T: Send>(
        &self,
        candidates: &[Candidate],
        needle: &Needle,
        visitor: impl Fn(&Document) -> Result<Option<T>> + Sync,
    ) -> Result<Found<T>> {
        let outcomes = self.in_rounds(candidates, |bytes, candidate| {
            let Candidate { source, file, .. } = *candidate;
            let Some(true_name) = self.true_name(source, file) else { return Ok(None) };
            let contents = self.contents(candidate, &true_name, needle, bytes);
            let outcome = match contents.or_else(|error| error.downcast().map(Err))? {
                Ok(Contents { text, is_from_file, origins }) => {
                    let document = Document {
                        search: self,
                        source,
                        file,
                        name: source.name_of(file),
                        true_name: &true_name,
                        text: &text,
                        is_from_file,
                        origins,
                        syntax: OnceCell::new(),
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

    /// The editor for a visitor's questions about one file.  The visitor may then be called on
    /// that file again, so it must ask before it counts or keeps anything.
    pub fn deferring(&self) -> &dyn Editor {
        &self.deferring
    }

    /// The text of the modified buffer that stands in for the file with this true name, if any does.
    pub fn edited_text(&self, true_name: &[u8]) -> Result<Option<&str>> {
        self.buffers.get(true_name).map_or(Ok(None), |buffer| buffer.text(self.editor))
    }

    /// Takes `text` for that of the current file, which may have changed on disk behind its buffer.
    pub fn hold_current(&mut self, text: &str) {
        let is_current = |it: &&mut Arc<Buffer>| Some(&it.true_name) == self.scope.current.as_ref();
        for buffer in self.buffers.values_mut().filter(is_current) {
            *buffer = Arc::new(buffer.with_text(text.into()));
        }
    }

    /// The true names of the files for which a buffer stands in.
    pub fn edited(&self) -> impl Iterator<Item = &[u8]> {
        self.buffers.iter().filter(|(_, buffer)| buffer.is_modified).map(|(name, _)| &**name)
    }

    /// The major mode of the buffer that visits `file`, or else the one that its name calls for.
    pub fn usual_mode(&self, source: &Source, file: &File) -> Option<&str> {
        match self.buffers.get(&*source.listing.absolute(file)) {
            Some(buffer) => Some(&buffer.mode),
            None => self.scope.modes.mode(self.rule(source, file)),
        }
    }

    /// The language that the user is in.
    pub fn language(&self) -> Result<Option<String>> {
        let Some(mode) = &self.scope.mode else { return Ok(None) };
        let syntax = self.scope.modes.named(mode, self.editor)?;
        Ok(Some(language(&syntax, self.scope.current.as_deref().unwrap_or_default())))
    }

    /// Like [`Job::filter_map`].  Work that ends in [`Later`] is done again when Emacs has
    /// answered, so that the questions about all files share one round trip.
    fn in_rounds<'c, C: Sync, T: Send>(
        &self,
        items: &'c [C],
        work: impl Fn(&mut Vec<u8>, &'c C) -> Result<Option<T>> + Sync,
    ) -> Result<Vec<T>> {
        let attempt = |bytes: &mut _, item| match work(bytes, item) {
            Err(error) if error.is::<Later>() => Ok(Some(Err(item))),
            outcome => outcome.map(|it| it.map(|result| Ok(Some(result)))),
        };
        let mut outcomes = self.job.filter_map(items, attempt)?;
        loop {
            let waiting: Vec<_> = outcomes.iter_mut().filter(|it| it.is_err()).collect();
            if waiting.is_empty() {
                return Ok(outcomes.into_iter().flatten().flatten().collect());
            }
            self.editor.catch_up()?;
            let items: Vec<_> =
                waiting.iter().filter_map(|it| it.as_ref().err().copied()).collect();
            let again =
                self.job.filter_map(&items, |bytes, item| attempt(bytes, item).map(Some))?;
            waiting.into_iter().zip(again).for_each(|(old, new)| *old = new.unwrap_or(Ok(None)));
        }
    }

    pub(super) fn rule(&self, source: &Source, file: &File) -> usize {
        self.scope.modes.rule(&file.memo.mode, || source.name_of(file))
    }

    /// `None` for a link that leads nowhere, or to a file that is searched under its own name.
    fn true_name(&self, source: &Source, file: &File) -> Option<Vec<u8>> {
        let name = source.listing.absolute(file);
        if !file.is_link {
            return Some(name);
        }
        if source.listing.holds_target(file) || !fs::path(&name).is_file() {
            return None;
        }
        let target = fs::true_name(&name).ok()?;
        self.sources.iter().all(|source| source.listing.find(&target).is_none()).then_some(target)
    }

    /// The text to search.  [`Skip::NotText`] also stands for text that lacks `needle`.
    fn contents<'b>(
        &'b self,
        Candidate { source, file, spans }: &Candidate,
        true_name: &[u8],
        needle: &Needle,
        bytes: &'b mut Vec<u8>,
    ) -> Result<Result<Contents<'b>, Skip>> {
        let passing = |text: &'b str, origins| {
            let contents = Contents { text: text.into(), is_from_file: false, origins };
            needle.admits(text.as_bytes()).then_some(contents).ok_or(Skip::NotText)
        };
        if let Some(text) = self.edited_text(true_name)? {
            return Ok(passing(text, None));
        }
        let (listing, limit) = (&source.listing, self.scope.max_file_size);
        if let Some(origins) = excerpt::read(listing, file, spans, limit, bytes) {
            if bytes.is_ascii() {
                return Ok(passing(simdutf8::basic::from_utf8(bytes)?, Some(origins)));
            }
            // What the other bytes mean depends on the whole file.
            if !needle.admits(bytes) {
                return Ok(Err(Skip::NotText));
            }
        }
        let sift = |file: &_, size, window: &mut _| needle.sift(file, size, window);
        if let Err(skip) = listing.read(file, limit, bytes, sift) {
            return Ok(Err(skip));
        }
        if !needle.admits(bytes) {
            return Ok(Err(Skip::NotText));
        }
        let (name, modes) = (source.name_of(file), &self.scope.modes);
        let text = text::buffer_text(&name, bytes, modes, self.deferring())?;
        let contents = |text| Contents { text, is_from_file: !file.is_link, origins: None };
        Ok(text.map(contents).ok_or(Skip::NotText))
    }
}

impl<T> From<Vec<T>> for Found<T> {
    fn from(results: Vec<T>) -> Self {
        Self { results, skipped: Vec::new() }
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
        let Search { scope, editor, buffers, .. } = self.search;
        self.syntax.get_or_try_init(|| match buffers.get(self.true_name) {
            Some(buffer) => scope.modes.named(&buffer.mode, *editor),
            None => {
                // A file whose contents may choose its mode is always read whole.
                let text = if self.origins.is_some() { "" } else { self.text };
                scope.modes.syntax(self.search.rule(self.source, self.file), text, *editor)
            }
        })
    }

    pub fn language(&self) -> Result<String> {
        Ok(language(self.syntax()?, &self.name))
    }

    /// The hits for byte ranges of the text, which are in order.
    pub fn locate(&self, ranges: &[Range<usize>]) -> Vec<Hit> {
        match &self.origins {
            Some(origins) => origins.locate(self.text, ranges),
            None => text::locate(self.text, ranges),
        }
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

/// A source for the unlisted file with the true `name`, if it lies under one of `sources`.
fn stray(name: &[u8], sources: &[Source]) -> Option<Source> {
    let (source, home) = sources.iter().find_map(|source| {
        source.home.as_ref().filter(|home| name.starts_with(home)).map(|home| (source, home))
    })?;
    let listing = Listing::new(home, vec![File::new(&name[home.len()..], false)], Vec::new());
    Some(Source::new(&source.name, listing))
}

/// A source for the file `name`, if it is reached through a link that lies under one of `sources`.
fn linked(name: &Vec<u8>, sources: &[Source]) -> Option<Source> {
    let is_above = |source: &Source| source.home.is_some() && name.starts_with(&source.name);
    sources.iter().any(is_above).then(|| Source::of_files(std::slice::from_ref(name)))
}
