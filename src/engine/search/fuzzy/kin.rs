//! Which files belong together by their names: a source, its header and its test.

use std::collections::HashSet;

use super::clues::base_name;

/// What ends the stem of a test.
const TEST_ENDINGS: &str = ".test .spec .cy _test _tests _unittest _spec _SUITE -test -tests -spec \
                            Test Tests TestCase Spec Suite IT";
const TEST_BEGINNINGS: &str = "test_ test- tst_ Test";
const TEST_DIRECTORIES: &str = "test tests Tests __tests__ spec t";

/// What ends the stem of a header, and the extensions that headers have.
const HEADER_ENDINGS: &str = ".d -inl";
const HEADER_EXTENSIONS: &str = "h hh hpp hxx h++ cuh inl ipp tcc mli pyi pxd hrl ads rbs fsi";

/// Directories that part a project by role, and so say nothing of what a file is about.
const ROLE_DIRECTORIES: &str = "src source Sources lib app main include inc unit";

/// Extensions that work together.  Any other goes only with itself.
const FAMILIES: [&str; 12] = [
    "c cc cpp cxx c++ m mm cu h hh hpp hxx h++ cuh inl ipp tcc",
    "js jsx mjs cjs ts tsx mts cts vue svelte",
    "java kt scala groovy",
    "py pyi pyx pxd",
    "clj cljs cljc",
    "pl pm t",
    "rb rbs",
    "ml mli",
    "fs fsi",
    "ex exs",
    "erl hrl",
    "adb ads",
];

/// A file's name, taken apart.
pub struct Name<'a> {
    directory: &'a str,
    base: &'a str,
    /// The stem, less what marks it as that of a test or a header.
    pub subject: &'a str,
    extension: &'a str,
    /// The role, if the stem tells it.
    marked: Option<Role>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Source,
    Header,
    Test,
}

/// How much of one file's stem another has.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kinship {
    /// As `ElementTest.java` and `Element.html` have of `Element.java`.
    SameSubject,
    /// As `ElementImpl.java` has.
    FirstWords,
}

impl<'a> Name<'a> {
    pub fn new(name: &'a str) -> Self {
        let base = if name.ends_with('/') { "" } else { base_name(name) };
        let parts = base.rsplit_once('.').filter(|(stem, _)| !stem.is_empty());
        let (stem, extension) = parts.unwrap_or((base, ""));
        let (subject, marked) = match (tested(stem), before(stem, HEADER_ENDINGS)) {
            (Some(subject), _) => (subject, Some(Role::Test)),
            (None, Some(subject)) => (subject, Some(Role::Header)),
            (None, None) => (stem, None),
        };
        Self { directory: directory(name), base, subject, extension, marked }
    }

    /// A namesake is no kin: one `mod.rs` says nothing of another.
    pub fn kinship(&self, other: &str) -> Option<Kinship> {
        let base = base_name(other);
        if self.subject.is_empty() || base == self.base || !base.contains(self.subject) {
            None
        } else if Name::new(other).subject == self.subject {
            Some(Kinship::SameSubject)
        } else {
            let rest = base.strip_prefix(self.subject)?;
            (!rest.starts_with(char::is_lowercase)).then_some(Kinship::FirstWords)
        }
    }

