//! The only place that makes xref items.

use emacs::{Env, Result, Value};

use super::lisp::Names;
use crate::text::{FileHits, Hit};

/// The list of xref match items for `files`.  The hits of a file share its name.
pub fn to_lisp<'e>(env: &'e Env, files: &[FileHits]) -> Result<Value<'e>> {
    let (names, make) = (Names::new(env)?, env.intern("rxref--make-item")?);
    let mut items = Vec::with_capacity(files.iter().map(|file| file.hits.len()).sum());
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
