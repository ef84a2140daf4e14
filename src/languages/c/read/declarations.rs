//! Declarations of namespaces, variables and aliases, and the names of functions.

use std::ops::Range;

use rxref_facts::{ExprId, Reach, Region, ScopeId, Side, Sort, Space, SymbolId, Visibility};

use super::super::declarator::Declarator;
use super::super::lexer::{LITERAL, SCOPE, WORD};
use super::super::statement::{Statement, Word};
use super::Reader;
use super::types::Written;

/// One declarator of a statement.
pub struct Item<'s> {
    pub statement: &'s Statement,
    /// What comes before the name, from the start of the statement or the last comma.
    pub lead: Range<usize>,
    pub name: Range<usize>,
    /// Where what follows the name ends: at a comma, a semicolon or a body.
    pub end: usize,
    /// The type that an earlier declarator has read.
    pub base: Option<Written>,
    /// A type's members, or another declarator's value, stand before it.
    pub follows_value: bool,
}

impl Item<'_> {
    /// Its statement, or in `int a = 1, b` what is its own if it has a value before it.
    pub fn tokens(&self) -> Range<usize> {
        let all = &self.statement.tokens;
        if self.follows_value { self.lead.start..self.end } else { all.clone() }
    }
}

impl Reader<'_, '_> {
    /// Reads the inside of a file, a namespace or a type.
    pub(super) fn declarations(&mut self, mut tokens: Range<usize>) {
        let data = if self.region().has_members() { Sort::Field } else { Sort::Variable };
        let (scope, mut section) = (self.b.scope, self.section);
        while !tokens.is_empty() {
            self.directives_before(tokens.start);
            if self.code.word(tokens.start) == Some(Word::Access) && data == Sort::Field {
                section = match self.code.spelling(tokens.start) {
                    "private" => Visibility::Type,
                    "protected" => Visibility::Protected,
                    _ => Visibility::Public,
                };
            }
            let first = self.b[scope].symbols.len();
            self.section = section;
            tokens.start = self.declaration(tokens.clone(), data);
            for index in (first..self.b[scope].symbols.len()).filter(|_| data == Sort::Field) {
                let member = self.b[scope].symbols[index];
                self.b[member].visibility = section;
            }
        }
        if self.depth == 0 {
            self.directives_before(usize::MAX);
        }
    }

    /// Reads the declaration that `tokens` start with, and returns its end.  What it declares
    /// is of the sort `data`, unless it says otherwise.
    pub(super) fn declaration(&mut self, tokens: Range<usize>, data: Sort) -> usize {
        let (code, statement) = (self.code, self.code.statement(tokens));
        let (at, end) = (statement.storage.unwrap_or(0), statement.tokens.end);
        self.focus(statement.tokens.clone());
        match (statement.storage.map_or("", |at| code.spelling(at)), statement.body.clone()) {
            ("namespace", Some(body)) => self.nested(end, |r| r.namespace(at, body)),
            // `extern "C" {`
            ("extern", Some(body)) if body.start == at + 3 => {
                self.nested(body.end, |r| r.declarations(body));
            }
            ("namespace" | "using" | "concept", None) if code.class(at + 2) == b'=' => {
                self.alias(statement.tokens.start..at, at + 1, end);
            }
            ("using", None) => self.using(at + 1..end),
            ("typedef", _) => self.declarators(&statement, Sort::Alias),
            _ => self.declarators(&statement, data),
        }
        end
    }

    fn namespace(&mut self, keyword: usize, body: Range<usize>) {
        let code = self.code;
        let names = (keyword + 1..code.after_name(keyword + 1)).step_by(2);
        if !code.is_name(keyword + 1) || code.class(keyword + 2) == b'(' {
            self.b.enter_namespace("");
            self.is_private = true;
        }
        for at in names.filter(|&at| code.is_name(at) && code.class(at + 1) != b'(').take(16) {
            if code.spelling(at) == "std" {
                self.path(at, Space::TYPE);
                self.b.enter_namespace("std");
            } else {
                let symbol = self.define(at, Sort::Module, ExprId::UNKNOWN);
                self.measure(symbol, keyword..body.end + 1, body.start - 1);
                self.enter(symbol, Region::Namespace);
            }
        }
        if code.spelling(keyword.wrapping_sub(1)) == "inline" {
            let scope = self.b.scope;
            self.b[scope].label = <_>::default();
        }
        self.declarations(body);
    }

