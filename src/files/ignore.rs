//! One list of patterns in `.gitignore` syntax.

use bstr::ByteSlice;
use gix_glob::{Pattern, pattern::Case, wildmatch::Mode};

/// Git itself passes over ignore files that are larger.
pub const MAX_SIZE: u64 = 100 << 20;

#[derive(Default, PartialEq)]
pub struct Patterns(Vec<Pattern>);

impl Patterns {
    pub fn parse(text: &[u8]) -> Self {
        Self(gix_ignore::parse(text, false).map(|(pattern, ..)| pattern).collect())
    }

    /// From globs as `project-ignores` writes them: only `./` roots one.
    pub fn from_project_ignores(globs: &[Vec<u8>]) -> Self {
        let pattern = |glob: &Vec<u8>| {
            let line = match glob.strip_prefix(b"./") {
                Some(rooted) => [b"/", rooted].concat(),
                None if glob.contains_str("**") => [b"/", &glob[..]].concat(),
                None => [b"**/", &glob[..]].concat(),
            };
            Pattern::from_bytes(&line)
        };
        Self(globs.iter().filter(|glob| !glob.is_empty()).filter_map(pattern).collect())
    }

    /// Patterns that ignore every file but those that match one of `globs`, if there are any.
    pub fn all_but(globs: &[Vec<u8>]) -> Self {
        let kept = globs.iter().map(|glob| [b"!", &glob[..]].concat());
        let lines = [b"*".to_vec(), b"!*/".to_vec()].into_iter().chain(kept);
        let lines = lines.filter(|_| !globs.is_empty());
        Self(lines.filter_map(|line| Pattern::from_bytes(&line)).collect())
    }

    /// Adds patterns that take precedence.
    pub fn extend(&mut self, later: Self) {
        self.0.extend(later.0);
    }

    /// Whether the last pattern that matches `path` ignores it.
    pub fn verdict(&self, path: &[u8], ignore_case: bool) -> Option<bool> {
        let is_dir = path.ends_with(b"/");
        let path = path[..path.len() - usize::from(is_dir)].as_bstr();
        let base = path.rfind_byte(b'/').map(|slash| slash + 1);
        let case = if ignore_case { Case::Fold } else { Case::Sensitive };
        let mode = Mode::NO_MATCH_SLASH_LITERAL;
        let mut patterns = self.0.iter().rev();
        patterns
            .find(|it| it.matches_repo_relative_path(path, base, Some(is_dir), case, mode))
            .map(|pattern| !pattern.is_negative())
    }
}
