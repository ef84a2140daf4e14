//! Tells a definition from a call, from other code, and from comments and strings.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// What tells the kinds of a file's references apart.  Each list is in order.
#[derive(Default, Serialize, Deserialize)]
pub struct Layout {
    pub definitions: Vec<Definition>,
    /// Comments, strings, and the code inside strings.  They may nest.
    pub prose: Vec<(Range<usize>, Kind)>,
    /// Where the called names start.  Without this, a parenthesis marks a call.
    pub calls: Option<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Definition,
    Call,
    Code,
    Comment,
    String,
}

/// A definition keeps this many of the scopes around it.
pub const MAX_SCOPES: usize = 8;

/// How many interpolations of a string are looked past.
const MAX_NESTED: usize = 256;

/// A longer name is no definition's and no scope's.
pub const MAX_NAME: usize = 1024;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Definition {
    /// The bytes of its name.
    pub range: Range<usize>,
    pub role: Role,
    /// The names of the types and modules around it, outermost first, with dots between.
    pub scope: String,
}

/// What a name is defined as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
    /// Each role, by its number, with its name.
    pub const ALL: [(Self, &str); 8] = [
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

pub fn join_scopes<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names: Vec<_> = names.filter(|name| (1..=MAX_NAME).contains(&name.len())).collect();
    names[names.len().saturating_sub(MAX_SCOPES)..].join(".")
}

impl Layout {
    /// The kind of each of `ranges`, which are in order.
    pub fn kinds(&self, text: &str, ranges: &[Range<usize>]) -> Vec<Kind> {
        let kind = |(range, around): (&Range<usize>, Kind)| {
            let next = self.definitions.partition_point(|it| it.range.end < range.end);
            let defined = self.definitions.get(next).filter(|it| it.range.end == range.end);
            let is_call = || match &self.calls {
                Some(calls) => calls
                    .get(calls.partition_point(|&it| it < range.start))
                    .is_some_and(|it| range.contains(it)),
                None => has_arguments(&text.as_bytes()[range.end..]),
            };
            match defined.map(|it| it.role) {
                Some(Role::Declaration) => Kind::Code,
                Some(_) => Kind::Definition,
                None if around == Kind::Code && is_call() => Kind::Call,
                None => around,
            }
        };
        ranges.iter().zip(self.surroundings(ranges.iter().map(|it| it.start))).map(kind).collect()
    }

    /// Whether the byte `at` is in a comment or a string.  One that has very much nested before
    /// that byte is taken for code.
    pub fn is_prose(&self, at: usize) -> bool {
        let before = &self.prose[..self.prose.partition_point(|it| it.0.start <= at)];
        let mut near = before.iter().rev().take(MAX_NESTED);
        near.find(|it| it.0.contains(&at)).is_some_and(|it| it.1 != Kind::Code)
    }

    /// Whether each of `positions`, which are in order, is in a comment, a string or code.
    pub fn surroundings(&self, positions: impl Iterator<Item = usize>) -> Vec<Kind> {
        let (mut prose, mut open) = (self.prose.iter().peekable(), Vec::new());
        let kind = |at| {
            open.extend(std::iter::from_fn(|| prose.next_if(|it| it.0.start <= at)));
            while open.pop_if(|it| it.0.end <= at).is_some() {}
            open.last().map_or(Kind::Code, |it| it.1)
        };
        positions.map(kind).collect()
    }
}

/// Whether `rest`, which follows a name, starts with arguments, perhaps a template's first.
fn has_arguments(rest: &[u8]) -> bool {
    let rest = &rest[..rest.len().min(200)];
    let is_type = |&byte: &u8| super::is_word(byte) || b"<>:,*& ".contains(&byte);
    let length = rest.iter().take_while(|byte| is_type(byte)).count();
    let is_template = rest.starts_with(b"<") && rest[..length].ends_with(b">");
    rest[if is_template { length } else { 0 }..].trim_ascii_start().starts_with(b"(")
}
