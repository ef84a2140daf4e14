//! Protocol Buffers.

use std::path::Path;

use crate::rules::{Receiver, Rules};
use crate::syntax::{Header, Quote, Syntax};
use crate::{Disk, Language, Located};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Protocol Buffers",
    family: "protobuf",
    extensions: "proto",
    modes: "protobuf",
    syntax: Some(&SYNTAX),
    locate,
    rules: Rules { receiver: Receiver::Implied, ..Rules::GLOBAL },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    quotes: &[Quote::DOUBLE, Quote::SINGLE],
    character: None,
    joiners: "returns",
    headers: &[Header::leading("enum extend message oneof service", "{")],
    ..Syntax::BRACES
};

fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let installed =
        || disk.first(disk.installations("protoc").iter().map(|it| it.join("include").join(path)));
    let own = disk.above(from, path).or_else(|| disk.ending_in(from, path).into_iter().next());
    own.or_else(installed).map_or(Located::Outside, |file| Located::Files(vec![file]))
}
