//! The facts of Ruby's syntax tree.

use rxref_facts::{
    Arguments, Builder, Expr, ExprId, Need, Region, ScopeId, Side, Sort, Space, SymbolId, lists,
};

use super::{members, rails};
use crate::tree::{Node, Walking};

pub const UNKNOWN: ExprId = ExprId::UNKNOWN;

const LOCAL: Space = Space::LABEL;
pub const METHOD: Space = Space::CALL;
const CONSTANT: Space = Space::TYPE;
/// Of methods such as `name=`, which are defined without their mark.
pub const WRITER: Space = Space::MACRO;
/// Of those with `@`.
const VARIABLE: Space = Space::VALUE;

pub fn program(b: &mut Builder, root: Node) -> ExprId {
    let strings = "string heredoc_body regex string_array subshell";
    b.mark_prose(root, "comment uninterpreted", strings, "interpolation");
    b.scoped(Region::Frame, |b| b.children(root, walk))
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    let field = |b: &mut Builder, name| b.each(node.field(name), walk);
    match node.kind() {
        "identifier" if local(b, node).is_some() => {
            let local = b.name(node, LOCAL);
            let value = b.expr(Expr::Union(vec![local]));
            rails::by_convention(b, b.spell(node), value)
        }
        "identifier" => {
            let method = own_method(b, node);
            let result = b.call(method, Arguments::default());
            rails::result(b, None, b.spell(node), result)
        }
        "constant" => {
            let constant = constant(b, b.spell(node), node.start_byte() as u32);
            b.used(node, constant)
        }
        "scope_resolution" => {
            let of = node.field("scope").map(|it| walk(b, it)).unwrap_or_else(|| b.namespace(""));
            node.field("name").map_or(UNKNOWN, |name| b.member(of, name, CONSTANT))
        }
        "instance_variable" | "class_variable" => {
            let (this, name) = (b.this(), unmarked(b, node));
            let variable = b.member(this, name.clone(), VARIABLE);
            let value = b.expr(Expr::Union(vec![variable]));
            rails::by_convention(b, b.spell(name), value)
        }
        "self" => b.this(),
        "nil" => ExprId::NULL,
        "return" => {
            let values = b.list(node.parts_of("argument_list"), walk);
            let value = if let [only] = values[..] { only } else { UNKNOWN };
            let method = b[b.nearest(|kind| kind == Region::Frame)].owner;
            method.filter(|_| !values.is_empty()).inspect(|&it| b.add_type(it, value));
            ExprId::NULL
        }
        "call" => call(b, node),
        "assignment" | "operator_assignment" => {
            let value = field(b, "right");
            match node.field("left") {
                Some(left) if left.kind() == "call" && !node.has("=") => {
                    write(b, left, METHOD | WRITER)
                }
                left => left.into_iter().for_each(|left| bind(b, left, value)),
            }
            value
        }
        "class" | "module" => (class(b, node), UNKNOWN).1,
        "singleton_class" => {
            field(b, "value");
            members::read(b, node.field("body"), Side::Static);
            UNKNOWN
        }
        "method" | "singleton_method" => (method(b, node), UNKNOWN).1,
        "alias" => {
            node.field("name").map(|name| define(b, name, Sort::Function, space_of(b, name)));
            node.field("alias").map_or(UNKNOWN, |old| own_method(b, old))
        }
        "block" | "do_block" | "lambda" => block(b, node, UNKNOWN),
        "for" | "in_clause" | "match_pattern" | "test_pattern" => {
            let target = node.field("pattern");
            let bind = if node.kind() == "for" { bind } else { capture };
            target.into_iter().for_each(|it| bind(b, it, UNKNOWN));
            b.each(node.parts().into_iter().filter(|&it| Some(it) != target), walk)
        }
        "rescue" => {
            let errors = b.list(node.field("exceptions").into_iter().flat_map(Node::parts), walk);
            let (error, names) = (b.expr(Expr::Union(errors)), node.field("variable"));
            names.into_iter().flat_map(Node::parts).for_each(|it| bind(b, it, error));
            (field(b, "body"), UNKNOWN).1
        }
        "pair" => (pair(b, node, None), UNKNOWN).1,
        "body_statement" | "parenthesized_statements" | "begin" => b.each(node.parts(), walk),
        kind @ ("string" | "array" | "hash") => {
            b.children(node, walk);
            b.builtin(&(kind[..1].to_uppercase() + &kind[1..]), &[])
        }
        _ => b.children(node, walk),
    }
}

