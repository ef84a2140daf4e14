//! What reads source inside Emacs, for the targets that share it: each language's scanner, and the
//! keywords that stand in for the other languages.

use rxref_facts::{Depth, Layout};
use rxref_languages::keywords::{self, Modes, Survey};
use rxref_languages::{Language, Reader};

pub type Scanner = Box<dyn Fn(&str, Depth) -> Layout>;

/// One for each way in which keywords tell comments from code.
const OTHER_FILES: [&str; 7] = ["a.adb", "a.lua", "a.elm", "a.sml", "a.erl", "a.jl", "a.other"];

pub fn scanners() -> Vec<Scanner> {
    let mut scanners: Vec<Scanner> = Vec::new();
    for language in Language::all() {
        if let Reader::Scanner(scan) = language.reader {
            scanners.push(Box::new(move |text, depth| scan(text, depth).layout));
        }
    }
    for file in OTHER_FILES.map(str::as_bytes) {
        scanners.push(Box::new(move |text, _| keywords::layout(file, text, "", &NoEmacs).unwrap()));
    }
    scanners
}

/// Scans `text` at each depth, with every `a` in it for a use.
pub fn check(scanner: &Scanner, text: &str) {
    let uses: Vec<_> = text.match_indices('a').map(|(at, _)| at..at + 1).collect();
    for depth in [Depth::Layout, Depth::Uses(&uses)] {
        let definitions = scanner(text, depth).definitions;
        assert!(definitions.into_iter().all(|it| text.get(it.range).is_some()));
    }
}

struct NoEmacs;

impl Modes for NoEmacs {
    fn is_for_code(&self, _: &str) -> anyhow::Result<bool> {
        Ok(false)
    }

    fn survey(&self, _: &str, _: &str) -> anyhow::Result<Survey> {
        Ok(Survey::default())
    }
}
