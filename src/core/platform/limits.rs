//! The limits that the companion program sets itself, on Unix.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

/// Makes allocations fail past `bytes` of address space.  A crash then leaves no core file.
pub(super) fn limit_address_space(bytes: u64) {
    for (resource, most) in [(libc::RLIMIT_AS, bytes as libc::rlim_t), (libc::RLIMIT_CORE, 0)] {
        // SAFETY: the call only reads the limit.  It fails if a lower one is in force.
        unsafe { libc::setrlimit(resource, &libc::rlimit { rlim_cur: most, rlim_max: most }) };
    }
}

/// Runs `work`, and ends the process if that takes more than `limit` of a processor.
pub fn within_time<T>(limit: Duration, work: impl FnOnce() -> T) -> T {
    let set = |seconds: u64| {
        let [it_interval, it_value] =
            [0, seconds].map(|it| libc::timeval { tv_sec: it as _, tv_usec: 0 });
        let timer = libc::itimerval { it_interval, it_value };
        // SAFETY: the call only reads the timer.  By default, its signal ends the process.
        unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
    };
    set(limit.as_secs());
    let result = work();
    set(0);
    result
}

/// Whether it was [`within_time`] that ended a process.
pub fn is_overrun(status: ExitStatus) -> bool {
    status.signal() == Some(libc::SIGPROF)
}

/// Whether a process was ended by a signal that it does not bring on itself.
pub fn is_killed(status: ExitStatus) -> bool {
    matches!(status.signal(), Some(libc::SIGKILL | libc::SIGTERM | libc::SIGINT | libc::SIGHUP))
}
