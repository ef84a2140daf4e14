//! Splits a text into words, marks, brackets and strings, by a language's [`Syntax`].

use rxref_facts::lists;
use rxref_languages::syntax::{Position, Quote, Syntax};

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Word,
    /// A string, a character, a regexp, or a part of a string that has code.
    Literal,
    Mark,
    /// With what closes it.
    Opener(&'static str),
    Closer(&'static str),
}

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub class: Class,
    pub text: &'t str,
    pub start: usize,
    /// That of its line.
    pub indentation: usize,
    pub starts_line: bool,
}

pub struct Tokens<'t> {
    syntax: &'static Syntax,
    text: &'t str,
    at: usize,
    indentation: usize,
    previous: Option<Token<'t>>,
    /// The strings whose code is being read, each with how many brackets are open in that.
    around: Vec<(&'static Quote, usize)>,
    /// The string that goes on after its code.
    resumed: Option<&'static Quote>,
    /// The strings that nothing has closed, each with where it was given up.
    pub unclosed: Vec<(&'static Quote, usize)>,
}

impl<'t> Token<'t> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn ends_operand(&self) -> bool {
        matches!(self.class, Class::Word | Class::Literal | Class::Closer(_))
    }

    /// Whether it is a keyword that has `position`, if it is spelled as one.
    pub fn stands(&self, position: Position, previous: Option<&Token>) -> bool {
        let previous = previous.filter(|_| !self.starts_line);
        previous.is_none_or(|it| {
            let is_named = it.end() == self.start && lists(". : :: -> @ $ -", it.text);
            !is_named && (position == Position::Anywhere || !it.ends_operand())
        })
    }
}

impl<'t> Tokens<'t> {
    pub fn new(syntax: &'static Syntax, text: &'t str) -> Self {
        let (at, indentation, previous, around, resumed, unclosed) = Default::default();
        Self { syntax, text, at, indentation, previous, around, resumed, unclosed }
    }

