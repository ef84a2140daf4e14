//! Writes a statement again as the plain C or C++ that a grammar reads without error.
//!
//! `asmlinkage long __init f(int __user *p) __acquires(lock) { … }` becomes `int f(){}`.

use std::ops::Range;

use super::lexer::{SCOPE, WORD};
use super::statement::{Code, Part, Statement};

/// Types nested deeper than this have no members.
const MAX_DEPTH: usize = 32;

pub struct Outline<'a> {
    code: Code<'a>,
    pub text: String,
    /// For each word that was copied, where it ends in `text`, and its token.
    pub words: Vec<(usize, usize)>,
    /// Tokens that a macro seems to define, as in `DEFINE_MUTEX(lock);`.
    pub guesses: Vec<usize>,
    /// The names of the types around the statement being written.
    types: Vec<&'a str>,
}

impl<'a> Outline<'a> {
    pub fn new(code: Code<'a>, statement: &Statement) -> Self {
        let (text, words, guesses, types) = Default::default();
        let mut outline = Self { code, text, words, guesses, types };
        outline.statement(statement);
        outline
    }

    fn statement(&mut self, statement: &Statement) {
        let storage = match statement.storage.map_or("", |at| self.code.spelling(at)) {
            "friend" if statement.body.is_none() => return,
            "using" | "concept" if self.code.class(statement.storage.unwrap_or(0) + 2) == b'=' => {
                "typedef int "
            }
            "using" | "concept" | "namespace" => return,
            "typedef" => "typedef ",
            "extern" => "extern ",
            _ => "",
        };
        let start = self.text.len();
        self.text += storage;
        let mut parts = &statement.parts[..];
        let tag = parts.iter().position(|part| matches!(part, Part::Tag(_)));
        let members = parts.iter().position(|part| matches!(part, Part::Members(_)));
        match (tag, members, parts) {
            (Some(tag), Some(members), _) => {
                self.tagged(&parts[tag..=members]);
                parts = &parts[members + 1..];
            }
            (_, _, [Part::Tag(_), Part::Name(_)]) => {
                self.tagged(parts);
                return self.text += ";";
            }
            _ if storage == "typedef int " => {}
            _ => self.text += "int ",
        }
        let mut is_typed = members.is_some() || storage == "typedef int ";
        let mut count = 0;
        for declarator in parts.split(|part| *part == Part::Mark(b',')) {
            let before = self.text.len();
            self.text += if count > 0 { "," } else { "" };
            // Attributes follow a closing brace more often than a name with underscores does.
            let is_optional = members.is_some() && storage != "typedef ";
            if self.declarator(declarator, is_typed, is_optional, statement.body.is_some()) {
                count += 1;
            } else {
                self.text.truncate(before);
            }
            if statement.body.is_some() {
                break;
            }
            is_typed = true;
        }
        match (count, members, &statement.body) {
            (0, None, _) => self.text.truncate(start),
            (1, _, Some(_)) if self.text.ends_with(')') => self.text += "{}",
            _ => self.text += ";",
        }
    }

    /// Writes a type from its tag to its members, if it has any.
    fn tagged(&mut self, parts: &[Part]) {
        let [Part::Tag(tag), ..] = *parts else { return };
        let (code, tag) = (self.code, self.code.spelling(tag));
        self.text.extend([tag, " "]);
        let name = self
            .likeliest(parts)
            .filter(|name| code.spelling(name.start) != "__packed" && code.class(name.end) != b'(');
        if let Some(name) = &name {
            self.name(name.clone());
        }
        let Some(Part::Members(members)) = parts.last() else { return };
        self.text += "{";
        let mut at = members.start;
        self.types.push(name.map_or("", |name| code.spelling(name.end - 1)));
        while at < members.end && self.types.len() < MAX_DEPTH {
            if tag == "enum" {
                let end = code.after_value(at).min(members.end);
                let mut head = code.outermost(at..end).take_while(|&at| code.class(at) != b'=');
                if let Some(name) = head.find(|&at| code.is_name(at) && code.class(at + 1) != b'(')
                {
                    self.name(name..name + 1);
                    self.text += ",";
                }
                at = end + 1;
            } else {
                let member = code.statement(at..members.end);
                self.statement(&member);
                at = member.end;
            }
        }
        self.types.pop();
        self.text += "}";
    }