/// The name in `node`, without its sigil, quotes or `=`.
pub fn unmarked(b: &Builder, node: Node) -> std::ops::Range<usize> {
    let text = b.spell(node);
    let rest = text.trim_start_matches(['@', '$', ':', '"', '\'']);
    let is_setter = rest.starts_with(|it: char| it.is_alphabetic() || it == '_');
    let name = rest.trim_end_matches(if is_setter { &['"', '\'', '='][..] } else { &['"', '\''] });
    let start = node.end_byte() - rest.len();
    start..start + name.len()
}

/// The space of the method `name`.
fn space_of(b: &Builder, name: Node) -> Space {
    if b.text[unmarked(b, name).end..name.end_byte()].starts_with('=') { WRITER } else { METHOD }
}

/// The `a.name` that is assigned to.
fn write(b: &mut Builder, target: Node, space: Space) {
    let receiver = b.each(target.field("receiver"), walk);
    target.field("method").map(|name| b.member(receiver, name, space));
}

/// The local that `name` means here.
fn local(b: &Builder, name: Node) -> Option<SymbolId> {
    let frame = b.nearest(|kind| kind == Region::Frame);
    let blocks = b.facts().outward(b.scope).take_while(|&it| it != frame);
    blocks.chain([frame]).find_map(|scope| b.find(scope, b.spell(name)))
}

/// The constant `name`: that of a class that is written around it, or else an inherited or a
/// global one.  `class A::B` does not open `A`.
pub fn constant(b: &mut Builder, name: &str, at: u32) -> ExprId {
    let mut used = b.usage(name, at, CONSTANT);
    let around: Vec<_> =
        b.facts().outward(b.scope).filter(|&it| b[it].kind.has_members()).collect();
    let mut classes = around.iter().copied().filter(|&it| b[it].kind == Region::Type);
    if let Some(class) =
        classes.clone().find(|&it| b.find(it, name).is_some_and(|it| b[it].space == CONSTANT))
    {
        used.scope = class;
    } else if around.iter().any(|&it| b[it].kind == Region::Extension) {
        used.scope = ScopeId::FILE;
        let classes: Vec<_> = classes.by_ref().collect();
        let global = b.expr(Expr::Name(used));
        return classes.into_iter().rfold(global, |outer, class| {
            let this = b.expr(Expr::This(class));
            let own = b.expr(Expr::Member(this, used));
            b.expr(Expr::Either(own, outer))
        });
    }
    b.expr(Expr::Name(used))
}

/// A block, whose first parameter is given a `first`.
fn block(b: &mut Builder, node: Node, first: ExprId) -> ExprId {
    b.block(|b| {
        node.field("parameters").into_iter().for_each(|it| parameters(b, it));
        b[b.scope].symbols.first().copied().into_iter().for_each(|it| b.add_type(it, first));
        b.each(node.field("body"), walk)
    })
}

/// A method that has no receiver: the present class's, or else one at the top of a file.
pub fn own_method(b: &mut Builder, name: Node) -> ExprId {
    let (this, span) = (b.this(), unmarked(b, name));
    b.within(ScopeId::FILE, |b| b.member_or_name(this, span, space_of(b, name)))
}

/// Defines `name` in the present class, or else in the file.
fn define(b: &mut Builder, name: Node, sort: Sort, space: Space) -> SymbolId {
    let span = unmarked(b, name);
    let symbol = b.within(b.nearest(Region::has_members), |b| b.define(span, sort));
    b[symbol].space = space;
    symbol
}

fn call(b: &mut Builder, node: Node) -> ExprId {
    let receiver = node.field("receiver").map(|it| walk(b, it));
    let name = node.field("method").filter(|it| it.kind() != "super");
    let callee = match (receiver, name) {
        (Some(receiver), Some(name)) => b.member(receiver, name, METHOD),
        (None, Some(name)) => own_method(b, name),
        (_, None) => UNKNOWN,
    };
    let (name, list) = (name.map_or("", |it| b.spell(it)), node.field("arguments"));
    let first = list.and_then(|it| it.named_child(0));
    let element = receiver.map_or(UNKNOWN, |it| rails::element(b, it, name));
    if receiver.is_none() {
        rails::call(b, node, name);
    }
    let arguments = b.arguments(list, |b, part| match part.kind() {
        "block_argument" if let Some(symbol) = part.first("simple_symbol") => {
            b.member(element, unmarked(b, symbol), METHOD);
            UNKNOWN
        }
        "pair" => pair(b, part, Some(callee)).unwrap_or(UNKNOWN),
        _ if receiver.is_none() && declare(b, name, Some(part) == first, part).is_some() => UNKNOWN,
        _ => walk(b, part),
    });
    node.field("block").map(|it| b.at(it, |b| block(b, it, element)));
    let result = b.call(callee, arguments);
    let result = rails::result(b, receiver, name, result);
    match receiver {
        Some(class) if name == "new" => b.expr(Expr::Call(class, Vec::new())),
        Some(receiver) if lists("dup clone freeze tap itself", name) => receiver,
        _ => result,
    }
}

