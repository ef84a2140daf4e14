//! Reads the files of a search for definitions, and remembers what it can.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::time::Instant;
use std::{fmt, ptr};

use anyhow::{Result, ensure};
use parking_lot::Mutex;

use super::kinds::Layout;
use super::table::{self, Table};
use super::{Definition, Language, Modes, Survey, fallback};
use crate::files::File;
use crate::index::Summary;
use crate::platform;
use crate::search::{Document, Needle, Search, Skipped, Source};

pub struct Finder<'a> {
    pub search: &'a Search<'a>,
    modes: &'a dyn Modes,
    /// The answers of [`Modes::is_for_code`].
    code_modes: Mutex<HashMap<String, bool>>,
    /// The addresses of the files that a modified buffer stands in for.
    edited: HashSet<usize>,
}

/// The tables of a search's files, as far as they are known.
pub struct Collection<'a> {
    pub files: Vec<(&'a Source, &'a File, Cow<'a, [u8]>)>,
    pub skipped: Skipped,
    pub is_complete: bool,
}

/// Reading this many files leaves memory that is worth giving back.
const MANY: usize = 1000;

/// Ends a collection that has used up its time.
#[derive(Debug)]
struct Late;

impl<'a> Finder<'a> {
    pub fn new(search: &'a Search<'a>, modes: &'a dyn Modes) -> Self {
        let modified = search.scope.buffers.iter().filter(|buffer| buffer.is_modified);
        let files = modified.flat_map(|buffer| {
            search.sources.iter().filter_map(|source| source.listing.find(&buffer.true_name))
        });
        let edited = files.map(|file| address::<File>(file)).collect();
        Self { search, modes, code_modes: Mutex::default(), edited }
    }

