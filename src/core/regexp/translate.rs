//! Writes a parsed Emacs regexp in the syntax of the `regex` crate.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Set;
use super::parse::{Assertion, Node};

/// A pattern that matches nowhere.
pub const NOTHING: &str = "[a&&b]";

const NOT_ASCII: (char, char) = ('\u{80}', char::MAX);

/// How the matches of a translation compare with Emacs's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fidelity {
    Exact,
    /// Exact on lines of ASCII; on others a superset.
    ExactOnAscii,
    /// It matches somewhere in every line in which Emacs would.
    Superset,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Lines {
        fold_case: bool,
    },
    /// Whole strings, with the usual syntax taken for granted.
    Settings,
}

pub fn translate(tree: &Node, target: Target) -> (String, Fidelity) {
    let mut writer = Writer { pattern: String::new(), fidelity: Fidelity::Exact, target };
    writer.node(tree);
    (writer.pattern, writer.fidelity)
}

struct Writer {
    pattern: String,
    fidelity: Fidelity,
    target: Target,
}

impl Writer {
    fn lower(&mut self, fidelity: Fidelity) {
        self.fidelity = self.fidelity.max(fidelity);
    }

    /// Writes what depends on the buffer: a superset for lines, the usual meaning for settings.
    fn inexact(&mut self, superset: &str, usual: &str) {
        self.lower(Fidelity::Superset);
        self.pattern += if self.target == Target::Settings { usual } else { superset };
    }

    fn node(&mut self, node: &Node) {
        match node {
            Node::Char(it) => self.set(false, &[(*it, *it)], &[]),
            Node::Any => self.pattern += ".",
            Node::Set { negated, ranges, classes } => self.set(*negated, ranges, classes),
            Node::Syntax { negated: false, class: 'w' } => self.inexact(".", "[[:alnum:]]"),
            Node::Syntax { negated: true, class: 'w' } => self.inexact(".", "[^[:alnum:]]"),
            Node::Syntax { negated: false, class: '-' | ' ' } => {
                self.inexact(r"[^[:alnum:]\n]", "[[:space:]]");
            }
            Node::Syntax { .. } | Node::Category => self.inexact(".", "."),
            Node::Unknown => self.inexact(".*", NOTHING),
            Node::Assert(Assertion::LineStart) => self.pattern += "(?m:^)",
            Node::Assert(Assertion::LineEnd) => self.pattern += "(?m:$)",
            Node::Assert(Assertion::TextStart) => self.pattern += r"\A",
            Node::Assert(Assertion::TextEnd) => self.pattern += r"\z",
            Node::Assert(Assertion::Other) => self.inexact("", ""),
            Node::Assert(_) => self.inexact("", r"(?-u:\b)"),
            Node::Sequence(nodes) => nodes.iter().for_each(|node| self.node(node)),
            Node::Choice(branches) => self.group(branches),
            Node::Repeat { node, min, max, greedy } => {
                // Engines differ on an iteration that matches nothing, and on nested counts.
                if can_be_empty(node) || has_count(node) {
                    self.lower(Fidelity::Superset);
                }
                self.group(std::slice::from_ref(node));
                let max = max.map(|max| max.to_string()).unwrap_or_default();
                self.pattern += &format!("{{{min},{max}}}{}", if *greedy { "" } else { "?" });
            }
        }
    }

    fn group(&mut self, branches: &[Node]) {
        for (index, branch) in branches.iter().enumerate() {
            self.pattern += if index == 0 { "(?:" } else { "|" };
            self.node(branch);
        }
        self.pattern += ")";
    }

    fn set(&mut self, negated: bool, ranges: &[(char, char)], classes: &[String]) {
        // The characters that Emacs surely takes for members, and those that it may.
        let mut sure = class(ranges);
        let mut doubtful = ClassUnicode::empty();
        for name in classes {
            let (members, others) = named(name, self.target == Target::Settings);
            sure.union(&class(members));
            doubtful.union(&class(others));
        }
        if self.target == (Target::Lines { fold_case: true }) {
            // Emacs has case tables of its own, which never pair ASCII with anything else.
            let ascii = class(&[('\0', '\x7f')]);
            let (mut low, mut high) = (sure.clone(), sure.clone());
            low.intersect(&ascii);
            low.case_fold_simple();
            low.intersect(&ascii);
            sure.union(&low);
            high.difference(&ascii);
            let has_case = |it: char| it.is_lowercase() || it.is_uppercase() || is_folded(it);
            if high.iter().any(|it| it.len() > 64 || (it.start()..=it.end()).any(has_case)) {
                sure.difference(&high);
                doubtful.union(&if negated || ranges.len() > 1 || high.ranges()[0].len() > 1 {
                    class(&[NOT_ASCII])
                } else {
                    cases_of(high.ranges()[0].start())
                });
            }
        }
        doubtful.difference(&sure);
        match doubtful.ranges().first() {
            Some(first) if first.start().is_ascii() => self.lower(Fidelity::Superset),
            Some(_) => self.lower(Fidelity::ExactOnAscii),
            None => {}
        }
        if negated {
            sure.negate();
        } else {
            sure.union(&doubtful);
        }
        if self.target != Target::Settings {
            sure.difference(&class(&[('\n', '\n')]));
        }
        let range = |it: &ClassUnicodeRange| {
            format!(r"\x{{{:x}}}-\x{{{:x}}}", it.start() as u32, it.end() as u32)
        };
        self.pattern += &match (sure.literal(), sure.ranges()) {
            (Some(literal), _) => regex_syntax::escape(&String::from_utf8_lossy(&literal)),
            (None, []) => NOTHING.to_owned(),
            (None, ranges) => format!("[{}]", ranges.iter().map(range).collect::<String>()),
        };
    }
}

