//! All that Emacs can ask, and the searches that answer it, on its own machine or on a host.

mod audit;
pub mod companion;
#[cfg(test)]
mod digest;
pub mod names;
pub mod project;
pub mod query;
pub mod remote;
pub mod search;
#[cfg(test)]
mod tests;

/// What the program says of itself.  Only a module of the same sources may talk to it.
pub const VERSION: &str =
    concat!("rxref-companion ", env!("CARGO_PKG_VERSION"), " ", env!("SOURCES"));
