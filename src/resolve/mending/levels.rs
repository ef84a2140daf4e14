//! What is open at the end of a line, and what the rest of the text closes.

use rxref_facts::lists;
use rxref_languages::syntax::{Header, Syntax};

use super::tokens::{Class, Token};

/// The inside of a bracket or block, or the file.
#[derive(Default)]
pub struct Level<'t> {
    pub opener: Option<Token<'t>>,
    /// What closes it.  The file's is empty.
    pub closer: &'static str,
    /// The indentation of the statement that has opened it.
    pub outer_indentation: usize,
    /// It has statements, or lies in a level that has.
    pub is_code: bool,
    /// It is a brace that stands where a value does, or after a type.
    pub is_initializer: bool,
    /// The latest `,` or `;` that has ended a line in it.
    pub separator: &'t str,
    pub statement: Statement<'t>,
}

/// The latest statement or item of a level, as far as it has been read.
#[derive(Default)]
pub struct Statement<'t> {
    pub first: &'t str,
    pub indentation: usize,
    /// How many tokens it has, not counting the insides of brackets.
    pub length: usize,
    /// The header that it has started and not ended.
    pub header: Option<&'static Header>,
    pub has_parentheses: bool,
    /// It has an accessor or an `=`.
    pub has_operator: bool,
    /// It is more than a path such as `a.b(c).d`.
    pub is_compound: bool,
    /// It has an `=`.
    pub has_value: bool,
    /// The keyword of its latest header.
    pub keyword: &'t str,
    pub semicolons: usize,
    /// How many lists of type arguments it has left open.
    pub open_angles: usize,
    /// It has a `?`, and no `:` after that.
    pub has_open_condition: bool,
    /// It has a `new`, and no bracket after that.
    pub is_allocation: bool,
}

/// The levels that are open after `tokens`, from the file inward.
pub fn open_after<'t>(syntax: &'static Syntax, tokens: &[Token<'t>]) -> Vec<Level<'t>> {
    let mut levels = vec![Level::default()];
    for (index, token) in tokens.iter().enumerate() {
        let previous = tokens[..index].last();
        let level = levels.last_mut().expect("the file's level is never closed");
        match token.class {
            Class::Closer(closer) => {
                let depth = closed_by(levels.iter().map(|it| it.closer), closer);
                levels.truncate(depth.unwrap_or(levels.len()));
            }
            Class::Opener(closer) => {
                level.read(syntax, token, previous);
                let inner = level.open(token, closer, previous);
                levels.push(inner);
            }
            _ => level.read(syntax, token, previous),
        }
    }
    levels
}

/// The indices of those of `tokens` that close what none of them has opened.
pub fn surplus_closers(tokens: &[Token]) -> Vec<usize> {
    let (mut open, mut surplus) = (Vec::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        match token.class {
            Class::Opener(closer) => open.push(closer),
            Class::Closer(_) if open.is_empty() => surplus.push(index),
            Class::Closer(closer) => {
                open.truncate(closed_by(open.iter().copied(), closer).unwrap_or(open.len()));
            }
            _ => {}
        }
    }
    surplus
}

/// The index of the level that `closer` ends.  It looks past a few that lack theirs, but a
/// parenthesis ends no block.
fn closed_by<'c>(
    open: impl DoubleEndedIterator<Item = &'c str> + ExactSizeIterator,
    closer: &str,
) -> Option<usize> {
    let mut near = open.enumerate().rev().take(8);
    near.find(|it| it.1 == closer || is_block(it.1)).filter(|it| it.1 == closer).map(|it| it.0)
}

/// Whether what ends in `closer` can hold statements.
pub fn is_block(closer: &str) -> bool {
    !matches!(closer, ")" | "]")
}

