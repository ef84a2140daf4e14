//! Definitions, and kinds of use.
//!
//! A [`Language`] turns text into [`Definition`]s, and a [`Finder`] does so for the files of
//! a search.  What it learns of a file is kept in the file's memo, as a table of names.

// Each grammar is a feature, and some of this serves only one.
#![cfg_attr(not(feature = "default"), allow(unused))]

mod apropos;
mod c;
mod completion;
mod fallback;
mod finder;
mod grammar;
mod hazards;
mod kinds;
mod languages;
mod lisp;
mod locals;
mod lookup;
mod marks;
mod names;
mod request;
pub mod table;

use std::ops::Range;

pub use completion::{Completion, Completions};
pub use fallback::{Modes, Survey};
pub use finder::Finder;
pub use kinds::{Kind, Layout, OfKinds};
pub use languages::Language;
pub use lookup::{Answer, Point};

/// Changes whenever stored definitions would, so that old caches are rebuilt.  See `src/build.rs`.
pub const FORMAT: u64 = match u64::from_str_radix(env!("SYMBOLS_FORMAT"), 16) {
    Ok(hash) => hash,
    Err(_) => panic!("the build script writes a number"),
};

/// A definition keeps this many of the scopes around it.
const MAX_SCOPES: usize = 8;

/// A longer name is no definition's and no scope's.
const MAX_NAME: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    /// The bytes of its name.
    pub range: Range<usize>,
    pub role: Role,
    /// The names of the types and modules around it, outermost first, with dots between.
    pub scope: String,
}

/// What a name is defined as.  Where a query gives it several roles, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// A prototype, or something else that stands for a definition elsewhere.
    Declaration,
    Type,
    Function,
    Macro,
    Module,
    Field,
    Variable,
    Constant,
}

impl Role {
    /// Each role, by its number, with the name of its capture in a query.
    const ALL: [(Self, &str); 8] = [
        (Self::Declaration, "declaration"),
        (Self::Type, "type"),
        (Self::Function, "function"),
        (Self::Macro, "macro"),
        (Self::Module, "module"),
        (Self::Field, "field"),
        (Self::Variable, "variable"),
        (Self::Constant, "constant"),
    ];
}

fn join_scopes<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names: Vec<_> = names.filter(|name| (1..=MAX_NAME).contains(&name.len())).collect();
    names[names.len().saturating_sub(MAX_SCOPES)..].join(".")
}

/// Whether `byte` can be part of a name in most languages.
fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}
