//! Mercurial's tracked files and ignore rules.  Where they are in doubt, it is asked.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use regex::bytes::{RegexSet, RegexSetBuilder};

use super::folding::Folding;
use super::ignore::Match;
use super::location::{Inputs, Location};
use super::tracked::{self, Tracked};
use super::{Spec, command};
use crate::job::Job;
use crate::platform::fs;

/// The bytes of one file of settings or rules, and how many such files are read.
const MAX_SIZE: u64 = 256 << 10;
const MAX_FILES: usize = 100;

/// The rules of `.hgignore` and of the files that `ui.ignore` names.
#[derive(Default)]
pub struct Regexps {
    rules: Vec<Rule>,
    set: RegexSet,
}

#[derive(PartialEq)]
struct Rule {
    origin: Vec<u8>,
    line: u32,
    text: Vec<u8>,
    regexp: String,
}

/// What a repository says.
pub(super) enum State {
    Read(Tracked, Regexps),
    /// Every file that Mercurial listed just now, if it did.
    Asked(Option<Tracked>),
}

pub(super) fn read(location: &Location, spec: &Spec, inputs: &mut Inputs, job: &Job) -> State {
    let mut settings = Settings { spec, inputs, files_left: MAX_FILES, ignores: BTreeMap::new() };
    let mut is_certain = true;
    for file in settings.files(location) {
        is_certain &= settings.read(&file).is_some();
    }
    let named: Vec<_> = settings.ignores.into_iter().collect();
    let files = named.iter().map(|(_, file)| file.as_path()).chain([Path::new(".hgignore")]);
    let files: Vec<_> = files.map(|file| location.work_tree.join(file)).collect();
    if is_certain
        && let Some(regexps) = Regexps::read(&files, inputs)
        && let Some(paths) = dirstate(location, inputs)
    {
        return State::Read(Tracked::new(paths, Folding::default()), regexps);
    }
    let which = if spec.tracked_only { "-mcar" } else { "-mcaru" };
    let mut arguments = ["status", which, "--no-status", "--print0"].map(Vec::from).to_vec();
    let setting = |(key, file): &(Vec<u8>, PathBuf)| {
        [b"--config=ui.", &key[..], b"=", &fs::name(file)].concat()
    };
    arguments.extend(named.iter().map(setting));
    let output = command::hg(&arguments, &location.work_tree, spec, job).ok();
    State::Asked(
        output.map(|it| {
            Tracked::new(it.split_str("\0").map(Box::from).collect(), Folding::default())
        }),
    )
}

/// The paths in a dirstate of the first format.
fn dirstate(location: &Location, inputs: &mut Inputs) -> Option<Vec<Box<[u8]>>> {
    let requirements =
        inputs.read(&location.git_dir.join("requires"), MAX_SIZE).unwrap_or_default();
    if ["dirstate", "treestate", "largefiles"].iter().any(|it| requirements.contains_str(it)) {
        return None;
    }
    let bytes = match inputs.read(&location.index, tracked::MAX_INDEX_SIZE) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Some(Vec::new()),
        outcome => outcome.ok()?,
    };
    // Two parents come first.  An entry is a state, three numbers, and a name after its length.
    let (mut rest, mut paths) = (bytes.get(40..)?, Vec::new());
    while !rest.is_empty() {
        let length = u32::from_be_bytes(*rest.split_off(..17)?.last_chunk()?);
        // After a NUL comes the name that it was copied from.
        paths.extend(rest.split_off(..length as usize)?.split_str("\0").next().map(Box::from));
    }
    Some(paths)
}

struct Settings<'a> {
    spec: &'a Spec,
    inputs: &'a mut Inputs,
    files_left: usize,
    /// The values of `ui.ignore` and `ui.ignore.NAME`.
    ignores: BTreeMap<Vec<u8>, PathBuf>,
}

