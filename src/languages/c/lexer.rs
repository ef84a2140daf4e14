//! The tokens of C and C++, with the preprocessor's lines taken out and brackets paired.

use std::ops::Range;

use memchr::{memchr, memchr3, memmem, memrchr};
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
    pub start: usize,
    pub end: usize,
    /// [`WORD`], [`LITERAL`], [`SCOPE`], or a character of punctuation.
    pub class: u8,
    /// The index of the bracket that closes this one, or else its own.
    pub last: usize,
}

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

/// The tokens among the `bytes` of a directive, where `#` is an operator.
pub fn lex_line(text: &str, bytes: Range<usize>) -> Vec<Token> {
    let mut lexer = Lexer::new(&text.as_bytes()[..bytes.end], bytes.start);
    while let Some(&byte) = lexer.text.get(lexer.at) {
        if byte == b'#' { lexer.at += 1 } else { lexer.step() }
    }
    pair(&mut lexer.lexed.tokens, |_| None);
    lexer.lexed.tokens
}

impl<'a> Lexer<'a> {
    fn new(text: &'a [u8], at: usize) -> Self {
        Self { text, at, lexed: Lexed::default(), depth: 0, conditions: Vec::new(), skipped: None }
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
            let last = self.lexed.tokens.len();
            self.lexed.tokens.push(Token { start, end: self.at, class, last });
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
        self.lexed.prose.push((start..self.at, Kind::Comment));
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
        self.lexed.prose.push((start..self.at, Kind::String));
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
                self.conditions.push(self.depth);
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
        self.lexed.directives.push(Directive { verb, subject, end: self.at });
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
                tokens[index].last = index;
                open.push(index);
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
            tokens[partner].last = index;
        }
    }
    is_balanced && open.is_empty()
}

/// Whether the line of `token` has no indentation.  A very long line counts as indented.
fn starts_in_margin(text: &[u8], token: &Token) -> bool {
    let from = token.start.saturating_sub(200);
    let line = memrchr(b'\n', &text[from..token.start]).map(|newline| from + newline + 1);
    line.or((from == 0).then_some(0)).is_some_and(|line| !text[line].is_ascii_whitespace())
}
