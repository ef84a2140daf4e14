//! Which major mode Emacs would choose for a file.
//!
//! Matching `auto-mode-alist` in Lisp takes a third of a millisecond a file, so
//! its regexps run here.  Emacs is asked only for each mode's syntax, once.

use std::collections::HashMap;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock, OnceLock};

use anyhow::Result;
use bstr::ByteSlice;
use once_cell::race::OnceBox;
use parking_lot::Mutex;
use regex::bytes::{Regex, RegexBuilder, RegexSet, RegexSetBuilder};
use serde::{Deserialize, Serialize};

use super::charset::CodingRule;
use super::decode::Decodings;
use super::{Editor, Syntax};

/// Where a file names its mode: in its first line, or in its local variables.
static DECLARATIONS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
    [
        r"(?i-u)\A\s*(?:(?:#!|'\\\x22).*\n)?.*?-\*-(?:(?:.*;)?[ \t]*mode[ \t]*:[ \t]*([\w+-]+?)[ \t]*(?:;.*)?|[ \t]*([\w+-]+?)[ \t]*)-\*-",
        r"(?i-u)Local Variables:(?:.*\n)+?[^\w\n]*mode[ \t]*:[ \t]*([\w+-]+)",
    ]
    .map(|pattern| Regex::new(pattern).expect("the pattern is valid"))
});

static INTERPRETER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?-u)\A#![ \t]?(?:\S*/bin/env[ \t]+(?:-\S+[ \t]+|\S+=\S*[ \t]+)*)?(?:\S*/)?(\S+)")
        .expect("the pattern is valid")
});

/// An entry of `auto-mode-alist` or its like.
#[derive(Clone, Serialize, Deserialize)]
pub struct ModeRule {
    /// In the syntax of the `regex` crate.
    pub pattern: String,
    /// Empty if the entry has none.
    pub mode: String,
    /// The match is cut from the name, which is then tried again.
    pub strips: bool,
}

/// Emacs's settings, in the order in which `set-auto-mode` tries them.
#[derive(Default, Serialize, Deserialize)]
pub struct ModeRules {
    pub interpreters: Vec<ModeRule>,
    pub magic: Vec<ModeRule>,
    pub names: Vec<ModeRule>,
    pub fallback: Vec<ModeRule>,
    /// File names for which a setting chooses the coding system, each with the function that does.
    pub codings: Vec<ModeRule>,
    /// `.editorconfig` files may choose it too.
    pub editorconfig: bool,
}

pub struct Modes {
    interpreters: Table,
    magic: Table,
    names: Table,
    fallback: Table,
    codings: Table,
    pub editorconfig: bool,
    pub(super) decodings: Decodings,
    /// Tells the notes that this value left in files from those of an earlier one.
    generation: u32,
    /// The syntax for each rule of `names`, and last for no rule.  Nobody waits for these cells:
    /// a filler may itself be waiting for Emacs.
    by_rule: Vec<OnceBox<Arc<Syntax>>>,
    by_name: Mutex<HashMap<String, Arc<Syntax>>>,
}

/// Rules, compiled on first use: with case, and without.
struct Table {
    rules: Vec<ModeRule>,
    patterns: Vec<String>,
    sets: [OnceLock<RegexSet>; 2],
    singles: Vec<OnceLock<Option<Regex>>>,
}

/// Whether the contents of a file may overrule its name.  If not, [`Modes`] never looks at them.
pub fn may_choose_mode(bytes: &[u8]) -> bool {
    let (head, tail) = super::head_and_tail(bytes);
    let start = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start();
    matches!(start, [b'#', b'!', ..] | [b'<' | b'%', ..])
        || head.contains_str("-*-")
        || tail.contains_str("ariables:")
}

impl Modes {
    pub fn new(rules: ModeRules) -> Self {
        static GENERATION: AtomicU32 = AtomicU32::new(0);
        Self {
            generation: GENERATION.fetch_add(1, Relaxed) % 0xffff + 1,
            by_rule: (0..=rules.names.len()).map(|_| OnceBox::new()).collect(),
            by_name: Mutex::default(),
            interpreters: Table::new(rules.interpreters, r"\A", r"\z"),
            magic: Table::new(rules.magic, r"\A", ""),
            names: Table::new(rules.names, "", ""),
            fallback: Table::new(rules.fallback, r"\A", ""),
            codings: Table::new(rules.codings, "", ""),
            editorconfig: rules.editorconfig,
            decodings: Decodings::default(),
        }
    }

    /// What it was made of.
    pub fn rules(&self) -> ModeRules {
        ModeRules {
            interpreters: self.interpreters.rules.clone(),
            magic: self.magic.rules.clone(),
            names: self.names.rules.clone(),
            fallback: self.fallback.rules.clone(),
            codings: self.codings.rules.clone(),
            editorconfig: self.editorconfig,
        }
    }

    pub(super) fn coding_rule(&self, name: &[u8]) -> CodingRule {
        let fitting = self.codings.set(true).matches(without_gz(name));
        let functions: Vec<_> = fitting.iter().map(|it| &*self.codings.rules[it].mode).collect();
        match functions[..] {
            [] | ["xml-find-file-coding-system"] => CodingRule::Detect,
            // Emacs minds the case of this name.
            ["po-find-file-coding-system"] if name.contains_str(".po") => CodingRule::Gettext,
            _ => CodingRule::Other,
        }
    }

