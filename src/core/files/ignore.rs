//! One list of patterns in `.gitignore` syntax.

use std::cmp::Ordering;

use bstr::ByteSlice;

use super::glob;

/// The bytes of one file of rules that are read.
pub const MAX_SIZE: u64 = 16 << 20;

/// The bytes of its rules with wildcards: every name is tried against each of these.
const MAX_WILDCARDS: usize = 256 << 10;

#[derive(Default, PartialEq)]
pub struct Patterns {
    /// The file that they are from.
    origin: Vec<u8>,
    /// The rules that are plain names, by [`order`] and then by line.
    names: Vec<Rule>,
    /// The others, by line.
    globs: Vec<Rule>,
    /// Why not all of the file counts.
    fault: Option<String>,
}

#[derive(PartialEq)]
struct Rule {
    /// The line, less its trailing spaces.
    text: Box<[u8]>,
    line: u32,
    /// How much of `text` comes before the glob.
    start: u8,
    is_for_dirs: bool,
    /// It is matched against the whole path, and not the last name in it.
    is_rooted: bool,
}

/// The rule that decides about a path.
pub struct Match<'a> {
    pub origin: &'a [u8],
    pub line: u32,
    pub text: &'a [u8],
    pub ignores: bool,
}

impl Patterns {
    /// The rules in `text`, which is that of the file `origin`.
    pub fn parse(origin: &[u8], text: &[u8]) -> Self {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let lines = text.split(|&byte| byte == b'\n').map(|line| {
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            let line = &line[..line.find_byte(0).unwrap_or(line.len())];
            if line.starts_with(b"#") { &[] } else { trim_spaces(line) }
        });
        Self { origin: origin.to_vec(), ..Self::new(lines) }
    }

    /// The rules in the file `origin`, given the outcome of reading it.
    pub fn from_file(origin: &[u8], text: std::io::Result<Vec<u8>>) -> Self {
        let is_oversized =
            text.as_ref().is_err_and(|it| it.kind() == std::io::ErrorKind::FileTooLarge);
        match text {
            Ok(text) => Self::parse(origin, &text),
            Err(_) if !is_oversized => Self::default(),
            Err(_) => {
                let fault = format!("its rules do not count: it is over {} MiB", MAX_SIZE >> 20);
                Self { origin: origin.to_vec(), fault: Some(fault), ..Self::default() }
            }
        }
    }

    /// Patterns that ignore the globs `ignores`, as `project-ignores` writes them, and
    /// every file that matches none of `only`, if there are any.
    pub fn from_options(ignores: &[Vec<u8>], only: &[Vec<u8>]) -> Self {
        let all = [b"*".to_vec(), b"!*/".to_vec()].into_iter().filter(|_| !only.is_empty());
        let kept = only.iter().map(|glob| [b"!", &glob[..]].concat());
        let ignored = ignores.iter().filter(|glob| !glob.is_empty()).map(|glob| {
            let inner = glob.strip_suffix(b"/").unwrap_or(glob);
            // Only `./` roots one.
            let (prefix, glob): (&[u8], &[u8]) = match glob.strip_prefix(b"./") {
                Some(rooted) => (b"/", rooted),
                None if glob.contains_str("**") => (b"/", glob),
                None if inner.contains(&b'/') || glob[0] == b'!' => (b"**/", glob),
                None => (b"", glob),
            };
            [prefix, glob].concat()
        });
        Self::new(all.chain(kept).chain(ignored))
    }

    fn new(lines: impl Iterator<Item = impl AsRef<[u8]>>) -> Self {
        let mut patterns = Self::default();
        let mut wildcards = 0;
        for rule in (1..).zip(lines).filter_map(|(line, text)| Rule::new(text.as_ref(), line)) {
            if rule.glob().find_byteset(glob::SPECIAL).is_none() {
                patterns.names.push(rule);
                continue;
            }
            wildcards += rule.text.len();
            if wildcards > MAX_WILDCARDS {
                let (line, limit) = (rule.line, MAX_WILDCARDS >> 10);
                patterns.fault = Some(format!(
                    "its rules from line {line} on do not count: over {limit} KiB have wildcards"
                ));
                break;
            }
            patterns.globs.push(rule);
        }
        patterns.names.sort_by(|a, b| order(a.glob(), b.glob()));
        patterns
    }

