//! Structures, unions, classes and enumerations, and the parameters of templates.

use std::ops::Range;

use rxref_facts::{Expr, ExprId, Region, ScopeId, Sort, Space, SymbolId, Visibility};

use super::super::declarator::Tagged;
use super::super::statement::{Statement, Word};
use super::Reader;

/// How many qualifiers of a defined name open a scope.
const MAX_QUALIFIERS: usize = 8;

impl Reader<'_, '_> {
    /// Reads a type with members, in a statement from `start`.  If it `is_alone`, that declares no more.
    pub(super) fn tagged(&mut self, start: usize, tagged: &Tagged, is_alone: bool) -> ExprId {
        let (code, members) = (self.code, tagged.members.clone());
        let is_enum = code.spelling(tagged.tag) == "enum";
        let all = code.bytes_of(start..members.end + 1);
        self.nested(members.end, |r| {
            if tagged.name.is_none() && is_alone && !is_enum {
                // Its members are those of what is around it.
                r.declarations(members);
                return ExprId::UNKNOWN;
            }
            let lead = start..tagged.name.as_ref().map_or(tagged.tag, |name| name.start);
            r.leave_structures();
            let symbol = match tagged.name.clone() {
                Some(name) => r.type_name(lead.clone(), name),
                None => r.unnamed(tagged.tag, Sort::Type),
            };
            let (ty, around) = (r.b.expr(Expr::Symbol(symbol)), r.b.scope);
            r.measure(symbol, start..members.start, members.start - 1);
            (r.b[symbol].extent.whole, r.b.here) = (all.clone().into(), all.into());
            r.enter(symbol, Region::Type);
            r.template_parameters(lead.clone());
            r.mention(tagged.tag + 1..lead.end);
            r.mention(
                start
                    ..code
                        .outermost(start..tagged.tag)
                        .find(|&at| !code.is_name(at))
                        .unwrap_or(tagged.tag),
            );
            let head = tagged.name.as_ref().map_or(tagged.tag + 1, |it| it.end)..members.start - 1;
            let colon = code.outermost(head.clone()).find(|&at| code.class(at) == b':');
            r.mention(head.start..colon.unwrap_or(head.end));
            for base in colon.into_iter().flat_map(|colon| code.items(colon + 1..head.end)) {
                let base = r.type_of(base);
                r.b.base(base);
            }
            if is_enum {
                let is_scoped = code.word(tagged.tag + 1) == Some(Word::Tag);
                r.enumerators(members, ty, (!is_scoped).then_some(around));
            } else {
                let is_class = code.spelling(tagged.tag) == "class";
                r.section = if is_class { Visibility::Type } else { Visibility::Public };
                r.declarations(members.clone());
                r.befriend(members);
            }
            ty
        })
    }

    /// If a `friend` is among the `members` of the present class, it is not known who sees them.
    fn befriend(&mut self, members: Range<usize>) {
        let code = self.code;
        if code.is_cpp && code.outermost(members).any(|at| code.spelling(at) == "friend") {
            for member in self.b[self.b.scope].symbols.clone() {
                self.b[member].visibility = Visibility::Public;
            }
        }
    }

    /// `struct point;`
    pub(super) fn announce(&mut self, statement: &Statement, name: Range<usize>) {
        let lead = statement.tokens.start..name.start;
        if statement.storage.is_some() || name.len() > 1 || self.code.class(name.end) == b'<' {
            self.type_of(statement.tokens.clone());
            return;
        }
        self.nested(name.end, |r| {
            r.leave_structures();
            let symbol = r.define(name.start, Sort::Type, ExprId::UNKNOWN);
            r.measure(symbol, statement.tokens.clone(), name.end);
            r.b[symbol].is_declaration = true;
            if r.is_wanted(&lead) {
                r.b.enter(Region::Block);
                r.template_parameters(lead.clone());
                r.written(lead);
            }
        });
    }

    /// In C, a type that is defined in a structure is not its member.
    fn leave_structures(&mut self) {
        if !self.code.is_cpp {
            self.b.scope = self.b.nearest(|kind| !kind.has_members());
        }
    }

    fn type_name(&mut self, lead: Range<usize>, name: Range<usize>) -> SymbolId {
        let at = self.qualifiers(lead, name).start;
        if self.code.class(at + 1) != b'<' {
            return self.define(at, Sort::Type, ExprId::UNKNOWN);
        }
        // The name of a specialization means its template.
        self.b.name(self.span(at), Space::TYPE);
        let symbol = self.define(at, Sort::Type, ExprId::UNKNOWN);
        self.b[symbol].space = Space::LABEL;
        symbol
    }

    /// Defines the enumerators of `ty`.  Those of a plain one belong to the scope `around` it.
    fn enumerators(&mut self, members: Range<usize>, ty: ExprId, around: Option<ScopeId>) {
        let (code, inner) = (self.code, self.b.scope);
        for item in code.items(members) {
            self.b.scope = around.unwrap_or(inner);
            let name = code.enumerator(item.clone());
            let symbol = name.map(|name| self.define(name, Sort::Constant, ty));
            symbol.zip(name).inspect(|&(it, name)| self.measure(it, item.clone(), name + 1));
            self.mention(name.map_or(item.start, |name| name + 1)..item.end);
            if let (Some(name), Some(symbol), Some(_)) = (name, symbol, around) {
                self.b.scope = inner;
                let constant = self.b.expr(Expr::Symbol(symbol));
                code.is_cpp.then(|| self.define(name, Sort::Import, constant));
            }
        }
    }

    /// Enters the scopes that qualify `name`, which follows `lead`, and returns the rest of it.
    pub(super) fn qualifiers(
        &mut self,
        lead: Range<usize>,
        mut name: Range<usize>,
    ) -> Range<usize> {
        let code = self.code;
        for index in 0.. {
            let Some(next) = code.after_qualifier(name.start).filter(|&it| it < name.end) else {
                break;
            };
            if index == 0 && code.outermost(lead.clone()).any(|at| code.spelling(at) == "template")
            {
                self.b.enter(Region::Block);
                self.template_parameters(lead.clone());
            }
            if index < MAX_QUALIFIERS {
                let (target, _) = self.nested(next - 1, |r| r.path(name.start, Space::TYPE));
                self.b.enter(Region::Extension);
                self.b.extend(target);
            }
            name.start = next;
        }
        name
    }

    /// Defines the parameters of each `template <…>` among `tokens`.
    pub(super) fn template_parameters(&mut self, tokens: Range<usize>) {
        let code = self.code;
        let mut at = tokens.start;
        while at < tokens.end && code.is_cpp {
            let end = code.after_template(at + 1).filter(|_| code.spelling(at) == "template");
            if let Some(end) = end {
                self.template_list(at + 2..end - 1);
            }
            at = end.unwrap_or(code.after(at));
        }
    }

    pub(super) fn template_list(&mut self, tokens: Range<usize>) {
        let code = self.code;
        for item in code.items(tokens) {
            let end =
                code.outermost(item.clone()).find(|&at| code.class(at) == b'=').unwrap_or(item.end);
            let is_named =
                end > item.start + 1 && code.is_name(end - 1) && code.spelling(end - 2) != "::";
            let symbol = if is_named {
                self.define(end - 1, Sort::TypeParameter, ExprId::UNKNOWN)
            } else {
                self.unnamed(item.start, Sort::TypeParameter)
            };
            self.b[symbol].space = Space::ANY;
            if self.is_wanted(&item) {
                self.type_of(item.start..end - usize::from(is_named));
                self.mention(end..item.end);
            }
        }
    }
}
