//! The languages that rxref reads itself: from text to [`Facts`], and from an import to a file.
//!
//! A language is a folder, and a line in the table below.  The folder has `LANGUAGES`, and if
//! they have a grammar, `parse`.

// Each grammar is a feature, and some of this serves only one.
#![cfg_attr(not(feature = "default"), allow(unused))]

mod builder;
mod disk;
pub mod edges;
mod facts;
mod forms;
pub mod keywords;
mod language;
mod layout;
mod packages;
mod tree;
mod values;

use std::collections::HashMap;
use std::sync::LazyLock;

pub use builder::Builder;
pub use disk::{Disk, Surroundings};
pub use facts::*;
pub use language::{Depth, Language, Located, Reader};
pub use layout::{Definition, Kind, Layout, MAX_NAME, Role};

macro_rules! table {
    ($($(#[$condition:meta])? $folder:ident $(: $parse:ident)?,)*) => {
        $($(#[$condition])? mod $folder;)*

        static FOLDERS: &[&[Language]] = &[$($(#[$condition])? $folder::LANGUAGES,)*];

        /// Reads `text` by its grammar.  Only the companion program calls this, which is what
        /// keeps the grammars out of the module.
        pub fn parse(language: &Language, text: &str) -> Option<Facts> {
            $($(#[$condition])? {
                $(if $folder::LANGUAGES.iter().any(|it| it.name == language.name) {
                    return Some($folder::$parse(language, text));
                })?
            })*
            None
        }
    };
}

table! {
    #[cfg(any(feature = "c", feature = "cpp"))] c,
    caseless,
    #[cfg(feature = "csharp")] csharp: parse,
    #[cfg(feature = "dart")] dart: parse,
    #[cfg(feature = "elixir")] elixir: parse,
    #[cfg(feature = "go")] go: parse,
    #[cfg(feature = "haskell")] haskell: parse,
    #[cfg(feature = "java")] java: parse,
    #[cfg(any(feature = "javascript", feature = "typescript"))] javascript: parse,
    #[cfg(feature = "kotlin")] kotlin: parse,
    lisp,
    #[cfg(feature = "lua")] lua: parse,
    #[cfg(feature = "ocaml")] ocaml: parse,
    #[cfg(feature = "perl")] perl: parse,
    #[cfg(feature = "php")] php: parse,
    #[cfg(feature = "protobuf")] protobuf: parse,
    #[cfg(feature = "python")] python: parse,
    #[cfg(feature = "r")] r: parse,
    #[cfg(feature = "ruby")] ruby: parse,
    #[cfg(feature = "rust")] rust: parse,
    #[cfg(feature = "scala")] scala: parse,
    #[cfg(feature = "shell")] shell: parse,
    #[cfg(feature = "swift")] swift: parse,
    #[cfg(feature = "terraform")] terraform: parse,
    #[cfg(feature = "zig")] zig: parse,
}

/// Changes whenever facts would, so that old caches and programs are not used.  See `src/build.rs`.
pub const FORMAT: &str = env!("SYMBOLS_FORMAT");

impl Language {
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FOLDERS.iter().copied().flatten()
    }

    pub fn of_file(name: &[u8]) -> Option<&'static Self> {
        static BY_EXTENSION: LazyLock<HashMap<&str, &Language>> = LazyLock::new(|| {
            let pairs = |it: &'static Language| it.extensions.split(' ').map(move |key| (key, it));
            Language::all().flat_map(pairs).collect()
        });
        BY_EXTENSION.get(extension(name).filter(|it| !it.is_empty())?).copied()
    }

    /// The language of a buffer, by its file or else its mode.
    pub fn of_buffer(file: Option<&[u8]>, mode: Option<&str>) -> Option<&'static Self> {
        file.and_then(Self::of_file).or_else(|| Self::of_mode(mode?))
    }

    pub fn of_mode(mode: &str) -> Option<&'static Self> {
        let mode = mode.strip_suffix("-ts-mode").or(mode.strip_suffix("-mode"))?;
        Self::all().find(|language| lists(language.modes, mode))
    }
}

/// The extension of the file `name`, compressed or not.
fn extension(name: &[u8]) -> Option<&str> {
    let name = name.strip_suffix(b".gz").unwrap_or(name);
    let dot = name.iter().rposition(|byte| b"./".contains(byte))?;
    str::from_utf8(name[dot..].strip_prefix(b".")?).ok()
}

/// Whether `word` is one of `words`, which have spaces between them.
pub fn lists(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|it| it == word)
}

/// Whether `byte` can be part of a name in most languages.
fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A test has the stack of a worker.
    fn scan_by_all(text: &str) {
        let point = [text.rfind('a').map_or(0..0, |at| at..at + 1)];
        for language in Language::all() {
            let Reader::Scanner(scan) = language.reader else { continue };
            for depth in [Depth::Layout, Depth::Uses(&point)] {
                let definitions = scan(text, depth).layout.definitions;
                assert!(definitions.into_iter().all(|it| text.get(it.range).is_some()));
            }
        }
    }

    #[test]
    fn deep_nesting_overflows_no_stack() {
        for (opener, closer) in [
            ("(", ")"),
            ("struct a {", "};"),
            ("a::", ""),
            ("a(){", "}"),
            ("if (a) ", ""),
            ("a<", ">"),
            ("#if (\n", "#endif\n"),
        ] {
            scan_by_all(&[opener.repeat(5000), "a".into(), closer.repeat(5000)].concat());
        }
    }

    #[test]
    fn text_may_end_anywhere() {
        let text = "#if 0\n#else\nnamespace a::b { template <class é> struct A : B { A() : c{1} {} \
            operator int() } enum { d = 'e' }; typedef R\"(f)\" (*g)(h); } (defun i (?\\é) \"\\é\") /* a";
        text.char_indices().for_each(|(end, _)| scan_by_all(&text[..end]));
    }

    #[test]
    fn no_two_languages_share_a_name_or_an_extension() {
        let keys =
            Language::all().flat_map(|it| it.extensions.split(' ').map(|it| format!(".{it}")));
        let mut keys: Vec<_> = keys.chain(Language::all().map(|it| it.name.into())).collect();
        keys.sort();
        assert_eq!(keys.windows(2).find(|pair| pair[0] == pair[1]), None);
    }
}
