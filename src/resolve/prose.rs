//! Names in comments and strings: those that are code after all, and those that are mere words.

use std::ops::Range;

use rxref_facts::{Kind, ScopeId, Sort, Space};
use rxref_languages::edges;

use super::Resolver;
use super::value::{Def, Unit};
use super::walk::Wanted;

/// What stands before the name in a doc comment's link, in one language or another.
const LINKS: [&str; 9] =
    ["[", "[`", "{@link ", "{@linkcode ", "@see ", "cref=\"", "@ref ", "\\ref ", ":`"];

/// What starts the description of a parameter.
const TAGS: [&str; 8] =
    ["@param", "@arg", "@tparam", "\\param", ":param", ":type", "<param", "<typeparam"];

impl<'a> Resolver<'a> {
    /// What the name at `range` means, if it is code in a comment or a string.  A tag is only
    /// held against the parameters among `own`.
    pub fn code_in_prose(
        &self,
        unit: &'a Unit,
        range: &Range<usize>,
        own: &[Def<'a>],
    ) -> Vec<Def<'a>> {
        let (line, at) = (edges::before(&unit.text, range.start), range.start as u32);
        let is_documented = |def: &Def| {
            matches!(def.sort, Sort::Parameter | Sort::TypeParameter)
                && def.unit == unit
                && def.owner().is_some_and(|it| it.extent.doc.has(at))
        };
        let path_start =
            line.trim_end_matches(|it: char| it.is_alphanumeric() || "_.:#~".contains(it));
        let is_link = LINKS.iter().any(|it| path_start.ends_with(it))
            && !path_start
                .trim_end_matches('[')
                .ends_with(|it: char| it.is_alphanumeric() && path_start.ends_with('['))
            && is_documentation(unit, range.start);
        if own.iter().any(is_documented) && (is_link || is_tagged(line)) {
            return own.to_vec();
        }
        let path = if is_link {
            &unit.text[range.start - (line.len() - path_start.len())..range.end]
        } else {
            &unit.text[range.clone()]
        };
        if is_link || is_exported(unit, range) { self.path(unit, at, path) } else { Vec::new() }
    }

    /// What the dotted `path` means, in a text at the byte `at`.
    fn path(&self, unit: &'a Unit, at: u32, path: &'a str) -> Vec<Def<'a>> {
        let walk = &self.walks[0];
        walk.start(unit, at as usize);
        // A doc comment sees what the inside of its definition does.
        let documented = unit.symbols.iter().find(|it| it.extent.doc.has(at));
        let scope = documented.map_or_else(|| unit.scope_at(at), |it| it.inner.unwrap_or(it.scope));
        let wanted =
            |name| Wanted { space: Space::ANY | Space::MACRO, ..Wanted::plain(unit, name) };
        let mut names = path.split(['.', ':', '#', '~']).filter(|it| !it.is_empty());
        let first = names.next().unwrap_or(path);
        let own = || walk.member(&walk.this(unit, scope), wanted(first));
        let start = walk.bare(unit, scope, u32::MAX, wanted(first)).sure().unwrap_or_else(own);
        names.fold(start, |of, name| walk.member(&walk.settle(of), wanted(name))).defs().to_vec()
    }
}

impl Unit {
    /// The innermost scope that has the byte `at`.
    pub fn scope_at(&self, at: u32) -> ScopeId {
        let around = self.scope_ids().filter(|&it| self[it].span.has(at));
        around.max_by_key(|&it| (self[it].span.start, it)).unwrap_or_default()
    }
}

fn is_documentation(unit: &Unit, at: usize) -> bool {
    unit.layout.surroundings([at].into_iter()) == [Kind::Comment]
        || unit.symbols.iter().any(|it| it.extent.doc.has(at as u32))
}

/// Whether a name after `line` is the parameter of a tag.  A type may stand between them.
fn is_tagged(line: &str) -> bool {
    let after = TAGS.iter().find_map(|tag| line.rsplit_once(tag)).map(|it| it.1.trim_start());
    let is_type = |text: &str| text.ends_with(['$', '"']) && text.split(' ').count() <= 2;
    let without_type = |text: &str| {
        text.rsplit(['}', ']']).next().is_some_and(|it| it.trim_matches([' ', '[']).is_empty())
    };
    after.is_some_and(|it| is_type(it) || without_type(it))
        || line.trim_start_matches([' ', '\t', '*', '/']) == "@"
}

/// Whether the name at `range` is a whole string in the list of what its module exports.
fn is_exported(unit: &Unit, range: &Range<usize>) -> bool {
    let (list, before) = (unit.language.naming.exports, &unit.text[..range.start]);
    let is_open = |start: usize| !before[start..].contains([']', ')']);
    !list.is_empty()
        && before.ends_with(['"', '\''])
        && unit.text[range.end..].starts_with(['"', '\''])
        && before.rfind(list).is_some_and(is_open)
}

/// Whether the name at `range` stands as a word of a sentence would.
pub fn is_in_sentence(text: &str, range: &Range<usize>) -> bool {
    let after = &text[range.end..];
    let after = after.strip_prefix(['.', ',', ';', ':', '!', '?']).unwrap_or(after);
    text[range.clone()].chars().skip(1).all(char::is_lowercase)
        && text[..range.start].ends_with([' ', '\t', '\n'])
        && after.chars().next().is_none_or(|it| it.is_whitespace() || "\"'".contains(it))
}