/// Reads an argument of a call of `method`, if that is one that declares something.
fn declare(b: &mut Builder, method: &str, is_first: bool, argument: Node) -> Option<()> {
    let is_plain_string = argument.kind() == "string" && !argument.has("interpolation");
    let name = Some(argument).filter(|it| is_plain_string || it.kind() == "simple_symbol");
    match method.strip_prefix(['c', 'm']).filter(|it| it.starts_with("attr")).unwrap_or(method) {
        "attr" | "attr_reader" => _ = define(b, name?, Sort::Field, METHOD | VARIABLE),
        "attr_writer" => _ = define(b, name?, Sort::Field, WRITER | VARIABLE),
        "attr_accessor" => _ = define(b, name?, Sort::Field, METHOD | WRITER | VARIABLE),
        "define_method" | "define_singleton_method" | "alias_method" if is_first => {
            let symbol = define(b, name?, Sort::Function, space_of(b, name?));
            if method == "define_singleton_method" {
                b[symbol].side = Side::Static;
            }
        }
        "include" | "prepend" | "extend" if argument.kind() != "self" => {
            let class = Some(b.nearest(Region::has_members)).filter(|&it| it != ScopeId::FILE)?;
            let mixin = walk(b, argument);
            b[class].bases.insert(0, mixin);
        }
        "require" | "require_relative" | "load" | "autoload" if is_plain_string => {
            let path = argument.first("string_content")?;
            let start = if method == "require_relative" { "./" } else { "" };
            let file = b.module(&[start, b.spell(path)].concat());
            b.used(path, file);
        }
        _ => return None,
    }
    Some(())
}

/// `key: value`, or `key:` with the value of that name.
fn pair(b: &mut Builder, node: Node, callee: Option<ExprId>) -> Option<ExprId> {
    let key = node.field("key")?;
    let keyword = match callee.filter(|_| key.kind() == "hash_key_symbol") {
        Some(callee) => b.keyword(callee, key),
        None => walk(b, key),
    };
    match node.field("value") {
        Some(value) => walk(b, value),
        None if local(b, key).is_some() => b.name(key, LOCAL),
        None => own_method(b, key),
    };
    Some(keyword)
}

/// Assigns a `value` to the `target`.
fn bind(b: &mut Builder, target: Node, value: ExprId) {
    match target.kind() {
        "identifier" | "hash_key_symbol" => match local(b, target) {
            Some(known) => _ = (b.add_type(known, value), b.name(target, LOCAL)),
            None => {
                let local = b.typed(target, Sort::Variable, value);
                b[local].space = LOCAL;
            }
        },
        "constant" | "scope_resolution" => qualified(b, target, |b, name| {
            let constant = define(b, name, Sort::Constant, CONSTANT);
            b[constant].ty = value;
        }),
        "instance_variable" | "class_variable" | "global_variable" => {
            let is_global = target.kind() == "global_variable";
            let home = if is_global { ScopeId::FILE } else { b.nearest(Region::has_members) };
            let named = b.find(home, b.spell(unmarked(b, target)));
            match named.filter(|&it| b[it].space.meets(VARIABLE)) {
                Some(known) => _ = (b.add_type(known, value), walk(b, target)),
                None => {
                    let variable = b.within(home, |b| define(b, target, Sort::Field, VARIABLE));
                    (b[variable].ty, b[variable].is_declaration) = (value, true);
                }
            }
        }
        "call" => write(b, target, WRITER),
        "left_assignment_list" | "destructured_left_assignment" | "rest_assignment" => {
            target.parts().into_iter().for_each(|it| bind(b, it, UNKNOWN));
        }
        _ => _ = walk(b, target),
    }
}

