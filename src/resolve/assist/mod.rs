//! Help while writing: what can be typed at point, what is being called there, and a file's outline.

mod candidates;
mod comments;
mod fields;
mod headers;
mod hints;
mod near;
mod outline;
mod signatures;

pub use candidates::{Candidate, Candidates, Distant, Reckoning, Typed, candidates};
pub use hints::{Hint, hint};
pub use outline::{Heading, outline};
use rxref_facts::Kind;

use crate::value::Unit;

/// Whether the byte `at` of `unit` is in a comment, a string or code.
fn surroundings(unit: &Unit, at: usize) -> Kind {
    unit.layout.surroundings([at].into_iter())[0]
}

/// The line of `text` up to the byte `at`, less the blanks at its end.
fn line_before(text: &str, at: usize) -> &str {
    text[..at].rsplit('\n').next().unwrap_or_default().trim_end()
}
