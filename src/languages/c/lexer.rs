//! The tokens of C and C++, with the preprocessor's lines taken out and brackets paired.

use std::ops::Range;

use memchr::{memchr, memchr3, memmem, memrchr};
use rxref_facts::allowance::{briefly, push};
use rxref_facts::{Kind, is_word};

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    pub directives: Vec<Directive>,
    /// Comments and strings, in order.
    pub prose: Vec<(Range<usize>, Kind)>,
}

/// A line of the preprocessor's, as ranges of bytes.
pub struct Directive {
    /// `define`, `include` or the like.
    pub verb: Range<usize>,
    /// The word after that, which may be empty.
    pub subject: Range<usize>,
    pub end: usize,
}

impl Directive {
    pub fn is_define(&self, text: &str) -> bool {
        text.get(self.verb.clone()) == Some("define") && !self.subject.is_empty()
    }
}

#[derive(Clone, Copy)]
pub struct Token {
    start: u32,
    /// Where it ends.  A bracket that opens has instead the index of its partner, or else its own.
    reach: u32,
    /// [`WORD`], [`LITERAL`], [`SCOPE`], or a character of punctuation.
    pub class: u8,
}

impl Token {
    pub fn bytes(self) -> Range<usize> {
        let end = if self.opens() { self.start + 1 } else { self.reach };
        self.start as usize..end as usize
    }

    /// For a bracket that opens, the index of the one that closes it, or else its own.
    pub fn partner(self) -> Option<usize> {
        self.opens().then_some(self.reach as usize)
    }

    fn opens(self) -> bool {
        matches!(self.class, b'{' | b'(' | b'[')
    }
}

/// After this many tokens with no word, a list is data, and its further elements are not kept.
const DATA_AFTER: usize = 256;

/// How many tokens one such element may have.
const MAX_ELEMENT: usize = 64;

pub const WORD: u8 = b'a';
pub const LITERAL: u8 = b'0';
/// `::`
pub const SCOPE: u8 = b's';

struct Lexer<'a> {
    text: &'a [u8],
    at: usize,
    lexed: Lexed,
    /// How many brackets are open.
    depth: isize,
    /// The depth at each open `#if`.
    conditions: Vec<isize>,
    /// The `#if` whose present branch is left out, counted from the outermost.
    skipped: Option<usize>,
    /// How many tokens there were after the last word or semicolon.
    wordless_from: usize,
}

pub fn lex(text: &str) -> Lexed {
    let mut lexer = Lexer::new(text.as_bytes(), 0);
    while lexer.at < text.len() {
        lexer.step();
    }
    if !pair(&mut lexer.lexed.tokens, |_| None) {
        pair(&mut lexer.lexed.tokens, |token| Some(starts_in_margin(lexer.text, token)));
    }
    lexer.lexed
}

/// The tokens among the `bytes` of a directive, where `#` is an operator.  They are soon dropped.
pub fn lex_line(text: &str, bytes: Range<usize>) -> Vec<Token> {
    let mut lexer = Lexer::new(&text.as_bytes()[..bytes.end], bytes.start);
    briefly(|| {
        while let Some(&byte) = lexer.text.get(lexer.at) {
            if byte == b'#' { lexer.at += 1 } else { lexer.step() }
        }
        pair(&mut lexer.lexed.tokens, |_| None);
    });
    lexer.lexed.tokens
}

impl<'a> Lexer<'a> {
    fn new(text: &'a [u8], at: usize) -> Self {
        let (lexed, depth, conditions, skipped, wordless_from) = Default::default();
        Self { text, at, lexed, depth, conditions, skipped, wordless_from }
    }

    fn step(&mut self) {
        let start = self.at;
        let byte = self.text[start];
        let class = match byte {
            b' ' | b'\t' | b'\n' | b'\r' | b'\x0b' | b'\x0c' | b'\\' => return self.at += 1,
            b'#' => return self.directive(),
            b'/' if self.comment() => return,
            b'"' | b'\'' => self.string(),
            b'0'..=b'9' => self.advance_while(|it| is_word(it) || it == b'\'', LITERAL),
            b':' if self.text.get(start + 1) == Some(&b':') => {
                self.at += 2;
                SCOPE
            }
            byte if is_word(byte) => self.advance_while(is_word, WORD),
            byte => {
                self.at += 1;
                byte
            }
        };
        if self.skipped.is_none() {
            self.depth += isize::from(matches!(class, b'{' | b'('));
            self.depth -= isize::from(matches!(class, b'}' | b')'));
            self.keep(Token { start: start as u32, reach: self.at as u32, class });
        }
    }

    fn keep(&mut self, token: Token) {
        let tokens = &mut self.lexed.tokens;
        match token.class {
            WORD | b';' => self.wordless_from = tokens.len() + 1,
            b',' if tokens.len() > self.wordless_from + DATA_AFTER
                && let Some(comma) = comma_before_element(tokens) =>
            {
                tokens.truncate(comma);
            }
            _ => {}
        }
        push(tokens, token);
    }

    /// Notes a comment or a string that ends here.  Those of a list of data are noted as one.
    fn note(&mut self, start: usize, kind: Kind) {
        let is_gap = |end| self.text[end..start].iter().all(|byte| b", \t\n".contains(byte));
        let is_data = self.lexed.tokens.len() > self.wordless_from + DATA_AFTER;
        match self.lexed.prose.last_mut() {
            Some((last, known)) if is_data && *known == kind && is_gap(last.end) => {
                last.end = self.at
            }
            _ => push(&mut self.lexed.prose, (start..self.at, kind)),
        }
    }

