//! M-.: the definitions of one name, narrowed by what stands around it, best first.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::LazyLock;

use anyhow::{Result, ensure};
use bstr::ByteSlice;
use regex::Regex;

use super::table::common_length;
use super::{Definition, Finder, Language, Role, is_word};
use crate::files;
use crate::search::{Document, Found, Needle, Root};
use crate::text::{self, FileHits, Hit};

/// Files whose names are no part of their module's.
const PACKAGE_FILES: [&str; 5] = ["mod", "lib", "__init__", "index", "main"];

/// The qualifiers, or the object, at the end of the text before a name.
static QUALIFIERS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?:[\w$]+(?:(?:::)?<[\w\s,*&:]*>)?(?:::|\.))+\z").expect("the pattern is valid")
});

/// The identifier as it stands in the current buffer.
pub struct Point {
    pub text: String,
    pub range: Range<usize>,
    /// The buffer's file, as the user spells it.
    pub name: Vec<u8>,
}

pub struct Answer {
    pub files: Vec<FileHits>,
    /// A library may have better: these are declarations, or not in the scope that was named.
    pub is_doubtful: bool,
}

/// What is asked for.
#[derive(Default)]
struct Request<'a> {
    name: &'a str,
    /// The scopes before the name, outermost first.
    qualifiers: Vec<&'a str>,
    /// They are surely scopes.  What stands before a dot may well be a variable.
    is_path: bool,
    /// The text before the name, if it is at point.
    before: Option<&'a str>,
}

struct Candidate {
    file: Vec<u8>,
    hit: Hit,
    definition: Definition,
    is_c: bool,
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
        let point = point.filter(|it| it.text.get(it.range.clone()) == Some(identifier));
        let mut request = Request::at(identifier, point);
        if let Some(point) = point
            && let Some(range) = self.binding(point, &request)?
        {
            let files = vec![FileHits {
                name: point.name.clone(),
                hits: text::locate(&point.text, &[range]),
            }];
            return Ok(Found {
                results: vec![Answer { files, is_doubtful: false }],
                skipped: Vec::new(),
            });
        }
        // In Lisp and in shell scripts, `a/b` and `a::b` can be plain names.
        let mut found = self.candidates(identifier)?;
        if found.results.is_empty()
            && let Some(qualified) = Request::qualified(identifier)
        {
            found = self.candidates(qualified.name)?;
            request = qualified;
        }
        let mut candidates: Vec<_> = found.results.into_iter().flatten().collect();
        let is_doubtful = request.narrow(&mut candidates);
        let limit = self.search.scope.max_results;
        ensure!(candidates.len() <= limit, "More than {limit} results; raise rxref-max-results");
        candidates.sort_by_key(|it| it.rank);
        let files = candidates.into_iter().map(|it| FileHits { name: it.file, hits: vec![it.hit] });
        let answer = Answer { files: files.collect(), is_doubtful };
        Ok(Found { results: vec![answer], skipped: found.skipped })
    }

    fn binding(&self, point: &Point, request: &Request) -> Result<Option<Range<usize>>> {
        let is_member = request.is_member()
            || request.is_path
            || request.before.is_some_and(|it| it.ends_with('@'));
        match self.current_language().filter(|_| !is_member && request.tag().is_none()) {
            Some(language) => language.binding(&point.text, point.range.clone(), self.search.job),
            None => Ok(None),
        }
    }

    fn current_language(&self) -> Option<&'static Language> {
        let scope = self.search.scope;
        let by_name = scope.current.as_deref().and_then(Language::of_file);
        by_name.or_else(|| Language::of_mode(scope.mode.as_deref()?))
    }

    fn candidates(&self, name: &str) -> Result<Found<Vec<Candidate>>> {
        let (search, needle) = (self.search, Needle::symbol(name));
        let admitted = search.candidates(&needle.probe)?;
        let files = search
            .job
            .filter_map(&admitted, |(), &it| Ok((!self.lacks(it.1, name)).then_some(it)))?;
        let family = match self.current_language() {
            Some(language) => Some(language.family.to_owned()),
            None => search.language()?,
        };
        search.visit_files(&files, &needle, |document| {
            let language = self.language(document)?;
            let is_c = language.is_some_and(Language::is_c);
            if !may_define(document.text, name, is_c) {
                return Ok(None);
            }
            let definitions = self.definitions(document, |it| it == name.as_bytes())?;
            if definitions.is_empty() {
                return Ok(None);
            }
            let own = language.map_or_else(|| document.language(), |it| Ok(it.family.into()))?;
            let rank = rank(document, Some(own) != family);
            let ranges: Vec<_> = definitions.iter().map(|it| it.range.clone()).collect();
            let hits = text::locate(document.text, &ranges).into_iter().zip(definitions);
            let candidate = |(hit, definition)| Candidate {
                file: document.name.clone(),
                hit,
                definition,
                is_c,
                rank,
            };
            Ok(Some(hits.map(candidate).collect()))
        })
    }
}

impl<'a> Request<'a> {
    fn at(name: &'a str, point: Option<&'a Point>) -> Self {
        let Some(Point { text, range, .. }) = point else {
            return Self { name, ..Self::default() };
        };
        let before = &text[text.ceil_char_boundary(range.start.saturating_sub(300))..range.start];
        let path = QUALIFIERS.find(before).map_or("", |it| it.as_str());
        // Template arguments are no scopes.
        let outside = path.split('<').map(|it| it.split_once('>').map_or(it, |it| it.1));
        let qualifiers = outside.flat_map(|it| it.split([':', '.'])).filter(|it| !it.is_empty());
        Self {
            name,
            qualifiers: qualifiers.collect(),
            is_path: path.ends_with("::"),
            before: Some(before),
        }
    }

