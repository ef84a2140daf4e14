//! Which branches of each `#if` a compiler on this machine would take.
//!
//! Only the macros that name a system, a processor or a compiler are sure.  For the others, the
//! likely value is the one that the file gives them, and otherwise none.

use std::collections::HashMap;
use std::ops::Range;

use rxref_facts::allowance::push;
use rxref_facts::{Branch, Odds, Span, lists};

use super::lexer::{self, Directive, LITERAL, WORD};
use super::statement::Code;

/// How deep the parentheses of a condition are read.
const MAX_DEPTH: usize = 16;

/// Macros, and whether this machine's compiler has them.
const PREDEFINED: [(&str, bool); 10] = [
    ("_WIN32 _WIN64 WIN32 _MSC_VER", cfg!(windows)),
    ("__GNUC__", !cfg!(windows)),
    ("__linux__ __linux", cfg!(target_os = "linux")),
    ("__APPLE__", cfg!(target_os = "macos")),
    ("__FreeBSD__", cfg!(target_os = "freebsd")),
    ("__x86_64__ __amd64__", cfg!(target_arch = "x86_64")),
    ("__aarch64__", cfg!(target_arch = "aarch64")),
    ("__BORLANDC__ __WATCOMC__ __SUNPRO_C __SUNPRO_CC __ICCARM__ __TINYC__ __IBMC__", false),
    ("_AIX __hpux __sun __VMS __MSDOS__ __OS2__ __HAIKU__ __EMSCRIPTEN__", false),
    ("__ASSEMBLY__ __ASSEMBLER__ DOXYGEN __DOXYGEN__", false),
];

#[derive(Clone, Copy)]
struct Value {
    number: u64,
    is_sure: bool,
}

/// An `#if` whose `#endif` has not come.
struct Group {
    /// Its branches so far, by index.
    branches: Vec<usize>,
    /// Whether one of those is taken.
    is_taken: Value,
}

struct Macros<'a> {
    values: HashMap<&'a str, u64>,
    is_cpp: bool,
}

pub fn branches(code: Code, directives: &[Directive]) -> Vec<Branch> {
    let (text, mut all, mut open) = (code.text, Vec::<Branch>::new(), Vec::<Group>::new());
    let mut macros = Macros { values: HashMap::new(), is_cpp: code.is_cpp };
    // A header can have a hundred thousand macros that no condition follows.
    let is_test = |it: &Directive| text[it.verb.clone()].trim_start_matches("el").starts_with("if");
    let last = directives.iter().rposition(is_test);
    for (index, Directive { verb, subject, end }) in directives.iter().enumerate() {
        let (start, verb, name) = (verb.start, &text[verb.clone()], &text[subject.clone()]);
        let is_likely =
            |group: &Group| group.branches.last().is_none_or(|&it| all[it].odds == Odds::Likely);
        if verb == "define" && Some(index) < last && open.last().is_none_or(is_likely) {
            macros.values.insert(name, number(text[subject.end..*end].trim()).unwrap_or(1));
        } else if matches!(verb, "if" | "ifdef" | "ifndef") {
            let is_taken = Value { number: 0, is_sure: true };
            push(&mut open, Group { branches: Vec::new(), is_taken });
        }
        let value = match verb {
            "ifdef" | "elifdef" => macros.defined(name),
            "ifndef" | "elifndef" => macros.defined(name).not(),
            "if" | "elif" => {
                let tokens = lexer::lex_line(text, subject.start..*end);
                macros.any(Code { tokens: &tokens, is_cpp: false, text }, 0..tokens.len(), 0)
            }
            "else" | "endif" => Value { number: 1, is_sure: true },
            _ => continue,
        };
        let [around @ .., group] = &mut open[..] else { continue };
        let parent = around.last().and_then(|it| it.branches.last()).map(|&it| it as u32);
        if let Some(&previous) = group.branches.last() {
            all[previous].span.end = start as u32;
        }
        if verb == "endif" {
            let whole = group.branches.first().map_or(0, |&it| all[it].span.start);
            group
                .branches
                .iter()
                .for_each(|&it| all[it].whole = Span { start: whole, end: start as u32 });
            open.pop();
            continue;
        }
        let odds = match value.not().or(group.is_taken) {
            Value { number: 0, .. } => Odds::Likely,
            Value { is_sure: false, .. } => Odds::Unlikely,
            Value { is_sure: true, .. } => Odds::Never,
        };
        group.is_taken = group.is_taken.or(value);
        push(&mut group.branches, all.len());
        push(&mut all, Branch { span: (*end..*end).into(), whole: Span::default(), parent, odds });
    }
    all
}

