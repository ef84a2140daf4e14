//! Bounds the memory of a reader that runs inside Emacs.
//!
//! A reader pays for what it keeps.  One that runs out is unwound, as by a panic but in silence,
//! so that none of its loops need look at the account.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use super::Depth;

/// A reader may take this many times its text, or `FLOOR` bytes if that is more.
const FACTOR: usize = 9;
const FLOOR: usize = 32 << 20;

/// The floor for all the facts of a file, which are read only where a name leads.
const DEEP_FLOOR: usize = 128 << 20;

/// A list with this many items grows by a quarter, so that little is paid for in vain.
const LONG: usize = 1 << 16;

thread_local! {
    static LEFT: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// What unwinds a reader.
struct Spent;

/// What `read` gives, unless that takes more memory than `text` allows at that `depth`.
pub fn within<T>(text: &str, depth: Depth, read: impl FnOnce() -> T) -> Option<T> {
    let floor = if depth == Depth::Layout { FLOOR } else { DEEP_FLOOR };
    let outer = LEFT.replace(floor.max(text.len().saturating_mul(FACTOR)));
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    LEFT.set(outer);
    match outcome {
        Err(cause) if !cause.is::<Spent>() => panic::resume_unwind(cause),
        outcome => outcome.ok(),
    }
}

/// Pays for `bytes`.  Outside [`within`], they are free.
pub fn spend(bytes: usize) {
    match LEFT.get() {
        usize::MAX => {}
        left if bytes <= left => LEFT.set(left - bytes),
        _ => panic::resume_unwind(Box::new(Spent)),
    }
}

/// Runs `work`, and pays back what it spends, since that is soon freed.
pub fn briefly(work: impl FnOnce()) {
    let left = LEFT.get();
    work();
    LEFT.set(left);
}

/// Adds `item` to `list`, and pays for its room.
#[inline]
pub fn push<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        let more = if list.len() < LONG { list.len().max(4) } else { list.len() / 4 };
        spend(more * size_of::<T>());
        list.reserve_exact(more);
    }
    list.push(item);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_reader_that_takes_too_much_is_stopped() {
        assert_eq!(within("", Depth::Layout, || spend(FLOOR)), Some(()));
        assert_eq!(
            within("", Depth::Layout, || (0..=FLOOR >> 10).for_each(|_| spend(1 << 10))),
            None
        );
        assert_eq!(within(&" ".repeat(FLOOR), Depth::Layout, || spend(FLOOR + 1)), Some(()));
        assert_eq!(within("", Depth::Uses(&[]), || spend(DEEP_FLOOR)), Some(()));
    }

    #[test]
    fn a_true_panic_goes_on() {
        assert!(
            panic::catch_unwind(|| within("", Depth::Layout, || panic::resume_unwind(
                Box::new(())
            )))
            .is_err()
        );
    }
}
