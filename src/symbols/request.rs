//! What M-. is asked for: a name, and what stands before it.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

/// How many bytes before a name are looked at.
const CONTEXT: usize = 300;

/// The qualifiers, or the object, at the end of the text before a name.
static QUALIFIERS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?:[\w$]+(?:(?:::)?<[\w\s,*&:]*>)?(?:::|\.))+\z").expect("the pattern is valid")
});

/// What comes before a member in C, with space between: an operator that does not end a
/// comment, or the type in `offsetof` and its like.
static BEFORE_MEMBER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?:(?m:^)[^/#\n]*[\w\])](?:\.|->)|[^)][ \t]->|\b(?:struct|union) \w+,)\s+\z")
        .expect("the pattern is valid")
});

#[derive(Default)]
pub struct Request<'a> {
    pub name: &'a str,
    /// The scopes before the name, outermost first.
    pub qualifiers: Vec<&'a str>,
    /// They are surely scopes.  What stands before a dot may well be a variable.
    pub is_path: bool,
    /// The bytes of the buffer where the first of them stands.
    pub head: Range<usize>,
    /// The text before the name, if it is at point.
    pub before: Option<&'a str>,
}

impl<'a> Request<'a> {
    /// The request for the name at `range` of `text`.
    pub fn at(text: &'a str, range: Range<usize>) -> Self {
        let before =
            &text[text.ceil_char_boundary(range.start.saturating_sub(CONTEXT))..range.start];
        let path = QUALIFIERS.find(before).map_or("", |it| it.as_str());
        // Template arguments are no scopes.
        let outside = path.split('<').map(|it| it.split_once('>').map_or(it, |it| it.1));
        let qualifiers: Vec<_> =
            outside.flat_map(|it| it.split([':', '.'])).filter(|it| !it.is_empty()).collect();
        let start = range.start - path.len();
        Self {
            name: &text[range],
            head: start..start + qualifiers.first().map_or(0, |it| it.len()),
            qualifiers,
            is_path: path.ends_with("::") || before.ends_with(">::"),
            before: Some(before),
        }
    }

    /// The request for `M::C`, `pkg.Func`, `A#run` or `space/name`.
    pub fn qualified(identifier: &'a str) -> Option<Self> {
        let mut qualifiers: Vec<_> =
            identifier.split([':', '.', '#', '/']).filter(|it| !it.is_empty()).collect();
        let name = qualifiers.pop().filter(|name| *name != identifier)?;
        Some(Self { name, is_path: !qualifiers.is_empty(), qualifiers, ..Self::default() })
    }

    pub fn is_member(&self) -> bool {
        self.follows(".") && !self.follows("..") || self.follows("->")
    }

    pub fn is_member_in_c(&self) -> bool {
        self.is_member() || self.before.is_some_and(|before| BEFORE_MEMBER.is_match(before))
    }

    /// Whether it is a member of the type whose code it stands in.
    pub fn is_own_member(&self) -> bool {
        matches!(self.qualifiers[..], ["self" | "Self" | "this"])
    }

    /// Whether `struct` or its like stands before the name.
    pub fn is_tagged(&self) -> bool {
        let words = self.before.unwrap_or("").trim_end_matches([' ', '\t']);
        let word = words.rsplit(|it: char| !it.is_alphanumeric() && it != '_').next();
        matches!(word, Some("struct" | "union" | "enum"))
    }

    pub fn may_be_local(&self) -> bool {
        !(self.is_member() || self.is_path || self.is_tagged() || self.follows("@"))
    }

    fn follows(&self, text: &str) -> bool {
        self.before.is_some_and(|before| before.ends_with(text))
    }
}
