//! All that the resolver asks of a project.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use rxref_core::files;
use rxref_core::text::Hit;
use rxref_facts::{Definition, Depth, Facts, Kind};
use rxref_languages::{Disk, Language, keywords};

/// The files of one query, as their buffers have them.  Paths are true names.
pub trait Files {
    /// Fails once the work is to stop.
    fn check(&self) -> Result<()>;

    /// Where imports are looked for.
    fn disk(&self) -> &Disk<'_>;

    fn is_in_project(&self, path: &Path) -> bool;

    fn true_name(&self, path: &Path) -> PathBuf;

    /// The name of a file as the user spells it.
    fn spell(&self, path: &Path) -> Vec<u8>;

    /// The text of any file, if it has `word`.
    fn text(&self, path: &Path, word: &str) -> Result<Option<String>>;

    /// The facts of `text`, which is that of `path`, unless its reader fails.
    fn facts(
        &self,
        language: &'static Language,
        path: &Path,
        text: &str,
        depth: Depth,
    ) -> Result<Option<Arc<Facts>>>;

    /// The project's files in the family of `language` that have `names` in some way.
    fn having(&self, how: Having, names: &[&str], language: &Language) -> Result<Vec<PathBuf>>;

    /// How many files may have `name`, which is told without reading them.  If any `extensions`
    /// are given, only the files with those count.
    fn count(&self, name: &str, extensions: &str) -> Result<usize>;

    /// Gives `sink` the files that have any of `names` as a whole name, some at a time and the
    /// user's own first.  If any `kinds` are given, only the places of those count.
    fn matches(
        &self,
        names: &[&str],
        kinds: &[Kind],
        only: Option<&Path>,
        sink: &mut dyn FnMut(Vec<Matches>) -> Result<()>,
    ) -> Result<()>;

    /// Every definition that is spelled `name`.
    fn namesakes(&self, name: &str) -> Result<Vec<Namesake>>;

    /// The same, or if the word is very common those in the files nearest to the user's, in its
    /// language.  It also returns whether they are all.
    fn near_namesakes(&self, word: &str) -> Result<(Vec<Namesake>, bool)> {
        Ok((self.namesakes(word)?, true))
    }

    /// The starts of the project's files whose paths are wanted.
    fn starts(&self, is_wanted: &dyn Fn(&[u8]) -> bool) -> Result<Vec<Namesake>>;
}

/// What a file of the project is to do with some names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Having {
    /// It defines the first, and has the others.
    Defined,
    /// It is a header that defines or declares the first.
    Exported,
    /// It is named after the first.
    Titled,
    /// A word that starts a type stands before the first.  That is told without parsing.
    Introduced,
    /// It has them all.
    Mentioned,
}

/// A name as it stands in the current buffer.
pub struct Point {
    pub text: String,
    pub range: Range<usize>,
    pub path: PathBuf,
    /// The same file, as the user spells it.
    pub name: Vec<u8>,
    pub language: Option<&'static Language>,
}

/// The places of some names in one file.
pub struct Matches {
    pub path: PathBuf,
    /// The same file, as the user spells it.
    pub name: Vec<u8>,
    pub text: String,
    /// In order.
    pub ranges: Vec<Range<usize>>,
    /// Its language, and facts that cover `ranges`, if it has a reader.
    pub reading: Option<(&'static Language, Arc<Facts>)>,
}

/// A definition that was found by its spelling.
pub struct Namesake {
    pub path: PathBuf,
    /// The same file, as the user spells it.
    pub file: Vec<u8>,
    pub hit: Hit,
    pub definition: Definition,
    pub language: Option<&'static Language>,
    /// It is not under the project's main root.
    pub is_external: bool,
    /// The user's buffer is of another family, or where neither has one, of another mode.
    pub is_other_language: bool,
}

impl Having {
    /// Whether the file at `path` can have `name` so, for a use in `language`.
    pub fn fits_path(self, path: &[u8], name: &str, language: &Language) -> bool {
        let base = &path[files::parent(path).len()..];
        Language::of_file(base).is_none_or(|it| it.family == language.family)
            && (self != Self::Exported || has_extension(base, language.rules.sharing.headers()))
            && (self != Self::Titled
                || base.split(|&it| it == b'.').next() == Some(name.as_bytes()))
    }

    /// Whether `text` can have `names` so, as far as that is told without reading it.
    pub fn fits_text(self, text: &str, names: &[&str]) -> bool {
        names.iter().all(|name| text.contains(name))
            && (self != Self::Introduced || keywords::introduces_type(text, names[0]))
    }
}

/// Whether `path` has one of `extensions`, which have spaces between them.
pub fn has_extension(path: &[u8], extensions: &str) -> bool {
    let extension = path.rsplit(|&it| it == b'.').next().unwrap_or_default();
    extensions.split(' ').any(|it| it.as_bytes() == extension)
}
