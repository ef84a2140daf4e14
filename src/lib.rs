//! The native half of rxref.  `docs/architecture.org` maps the modules.

mod bridge;
pub mod files;
pub mod index;
pub mod job;
pub mod platform;
pub mod project;
pub mod regexp;
pub mod roots;
pub mod rpc;
pub mod search;
pub mod symbols;
pub mod text;
