//! The scope that every search has.

use std::sync::Arc;

use emacs::{Result, Value, defun};
use rxref_core::text::Modes;
use rxref_engine::search::{Buffer, Scope};

use super::files;
use super::lisp::Plist;

/// Return a description of a buffer that visits the true NAME in MODE, for `rxref--scope'.
/// If MODIFIED is non-nil, the buffer's text is asked for once, and kept.
#[defun]
fn make_buffer(name: Vec<u8>, mode: String, modified: Value) -> Result<Arc<Buffer>> {
    Ok(Arc::new(Buffer::new(name, mode, modified.is_not_nil())))
}

/// Reads a scope that `rxref--scope` made.
pub fn read(scope: Plist) -> Result<Scope> {
    let buffers: Vec<&Arc<Buffer>> = scope.elements(":buffers")?;
    Ok(Scope {
        roots: scope.elements(":roots")?.into_iter().map(files::root).collect::<Result<_>>()?,
        buffers: buffers.into_iter().cloned().collect(),
        current: scope.get(":current")?,
        visited: scope.get(":visited")?,
        mode: scope.get(":mode")?,
        modes: scope.get::<&Arc<Modes>>(":modes")?.clone(),
        prompt: scope.get(":prompt")?,
        max_results: scope.get(":max-results")?,
        max_file_size: scope.get(":max-file-size")?,
    })
}