    fn advance_while(&mut self, fits: impl Fn(u8) -> bool, class: u8) -> u8 {
        let rest = &self.text[self.at..];
        self.at += rest.iter().position(|&byte| !fits(byte)).unwrap_or(rest.len());
        class
    }

    /// Passes the comment that starts here, if one does.
    fn comment(&mut self) -> bool {
        let (start, rest) = (self.at, &self.text[self.at..]);
        let length = match rest.get(1) {
            Some(b'/') => memchr(b'\n', rest),
            Some(b'*') => memchr::memchr_iter(b'/', rest)
                .find(|&at| at > 2 && rest[at - 1] == b'*')
                .map(|at| at + 1),
            _ => return false,
        };
        self.at += length.unwrap_or(rest.len());
        self.note(start, Kind::Comment);
        true
    }

    /// Passes a string or character.  One that is not closed ends with its line.
    fn string(&mut self) -> u8 {
        let (start, quote) = (self.at, self.text[self.at]);
        self.at = self.raw_string_end().unwrap_or_else(|| {
            let mut at = start + 1;
            while let Some(&byte) = self.text.get(at).filter(|&&byte| byte != b'\n') {
                at += if byte == b'\\' { 2 } else { 1 };
                if byte == quote {
                    break;
                }
            }
            at.min(self.text.len())
        });
        self.note(start, Kind::String);
        LITERAL
    }

    fn raw_string_end(&self) -> Option<usize> {
        let (before, rest) = self.text.split_at(self.at);
        let prefix = before.strip_suffix(b"R").filter(|_| rest[0] == b'"')?;
        prefix.last().is_none_or(|&it| !is_word(it) || b"8uUL".contains(&it)).then_some(())?;
        let open = rest.iter().take(18).position(|&byte| byte == b'(')?;
        let closer = [b")", &rest[1..open], b"\""].concat();
        Some(self.at + memmem::find(rest, &closer).map_or(rest.len(), |at| at + closer.len()))
    }

    fn word(&mut self) -> Range<usize> {
        self.advance_while(|byte| matches!(byte, b' ' | b'\t'), WORD);
        let start = self.at;
        self.advance_while(is_word, WORD);
        start..self.at
    }

    fn directive(&mut self) {
        self.at += 1;
        let (verb, subject) = (self.word(), self.word());
        match &self.text[verb.clone()] {
            b"if" | b"ifdef" | b"ifndef" => {
                push(&mut self.conditions, self.depth);
                if &self.text[subject.clone()] == b"0" {
                    self.skipped.get_or_insert(self.conditions.len());
                }
            }
            // After a branch that opens or closes a bracket, the others would do so again.
            b"else" | b"elif" | b"elifdef" | b"elifndef" => {
                self.skipped.take_if(|level| *level == self.conditions.len());
                if self.conditions.last().is_some_and(|&depth| depth != self.depth) {
                    self.skipped.get_or_insert(self.conditions.len());
                }
            }
            b"endif" => {
                self.skipped.take_if(|level| *level == self.conditions.len());
                self.conditions.pop();
            }
            _ => {}
        }
        self.pass_line();
        push(&mut self.lexed.directives, Directive { verb, subject, end: self.at });
    }

    fn pass_line(&mut self) {
        while let Some(found) = memchr3(b'\n', b'/', b'"', &self.text[self.at..]) {
            self.at += found;
            let before = &self.text[..self.at];
            let byte = self.text[self.at];
            match byte {
                b'\n' if !before.ends_with(b"\\") && !before.ends_with(b"\\\r") => return,
                b'"' if !before.ends_with(b"'") => _ = self.string(),
                b'/' if self.comment() => {}
                _ => self.at += 1,
            }
        }
        self.at = self.text.len();
    }
}

/// The index of the comma that the last element of a list follows, if that element is short.
fn comma_before_element(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0u8;
    for (index, token) in tokens.iter().enumerate().rev().take(MAX_ELEMENT) {
        match token.class {
            b',' if depth == 0 => return Some(index),
            b'}' | b')' | b']' => depth += 1,
            _ if token.opens() => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// Pairs brackets, and returns whether every brace found a partner.
///
/// If they do not, as in a function half typed, `is_in_margin` lets the layout
/// decide: a brace that closes in the margin closes all up to one opened there.
fn pair(tokens: &mut [Token], is_in_margin: impl Fn(&Token) -> Option<bool>) -> bool {
    let (mut open, mut is_balanced) = (Vec::<usize>::new(), true);
    for index in 0..tokens.len() {
        let token = tokens[index];
        let partner = match token.class {
            b'{' | b'(' | b'[' => {
                tokens[index].reach = index as u32;
                push(&mut open, index);
                None
            }
            b')' => open.pop_if(|it| tokens[*it].class == b'('),
            b']' => open.pop_if(|it| tokens[*it].class == b'['),
            b'}' => {
                let closes_all = is_in_margin(&token) == Some(true);
                let partner = std::iter::from_fn(|| open.pop()).find(|&it| {
                    tokens[it].class == b'{'
                        && (!closes_all || is_in_margin(&tokens[it]) == Some(true))
                });
                is_balanced &= partner.is_some();
                partner
            }
            _ => None,
        };
        if let Some(partner) = partner {
            tokens[partner].reach = index as u32;
        }
    }
    is_balanced && open.is_empty()
}

/// Whether the line of `token` has no indentation.  A very long line counts as indented.
fn starts_in_margin(text: &[u8], token: &Token) -> bool {
    let start = token.bytes().start;
    let from = start.saturating_sub(200);
    let line = memrchr(b'\n', &text[from..start]).map(|newline| from + newline + 1);
    line.or((from == 0).then_some(0)).is_some_and(|line| !text[line].is_ascii_whitespace())
}
