//! Declarations of variables, and the patterns that bind names.

use rxref_facts::{Builder, ExprId, Region, ScopeId, Sort, Space, SymbolId};

use super::read::{element, key, nth, walk};
use super::{AWAITED, UNKNOWN, functions, modules, objects, types};
use crate::tree::{Node, Walking};

/// Where the names of a pattern go, and as what.
#[derive(Clone, Copy)]
pub struct Binding {
    pub scope: ScopeId,
    pub sort: Sort,
}

impl Binding {
    pub fn local(b: &Builder) -> Self {
        Self { scope: b.scope, sort: Sort::Variable }
    }

    /// That of a declaration with `let`, `const` or `var`.
    fn of(b: &Builder, declaration: Node) -> Self {
        let is_hoisted = declaration.has("var");
        let scope = if is_hoisted { b.nearest(|kind| kind != Region::Block) } else { b.scope };
        Self { scope, sort: Sort::Variable }
    }

    /// Binds the names in `pattern` to their parts of `value`.
    pub fn bind(self, b: &mut Builder, pattern: Node, value: ExprId) {
        match pattern.kind() {
            "identifier" | "shorthand_property_identifier_pattern" => {
                self.define(b, pattern, value);
            }
            "assignment_pattern" | "object_assignment_pattern" => {
                let default = b.each(pattern.field("right"), walk);
                objects::expect(b, default, value);
                let value =
                    if self.sort == Sort::Import { value } else { b.any_of(vec![value, default]) };
                pattern.field("left").into_iter().for_each(|left| self.bind(b, left, value));
            }
            "object_pattern" => {
                pattern.parts().into_iter().for_each(|it| self.property(b, it, value))
            }
            "array_pattern" => self.elements(b, pattern, value),
            "rest_pattern" => pattern.parts().into_iter().for_each(|it| self.bind(b, it, value)),
            _ => _ = walk(b, pattern),
        }
    }

    fn property(self, b: &mut Builder, part: Node, object: ExprId) {
        let name = part.field("key").or(part.field("left")).unwrap_or(part);
        let value = match name.kind() {
            "rest_pattern" => object,
            "computed_property_name" => b.children(name, walk),
            _ => b.member(object, key(name).0, Space::VALUE),
        };
        self.bind(b, part.field("value").unwrap_or(part), value);
    }

    fn elements(self, b: &mut Builder, pattern: Node, all: ExprId) {
        // Commas count, since there may be holes.
        let mut index = 0;
        for part in pattern.every() {
            index += u32::from(part.kind() == ",");
            if part.is_named() {
                let value = if part.kind() == "rest_pattern" { all } else { nth(b, all, index) };
                self.bind(b, part, value);
            }
        }
    }

    pub fn define(self, b: &mut Builder, name: Node, value: ExprId) -> SymbolId {
        b.within(self.scope, |b| {
            // A `var` may be declared again, and is still one variable.
            let is_again = b[b.scope].kind.is_code()
                && b.find(b.scope, b.spell(name)).is_some_and(|it| b[it].space == Space::VALUE);
            let symbol = if is_again {
                b.assign(name, self.sort, value)
            } else {
                b.typed(name, self.sort, value)
            };
            b[symbol].is_declaration = self.sort == Sort::Import;
            b[symbol].space = if self.sort == Sort::Import { Space::ANY } else { Space::VALUE };
            symbol
        })
    }
}

pub fn declaration(b: &mut Builder, node: Node) {
    let binding = Binding::of(b, node);
    for part in node.parts() {
        match part.field("name") {
            Some(name) => declarator(b, part, name, binding),
            None => _ = walk(b, part),
        }
    }
}

fn declarator(b: &mut Builder, node: Node, name: Node, binding: Binding) {
    let (ty, initializer) = (types::declared(b, node), node.field("value"));
    let is_plain = name.kind() == "identifier";
    if let Some(function) = initializer.filter(|&it| is_plain && functions::is_lambda(it))
        && ty == UNKNOWN
    {
        let symbol = Binding { sort: Sort::Function, ..binding }.define(b, name, UNKNOWN);
        return functions::read(b, function, symbol, None);
    }
    let value = initializer.map_or(ExprId::NULL, |it| walk(b, it));
    objects::declare(b, value, ty);
    if is_plain {
        objects::label(b, value, name);
    }
    let is_import = ty == UNKNOWN && initializer.is_some_and(|it| modules::is_import(b, it));
    let binding = if is_import { Binding { sort: Sort::Import, ..binding } } else { binding };
    binding.bind(b, name, if ty == UNKNOWN { value } else { ty });
}

/// `for (a of b)` and `for (a in b)`.
pub fn for_in(b: &mut Builder, node: Node) {
    let all = b.each(node.field("right"), walk);
    let mut each = if node.has("of") { element(b, all) } else { b.builtin("String", &[]) };
    if node.has("await") {
        each = b.step(each, AWAITED);
    }
    b.scoped(Region::Block, |b| {
        match node.field("left") {
            Some(left) if node.field("kind").is_some() => Binding::of(b, node).bind(b, left, each),
            left => _ = b.each(left, walk),
        }
        b.each(node.field("body"), walk);
    });
}

pub fn catch(b: &mut Builder, node: Node) {
    b.scoped(Region::Block, |b| {
        let ty = types::written(b, node);
        node.field("parameter").into_iter().for_each(|it| Binding::local(b).bind(b, it, ty));
        b.each(node.field("body"), walk);
    });
}
