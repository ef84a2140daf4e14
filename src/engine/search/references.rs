//! Finds a name where it is a whole symbol.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};
use regex::Regex;
use rxref_core::regexp;
use rxref_core::text::{Edges, Syntax};
use rxref_languages::Language;

use super::{Document, Needle, Pattern, Search};

pub struct Symbol {
    needle: Needle,
    regex: Regex,
    /// Present if the name is of a language that ignores case.
    in_any_case: Option<Regex>,
    edges: Edges,
}

impl Symbol {
    /// The ends and the case of `name` count as in the language that the user is in.
    pub fn new(name: &str, Search { scope, editor, .. }: &Search) -> Result<Self> {
        ensure!(!name.is_empty() && !name.contains('\n'), "A name must be one line of text");
        let syntax = scope.modes.named(scope.mode.as_deref().unwrap_or(""), *editor)?;
        let is_symbol = |end: Option<char>| syntax.is_constituent(end.unwrap_or(' '), *editor);
        let edges =
            Edges::Name([is_symbol(name.chars().next())?, is_symbol(name.chars().next_back())?]);
        let language = Language::of_buffer(scope.current.as_deref(), scope.mode.as_deref());
        let regex = Regex::new(&regex::escape(name))?;
        if !language.is_some_and(|it| it.ignores_case) {
            return Ok(Self { needle: Needle::symbol(name), regex, in_any_case: None, edges });
        }
        let in_any_case = Some(Regex::new(&regexp::in_any_case(name))?);
        Ok(Self { needle: Needle::symbol_in_any_case(name), regex, in_any_case, edges })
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
    let (mut ranges, mut from) = (Vec::new(), first.start());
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
