//! Finds the binding of a local or a parameter.

use std::ops::Range;

use super::marks::{Container, Marks};

/// A name is bound this often in one file at most, for all that is looked at.
const MAX_BINDINGS: usize = 2000;

/// The binding that the name at `point` refers to, if a block around it has one.
pub fn binding(marks: &Marks, text: &str, point: Range<usize>) -> Option<Range<usize>> {
    let name = text.get(point.clone())?;
    let is_same = |range: &&Range<usize>| text.get((*range).clone()) == Some(name);
    // The innermost block or scope around `at`, and the innermost binder within that.
    let surroundings = |at: usize| {
        let mut around = marks.containers.iter().rev().filter(|it| it.0.contains(&at)).peekable();
        let binder = around.peek().filter(|it| it.1 == Container::Binder).map(|it| &it.0);
        let block =
            around.find(|it| it.1 != Container::Binder).filter(|it| it.1 == Container::Block);
        Some((&block?.0, binder))
    };
    let shared: Vec<_> = (marks.nonlocals.iter().filter(is_same).take(MAX_BINDINGS))
        .filter_map(|range| Some(surroundings(range.start)?.0))
        .collect();
    let mut bindings: Vec<_> = marks.locals.iter().filter(is_same).collect();
    bindings.sort_by_key(|range| range.start.abs_diff(point.start));
    let visible = bindings.into_iter().take(MAX_BINDINGS).filter_map(|range| {
        let (block, binder) = surroundings(range.start)?;
        let is_visible = block.contains(&point.start)
            && !shared.contains(&block)
            && (*range == point || binder.is_none_or(|binder| binder.end <= point.start));
        // A binder shadows what came before it.  Otherwise the first assignment binds.
        let order = if binder.is_some() { range.start as isize } else { -(range.start as isize) };
        is_visible.then_some((block.start, usize::MAX - block.end, order, range))
    });
    visible.max_by_key(|&(start, end, order, _)| (start, end, order)).map(|it| it.3.clone())
}
