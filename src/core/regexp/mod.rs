//! Emacs regexps, in the syntax of the `regex` crate.
//!
//! Where no exact translation exists, the result matches a superset, and says so.

mod literals;
mod outline;
mod parse;
mod translate;

pub use outline::{Outline, Set, Step};
pub use translate::Fidelity;
use translate::Target;

/// A regexp that is matched line by line.
pub struct Translation {
    /// Never matches a newline.
    pub pattern: String,
    pub fidelity: Fidelity,
    pub outline: Outline,
    /// Every match contains one of these, which may be empty, in some case.
    pub literals: Vec<String>,
    /// A search that does not go by lines may find more.
    pub spans_lines: bool,
    /// The name, if the regexp is just `\_<name\_>`.
    pub symbol: Option<String>,
}

/// Translates a regexp that Emacs has accepted.  Any other gives a superset too.
pub fn for_lines(regexp: &str, fold_case: bool) -> Translation {
    let tree = parse::parse(regexp).unwrap_or(parse::Node::Unknown);
    let (pattern, fidelity) = translate::translate(&tree, Target::Lines { fold_case });
    Translation {
        pattern,
        fidelity,
        outline: Outline::new(&tree),
        literals: literals::required(&tree),
        spans_lines: translate::spans_lines(&tree),
        symbol: literals::symbol(&tree),
    }
}

/// A pattern for `text` in any case.  As in Emacs, no letter outside ASCII is paired with one inside.
pub fn in_any_case(text: &str) -> String {
    let tree = parse::Node::Sequence(text.chars().map(parse::Node::Char).collect());
    translate::translate(&tree, Target::Lines { fold_case: true }).0
}

/// Translates a regexp from a setting such as `auto-mode-alist`, as closely as it can.
pub fn for_settings(regexp: &str) -> String {
    let pattern = parse::parse(regexp).map(|tree| translate::translate(&tree, Target::Settings).0);
    let is_valid =
        |pattern: &String| regex_syntax::ast::parse::Parser::new().parse(pattern).is_ok();
    pattern.filter(is_valid).unwrap_or_else(|| translate::NOTHING.into())
}