    /// Those of `names` that are about the same as this file, in another role.
    ///
    /// One from another part of the project counts only if this part has none in its role, and
    /// that part has none in ours.
    pub fn related<T>(&self, names: impl Iterator<Item = (T, &'a str)>) -> Vec<T> {
        let kin = names
            .map(|(id, name)| (id, Name::new(name)))
            .filter(|(_, name)| name.subject == self.subject && name.family() == self.family());
        let kin: Vec<_> = kin.map(|(id, name)| (id, name.part(), name.role())).collect();
        let filled: HashSet<_> = kin.iter().map(|(_, part, role)| (part.clone(), *role)).collect();
        let has = |part: &[&'a str], role| filled.contains(&(part.to_vec(), role));
        let (our_part, our_role) = (self.part(), self.role());
        let is_ours = |part: &[&'a str], role| {
            part == our_part || !has(&our_part, role) && !has(part, our_role)
        };
        let ours =
            kin.into_iter().filter(|(_, part, role)| *role != our_role && is_ours(part, *role));
        ours.map(|(id, ..)| id).collect()
    }

    fn role(&self) -> Role {
        match self.marked {
            Some(role) => role,
            None if lists(HEADER_EXTENSIONS, self.extension) => Role::Header,
            None if self.directory.split('/').any(|it| lists(TEST_DIRECTORIES, it)) => Role::Test,
            None => Role::Source,
        }
    }

    fn family(&self) -> &str {
        FAMILIES.into_iter().find(|it| lists(it, self.extension)).unwrap_or(self.extension)
    }

    /// The directories that say which part of the project the file is in.
    fn part(&self) -> Vec<&'a str> {
        let is_telling = |it: &&str| !lists(ROLE_DIRECTORIES, it) && !lists(TEST_DIRECTORIES, it);
        self.directory.split_terminator('/').filter(is_telling).collect()
    }
}

/// All of `name` up to its last slash, with that.
pub fn directory(name: &str) -> &str {
    &name[..name.rfind('/').map_or(0, |slash| slash + 1)]
}

/// What `stem` is a test of, if it says so.
fn tested(stem: &str) -> Option<&str> {
    let after = |beginning: &str| {
        let rest = stem.strip_prefix(beginning).filter(|rest| !rest.is_empty())?;
        (beginning.ends_with(['_', '-']) || rest.starts_with(char::is_uppercase)).then_some(rest)
    };
    before(stem, TEST_ENDINGS).or_else(|| TEST_BEGINNINGS.split(' ').find_map(after))
}

/// What `stem` has before one of `endings`, where that starts a word.
fn before<'a>(stem: &'a str, endings: &str) -> Option<&'a str> {
    endings.split(' ').find_map(|ending| {
        let rest = stem.strip_suffix(ending).filter(|rest| !rest.is_empty())?;
        let is_one_word =
            !ending.contains(|it: char| !it.is_uppercase()) && !rest.ends_with(char::is_lowercase);
        (!is_one_word).then_some(rest)
    })
}

fn lists(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn related<'a>(name: &'a str, all: &'a str) -> String {
        Name::new(name).related(all.split(' ').map(|it| (it, it))).join(" ")
    }

    #[test]
    fn each_convention_leads_there_and_back() {
        for pair in [
            "a/x.c a/x.h",
            "src/x.cpp include/p/x.hpp",
            "x.cc x_unittest.cc",
            "src/main/java/p/X.java src/test/java/p/XTest.java",
            "src/main/java/p/Xy.java src/test/kotlin/p/XyIT.kt",
            "X.java TestX.java",
            "P/X.cs P.Tests/XTests.cs",
            "p/x.py tests/test_x.py",
            "x.py x.pyi",
            "x.go x_test.go",
            "app/models/x.rb spec/models/x_spec.rb",
            "x.component.ts x.component.spec.ts",
            "a/x.tsx a/__tests__/x.js",
            "x.js x.d.ts",
            "src/x.rs tests/x.rs",
            "lisp/x.el test/x-tests.el",
            "lib/x.ex test/x_test.exs",
            "x.ml x.mli",
        ] {
            let (one, other) = pair.split_once(' ').unwrap();
            assert_eq!((related(one, pair), related(other, pair)), (other.into(), one.into()));
        }
    }

    #[test]
    fn what_only_looks_alike_is_not_related() {
        for all in ["x.c x.md x_test.go", "a/x.c b/x.c", "ED.java EDIT.java", "ing.py Testing.py"] {
            assert_eq!(related(all.split(' ').next().unwrap(), all), "", "{all}");
        }
    }

    #[test]
    fn each_part_of_a_project_keeps_its_own_files() {
        let all = "a/x.c a/x.h b/x.c b/x.h b/x_test.c c/x.c include/x.h d/x_test.c";
        assert_eq!(related("a/x.c", all), "a/x.h d/x_test.c");
        assert_eq!(related("b/x.h", all), "b/x.c b/x_test.c");
        assert_eq!(related("c/x.c", all), "include/x.h d/x_test.c");
    }

    #[test]
    fn kin_have_the_whole_words_of_the_stem() {
        for (other, expected) in [
            ("t/ElementTest.java", Some(Kinship::SameSubject)),
            ("Element.html", Some(Kinship::SameSubject)),
            ("ElementImpl.java", Some(Kinship::FirstWords)),
            ("Elements.java", None),
            ("b/Element.java", None),
            ("Element/A.java", None),
        ] {
            assert_eq!(Name::new("a/Element.java").kinship(other), expected, "{other}");
        }
    }
}
