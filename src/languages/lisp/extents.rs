//! The text of a Lisp's definitions and calls.  No use resolves to these symbols.

use std::ops::Range;

use rxref_facts::{
    Arguments, Builder, Definition, Expr, ExprId, Layout, Need, Region, Role, Sort, Space, lists,
};

use super::forms::{Dialect, Forms};

impl Forms<'_> {
    /// Writes the definitions of `layout`, and those of its calls that touch the `wanted` bytes.
    pub fn measure(&self, b: &mut Builder, layout: &Layout, wanted: &[Range<usize>]) {
        layout.definitions.iter().for_each(|it| _ = self.definition(b, it));
        let is_wanted = |bytes: Range<usize>| {
            let next = wanted.get(wanted.partition_point(|it| it.end <= bytes.start));
            next.is_some_and(|it| it.start < bytes.end)
        };
        let heads = layout.calls.iter().flatten().filter_map(|&it| self.starting(it));
        for (head, list) in heads.filter_map(|head| Some((head, self.parent(head)?))) {
            if is_wanted(self.range(list)) {
                let used = b.usage(self.atom(head), self.range(head).start as u32, Space::CALL);
                let mut arguments = Arguments::within(self.range(head).end..self.range(list).end);
                let given = self.elements(list).skip(1);
                given.for_each(|it| arguments.push(self.range(it), ExprId::UNKNOWN));
                let callee = b.expr(Expr::Name(used));
                b.call(callee, arguments);
            }
        }
    }

    fn definition(&self, b: &mut Builder, definition: &Definition) -> Option<()> {
        let name = self.starting(definition.range.start)?;
        let sort = match definition.role {
            Role::Function => Sort::Function,
            Role::Macro => Sort::Macro,
            Role::Type => Sort::Type,
            Role::Module => Sort::Module,
            _ => Sort::Variable,
        };
        // In `(define (f x) …)` the name is among the parameters.
        let near = self.parent(name)?;
        let is_head = self.elements(near).next() == Some(name);
        let outer = self.parent(near).filter(|&it| self.defined(it).is_some_and(|it| it.0 == name));
        let form = outer.unwrap_or(near);
        let opener = if self.dialect == Dialect::Clojure { b'[' } else { b'(' };
        let rest = || self.elements(form).filter(|&it| it > name).take(4);
        let list = match sort {
            Sort::Function | Sort::Macro if is_head && outer.is_some() => Some(near),
            Sort::Function | Sort::Macro => rest().find(|&it| self.opener(it) == opener),
            _ => None,
        };
        let symbol = b.define(definition.range.clone(), sort);
        b.used(definition.range.clone(), ExprId::UNKNOWN);
        b.measure(symbol, self.range(form), self.range(list.unwrap_or(name)).end);
        // A variable's first string is its value, and so is a function's last.
        let is_variable = sort == Sort::Variable && self.dialect != Dialect::Clojure;
        let doc = rest().skip(usize::from(is_variable)).find(|&it| self.atom(it).starts_with('"'));
        let doc = doc.filter(|&it| is_variable || self.elements(form).last() != Some(it));
        b[symbol].extent.doc = doc.map_or(0..0, |it| self.range(it)).into();
        b[symbol].space = Space::NONE;
        let parts = self.elements(list?).filter(|&it| it != name);
        b.at(self.range(form), |b| {
            b.inside(symbol, Region::Function, |b| self.parameters(b, parts))
        });
        Some(())
    }

    /// They have no names, since a local is found from the forms around its use.
    fn parameters(&self, b: &mut Builder, parts: impl Iterator<Item = usize>) {
        let mut need = Need::One;
        for part in parts {
            match self.atom(part) {
                "&aux" => return,
                mark if lists("&rest &body & .", mark) => need = Need::Many,
                mark if mark.starts_with('&') => need = Need::Optional,
                _ => b.nameless_parameter(self.range(part), ExprId::UNKNOWN, need),
            }
        }
    }
}
