//! The half of each language that needs no grammar: its rules, its imports and its prelude.
//!
//! A language is a folder that has `LANGUAGES`, and a line in the table below.

mod disk;
pub mod edges;
pub mod keywords;
pub mod labels;
mod language;
pub mod naming;
pub mod rules;
pub mod syntax;

use std::collections::HashMap;
use std::sync::LazyLock;

pub use disk::{Disk, Surroundings, forget_manifests, size_of_manifests};
pub use language::{Language, Located, Reader};
use rxref_facts::lists;

macro_rules! table {
    ($($(#[$condition:meta])? $folder:ident,)*) => {
        $($(#[$condition])? pub mod $folder;)*

        static FOLDERS: &[&[Language]] = &[$($(#[$condition])? $folder::LANGUAGES,)*];
    };
}

table! {
    #[cfg(any(feature = "c", feature = "cpp"))] c,
    caseless,
    #[cfg(feature = "csharp")] csharp,
    #[cfg(feature = "dart")] dart,
    #[cfg(feature = "elixir")] elixir,
    #[cfg(feature = "go")] go,
    #[cfg(feature = "haskell")] haskell,
    #[cfg(feature = "java")] java,
    #[cfg(any(feature = "javascript", feature = "typescript"))] javascript,
    #[cfg(feature = "kotlin")] kotlin,
    lisp,
    #[cfg(feature = "lua")] lua,
    #[cfg(feature = "ocaml")] ocaml,
    #[cfg(feature = "perl")] perl,
    #[cfg(feature = "php")] php,
    #[cfg(feature = "protobuf")] protobuf,
    #[cfg(feature = "python")] python,
    #[cfg(feature = "r")] r,
    #[cfg(feature = "ruby")] ruby,
    #[cfg(feature = "rust")] rust,
    #[cfg(feature = "scala")] scala,
    #[cfg(feature = "shell")] shell,
    #[cfg(feature = "swift")] swift,
    #[cfg(feature = "terraform")] terraform,
    #[cfg(feature = "zig")] zig,
}

impl Language {
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FOLDERS.iter().copied().flatten()
    }

    pub fn called(name: &str) -> Option<&'static Self> {
        Self::all().find(|it| it.name == name)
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

/// The numbers in `text`, by which versions compare.
#[allow(dead_code, reason = "a build may lack every language that compares them")]
fn version(text: &str) -> Vec<u64> {
    text.split(|it: char| !it.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect()
}

/// The extension of the file `name`, compressed or not.
fn extension(name: &[u8]) -> Option<&str> {
    let name = name.strip_suffix(b".gz").unwrap_or(name);
    let dot = name.iter().rposition(|byte| b"./".contains(byte))?;
    str::from_utf8(name[dot..].strip_prefix(b".")?).ok()
}

#[cfg(test)]
mod tests {
    use rxref_facts::Depth;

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
    fn a_scanner_that_takes_too_much_is_stopped() {
        let text = "((".repeat(2 << 20);
        for language in Language::all() {
            let Reader::Scanner(scan) = language.reader else { continue };
            let read = || scan(&text, Depth::Layout);
            assert!(rxref_facts::allowance::within(&text, Depth::Layout, read).is_none());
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
