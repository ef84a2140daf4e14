//! Finds a name where it is a whole symbol.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};
use regex::Regex;
use rxref_core::regexp;
use rxref_core::text::{Edges, Syntax};
use rxref_languages::{Language, edges, keywords};

use super::{Document, Needle, Pattern, Search};

pub struct Symbol {
    needle: Needle,
    regex: Regex,
    /// Present if the name is of a language that ignores case.
    in_any_case: Option<Regex>,
    edges: Edges,
    /// In prose, it is not the whole name where a dash joins it to a word.
    joins_dashes: bool,
}

impl Symbol {
    /// The ends and the case of `name` count as in the language that the user is in.
    pub fn new(name: &str, Search { scope, editor, .. }: &Search) -> Result<Self> {
        ensure!(!name.is_empty() && !name.contains('\n'), "A name must be one line of text");
        let syntax = scope.modes.named(scope.mode.as_deref().unwrap_or(""), *editor)?;
        let is_symbol = |end: Option<char>| syntax.is_constituent(end.unwrap_or(' '), *editor);
        let language = Language::of_buffer(scope.current.as_deref(), scope.mode.as_deref());
        // The syntax of Ruby mode does not tell that the `?` of `empty?` is part of the name.
        let last = name.floor_char_boundary(name.len() - 1);
        let ends_as_symbol = is_symbol(name.chars().next_back())?
            || language.is_some_and(|it| it.has_propertized_names && (it.is_in_name)(name, last));
        let edges = Edges::Name([is_symbol(name.chars().next())?, ends_as_symbol]);
        let joins_dashes = name.contains('-')
            || match language {
                Some(language) => (language.is_in_name)("a-b", 1),
                None if keywords::is_prose_buffer(scope.current.as_deref(), &syntax.mode) => false,
                None => is_symbol(Some('-'))?,
            };
        let (needle, in_any_case) = if language.is_some_and(|it| it.ignores_case) {
            (Needle::symbol_in_any_case(name), Some(Regex::new(&regexp::in_any_case(name))?))
        } else {
            (Needle::symbol(name), None)
        };
        let regex = Regex::new(&regex::escape(name))?;
        Ok(Self { needle, regex, in_any_case, edges, joins_dashes })
    }
}

impl Pattern for Symbol {
    fn needle(&self) -> &Needle {
        &self.needle
    }

    fn find(&self, document: &Document, limit: usize) -> Result<Vec<Range<usize>>> {
        // In a file of C, `FOO` is not the `foo` of Fortran.
        let minds_case = || Language::of_file(&document.name).is_some_and(|it| !it.ignores_case);
        let regex = self.in_any_case.as_ref().filter(|_| !minds_case()).unwrap_or(&self.regex);
        let text = document.text;
        // Asking for a syntax can load a mode.
        if Language::of_file(&document.name).is_none()
            && regex.is_match(text)
            && is_prose(document)?
        {
            let is_in_name = if self.joins_dashes { edges::hyphenated } else { edges::plain };
            let is_whole =
                |range| Edges::Name([false; 2]).are_at(text, range, |at| Ok(is_in_name(text, at)));
            return matches(regex, 0, is_whole, document, limit);
        }
        whole(regex, self.edges, || document.syntax().cloned(), document, limit)
    }

    fn goes_by_lines(&self) -> bool {
        true
    }
}

/// Up to `limit` matches of `regex` in `document` that are whole symbols.
///
/// A language that is known here decides where its names end, and else `syntax` does.
pub fn whole(
    regex: &Regex,
    edges: Edges,
    syntax: impl FnOnce() -> Result<Arc<Syntax>>,
    document: &Document,
    limit: usize,
) -> Result<Vec<Range<usize>>> {
    let Document { text, search, .. } = *document;
    // Asking for a syntax can load a mode.
    let Some(first) = regex.find(text) else { return Ok(Vec::new()) };
    let by_name = Language::of_file(&document.name).filter(|_| edges != Edges::Regexp);
    let syntax = by_name.is_none().then(syntax).transpose()?;
    let by_mode = syntax.as_ref().and_then(|syntax| Language::of_mode(&syntax.mode));
    let language =
        by_name.or(by_mode.filter(|it| edges != Edges::Regexp || it.has_propertized_names));
    let is_whole = |range| match (language, &syntax) {
        (Some(it), _) => edges.are_at(text, range, |at| Ok((it.is_in_name)(text, at))),
        (None, Some(syntax)) => syntax.is_whole(text, range, edges, search.editor),
        (None, None) => Ok(false),
    };
    matches(regex, first.start(), is_whole, document, limit)
}

fn is_prose(document: &Document) -> Result<bool> {
    let mode = &document.syntax()?.mode;
    Ok(Language::of_mode(mode).is_none() && keywords::is_prose_buffer(Some(&document.name), mode))
}

/// Up to `limit` matches of `regex` in `document`, from the byte `from` on, that are whole.
fn matches(
    regex: &Regex,
    mut from: usize,
    is_whole: impl Fn(Range<usize>) -> Result<bool>,
    Document { text, search, .. }: &Document,
    limit: usize,
) -> Result<Vec<Range<usize>>> {
    let mut ranges = Vec::new();
    while let Some(found) = regex.find_at(text, from).filter(|_| ranges.len() < limit) {
        search.job.check()?;
        if is_whole(found.range())? {
            ranges.push(found.range());
            from = found.end();
        } else {
            from = text.ceil_char_boundary(found.start() + 1);
        }
    }
    Ok(ranges)
}
