//! No cache file makes a reader panic, even if its checksum is right.

#![no_main]

use rxref_core::index::Probe;
use rxref_core::index::format::{self, Record};
use rxref_core::regexp;
use rxref_engine::names::table::Table;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = (format::top(input), format::read(input, b"/").is_some());
    read_table(input);
    if let Some(segment) = Record::decode(input).and_then(|record| record.segment) {
        segment.admits(&Probe::symbol("a_b"));
        segment.admits(&Probe::across_lines(&regexp::for_lines("ab.*[0-9]cd", true).outline));
    }
});

fn read_table(bytes: &[u8]) {
    let text = "a é b";
    let definitions = Table::new(bytes).and_then(|table| table.select(text, |_| true));
    assert!(definitions.into_iter().flatten().all(|it| text.get(it.range).is_some()));
}
