//! C#.

use crate::Language;
use crate::naming::Naming;
use crate::rules::Rules;
use crate::syntax::{Quote, Syntax};

pub static LANGUAGES: &[Language] = &[Language {
    name: "C#",
    family: "csharp",
    extensions: "cs csx",
    modes: "csharp csharp-tree-sitter",
    keywords: "abstract as base bool break byte case catch char checked class const continue
        decimal default delegate do double else enum event explicit extern false finally
        fixed float for foreach goto if implicit in int interface internal is lock long
        namespace new null object operator out override params private protected public
        readonly ref return sbyte sealed short sizeof stackalloc static string struct switch
        this throw true try typeof uint ulong unchecked unsafe ushort using virtual void
        volatile while",
    syntax: Some(&SYNTAX),
    is_plain_use,
    prelude: include_str!("prelude.cs"),
    rules: Rules::EXTENSIBLE,
    naming: Naming {
        prescribed: "Main Dispose GetEnumerator GetAwaiter Deconstruct",
        affixes: "*Attribute",
        ..Naming::PLAIN
    },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[
        Quote::TRIPLE.raw(),
        Quote::between("@\"", "\"").raw(),
        Quote::between("$\"", "\"").with_code("{"),
        Quote::DOUBLE,
    ],
    joiners: "and as else from group in into is join let new on or orderby return select when where with",
    types_come_first: true,
    ..Syntax::BRACES
};

/// A definition follows a type or a keyword, and neither a dot nor another name follows it.  Only a
/// namespace and an interface's explicit member have dots in their names.
fn is_plain_use(before: &[u8], after: &[u8]) -> bool {
    let line = before.rsplit(|&it| it == b'\n').next().unwrap_or(before);
    let path = line.iter().rev().take_while(|it| it.is_ascii_alphanumeric() || b"_.".contains(it));
    let lead = &line[..line.len() - path.count()];
    let marks = [" new ", "return ", "await ", "throw ", "= ", "=> ", "<", "[", "!", "typeof("];
    let is_member = before.ends_with(b".")
        && (lead.trim_ascii().is_empty()
            || lead.ends_with(b"(")
            || lead.ends_with(b")")
            || lead.ends_with(b", "));
    let is_type = matches!(after, [b' ', next, ..] if next.is_ascii_alphabetic() || *next == b'_')
        && !after.starts_with(b" where");
    memchr::memmem::find(line, b"namespace").is_none()
        && (is_member
            || is_type
            || after.starts_with(b".")
            || marks.iter().any(|it| lead.ends_with(it.as_bytes())))
}
