//! Where definitions, scopes and calls stand in the text.
//!
//! A reader says which piece of the text it is reading, with [`Builder::at`].  A scope that starts
//! there has that span, and a symbol's text is at most that, until the reader narrows it.

use std::ops::Range;

use super::{Builder, ExprId, Extent, Facts, Kind, ScopeId, Sort, Span, SymbolId, allowance};

/// The arguments of a call.  By default they are not written, as after a bare decorator.
#[derive(Default)]
pub struct Arguments {
    /// All of them, with the parentheses if they have any.
    pub span: Span,
    pub items: Vec<(Span, ExprId)>,
}

impl Arguments {
    /// None so far, between the parentheses of `list`.
    pub fn within(list: impl Into<Span>) -> Self {
        Self { span: list.into(), items: Vec::new() }
    }

    /// Adds the `value` that is written at `span`, which may be outside the parentheses.
    pub fn push(&mut self, span: impl Into<Span>, value: ExprId) {
        let span = span.into();
        self.span = self.span.hull(span);
        allowance::push(&mut self.items, (span, value));
    }

    pub fn get(&self, index: usize) -> Option<ExprId> {
        self.items.get(index).map(|it| it.1)
    }

    pub fn values(&self) -> Vec<ExprId> {
        self.items.iter().map(|it| it.1).collect()
    }
}

impl Builder<'_> {
    /// Runs `read` on the piece of the text at `span`.
    pub fn at<T>(&mut self, span: impl Into<Span>, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.here, span.into());
        let result = read(self);
        self.here = outer;
        result
    }

    /// Goes back to the scope `outer`.  Those that were entered since then end at the byte `end`.
    pub fn leave(&mut self, outer: ScopeId, end: usize) {
        while self.scope > outer {
            let scope = self.scope;
            self[scope].span.end = self[scope].span.end.min(end as u32);
            self.scope = self[scope].parent;
        }
        self.scope = outer;
    }

    /// Gives `symbol` its text, whose header ends at the byte `end`.
    pub fn measure(&mut self, symbol: SymbolId, whole: impl Into<Span>, end: usize) {
        let (whole, extent) = (whole.into(), &mut self[symbol].extent);
        (extent.whole, extent.header) = (whole, Span { end: end as u32, ..whole });
    }
}

/// Fills in what the reader has left open.  A comment is a doc comment if it starts with one of the
/// words of `marks`, or if there are none.
pub(super) fn complete(facts: &mut Facts, text: &str, marks: &str) {
    for id in 0..facts.scopes.len() {
        let (own, parent) = (facts.scopes[id].span, facts[facts.scopes[id].parent].span);
        if own.end == u32::MAX {
            let end = if parent.has(own.start) { parent.end } else { own.end };
            facts.scopes[id].span.end = end.min(text.len() as u32);
        }
    }
    let comments = facts.layout.prose.iter().filter(|it| it.1 == Kind::Comment);
    let trimmed = |it: &Range<usize>| {
        Some(it.start..it.start + text.get(it.clone())?.trim_end().len()).map(Span::from)
    };
    let comments =
        Comments { text, marks, all: comments.filter_map(|it| trimmed(&it.0)).collect() };
    for id in (0..facts.symbols.len() as u32).map(SymbolId) {
        let (name, Extent { mut whole, mut header, mut doc }) = (facts[id].span, facts[id].extent);
        if header.is_empty() {
            (whole, header) = (name, name);
        }
        let has_doc = match facts[id].sort {
            Sort::Import | Sort::Parameter | Sort::TypeParameter | Sort::Label => false,
            _ => !whole.is_empty() && (!marks.is_empty() || !facts.is_local(id)),
        };
        if has_doc && doc.is_empty() {
            let is_datum = matches!(facts[id].sort, Sort::Field | Sort::Constant | Sort::Variable);
            let beside = || comments.after(whole).filter(|_| is_datum && marks.is_empty());
            doc = comments.before(whole, header).or_else(beside).unwrap_or_default();
        }
        facts.symbols[id.0 as usize].extent = Extent { whole: whole.hull(name), header, doc };
    }
}

struct Comments<'t> {
    text: &'t str,
    marks: &'t str,
    /// In order.
    all: Vec<Span>,
}

impl Comments<'_> {
    fn spell(&self, start: u32, end: u32) -> &str {
        self.text.get(start as usize..end as usize).unwrap_or("")
    }

    fn is_doc(&self, comment: Span) -> bool {
        let own = self.spell(comment.start, comment.end);
        let is_marked = self.marks.split_ascii_whitespace().any(|it| own.starts_with(it));
        is_marked || self.marks.is_empty() && !own.starts_with("#!")
    }

    /// Whether there is no code and no empty line from `start` to `end`.
    fn touches(&self, start: u32, end: u32) -> bool {
        let gap = self.spell(start, end);
        gap.trim_start().is_empty() && gap.matches('\n').count() <= 1
    }

    fn starts_line(&self, comment: Span) -> bool {
        let before = self.spell(0, comment.start).trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    /// The last run of doc comments above a definition, or among its annotations.
    fn before(&self, whole: Span, header: Span) -> Option<Span> {
        let earlier = &self.all[..self.all.partition_point(|it| it.start < header.start)];
        let (mut edge, mut run) = (whole.start, None::<Span>);
        for &comment in earlier.iter().rev() {
            let is_inline = !self.marks.is_empty() && comment.end + 1 >= edge;
            let is_near = self.touches(comment.end, run.map_or(edge, |it| it.start));
            if !is_near || !is_inline && !self.starts_line(comment) {
                break;
            } else if self.is_doc(comment) {
                run = Some(run.unwrap_or_default().hull(comment));
                // A block is all of the doc.
                if self.spell(comment.start, comment.end).ends_with("*/") {
                    break;
                }
            } else if run.is_some() {
                break;
            }
            edge = edge.min(comment.start);
        }
        run
    }

    /// The comment at the end of the line that `whole` ends in.
    fn after(&self, whole: Span) -> Option<Span> {
        let comment = *self.all.get(self.all.partition_point(|it| it.start < whole.end))?;
        let gap = self.spell(whole.end, comment.start);
        gap.trim_start_matches([' ', '\t', ',', ';']).is_empty().then_some(comment)
    }
}
