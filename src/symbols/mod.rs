//! Definitions, and kinds of use.

/// Changes whenever stored definitions would differ, so that old caches are rebuilt.
pub const FORMAT: u64 = 0;
