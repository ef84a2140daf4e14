//! Learns from the system what has changed in a tree, so that it need not be polled.
//!
//! Linux has an event queued before a change returns to its maker, and `inotify` only drains the
//! queue.  Elsewhere events come late, so `barrier` waits for them on a `stream`.

pub mod barrier;
#[cfg(all(target_os = "linux", not(feature = "portable")))]
mod inotify;
#[cfg(any(windows, target_os = "macos", all(target_os = "linux", feature = "portable")))]
mod stream;

use std::collections::HashSet;

/// Past this many changes the names are forgotten, and the tree is polled.
const MAX_CHANGES: usize = 20_000;

pub trait Watcher: Send + Sync {
    /// Watches `dir`, a path from the top, unless watches have run out or cannot see it.
    fn watch(&self, dir: &[u8]) -> Option<Watch>;

    /// What changed in the watched directories since the last call.
    fn changes(&mut self) -> Changes;

    /// Whether the system may keep a change to itself, without saying that it lost one.
    fn may_miss(&self) -> bool {
        false
    }

    /// Why it watches nothing, if that is so for a reason that the user may want to know.
    fn problem(&self) -> Option<&str> {
        None
    }
}

/// Keeps one directory watched until it is dropped.
pub type Watch = Box<dyn Send + Sync>;

pub enum Changes {
    /// Paths from the top.  With a final slash, anything in that directory may have changed.
    Only(HashSet<Vec<u8>>),
    /// Anything may have changed.
    Unknown,
    /// Anything may have changed, and each directory must be watched anew.
    Reset,
}

/// Watches nothing, for this reason if there is one to tell.
pub struct Unwatched(pub Option<String>);

impl Watcher for Unwatched {
    fn watch(&self, _: &[u8]) -> Option<Watch> {
        None
    }

    fn changes(&mut self) -> Changes {
        Changes::Only(HashSet::new())
    }

    fn problem(&self) -> Option<&str> {
        self.0.as_deref()
    }
}

/// This system's watcher for the directory `top`.  It watches at most `limit` directories.
pub fn start(top: &[u8], limit: Option<usize>) -> Box<dyn Watcher> {
    if limit == Some(0) {
        return Box::new(Unwatched(None));
    }
    cfg_select! {
        all(target_os = "linux", not(feature = "portable")) => {
            Box::new(inotify::Directories::new(top, limit))
        }
        any(windows, target_os = "macos", target_os = "linux") => {
            Box::new(barrier::Barrier::new(top, limit, Box::new(stream::open)))
        }
        _ => {
            let _ = top;
            Box::new(Unwatched(Some("this system cannot be watched".into())))
        }
    }
}
