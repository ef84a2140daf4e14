//! PHP.  The `$` is no part of a name, so `$name` and `->name` are found together.

mod composer;

use crate::Language;
use crate::naming::{FileNames, Naming};
use crate::rules::{Rules, Statics};
use crate::syntax::{Header, Syntax};

pub static LANGUAGES: &[Language] = &[Language {
    name: "PHP",
    family: "php",
    extensions: "php phtml php3 php4 php5 php7 php8",
    modes: "php",
    keywords: "abstract and as break case catch class clone const continue declare default do
        echo else elseif extends final finally fn for foreach function global goto if
        implements instanceof insteadof interface match namespace new or private protected
        public readonly return static switch throw trait try use var while xor yield",
    syntax: Some(&SYNTAX),
    is_plain_use,
    prelude: include_str!("prelude.php"),
    locate: composer::locate,
    describe: composer::describe,
    locate_in: composer::locate_in,
    rules: Rules { statics: Statics::Shared, call: Some("__invoke"), ..Rules::DYNAMIC },
    naming: Naming { file_names: FileNames::ByType, prescribed: "__*", ..Naming::PLAIN },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    line_comments: "// #",
    quotes: Syntax::LINES.quotes,
    character: None,
    accessors: "-> ::",
    joiners: "and as else elseif extends implements instanceof new or return",
    headers: &[
        Header::CONDITION,
        Header::braced("catch class elseif enum interface match switch trait"),
    ],
    ..Syntax::BRACES
};

/// A type that is being used, or a member that is being called.
fn is_plain_use(before: &[u8], after: &[u8]) -> bool {
    let line = before.rsplit(|&it| it == b'\n').next().unwrap_or(before);
    let marks = ["::", "::$", "new ", "extends ", "implements ", "instanceof ", "): "];
    marks.iter().any(|it| before.ends_with(it.as_bytes()))
        || after.starts_with(b"::")
        || after.starts_with(b" $") && !line.contains(&b'$')
        || before.ends_with(b"->") && after.starts_with(b"(")
        || before.ends_with(b"\\") && line.starts_with(b"use ")
}
