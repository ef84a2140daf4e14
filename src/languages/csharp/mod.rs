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
    ..Syntax::BRACES
};
