//! What a worker cannot know without asking Emacs.  Names are encoded file names.

use std::fmt;
use std::ops::Range;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use super::Syntax;

/// The line to Emacs, which may be on another machine.
pub trait Editor: Sync {
    fn ask(&self, question: Question) -> Result<Reply>;

    /// The same, but where replies are slow it may fail with [`Later`].
    fn ask_or_defer(&self, question: Question) -> Result<Reply> {
        self.ask(question)
    }

    /// Waits until the questions that were deferred can be answered at once.
    fn catch_up(&self) -> Result<()> {
        Ok(())
    }
}

/// The question is on its way.  Do other work, and ask again after [`Editor::catch_up`].
#[derive(Debug)]
pub struct Later;

/// An editor for work that is done again after [`Later`].
pub struct Deferring<'a>(pub &'a dyn Editor);

#[derive(Serialize, Deserialize)]
pub enum Question {
    Decode { name: Vec<u8>, bytes: Vec<u8> },
    BufferText { true_name: Vec<u8> },
    Syntax { mode: String },
    IsConstituent { mode: String, character: char },
    IsForCode { mode: String },
    Survey { mode: String, text: String },
    Matches(Excerpt),
    MatchingNames { regexp: String, fold_case: bool, names: Vec<String> },
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Reply {
    Flag(bool),
    Text(Option<String>),
    Names(Vec<String>),
    Ranges(Vec<Range<usize>>),
    Syntax { mode: String, language: String, constituents: Vec<u8> },
    Survey([Vec<Range<usize>>; 3]),
}

/// Lines for Emacs to search.
#[derive(Serialize, Deserialize)]
pub struct Excerpt {
    pub regexp: String,
    pub fold_case: bool,
    pub mode: String,
    pub text: String,
    /// The first line of `text` is not to be searched.
    pub skips_line: bool,
    /// How many are.
    pub lines: usize,
}

/// Asks `$question`, whose reply has the form `$reply`.
macro_rules! ask {
    ($editor:ident, $question:expr, $reply:pat => $value:expr) => {
        match $editor.ask($question)? {
            $reply => Ok($value),
            _ => bail!("Emacs answered another question"),
        }
    };
}

impl dyn Editor + '_ {
    /// The text that Emacs makes of a file's bytes.
    pub fn decode(&self, name: &[u8], bytes: &[u8]) -> Result<String> {
        let question = Question::Decode { name: name.into(), bytes: bytes.into() };
        ask!(self, question, Reply::Text(Some(text)) => text)
    }

    /// The text of the buffer that visits the file with this true name, if one still does.
    pub fn buffer_text(&self, true_name: &[u8]) -> Result<Option<String>> {
        ask!(self, Question::BufferText { true_name: true_name.into() }, Reply::Text(text) => text)
    }

    pub fn syntax(&self, mode: &str) -> Result<Syntax> {
        ask!(self, Question::Syntax { mode: mode.into() },
            Reply::Syntax { mode, language, constituents }
                => Syntax::new(&mode, &language, &constituents))
    }

    /// Whether `character` can be part of a symbol in `mode`.
    pub fn is_constituent(&self, mode: &str, character: char) -> Result<bool> {
        let question = Question::IsConstituent { mode: mode.into(), character };
        ask!(self, question, Reply::Flag(flag) => flag)
    }

    /// Whether `mode` is for a programming language.
    pub fn is_for_code(&self, mode: &str) -> Result<bool> {
        ask!(self, Question::IsForCode { mode: mode.into() }, Reply::Flag(flag) => flag)
    }

    /// The byte ranges of what `imenu` lists in `text`, of its comments, and of its strings.
    pub fn survey(&self, mode: &str, text: &str) -> Result<[Vec<Range<usize>>; 3]> {
        let question = Question::Survey { mode: mode.into(), text: text.into() };
        ask!(self, question, Reply::Survey(ranges) => ranges)
    }

    /// The byte ranges of the matches in `excerpt`, in order.
    /// A range that ends before it starts means that Emacs's matcher ran out of stack.
    pub fn matches(&self, excerpt: Excerpt) -> Result<Vec<Range<usize>>> {
        ask!(self, Question::Matches(excerpt), Reply::Ranges(ranges) => ranges)
    }

    /// Those of `names` that `regexp` matches.
    pub fn matching(
        &self,
        regexp: &str,
        fold_case: bool,
        names: Vec<String>,
    ) -> Result<Vec<String>> {
        let question = Question::MatchingNames { regexp: regexp.into(), fold_case, names };
        ask!(self, question, Reply::Names(names) => names)
    }
}

impl Editor for Deferring<'_> {
    fn ask(&self, question: Question) -> Result<Reply> {
        self.0.ask_or_defer(question)
    }
}

impl fmt::Display for Later {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Emacs has yet to answer")
    }
}