    /// The request for `M::C`, `pkg.Func`, `A#run` or `space/name`.
    fn qualified(identifier: &'a str) -> Option<Self> {
        let mut qualifiers: Vec<_> =
            identifier.split([':', '.', '#', '/']).filter(|it| !it.is_empty()).collect();
        let name = qualifiers.pop().filter(|name| *name != identifier)?;
        Some(Self { name, is_path: !qualifiers.is_empty(), qualifiers, before: None })
    }

    fn is_member(&self) -> bool {
        let before = self.before.unwrap_or("");
        before.ends_with('.') && !before.ends_with("..") || before.ends_with("->")
    }

    /// The `struct` or its like that stands before the name.
    fn tag(&self) -> Option<&str> {
        self.before?.split_whitespace().next_back().filter(|it| {
            ["struct", "union", "enum"]
                .contains(&it.rsplit(|it| !is_word(it as u8)).next().unwrap_or(""))
        })
    }

    /// Keeps the candidates that fit best, and returns whether even those are doubtful.
    fn narrow(&self, candidates: &mut Vec<Candidate>) -> bool {
        let mut prefer = |is_better: &dyn Fn(&Candidate) -> bool| {
            let has_any = candidates.iter().any(is_better);
            candidates.retain(|it| !has_any || is_better(it));
            has_any
        };
        let qualifiers = &self.qualifiers[..];
        let is_relative = ["self", "Self", "this", "super", "crate"]
            .contains(qualifiers.last().unwrap_or(&"self"));
        // A path may lead through aliases and re-exports, so its end alone can do.
        let is_in_scope = is_relative
            || (0..qualifiers.len()).any(|start| prefer(&|it| it.is_in(&qualifiers[start..])))
            || prefer(&|it| {
                it.modules()
                    .any(|module| qualifiers.last().is_some_and(|it| it.as_bytes() == module))
            });
        if self.tag().is_some() {
            prefer(&|it| it.definition.role == Role::Type);
        } else if self.before.is_some() {
            let has_object = self.is_member();
            prefer(&|it| match it.definition.role {
                _ if !it.is_c => true,
                // A member needs no object in the code of its own class.
                Role::Field => has_object || !it.rank.is_other_file && !it.file.ends_with(b".c"),
                _ => !has_object || !it.definition.scope.is_empty(),
            });
        }
        let is_defined = prefer(&|it| it.definition.role != Role::Declaration);
        let is_constructor = |it: &Candidate| {
            it.definition.role == Role::Function
                && it.definition.scope.rsplit('.').next() == Some(self.name)
                && (it.is_c || it.file.ends_with(b".java"))
        };
        prefer(&|it| !is_constructor(it));
        !is_defined || self.is_path && !is_in_scope
    }
}

impl Candidate {
    /// The directories of its file and the file's stem, which name modules in many languages.
    fn modules(&self) -> impl DoubleEndedIterator<Item = &[u8]> {
        let stem = self.file.rsplit_str("/").next().and_then(|base| base.split_str(".").next());
        let stem = stem.filter(|stem| !PACKAGE_FILES.iter().any(|it| it.as_bytes() == *stem));
        let dirs = files::parent(&self.file).split(|&byte| byte == b'/');
        dirs.filter(|dir| !dir.is_empty()).chain(stem)
    }

    /// Whether `qualifiers` are the innermost scopes around it.
    fn is_in(&self, qualifiers: &[&str]) -> bool {
        let scopes = self.definition.scope.split('.').filter(|it| !it.is_empty());
        let mut path = self.modules().chain(scopes.map(str::as_bytes)).rev();
        qualifiers.iter().rev().all(|qualifier| path.next() == Some(qualifier.as_bytes()))
    }
}

fn rank(document: &Document, is_other_language: bool) -> Rank {
    let scope = document.search.scope;
    let directories = |name| files::parent(name).split(|&byte| byte == b'/').collect::<Vec<_>>();
    let (own, current) =
        (directories(document.true_name), directories(scope.current.as_deref().unwrap_or(b"")));
    Rank {
        is_other_file: !document.is_current(),
        is_external: matches!(scope.roots.first(), Some(Root::Tree { name, .. }) if !document.name.starts_with(name)),
        is_other_language,
        shared_directories: Reverse(common_length(&own[..own.len() - 1], &current)),
        depth: own.len(),
    }
}

/// Whether `name` stands in `text` other than as a plain use.  It saves most parses.
fn may_define(text: &str, name: &str, is_c: bool) -> bool {
    let text = text.as_bytes();
    memchr::memmem::find_iter(text, name).any(|at| {
        let (before, after) = (&text[at.saturating_sub(200)..at], &text[at + name.len()..]);
        let joins = |own: Option<u8>, other: Option<&u8>| {
            [own, other.copied()]
                .iter()
                .all(|it| it.is_some_and(|it| it.is_ascii_alphanumeric() || it == b'_'))
        };
        let is_part = joins(name.bytes().next(), before.last())
            || joins(name.bytes().next_back(), after.first());
        !is_part && !(is_c && super::c::is_plain_use(before, after))
    })
}
