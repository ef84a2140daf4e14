//! OCaml.  A file is a module, and a name is seen from its definition on.

use std::path::{Path, PathBuf};

use rxref_facts::lists;

use crate::naming::{Initials, Naming, Shorthands};
use crate::syntax::{Block, Quote, Semicolons, Syntax};
use crate::{Disk, Language, Located, edges};

const OCAML: Language = Language {
    name: "OCaml",
    family: "ocaml",
    extensions: "ml",
    modes: "tuareg caml ocaml neocaml",
    keywords: "and as assert asr begin class constraint do done downto else end exception
        external false for fun function functor if in include inherit initializer land lazy
        let lor lsl lsr lxor match method mod module mutable new nonrec object of open or
        private rec sig struct then to true try type val virtual when while with",
    syntax: Some(&SYNTAX),
    is_in_name: edges::with_primes,
    prelude: include_str!("prelude.ml"),
    locate,
    naming: Naming { initials: Initials::Kind, shorthands: Shorthands::Other, ..Naming::PLAIN },
    ..Language::PLAIN
};

pub static LANGUAGES: &[Language] =
    &[OCAML, Language { name: "OCaml interface", extensions: "mli", modes: "", ..OCAML }];

const SYNTAX: Syntax = Syntax {
    line_comments: "",
    block_comment: Some(("(*", "*)")),
    quotes: &[Quote::DOUBLE.spanning_lines()],
    character: Some(b'\''),
    semicolons: Semicolons::NoSeparators,
    blocks: &[Block::new("begin object sig struct", "end"), Block::new("do", "done")],
    ..Syntax::LINES
};

/// The standard modules that are most used.
const STANDARD: &str =
    "Arg Array Bool Buffer Bytes Char Either Filename Float Format Fun Hashtbl Int
    Int32 Int64 Lazy Lexing List Map Obj Option Printexc Printf Queue Random Result Scanf Seq Set
    Stack Stdlib String Sys";

/// The file of a module.  The empty name is that of an interface's implementation.
fn locate(disk: &Disk, from: &Path, module: &str) -> Located {
    let Some(first) = module.chars().next() else {
        return disk.first([from.with_extension("ml")]).into();
    };
    let stem = format!("{}{}", first.to_lowercase(), &module[first.len_utf8()..]);
    let names = [format!("{stem}.ml"), format!("{module}.ml"), format!("{stem}.mli")];
    // No module can name itself.
    let is_other = |file: &PathBuf| file.with_extension("") != from.with_extension("");
    let beside = disk.first(names.iter().map(|it| from.with_file_name(it))).filter(is_other);
    if beside.is_none() && lists(STANDARD, module) {
        let homes =
            disk.variable("OPAM_SWITCH_PREFIX").into_iter().chain(disk.installations("ocaml"));
        let file = disk.first(homes.map(|it| it.join("lib/ocaml").join(&names[0])));
        return Located::Standard(file.into_iter().collect());
    }
    beside.or_else(|| names.iter().flat_map(|it| disk.ending_in(from, it)).find(is_other)).into()
}