    /// Reads the files whose definitions are unknown, until `deadline` if there is one.
    pub fn collect(&self, deadline: Option<Instant>) -> Result<Collection<'a>> {
        let (mut files, mut missing) = (Vec::new(), Vec::new());
        for source in &self.search.sources {
            for file in source.listing.files().iter().map(|file| &**file) {
                let is_binary = || matches!(file.memo.summary.get(), Some(Summary::Binary));
                let stored = self.stored(file);
                if stored.is_some() || !is_binary() || self.is_edited(file) {
                    missing.extend(stored.is_none().then_some((source, file)));
                    files.push((source, file, stored));
                }
            }
        }
        // What the user is editing comes first, and what may need Emacs's help last.
        missing.sort_by_cached_key(|(_, it)| {
            (!self.is_edited(it), Language::of_file(&it.path).is_none())
        });
        let (passing, grown) = (Mutex::new(HashMap::new()), Mutex::new(HashSet::new()));
        let outcome = self.search.visit_files(&missing, &Needle::default(), |document| {
            ensure!(deadline.is_none_or(|deadline| Instant::now() < deadline), Late);
            match self.table(document)? {
                Cow::Owned(bytes) => _ = passing.lock().insert(address(document.file), bytes),
                Cow::Borrowed(_) => _ = grown.lock().insert(address(document.source)),
            }
            Ok(None::<()>)
        });
        let (mut passing, grown) = (passing.into_inner(), grown.into_inner());
        let (skipped, is_complete) = match outcome {
            Ok(found) => (found.skipped, true),
            Err(error) if error.is::<Late>() => (Vec::new(), false),
            Err(error) => return Err(error),
        };
        if is_complete {
            let sources = self.search.sources.iter();
            sources.filter(|it| grown.contains(&address(*it))).for_each(Source::save_soon);
            (missing.len() > MANY).then(platform::release_memory);
        }
        let files = files.into_iter().filter_map(|(source, file, stored)| {
            let stored = stored.or_else(|| self.stored(file)).map(Cow::Borrowed);
            Some((source, file, stored.or_else(|| passing.remove(&address(file)).map(Cow::Owned))?))
        });
        Ok(Collection { files: files.collect(), skipped, is_complete })
    }

    /// Whether `file` is known not to define `name`, without reading it.
    pub(super) fn lacks(&self, file: &File, name: &str) -> bool {
        // Another mode may find other definitions.
        let table = self.stored(file).and_then(Table::new).filter(|table| table.mode.is_empty());
        table.is_some_and(|table| !table.has(name.as_bytes()))
    }

    /// The definitions in `document` whose names are wanted.
    pub(super) fn definitions(
        &self,
        document: &Document,
        is_wanted: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<Definition>> {
        let is_stored = document.is_from_file && document.file.memo.definitions.get().is_some();
        // C is read faster than its table is made.
        if is_stored || !self.language(document)?.is_some_and(Language::is_c) {
            let bytes = self.table(document)?;
            let mode = mode_of(document)?;
            let table = Table::new(&bytes).filter(|table| table.mode == mode.as_bytes());
            if let Some(found) = table.and_then(|table| table.select(document.text, &is_wanted)) {
                return Ok(found);
            }
        }
        let mut found = self.layout(document)?.definitions;
        found.retain(|it| {
            document.text.get(it.range.clone()).is_some_and(|it| is_wanted(it.as_bytes()))
        });
        Ok(found)
    }

    /// Reads `document` afresh.
    pub(super) fn layout(&self, document: &Document) -> Result<Layout> {
        let Document { name, text, .. } = document;
        let Some(language) = self.language(document)? else {
            return fallback::layout(name, text, &document.syntax()?.mode, self);
        };
        let layout = language.layout(text, self.search.job)?;
        layout.map_or_else(|| fallback::layout(name, text, "", self), Ok)
    }

    pub(super) fn language(&self, document: &Document) -> Result<Option<&'static Language>> {
        Ok(Language::of_file(&document.name).or(Language::of_mode(mode_of(document)?)))
    }

    /// The table of `document`, which is borrowed if its file's memo keeps it.
    fn table<'d>(&self, document: &Document<'d>) -> Result<Cow<'d, [u8]>> {
        let memo = document.is_from_file.then_some(&document.file.memo.definitions);
        if let Some(bytes) = memo.and_then(|memo| memo.get()) {
            return Ok(Cow::Borrowed(bytes));
        }
        let definitions = self.layout(document)?.definitions;
        let bytes = table::encode(mode_of(document)?, document.text, &definitions);
        Ok(match memo {
            Some(memo) => Cow::Borrowed(memo.get_or_init(|| bytes.into())),
            None => Cow::Owned(bytes.into()),
        })
    }

    fn stored<'f>(&self, file: &'f File) -> Option<&'f [u8]> {
        file.memo.definitions.get().filter(|_| !self.is_edited(file)).map(|bytes| &**bytes)
    }

    fn is_edited(&self, file: &File) -> bool {
        !self.edited.is_empty() && self.edited.contains(&address(file))
    }
}

impl Modes for Finder<'_> {
    fn is_for_code(&self, mode: &str) -> Result<bool> {
        if let Some(&known) = self.code_modes.lock().get(mode) {
            return Ok(known);
        }
        let answer = self.modes.is_for_code(mode)?;
        self.code_modes.lock().insert(mode.into(), answer);
        Ok(answer)
    }

    fn survey(&self, mode: &str, text: &str) -> Result<Survey> {
        self.modes.survey(mode, text)
    }
}

/// The mode that chooses the language of `document`.  It is empty if the extension does.
fn mode_of<'d>(document: &'d Document) -> Result<&'d str> {
    if Language::of_file(&document.name).is_some() {
        return Ok("");
    }
    let mode = &document.syntax()?.mode;
    Ok(if mode.is_empty() { "-" } else { mode })
}

fn address<T>(value: &T) -> usize {
    ptr::from_ref(value).addr()
}

impl fmt::Display for Late {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("The time is up")
    }
}
