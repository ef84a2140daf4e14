//! Works out what the line at point lacks.
//!
//! A bracket is closed, or a closer dropped, only where the count over the whole text and the
//! indentation agree.  So neither an odd layout nor a fault elsewhere touches a finished line.

use std::ops::Range;

use rxref_facts::lists;
use rxref_languages::syntax::{Semicolons, Syntax};

use super::levels::{self, Level, is_block};
use super::operands::{Operand, is_operator};
use super::tokens::{Class, Token, Tokens};

#[derive(Default)]
pub struct Repair {
    /// The end of the line's code.
    pub at: usize,
    /// What is to be put there.
    pub ending: String,
    /// The rest of a statement whose start is gone.
    pub orphan: Range<usize>,
}

/// A text, split at the end of the line at point.
struct Line<'t> {
    syntax: &'static Syntax,
    /// Where the line starts.
    start: usize,
    last: Token<'t>,
    /// The token before that.
    previous: Option<Token<'t>>,
    /// What closes the string that the line ends in.
    open_quote: &'static str,
    /// The same for the strings whose code it ends in, the outermost first.
    quotes_around: Vec<&'static str>,
    levels: Vec<Level<'t>>,
    rest: Vec<Token<'t>>,
    /// The indices in `rest` of what closes `levels`, the last first.
    closers: Vec<usize>,
    /// Some string in the text has no end.
    has_open_string: bool,
}

/// The repair of the line of `text` that has the byte `at`.
pub fn repair(syntax: &'static Syntax, text: &str, at: usize) -> Repair {
    // Most lines are finished, and their own part of the text is enough to show that.
    let part = part_around(text, at);
    let near = repair_within(syntax, &text[part.clone()], at - part.start);
    if part.len() == text.len() {
        near
    } else if near.ending.is_empty() && near.orphan.is_empty() {
        Repair::default()
    } else {
        repair_within(syntax, text, at)
    }
}

/// The stretch around `at` between definitions that start in the margin, after an empty line.
fn part_around(text: &str, at: usize) -> Range<usize> {
    let starts_definition = |start: &usize| {
        let line = text[*start..].lines().next().unwrap_or_default();
        line.starts_with(char::is_alphabetic) && line.contains(' ') && !line.contains(": ")
    };
    let start = text[..at].rmatch_indices("\n\n").map(|it| it.0 + 2).find(starts_definition);
    let end = text[at..].match_indices("\n\n").map(|it| at + it.0 + 2).find(starts_definition);
    start.unwrap_or(0)..end.unwrap_or(text.len())
}

fn repair_within(syntax: &'static Syntax, text: &str, at: usize) -> Repair {
    let start = text[..at].rfind('\n').map_or(0, |it| it + 1);
    let end = text[at..].find(['\r', '\n']).map_or(text.len(), |it| at + it);
    let Some(line) = Line::read(syntax, text, start..end, false) else { return Repair::default() };
    if line.last.end() <= end && line.quotes_around.is_empty() {
        return line.repair();
    }
    // A string goes on past the line.  It may do so rightly, or have taken the next one's quote.
    let is_open = |cut: &Line| line.has_open_string || !line.is_balanced() && !cut.has_open_string;
    Line::read(syntax, text, start..end, true).filter(is_open).map(Line::repair).unwrap_or_default()
}

impl<'t> Line<'t> {
    /// There is none if the line has no code.
    fn read(
        syntax: &'static Syntax,
        text: &'t str,
        line: Range<usize>,
        ends_strings: bool,
    ) -> Option<Self> {
        let mut tokens =
            Tokens::new(syntax, &text[..if ends_strings { line.end } else { text.len() }]);
        let (mut before, mut rest, mut quotes_around) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(token) = tokens.next() {
            if token.start >= line.end && !token.text.is_empty() {
                rest.push(token);
                break;
            }
            before.push(token);
            quotes_around = tokens.quotes_around();
        }
        let last = *before.last().filter(|it| it.start >= line.start)?;
        let unclosed = tokens.unclosed.last().filter(|it| it.1 == last.end());
        let open_quote = unclosed.map_or("", |it| it.0.closer);
        if ends_strings {
            tokens = Tokens::new(syntax, text).starting_at(line.end);
        }
        rest.extend(&mut tokens);
        let has_open_string = tokens.is_left_open();
        let mut closers = levels::surplus_closers(&rest);
        closers.reverse();
        let (levels, start) = (levels::open_after(syntax, &before), line.start);
        Some(Self {
            syntax,
            start,
            last,
            previous: before.iter().nth_back(1).copied(),
            open_quote,
            quotes_around,
            levels,
            rest,
            closers,
            has_open_string,
        })
    }

    fn is_balanced(&self) -> bool {
        let wanted = self.levels[1..].iter().map(|it| it.closer);
        wanted.eq(self.closers.iter().map(|&it| self.rest[it].text))
    }

