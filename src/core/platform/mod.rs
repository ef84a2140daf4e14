//! Every system call that the standard library lacks.
//!
//! `unix`, `windows` and `portable` offer the same functions, as do `child` and `childless`, and
//! `limits` and `limitless`.

mod environment;
pub mod fs;
pub mod memory;
pub mod thread;
mod volume;
pub mod watch;

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(all(unix, not(feature = "portable")), path = "unix.rs")]
#[cfg_attr(all(unix, feature = "portable"), path = "portable.rs")]
mod system;

#[cfg_attr(all(unix, not(feature = "portable")), path = "child.rs")]
#[cfg_attr(not(all(unix, not(feature = "portable"))), path = "childless.rs")]
pub mod child;

#[cfg_attr(all(unix, not(feature = "portable")), path = "limits.rs")]
#[cfg_attr(not(all(unix, not(feature = "portable"))), path = "limitless.rs")]
pub mod limits;

pub use environment::Environment;
pub use system::{detach, has_low_priority, lower_priority, release_memory};

/// Whether a file descriptor from Emacs means the same here.
pub fn shares_descriptors() -> bool {
    cfg_select! {
        windows => system::shares_runtime(),
        _ => true,
    }
}

/// Makes room for about `count` items in all.  If they are many, the memory is of the kind that
/// goes back to the system when it is freed.
pub fn reserve_scratch<T>(items: &mut Vec<T>, count: usize) {
    if count.saturating_mul(size_of::<T>()) > 1 << 20 {
        // Without it the vector grows as usual.
        let _ = items.try_reserve((MAPPED / size_of::<T>()).saturating_sub(items.len()));
    }
}

/// glibc keeps freed blocks that are smaller than this; the untouched part of one costs nothing.
pub const MAPPED: usize = 33 << 20;
