//! The only place that makes xref items.

use emacs::{Env, Result, Value};

use super::lisp::Names;
use crate::text::FileHits;

/// The list of xref match items for `files`.  The hits of a file share its name.
pub fn to_lisp<'e>(env: &'e Env, files: &[FileHits]) -> Result<Value<'e>> {
    let (names, make) = (Names::new(env)?, env.intern("rxref--make-item")?);
    let mut items = Vec::with_capacity(files.iter().map(|file| file.hits.len()).sum());
    for file in files {
        let name = names.decode(&file.name)?;
        for hit in &file.hits {
            let summary = hit.summary.as_str();
            items.push(make.call((name, hit.line, hit.column, hit.length, summary, hit.offset))?);
        }
    }
    env.list(&items)
}
