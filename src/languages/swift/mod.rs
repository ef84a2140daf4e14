//! Swift.  A project is taken for one module, so all its files see each other.

use std::path::Path;

use crate::rules::Rules;
use crate::syntax::{Header, Quote, Semicolons, Syntax};
use crate::{Disk, Language, Located, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Swift",
    family: "swift",
    foreign: "c",
    extensions: "swift swiftinterface",
    modes: "swift",
    keywords: "as associatedtype break case catch class continue default defer deinit do else
        enum extension fallthrough false fileprivate for func guard if import in inout
        internal is let nil operator private protocol public repeat rethrows return self
        static struct super switch throw throws true try typealias var where while",
    syntax: Some(&SYNTAX),
    is_in_name: edges::with_operators,
    prelude: include_str!("prelude.swift"),
    locate,
    rules: Rules::EXTENSIBLE,
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[Quote::TRIPLE.with_code("\\("), Quote::DOUBLE.with_code("\\(")],
    character: None,
    joiners: "as async else in is rethrows throws where",
    semicolons: Semicolons::Optional,
    headers: &[
        Header::braced("class enum extension if struct switch while"),
        Header::leading("for", "{"),
        Header::leading("guard", "else {"),
    ],
    ..Syntax::BRACES
};

/// The files of a target of the package, or of one that it has checked out.
fn locate(disk: &Disk, from: &Path, module: &str) -> Located {
    let Some(manifest) = disk.above(from, "Package.swift") else { return Located::Unknown };
    let own = manifest.with_file_name("");
    let packages = disk.list(&own.join(".build/checkouts")).into_iter();
    let targets = [own].into_iter().chain(packages).map(|it| it.join("Sources").join(module));
    let mut files: Vec<_> = targets.flat_map(|dir| disk.list(&dir)).collect();
    files.retain(|file| file.extension().is_some_and(|it| it == "swift"));
    files.sort_by_key(|file| file.file_stem().is_none_or(|it| it != module));
    Located::Files(files)
}
