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
pub mod regexp;
pub mod resolve;
pub mod roots;
pub mod rpc;
pub mod search;
pub mod text;
