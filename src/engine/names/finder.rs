//! Reads the files of a search for definitions, and remembers what it can.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::time::Instant;
use std::{fmt, ptr};

use anyhow::{Result, ensure};
use parking_lot::Mutex;
use rxref_core::files::File;
use rxref_core::platform;
use rxref_facts::{Definition, Kind};
use rxref_languages::keywords::{self, Modes, Survey};
use rxref_languages::{Language, Reader};

use super::table::{self, Table};
use crate::search::{Document, Needle, Search, Skipped, Source};

pub struct Finder<'a> {
    pub search: &'a Search<'a>,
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
    pub fn new(search: &'a Search<'a>) -> Self {
        let files = search
            .edited()
            .flat_map(|name| search.sources.iter().filter_map(|source| source.listing.find(name)));
        let edited = files.map(|file| address::<File>(file)).collect();
        Self { search, code_modes: Mutex::default(), edited }
    }

    /// Reads the files whose definitions are unknown, until `deadline` if there is one.
    pub fn collect(&self, deadline: Option<Instant>) -> Result<Collection<'a>> {
        self.collect_among(deadline, |_| true)
    }

    /// The same for the files that are wanted.
    pub(super) fn collect_among(
        &self,
        deadline: Option<Instant>,
        is_wanted: impl Fn(&File) -> bool,
    ) -> Result<Collection<'a>> {
        let (mut files, mut missing) = (Vec::new(), Vec::new());
        for source in &self.search.sources {
            for file in source.listing.files().iter().map(|it| &**it).filter(|it| is_wanted(it)) {
                let is_binary = || file.memo.is_binary();
                let stored = self.stored(file);
                if stored.is_some()
                    || (!is_binary() || self.is_edited(file)) && self.may_hold_code(source, file)
                {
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

    /// The files that neither the index nor their tables rule out as defining `name`.
    pub fn unruled(&self, name: &str) -> Result<Vec<(&'a Source, &'a File)>> {
        self.unruled_among(&self.search.candidates(&self.needle(name).probe)?, name)
    }

    /// Those of `admitted` that their tables do not rule out.
    pub(super) fn unruled_among(
        &self,
        admitted: &[(&'a Source, &'a File)],
        name: &str,
    ) -> Result<Vec<(&'a Source, &'a File)>> {
        let lacks = |file| {
            // Another mode may find other definitions.
            let table = self.stored(file).and_then(Table::new).filter(|it| it.mode.is_empty());
            table.is_some_and(|table| !table.has(name.as_bytes()))
        };
        let may_define = |(source, file)| !lacks(file) && self.may_hold_code(source, file);
        self.search.job.filter_map(admitted, |(), &it| Ok(may_define(it).then_some(it)))
    }

    /// Whether `file` may define anything, which is told without reading it.
    pub(super) fn may_hold_code(&self, source: &Source, file: &File) -> bool {
        Language::of_file(&file.path).is_some()
            || !keywords::is_data(&file.path)
            || self.search.usual_mode(source, file).and_then(Language::of_mode).is_some()
    }

    /// What a file must have to define `name`, as the current language spells names.
    pub(super) fn needle(&self, name: &str) -> Needle {
        let ignores_case = self.current_language().is_some_and(|it| it.ignores_case);
        if ignores_case { Needle::symbol_in_any_case(name) } else { Needle::symbol(name) }
    }

    /// The definitions of `name` in `document`.
    pub fn definitions_of(&self, document: &Document, name: &str) -> Result<Vec<Definition>> {
        let language = self.language(document)?.unwrap_or(&Language::PLAIN);
        if language.ignores_case && self.current_language().is_some_and(|it| it.ignores_case) {
            return self.definitions(document, |it| it.eq_ignore_ascii_case(name.as_bytes()));
        } else if !language.may_define(document.text, name) {
            return Ok(Vec::new());
        }
        self.definitions(document, |it| it == name.as_bytes())
    }

    /// The text of the modified buffer that stands in for the file with this true name, if any does.
    pub fn edited_text(&self, true_name: &[u8]) -> Option<String> {
        self.search.edited_text(true_name).ok()?.map(String::from)
    }

    /// The definitions in `document` whose names are wanted.
    pub(super) fn definitions(
        &self,
        document: &Document,
        is_wanted: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<Definition>> {
        let is_stored = document.is_from_file && document.file.memo.definitions.get().is_some();
        // A scanner reads a file faster than its table is made.
        let reader = self.language(document)?.map(|language| language.reader);
        if is_stored || !matches!(reader, Some(Reader::Scanner(_))) {
            let bytes = self.table(document)?;
            let mode = mode_of(document)?;
            let table = Table::new(&bytes).filter(|table| table.mode == mode.as_bytes());
            if let Some(found) = table.and_then(|table| table.select(document.text, &is_wanted)) {
                return Ok(found);
            }
        }
        let facts = self.layout(document)?;
        let spelling = |it: &Definition| document.text.get(it.range.clone()).map(str::as_bytes);
        let all = facts.layout.definitions.iter();
        Ok(all.filter(|it| spelling(it).is_some_and(&is_wanted)).cloned().collect())
    }

    pub fn language(&self, document: &Document) -> Result<Option<&'static Language>> {
        Ok(Language::of_file(&document.name).or(Language::of_mode(mode_of(document)?)))
    }

    /// The language of the buffer that the user is in.
    pub fn current_language(&self) -> Option<&'static Language> {
        Language::of_buffer(self.search.scope.current.as_deref(), self.search.scope.mode.as_deref())
    }

    /// The table of `document`, which is borrowed if its file's memo keeps it.
    fn table<'d>(&self, document: &Document<'d>) -> Result<Cow<'d, [u8]>> {
        let memo = document.is_from_file.then_some(&document.file.memo.definitions);
        if let Some(bytes) = memo.and_then(|memo| memo.get()) {
            return Ok(Cow::Borrowed(bytes));
        }
        let (facts, is_lasting) = self.lasting_layout(document)?;
        let bytes = table::encode(mode_of(document)?, document.text, &facts.layout.definitions);
        Ok(match memo.filter(|_| is_lasting) {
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
        let answer = self.search.editor.is_for_code(mode)?;
        self.code_modes.lock().insert(mode.into(), answer);
        Ok(answer)
    }

    fn survey(&self, mode: &str, text: &str) -> Result<Survey> {
        let [names, comments, strings] = self.search.deferring().survey(mode, text)?;
        let comments = comments.into_iter().map(|range| (range, Kind::Comment));
        let mut prose: Vec<_> =
            comments.chain(strings.into_iter().map(|it| (it, Kind::String))).collect();
        prose.sort_by_key(|(range, _)| range.start);
        Ok(Survey { names, prose })
    }
}

/// The mode that decides how `document` is read.  It is empty if the extension does.
fn mode_of<'d>(document: &'d Document) -> Result<&'d str> {
    if Language::of_file(&document.name).is_some_and(|it| !matches!(it.reader, Reader::Keywords)) {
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
