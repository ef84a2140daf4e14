//! The definitions of one name, narrowed by what stands around it, best first.
//!
//! This is M-. where the resolver does not know, and with a name that was typed.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};
use bstr::ByteSlice;
use rxref_core::files;
use rxref_core::text::FileHits;
use rxref_facts::{Role, Space};
use rxref_languages::Language;
use rxref_languages::rules::{Dots, Receiver};

use crate::request::Request;
use crate::site::Site;
use crate::value::Unit;
use crate::{Answer, Basis, Files, Namesake, Point};

/// Files whose names are no part of their module's.
const PACKAGE_FILES: [&str; 5] = ["mod", "lib", "__init__", "index", "main"];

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

/// The definitions of `identifier`, which may be qualified, and may stand at `point`.
pub fn find(
    files: &dyn Files,
    language: Option<&Language>,
    identifier: &str,
    at: Option<(&Point, Option<Site>)>,
) -> Result<Answer> {
    ensure!(
        !identifier.is_empty() && !identifier.contains('\n'),
        "A name must be one line of text"
    );
    choose(files, language, identifier, at, files.namesakes(identifier)?)
}

/// Whether `range` is in a comment or a string, and neither its spelling nor a mark beside it
/// makes it a name.
pub fn is_word_of_prose(unit: &Unit, range: &Range<usize>) -> bool {
    let (before, word, after) =
        (&unit.text[..range.start], &unit.text[range.clone()], &unit.text[range.end..]);
    let is_plain = word.bytes().skip(1).all(|it| it.is_ascii_lowercase())
        || word.bytes().all(|it| it.is_ascii_uppercase());
    let marks = ["`", "#", "&", "::", "->", "struct ", "enum ", "union ", "link "];
    is_plain
        && unit.layout.is_prose(range.start)
        && !marks.iter().any(|it| before.ends_with(it))
        && !after.starts_with("()")
}

/// Like [`find`], for such a word at `point`.  "The" is in every file, so the search has a limit.
pub fn find_near(files: &dyn Files, point: &Point) -> Result<Answer> {
    let word = &point.text[point.range.clone()];
    let (candidates, is_complete) = files.near_namesakes(word)?;
    let answer = choose(files, point.language, word, Some((point, None)), candidates)?;
    Ok(if is_complete { answer } else { Answer { basis: Basis::Limited, ..answer } })
}

/// The best of `candidates`, which are spelled as all of `identifier`.
fn choose(
    files: &dyn Files,
    language: Option<&Language>,
    identifier: &str,
    at: Option<(&Point, Option<Site>)>,
    mut candidates: Vec<Namesake>,
) -> Result<Answer> {
    let language = language.unwrap_or(&Language::PLAIN);
    let origin = files.disk().origin.as_deref().unwrap_or(Path::new(""));
    let (mut request, site) = match at {
        Some((point, site)) => (Request::at(&point.text, point.range.clone()), site),
        None => (Request { name: identifier, ..Request::default() }, None),
    };
    let is_of_object = site.is_some_and(|it| it.is_of_object);
    let has_object = is_of_object || language.rules.dots == Dots::AfterObjects;
    if has_object && !request.is_path && !request.is_own_member() {
        request.qualifiers.clear();
    }
    // In Lisp and in shell scripts, `a/b` and `a::b` can be plain names.
    if let Some(qualified) = Request::qualified(identifier).filter(|_| candidates.is_empty()) {
        candidates = files.namesakes(qualified.name)?;
        request = qualified;
    }
    if candidates.is_empty() && language.submodules.is_some() {
        candidates = files.starts(&|path| {
            modules(path).next_back() == Some(request.name.as_bytes())
                && Language::of_file(path).is_some_and(|it| it.family == language.family)
        })?;
    }
    site.inspect(|site| site.keep_possible(&mut candidates));
    let is_in_scope = keep_in_scope(&request, origin, &mut candidates);
    if !is_in_scope && request.is_path && site.is_some_and(|it| it.is_of_stranger()) {
        candidates.clear();
    }
    let has_role = prefer(&mut candidates, |it| it.has_role(&request, site, language, origin));
    let is_defined = keep_defined(&mut candidates, site.is_some_and(|it| it.of.is_some()));
    if candidates.iter().any(|it| it.definition.role == Role::Type) {
        prefer(&mut candidates, |it| !it.is_constructor(request.name));
    }
    candidates.sort_by_cached_key(|it| it.rank(is_of_object, origin));
    let files = candidates.into_iter().map(|it| FileHits { name: it.file, hits: vec![it.hit] });
    let fits = is_defined && has_role && (is_in_scope || !request.is_path);
    Ok(Answer {
        files: files.collect(),
        basis: if fits { Basis::Name } else { Basis::DoubtfulName },
    })
}

