//! Signals, priorities and non-blocking opens on Unix.

use std::fs::{File, OpenOptions};
use std::mem::MaybeUninit;
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::{io, ptr};

/// Runs `start` with signals blocked, so that the threads it starts inherit that.
///
/// Emacs's handlers expect its main thread, and batch Emacs dies of SIGPIPE.
pub fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    let (mut blocked, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: `sigfillset` initialises `blocked` before it is read.
    unsafe {
        libc::sigfillset(blocked.as_mut_ptr());
        for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL] {
            libc::sigdelset(blocked.as_mut_ptr(), fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), before.as_mut_ptr());
    }
    let result = start();
    // SAFETY: the call above initialised `before`.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), ptr::null_mut()) };
    result
}

/// Gives a child default signal handling, and a session out of reach of the terminal's C-g.
pub fn detach(command: &mut Command) {
    let is_low = has_low_priority();
    let reset = move || {
        let mut none = MaybeUninit::uninit();
        // SAFETY: `sigemptyset` initialises the set before it is read.
        unsafe {
            libc::setsid();
            // Only on Linux does a child take its priority from the thread that starts it.
            if is_low {
                libc::setpriority(libc::PRIO_PROCESS, 0, 19);
            }
            // Under `nohup` it would ignore the signal that ends it with Emacs.
            libc::signal(libc::SIGHUP, libc::SIG_DFL);
            libc::sigemptyset(none.as_mut_ptr());
            libc::sigprocmask(libc::SIG_SETMASK, none.as_ptr(), ptr::null_mut());
        }
        Ok(())
    };
    // SAFETY: `reset` makes only async-signal-safe calls.
    unsafe { command.pre_exec(reset) };
}

/// Makes this thread, and those it starts, yield to all other work.
pub fn lower_priority() {
    // SAFETY: no pointers.  Only on Linux does this affect one thread and not all of Emacs.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::setpriority(libc::PRIO_PROCESS, 0, 19);
    }
    // SAFETY: no pointers.
    #[cfg(target_os = "macos")]
    unsafe {
        libc::pthread_set_qos_class_self_np(libc::qos_class_t::QOS_CLASS_UTILITY, 0);
    }
}

/// Returns freed memory to the system.
pub fn release_memory() {
    // SAFETY: no pointers, and the allocator takes its own locks.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Opens `path` for reading without waiting, should it have become a FIFO since it was seen.
pub fn open(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)
}

/// Whether [`lower_priority`] holds for this thread.
pub fn has_low_priority() -> bool {
    // SAFETY: no pointers.
    let is_nice = unsafe { libc::getpriority(libc::PRIO_PROCESS, 0) == 19 };
    is_nice || cfg!(target_os = "macos") && super::thread::is_background()
}
