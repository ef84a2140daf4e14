//! The languages that rxref reads itself.  A new one is a row here and a file in `queries`.

use std::ops::Range;

use anyhow::Result;

use super::grammar::{Grammar, Reading};
use super::kinds::Layout;
use super::{Definition, c, lisp, locals};
use crate::job::Job;

pub struct Language {
    /// Languages of one family define names for each other.
    pub family: &'static str,
    extensions: &'static str,
    /// Major modes, less `-mode` or `-ts-mode`.  They decide where the extension does not.
    modes: &'static str,
    reader: Reader,
}

#[cfg_attr(not(all(feature = "c", feature = "rust")), allow(dead_code))]
enum Reader {
    Grammar(Grammar),
    /// The grammar reads what the module `c` leaves of the text.
    C(Grammar),
    Lisp(lisp::Dialect),
}

#[allow(unused_macros)]
macro_rules! grammar {
    ($grammar:expr, $($query:literal),+) => {
        Grammar::new($grammar.into_raw(), concat!($(include_str!(concat!("queries/", $query, ".scm"))),+))
    };
}

const fn row(
    family: &'static str,
    extensions: &'static str,
    modes: &'static str,
    reader: Reader,
) -> Language {
    Language { family, extensions, modes, reader }
}

#[rustfmt::skip]
const LANGUAGES: &[Language] = &[
    #[cfg(feature = "c")]
    row("c", "c h", "c", Reader::C(grammar!(tree_sitter_c::LANGUAGE, "c"))),
    #[cfg(feature = "cpp")]
    row("c", "cc cpp cxx c++ C hh hpp hxx h++ H ipp tcc inl cu cuh ino", "c++",
        Reader::C(grammar!(tree_sitter_cpp::LANGUAGE, "c", "cpp"))),
    #[cfg(feature = "go")]
    row("go", "go", "go", Reader::Grammar(grammar!(tree_sitter_go::LANGUAGE, "go"))),
    #[cfg(feature = "java")]
    row("java", "java", "java", Reader::Grammar(grammar!(tree_sitter_java::LANGUAGE, "java"))),
    #[cfg(feature = "javascript")]
    row("javascript", "js mjs cjs jsx", "js javascript js2 js-jsx",
        Reader::Grammar(grammar!(tree_sitter_javascript::LANGUAGE, "ecma", "javascript", "jsx"))),
    #[cfg(feature = "typescript")]
    row("javascript", "ts mts cts", "typescript",
        Reader::Grammar(grammar!(tree_sitter_typescript::LANGUAGE_TYPESCRIPT, "ecma", "typescript"))),
    #[cfg(feature = "typescript")]
    row("javascript", "tsx", "tsx",
        Reader::Grammar(grammar!(tree_sitter_typescript::LANGUAGE_TSX, "ecma", "typescript", "jsx"))),
    #[cfg(feature = "python")]
    row("python", "py pyi pyw", "python",
        Reader::Grammar(grammar!(tree_sitter_python::LANGUAGE, "python").guarded(super::hazards::python))),
    #[cfg(feature = "ruby")]
    row("ruby", "rb rake gemspec ru", "ruby enh-ruby",
        Reader::Grammar(grammar!(tree_sitter_ruby::LANGUAGE, "ruby").guarded(super::hazards::ruby))),
    #[cfg(feature = "rust")]
    row("rust", "rs", "rust rustic", Reader::Grammar(grammar!(tree_sitter_rust::LANGUAGE, "rust"))),
    #[cfg(feature = "shell")]
    row("shell", "sh bash zsh ksh bats", "sh bash shell-script",
        Reader::Grammar(grammar!(tree_sitter_bash::LANGUAGE, "shell").guarded(super::hazards::shell))),
    row("emacs-lisp", "el", "emacs-lisp lisp-interaction", Reader::Lisp(lisp::Dialect::Emacs)),
    row("lisp", "lisp lsp asd", "lisp common-lisp", Reader::Lisp(lisp::Dialect::Common)),
    row("scheme", "scm ss sld sls rkt", "scheme racket", Reader::Lisp(lisp::Dialect::Common)),
    row("clojure", "clj cljs cljc bb", "clojure clojurescript", Reader::Lisp(lisp::Dialect::Clojure)),
];

