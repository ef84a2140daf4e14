//! Which of a project's files ripgrep would search.
//!
//! The first of these that speaks of a path decides: the globs, `.rgignore` files from the
//! innermost out, `.ignore` files likewise, the types.  Nothing counts under a directory that
//! is left out.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::Result;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};
use memchr::memchr_iter;
use rxref_core::files::{self, File, Listing};
use rxref_core::platform::fs;
use serde::{Deserialize, Serialize};

const IGNORE_FILES: [&[u8]; 2] = [b".rgignore", b".ignore"];

/// A larger one is not obeyed.
const MAX_IGNORE_FILE: u64 = 1 << 20;

/// The values of ripgrep's `-t`, `-T` and `-g`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Paths {
    pub types: Vec<String>,
    pub other_types: Vec<String>,
    pub globs: Vec<String>,
}

/// Serves one query, since it reads each ignore file once.
pub struct PathFilter {
    globs: Override,
    types: Types,
    /// By the length of a root's name and a directory's name.  `None` if that is left out.
    directories: HashMap<(usize, Vec<u8>), Option<Rules>>,
}

/// For each of [`IGNORE_FILES`], those in force in a directory, outermost first.
type Rules = [Vec<Rc<Gitignore>>; 2];

impl PathFilter {
    pub fn new(paths: &Paths) -> Result<Self> {
        let (mut globs, mut types) = (OverrideBuilder::new("."), TypesBuilder::new());
        for glob in &paths.globs {
            globs.add(glob)?;
        }
        if !paths.types.is_empty() || !paths.other_types.is_empty() {
            types.add_defaults();
        }
        paths.types.iter().for_each(|name| _ = types.select(name));
        paths.other_types.iter().for_each(|name| _ = types.negate(name));
        Ok(Self { globs: globs.build()?, types: types.build()?, directories: HashMap::new() })
    }

    pub fn admits(&mut self, listing: &Listing, file: &File) -> bool {
        let relative = fs::path(listing.relative(file));
        let by_glob = self.globs.matched(&relative, false).map(drop);
        if by_glob.is_ignore()
            || by_glob.is_none() && self.types.matched(&relative, false).is_ignore()
        {
            return false;
        }
        let name = listing.absolute(file);
        let rules = self.rules(name.len() - listing.relative(file).len(), files::parent(&name));
        rules.is_some_and(|rules| by_glob.is_whitelist() || !ignores(&rules, &name, false))
    }

    /// The rules in `dir`.  Its first `root` bytes were asked for, and are never left out.
    fn rules(&mut self, root: usize, dir: &[u8]) -> Option<Rules> {
        if let Some(known) = self.directories.get(&(root, dir.to_vec())) {
            return known.clone();
        }
        let mut rules = Some(Rules::default());
        for slash in memchr_iter(b'/', dir) {
            let (globs, path) = (&self.globs, &dir[..slash]);
            let is_left_out = |rules: &Rules| match globs.matched(fs::path(&path[root..]), true) {
                ignore::Match::None => ignores(rules, path, true),
                by_glob => by_glob.is_ignore(),
            };
            let inner =
                self.directories.entry((root, dir[..=slash].to_vec())).or_insert_with(|| {
                    let outer = rules.filter(|rules| slash < root || !is_left_out(rules))?;
                    Some(with_files_of(&dir[..=slash], outer))
                });
            rules = inner.clone();
        }
        rules
    }
}

/// The crate could read these itself, but would open a FIFO.
fn with_files_of(dir: &[u8], mut rules: Rules) -> Rules {
    for (name, rules) in IGNORE_FILES.iter().zip(&mut rules) {
        let Ok(bytes) = fs::read(&fs::path(&[dir, name].concat()), MAX_IGNORE_FILE) else {
            continue;
        };
        let mut builder = GitignoreBuilder::new(fs::path(dir));
        for line in String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').lines() {
            // As in ripgrep, a bad line does not spoil the others.
            _ = builder.add_line(None, line);
        }
        rules.extend(builder.build().map(Rc::new));
    }
    rules
}

fn ignores(rules: &Rules, name: &[u8], is_dir: bool) -> bool {
    let files = rules.iter().flat_map(|files| files.iter().rev());
    let mut verdicts = files.map(|file| file.matched(fs::path(name), is_dir));
    verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
}
