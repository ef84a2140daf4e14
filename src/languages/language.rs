//! All that differs between languages, other than their readers.

use std::path::{Path, PathBuf};

use rxref_facts::{Depth, Facts, lists};

use crate::naming::Naming;
use crate::rules::Rules;
use crate::syntax::Syntax;
use crate::{Disk, edges};

/// A language's folder gives what differs from [`Language::PLAIN`].
pub struct Language {
    pub name: &'static str,
    /// Languages of one family define names for each other.
    pub family: &'static str,
    /// The other families whose definitions its code can name.
    pub foreign: &'static str,
    pub extensions: &'static str,
    /// Major modes, less `-mode` or `-ts-mode`.  They decide where the extension does not.
    pub modes: &'static str,
    pub reader: Reader,
    /// Without it, a line that is being typed is read as it stands.
    pub syntax: Option<&'static Syntax>,

    /// Whether the character at a byte of a text is a part of a name.  It may look 200 bytes
    /// back, within the line.  Letters, digits and `_` always are: the index depends on that.
    pub is_in_name: fn(&str, usize) -> bool,
    /// Its mode gives those edges by text properties, so they are also those of `\_<`.
    pub has_propertized_names: bool,
    pub ignores_case: bool,
    /// The words that can name nothing, other than perhaps a member.
    pub keywords: &'static str,
    /// Whether a name between these texts is surely not being defined, which saves a reading.
    pub is_plain_use: fn(&[u8], &[u8]) -> bool,
    /// The end of code that surely defines nothing, starts after the first of two bytes of a text,
    /// and has the second.
    pub end_of_plain_code: fn(&[u8], usize, usize) -> Option<usize>,

    /// Source text in the language that outlines its builtins and usual containers.  It gives
    /// them their types, and tells that they are no project's.
    pub prelude: &'static str,
    /// The paths of the modules whose names need no import, for where their source is on disk.
    pub implicit: &'static [&'static str],
    /// The files that a path means, in an import in the given file.
    pub locate: fn(&Disk, &Path, &str) -> Located,
    /// The files beyond the project's that may define a name in a dotted namespace, for a use
    /// in the given file.  In the empty namespace, the name may be that of a module.
    pub locate_in: fn(&Disk, &Path, &str, &str) -> Located,
    /// How far a file is from what the first can name.  Of types with one name, the nearest is meant.
    pub remoteness: fn(&Disk, &Path, &Path) -> usize,
    /// Lines for the user, on which environment, database or versions serve a file, and why.
    pub describe: fn(&Disk, &Path) -> Vec<String>,
    /// What joins a module's path and a member's name, if that member can be a file.
    pub submodules: Option<&'static str>,
    /// Whether the file with this text is compiled by default.  Its definitions are then preferred.
    pub is_built: fn(&Path, &str) -> bool,

    pub rules: Rules,
    pub naming: Naming,
}

#[derive(Clone, Copy)]
pub enum Reader {
    /// The folder's `parse`, in the companion program.
    Grammar,
    /// A function that runs inside Emacs.  Its time and stack must be bounded, and it pays for
    /// its memory from [`rxref_facts::allowance`].
    Scanner(fn(&str, Depth) -> Facts),
    /// The mode's `imenu` rules, and keywords.
    Keywords,
}

/// Where a module is.
#[derive(Clone, Debug, PartialEq)]
pub enum Located {
    /// In these files.  M-. on its path opens the first.
    Files(Vec<PathBuf>),
    /// In the standard library, and in these files if its source is on disk.
    Standard(Vec<PathBuf>),
    /// Not in the project, and not on disk.
    Outside,
    Unknown,
}

impl Language {
    pub const PLAIN: Self = Self {
        name: "",
        family: "",
        foreign: "",
        extensions: "",
        modes: "",
        reader: Reader::Grammar,
        syntax: None,
        is_in_name: edges::plain,
        has_propertized_names: false,
        ignores_case: false,
        keywords: "",
        is_plain_use: |_, _| false,
        end_of_plain_code: |_, _, _| None,
        prelude: "",
        implicit: &[],
        locate: |_, _, _| Located::Unknown,
        locate_in: |_, _, _, _| Located::Unknown,
        remoteness: |_, _, _| 0,
        describe: |_, _| Vec::new(),
        submodules: None,
        is_built: |_, _| true,
        rules: Rules::PLAIN,
        naming: Naming::PLAIN,
    };

    /// Whether its code can name what `other` defines.  A schema's types are generated for all.
    pub fn can_name(&self, other: &Self) -> bool {
        self.family == other.family
            || other.family == "protobuf"
            || lists(self.foreign, other.family)
    }

    /// Whether `name` stands in `text` other than as a plain use.  It saves most readings.
    pub fn may_define(&self, text: &str, name: &str) -> bool {
        let (text, name) = (text.as_bytes(), name.as_bytes());
        let is_word =
            |byte: Option<&u8>| byte.is_some_and(|&it| it.is_ascii_alphanumeric() || it == b'_');
        let mut passed = 0;
        memchr::memmem::find_iter(text, name).any(|at| {
            let (before, after) = (&text[at.saturating_sub(200)..at], &text[at + name.len()..]);
            let is_part = is_word(before.last()) && is_word(name.first())
                || is_word(name.last()) && is_word(after.first());
            if at < passed || is_part || (self.is_plain_use)(before, after) {
                return false;
            }
            (self.end_of_plain_code)(text, passed, at).map(|end| passed = end).is_none()
        })
    }
}

impl From<Option<PathBuf>> for Located {
    fn from(file: Option<PathBuf>) -> Self {
        file.map_or(Self::Unknown, |file| Self::Files(vec![file]))
    }
}
