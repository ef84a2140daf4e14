//! Ignore rules, Git's settings and regexps take time and memory in proportion to their text.

#![no_main]

mod long;

use rxref_core::files::{config::Setting, ignore::Patterns, mercurial::Regexps};
use rxref_core::index::Probe;
use rxref_core::regexp;

const PATH: &[u8] = b"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa/a/a/a/a/a/a/a/a/aaaaaaaaaaaaaaaaaaaaaaaa.b";

const READERS: [fn(&str); 5] = [
    |text| _ = Patterns::parse(b"", text.as_bytes()).find(PATH, true),
    |text| _ = Regexps::parse([(&b""[..], text.as_bytes())]).unwrap_or_default().find(PATH),
    |text| drop(Setting::parse(text.as_bytes())),
    |text| drop(regexp::for_settings(text)),
    |text| drop(Probe::new(&regexp::for_lines(text, true).outline)),
];

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (read, text) = long::stretch(&READERS, input);
    read(&text);
});
