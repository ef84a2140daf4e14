//! Queries over a process's standard streams, to the companion program on another host.
//!
//! Emacs carries the bytes, so nothing here waits or knows TRAMP.  The [`Link`] is the near end,
//! and trusts nothing that comes in.  [`serve`] is the far end.

mod findings;
pub mod lines;
mod link;
mod serve;

pub use link::{Link, Mail};
use rxref_core::text::{ModeRules, Reply};
use serde::{Deserialize, Serialize};
pub use serve::serve;

use crate::query::Any;
use crate::query::lookup::Lookup;
use crate::search::Scope;

/// The most bytes of a message, and of all that waits for one query.
const MAX_SIZE: usize = 128 << 20;

/// What Emacs sends about the query with this number.
#[derive(Serialize, Deserialize)]
struct Request(u64, Order);

#[derive(Serialize, Deserialize)]
enum Order {
    Start(Box<Start>),
    /// To the question with this hash.
    Reply(u128, Reply),
    Stop,
}

#[derive(Serialize, Deserialize)]
struct Start {
    /// Each with the digest of the finding that Emacs has gone by, unless it has none.
    lookups: Vec<(Lookup, Option<u64>)>,
    scope: Option<SentScope>,
    query: Any,
}

/// A scope, less what the one before it had too.
#[derive(Serialize, Deserialize)]
struct SentScope {
    scope: Scope,
    modes: Option<ModeRules>,
    buffers: Vec<SentBuffer>,
}

#[derive(Serialize, Deserialize)]
enum SentBuffer {
    /// Its position in the scope before.
    Known(usize),
    /// It has a text if it is modified.
    New { true_name: Vec<u8>, mode: String, text: Option<String> },
}

/// What a host sends about the query with this number.  A message is a run of these.
#[derive(Serialize, Deserialize)]
struct Event(u64, News);

/// What is encoded once more here is decoded only when it is used, and as the type that was asked for.
#[derive(Serialize, Deserialize)]
enum News {
    /// A lookup and its finding.
    Finding(Vec<u8>, Vec<u8>),
    /// The query rests on a finding that no longer holds.
    Stale,
    Question(Vec<u8>),
    Progress(usize, usize),
    Part(Vec<u8>),
    End(Result<Vec<u8>, String>),
}
