//! Python.

pub mod fixtures;
mod imports;
mod interpreter;

use crate::Language;
use crate::naming::Naming;
use crate::rules::{Rules, Statics, Typing};
use crate::syntax::{Header, Quote, Syntax};

/// The path of the module that a stub describes.
pub const DESCRIBED: &str = "described module";

const PYTHON: Language = Language {
    name: "Python",
    family: "python",
    extensions: "py pyw",
    modes: "python",
    keywords: "False None True and as assert async await break class continue def del elif
        else except finally for from global if import in is lambda nonlocal not or pass
        raise return try while with yield",
    syntax: Some(&SYNTAX),
    prelude: include_str!("prelude.pyi"),
    locate: imports::locate,
    describe: interpreter::describe,
    submodules: Some("."),
    rules: Rules {
        typing: Typing::Duck,
        statics: Statics::Shared,
        call: Some("__call__"),
        ..Rules::PLAIN
    },
    naming: Naming { prescribed: "__*__", twins: ".py .pyi", exports: "__all__", ..Naming::PLAIN },
    ..Language::PLAIN
};

pub const STUB: Language =
    Language { name: "Python stubs", extensions: "pyi", modes: "", ..PYTHON };

pub static LANGUAGES: &[Language] = &[PYTHON, STUB];

const SYNTAX: Syntax = Syntax {
    quotes: &[
        Quote::between("f\"\"\"", "\"\"\"").spanning_lines(),
        Quote::between("f'''", "'''").spanning_lines(),
        Quote::TRIPLE,
        Quote::between("'''", "'''").spanning_lines(),
        Quote::between("f\"", "\"").with_code("{"),
        Quote::between("f'", "'").with_code("{"),
        Quote::DOUBLE,
        Quote::SINGLE,
    ],
    joiners: "and as async else for if in is not or",
    headers: &[Header::leading("async class def elif except for if while with", ":")],
    ..Syntax::LINES
};
