//! JSON-RPC framing and transport, and LSP locations.
//!
//! Bytes go through `frame` and `message` into an `inbox`, which Emacs empties.  They come
//! from a `server` whose pipes are ours, or from a process that Emacs reads.

mod frame;
mod inbox;
pub mod locations;
mod message;
mod server;
mod uri;

pub use frame::{Excerpt, Frame, Framer};
pub use inbox::Inbox;
pub use message::{Decoder, Event};
pub use server::Server;
