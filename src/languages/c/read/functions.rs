//! Functions: their results and parameters, and the macros that stand for their heads.

use std::ops::Range;

use rxref_facts::{Expr, ExprId, Need, Reach, Region, Sort, Space, SymbolId};

use super::super::statement::Statement;
use super::Reader;
use super::declarations::Item;
use super::types::Written;

impl Reader<'_, '_> {
    /// Reads a function, and returns the type that the next declarator shares.
    pub(super) fn function(&mut self, item: &Item) -> Written {
        let (code, body) = (self.code, item.statement.body.clone());
        let symbol = self.declare(item, Sort::Function);
        let open = (item.name.end..item.end).find(|&at| code.class(at) == b'(');
        let mut after = code.outermost(open.unwrap_or(item.end)..item.end);
        let end = after.find(|&at| matches!(code.class(at), b':' | b'=' | b';'));
        self.measure(symbol, item.tokens(), end.unwrap_or(item.end));
        let is_given = matches!(code.spelling(item.end - 1), "default" | "delete");
        self.b[symbol].is_declaration = body.is_none() && !is_given;
        // The result is written before the name has opened any class.
        let mut around = self.b.facts().outward(self.b.scope);
        let mut outer = around.find(|&it| self.b[it].kind != Region::Extension).unwrap_or_default();
        drop(around);
        // Without overloads, other code needs only the result.
        let is_read = code.is_cpp || self.is_wanted(&item.statement.tokens);
        if is_read {
            self.enter(symbol, Region::Function);
        }
        if item.name.len() == 1 || code.after_qualifier(item.name.start).is_none() {
            self.template_parameters(item.lead.clone());
            outer = self.b.scope;
        }
        let written = self.written_in(outer, item);
        self.b[symbol].ty = self.pointers(written.ty, written.stars);
        if code.has(item.name.end.wrapping_sub(2), "->") {
            // What `operator->` returns is followed in its turn.
            let result = self.b[symbol].ty;
            self.b[symbol].ty =
                if written.stars > 0 { written.ty } else { self.b.step(result, "operator->") };
        }
        let Some(open) = open.filter(|_| is_read) else { return written };
        let rest = code.after(open)..item.end;
        if !code.is_cpp && body.is_some() && code.class(item.end - 1) == b';' {
            self.old_parameters(code.inside(open), rest);
        } else {
            self.parameters(code.inside(open));
            self.after_parameters(symbol, rest);
        }
        let is_deduced = written.is_auto && self.b[symbol].ty == ExprId::UNKNOWN;
        if let Some(body) =
            body.filter(|body| is_deduced || self.is_wanted(&(body.start - 1..body.end + 1)))
        {
            self.statements(body);
        }
        written
    }

    /// Defines the parameters among `tokens` in the present scope.
    pub(super) fn parameters(&mut self, tokens: Range<usize>) {
        let code = self.code;
        if tokens.len() == 1 && code.spelling(tokens.start) == "void" {
            return;
        }
        for item in code.items(tokens).filter(|item| !item.is_empty()) {
            self.nested(item.end, |r| r.declaration(item.start..item.end + 1, Sort::Parameter));
            let has = |marks| code.outermost(item.clone()).any(|at| code.has(at, marks));
            let need = match (has("..."), has("=")) {
                (true, _) => Need::Many,
                (_, true) => Need::Optional,
                _ => Need::One,
            };
            let mut latest = self.b[self.b.scope].symbols.iter().rev().take(16);
            if let Some(&last) = latest.find(|&&it| self.b[it].sort == Sort::Parameter) {
                self.b[last].need = need;
                self.measure(last, item.clone(), item.end);
            }
        }
    }

    /// As in `f(a) int a; {`.
    fn old_parameters(&mut self, names: Range<usize>, mut declarations: Range<usize>) {
        while !declarations.is_empty() {
            declarations.start = self.declaration(declarations.clone(), Sort::Parameter);
        }
        self.mention(names);
    }

