//! The definitions of a file, without their types: all that its layout needs, and quick to read.

use std::ops::Range;

use rxref_facts::allowance::{push, spend};
use rxref_facts::layout::join_scopes;
use rxref_facts::{Definition, Role, Sort};

use super::declarator::{Declarator, Tagged};
use super::generated::Macros;
use super::lexer::Directive;
use super::statement::{Code, Statement};

/// Types and namespaces that are nested deeper than this have no members.
const MAX_DEPTH: usize = 32;

pub struct Outline<'a> {
    pub definitions: Vec<Definition>,
    code: Code<'a>,
    macros: Macros<'a>,
    /// The names of the types and namespaces around the statement being read.
    scopes: Vec<&'a str>,
}

impl<'a> Outline<'a> {
    pub fn new(code: Code<'a>, directives: &'a [Directive]) -> Self {
        let mut outline = Self {
            definitions: Vec::new(),
            code,
            macros: Macros::new(directives),
            scopes: Vec::new(),
        };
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
        let (code, has_body) = (self.code, statement.body.is_some());
        let tagged = code.tagged(&statement.parts);
        if let Some(tagged) = &tagged {
            self.tagged(tagged);
        } else if let Some(name) = code.announced(&statement.parts) {
            return self.define(name, Role::Declaration);
        }
        if let Some(body) = &statement.body {
            self.local_types(body.clone());
        }
        let class = self.scopes.last().copied().unwrap_or_default();
        for declarator in code.declarators(statement, tagged.as_ref(), class) {
            match declarator {
                Declarator::Function(name) if data != Role::Type => {
                    self.define(name, if has_body { Role::Function } else { Role::Declaration });
                }
                Declarator::Function(name) | Declarator::Data(name) => self.define(name, data),
                Declarator::Macro(at) => {
                    let defined = self.macros.defined(code, at);
                    for &(at, sort, is_sure) in &defined {
                        let role = if sort == Sort::Function { Role::Function } else { Role::Type };
                        self.define(at..at + 1, if is_sure { role } else { Role::Declaration });
                    }
                    code.guesses(at, has_body)
                        .filter(|_| defined.is_empty())
                        .for_each(|at| self.define(at..at + 1, Role::Declaration));
                }
            }
        }
    }

    /// Reads the types that a function defines in its `body`.
    fn local_types(&mut self, mut body: Range<usize>) {
        while let Some(at) = body.find(|&at| self.code.starts_type(at)) {
            let statement = self.code.statement(at..body.end);
            self.code.tagged(&statement.parts).inspect(|tagged| self.tagged(tagged));
            body.start = statement.tokens.end;
        }
    }

    fn tagged(&mut self, Tagged { tag, name, members, .. }: &Tagged) {
        let code = self.code;
        let scope = name.as_ref().map_or("", |name| code.spelling(name.end - 1));
        if let Some(name) = name {
            self.define(name.clone(), Role::Type);
        }
        if code.spelling(*tag) != "enum" {
            return self.block(members.clone(), &[scope], Role::Field);
        }
        self.scopes.push(scope);
        for name in code.items(members.clone()).filter_map(|item| code.enumerator(item)) {
            self.define(name..name + 1, Role::Constant);
        }
        self.scopes.pop();
    }

    /// Notes the last part of the tokens `name`, in the scope of the others.
    fn define(&mut self, mut name: Range<usize>, role: Role) {
        let (code, mut qualifiers) = (self.code, Vec::new());
        while let Some(next) = code.after_qualifier(name.start).filter(|&next| next < name.end) {
            qualifiers.push(code.spelling(name.start));
            name.start = next;
        }
        let scope = join_scopes(self.scopes.iter().copied().chain(qualifiers));
        spend(scope.len());
        push(&mut self.definitions, Definition { range: code.bytes(name), role, scope });
    }
}
