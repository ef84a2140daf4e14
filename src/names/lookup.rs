//! The definitions of one name, narrowed by what stands around it, best first.
//!
//! This is M-. where the resolver does not know, and with a name that was typed.

use std::cmp::Reverse;
use std::ops::Range;

use anyhow::{Result, ensure};
use bstr::ByteSlice;
use serde::{Deserialize, Serialize};

use super::Finder;
use super::request::Request;
use super::table::common_length;
use crate::files::{self, File};
use crate::languages::{Definition, Language, Role};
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

/// What the facts of the current buffer say of the identifier.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub is_member: bool,
    /// What stands before it is a local, and so no scope.
    pub is_of_object: bool,
    /// It can only be a type, as after `struct`.
    pub is_tag: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Answer {
    pub files: Vec<FileHits>,
    /// Where the name comes from, if that is not the project and has no source here.
    pub outside: Option<String>,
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
    is_other_sort: bool,
    is_other_file: bool,
    is_external: bool,
    is_other_language: bool,
    shared_directories: Reverse<usize>,
    depth: usize,
}

impl Finder<'_> {
    /// The definitions of `identifier`, which may be qualified, and may stand at `point`.
    pub fn lookup(&self, identifier: &str, at: Option<(&Point, Context)>) -> Result<Found<Answer>> {
        ensure!(
            !identifier.is_empty() && !identifier.contains('\n'),
            "A name must be one line of text"
        );
        let language = self.current_language().unwrap_or(&Language::PLAIN);
        let (mut request, mut context) =
            (Request { name: identifier, ..Request::default() }, Context::default());
        if let Some((point, known)) = at {
            request = Request::at(&point.text, point.range.clone());
            context = Context {
                is_member: known.is_member && !request.is_path || request.is_member(),
                ..known
            };
            let is_of_object = context.is_of_object || language.has_object_dots;
            if is_of_object && !request.is_path && !request.is_own_member() {
                request.qualifiers.clear();
            }
        }
        // In Lisp and in shell scripts, `a/b` and `a::b` can be plain names.
        let mut found = self.candidates(identifier)?;
        if let Some(qualified) = Request::qualified(identifier).filter(|_| found.results.is_empty())
        {
            found = self.candidates(qualified.name)?;
            request = qualified;
        }
        if found.results.is_empty() && language.submodules.is_some() {
            found.results = self.modules(request.name, language)?;
        }
        let mut candidates: Vec<_> = found.results.into_iter().flatten().collect();
        let is_in_scope = keep_in_scope(&request, &mut candidates);
        let has_role = prefer(&mut candidates, |it| it.has_role(&request, context, language));
        let is_defined = prefer(&mut candidates, |it| it.definition.role != Role::Declaration);
        if candidates.iter().any(|it| it.definition.role == Role::Type) {
            prefer(&mut candidates, |it| !it.is_constructor(request.name));
        }
        self.search.scope.allow(candidates.len())?;
        let is_other_sort = |it: &Candidate| context.is_of_object && it.definition.scope.is_empty();
        candidates.sort_by_key(|it| Rank { is_other_sort: is_other_sort(it), ..it.rank });
        let files = candidates.into_iter().map(|it| FileHits { name: it.file, hits: vec![it.hit] });
        let is_doubtful = !(is_defined && has_role && (is_in_scope || !request.is_path));
        let answer = Answer { files: files.collect(), outside: None, is_doubtful };
        Ok(Found { results: vec![answer], skipped: found.skipped })
    }

    fn candidates(&self, name: &str) -> Result<Found<Vec<Candidate>>> {
        let visitor = |it: &Document| self.ranked(it, self.definitions_of(it, name)?);
        self.search.visit_files(&self.unruled(name)?, &self.needle(name), visitor)
    }

    /// The starts of the files that are the module `name`.
    fn modules<'a>(&'a self, name: &str, language: &Language) -> Result<Vec<Vec<Candidate>>> {
        let is_module = |file: &&File| {
            modules(&file.path).next_back() == Some(name.as_bytes())
                && Language::of_file(&file.path).is_some_and(|it| it.family == language.family)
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
            is_other_sort: false,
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
}

/// Keeps the candidates that are better, if any are, and returns whether any are.
fn prefer(candidates: &mut Vec<Candidate>, is_better: impl Fn(&Candidate) -> bool) -> bool {
    let has_any = candidates.iter().any(&is_better);
    candidates.retain(|candidate| !has_any || is_better(candidate));
    has_any
}

/// Keeps the candidates in the scope that `request` names, and returns whether there are any.
fn keep_in_scope(request: &Request, candidates: &mut Vec<Candidate>) -> bool {
    match request.qualifiers[..] {
        _ if request.is_own_member() => {
            prefer(candidates, |it| !it.rank.is_other_file);
            true
        }
        [] | [.., "super" | "crate"] => true,
        // A path may lead through aliases and re-exports, so its end alone can do.
        ref all @ [.., last] => {
            (0..all.len()).any(|start| prefer(candidates, |it| it.is_in(&all[start..])))
                || prefer(candidates, |it| modules(&it.file).any(|name| name == last.as_bytes()))
        }
    }
}

impl Candidate {
    /// Whether `qualifiers` are the innermost scopes around it.
    fn is_in(&self, qualifiers: &[&str]) -> bool {
        let scopes = self.definition.scope.split('.').filter(|it| !it.is_empty());
        let mut path = modules(&self.file).chain(scopes.map(str::as_bytes)).rev();
        qualifiers.iter().rev().all(|qualifier| path.next() == Some(qualifier.as_bytes()))
    }

    /// Whether it is the sort of thing that can stand where the name does, in `language`.
    fn has_role(&self, request: &Request, context: Context, language: &Language) -> bool {
        let dots_tell =
            request.before.is_some() && self.language.is_some_and(|it| it.has_object_dots);
        match self.definition.role {
            role if context.is_tag => matches!(role, Role::Type | Role::Declaration),
            _ if !dots_tell => true,
            // A macro can use the fields that its own file defines.
            Role::Field => {
                context.is_member || language.has_bare_members || !self.rank.is_other_file
            }
            _ => !context.is_member || !self.definition.scope.is_empty(),
        }
    }

    fn is_constructor(&self, name: &str) -> bool {
        self.definition.role == Role::Function
            && self.definition.scope.rsplit('.').next() == Some(name)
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
