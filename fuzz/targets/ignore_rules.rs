//! Any rules of Git or Mercurial decide about any path.  The first line of the input is the path.

#![no_main]

use rxref_core::files::{ignore::Patterns, mercurial::Regexps};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let end = input.iter().position(|&byte| byte == b'\n').unwrap_or(input.len());
    let (path, text) = input.split_at(end);
    let lines: Vec<_> = text.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect();
    let (patterns, options) = (Patterns::parse(b"", text), Patterns::from_options(&lines, &lines));
    let regexps = Regexps::parse([(&b""[..], text)]).unwrap_or_default();
    options.find(path, false);
    for found in [patterns.find(path, false), patterns.find(path, true), regexps.find(path)] {
        assert!(found.is_none_or(|it| (2..=lines.len()).contains(&(it.line as usize))));
    }
});