    /// Reads the attributes of `function`, a result after `->`, and a constructor's initializers.
    pub(super) fn after_parameters(&mut self, function: SymbolId, tokens: Range<usize>) {
        let code = self.code;
        let find = |is_it: &dyn Fn(usize) -> bool| {
            code.outermost(tokens.clone()).find(|&at| is_it(at)).unwrap_or(tokens.end)
        };
        let (arrow, colon) = (find(&|at| code.has(at, "->")), find(&|at| code.class(at) == b':'));
        self.mention(tokens.start..arrow.min(colon));
        if arrow < colon {
            self.b[function].ty = self.type_of(arrow + 2..colon);
        } else if self.is_wanted(&(colon..tokens.end)) {
            for item in code.items(colon + 1..tokens.end) {
                // The name is no parameter's, though one may be spelled alike.
                let (member, end) = self.nested(item.end, |r| {
                    r.b.scope = r.b[function].scope;
                    r.path(item.start, Space::VALUE | Space::TYPE)
                });
                self.expression(end.max(item.start)..item.end, member);
            }
        }
    }

    /// The type of a function that has its parameters at `open`.
    pub(super) fn function_type(&mut self, open: usize, result: ExprId) -> ExprId {
        let (symbol, parameters) = (self.unnamed(open, Sort::Function), self.code.inside(open));
        let list = self.code.bytes_of(open..self.code.after(open));
        self.b.measure(symbol, list.clone(), list.end);
        self.b[symbol].ty = result;
        if self.code.is_cpp || self.is_wanted(&parameters) {
            self.nested(parameters.end, |r| {
                r.b.here = list.into();
                r.enter(symbol, Region::Function);
                r.parameters(parameters);
            });
        }
        self.b.expr(Expr::Symbol(symbol))
    }

    /// Reads a `statement` that calls the macro at `at`, and the body that may follow.
    pub(super) fn macro_call(&mut self, statement: &Statement, at: usize) {
        let (code, start) = (self.code, statement.tokens.start);
        let Some(body) = statement.body.clone() else {
            let data = if self.region().has_members() { Sort::Field } else { Sort::Variable };
            let is_static = code.spelling(start) == "static";
            let defined = self.macros.defined(code, at);
            for &(name, sort, is_sure) in &defined {
                let symbol = self.define(name, sort, ExprId::UNKNOWN);
                self.b[symbol].is_declaration = !is_sure;
            }
            // `DISALLOW_COPY(T)` and its like say what a class has not.
            for name in code
                .guesses(at, false)
                .filter(|_| defined.is_empty() && (!code.is_cpp || data != Sort::Field))
            {
                let symbol = self.define(name, data, ExprId::UNKNOWN);
                self.measure(symbol, statement.tokens.clone(), code.after(at + 1));
                self.b[symbol].is_declaration = true;
                self.b[symbol].reach = if is_static { Reach::Bare } else { Reach::Any };
            }
            return self.mention(statement.tokens.clone());
        };
        if !self.is_wanted(&statement.tokens) {
            return;
        }
        let (word, items) =
            (code.spelling(at), code.items(code.inside(at + 1)).collect::<Vec<_>>());
        self.nested(body.end + 1, |r| {
            r.mention(start..at + 1);
            // The body of a test with a fixture is a method of that.
            if code.is_cpp && (word.ends_with("TEST_F") || word.ends_with("TEST_P")) {
                let (fixture, _) = r.path(at + 2, Space::TYPE);
                r.b.enter(Region::Extension);
                r.b.extend(fixture);
            }
            r.b.enter(Region::Function);
            // As in `DEFINE2(name, int, a, char *, b)`.
            if items.len() % 2 == 1 && word.ends_with(&(items.len() / 2).to_string()) {
                for pair in items[1..].chunks(2) {
                    let ty = r.type_of(pair[0].clone());
                    r.define(pair[1].start, Sort::Parameter, ty);
                }
            } else {
                for item in items {
                    if r.starts_declaration(item.start) {
                        r.parameters(item)
                    } else {
                        r.mention(item)
                    }
                }
            }
            r.statements(body);
        });
    }
}
