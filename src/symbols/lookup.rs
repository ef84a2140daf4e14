//! M-.: the definitions of one name, narrowed by what stands around it, best first.

use std::cmp::Reverse;
use std::ops::Range;

use anyhow::{Result, ensure};
use bstr::ByteSlice;

use super::request::Request;
use super::table::common_length;
use super::{Definition, Finder, Language, Role, c};
use crate::files::{self, File};
use crate::search::{Document, Found, Needle, Source};
use crate::text::{self, FileHits, Hit};

/// Files whose names are no part of their module's.
const PACKAGE_FILES: [&str; 5] = ["mod", "lib", "__init__", "index", "main"];

/// The identifier as it stands in the current buffer.
pub struct Point {
    pub text: String,
    pub range: Range<usize>,
    /// The buffer's file, as the user spells it.
    pub name: Vec<u8>,
}

pub struct Answer {
    pub files: Vec<FileHits>,
    /// A library may have better: these are declarations, or do not fit what was asked for.
    pub is_doubtful: bool,
}

struct Candidate {
    file: Vec<u8>,
    hit: Hit,
    definition: Definition,
    language: Option<&'static Language>,
    rank: Rank,
}

/// The least comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_other_file: bool,
    is_external: bool,
    is_other_language: bool,
    shared_directories: Reverse<usize>,
    depth: usize,
}

impl Finder<'_> {
    /// The definitions of `identifier`, which may be qualified, and may stand at `point`.
    pub fn lookup(&self, identifier: &str, point: Option<&Point>) -> Result<Found<Answer>> {
        ensure!(
            !identifier.is_empty() && !identifier.contains('\n'),
            "A name must be one line of text"
        );
        let mut request = Request { name: identifier, ..Request::default() };
        if let Some(Point { text, range, name }) = point
            && text.get(range.clone()) == Some(identifier)
        {
            request = Request::at(text, range.clone());
            if let Some(binding) = self.binding(text, range.clone(), &mut request)? {
                let files =
                    vec![FileHits { name: name.clone(), hits: text::locate(text, &[binding]) }];
                let results = vec![Answer { files, is_doubtful: false }];
                return Ok(Found { results, skipped: Vec::new() });
            }
        }
        // In Lisp and in shell scripts, `a/b` and `a::b` can be plain names.
        let mut found = self.candidates(identifier)?;
        if let Some(qualified) = Request::qualified(identifier).filter(|_| found.results.is_empty())
        {
            found = self.candidates(qualified.name)?;
            request = qualified;
        }
        if found.results.is_empty()
            && self.current_language().is_some_and(|it| it.family == "python")
        {
            found.results = self.python_modules(request.name)?;
        }
        let mut candidates: Vec<_> = found.results.into_iter().flatten().collect();
        let is_doubtful = !self.narrow(&request, &mut candidates);
        let limit = self.search.scope.max_results;
        ensure!(candidates.len() <= limit, "More than {limit} results; raise rxref-max-results");
        candidates.sort_by_key(|it| it.rank);
        let files = candidates.into_iter().map(|it| FileHits { name: it.file, hits: vec![it.hit] });
        let answer = Answer { files: files.collect(), is_doubtful };
        Ok(Found { results: vec![answer], skipped: found.skipped })
    }

    /// Where the name at `range` is bound.  Qualifiers that prove to be an object are dropped.
    fn binding(
        &self,
        text: &str,
        range: Range<usize>,
        request: &mut Request,
    ) -> Result<Option<Range<usize>>> {
        let Some(language) = self.current_language() else { return Ok(None) };
        let binding = |range| language.binding(text, range, self.search.job);
        if request.may_be_local() && !(language.is_c() && request.is_member_in_c()) {
            return binding(range);
        }
        if !(request.is_path || request.qualifiers.is_empty() || request.is_own_member())
            && (matches!(language.family, "c" | "rust") || binding(request.head.clone())?.is_some())
        {
            request.qualifiers.clear();
        }
        Ok(None)
    }

    fn candidates(&self, name: &str) -> Result<Found<Vec<Candidate>>> {
        let (search, needle) = (self.search, Needle::symbol(name));
        let admitted = search.candidates(&needle.probe)?;
        let files = search
            .job
            .filter_map(&admitted, |(), &it| Ok((!self.lacks(it.1, name)).then_some(it)))?;
        search.visit_files(&files, &needle, |document| {
            if !may_define(
                document.text,
                name,
                self.language(document)?.is_some_and(Language::is_c),
            ) {
                return Ok(None);
            }
            self.ranked(document, self.definitions(document, |it| it == name.as_bytes())?)
        })
    }

    /// The starts of the files that are the module `name`.
    fn python_modules<'a>(&'a self, name: &str) -> Result<Vec<Vec<Candidate>>> {
        let is_module = |file: &&File| {
            file.path.ends_with(b".py") && modules(&file.path).next_back() == Some(name.as_bytes())
        };
        let files = |source: &'a Source| {
            source
                .listing
                .files()
                .iter()
                .map(|it| &**it)
                .filter(is_module)
                .map(move |it| (source, it))
        };
        let files: Vec<_> = self.search.sources.iter().flat_map(files).collect();
        let module = Definition { range: 0..0, role: Role::Module, scope: String::new() };
        let visitor = |document: &Document| self.ranked(document, vec![module.clone()]);
        Ok(self.search.visit_files(&files, &Needle::default(), visitor)?.results)
    }

    fn ranked(
        &self,
        document: &Document,
        found: Vec<Definition>,
    ) -> Result<Option<Vec<Candidate>>> {
        if found.is_empty() {
            return Ok(None);
        }
        let language = self.language(document)?;
        let is_other_language = match (language, self.current_language()) {
            (None, None) => Some(document.language()?) != self.search.language()?,
            (own, current) => own.map(|it| it.family) != current.map(|it| it.family),
        };
        let current = self.search.scope.current.as_deref().unwrap_or_default();
        let [own, current] =
            [document.true_name, current].map(|it| directories(it).collect::<Vec<_>>());
        let rank = Rank {
            is_other_file: !document.is_current(),
            is_external: document.source.name != self.search.sources[0].name,
            is_other_language,
            shared_directories: Reverse(common_length(&own, &current)),
            depth: own.len(),
        };
        let ranges: Vec<_> = found.iter().map(|it| it.range.clone()).collect();
        let hits = text::locate(document.text, &ranges).into_iter().zip(found);
        let file = || document.name.clone();
        let candidate =
            |(hit, definition)| Candidate { file: file(), hit, definition, language, rank };
        Ok(Some(hits.map(candidate).collect()))
    }

    /// Keeps the candidates that fit `request` best, and returns whether they fit it well.
    fn narrow(&self, request: &Request, candidates: &mut Vec<Candidate>) -> bool {
        let mut prefer = |is_better: &dyn Fn(&Candidate) -> bool| {
            let has_any = candidates.iter().any(is_better);
            candidates.retain(|it| !has_any || is_better(it));
            has_any
        };
        let is_in_scope = match request.qualifiers[..] {
            _ if request.is_own_member() => {
                prefer(&|it| !it.rank.is_other_file);
                true
            }
            [] | [.., "super" | "crate"] => true,
            // A path may lead through aliases and re-exports, so its end alone can do.
            ref all @ [.., last] => {
                (0..all.len()).any(|start| prefer(&|it| it.is_in(&all[start..])))
                    || prefer(&|it| modules(&it.file).any(|module| module == last.as_bytes()))
            }
        };
        // In C++, a member needs no object in the code of its own class.
        let is_cpp = self.current_language().is_some_and(Language::is_cpp);
        let is_member = request.is_member_in_c();
        let has_role = prefer(&|it| match it.definition.role {
            role if request.is_tagged() => matches!(role, Role::Type | Role::Declaration),
            _ if request.before.is_none() || !it.language.is_some_and(Language::is_c) => true,
            Role::Field => {
                is_member || is_cpp || !it.rank.is_other_file && it.file.ends_with(b".h")
            }
            _ => !is_member || !it.definition.scope.is_empty(),
        });
        let is_defined = prefer(&|it| it.definition.role != Role::Declaration);
        prefer(&|it| !it.is_constructor(request.name));
        is_defined && has_role && (is_in_scope || !request.is_path)
    }

    fn current_language(&self) -> Option<&'static Language> {
        let scope = self.search.scope;
        let by_name = scope.current.as_deref().and_then(Language::of_file);
        by_name.or_else(|| Language::of_mode(scope.mode.as_deref()?))
    }
}

