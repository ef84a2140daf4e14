//! Perl.  The package `A::B` is the type `B` in the namespace `A`.

use std::path::{Path, PathBuf};

use crate::rules::{Receiver, Rules};
use crate::syntax::{Header, Semicolons, Syntax};
use crate::{Disk, Language, Located};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Perl",
    family: "perl",
    extensions: "pl pm PL psgi t",
    modes: "perl cperl",
    keywords: "else elsif for foreach if last local my next our package return sub unless
        until use while",
    syntax: Some(&SYNTAX),
    locate: |disk, from, path| find(disk, from, path).into(),
    locate_in,
    rules: Rules { receiver: Receiver::Implied, ..Rules::DYNAMIC },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    has_regexps: true,
    accessors: "-> ::",
    joiners: "and else elsif for foreach if or unless while",
    semicolons: Semicolons::Between,
    headers: &[
        Header::leading("for foreach if unless until while", "{"),
        Header::braced("elsif sub"),
    ],
    ..Syntax::LINES
};

fn locate_in(disk: &Disk, from: &Path, namespace: &str, name: &str) -> Located {
    let file = Path::new(&namespace.replace('.', "/")).join(format!("{name}.pm"));
    let is_package = !namespace.is_empty() || name.starts_with(char::is_uppercase);
    match file.to_str().filter(|_| is_package).and_then(|file| find(disk, from, file)) {
        None if !namespace.is_empty() => Located::Outside,
        file => file.into(),
    }
}

/// The file `relative` in the usual places of `@INC`.
fn find(disk: &Disk, from: &Path, relative: &str) -> Option<PathBuf> {
    let above = from
        .ancestors()
        .skip(1)
        .flat_map(|dir| ["lib", "", "local/lib/perl5"].map(|it| dir.join(it)));
    let under = |dir: PathBuf| dir.join(relative);
    let own = disk.first(above.chain(disk.search_path("PERL5LIB")).map(under));
    own.or_else(|| disk.ending_in(from, relative).into_iter().next()).or_else(|| {
        disk.first(disk.installations("perl").iter().flat_map(|it| installed(disk, it)).map(under))
    })
}

/// The directories of an installation, with those of its versions.
fn installed(disk: &Disk, home: &Path) -> Vec<PathBuf> {
    let tops =
        ["lib/site_perl", "lib/perl5/site_perl", "share/perl5", "share/perl", "lib/perl5", "lib"];
    let is_version =
        |dir: &PathBuf| dir.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"5."));
    let with_versions = |top: PathBuf| disk.list(&top).into_iter().filter(is_version).chain([top]);
    tops.iter().map(|top| home.join(top)).flat_map(with_versions).collect()
}