fn class(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(low, high)| ClassUnicodeRange::new(low, high)))
}

fn is_folded(character: char) -> bool {
    cases_of(character).literal().is_none()
}

/// The characters outside ASCII that some case table may pair with `character`.
fn cases_of(character: char) -> ClassUnicode {
    let mut cases = class(&[(character, character)]);
    cases.case_fold_simple();
    cases.intersect(&class(&[NOT_ASCII]));
    cases
}

type Ranges = &'static [(char, char)];

/// The sure and the doubtful members of `[:name:]`.
fn named(name: &str, is_usual: bool) -> (Ranges, Ranges) {
    const ALNUM: Ranges = &[('0', '9'), ('A', 'Z'), ('a', 'z')];
    match name {
        "ascii" => (&[('\0', '\x7f')], &[]),
        "cntrl" => (&[('\0', '\x1f')], &[]),
        "digit" => (&[('0', '9')], &[]),
        "xdigit" => (&[('0', '9'), ('A', 'F'), ('a', 'f')], &[]),
        "nonascii" => (&[], &[NOT_ASCII]),
        "alnum" => (ALNUM, &[NOT_ASCII]),
        "alpha" => (&[('A', 'Z'), ('a', 'z')], &[NOT_ASCII]),
        "blank" => (&[('\t', '\t'), (' ', ' ')], &[NOT_ASCII]),
        "graph" => (&[('!', '~')], &[NOT_ASCII]),
        "lower" => (&[('a', 'z')], &[NOT_ASCII]),
        "print" => (&[(' ', '~')], &[NOT_ASCII]),
        "punct" => (&[('!', '/'), (':', '@'), ('[', '`'), ('{', '~')], &[NOT_ASCII]),
        "upper" => (&[('A', 'Z')], &[NOT_ASCII]),
        "space" if is_usual => (&[('\t', '\r'), (' ', ' ')], &[]),
        "word" if is_usual => (ALNUM, &[]),
        _ => (&[], &[('\0', char::MAX)]),
    }
}

/// All that `node` can match, in some case and syntax, if that is a single character.
pub fn members(node: &Node) -> Option<Set> {
    let all_but = |mut class: ClassUnicode| {
        class.negate();
        class.union(&self::class(&[NOT_ASCII]));
        class
    };
    let members = match node {
        Node::Char(it) => return Some(Set::of([(*it, *it)])),
        Node::Any => all_but(class(&[('\n', '\n')])),
        Node::Set { negated, ranges, classes } => {
            let mut members = class(ranges);
            for (sure, doubtful) in classes.iter().map(|name| named(name, false)) {
                members.union(&class(sure));
                members.union(&class(if *negated { &[] } else { doubtful }));
            }
            if *negated { all_but(members) } else { members }
        }
        Node::Syntax { negated: false, class: '-' | ' ' } => {
            all_but(class(named("alnum", false).0))
        }
        Node::Syntax { .. } | Node::Category => all_but(ClassUnicode::empty()),
        _ => return None,
    };
    Some(Set::of(members.iter().map(|range| (range.start(), range.end()))))
}

/// Whether a match may have a newline in it.
pub fn spans_lines(node: &Node) -> bool {
    match node {
        Node::Char(character) => *character == '\n',
        Node::Any | Node::Assert(_) | Node::Syntax { negated: false, class: 'w' | '_' } => false,
        Node::Set { negated, ranges, classes } => {
            let is_named =
                |name: &String| named(name, false).0.first().is_none_or(|it| it.0 == '\0');
            let is_member = ranges.iter().any(|&(low, high)| (low..=high).contains(&'\n'));
            if *negated { !is_member } else { is_member || classes.iter().any(is_named) }
        }
        Node::Sequence(nodes) | Node::Choice(nodes) => nodes.iter().any(spans_lines),
        Node::Repeat { node, .. } => spans_lines(node),
        Node::Syntax { .. } | Node::Category | Node::Unknown => true,
    }
}

fn can_be_empty(node: &Node) -> bool {
    match node {
        Node::Assert(_) | Node::Unknown => true,
        Node::Sequence(nodes) => nodes.iter().all(can_be_empty),
        Node::Choice(branches) => branches.iter().any(can_be_empty),
        Node::Repeat { node, min, .. } => *min == 0 || can_be_empty(node),
        _ => false,
    }
}

/// Whether `node` has a repetition that only `\{…\}` can write.
fn has_count(node: &Node) -> bool {
    match node {
        Node::Sequence(nodes) | Node::Choice(nodes) => nodes.iter().any(has_count),
        Node::Repeat { node, min, max, .. } => {
            !matches!((min, max), (0 | 1, None) | (0, Some(1))) || has_count(node)
        }
        _ => false,
    }
}