impl Settings<'_> {
    fn files(&mut self, location: &Location) -> Vec<PathBuf> {
        let places: Vec<_> = match self.spec.variable("HGRCPATH") {
            Some(path) => std::env::split_paths(&path.to_os_str_lossy()).collect(),
            None => {
                let system = ["/etc/mercurial/hgrc", "/etc/mercurial/hgrc.d"].map(PathBuf::from);
                let user =
                    [self.spec.home(".hgrc"), self.spec.config_home().map(|it| it.join("hg/hgrc"))];
                system.into_iter().chain(user.into_iter().flatten()).collect()
            }
        };
        let mut files = Vec::new();
        for place in places {
            let Ok(entries) = place.read_dir() else {
                files.push(place);
                continue;
            };
            self.inputs.note(&place);
            let (start, paths) = (files.len(), entries.flatten().map(|entry| entry.path()));
            files.extend(paths.filter(|path| path.extension().is_some_and(|it| it == "rc")));
            files[start..].sort();
        }
        files.push(location.git_dir.join("hgrc"));
        files
    }

    /// `None` if something in `file` is in doubt.
    fn read(&mut self, file: &Path) -> Option<()> {
        self.files_left = self.files_left.checked_sub(1)?;
        let text = read_if_there(file, self.inputs)?;
        let mut section: &[u8] = b"";
        for line in text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text).lines() {
            if let Some(rest) = line.strip_prefix(b"[") {
                section = rest.split_once_str("]")?.0;
            } else if let Some(name) = line.strip_prefix(b"%include") {
                let name = self.expand(name.trim())?;
                self.read(&file.parent()?.join(name))?;
            } else if let Some(key) = line.strip_prefix(b"%unset").filter(|_| section == b"ui") {
                self.ignores.remove(key.trim());
            } else if let Some((key, value)) = line.split_once_str("=").filter(|_| section == b"ui")
                && (key.trim_end() == b"ignore" || key.starts_with(b"ignore."))
            {
                let name = self.expand(value.trim()).filter(|_| self.ignores.len() < MAX_FILES)?;
                self.ignores.insert(key.trim_end().to_vec(), name);
            }
        }
        Some(())
    }

    fn expand(&self, name: &[u8]) -> Option<PathBuf> {
        match name.strip_prefix(b"~/") {
            _ if name.is_empty() || name.contains(&b'$') => None,
            Some(rest) => self.spec.home(fs::path(rest)),
            None => (name[0] != b'~').then(|| fs::path(name)),
        }
    }
}

impl Regexps {
    fn read(files: &[PathBuf], inputs: &mut Inputs) -> Option<Self> {
        let read = |file: &PathBuf| Some((fs::name(file), read_if_there(file, inputs)?));
        let files = files.iter().map(read).collect::<Option<Vec<_>>>()?;
        Self::parse(files.iter().map(|(name, text)| (&name[..], &text[..])))
    }

    /// The rules of `files`, which are names and texts, unless they are in doubt or too large.
    pub fn parse<'a>(files: impl IntoIterator<Item = (&'a [u8], &'a [u8])>) -> Option<Self> {
        let (mut rules, mut bytes_left) = (Vec::new(), MAX_SIZE);
        for (name, text) in files {
            bytes_left = bytes_left.checked_sub(text.len() as u64)?;
            parse(name, text, &mut rules)?;
        }
        let regexps = rules.iter().map(|rule| &rule.regexp);
        Some(Self { set: RegexSetBuilder::new(regexps).unicode(false).build().ok()?, rules })
    }

    /// A rule that matches `path`.
    pub fn find(&self, path: &[u8]) -> Option<Match<'_>> {
        let matching = |path| {
            let found = self.set.is_match(path).then(|| self.set.matches(path));
            found.into_iter().flatten().map(|number| &self.rules[number])
        };
        // A rule like `^build/` misses the directory, but matches all that it can hold.
        let is_open = |rule: &&Rule| !rule.regexp.contains('$') && !rule.regexp.contains(r"\B");
        let rule = match path.strip_suffix(b"/") {
            Some(dir) => matching(dir).next().or_else(|| matching(path).find(is_open))?,
            None => matching(path).next()?,
        };
        Some(Match { origin: &rule.origin, line: rule.line, text: &rule.text, ignores: true })
    }
}

