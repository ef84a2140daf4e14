//! What the last operand of a line lacks, apart from brackets.

use rxref_facts::lists;
use rxref_languages::syntax::Syntax;

use super::MARKER;
use super::levels::{Level, is_block};
use super::tokens::{Class, Token};

/// The end of a line, in the innermost of some levels.
pub struct Operand<'l, 't> {
    pub syntax: &'static Syntax,
    pub levels: &'l [Level<'t>],
    pub last: Token<'t>,
    pub previous: Option<Token<'t>>,
}

impl Operand<'_, '_> {
    /// Adds what it lacks to `ending`, which has what was put after the line so far.
    pub fn complete(&self, ending: &mut String) {
        let [.., level] = self.levels else { return };
        let statement = &level.statement;
        let is_bare = ending.is_empty() && self.last.class == Class::Word;
        if ending.is_empty() && is_operator(&self.last) {
            *ending += MARKER;
        } else if is_bare && self.is_field() {
            *ending += &format!(": {MARKER}");
        }
        *ending += &">".repeat(statement.open_angles.min(MAX_ANGLES));
        if self.syntax.types_come_first && statement.is_allocation {
            *ending += "()";
        } else if self.syntax.types_come_first && is_bare && self.is_type() {
            *ending += &format!(" {MARKER}");
        }
        if statement.has_open_condition {
            *ending += &format!(" : {MARKER}");
        }
        *ending += &";".repeat(self.missing_clauses());
    }

    /// Whether it is a word alone, where an initializer has its next field.
    pub fn is_field(&self) -> bool {
        let [.., level] = self.levels else { return false };
        self.syntax.has_keyed_initializers
            && level.is_initializer
            && self.last.class == Class::Word
            && self.previous.is_some_and(|it| lists("{ ,", it.text))
    }

    /// Whether it is the type of a declaration that has no name yet.
    fn is_type(&self) -> bool {
        let [.., outer, level] = self.levels else { return false };
        let statement = &level.statement;
        let looks_so = self.last.text.starts_with(char::is_uppercase)
            && self.last.text.contains(char::is_lowercase);
        let is_declaration = match level.closer {
            "}" if level.is_code => {
                statement.open_angles > 0 || lists("final const", statement.first)
            }
            "}" => {
                level.separator != ","
                    && !level.is_initializer
                    && !statement.has_parentheses
                    && statement.header.is_none()
            }
            _ => {
                outer.statement.first != "@"
                    && !outer.statement.has_value
                    && (!outer.is_code || lists("catch for", outer.statement.keyword))
            }
        };
        (looks_so || statement.open_angles > 0) && is_declaration && !statement.has_value
    }

    /// How many semicolons the head of a `for` with three clauses lacks.
    fn missing_clauses(&self) -> usize {
        let (level, is_loop) = match self.levels {
            [.., outer, level] if !is_block(level.closer) => {
                (level, outer.statement.keyword == "for")
            }
            [.., level] => {
                (level, level.statement.header.is_some() && level.statement.keyword == "for")
            }
            [] => return 0,
        };
        let has_started = level.statement.semicolons > 0
            || level.statement.has_value
                && !is_block(level.closer)
                && !self.syntax.headers.is_empty();
        if is_loop && has_started { 2usize.saturating_sub(level.statement.semicolons) } else { 0 }
    }
}

/// Whether `token` calls for an operand after it.
pub fn is_operator(token: &Token) -> bool {
    lists(". -> :: => = + - * / % & | ^ < $ @", token.text)
}

/// How many lists of type arguments are closed.
const MAX_ANGLES: usize = 16;
