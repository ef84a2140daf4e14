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

#[derive(Default)]
pub struct Request<'a> {
    pub name: &'a str,
    /// The scopes before the name, outermost first.
    pub qualifiers: Vec<&'a str>,
    /// They are surely scopes.  What stands before a dot may well be a variable.
    pub is_path: bool,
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
        Self {
            name: &text[range],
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

    /// Whether it is a member of the type whose code it stands in.
    pub fn is_own_member(&self) -> bool {
        matches!(self.qualifiers[..], ["self" | "Self" | "this"])
    }

    fn follows(&self, text: &str) -> bool {
        self.before.is_some_and(|before| before.ends_with(text))
    }
}