impl Macros<'_> {
    fn value(&self, name: &str) -> (Option<u64>, bool) {
        match (
            name,
            PREDEFINED.iter().find(|it| name.starts_with(['_', 'W', 'D']) && lists(it.0, name)),
        ) {
            (_, Some(&(_, is_defined))) => (is_defined.then_some(u64::MAX), true),
            ("__cplusplus", _) => (self.is_cpp.then_some(201703), self.is_cpp),
            ("__STDC_VERSION__", _) => ((!self.is_cpp).then_some(201710), !self.is_cpp),
            _ => (self.values.get(name).copied(), false),
        }
    }

    fn defined(&self, name: &str) -> Value {
        let (value, is_sure) = self.value(name);
        Value { number: value.is_some().into(), is_sure }
    }

    /// The value of `tokens`, which may have `||` and `&&`.
    fn any(&self, code: Code, tokens: Range<usize>, depth: usize) -> Value {
        let none = Value { number: 0, is_sure: true };
        let all = |tokens| {
            let terms = split(code, tokens, "&&").map(|it| self.comparison(code, it, depth));
            terms.reduce(|a, b| a.not().or(b.not()).not()).unwrap_or(none)
        };
        split(code, tokens, "||").map(all).reduce(Value::or).unwrap_or(none)
    }

    fn comparison(&self, code: Code, tokens: Range<usize>, depth: usize) -> Value {
        let is_sign = |&at: &usize| b"<>=".contains(&code.class(at)) || code.has(at, "!=");
        let Some(sign) = code.outermost(tokens.clone()).find(is_sign) else {
            return self.operand(code, tokens.start, depth);
        };
        let has_equal = code.class(sign + 1) == b'=';
        let left = self.operand(code, tokens.start, depth);
        let right = self.operand(code, sign + 1 + usize::from(has_equal), depth);
        let holds = match (code.class(sign), left.number.cmp(&right.number)) {
            (b'!', order) => order.is_ne(),
            (_, order) if order.is_eq() => has_equal,
            (sign, order) => sign == if order.is_lt() { b'<' } else { b'>' },
        };
        // A version is at least the one that is assumed, and no other system's is there at all.
        let is_settled = left.number == 0 || left.number >= right.number;
        let is_sure = left.is_sure && right.is_sure && is_settled && sign == tokens.start + 1;
        Value { number: holds.into(), is_sure }
    }

    fn operand(&self, code: Code, at: usize, depth: usize) -> Value {
        let likely = |number| Value { number, is_sure: false };
        match (code.class(at), code.spelling(at)) {
            _ if depth >= MAX_DEPTH => likely(1),
            (b'!', _) => self.operand(code, at + 1, depth + 1).not(),
            (b'(', _) => self.any(code, code.inside(at), depth + 1),
            (LITERAL, text) => {
                number(text).map_or(likely(1), |number| Value { number, is_sure: true })
            }
            (WORD, "defined") => {
                self.defined(code.spelling(at + 1 + usize::from(code.class(at + 1) == b'(')))
            }
            (WORD, name) if code.class(at + 1) != b'(' => {
                let (value, is_sure) = self.value(name);
                Value { number: value.unwrap_or(0), is_sure }
            }
            _ => likely(1),
        }
    }
}

impl Value {
    fn not(self) -> Self {
        Self { number: (self.number == 0).into(), ..self }
    }

    fn or(self, other: Self) -> Self {
        let settles = |it: Self| it.is_sure && it.number != 0;
        let is_sure = settles(self) || settles(other) || self.is_sure && other.is_sure;
        Self { number: (self.number != 0 || other.number != 0).into(), is_sure }
    }
}

/// The parts of `tokens` between each `operator`, which has two characters.
fn split(code: Code, tokens: Range<usize>, operator: &str) -> impl Iterator<Item = Range<usize>> {
    let end = tokens.end;
    let part = move |at: usize| {
        (at < end)
            .then(|| at..code.outermost(at..end).find(|&at| code.has(at, operator)).unwrap_or(end))
    };
    std::iter::successors(part(tokens.start), move |last| part(last.end + 2))
}

fn number(text: &str) -> Option<u64> {
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
    digits.strip_prefix("0x").map_or(digits.parse(), |hex| u64::from_str_radix(hex, 16)).ok()
}
