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