    /// `using name = type;`, after the `lead` that may make it a template.
    fn alias(&mut self, lead: Range<usize>, name: usize, end: usize) {
        let symbol = self.define(name, Sort::Alias, ExprId::UNKNOWN);
        self.measure(symbol, lead.start..end, end - 1);
        self.b[symbol].ty = self.nested(end, |r| {
            if !lead.is_empty() {
                r.enter(symbol, Region::Block);
                r.template_parameters(lead);
            }
            r.type_of(name + 2..end)
        });
    }

    fn using(&mut self, tokens: Range<usize>) {
        let (code, is_open) = (self.code, |word| matches!(word, "namespace" | "enum"));
        if is_open(code.spelling(tokens.start)) {
            let (namespace, _) = self.path(tokens.start + 1, Space::TYPE);
            return self.b.open(namespace, false);
        }
        for item in code.items(tokens) {
            let start = item.start + usize::from(code.spelling(item.start) == "typename");
            let (path, end) = self.path(start, Space::ANY | Space::TAG);
            // `using Base::Base` names constructors.
            if code.is_name(end - 1) && code.spelling(end - 1) != code.spelling(end.wrapping_sub(3))
            {
                self.define(end - 1, Sort::Import, path);
            }
        }
    }

    fn declarators(&mut self, statement: &Statement, data: Sort) {
        let (code, tokens) = (self.code, &statement.tokens);
        let tagged = code.tagged(&statement.parts);
        let facts = self.b.facts();
        let class = &facts[facts[self.b.scope].label];
        let all: Vec<_> = code.declarators(statement, tagged.as_ref(), class).collect();
        let (mut start, mut base) = (tokens.start, None);
        if let Some(tagged) = &tagged {
            base = Some(Written::of(self.tagged(tokens.start, tagged, all.is_empty())));
            start = tagged.members.end + 1;
        } else if let Some(name) =
            code.announced(&statement.parts).filter(|_| data != Sort::Parameter)
        {
            return self.announce(statement, name);
        }
        let limit = statement.body.as_ref().map_or(tokens.end, |body| body.start - 1);
        let mut follows_value = tagged.is_some();
        for declarator in all {
            let (name, is_function) = match declarator {
                Declarator::Macro(at) => return self.macro_call(statement, at),
                Declarator::Function(name) => (name, true),
                Declarator::Data(name) => (name, false),
            };
            let end = match statement.body {
                Some(_) => limit,
                None => code.until(limit).after_value(name.end).min(limit),
            };
            let item = Item { statement, lead: start..name.start, name, end, base, follows_value };
            follows_value |= code.outermost(item.name.end..end).any(|at| code.class(at) == b'=');
            let is_function = is_function && self.is_function(&item, data);
            let read = |r: &mut Self| {
                Some(if is_function { r.function(&item) } else { r.data(&item, data) })
            };
            base = self.nested(tokens.end, read);
            start = if statement.body.is_some() { tokens.end } else { end + 1 };
        }
        if base.is_none() && data == Sort::Parameter {
            let end = code.outermost(tokens.clone()).find(|&at| code.class(at) == b'=');
            let symbol = self.unnamed(tokens.start, data);
            self.b[symbol].ty = self.type_of(tokens.start..end.unwrap_or(tokens.end));
        } else {
            self.mention(start..tokens.end);
        }
    }

    /// Whether `item`, which has parentheses after its name, is not as in `Lock lock(mutex)`.
    fn is_function(&self, item: &Item, data: Sort) -> bool {
        let (code, first) = (self.code, item.name.end + 1);
        let has_parameters = match code.class(first) {
            _ if !code.is_cpp || item.statement.body.is_some() => true,
            WORD if self.region().is_code() => code.word(first) == Some(Word::Type),
            WORD => !matches!(code.spelling(first), "new" | "true" | "false" | "nullptr"),
            SCOPE => !self.region().is_code(),
            class => !matches!(class, LITERAL | b'&' | b'*' | b'-' | b'{' | b'!'),
        };
        has_parameters && !matches!(data, Sort::Alias | Sort::Parameter)
    }

