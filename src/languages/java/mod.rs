//! Java.

mod gradle;
mod imports;
mod jars;
mod maven;
mod modules;

pub use imports::locate_class;
pub use modules::{describe, remoteness};

use crate::naming::{FileNames, Naming};
use crate::rules::{Arguments, Conversions, Overloading, Protection, Receiver, Rules, Statics};
use crate::syntax::Syntax;
use crate::{Language, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Java",
    family: "java",
    extensions: "java",
    modes: "java",
    keywords: "abstract assert boolean break byte case catch char class const continue
        default do double else enum extends false final finally float for goto if implements
        import instanceof int interface long native new null package private protected
        public return short static strictfp super switch synchronized this throw throws
        transient true try void volatile while",
    syntax: Some(&Syntax { types_come_first: true, ..Syntax::BRACES }),
    is_in_name: edges::with_dollar,
    is_plain_use,
    prelude: include_str!("prelude.java"),
    implicit: &["java.lang"],
    locate_in: imports::locate_in,
    remoteness,
    describe,
    rules: Rules {
        protection: Protection::AlsoInPackage,
        statics: Statics::Shared,
        arguments: Arguments::Positional,
        receiver: Receiver::Implied,
        overloading: Overloading::Inherited,
        conversions: Conversions::Nothing,
        root: Some("Object"),
        ..Rules::GLOBAL
    },
    naming: Naming {
        file_names: FileNames::ByType,
        prescribed: "main equals hashCode toString readObject writeObject readResolve serialVersionUID",
        affixes: "get* set*",
        ..Naming::PLAIN
    },
    ..Language::PLAIN
}];

/// A definition follows a type, a keyword or a list's mark, and no dot follows it.
fn is_plain_use(before: &[u8], after: &[u8]) -> bool {
    let marks = [" new ", " return ", "= ", "(", "<", "@", "#"];
    after.starts_with(b".")
        || marks.iter().any(|mark| before.ends_with(mark.as_bytes()))
        || before.ends_with(b".") && !before.ends_with(b"..") && !after.starts_with(b" {")
}
