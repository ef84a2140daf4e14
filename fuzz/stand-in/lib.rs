//! Takes libFuzzer's place in `scripts/fuzz --check`, which only checks the targets' types.
//!
//! The real crate compiles C++, and turns on a feature of `cc` that has every grammar built again.

#[macro_export]
macro_rules! fuzz_target {
    ($target:expr) => {
        #[unsafe(no_mangle)]
        pub fn target() {
            let _ = $target;
        }
    };
}