    /// What closes the strings whose code is being read, the outermost first.
    pub fn quotes_around(&self) -> Vec<&'static str> {
        self.around.iter().rev().take(MAX_QUOTES).rev().map(|it| it.0.closer).collect()
    }

    /// Whether the text so far ends inside a string that can span lines, or inside the code of any.
    pub fn is_left_open(&self) -> bool {
        !self.around.is_empty() || self.unclosed.last().is_some_and(|it| it.0.spans_lines)
    }

    pub fn starting_at(self, at: usize) -> Self {
        Self { at, ..self }
    }

    fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn is_at(&self, text: &str) -> bool {
        self.rest().first() == text.as_bytes().first() && self.rest().starts_with(text.as_bytes())
    }

    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) {
        self.at += self.rest().iter().take_while(|&&it| is_skipped(it)).count();
    }

    /// Skips spaces and comments, and returns whether a line has started.
    fn skip_blanks(&mut self) -> bool {
        let mut starts_line = self.at == 0;
        while let Some(&byte) = self.rest().first() {
            if byte == b'\n' {
                self.at += 1;
                let blanks = self.rest().iter().take_while(|it| b" \t".contains(it));
                self.indentation = blanks.map(|&it| if it == b'\t' { 8 } else { 1 }).sum();
                starts_line = true;
            } else if byte.is_ascii_whitespace() {
                self.at += 1;
            } else if is_in_word(byte) {
                break;
            } else if let Some((_, end)) = self.syntax.block_comment.filter(|it| self.is_at(it.0)) {
                let length = self.text[self.at..].find(end).map(|it| it + end.len());
                self.at += length.unwrap_or(self.rest().len());
            } else if self.is_at_line_comment() {
                self.skip_while(|it| it != b'\n');
            } else {
                break;
            }
        }
        starts_line
    }

    /// The `#` of `$#` and `${#a}` starts none.
    fn is_at_line_comment(&self) -> bool {
        let Syntax { line_comments, .. } = self.syntax;
        line_comments.as_bytes().contains(&self.rest()[0])
            && line_comments.split(' ').any(|it| self.is_at(it))
            && !["$", "${"].iter().any(|it| self.text[..self.at].ends_with(it))
    }

    fn read(&mut self) -> Class {
        let byte = self.rest()[0];
        if let Some(quote) = self.syntax.quotes.iter().find(|it| self.is_at(it.opener)) {
            self.at += quote.opener.len();
            return self.read_string(quote);
        } else if is_in_word(byte) {
            return self.read_word();
        } else if let Some(length) = self.character().or_else(|| self.regexp()) {
            self.at += length;
            return Class::Literal;
        }
        let is_pair =
            matches!(self.rest().get(..2), Some(b"->" | b"=>" | b"::" | b"??" | b"++" | b"--"));
        self.at += 1 + usize::from(is_pair);
        match byte {
            b'(' | b'[' | b'{' => {
                self.around.last_mut().into_iter().for_each(|it| it.1 += 1);
                Class::Opener(closer_of(byte))
            }
            b')' | b']' | b'}' => {
                self.around.last_mut().into_iter().for_each(|it| it.1 -= 1);
                self.resumed = self.around.pop_if(|it| it.1 == 0).map(|it| it.0);
                Class::Closer(closer_of(byte))
            }
            _ => Class::Mark,
        }
    }

    fn read_word(&mut self) -> Class {
        let start = self.at;
        self.skip_while(is_in_word);
        let word = &self.text[start..self.at];
        let stands = |position| {
            let starts_line =
                self.previous.is_none_or(|it| self.text[it.end()..start].contains('\n'));
            let token =
                Token { class: Class::Word, text: word, start, indentation: 0, starts_line };
            token.stands(position, self.previous.as_ref()) && !self.is_at(":")
        };
        let class = self.syntax.blocks.iter().find_map(|block| {
            if word == block.closer {
                stands(Position::Anywhere).then_some(Class::Closer(block.closer))
            } else {
                (lists(block.openers, word) && stands(block.position))
                    .then_some(Class::Opener(block.closer))
            }
        });
        class.unwrap_or(Class::Word)
    }

    /// Reads to the end of a string, or to the code in it.
    fn read_string(&mut self, quote: &'static Quote) -> Class {
        while let Some(&byte) = self.rest().first() {
            if byte == b'\n' && !quote.spans_lines {
                break;
            } else if self.is_at(quote.closer) {
                self.at += quote.closer.len();
                return Class::Literal;
            } else if let Some(code) = quote.code.filter(|it| self.is_at(it)) {
                self.at += code.len();
                if code == "{" && self.is_at(code) {
                    self.at += 1;
                    continue;
                }
                self.around.push((quote, 1));
                return Class::Opener(closer_of(code.as_bytes()[code.len() - 1]));
            }
            let is_escape = byte == b'\\' && !quote.is_raw && self.rest().len() > 1;
            self.at += 1 + usize::from(is_escape);
        }
        self.unclosed.push((quote, self.at));
        Class::Literal
    }

    /// The length of the character literal here.
    fn character(&self) -> Option<usize> {
        let [first, rest @ ..] = self.rest() else { return None };
        (Some(*first) == self.syntax.character).then_some(())?;
        let escape = usize::from(rest.first() == Some(&b'\\'));
        let length = 2 + escape;
        let is_mark = rest.get(escape).is_some_and(u8::is_ascii_punctuation);
        match first {
            b'\'' => (is_mark && rest.get(1 + escape) == Some(first)).then_some(length + 1),
            _ => (is_mark
                && !self.previous.is_some_and(|it| it.end() == self.at && it.ends_operand()))
            .then_some(length),
        }
    }

    /// The length of the regexp here.
    fn regexp(&self) -> Option<usize> {
        let is_due = |it: Token| it.text == "return" || !it.ends_operand() && it.text != "<";
        (self.syntax.has_regexps && self.is_at("/") && self.previous.is_none_or(is_due))
            .then_some(())?;
        let (mut is_escaped, mut is_in_set) = (false, false);
        let mut line = self.rest()[1..].iter().take(MAX_REGEXP).take_while(|&&it| it != b'\n');
        let end = line.position(|&byte| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            match byte {
                _ if was_escaped => {}
                b'\\' => is_escaped = true,
                b'[' | b']' => is_in_set = byte == b'[',
                _ => return byte == b'/' && !is_in_set,
            }
            false
        });
        end.map(|it| it + 2)
    }
}

impl<'t> Iterator for Tokens<'t> {
    type Item = Token<'t>;

    fn next(&mut self) -> Option<Token<'t>> {
        let resumed = self.resumed.take();
        let starts_line = resumed.is_none() && self.skip_blanks();
        let start = self.at;
        let class = match resumed {
            Some(quote) => self.read_string(quote),
            None if self.rest().is_empty() => return None,
            None => self.read(),
        };
        let (text, indentation) = (&self.text[start..self.at], self.indentation);
        self.previous = Some(Token { class, text, start, indentation, starts_line });
        self.previous
    }
}

/// How many strings, one inside the other, are closed.
const MAX_QUOTES: usize = 4;

/// How far the end of a regexp is looked for.
const MAX_REGEXP: usize = 500;

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The closing bracket of the kind of `bracket`.
fn closer_of(bracket: u8) -> &'static str {
    match bracket {
        b'(' | b')' => ")",
        b'[' | b']' => "]",
        _ => "}",
    }
}