    fn says(&self, item: &Item, word: &str) -> bool {
        let head = item.statement.tokens.start..item.name.start;
        self.code.outermost(head).take(32).any(|at| self.code.spelling(at) == word)
    }

    /// Defines the name of `item`, in the scopes that qualify it.  Those are left open.
    pub(super) fn declare(&mut self, item: &Item, mut sort: Sort) -> SymbolId {
        let (code, is_in_code) = (self.code, self.region().is_code());
        if self.says(item, "friend") && item.statement.body.is_none() {
            self.nested(item.name.end, |r| r.path(item.name.start, Space::CALL));
            return self.unnamed(item.name.start, sort);
        }
        let name = self.qualifiers(item.lead.clone(), item.name.clone());
        let is_extern = self.says(item, "extern");
        if is_in_code && (is_extern || sort == Sort::Function && item.statement.body.is_none()) {
            let root = self.b.namespace("");
            let global = self.b.member(root, self.span(name.start), Space::VALUE | Space::CALL);
            self.define(name.start, Sort::Import, global);
            return self.unnamed(name.start, sort);
        }
        let facts = self.b.facts();
        let is_class = code.spelling(name.end - 1) == &facts[facts[self.b.scope].label];
        if sort == Sort::Function && is_class && self.region().has_members() {
            if name.len() == 1 {
                sort = Sort::Constructor;
            } else {
                let class = self.b.this();
                self.b.used(self.span(name.end - 1), class);
            }
        }
        let spelling: String = name.clone().map(|at| code.spelling(at)).collect();
        let symbol = self.symbol(&spelling, code.bytes(name), sort);
        let is_static = self.says(item, "static");
        if is_static && !self.region().has_members() {
            self.b[symbol].reach = Reach::Bare;
        }
        if self.region() == Region::Type && code.is_cpp && sort != Sort::Alias {
            self.b[symbol].side = if is_static { Side::Static } else { Side::Instance };
        }
        self.b[symbol].is_declaration = is_extern || is_static && sort == Sort::Field;
        symbol
    }

    /// Reads a variable, field, parameter or alias, and returns the type that the next one shares.
    fn data(&mut self, item: &Item, sort: Sort) -> Written {
        let code = self.code.until(item.end);
        let is_template = code.spelling(item.lead.start) == "template" && item.name.len() == 1;
        let (outer, symbol) = (self.b.scope, self.declare(item, sort));
        if is_template {
            self.enter(symbol, Region::Block);
            self.template_parameters(item.lead.clone());
        }
        let written = self.written_in(if item.name.len() > 1 { outer } else { self.b.scope }, item);
        let (mut ty, mut at) = (self.pointers(written.ty, written.stars), item.name.end);
        let is_call = sort == Sort::Variable && code.class(at) == b'(';
        while at < item.end && !matches!(code.class(at), b'=' | b'{' | b':') && !is_call {
            match code.class(at) {
                b'[' => {
                    self.mention(code.inside(at));
                    ty = self.pointers(ty, 1);
                }
                b'(' if code.class(at - 1) == b')' || at == item.name.end => {
                    let result = self.pointers(written.ty, written.stars.saturating_sub(1));
                    ty = self.function_type(at, result);
                }
                _ => self.mention(at..code.after(at)),
            }
            at = code.after(at);
        }
        let value = at + usize::from(matches!(code.class(at), b'=' | b':'))..item.end;
        self.measure(symbol, item.tokens(), at.min(item.end));
        self.b[symbol].is_declaration &= value.is_empty();
        if written.is_auto {
            ty = self.expression(value, ExprId::UNKNOWN);
            ty = if code.class(at) == b':' { self.element(ty) } else { ty };
        } else if self.is_wanted(&value) {
            self.expression(value, ty);
        }
        self.b[symbol].ty = ty;
        written
    }

    pub(super) fn written_in(&mut self, scope: ScopeId, item: &Item) -> Written {
        let written = self.nested(item.lead.end, |r| {
            r.b.scope = scope;
            r.written(item.lead.clone())
        });
        item.base.map_or(written, |base| Written { stars: written.stars, ..base })
    }
}
