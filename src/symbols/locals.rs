//! Finds the binding of a local or a parameter.

use std::cmp::Reverse;
use std::ops::Range;

use super::marks::{Container, Marks, Use};

/// Of the bindings of one name in one file, only this many near point are looked at.
const MAX_BINDINGS: usize = 2000;

/// The binding that the name at `point` refers to, if a block around it has one.
pub fn binding(marks: &Marks, text: &str, point: Range<usize>) -> Option<Range<usize>> {
    let name = text.get(point.clone())?;
    let mut uses: Vec<_> =
        marks.uses.iter().filter(|(range, _)| text.get(range.clone()) == Some(name)).collect();
    uses.sort_by_key(|(range, _)| range.start.abs_diff(point.start));
    uses.truncate(MAX_BINDINGS);
    if uses.contains(&&(point.clone(), Use::Label)) {
        return None;
    }
    let around = |at| marks.containers.iter().rev().filter(move |it| it.0.contains(&at));
    // The innermost block around `at`, unless a scope is nearer, and the binder within that.
    let place = |at| {
        let binder = around(at).next().filter(|it| it.1 == Container::Binder).map(|it| &it.0);
        let block = around(at).find(|it| it.1 != Container::Binder).filter(|it| it.1.is_block());
        Some((&block?.0, binder))
    };
    let nonlocals = uses.iter().filter(|it| it.1 == Use::Nonlocal);
    let shared: Vec<_> = nonlocals.filter_map(|it| Some(place(it.0.start)?.0)).collect();
    let frame = around(point.start).find(|it| it.1 == Container::Frame).map_or(0, |it| it.0.start);
    let outsides = marks.outsides.iter().filter(|it| it.contains(&point.start));
    let hidden: Vec<_> = (outsides.take(MAX_BINDINGS))
        .filter_map(|part| around(part.start).find(|it| it.1.is_block() && it.0.start < part.start))
        .map(|it| &it.0)
        .collect();
    let visible = uses.iter().filter_map(|(range, how)| {
        let (block, binder) = match how {
            Use::Local | Use::Assigned => place(range.start)?,
            Use::Hoisted => (&around(range.start).find(|it| it.1 == Container::Routine)?.0, None),
            Use::Nonlocal | Use::Label => return None,
        };
        let is_visible = block.contains(&point.start)
            && range.start >= frame
            && !shared.contains(&block)
            && !hidden.contains(&block)
            && (*range == point || binder.is_none_or(|binder| binder.end <= point.start));
        // An inner block shadows an outer one, and a binder what came before it.
        let depth = (*how != Use::Assigned).then_some((block.start, Reverse(block.end)));
        is_visible.then_some(((depth, binder.map(|it| it.start), Reverse(range.start)), range))
    });
    visible.max_by_key(|(order, _)| *order).map(|(_, range)| range.clone())
}
