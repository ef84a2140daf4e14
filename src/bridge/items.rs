//! The only place that makes xref items.

use emacs::{Result, Value};
use rxref_core::text::{FileHits, Hit};

use super::spelling::Names;

/// The list of xref match items for `files`.  The hits of a file share its name.
pub fn to_lisp<'e>(names: &Names<'e>, files: &[FileHits]) -> Result<Value<'e>> {
    let (env, count) = (names.env, files.iter().map(|file| file.hits.len()).sum());
    names.admit(count)?;
    let (make, mut items) = (env.intern("rxref--make-item")?, Vec::with_capacity(count));
    for file in files {
        let name = names.decode(&file.name)?;
        for hit in &file.hits {
            let Hit { line, column, length, offset, ends_line, is_unsure, .. } = *hit;
            let (summary, [before, after]) = (hit.summary.as_str(), hit.neighbours.map(u32::from));
            items.push(make.call((
                name, line, column, length, summary, offset, ends_line, before, after, is_unsure,
            ))?);
        }
    }
    env.list(&items)
}
