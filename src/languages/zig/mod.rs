//! Zig.  A file is a struct.

use std::path::Path;

use crate::naming::Naming;
use crate::rules::{Arguments, Receiver, Rules, Statics, Typing};
use crate::syntax::{Header, Quote, Syntax};
use crate::{Disk, Language, Located};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Zig",
    family: "zig",
    foreign: "c",
    extensions: "zig",
    modes: "zig",
    keywords: "and asm break catch comptime const continue defer else enum errdefer error
        export extern fn for if inline noalias opaque or orelse packed pub resume return
        struct suspend switch test try union unreachable var volatile while",
    syntax: Some(&SYNTAX),
    locate,
    rules: Rules {
        typing: Typing::Duck,
        statics: Statics::Shared,
        receiver: Receiver::Implied,
        arguments: Arguments::Positional,
        ..Rules::PLAIN
    },
    naming: Naming { prescribed: "main", ..Naming::PLAIN },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    line_comments: "// \\\\",
    block_comment: None,
    quotes: &[Quote::DOUBLE],
    joiners: "and catch else or orelse return try",
    headers: &[Header::CONDITION, Header::braced("switch")],
    ..Syntax::BRACES
};

/// The empty path is the file's own.  Only running build.zig would tell the other modules.
fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    match path {
        "" => Located::Files(vec![from.into()]),
        "std" => {
            // An unpacked release has its program beside its `lib`.
            let real = disk.programs("zig");
            let homes = real.flat_map(|it| ["lib", "../lib/zig"].map(|lib| it.with_file_name(lib)));
            let libs = disk.variable("ZIG_LIB_DIR").into_iter().chain(homes);
            let installed = || disk.first(libs.map(|lib| lib.join("std/std.zig")));
            match disk.above(from, "std.zig") {
                Some(own) => Located::Files(vec![own]),
                None => Located::Standard(installed().into_iter().collect()),
            }
        }
        "builtin" => Located::Outside,
        _ => disk.first([from.with_file_name(path)]).into(),
    }
}
