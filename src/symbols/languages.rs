//! The languages that rxref reads itself.  A new one is a row here and a file in `queries`.

use std::ops::Range;
use std::sync::LazyLock;

use anyhow::Result;

use super::grammar::Grammar;
use super::kinds::Layout;
use super::lisp::{Dialect, Forms};
use super::{c, hazards, locals};
use crate::job::Job;

/// A larger file of C or Lisp would have too many tokens to keep.
const MAX_SIZE: usize = 32 << 20;

pub struct Language {
    /// Languages of one family define names for each other.
    pub family: &'static str,
    extensions: &'static str,
    /// Major modes, less `-mode` or `-ts-mode`.  They decide where the extension does not.
    modes: &'static str,
    reader: Reader,
}

enum Reader {
    Grammar(Grammar),
    /// The module `c` finds definitions, and the grammar locals.
    C(Grammar),
    Lisp(Dialect),
}

macro_rules! grammar {
    ($grammar:expr, $($query:literal),+) => {
        Grammar::new($grammar.into(), concat!($(include_str!(concat!("queries/", $query, ".scm"))),+))
    };
}

#[rustfmt::skip]
static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| vec![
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
        Reader::Grammar(grammar!(tree_sitter_python::LANGUAGE, "python").guarded(hazards::python))),
    #[cfg(feature = "ruby")]
    row("ruby", "rb rake gemspec ru", "ruby enh-ruby",
        Reader::Grammar(grammar!(tree_sitter_ruby::LANGUAGE, "ruby").guarded(hazards::ruby))),
    #[cfg(feature = "rust")]
    row("rust", "rs", "rust rustic", Reader::Grammar(grammar!(tree_sitter_rust::LANGUAGE, "rust"))),
    #[cfg(feature = "shell")]
    row("shell", "sh bash zsh ksh bats", "sh bash shell-script",
        Reader::Grammar(grammar!(tree_sitter_bash::LANGUAGE, "shell").guarded(hazards::shell))),
    row("emacs-lisp", "el", "emacs-lisp lisp-interaction", Reader::Lisp(Dialect::Emacs)),
    row("lisp", "lisp lsp asd", "lisp common-lisp", Reader::Lisp(Dialect::Common)),
    row("scheme", "scm ss sld rkt", "scheme racket", Reader::Lisp(Dialect::Scheme)),
    row("clojure", "clj cljs cljc", "clojure clojurescript", Reader::Lisp(Dialect::Clojure)),
]);

fn row(
    family: &'static str,
    extensions: &'static str,
    modes: &'static str,
    reader: Reader,
) -> Language {
    Language { family, extensions, modes, reader }
}

impl Language {
    pub fn of_file(name: &[u8]) -> Option<&'static Self> {
        let extension = extension(name)?;
        LANGUAGES.iter().find(|language| lists(language.extensions, extension))
    }

    pub fn of_mode(mode: &str) -> Option<&'static Self> {
        let mode = mode.strip_suffix("-ts-mode").or(mode.strip_suffix("-mode"))?;
        LANGUAGES.iter().find(|language| lists(language.modes, mode))
    }

    pub fn is_c(&self) -> bool {
        self.family == "c"
    }

    pub fn is_cpp(&self) -> bool {
        self.modes == "c++"
    }

    /// The definitions in `text` and all else that tells kinds of use apart, or `None` past the
    /// limits of a parse.
    pub fn layout(&self, text: &str, job: &Job) -> Result<Option<Layout>> {
        Ok(match &self.reader {
            Reader::Grammar(grammar) => grammar.read(text, job)?.map(|it| it.into_layout(text)),
            _ if text.len() > MAX_SIZE => None,
            Reader::C(_) => Some(c::Source::new(text, self.is_cpp()).into_layout()),
            Reader::Lisp(dialect) => Some(Forms::new(text, *dialect).into_layout()),
        })
    }

    /// Where the name at `range` is bound, if it is a local or a parameter.
    pub fn binding(
        &self,
        text: &str,
        range: Range<usize>,
        job: &Job,
    ) -> Result<Option<Range<usize>>> {
        let (grammar, part) = match &self.reader {
            Reader::Grammar(grammar) => (grammar, 0..text.len()),
            _ if text.len() > MAX_SIZE => return Ok(None),
            Reader::Lisp(dialect) => return Ok(Forms::new(text, *dialect).binding(range)),
            Reader::C(own) => {
                let source = c::Source::new(text, self.is_cpp());
                let Some(function) = source.function_around(range.start) else {
                    return Ok(source.macro_parameter(range));
                };
                match Self::of_mode("c++-mode").map(|cpp| &cpp.reader) {
                    Some(Reader::C(cpp)) if source.is_cpp => (cpp, function),
                    _ => (own, function),
                }
            }
        };
        let (start, text) = (part.start, &text[part]);
        let marks = grammar.read(text, job)?;
        let range = range.start - start..range.end - start;
        let found = marks.and_then(|marks| locals::binding(&marks, text, range));
        Ok(found.map(|found| found.start + start..found.end + start))
    }
}

/// The extension of the file `name`, compressed or not.
pub fn extension(name: &[u8]) -> Option<&str> {
    let name = name.strip_suffix(b".gz").unwrap_or(name);
    let dot = name.iter().rposition(|byte| b"./".contains(byte))?;
    str::from_utf8(name[dot..].strip_prefix(b".")?).ok()
}

/// Whether `word` is one of `words`, which have spaces between them.
pub fn lists(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|it| it == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A test has the stack of a worker.
    fn read_by_all(text: &str) {
        for language in LANGUAGES.iter() {
            let layout = language.layout(text, &Job::default()).unwrap();
            let definitions = layout.iter().flat_map(|layout| &layout.definitions);
            assert!(definitions.into_iter().all(|it| text.get(it.range.clone()).is_some()));
            let point = text.rfind('a').map_or(0..0, |at| at..at + 1);
            language.binding(text, point, &Job::default()).unwrap();
        }
    }

    #[test]
    fn deep_nesting_overflows_no_stack() {
        for (opener, closer) in [("(", ")"), ("struct a {", "};"), ("a::", "")] {
            read_by_all(&[opener.repeat(5000), "a".into(), closer.repeat(5000)].concat());
        }
    }

    #[test]
    fn scanners_are_not_given_more_than_they_can_save() {
        read_by_all(&(0..600).map(|depth| " ".repeat(depth) + "if a:\n").collect::<String>());
        read_by_all(&format!("a = <<{}\n", "A".repeat(3000)));
        read_by_all(&format!("a {}\n", "<<A ".repeat(500)));
        read_by_all("a {\u{10ffff}..1}");
    }

    #[test]
    fn text_may_end_anywhere() {
        let text = "#if 0\n#else\nnamespace a::b { template <class é> struct A : B { A() : c{1} {} \
            operator int() } enum { d = 'e' }; typedef R\"(f)\" (*g)(h); } (defun i (?\\é) \"\\é\") /* a";
        text.char_indices().for_each(|(end, _)| read_by_all(&text[..end]));
    }
}