/// Binds the names in the `pattern` of an `in`.
fn capture(b: &mut Builder, pattern: Node, value: ExprId) {
    match pattern.kind() {
        "identifier" => bind(b, pattern, value),
        "as_pattern" => {
            let class = pattern.field("value").map_or(UNKNOWN, |it| match it.kind() {
                "constant" | "scope_resolution" => walk(b, it),
                _ => (capture(b, it, UNKNOWN), UNKNOWN).1,
            });
            pattern.field("name").into_iter().for_each(|it| bind(b, it, class));
        }
        "keyword_pattern" => match (pattern.field("key"), pattern.field("value")) {
            (Some(key), None) => bind(b, key, UNKNOWN),
            (_, inner) => inner.into_iter().for_each(|it| capture(b, it, UNKNOWN)),
        },
        "array_pattern"
        | "find_pattern"
        | "hash_pattern"
        | "alternative_pattern"
        | "parenthesized_pattern"
        | "splat_parameter"
        | "hash_splat_parameter" => {
            pattern.parts().into_iter().for_each(|it| capture(b, it, UNKNOWN));
        }
        _ => _ = walk(b, pattern),
    }
}

/// Gives `read` the last name of `path`, inside an extension of each class before it.
fn qualified(b: &mut Builder, path: Node, read: impl FnOnce(&mut Builder, Node)) {
    let steps: Vec<_> = std::iter::successors(Some(path), |it| it.field("scope")).collect();
    let mut of = None;
    b.within(b.scope, |b| {
        for &step in steps[1..].iter().rev() {
            let class = match (of, step.field("name")) {
                (Some(of), Some(name)) => b.member(of, name, CONSTANT),
                _ => walk(b, step),
            };
            (of, b.scope) = (Some(class), b.nearest(Region::has_members));
            b.enter(Region::Extension);
            b.extend(class);
        }
        read(b, path.field("name").unwrap_or(path));
    });
}

fn class(b: &mut Builder, node: Node) -> Option<()> {
    let base = node.field("superclass").map(|it| b.each(it.parts(), walk));
    qualified(b, node.field("name")?, |b, name| {
        let class = define(b, name, Sort::Type, CONSTANT);
        if node.kind() == "module" {
            b[class].is_unlisted = true;
            b.within(b[class].scope, |b| b.offer(name, Sort::Module));
        }
        // What includes a module has its methods, and so does what it extends.
        let side = if node.kind() == "module" { Side::Either } else { Side::Instance };
        b.scope = b[class].scope;
        // By a common convention, what includes the module around it is extended by it.
        if b.spell(name) == "ClassMethods" && b.scope != ScopeId::FILE {
            let methods = b.expr(Expr::Symbol(class));
            b.base(methods);
        }
        b.inside(class, Region::Type, |b| {
            rails::class(b, name, node.field("superclass"), node.field("body"));
            base.into_iter().for_each(|it| b.base(it));
            b.scoped(Region::Frame, |b| members::read(b, node.field("body"), side));
        });
    });
    Some(())
}

fn method(b: &mut Builder, node: Node) -> Option<()> {
    b.each(node.field("object"), walk);
    let name = node.field("name")?;
    let method = define(b, name, Sort::Function, space_of(b, name));
    b[method].ty = ExprId::NULL;
    if node.kind() == "singleton_method" {
        b[method].side = Side::Static;
    }
    rails::overrides(b, method);
    let last = b.inside(method, Region::Frame, |b| {
        node.field("parameters").into_iter().for_each(|it| parameters(b, it));
        b.each(node.field("body"), walk)
    });
    b.add_type(method, last);
    if b.spell(name) == "initialize" {
        let new = b.within(b[method].scope, |b| b.define_as("new", name, Sort::Function));
        (b[new].inner, b[new].side) = (b[method].inner, Side::Static);
    }
    Some(())
}

fn parameters(b: &mut Builder, list: Node) {
    for part in list.parts() {
        let name = part.field("name").unwrap_or(part);
        let need = match part.kind() {
            "splat_parameter" | "hash_splat_parameter" | "forward_parameter" => Need::Many,
            "block_parameter" => Need::Optional,
            _ if part.field("value").is_some() => Need::Optional,
            _ => Need::One,
        };
        if part.kind() == "destructured_parameter" {
            parameters(b, part);
        } else if name.kind() == "identifier" {
            let default = b.each(part.field("value"), walk);
            let ty = b.guess(default);
            let parameter = b.typed(name, Sort::Parameter, ty);
            let is_keyword = part.kind() == "keyword_parameter";
            b[parameter].space = if is_keyword { LOCAL | VARIABLE } else { LOCAL };
            b[parameter].need = need;
        } else if need != Need::One {
            b.nameless_parameter(part, UNKNOWN, need);
        }
    }
}
