//! A translation is a valid pattern, stays within a line, and has a probe that loses no match.
//!
//! The input is an Emacs regexp, a NUL, and a text to search.

#![no_main]

use regex::RegexBuilder;
use rxref_core::index::{Probe, Writer};
use rxref_core::regexp::{self, Fidelity};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (source, text) = input.split_once('\0').unwrap_or((input, "a_b\nA b"));
    regex_syntax::parse(&regexp::for_settings(source)).expect("the pattern is valid");
    for fold_case in [false, true] {
        let translation = regexp::for_lines(source, fold_case);
        let regex = match RegexBuilder::new(&translation.pattern).size_limit(1 << 16).build() {
            Err(regex::Error::CompiledTooBig(_)) => continue,
            built => built.expect("the pattern is valid"),
        };
        assert!(regex.find_iter(text).all(|found| !found.as_str().contains('\n')));
        let is_exact = translation.fidelity == Fidelity::Exact
            || translation.fidelity == Fidelity::ExactOnAscii && text.is_ascii();
        // An empty file has no line to match.
        if is_exact && !text.is_empty() && !text.contains('\0') && regex.is_match(text) {
            let mut writer = Writer::default();
            writer.add(0, text.as_bytes(), true);
            assert!(writer.finish().admits(&Probe::new(&translation.outline)));
        }
    }
});