/// Keeps the candidates that are better, if any are, and returns whether any are.
fn prefer(candidates: &mut Vec<Namesake>, is_better: impl Fn(&Namesake) -> bool) -> bool {
    let has_any = candidates.iter().any(&is_better);
    candidates.retain(|candidate| !has_any || is_better(candidate));
    has_any
}

/// Drops the declarations if there are definitions, and returns whether there are.  Where a
/// member is wanted, one that its own type does not define stays: it is an interface's.
fn keep_defined(candidates: &mut Vec<Namesake>, is_member: bool) -> bool {
    let owner = |it: &Namesake| it.definition.scope.rsplit('.').next().unwrap_or("").to_owned();
    let is_defined = |it: &Namesake| it.definition.role != Role::Declaration;
    let owners: HashSet<_> = candidates.iter().filter(|it| is_defined(it)).map(owner).collect();
    let is_abstract = |it: &Namesake| {
        is_member && !it.definition.scope.is_empty() && !owners.contains(&owner(it))
    };
    candidates.retain(|it| owners.is_empty() || is_defined(it) || is_abstract(it));
    !owners.is_empty()
}

/// Keeps the candidates in the scope that `request` names, and returns whether there are any.
fn keep_in_scope(request: &Request, origin: &Path, candidates: &mut Vec<Namesake>) -> bool {
    match request.qualifiers[..] {
        _ if request.is_own_member() => {
            prefer(candidates, |it| it.path == origin);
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

impl Namesake {
    fn rank(&self, is_of_object: bool, origin: &Path) -> Rank {
        let [own, theirs] = [&self.path, origin].map(|it| it.parent().unwrap_or(it));
        Rank {
            is_other_sort: is_of_object && self.definition.scope.is_empty(),
            is_other_file: self.path != origin,
            is_external: self.is_external,
            is_other_language: self.is_other_language,
            shared_directories: Reverse(own.iter().zip(theirs).take_while(|(a, b)| a == b).count()),
            depth: own.iter().count(),
        }
    }

    /// Whether `qualifiers` are the innermost scopes around it.
    fn is_in(&self, qualifiers: &[&str]) -> bool {
        let scopes = self.definition.scope.split('.').filter(|it| !it.is_empty());
        let mut path = modules(&self.file).chain(scopes.map(str::as_bytes)).rev();
        qualifiers.iter().rev().all(|qualifier| path.next() == Some(qualifier.as_bytes()))
    }

    /// Whether it is the sort of thing that can stand where the name does, in `language`.
    fn has_role(
        &self,
        request: &Request,
        site: Option<Site>,
        language: &Language,
        origin: &Path,
    ) -> bool {
        let is_member =
            request.is_member() || site.is_some_and(|it| it.of.is_some()) && !request.is_path;
        let dots_tell = request.before.is_some()
            && self.language.is_some_and(|it| it.rules.dots == Dots::AfterObjects);
        match self.definition.role {
            role if site.is_some_and(|it| it.space == Space::TAG) => {
                matches!(role, Role::Type | Role::Declaration)
            }
            _ if !dots_tell => true,
            // A macro can use the fields that its own file defines.
            Role::Field => {
                is_member || language.rules.receiver == Receiver::Implied || self.path == origin
            }
            _ => !is_member || !self.definition.scope.is_empty(),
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
