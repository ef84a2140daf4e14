//! No cache file makes a reader panic, even if its checksum is right.

#![no_main]

use rxref::index::{Memo, Probe, format};
use rxref::symbols::table::Table;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = (format::top(input), format::parse(&input.to_vec().into(), b"/").is_some());
    read_table(input);

    // The input takes the place of the entries in an empty cache.
    let mut bytes = Vec::new();
    format::write(&mut bytes, b"/", std::iter::empty()).unwrap();
    bytes.truncate(bytes.len() - size_of::<u64>());
    bytes.extend(input);
    bytes.extend(xxhash_rust::xxh3::xxh3_64(&bytes).to_le_bytes());
    for entry in format::parse(&bytes.into(), b"/").unwrap_or_default() {
        let memo = Memo::default();
        entry.fill(&memo);
        if let Some(summary) = memo.summary.get() {
            Probe::symbol("a_b").admits(summary, || false);
        }
        read_table(memo.definitions.get().map_or(&[], |bytes| bytes));
    }
});

fn read_table(bytes: &[u8]) {
    let text = "a é b";
    let definitions = Table::new(bytes).and_then(|table| table.select(text, |_| true));
    assert!(definitions.into_iter().flatten().all(|it| text.get(it.range).is_some()));
}
