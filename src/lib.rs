//! The native half of rxref.  `docs/architecture.org` maps the modules.

mod bridge;
pub mod companion;
pub mod files;
pub mod index;
pub mod job;
pub mod languages;
pub mod names;
pub mod platform;
pub mod project;
pub mod query;
pub mod regexp;
pub mod remote;
pub mod resolve;
pub mod roots;
pub mod rpc;
pub mod search;
pub mod text;

/// What the program says of itself.  Only a module of the same sources may talk to it.
pub const VERSION: &str =
    concat!("rxref-companion ", env!("CARGO_PKG_VERSION"), " ", env!("SOURCES"));