impl Statement<'_> {
    /// Keeps track of what `token` calls for later, or supplies.
    fn note(&mut self, token: &Token, previous: Option<&Token>) {
        let touched = previous.filter(|it| it.end() == token.start);
        match token.text {
            "=" => (self.has_value, self.open_angles) = (true, 0),
            ";" => (self.semicolons, self.open_angles) = (self.semicolons + 1, 0),
            // `i<n` is a comparison.
            "<" if touched.is_some_and(|it| it.text.len() > 1 && it.class != Class::Literal) => {
                self.open_angles += 1
            }
            "<" | ">" => self.open_angles = self.open_angles.saturating_sub(1),
            "?" => {
                self.has_open_condition |=
                    touched.is_none() && previous.is_some_and(Token::ends_operand)
            }
            ":" | "." if token.text == ":" || touched.is_some_and(|it| it.text == "?") => {
                self.has_open_condition = false
            }
            "new" => {
                self.is_allocation = touched.is_none_or(|it| !it.ends_operand() && it.text != "::")
            }
            "(" | "[" | "{" => self.is_allocation = false,
            _ => {}
        }
    }
}

impl<'t> Level<'t> {
    fn read(&mut self, syntax: &'static Syntax, token: &Token<'t>, previous: Option<&Token<'t>>) {
        if let Some(previous) =
            previous.filter(|it| token.starts_line && matches!(it.text, "," | ";"))
        {
            self.separator = previous.text;
        }
        let is_tied = || {
            token.class == Class::Mark
                || lists(syntax.joiners, token.text)
                || previous.is_some_and(|it| it.class == Class::Mark && !lists(", ; :", it.text))
        };
        let statement = &mut self.statement;
        if token.starts_line && (token.indentation <= statement.indentation || !is_tied())
            || statement.length == 0
        {
            let Token { text: first, indentation, .. } = *token;
            *statement = Statement { first, indentation, ..Statement::default() };
        }
        statement.is_compound |= match token.class {
            Class::Mark => !lists(syntax.accessors, token.text),
            Class::Word => statement.length > 0 && previous.is_some_and(Token::ends_operand),
            _ => false,
        };
        statement.length += 1;
        statement.note(token, previous);
        statement.has_parentheses |= token.text == "(";
        if token.class == Class::Mark {
            statement.has_operator |= token.text == "=" || lists(syntax.accessors, token.text);
        }
        if statement.header.is_some_and(|it| it.is_ended_by(token.text)) {
            statement.header = None;
        } else if token.text.starts_with(char::is_lowercase) {
            let starts = |it: &&Header| {
                it.keywords.contains(token.text)
                    && lists(it.keywords, token.text)
                    && token.stands(it.position, previous)
            };
            if let Some(header) = syntax.headers.iter().find(starts) {
                (statement.header, statement.keyword) = (Some(header), token.text);
            }
        }
    }

    /// The level that `opener` starts in this one.
    fn open(&mut self, opener: &Token<'t>, closer: &'static str, previous: Option<&Token>) -> Self {
        let is_value = |it: &Token| {
            lists("= ( [ , ? return", it.text)
                || self.is_initializer && lists("{ :", it.text)
                || it.end() == opener.start
                    && it.class == Class::Word
                    && self.statement.keyword.is_empty()
        };
        let is_initializer = opener.text == "{" && previous.is_some_and(is_value);
        let outer = &mut self.statement;
        let follows_header =
            outer.has_parentheses || previous.is_some_and(|it| lists("-> =>", it.text));
        let mut statement = Statement::default();
        // A word that opens a block can start a header too, which then goes on inside.
        if opener.text.starts_with(char::is_alphabetic) {
            let (first, indentation) = (opener.text, outer.indentation);
            statement = Statement {
                first,
                indentation,
                length: 1,
                header: outer.header.take(),
                ..statement
            };
        }
        Self {
            opener: Some(*opener),
            closer,
            outer_indentation: outer.indentation,
            is_code: self.is_code || is_block(closer) && follows_header,
            is_initializer,
            separator: "",
            statement,
        }
    }
}