/// To be raised when a change to the code, or a new release of a grammar, changes definitions.
const VERSION: u64 = 1;

/// Changes whenever stored definitions would differ, so that old caches are rebuilt.
pub const FORMAT: u64 = {
    let (mut hash, mut index) = (VERSION, 0);
    while index < LANGUAGES.len() {
        let Language { extensions, modes, reader, .. } = &LANGUAGES[index];
        hash = fold(fold(hash, extensions), modes);
        if let Reader::Grammar(grammar) | Reader::C(grammar) = reader {
            hash = fold(hash, grammar.query);
        }
        index += 1;
    }
    hash
};

/// FNV-1a, which a constant can compute.
const fn fold(mut hash: u64, text: &str) -> u64 {
    let mut rest = text.as_bytes();
    while let [byte, tail @ ..] = rest {
        (hash, rest) = ((hash ^ *byte as u64).wrapping_mul(0x100_0000_01b3), tail);
    }
    hash
}

impl Language {
    pub fn of_file(name: &[u8]) -> Option<&'static Self> {
        let extension = extension(name);
        LANGUAGES.iter().find(|language| lists(language.extensions, extension))
    }

    pub fn of_mode(mode: &str) -> Option<&'static Self> {
        let mode = mode.strip_suffix("-ts-mode").or(mode.strip_suffix("-mode"))?;
        LANGUAGES.iter().find(|language| lists(language.modes, mode))
    }

    pub(super) fn cpp() -> Option<&'static Grammar> {
        let Reader::C(grammar) = &Self::of_mode("c++-mode")?.reader else { return None };
        Some(grammar)
    }

    /// Whether the definitions of one name are found much faster than all of them.
    pub(super) fn can_skim(&self) -> bool {
        matches!(self.reader, Reader::C(_))
    }

    /// The definitions in `text`, in order: at least those of `wanted`, or else all.
    /// `None` past the limits of a parse.
    pub fn definitions(
        &self,
        text: &str,
        wanted: Option<&str>,
        job: &Job,
    ) -> Result<Option<Vec<Definition>>> {
        Ok(self.layout(text, wanted, job)?.map(|layout| layout.definitions))
    }

    /// Like [`Self::definitions`], with all else that tells kinds of use apart.
    pub(super) fn layout(
        &self,
        text: &str,
        wanted: Option<&str>,
        job: &Job,
    ) -> Result<Option<Layout>> {
        Ok(match &self.reader {
            Reader::Grammar(grammar) => {
                Reading::new(grammar, job).parse(text)?.map(|marks| marks.into_layout(text))
            }
            _ if text.len() > c::MAX_SIZE => None,
            Reader::C(grammar) => {
                let source = c::Source::new(text, grammar);
                let definitions = source.definitions(wanted, job)?;
                let prose = source.into_prose();
                definitions.map(|definitions| Layout { definitions, prose, calls: None })
            }
            Reader::Lisp(dialect) => Some(lisp::Forms::new(text, *dialect).into_layout()),
        })
    }

    /// Where the name at `range` is bound, if it is a local or a parameter.
    pub fn binding(
        &self,
        text: &str,
        range: Range<usize>,
        job: &Job,
    ) -> Result<Option<Range<usize>>> {
        Ok(match &self.reader {
            Reader::Grammar(grammar) => {
                let marks = Reading::new(grammar, job).parse(text)?;
                marks.and_then(|marks| locals::binding(&marks, text, range))
            }
            _ if text.len() > c::MAX_SIZE => None,
            Reader::C(grammar) => c::Source::new(text, grammar).binding(range, job)?,
            Reader::Lisp(dialect) => lisp::Forms::new(text, *dialect).binding(range),
        })
    }
}

/// The extension of the file `name`, compressed or not; without one, its base name.
pub fn extension(name: &[u8]) -> &str {
    let name = name.strip_suffix(b".gz").unwrap_or(name);
    let last = name.rsplit(|byte| b"./".contains(byte)).next();
    last.and_then(|last| str::from_utf8(last).ok()).unwrap_or("")
}

/// Whether `word` is one of `words`, which have spaces between them.
pub fn lists(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|it| it == word)
}