impl Candidate {
    /// Whether `qualifiers` are the innermost scopes around it.
    fn is_in(&self, qualifiers: &[&str]) -> bool {
        let scopes = self.definition.scope.split('.').filter(|it| !it.is_empty());
        let mut path = modules(&self.file).chain(scopes.map(str::as_bytes)).rev();
        qualifiers.iter().rev().all(|qualifier| path.next() == Some(qualifier.as_bytes()))
    }

    fn is_constructor(&self, name: &str) -> bool {
        self.definition.role == Role::Function
            && self.definition.scope.rsplit('.').next() == Some(name)
            && self.language.is_some_and(|it| matches!(it.family, "c" | "java"))
    }
}

fn directories(file: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    files::parent(file).split(|&byte| byte == b'/').filter(|dir| !dir.is_empty())
}

/// The directories of `file` and its stem, which name modules in many languages.
fn modules(file: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    let stem = file.rsplit_str("/").next().and_then(|base| base.split_str(".").next());
    directories(file)
        .chain(stem.filter(|stem| !PACKAGE_FILES.iter().any(|it| it.as_bytes() == *stem)))
}

/// Whether `name` stands in `text` other than as a plain use.  It saves most parses.
fn may_define(text: &str, name: &str, is_c: bool) -> bool {
    let (text, name) = (text.as_bytes(), name.as_bytes());
    let is_word =
        |byte: Option<&u8>| byte.is_some_and(|&it| it.is_ascii_alphanumeric() || it == b'_');
    memchr::memmem::find_iter(text, name).any(|at| {
        let (before, after) = (&text[at.saturating_sub(200)..at], &text[at + name.len()..]);
        let is_part = is_word(before.last()) && is_word(name.first())
            || is_word(name.last()) && is_word(after.first());
        !(is_part || is_c && c::is_plain_use(before, after))
    })
}