    /// The file, and why not all of it counts.
    pub fn fault(&self) -> Option<(Vec<u8>, String)> {
        Some((self.origin.clone(), self.fault.clone()?))
    }

    /// The last rule that matches `path`.
    pub fn find(&self, path: &[u8], ignore_case: bool) -> Option<Match<'_>> {
        if self.names.is_empty() && self.globs.is_empty() {
            return None;
        }
        let is_dir = path.ends_with(b"/");
        let path = &path[..path.len() - usize::from(is_dir)];
        let name = &path[path.rfind_byte(b'/').map_or(0, |slash| slash + 1)..];
        let fits = |rule: &&Rule| {
            let text = if rule.is_rooted { path } else { name };
            (is_dir || !rule.is_for_dirs)
                && may_end_alike(rule.glob(), text)
                && glob::matches(rule.glob(), text, ignore_case)
        };
        let named = [path, name].into_iter().filter_map(|it| self.named(it).iter().rfind(fits));
        let named = named.max_by_key(|rule| rule.line);
        let is_later = |rule: &&Rule| named.is_none_or(|named| rule.line > named.line);
        let rule = self.globs.iter().rev().take_while(is_later).find(fits).or(named)?;
        let ignores = rule.text[0] != b'!';
        Some(Match { origin: &self.origin, line: rule.line, text: &rule.text, ignores })
    }

    /// The rules that are `name`, in any case.
    fn named(&self, name: &[u8]) -> &[Rule] {
        let rest = &self.names[self.names.partition_point(|it| order(it.glob(), name).is_lt())..];
        &rest[..rest.iter().take_while(|rule| rule.glob().eq_ignore_ascii_case(name)).count()]
    }
}

impl Rule {
    fn new(text: &[u8], line: u32) -> Option<Self> {
        let signless = text.strip_prefix(b"!").unwrap_or(text);
        let inner = signless.strip_suffix(b"/").unwrap_or(signless);
        let glob = inner.strip_prefix(b"/").unwrap_or(inner);
        (!glob.is_empty()).then(|| Self {
            text: text.into(),
            line,
            start: (text.len() - signless.len() + inner.len() - glob.len()) as u8,
            is_for_dirs: inner.len() < signless.len(),
            is_rooted: inner.contains(&b'/'),
        })
    }

    fn glob(&self) -> &[u8] {
        &self.text[self.start.into()..self.text.len() - usize::from(self.is_for_dirs)]
    }
}

/// Most rules are like `*.o`, and most names fail them by the last byte.
fn may_end_alike(glob: &[u8], text: &[u8]) -> bool {
    let ends = glob.last().zip(text.last());
    ends.is_none_or(|(ours, theirs)| b"*?]".contains(ours) || ours.eq_ignore_ascii_case(theirs))
}

/// An order that takes no notice of case, and mostly needs only the lengths.
fn order(a: &[u8], b: &[u8]) -> Ordering {
    let lower = u8::to_ascii_lowercase;
    a.len().cmp(&b.len()).then_with(|| a.iter().map(lower).cmp(b.iter().map(lower)))
}

/// `line` less the spaces at its end that no backslash protects.
fn trim_spaces(line: &[u8]) -> &[u8] {
    let end = line.rfind_not_byteset(b" ").map_or(0, |last| last + 1);
    let backslashes = line[..end].iter().rev().take_while(|&&byte| byte == b'\\').count();
    &line[..line.len().min(end + backslashes % 2)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_have_no_limit_and_wildcards_a_stated_one() {
        let lines =
            |prefix: &str| (0..100_000).map(|n| format!("{prefix}{n}\n")).collect::<String>();
        let names = Patterns::parse(b"f", lines("d/n").as_bytes());
        assert_eq!(names.find(b"d/n99999", false).map(|it| it.line), Some(100_000));
        assert_eq!(names.fault(), None);
        let globs = Patterns::parse(b"f", lines("*n").as_bytes());
        assert!(globs.find(b"an7", false).is_some() && globs.find(b"an99999", false).is_none());
        assert!(globs.fault().is_some_and(|(_, cause)| cause.contains("over 256 KiB")));
    }
}
