//! Every system call that the standard library lacks.
//!
//! `unix` and `portable` offer the same functions, as do `inotify` and `unwatched`, `child` and
//! `childless`, and `limits` and `limitless`.

pub mod fs;
pub mod thread;

#[cfg_attr(all(unix, not(feature = "portable")), path = "unix.rs")]
#[cfg_attr(not(all(unix, not(feature = "portable"))), path = "portable.rs")]
mod system;

#[cfg_attr(all(target_os = "linux", not(feature = "portable")), path = "inotify.rs")]
#[cfg_attr(not(all(target_os = "linux", not(feature = "portable"))), path = "unwatched.rs")]
pub mod watch;

#[cfg_attr(all(unix, not(feature = "portable")), path = "child.rs")]
#[cfg_attr(not(all(unix, not(feature = "portable"))), path = "childless.rs")]
pub mod child;

#[cfg_attr(all(unix, not(feature = "portable")), path = "limits.rs")]
#[cfg_attr(not(all(unix, not(feature = "portable"))), path = "limitless.rs")]
pub mod limits;

pub use system::{detach, has_low_priority, lower_priority, release_memory};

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
