//! All that differs between languages, other than their readers.

use std::path::{Path, PathBuf};

use rxref_facts::{Depth, Facts};

use crate::{Disk, edges};

/// A language's folder gives what differs from [`Language::PLAIN`].
pub struct Language {
    pub name: &'static str,
    /// Languages of one family define names for each other.
    pub family: &'static str,
    pub extensions: &'static str,
    /// Major modes, less `-mode` or `-ts-mode`.  They decide where the extension does not.
    pub modes: &'static str,
    pub reader: Reader,

    /// Whether the character at a byte of a text is a part of a name.  It may look 200 bytes
    /// back, within the line.  Letters, digits and `_` always are: the index depends on that.
    pub is_in_name: fn(&str, usize) -> bool,
    /// Its mode gives those edges by text properties, so they are also those of `\_<`.
    pub has_propertized_names: bool,
    pub ignores_case: bool,
    /// Whether a name between these texts is surely not being defined, which saves a reading.
    pub is_plain_use: fn(&[u8], &[u8]) -> bool,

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
    /// What joins a module's path and a member's name, if that member can be a file.
    pub submodules: Option<&'static str>,
    /// The path of a file's own package, where only the files of that can add members to a type.
    pub package: Option<&'static str>,
    /// Whether the file with this text is compiled by default.  Its definitions are then preferred.
    pub is_built: fn(&Path, &str) -> bool,

    /// The extensions of the files that are made to be included, in a language whose files see
    /// little but what they include.
    pub headers: &'static str,
    /// What a file defines at its top, or in a namespace, all other files can name.
    pub is_global: bool,
    /// That holds only of the [`super::Region::Namespace`]s with no name, which a file may be.
    pub has_scripts: bool,
    /// The code of a type names its members bare, the inherited ones too.
    pub has_bare_members: bool,
    /// What stands before a dot is an object, and never a type or a module.
    pub has_object_dots: bool,
    /// Functions of one name are told apart by their parameters.
    pub has_overloads: bool,
    /// A type can get members in other files than its own.
    pub has_extensions: bool,
    /// An extension can be of all types at once, or be made by a macro.
    pub has_blankets: bool,
    /// Names come from libraries that are not on disk, in ways that no import tells.
    pub has_unseen_names: bool,
    /// To name a function without arguments is to call it.
    pub has_bare_calls: bool,
    /// A type implements each interface whose methods it has.
    pub is_structural: bool,
    /// The builtin type that all others extend.  With one, overloads are inherited.
    pub root: Option<&'static str>,
    /// The member whose type is searched for the members that a type lacks.
    pub deref: Option<&'static str>,
    /// The method that calling an object calls.
    pub call: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub enum Reader {
    /// The folder's `parse`, in the companion program.
    Grammar,
    /// A function that runs inside Emacs.  Its time, memory and stack must be bounded.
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
        extensions: "",
        modes: "",
        reader: Reader::Grammar,
        is_in_name: edges::plain,
        has_propertized_names: false,
        ignores_case: false,
        is_plain_use: |_, _| false,
        prelude: "",
        implicit: &[],
        locate: |_, _, _| Located::Unknown,
        locate_in: |_, _, _, _| Located::Unknown,
        submodules: None,
        package: None,
        is_built: |_, _| true,
        headers: "",
        is_global: false,
        has_scripts: false,
        has_bare_members: false,
        has_object_dots: false,
        has_overloads: false,
        has_extensions: false,
        has_blankets: false,
        has_unseen_names: false,
        has_bare_calls: false,
        is_structural: false,
        root: None,
        deref: None,
        call: None,
    };

    /// A compiled language with classes, in which any file can extend any type.
    pub const EXTENSIBLE: Self = Self {
        has_bare_members: true,
        has_overloads: true,
        has_extensions: true,
        has_blankets: true,
        has_unseen_names: true,
        ..Self::PLAIN
    };

    pub fn has_headers(&self) -> bool {
        !self.headers.is_empty()
    }
}

impl From<Option<PathBuf>> for Located {
    fn from(file: Option<PathBuf>) -> Self {
        file.map_or(Self::Unknown, |file| Self::Files(vec![file]))
    }
}
