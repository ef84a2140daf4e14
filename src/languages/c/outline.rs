//! Picks the defined names out of statements, whatever macros stand around them.
//!
//! In `asmlinkage long __init f(int __user *p) __acquires(lock) { … }`, that is `f`.

use std::ops::Range;

use super::lexer::{SCOPE, WORD};
use super::statement::{Code, Part, Statement, is_like_macro};
use crate::languages::layout::join_scopes;
use crate::languages::{Definition, Role};

/// Types and namespaces that are nested deeper than this have no members.
const MAX_DEPTH: usize = 32;

pub struct Outline<'a> {
    pub definitions: Vec<Definition>,
    /// The bytes of each function that has a body, inner ones first.
    pub functions: Vec<Range<usize>>,
    code: Code<'a>,
    /// The names of the types and namespaces around the statement being read.
    scopes: Vec<&'a str>,
}

impl<'a> Outline<'a> {
    pub fn new(code: Code<'a>) -> Self {
        let (definitions, functions, scopes) = Default::default();
        let mut outline = Self { definitions, functions, code, scopes };
        outline.block(0..code.tokens.len(), &[], Role::Variable);
        outline
    }

    /// Reads the statements among `tokens`, in further `scopes`.  Their data has the role `data`.
    fn block(&mut self, mut tokens: Range<usize>, scopes: &[&'a str], data: Role) {
        self.scopes.extend(scopes);
        while !tokens.is_empty() && self.scopes.len() < MAX_DEPTH {
            let statement = self.code.statement(tokens.clone());
            tokens.start = statement.tokens.end;
            self.statement(&statement, data);
        }
        self.scopes.truncate(self.scopes.len() - scopes.len());
    }

    fn statement(&mut self, statement: &Statement, data: Role) {
        let (code, at) = (self.code, statement.storage.unwrap_or(0));
        match (statement.storage.map_or("", |at| code.spelling(at)), statement.body.clone()) {
            ("namespace", Some(body)) => {
                let name = at + 1..code.after_name(at + 1);
                let mut scopes = vec![""];
                if code.is_name(name.start) {
                    scopes.extend(name.clone().step_by(2).map(|at| code.spelling(at)));
                    self.define(name, Role::Module);
                }
                self.block(body, &scopes, data);
            }
            // `extern "C" {`
            ("extern", Some(body)) if body.start == at + 3 => self.block(body, &[""], data),
            ("namespace" | "using" | "concept", None) if code.class(at + 2) == b'=' => {
                self.define(at + 1..at + 2, Role::Type);
            }
            ("namespace" | "using" | "concept" | "friend", None) => {}
            ("typedef", _) => self.declaration(statement, Role::Type),
            ("extern", _) => self.declaration(statement, Role::Declaration),
            _ => self.declaration(statement, data),
        }
    }

    /// Reads a type and its declarators.  Those that are no functions have the role `data`.
    fn declaration(&mut self, statement: &Statement, data: Role) {
        let mut parts = &statement.parts[..];
        let members = self.tagged(parts);
        if let Some(members) = members {
            parts = &parts[members + 1..];
        } else if let [Part::Tag(_), Part::Name(name)] = parts {
            return self.define(name.clone(), Role::Declaration);
        }
        let has_body = statement.body.is_some();
        let is_closed = self.code.class(statement.tokens.end - 1) == b';';
        if let Some(body) = &statement.body {
            self.local_types(body.clone());
            self.functions.push(self.code.bytes(statement.tokens.clone()));
        }
        // After a function's parameters, commas part the initialisers of a constructor.
        let declarators = parts.split(|part| *part == Part::Mark(b','));
        for (index, parts) in declarators.take(if has_body { 1 } else { usize::MAX }).enumerate() {
            let is_typed = members.is_some() || index > 0;
            let Some((name, is_function)) = self.declarator(parts, is_typed, has_body) else {
                continue;
            };
            // An attribute follows a closing brace more often than a name with underscores does.
            let is_attribute =
                members.is_some() && self.code.spelling(name.start).starts_with("__");
            match (is_function, has_body) {
                // Macros can hide the braces around `.field = value`.
                _ if self.code.class(name.start.wrapping_sub(1)) == b'.' => {}
                _ if data == Role::Type => self.define(name, data),
                (true, true) => self.define(name, Role::Function),
                (true, false) => self.define(name, Role::Declaration),
                (false, false) if is_closed && !is_attribute => self.define(name, data),
                (false, _) => {}
            }
        }
    }

    /// Reads the types that a function defines in its `body`.
    fn local_types(&mut self, mut body: Range<usize>) {
        while let Some(at) = body.find(|&at| self.code.starts_type(at)) {
            let statement = self.code.statement(at..body.end);
            self.tagged(&statement.parts);
            body.start = statement.tokens.end;
        }
    }

    /// Reads the type with members among `parts`, if there is one, and returns its last part.
    fn tagged(&mut self, parts: &[Part]) -> Option<usize> {
        let start = parts.iter().position(|part| matches!(part, Part::Tag(_)))?;
        let last = parts.iter().position(|part| matches!(part, Part::Members(_)))?;
        let (code, parts) = (self.code, parts.get(start..=last)?);
        let [Part::Tag(tag), .., Part::Members(members)] = parts else { return None };
        let name = self.likeliest(parts).filter(|name| code.spelling(name.start) != "__packed");
        let scope = name.as_ref().map_or("", |name| code.spelling(name.end - 1));
        if let Some(name) = name {
            self.define(name, Role::Type);
        }
        match code.spelling(*tag) {
            "enum" => self.enumerators(members.clone(), scope),
            _ => self.block(members.clone(), &[scope], Role::Field),
        }
        Some(last)
    }

    fn enumerators(&mut self, members: Range<usize>, scope: &'a str) {
        self.scopes.push(scope);
        let (code, mut at) = (self.code, members.start);
        while at < members.end {
            let end = code.after_value(at).min(members.end);
            let mut head = code.outermost(at..end).take_while(|&at| code.class(at) != b'=');
            if let Some(name) = head.find(|&at| code.is_name(at) && code.class(at + 1) != b'(') {
                self.define(name..name + 1, Role::Constant);
            }
            at = end + 1;
        }
        self.scopes.pop();
    }

    /// The name among `parts`, which start with a type unless `is_typed`, and whether it is a
    /// function's.
    fn declarator(
        &mut self,
        parts: &[Part],
        is_typed: bool,
        has_body: bool,
    ) -> Option<(Range<usize>, bool)> {
        let parts = parts.split(|part| *part == Part::Mark(b':')).next()?;
        let end = parts.iter().position(|part| matches!(part, Part::Mark(b')' | b'[')));
        let (head, tail) = parts.split_at(end.unwrap_or(parts.len()));
        let Some(at) = self.function(head, is_typed, has_body) else {
            let start = type_end(head, is_typed);
            // `int (f)(void)` is a function, and `int (*f)(void)` is not.
            let is_function = head[..start].last() == Some(&Part::Mark(b'('))
                && matches!(tail, [Part::Mark(b')'), Part::Arguments(_), ..]);
            return Some((self.likeliest(&head[start..])?, is_function));
        };
        let [Part::Name(name), Part::Arguments(arguments), ..] = &head[at..] else { return None };
        let word = self.code.spelling(name.start);
        let is_constructor = name.len() > 1 || self.scopes.last() == Some(&word);
        let is_old_style = has_body && !self.code.is_cpp && !is_like_macro(word);
        if at > 0 || is_typed || is_constructor || is_old_style {
            return Some((name.clone(), true));
        }
        if has_body || ["DEF", "DECL", "HEAD", "ATTR"].iter().any(|it| word.contains(it)) {
            self.guess(arguments.clone());
        }
        None
    }

    /// Notes the names that a macro seems to define, as in `DEFINE_MUTEX(lock);`.
    fn guess(&mut self, arguments: Range<usize>) {
        let code = self.code;
        let is_whole = |&at: &usize| {
            matches!((code.class(at - 1), code.class(at + 1)), (b'(' | b',', b',' | b')'))
        };
        for at in code.outermost(arguments).filter(|&at| code.is_name(at)).filter(is_whole).take(2)
        {
            self.define(at..at + 1, Role::Declaration);
        }
    }

    /// Which of `parts` names a function.  Other names with arguments are attributes.
    fn function(&self, parts: &[Part], is_typed: bool, has_body: bool) -> Option<usize> {
        let code = self.code;
        let scored = parts.windows(2).enumerate().filter_map(|(at, pair)| {
            let [Part::Name(name), Part::Arguments(arguments)] = pair else { return None };
            let has_parameters = arguments.is_empty()
                || code.class(arguments.start) == WORD
                    && (!code.is_name(arguments.start)
                        || matches!(code.class(arguments.start + 1), WORD | SCOPE | b'*' | b'&'));
            Some((is_like_macro(code.spelling(name.end - 1)), !has_parameters, at))
        });
        let (is_macro, lacks_parameters, at) = scored.min()?;
        let before = &parts[type_end(&parts[..at], is_typed)..at];
        let is_attribute =
            is_macro && lacks_parameters && (is_typed || self.likeliest(before).is_some());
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

    /// Notes the last part of the tokens `name`, in the scope of the others.
    fn define(&mut self, mut name: Range<usize>, role: Role) {
        let (code, mut qualifiers) = (self.code, Vec::new());
        while let Some(next) = code.after_qualifier(name.start).filter(|&next| next < name.end) {
            qualifiers.push(code.spelling(name.start));
            name.start = next;
        }
        let scope = join_scopes(self.scopes.iter().copied().chain(qualifiers));
        self.definitions.push(Definition { range: code.bytes(name), role, scope });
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