    /// How many more of `closer` the rest has than the levels call for.
    fn excess(&self, closer: &str) -> isize {
        let had = self.closers.iter().filter(|&&it| self.rest[it].text == closer).count();
        had as isize - self.levels.iter().filter(|it| it.closer == closer).count() as isize
    }

    fn level(&self) -> &Level<'t> {
        self.levels.last().expect("the file's level is never closed")
    }

    fn repair(mut self) -> Repair {
        let mut ending = String::from(self.open_quote);
        let mut orphans = Vec::new();
        for _ in 0..MAX_REPAIRS {
            if self.has_orphan() {
                orphans.extend(self.closers.pop());
            } else if self.lacks_closer() {
                self.close_level(&mut ending);
            } else {
                break;
            }
        }
        let at = self.last.end();
        // A header gets back the body that it has lost.
        if let [only] = orphans[..]
            && let Some(end) = self.opener_of(self.rest[only], !ending.is_empty())
        {
            self.operand().complete(&mut ending);
            return Repair { at, ending: format!("{ending} {end}"), orphan: at..at };
        }
        let kept = orphans.last().map_or(0, |it| it + 1);
        let orphan = at..self.rest[..kept].last().map_or(at, Token::end);
        let is_broken = kept > 0 || !ending.is_empty();
        self.rest.drain(..kept);
        if is_broken || self.is_cut_short() {
            self.end_statement(&mut ending);
        }
        Repair { at, ending, orphan }
    }

    /// Whether the next closer is what is left of the line's own statement.
    fn has_orphan(&self) -> bool {
        let Some(&index) = self.closers.last() else { return false };
        let (closer, level) = (self.rest[index], self.level());
        // Brackets that this line has opened may be its statement's too.
        let is_older = |it: &&Level| it.opener.is_none_or(|it| it.start < self.start);
        let outer = self.levels.iter().rev().find(is_older).unwrap_or(level);
        let indentation = outer.statement.indentation;
        let is_inside = |it: &Token| {
            !it.starts_line
                || it.indentation > indentation
                || it.indentation == indentation && (it.class != Class::Word || self.is_joiner(it))
                || it.text == "#"
        };
        let is_the_levels = is_block(level.closer)
            && closer.text == level.closer
            && closer.indentation <= level.outer_indentation;
        self.excess(closer.text) > 0 && !is_the_levels && self.rest[..=index].iter().all(is_inside)
    }

    fn lacks_closer(&self) -> bool {
        let level = self.level();
        let Some(opener) = level.opener else { return false };
        let is_anothers = |closer: Token| {
            closer.text != level.closer
                || closer.indentation < level.outer_indentation
                || opener.start >= self.start && !is_block(level.closer)
        };
        self.excess(level.closer) < 0
            && self.closers.last().is_none_or(|&it| is_anothers(self.rest[it]))
    }

    fn close_level(&mut self, ending: &mut String) {
        self.operand().complete(ending);
        let level = self.levels.pop().expect("a level that lacks its closer");
        let Level { statement, closer, opener, .. } = level;
        let is_in_string =
            opener.is_some_and(|it| it.text.len() > 1 && !it.text.ends_with(char::is_alphabetic));
        if is_block(closer) && !is_in_string {
            if let Some(header) = statement.header {
                *ending += &self.empty_body(header.end);
            } else if self.syntax.semicolons == Semicolons::After
                && level.is_code
                && statement.length > 0
            {
                *ending += ";";
            }
            *ending += " ";
        }
        *ending += closer;
        *ending += is_in_string.then(|| self.quotes_around.pop()).flatten().unwrap_or_default();
    }

    /// What opens the block that `closer` ends, if the line's statement can have that as its body.
    fn opener_of(&self, closer: Token, is_broken: bool) -> Option<&'static str> {
        let statement = &self.level().statement;
        let is_function = statement.has_parentheses
            && !statement.has_operator
            && (is_broken || self.last.text == ")");
        let end = statement.header.map(|it| it.end).or(is_function.then_some("{"))?;
        (self.closer_after(end) == Some(closer.text)).then_some(end)
    }

    /// What closes the body that the `end` of a header starts, unless something else does.
    fn closer_after(&self, end: &str) -> Option<&'static str> {
        let word = end.rsplit(' ').next()?;
        let block = self.syntax.blocks.iter().find(|it| lists(it.openers, word));
        block.map(|it| it.closer).or((end == "{").then_some("}"))
    }

    fn empty_body(&self, end: &str) -> String {
        format!(" {end} {}", self.closer_after(end).unwrap_or_default())
    }

    fn operand(&self) -> Operand<'_, 't> {
        Operand {
            syntax: self.syntax,
            levels: &self.levels,
            last: self.last,
            previous: self.previous,
        }
    }

    /// Whether the line, whose brackets are in order, cannot be followed by the next one.
    fn is_cut_short(&self) -> bool {
        let (Level { statement, is_code, closer, .. }, last) = (self.level(), &self.last);
        let next = self.rest.first();
        let is_deeper = next.is_some_and(|it| it.indentation > statement.indentation);
        if lists(self.syntax.accessors, last.text) {
            return next.is_none_or(|it| it.class != Class::Word) || !is_deeper && is_block(closer);
        } else if is_operator(last) {
            return next.is_none_or(|it| it.indentation < statement.indentation);
        } else if self.operand().is_field() {
            // The last field of an object can be a shorthand.
            return next.is_some_and(|it| it.class == Class::Word);
        } else if next.is_some_and(|it| self.goes_on_with(it)) {
            return false;
        } else if let Some(header) = statement.header.filter(|_| is_block(closer)) {
            let is_whole =
                header.takes_statement && (last.text == ")" || !last.ends_operand() || is_deeper);
            return last.ends_operand() && !is_whole && !matches!(last.text, "}");
        }
        let is_decoration = lists("@ # [", statement.first);
        let is_expression =
            statement.has_operator || statement.open_angles > 0 || *is_code || !is_block(closer);
        let is_complete = last.ends_operand() && last.text != "}" && !self.is_joiner(last);
        is_complete && is_expression && !is_decoration && !(is_deeper && last.text == ")")
    }

    /// Whether `next`, which starts a line, is a part of the statement before it.
    fn goes_on_with(&self, next: &Token) -> bool {
        let statement = &self.level().statement;
        let is_deeper = next.indentation > statement.indentation;
        match next.class {
            _ if statement.header.is_some_and(|it| it.is_ended_by(next.text)) => true,
            _ if statement.header.is_some_and(|it| it.end != "{")
                && is_block(self.level().closer) =>
            {
                false
            }
            Class::Word => self.is_joiner(next) && !lists("new return", next.text),
            Class::Literal => self.last.class == Class::Literal,
            Class::Closer(_) => false,
            Class::Opener(_) => next.text == "{" || is_deeper,
            Class::Mark => is_deeper || lists(". , ; : ? ?? = | > -> =>", next.text),
        }
    }

    fn is_joiner(&self, token: &Token) -> bool {
        lists(self.syntax.joiners, token.text)
    }

    fn end_statement(&self, ending: &mut String) {
        let (level, next) = (self.level(), self.rest.first());
        self.operand().complete(ending);
        match level.statement.header.filter(|_| is_block(level.closer)) {
            Some(header) if next.is_some_and(|it| header.is_ended_by(it.text)) => {}
            Some(header) => *ending += &self.empty_body(header.end),
            None if next.is_some_and(|it| self.goes_on_with(it) || !it.starts_line) => {}
            None => {
                let is_path = ending.is_empty()
                    && !level.statement.is_compound
                    && self.last.class == Class::Word
                    && !lists("break return", self.last.text);
                if self.syntax.statements_are_calls
                    && is_path
                    && is_block(level.closer)
                    && level.closer != "}"
                {
                    *ending += "()";
                }
                *ending += self.separator();
            }
        }
    }

    /// What parts the line's statement or item from the next.
    fn separator(&self) -> &'static str {
        let (level, semicolons) = (self.level(), self.syntax.semicolons);
        let is_last = self.rest.first().is_none_or(|it| matches!(it.class, Class::Closer(_)));
        let seen = self.next_separator().unwrap_or(level.separator);
        match semicolons {
            Semicolons::NoSeparators => "",
            _ if seen == "," || !is_block(level.closer) && seen != ";" => {
                if is_last {
                    ""
                } else {
                    ","
                }
            }
            Semicolons::After
                if !is_last || level.is_code || seen == ";" || level.opener.is_none() =>
            {
                ";"
            }
            Semicolons::Between if !is_last || level.statement.first == "let" || !level.is_code => {
                ";"
            }
            _ => "",
        }
    }

    /// The `,` or `;` that ends the level's next statement or item.  It is empty if a line does.
    fn next_separator(&self) -> Option<&'t str> {
        let mut depth = 0usize;
        for pair in self.rest.windows(2) {
            match pair[0].class {
                Class::Opener(_) => depth += 1,
                Class::Closer(_) => depth = depth.checked_sub(1)?,
                _ => {}
            }
            if depth > 0 || !pair[1].starts_line {
                continue;
            } else if matches!(pair[0].text, "," | ";") {
                return Some(pair[0].text);
            } else if self.syntax.semicolons == Semicolons::Optional && pair[1].class == Class::Word
            {
                return Some("");
            }
        }
        None
    }
}

/// How many brackets are closed or dropped.
const MAX_REPAIRS: usize = 64;
