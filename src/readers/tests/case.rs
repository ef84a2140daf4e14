//! The format of `cases.txt`, which docs/languages.org describes.

use std::sync::LazyLock;

use regex::Regex;

static MARK: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(‸[?~!]?|«[?+=¶/]?)([0-9]*)").expect("the pattern is valid"));

/// One project, with the questions that are asked of it.
#[derive(Clone, Default)]
pub struct Case {
    /// What stands before the title's colon.  It is empty for M-.
    pub question: String,
    pub title: String,
    /// The line that it starts at.
    pub line: usize,
    /// As `NAME=value`, where `@` is the directory that has the project's.
    pub environment: Vec<String>,
    pub files: Vec<File>,
    /// Texts that the answer must have.
    pub outcome: Vec<String>,
}

#[derive(Clone, Default)]
pub struct File {
    pub name: String,
    pub text: String,
    pub marks: Vec<Mark>,
    has_lines: bool,
}

#[derive(Clone)]
pub struct Mark {
    /// It is a `‸`, and not a `«`.
    pub is_point: bool,
    /// What stands between it and its number.
    pub sign: String,
    pub number: String,
    /// Its byte in the file's text.
    pub at: usize,
    /// Its line and column in the cases.
    pub place: (usize, usize),
}

pub fn parse(text: &str) -> Vec<Case> {
    let (mut cases, mut case) = (Vec::new(), Case::default());
    // What all cases have, and what all variants of this one have.
    let (mut shared, mut stem) = (None, None);
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(head) = line.strip_prefix("=== ") {
            cases.extend(shared.is_some().then(|| case.clone()));
            let (question, title) = head.split_once(": ").unwrap_or(("", head));
            let (question, title) = (question.into(), title.into());
            (case, stem) = (shared.get_or_insert(case).clone(), None);
            case = Case { question, title, line: number, ..case };
        } else if line == "+++" {
            cases.extend(stem.is_some().then(|| case.clone()));
            case = Case { line: number, ..stem.get_or_insert(case).clone() };
        } else if let Some(name) = line.strip_prefix("--- ") {
            case.files.retain(|file| file.name != name);
            case.files.push(File { name: name.into(), ..File::default() });
        } else if let Some(text) = line.strip_prefix(">>> ") {
            case.outcome.push(text.into());
        } else if let Some(variable) = line.strip_prefix("$$$ ") {
            case.environment.push(variable.into());
        } else if let Some(file) = case.files.last_mut() {
            file.add(line, number);
        }
    }
    cases.push(case);
    cases
}

impl File {
    fn add(&mut self, line: &str, number: usize) {
        if std::mem::replace(&mut self.has_lines, true) {
            self.text.push('\n');
        }
        let mut start = 0;
        for found in MARK.captures_iter(line) {
            let (whole, (_, [mark, own])) = (found.get_match(), found.extract());
            self.text += &line[start..whole.start()];
            start = whole.end();
            self.marks.push(Mark {
                is_point: mark.starts_with('‸'),
                sign: mark.chars().skip(1).collect(),
                number: own.into(),
                at: self.text.len(),
                place: (number, line[..whole.start()].chars().count() + 1),
            });
        }
        self.text += &line[start..];
    }
}