    /// The mode of the files whose names fit `rule`, unless their contents choose another.
    pub fn mode(&self, rule: usize) -> Option<&str> {
        self.names.rules.get(rule).map(|rule| &*rule.mode)
    }

    /// The number of the rule that fits a file's name.  `note` remembers it.
    pub fn rule(&self, note: &AtomicU32, name: impl FnOnce() -> Vec<u8>) -> usize {
        let noted = note.load(Relaxed);
        if noted >> 16 == self.generation {
            return (noted & 0xffff) as usize;
        }
        let rule = self.find_rule(&name()).unwrap_or(self.names.rules.len());
        note.store(self.generation << 16 | rule as u32, Relaxed);
        rule
    }

    /// Whether `_` is known to be part of a symbol in the files that `rule` decides.
    pub fn joins_underscores(&self, rule: usize) -> bool {
        self.by_rule[rule].get().is_some_and(|syntax| syntax.joins_underscores())
    }

    /// The syntax for a file whose name fits `rule`.
    pub fn syntax(&self, rule: usize, text: &str, editor: &dyn Editor) -> Result<Arc<Syntax>> {
        let by_name = self.mode(rule);
        if may_choose_mode(text.as_bytes()) {
            let (head, tail) = super::head_and_tail(text.as_bytes());
            let interpreter = INTERPRETER.captures(head).and_then(|found| found.get(1));
            let candidates = [
                declared(&DECLARATIONS[0], head),
                declared(&DECLARATIONS[1], tail),
                interpreter.and_then(|name| self.interpreters.mode(name.as_bytes())),
                self.magic.mode(head),
                by_name.is_none().then(|| self.fallback.mode(head)).flatten(),
            ];
            for mode in candidates.into_iter().flatten() {
                let syntax = self.named(&mode, editor)?;
                if !syntax.mode.is_empty() {
                    return Ok(syntax);
                }
            }
        }
        let ask = || self.named(by_name.unwrap_or(""), editor).map(Box::new);
        self.by_rule[rule].get_or_try_init(ask).cloned()
    }

    /// The syntax of `mode`.  The empty name gives that of files with no mode.
    pub fn named(&self, mode: &str, editor: &dyn Editor) -> Result<Arc<Syntax>> {
        if let Some(syntax) = self.by_name.lock().get(mode) {
            return Ok(syntax.clone());
        }
        let syntax = Arc::new(editor.syntax(mode)?);
        Ok(self.by_name.lock().entry(mode.into()).or_insert(syntax).clone())
    }

    fn find_rule(&self, name: &[u8]) -> Option<usize> {
        let mut name = name.strip_suffix(b"~").unwrap_or(name);
        let mut found = None;
        while let Some(rule) =
            self.names.first(name, false).or_else(|| self.names.first(name, true))
        {
            if !self.names.rules[rule].mode.is_empty() {
                found = Some(rule);
            }
            match self.names.rules[rule].strips.then(|| self.names.start(rule, name)).flatten() {
                Some(start) if start < name.len() => name = &name[..start],
                _ => break,
            }
        }
        found
    }
}

impl Default for Modes {
    fn default() -> Self {
        Self::new(ModeRules::default())
    }
}

fn without_gz(name: &[u8]) -> &[u8] {
    name.strip_suffix(b".gz").unwrap_or(name)
}

fn declared(declaration: &Regex, text: &[u8]) -> Option<String> {
    let name = declaration.captures(text)?.iter().skip(1).flatten().next()?;
    Some(name.as_bytes().to_str_lossy().to_lowercase() + "-mode")
}

impl Table {
    fn new(mut rules: Vec<ModeRule>, prefix: &str, suffix: &str) -> Self {
        // A rule's number must fit in a note.
        rules.truncate(0xfffe);
        let pattern = |rule: &ModeRule| format!("{prefix}(?:{}){suffix}", rule.pattern);
        let patterns = rules.iter().map(pattern).collect();
        let singles = rules.iter().map(|_| OnceLock::new()).collect();
        Self { rules, patterns, sets: Default::default(), singles }
    }

    fn set(&self, fold: bool) -> &RegexSet {
        self.sets[usize::from(fold)].get_or_init(|| {
            let set = RegexSetBuilder::new(&self.patterns).case_insensitive(fold).build();
            set.unwrap_or_else(|_| RegexSet::empty())
        })
    }

    fn first(&self, text: &[u8], fold: bool) -> Option<usize> {
        self.set(fold).matches(text).iter().next()
    }

    fn mode(&self, text: &[u8]) -> Option<String> {
        self.first(text, false).map(|rule| self.rules[rule].mode.clone())
    }

    fn start(&self, rule: usize, text: &[u8]) -> Option<usize> {
        let build = || RegexBuilder::new(&self.patterns[rule]).case_insensitive(true).build().ok();
        Some(self.singles[rule].get_or_init(build).as_ref()?.find(text)?.start())
    }
}
