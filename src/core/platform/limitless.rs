//! What `limits.rs` offers, from the standard library alone: a limit by the clock.

use std::process::{self, ExitStatus};
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, bounded};

const OVERRUN: i32 = 3;

pub(super) fn limit_address_space(_: u64) {}

pub fn within_time<T>(limit: Duration, work: impl FnOnce() -> T) -> T {
    let (_working, done) = bounded::<()>(0);
    _ = super::thread::spawn("limit", move || {
        if done.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
            process::exit(OVERRUN);
        }
    });
    work()
}

pub fn is_overrun(status: ExitStatus) -> bool {
    status.code() == Some(OVERRUN)
}

/// The status does not tell.
pub fn is_killed(_: ExitStatus) -> bool {
    false
}