impl PartialEq for Regexps {
    fn eq(&self, other: &Self) -> bool {
        self.rules == other.rules
    }
}

fn read_if_there(file: &Path, inputs: &mut Inputs) -> Option<Vec<u8>> {
    match inputs.read(file, MAX_SIZE) {
        Err(error) if error.kind() == ErrorKind::FileTooLarge => None,
        outcome => Some(outcome.unwrap_or_default()),
    }
}

/// Adds the rules in `text` to `rules`.  `None` if one may not mean here what it does in Python.
fn parse(origin: &[u8], text: &[u8], rules: &mut Vec<Rule>) -> Option<()> {
    const SYNTAXES: [&str; 8] =
        ["re", "regexp", "relre", "glob", "relglob", "rootglob", "include", "subinclude"];
    let mut default = "re";
    for (line, whole) in (1..).zip(text.to_str().ok()?.split('\n')) {
        let text = without_comment(whole);
        let text = text.trim_ascii_end();
        let (syntax, pattern) = match text.split_once(':') {
            Some(("syntax", name)) => {
                default =
                    SYNTAXES.into_iter().find(|it| *it == name.trim() && !it.starts_with("rel"))?;
                continue;
            }
            Some((syntax, pattern)) if SYNTAXES.contains(&syntax) => (syntax, pattern),
            _ if text.is_empty() => continue,
            _ => (default, text),
        };
        let regexp = match syntax {
            "include" | "subinclude" => return None,
            "rootglob" => format!("^{}(?:/|$)", from_glob(pattern)?),
            "glob" | "relglob" => format!("(?:^|/){}(?:/|$)", from_glob(pattern)?),
            // Mercurial lets only the first alternative start anywhere.
            _ => format!("^(?:{}{pattern})", if pattern.starts_with('^') { "" } else { ".*" }),
        };
        let differs = ["[[", "[:", "&&", "--", "~~", r"\<", r"\>", "(?i", "(?x", "*+", "++", "?+"];
        if pattern.is_empty() || differs.iter().any(|it| regexp.contains(it)) {
            return None;
        }
        rules.push(Rule { origin: origin.to_vec(), line, text: text.into(), regexp });
    }
    Some(())
}

fn without_comment(line: &str) -> String {
    let mut is_escaped = false;
    let end = line.find(|it| {
        let starts_comment = it == '#' && !is_escaped;
        is_escaped = it == '\\' && !is_escaped;
        starts_comment
    });
    line[..end.unwrap_or(line.len())].replace(r"\#", "#")
}

fn from_glob(glob: &str) -> Option<String> {
    let mut rest = glob.trim_end_matches('/');
    while let Some(after) = rest.strip_prefix("./") {
        rest = after;
    }
    if rest.split('/').skip(1).any(str::is_empty)
        || rest.split('/').any(|it| it == "." || it == "..")
    {
        return None;
    }
    let (mut regexp, mut depth) = (String::new(), 0);
    while let Some(first) = rest.chars().next() {
        let literal = |it: char| regex::escape(it.encode_utf8(&mut [0; 4]));
        let (length, part) = match first {
            '*' if rest.starts_with("**/") => (3, "(?:.*/)?".into()),
            '*' if rest.starts_with("**") => (2, ".*".into()),
            '*' => (1, "[^/]*".into()),
            '?' => (1, ".".into()),
            '[' => {
                let set = &rest[1..rest.find(']')?];
                let (sign, members) = set.strip_prefix('!').map_or(("", set), |it| ("^", it));
                if members.is_empty() || members.contains(['\\', '[', '^']) {
                    return None;
                }
                (set.len() + 2, format!("[{sign}{members}]"))
            }
            '{' => (1, "(?:".into()),
            '}' if depth > 0 => (1, ")".into()),
            ',' if depth > 0 => (1, "|".into()),
            '\\' => rest.chars().nth(1).map(|it| (1 + it.len_utf8(), literal(it)))?,
            _ => (first.len_utf8(), literal(first)),
        };
        depth += i32::from(part == "(?:") - i32::from(part == ")");
        regexp += &part;
        rest = &rest[length..];
    }
    Some(regexp)
}
