//! Dependency roots.
