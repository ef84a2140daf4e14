//! Tells a definition from a call, from other code, and from comments and strings.

use std::ops::Range;

use anyhow::Result;

use super::{Definition, Finder, Role};
use crate::search::{Document, Needle, Pattern};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Definition,
    Call,
    Code,
    Comment,
    String,
}

/// The matches of `pattern` that are of one of `kinds`.
pub struct OfKinds<'a> {
    pub finder: &'a Finder<'a>,
    pub pattern: &'a dyn Pattern,
    pub kinds: &'a [Kind],
}

/// What tells the kinds of a file's references apart.  Each list is in order.
#[derive(Default)]
pub struct Layout {
    pub definitions: Vec<Definition>,
    /// Comments, strings, and the code inside strings.  They may nest.
    pub prose: Vec<(Range<usize>, Kind)>,
    /// Where the called names start.  Without this, a parenthesis marks a call.
    pub calls: Option<Vec<usize>>,
}

impl Pattern for OfKinds<'_> {
    fn needle(&self) -> &Needle {
        self.pattern.needle()
    }

    fn find(&self, document: &Document, _limit: usize) -> Result<Vec<Range<usize>>> {
        let mut ranges = self.pattern.find(document, usize::MAX)?;
        if !ranges.is_empty() {
            let layout = self.finder.layout(document)?;
            let mut kinds = layout.kinds(document.text, &ranges).into_iter();
            ranges.retain(|_| kinds.next().is_some_and(|kind| self.kinds.contains(&kind)));
        }
        Ok(ranges)
    }
}

impl Layout {
    /// The kind of each of `ranges`, which are in order.
    pub fn kinds(&self, text: &str, ranges: &[Range<usize>]) -> Vec<Kind> {
        let kind = |(range, around): (&Range<usize>, Kind)| {
            let next = self.definitions.partition_point(|it| it.range.end < range.end);
            let defined = self.definitions.get(next).filter(|it| it.range.end == range.end);
            let is_call = || match &self.calls {
                Some(calls) => calls
                    .get(calls.partition_point(|&it| it < range.start))
                    .is_some_and(|it| range.contains(it)),
                None => has_arguments(&text.as_bytes()[range.end..]),
            };
            match defined.map(|it| it.role) {
                Some(Role::Declaration) => Kind::Code,
                Some(_) => Kind::Definition,
                None if around == Kind::Code && is_call() => Kind::Call,
                None => around,
            }
        };
        ranges.iter().zip(self.surroundings(ranges.iter().map(|it| it.start))).map(kind).collect()
    }

    /// Whether each of `positions`, which are in order, is in a comment, a string or code.
    pub fn surroundings(&self, positions: impl Iterator<Item = usize>) -> Vec<Kind> {
        let (mut prose, mut open) = (self.prose.iter().peekable(), Vec::new());
        let kind = |at| {
            open.extend(std::iter::from_fn(|| prose.next_if(|it| it.0.start <= at)));
            while open.pop_if(|it| it.0.end <= at).is_some() {}
            open.last().map_or(Kind::Code, |it| it.1)
        };
        positions.map(kind).collect()
    }
}

/// Whether `rest`, which follows a name, starts with arguments, perhaps a template's first.
fn has_arguments(rest: &[u8]) -> bool {
    let rest = &rest[..rest.len().min(200)];
    let is_type = |&byte: &u8| super::is_word(byte) || b"<>:,*& ".contains(&byte);
    let length = rest.iter().take_while(|byte| is_type(byte)).count();
    let is_template = rest.starts_with(b"<") && rest[..length].ends_with(b">");
    rest[if is_template { length } else { 0 }..].trim_ascii_start().starts_with(b"(")
}
