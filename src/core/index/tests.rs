//! The index rules out no match, and does rule out what it is meant to.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::regexp::{self, Fidelity};

fn segment(text: &[u8]) -> Segment {
    let mut writer = Writer::default();
    writer.add(0, text, true);
    writer.finish()
}

fn admits(regexp: &str, text: &str) -> bool {
    segment(text.as_bytes()).admits(&Probe::new(&regexp::for_lines(regexp, true).outline))
}

fn joined(pieces: &[&'static str], most: usize) -> impl Strategy<Value = String> + use<> {
    prop::collection::vec(select(pieces.to_vec()), 1..most).prop_map(|pieces| pieces.concat())
}

const LONG: &str = match str::from_utf8(&[b'a'; words::MAX_PART]) {
    Ok(letters) => letters,
    Err(_) => unreachable!(),
};
const TEXT: &[&str] =
    &["a", "b", "ab", "ab", "ba", "AB", "1", "_", "_", " ", " ", "-", "é", "\n", LONG];
const REGEXP: &[&str] = &[
    "a",
    "b",
    "ab",
    "ab",
    "ba",
    "1",
    "_",
    "_",
    " ",
    "-",
    "é",
    ".",
    ".*",
    "[ab]",
    "[ab]+",
    "[a_]",
    "[^a]",
    "[ _]",
    "[ -]*",
    "[0-9]*",
    "b?",
    "_?",
    "^",
    "$",
    r"\|",
    r"a\{2,\}",
    r"\(ab\|_\)",
    r"\(a b\)?",
    r"\(ab_\)+",
    r"\(a.*b\|1\)",
    "[^[:alnum:]]+",
    "[[:upper:]]",
    LONG,
];

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::with_cases(300) })]

    #[test]
    fn a_text_that_a_regexp_matches_is_admitted(
        text in joined(TEXT, 40),
        regexps in prop::collection::vec(joined(REGEXP, 6), 30),
    ) {
        let segment = segment(text.as_bytes());
        for regexp in regexps {
            let translation = regexp::for_lines(&regexp, true);
            let is_exact = translation.fidelity == Fidelity::Exact
                || translation.fidelity == Fidelity::ExactOnAscii && text.is_ascii();
            if is_exact && regex::Regex::new(&translation.pattern)?.is_match(&text) {
                prop_assert!(segment.admits(&Probe::new(&translation.outline)), "{regexp}");
            }
        }
    }

    #[test]
    fn a_text_that_holds_a_symbol_is_admitted(
        before in "[a-c_1 é-]{0,80}",
        name in "[a-cA_1é-]{1,20}",
        after in "[a-c_1 é-]{0,80}",
    ) {
        let probe = Probe::symbol(&name);
        let text = |edge| segment([&*before, &name, &after].join(edge).as_bytes());
        prop_assert!(text("_").admits(&probe));
        let strict = probe.where_joined.unwrap_or(probe.condition);
        prop_assert!(text(" ").select(&strict).iter().next().is_some());
    }
}

#[test]
fn all_that_a_regexp_implies_is_used() {
    let cases = [
        ("end_pre", "suspend_prepare", "end_x y_pre"),
        ("use after free", "Reuse after freeing", "use it after we free"),
        ("pm_.*_prepare", "rpm_x_prepared", "pm_x prepare"),
        (r"\(read\|write\)_seq", "write_seq", "write_x y_seq"),
        ("0x[0-9a-f]\\{4\\}ull", "0xBEEFULL", "0xbeef full"),
        ("[0-9]\\{9\\}", "x1234567890", "12345678 9"),
        ("spin.lock", "spin_lock", "spin the lock"),
        (r"\bfoo *(bar", "foo (bar", "xfoo (bar"),
        ("error: %d", "error: %d", "error during"),
        ("i < 17", "xi < 170", "i 17"),
        ("^ab$", "x\nab", "abc"),
        ("café", "café", "cafe"),
    ];
    for (regexp, with, without) in cases {
        assert!(admits(regexp, with) && !admits(regexp, without), "{regexp}");
    }
}

#[test]
fn a_symbol_after_a_double_byte_character_is_admitted() {
    assert!(segment(b"\x81\x41foo_bar").admits(&Probe::symbol("foo_bar")));
}

#[test]
fn only_a_match_across_lines_may_lie_in_two_blocks() {
    let segment = segment(format!("one{}\ntwo", " ".repeat(BLOCK)).as_bytes());
    let outline = regexp::for_lines("one[ \n]+two", false).outline;
    assert!(segment.admits(&Probe::across_lines(&outline)));
    assert!(!segment.admits(&Probe::new(&outline)));
}

#[test]
fn shelves_stay_few_while_files_change_one_by_one() {
    let dir = tempfile::tempdir().unwrap();
    let top = crate::platform::fs::true_directory(&crate::platform::fs::name(dir.path())).unwrap();
    let mut files: Vec<_> =
        (100..400).map(|it| File::new(format!("{it}").as_bytes(), false)).collect();
    for number in 100..400 {
        std::fs::write(dir.path().join(format!("{number}")), format!("name{number}")).unwrap();
    }
    let (index, job) = (parking_lot::Mutex::new(Index::default()), Job::default());
    for changed in 0..100 {
        files[changed] = File::new(&files[changed].path, false);
        index.lock().follow(&Listing::new(&top, files.clone(), Vec::new()));
        let before = index.lock().clone();
        assert_eq!(before.unindexed(), if changed == 0 { 300 } else { 1 });
        build(&before, || true, |shelf| index.lock().shelve(shelf), &job).unwrap();
        let index = index.lock();
        let probe = Probe::symbol(&format!("name{}", 100 + changed));
        assert_eq!(index.select(&index.listing, &probe, |_, _| Ok(true), &job).unwrap().len(), 1);
        assert!(index.shelves.len() < 10);
    }
}
