//! Applies the rules in `mod.rs` to one entry of a directory.

use super::dir::Dir;
use super::ignore::{Match, Patterns};
use super::repository::Repository;
use super::tracked::Paths;
use super::{Spec, System, parent};

/// The rules in force in one directory.  Each has the length of the path that it starts from.
pub struct Rules<'a> {
    spec: &'a Spec,
    options: &'a Patterns,
    pub repository: Option<(usize, &'a Repository)>,
    /// `None` if nothing says which files are tracked.
    tracked: Option<Paths<'a>>,
    /// Nearest first.
    gitignores: Vec<(usize, &'a Patterns)>,
    /// The outermost directory that a rule ignores.
    ignored: Option<usize>,
}

/// Why an entry is left out.
pub enum Exclusion<'a> {
    /// It is a version control system's own.
    Internal,
    OutOfScope,
    /// One of [`Spec::ignores`] matches it.
    Glob(Match<'a>),
    Submodule,
    Untracked,
    /// The program of its system did not list it.
    Unlisted,
    /// The directory whose path has this length is ignored.
    Within(usize),
    Rule(Match<'a>),
    Backup,
}

impl<'a> Rules<'a> {
    /// The rules that `dirs`, nearest first, make for `path` and what lies under it.
    pub fn new(
        path: &[u8],
        dirs: impl Iterator<Item = (usize, &'a Dir)>,
        spec: &'a Spec,
        options: &'a Patterns,
    ) -> Self {
        let gitignores = Vec::new();
        let mut rules =
            Self { spec, options, repository: None, tracked: None, gitignores, ignored: None };
        for (start, dir) in dirs {
            rules.ignored = dir.is_ignored.then_some(start).or(rules.ignored);
            rules.gitignores.push((start, &dir.gitignore));
            if let Some(repository) = &dir.repository {
                rules.repository = Some((start, repository));
                rules.tracked = repository.tracked.as_ref().map(|it| it.under(&path[start..]));
            }
            if dir.repository.is_some() || dir.stands_alone {
                break;
            }
        }
        rules
    }

    /// Why `path` is not listed, if it is not.
    pub fn exclusion(&self, path: &[u8]) -> Option<Exclusion<'a>> {
        let is_dir = path.ends_with(b"/");
        let Some(scoped) = path.strip_prefix(&*self.spec.scope).filter(|it| !it.is_empty()) else {
            return (!is_dir || !self.spec.scope.starts_with(path))
                .then_some(Exclusion::OutOfScope);
        };
        let name = &path[parent(path).len()..];
        if System::owning(name).is_some() {
            Some(Exclusion::Internal)
        } else if let Some(glob) = self.options.find(scoped, false).filter(|it| it.ignores) {
            Some(Exclusion::Glob(glob))
        } else if self.tracks(path) {
            (is_dir && !self.spec.merge_submodules).then_some(Exclusion::Submodule)
        } else if is_dir && self.reaches(path) {
            None
        } else if self.tracked.is_none() && !self.spec.everything && is_emacs_file(name) {
            Some(Exclusion::Backup)
        } else if self.tracked.is_some() && self.spec.tracked_only {
            Some(Exclusion::Untracked)
        } else if self.tracked.is_some() && self.repository.is_some_and(|it| it.1.rules.is_asked) {
            Some(Exclusion::Unlisted)
        } else {
            self.ignoring(path)
        }
    }

    /// What ignores `path`, were it untracked.
    pub fn ignoring(&self, path: &[u8]) -> Option<Exclusion<'a>> {
        if let Some(length) = self.ignored {
            return Some(Exclusion::Within(length));
        }
        let folding = self.repository.map(|(_, it)| it.rules.folding).unwrap_or_default();
        let mut gitignores = self.gitignores.iter();
        let rule = gitignores
            .find_map(|(start, it)| it.find(&folding.compose(&path[*start..]), folding.case));
        let rule =
            rule.or_else(|| self.repository.and_then(|(start, it)| it.rules.find(&path[start..])));
        rule.filter(|it| it.ignores).map(Exclusion::Rule)
    }

    pub fn tracks(&self, path: &[u8]) -> bool {
        self.repository
            .zip(self.tracked)
            .is_some_and(|((start, _), it)| it.contains(&path[start..]))
    }

    /// Whether the directory `dir` is a submodule or holds anything tracked.
    pub fn reaches(&self, dir: &[u8]) -> bool {
        self.repository.zip(self.tracked).is_some_and(|((start, _), it)| it.reaches(&dir[start..]))
    }
}

/// Whether `name` is that of a backup, an auto-save file or a lock.
fn is_emacs_file(name: &[u8]) -> bool {
    matches!(name, [_, .., b'~'] | [b'#', _, .., b'#'] | [b'.', b'#', _, ..])
}
