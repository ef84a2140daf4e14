//! Polls a watched tree once its user has paused, where the system may not report every change.

use std::time::Duration;

use crossbeam_channel::{Sender, bounded};
use rxref_core::platform::thread;

/// How long after the last query an audit starts.
const PAUSE: Duration = Duration::from_secs(30);

/// Its thread ends when it is dropped.
pub struct Auditor(Sender<()>);

impl Auditor {
    /// `step` audits some directories from the one that it is given, and returns the next.
    pub fn start(step: impl Fn(&[u8]) -> Option<Vec<u8>> + Send + 'static) -> Self {
        let (sender, queries) = bounded(1);
        // Its priority is not lowered, since a query may be waiting for the tree.
        _ = thread::spawn("audit", move || {
            let mut next = None;
            while queries.recv().is_ok() {
                while queries.recv_timeout(PAUSE).is_ok() {}
                next = next.or(Some(Vec::new()));
                while let Some(start) = next.take_if(|_| queries.is_empty()) {
                    next = step(&start);
                }
            }
        });
        Self(sender)
    }

    /// Puts off the audit that is due, or makes one due.
    pub fn note_query(&self) {
        _ = self.0.try_send(());
    }
}
