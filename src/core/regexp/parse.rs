//! Parses Emacs's regexp syntax.

/// Groups and repetitions nest at most this deep, which bounds every recursion over a tree.
const MAX_DEPTH: usize = 40;

/// A regexp of more bytes is not read, and so is left to Emacs.
const MAX_LENGTH: usize = 64 << 10;

#[derive(Debug, PartialEq)]
pub enum Node {
    Char(char),
    /// `.`
    Any,
    Set {
        negated: bool,
        ranges: Vec<(char, char)>,
        classes: Vec<String>,
    },
    /// `\sC`, `\SC`, `\w` and `\W`.
    Syntax {
        negated: bool,
        class: char,
    },
    /// `\cC` and `\CC`.
    Category,
    Assert(Assertion),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        node: Box<Node>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
    /// Any text: a back reference, or what the parser does not vouch for.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assertion {
    LineStart,
    LineEnd,
    TextStart,
    TextEnd,
    /// `\b`, `\<` and `\>`.
    WordEdge,
    SymbolStart,
    SymbolEnd,
    /// `\B` and `\=`.
    Other,
}

pub fn parse(regexp: &str) -> Option<Node> {
    let mut parser = (regexp.len() <= MAX_LENGTH).then_some(Parser { rest: regexp })?;
    parser.choice(0).filter(|_| parser.rest.is_empty())
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn number(&mut self) -> Option<u32> {
        let rest = self.rest.trim_start_matches(|it: char| it.is_ascii_digit());
        let digits = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        digits.parse().ok()
    }

    fn at_branch_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with(r"\)") || self.rest.starts_with(r"\|")
    }

    fn choice(&mut self, depth: usize) -> Option<Node> {
        let mut branches = vec![self.sequence(depth)?];
        while self.eat(r"\|") {
            branches.push(self.sequence(depth)?);
        }
        if branches.len() == 1 { branches.pop() } else { Some(Node::Choice(branches)) }
    }

    fn sequence(&mut self, depth: usize) -> Option<Node> {
        let mut nodes = Vec::new();
        if self.eat("^") {
            nodes.push(Node::Assert(Assertion::LineStart));
        }
        // A `*`, `+` or `?` reaches `atom` only at the start, where it is an ordinary character.
        while !self.at_branch_end() {
            let mut node = self.atom(depth)?;
            for depth in depth.. {
                if !self.rest.starts_with(['*', '+', '?']) && !self.rest.starts_with(r"\{") {
                    break;
                }
                // What an operator after an assertion repeats differs between versions of Emacs.
                if depth > MAX_DEPTH || matches!(node, Node::Assert(_)) {
                    return None;
                }
                node = self.repeat(node)?;
            }
            nodes.push(node);
        }
        Some(Node::Sequence(nodes))
    }

    fn repeat(&mut self, node: Node) -> Option<Node> {
        let node = Box::new(node);
        if self.eat(r"\{") {
            let min = self.number().unwrap_or(0);
            let max = if self.eat(",") { self.number() } else { Some(min) };
            let is_valid = self.eat(r"\}") && max.is_none_or(|max| min <= max);
            return is_valid.then_some(Node::Repeat { node, min, max, greedy: true });
        }
        // Operators in a row merge into one, and any `?` but the first makes it lazy.
        let (mut zero, mut many, mut greedy) = (false, false, true);
        while let Some(operator) = ["*", "+", "?"].into_iter().find(|it| self.eat(it)) {
            if operator == "?" && (zero || many) {
                greedy = false;
            } else {
                zero |= operator != "+";
                many |= operator != "?";
            }
        }
        Some(Node::Repeat { node, min: u32::from(!zero), max: (!many).then_some(1), greedy })
    }

    fn atom(&mut self, depth: usize) -> Option<Node> {
        Some(match self.next()? {
            '.' => Node::Any,
            '[' => self.set()?,
            '$' if self.at_branch_end() => Node::Assert(Assertion::LineEnd),
            '\\' => self.escape(depth)?,
            other => Node::Char(other),
        })
    }

    fn escape(&mut self, depth: usize) -> Option<Node> {
        Some(match self.next()? {
            '(' if depth < MAX_DEPTH => {
                if self.eat("?") {
                    self.number();
                    self.eat(":").then_some(())?;
                }
                let group = self.choice(depth + 1)?;
                self.eat(r"\)").then_some(group)?
            }
            '(' | '{' => return None,
            '1'..='9' => Node::Unknown,
            code @ ('w' | 'W') => Node::Syntax { negated: code == 'W', class: 'w' },
            code @ ('s' | 'S') => Node::Syntax { negated: code == 'S', class: self.next()? },
            'c' | 'C' => self.next().map(|_| Node::Category)?,
            '`' => Node::Assert(Assertion::TextStart),
            '\'' => Node::Assert(Assertion::TextEnd),
            'b' | '<' | '>' => Node::Assert(Assertion::WordEdge),
            'B' | '=' => Node::Assert(Assertion::Other),
            '_' if self.eat("<") => Node::Assert(Assertion::SymbolStart),
            '_' => self.eat(">").then_some(Node::Assert(Assertion::SymbolEnd))?,
            other => Node::Char(other),
        })
    }

    fn set(&mut self) -> Option<Node> {
        let negated = self.eat("^");
        let (mut ranges, mut classes) = (Vec::new(), Vec::new());
        let mut is_first = true;
        while std::mem::take(&mut is_first) || !self.eat("]") {
            if let Some((name, rest)) = self.rest.strip_prefix("[:").and_then(class_name) {
                classes.push(name.to_owned());
                self.rest = rest;
                continue;
            }
            let low = self.next()?;
            let is_range = !self.rest.starts_with("-]") && self.eat("-");
            let high = if is_range { self.next()? } else { low };
            // A reversed range is empty.
            ranges.extend((low <= high).then_some((low, high)));
        }
        Some(Node::Set { negated, ranges, classes })
    }
}

/// The name of a class at the start of `text`, and what follows its `:]`.
fn class_name(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start_matches(|it: char| it.is_ascii_lowercase());
    Some((&text[..text.len() - rest.len()], rest.strip_prefix(":]")?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_regexp_past_a_limit_is_not_read() {
        assert!(parse(&"a".repeat(MAX_LENGTH)).is_some());
        assert!(parse(&"a".repeat(MAX_LENGTH + 1)).is_none());
        let nested = |depth| r"\(".repeat(depth) + &r"\)".repeat(depth);
        assert!(parse(&nested(MAX_DEPTH)).is_some() && parse(&nested(MAX_DEPTH + 1)).is_none());
    }

    #[test]
    fn the_start_of_a_class_that_never_ends_is_two_members() {
        let ranges = vec![('[', '['), (':', ':'), ('a', 'a')];
        let set = Node::Set { negated: false, ranges, classes: Vec::new() };
        assert_eq!(parse("[[:a]"), Some(Node::Sequence(vec![set])));
    }
}