    /// Writes the name among `parts` with its punctuation, and returns whether there is one.
    fn declarator(
        &mut self,
        parts: &[Part],
        is_typed: bool,
        is_optional: bool,
        has_body: bool,
    ) -> bool {
        let parts = parts.split(|part| *part == Part::Mark(b':')).next().unwrap_or_default();
        let function = self.function(parts, is_typed, has_body);
        let end = function.map(|name| name + 1).unwrap_or_else(|| {
            let end = parts.iter().position(|part| matches!(part, Part::Mark(b')' | b'[')));
            end.unwrap_or(parts.len())
        });
        let start = type_end(&parts[..end], is_typed);
        let name = match (function.map(|at| &parts[at]), start) {
            (Some(Part::Name(name)), _) if end == 1 && !is_typed => {
                return self.untyped(name.clone(), &parts[1], has_body);
            }
            (Some(Part::Name(name)), _) => Some(name.clone()),
            (_, start) => self.likeliest(&parts[start..end]),
        };
        let Some(name) = name else { return false };
        if is_optional && self.code.spelling(name.start).starts_with("__") {
            return false;
        }
        // Of all the punctuation, only this matters: is the name a function's or not?
        let is_enclosed = parts[..start].last() == Some(&Part::Mark(b'('))
            && matches!(parts[end..], [Part::Mark(b')'), Part::Arguments(_), ..]);
        self.name(name);
        self.text += if function.is_some() || is_enclosed { "()" } else { "" };
        true
    }

    /// Writes a constructor or an old-style function, or else notes a macro's arguments.
    fn untyped(&mut self, name: Range<usize>, arguments: &Part, has_body: bool) -> bool {
        let (code, word) = (self.code, self.code.spelling(name.start));
        if name.len() > 1
            || self.types.last() == Some(&word)
            || has_body && !code.is_cpp && !is_like_macro(word)
        {
            self.name(name);
            self.text += "()";
            return true;
        }
        let defines = ["DEF", "DECL", "HEAD", "ATTR"].iter().any(|it| word.contains(it));
        if let Part::Arguments(arguments) = arguments
            && (defines || has_body)
        {
            let is_whole = |&at: &usize| {
                matches!((code.class(at - 1), code.class(at + 1)), (b'(' | b',', b',' | b')'))
            };
            let names = code.outermost(arguments.clone()).filter(|&at| code.is_name(at));
            self.guesses.extend(names.filter(is_whole).take(2));
        }
        false
    }

    /// Which of `parts` names a function.  Other names with arguments are attributes.
    fn function(&self, parts: &[Part], is_typed: bool, has_body: bool) -> Option<usize> {
        let end = parts.iter().position(|part| matches!(part, Part::Mark(b')' | b'[')));
        let calls = parts[..end.unwrap_or(parts.len())].windows(2).enumerate();
        let scored = calls.filter_map(|(at, pair)| {
            let [Part::Name(name), Part::Arguments(arguments)] = pair else { return None };
            let is_plain = !is_like_macro(self.code.spelling(name.end - 1));
            let classes = arguments.clone().take(2).map(|at| self.code.class(at));
            let has_parameters = arguments.is_empty()
                || self.code.class(arguments.start) == WORD && !self.code.is_name(arguments.start)
                || matches!(classes.collect::<Vec<_>>()[..], [WORD, WORD | SCOPE | b'*' | b'&']);
            Some((!is_plain, !has_parameters, at))
        });
        let (is_macro, lacks_parameters, at) = scored.min()?;
        let has_other_name =
            || self.likeliest(&parts[type_end(&parts[..at], is_typed)..at]).is_some();
        let is_attribute = is_macro && lacks_parameters && (is_typed || has_other_name());
        (has_body || !is_attribute).then_some(at)
    }

    /// The name among `parts` that looks least like an attribute.
    fn likeliest(&self, parts: &[Part]) -> Option<Range<usize>> {
        let names = parts.iter().filter_map(|part| match part {
            Part::Name(name) if self.code.class(name.end) != b'(' => Some(name.clone()),
            _ => None,
        });
        names.max_by_key(|name| {
            let word = self.code.spelling(name.start);
            let is_reserved = word.starts_with("__");
            let order = if is_reserved { usize::MAX - name.start } else { name.start };
            (!is_reserved, !is_like_macro(word), order)
        })
    }

    /// Writes a name without its template arguments.
    fn name(&mut self, name: Range<usize>) {
        let (mut at, mut is_operator) = (name.start, false);
        while at < name.end {
            let word = self.code.spelling(at);
            self.text += if is_operator && self.code.class(at) == WORD { " " } else { "" };
            self.text += word;
            self.words.push((self.text.len(), at));
            is_operator |= word == "operator";
            at = self.code.after_template(at + 1).filter(|_| !is_operator).unwrap_or(at + 1);
        }
    }
}

/// How many of `parts`, which end with a name and its attributes, are its type.
fn type_end(parts: &[Part], is_typed: bool) -> usize {
    let last = parts.iter().rposition(|it| matches!(it, Part::Type | Part::Tag(_) | Part::Mark(_)));
    let end = match last {
        Some(at) if matches!(parts[at], Part::Tag(_)) => at + 2,
        Some(at) => at + 1,
        None => usize::from(!is_typed),
    };
    end.min(parts.len())
}

fn is_like_macro(word: &str) -> bool {
    word.starts_with("__") || word.len() > 1 && !word.contains(|it: char| it.is_lowercase())
}
