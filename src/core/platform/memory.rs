//! Lets the companion program watch its own size.  Neither macOS nor Windows heeds `RLIMIT_AS`.

use std::process::{self, ExitStatus};
use std::time::Duration;

use parking_lot::{Condvar, Mutex};

const TOO_LARGE: i32 = 4;

/// No grammar fills more than some tens of megabytes in this time.
const TICK: Duration = Duration::from_millis(20);

static IS_WORKING: Mutex<bool> = Mutex::new(false);
static WORK_BEGAN: Condvar = Condvar::new();

/// Ends the process if it grows past `bytes` during [`watched`] work.
pub fn limit(bytes: u64) {
    // This stops a single huge allocation, which the watch could be too slow for.
    super::limits::limit_address_space(bytes * 2);
    _ = super::thread::spawn("size", move || {
        loop {
            WORK_BEGAN.wait_while(&mut IS_WORKING.lock(), |is_working| !*is_working);
            if size().is_some_and(|size| size > bytes) {
                process::exit(TOO_LARGE);
            }
            std::thread::sleep(TICK);
        }
    });
}

pub fn watched<T>(work: impl FnOnce() -> T) -> T {
    *IS_WORKING.lock() = true;
    WORK_BEGAN.notify_one();
    let result = work();
    *IS_WORKING.lock() = false;
    result
}

/// Whether it was [`limit`] that ended a process.
pub fn is_exceeded(status: ExitStatus) -> bool {
    status.code() == Some(TOO_LARGE)
}

/// The bytes of memory that this process takes.
fn size() -> Option<u64> {
    cfg_select! {
        windows => {
            use windows_sys::Win32::System::{ProcessStatus as status, Threading};
            let mut counters = status::PROCESS_MEMORY_COUNTERS::default();
            let size = size_of_val(&counters) as u32;
            // SAFETY: the call fills a structure of that size.
            let outcome = unsafe {
                status::K32GetProcessMemoryInfo(Threading::GetCurrentProcess(), &mut counters, size)
            };
            (outcome != 0).then_some(counters.PagefileUsage.max(counters.WorkingSetSize) as u64)
        }
        target_os = "macos" => {
            let mut usage = std::mem::MaybeUninit::<libc::rusage_info_v0>::uninit();
            // SAFETY: `usage` is read only after the call has filled it.
            unsafe {
                let (id, kind) = (libc::getpid(), libc::RUSAGE_INFO_V0);
                let outcome = libc::proc_pid_rusage(id, kind, usage.as_mut_ptr().cast());
                (outcome == 0).then(|| usage.assume_init().ri_phys_footprint)
            }
        }
        _ => {
            let status = std::fs::read_to_string("/proc/self/status").ok()?;
            let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
            Some(line.split_whitespace().next()?.parse::<u64>().ok()? << 10)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The test runs itself again, as the process that is to be ended.
    #[test]
    fn a_process_that_grows_past_its_limit_is_ended() {
        const MOST: usize = 256 << 20;
        if std::env::var_os("RXREF_GROW").is_some() {
            limit(MOST as u64);
            return watched(|| {
                let _full = std::hint::black_box(vec![1_u8; MOST + (8 << 20)]);
                std::thread::sleep(Duration::from_secs(60));
            });
        }
        let mut again = process::Command::new(std::env::current_exe().unwrap());
        again
            .arg("a_process_that_grows_past")
            .envs([("RXREF_GROW", "1"), ("MALLOC_ARENA_MAX", "1")]);
        assert!(is_exceeded(again.output().unwrap().status));
    }
}
