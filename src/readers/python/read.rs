//! Python's statements, expressions and bindings.

use rxref_facts::{
    Arguments, Builder, Expr, ExprId, Reach, Region, ScopeId, Side, Sort, Space, SymbolId, lists,
};

use super::declarations::{definition, function, hide};
use super::pytest::{self, FIXTURE};
use super::types::annotation;
use crate::tree::{Node, Walking};

pub const UNKNOWN: ExprId = ExprId::UNKNOWN;

pub fn module(b: &mut Builder, root: Node) -> ExprId {
    b.mark_prose(root, "comment", "string", "interpolation");
    b.children(root, walk)
}

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    let field = |b: &mut Builder, name| b.each(node.field(name), walk);
    match node.kind() {
        "identifier" => return b.name(node, Space::ANY),
        "attribute" => {
            let object = field(b, "object");
            return node
                .field("attribute")
                .map_or(UNKNOWN, |name| b.member(object, name, Space::ANY));
        }
        "call" => return call(b, node),
        "subscript" => {
            let (value, _) = (field(b, "value"), b.each(node.fields("subscript"), walk));
            let index = node.field("subscript");
            let item = b.implied_calls(value, &["__getitem__"]);
            return match index.map(|it| (it.kind(), b.spell(it).parse())) {
                Some(("slice", _)) => value,
                Some((_, Ok(index))) => {
                    let part = b.expr(Expr::Nth(value, index));
                    b.expr(Expr::Either(part, item))
                }
                _ => item,
            };
        }
        "await" => {
            let value = b.each(node.parts(), walk);
            return b.step(value, "__awaited__");
        }
        "parenthesized_expression" => return b.each(node.parts(), walk),
        "boolean_operator" | "conditional_expression" => {
            let parts = b.list(node.parts(), walk);
            return b
                .any_of([parts.first(), parts.last()].into_iter().flatten().copied().collect());
        }
        "none" => return ExprId::NULL,
        "binary_operator" => {
            // Only of a literal is it known what its operators give.
            let (left, _) = (field(b, "left"), field(b, "right"));
            let is_literal = matches!(b.facts()[b.facts().head(left)], Expr::Builtin(_));
            return if is_literal { left } else { b.guess(left) };
        }
        "tuple" | "expression_list" => {
            let parts = b.list(node.parts(), walk);
            return b.expr(Expr::Tuple(parts));
        }
        "list" | "set" => {
            let parts = b.list(node.parts(), walk);
            let element = b.any_of(parts);
            return b.builtin(node.kind(), &[element]);
        }
        "string" | "concatenated_string" | "dictionary" | "integer" | "float" => {
            b.children(node, walk);
            let ty = match node.kind() {
                "dictionary" => "dict",
                "integer" => "int",
                "float" => "float",
                _ => "str",
            };
            return b.builtin(ty, &[]);
        }
        "list_comprehension"
        | "set_comprehension"
        | "dictionary_comprehension"
        | "generator_expression" => {
            return comprehension(b, node);
        }
        "lambda" => {
            let (lambda, expr) = b.anonymous(node.start_byte(), Sort::Function);
            function(b, node, lambda, false);
            return expr;
        }
        "assignment" => return assignment(b, node),
        "named_expression" => {
            let (value, scope) = (field(b, "value"), b.nearest(|kind| kind != Region::Block));
            b.within(scope, |b| node.field("name").map(|name| bind(b, name, value)));
            return value;
        }
        "type" => return annotation(b, node),
        "function_definition" | "class_definition" => definition(b, node, &[]),
        "decorated_definition" => {
            let decorators: Vec<_> =
                node.parts().into_iter().filter(|it| it.kind() == "decorator").collect();
            for decorator in decorators.iter().filter_map(|it| it.named_child(0)) {
                let callee = walk(b, decorator);
                b.call(callee, Arguments::default());
            }
            let names: Vec<_> = decorators
                .iter()
                .filter_map(|it| it.named_child(0))
                .map(|it| b.spell(it).rsplit('.').next().unwrap_or(""))
                .collect();
            node.field("definition")
                .into_iter()
                .for_each(|it| b.at(it, |b| definition(b, it, &names)));
        }
        "for_statement" | "for_in_clause" => {
            let all = field(b, "right");
            iterate(b, node, all);
            b.each([node.field("body"), node.field("alternative")].into_iter().flatten(), walk);
        }
        "as_pattern" => as_pattern(b, node),
        "return_statement" => {
            let (value, scope) =
                (b.list(node.parts(), walk).pop(), b.nearest(|kind| kind == Region::Function));
            let is_bare = |it: Node| it.field("return_type").is_none();
            let function = std::iter::successors(node.parent(), Node::parent)
                .find(|it| it.kind() == "function_definition");
            if let Some((owner, value)) =
                b[scope].owner.filter(|_| function.is_some_and(is_bare)).zip(value)
            {
                b.add_type(owner, value);
            }
        }
        "yield" => {
            let (value, at) = (b.each(node.parts(), walk), node.start_byte());
            let scope = b.nearest(|kind| kind == Region::Function);
            let yielded = b.within(scope, |b| b.define_as("yield", at..at, Sort::Variable));
            b[yielded].ty = value;
        }
        "global_statement" | "nonlocal_statement" => {
            let outer =
                if node.kind() == "global_statement" { ScopeId::FILE } else { b[b.scope].parent };
            for name in node.parts() {
                let shared = b.within(outer, |b| b.name(name, Space::ANY));
                b.typed(name, Sort::Import, shared);
            }
        }
        "import_statement" | "import_from_statement" => import(b, node),
        "case_pattern" => pattern(b, node),
        "type_alias_statement" => {
            let name =
                node.field("left").and_then(|it| it.covering(it.start_byte()..it.start_byte() + 1));
            let value = field(b, "right");
            name.into_iter().for_each(|name| _ = b.typed(name, Sort::Alias, value));
        }
        _ => _ = b.children(node, walk),
    }
    UNKNOWN
}

fn call(b: &mut Builder, node: Node) -> ExprId {
    let Some(function) = node.field("function") else { return UNKNOWN };
    let (callee, list) = (walk(b, function), node.field("arguments"));
    let mut arguments = list.map(Arguments::within).unwrap_or_default();
    let parts = list
        .map_or(Vec::new(), |it| if it.kind() == "argument_list" { it.parts() } else { vec![it] });
    let is_cast = matches!(b.spell(function), "cast" | "typing.cast" | "t.cast");
    for part in parts {
        let value = match part.field("name").filter(|_| part.kind() == "keyword_argument") {
            Some(name) => (b.keyword(callee, name), b.each(part.field("value"), walk)).0,
            None if is_cast && arguments.items.is_empty() => annotation(b, part),
            None => walk(b, part),
        };
        arguments.push(part, value);
    }
    let first = arguments.get(0);
    let call = b.call(callee, arguments);
    match first {
        _ if let Some(fixture) = pytest::call(b, node) => fixture,
        _ if b.spell(function) == "super" => b.expr(Expr::Super(b.scope)),
        Some(ty) if is_cast || b.spell(function) == "type" => ty,
        _ => call,
    }
}

fn comprehension(b: &mut Builder, node: Node) -> ExprId {
    let body = node.field("body");
    let clauses: Vec<_> = node.parts().into_iter().filter(|&it| Some(it) != body).collect();
    // In `[x for x in x]` the last is the outer one.
    let all = b.each(clauses.first().and_then(|it| it.field("right")), walk);
    let element = b.scoped(Region::Block, |b| {
        clauses.first().into_iter().for_each(|&first| iterate(b, first, all));
        b.each(clauses.iter().skip(1).copied(), walk);
        b.each(body, walk)
    });
    let ty = match node.kind() {
        "dictionary_comprehension" => "dict",
        "set_comprehension" => "set",
        _ => "list",
    };
    b.builtin(ty, &[element])
}

/// Binds the target of the loop `node` to the elements of `all`.
fn iterate(b: &mut Builder, node: Node, all: ExprId) {
    let each = b.implied_calls(all, &["__iter__", "__next__"]);
    let is_local = b[b.scope].kind == Region::Function;
    let is_variable = |b: &Builder, name| {
        b.find(b.scope, b.spell(name)).is_some_and(|it| b[it].sort == Sort::Variable)
    };
    match node.field("left") {
        Some(name) if is_local && is_variable(b, name) => b.rebind(name, each),
        target => target.into_iter().for_each(|it| bind(b, it, each)),
    }
}

fn assignment(b: &mut Builder, node: Node) -> ExprId {
    let (written, right) = (node.field("type"), node.field("right"));
    let is_alias = written.is_some_and(|it| b.spell(it).ends_with("TypeAlias"))
        || b.scope == ScopeId::FILE && right.is_some_and(|it| is_generic(b, it));
    let (ty, value) =
        (b.each(written, annotation), b.each(right, if is_alias { annotation } else { walk }));
    let Some(left) = node.field("left") else { return value };
    let callee = right.and_then(|it| it.field("function"));
    // What a type variable stands for is not written here.
    let is_open = callee.is_some_and(|it| b.spell(it).ends_with("TypeVar"));
    bind(b, left, if written.is_some() && !is_alias || is_open { ty } else { value });
    value
}

/// Whether `node` is plainly a generic type, as in `Pair = tuple[A, B]`.
fn is_generic(b: &Builder, node: Node) -> bool {
    let head = node.field("value").filter(|_| node.kind() == "subscript").map(|it| b.spell(it));
    head.and_then(|it| it.rsplit('.').next())
        .is_some_and(|it| lists("Union Optional Callable List Dict Tuple list dict tuple", it))
}

/// Assigns a `value` to the `target`.
fn bind(b: &mut Builder, target: Node, value: ExprId) {
    match target.kind() {
        "identifier" => {
            let sort = if b[b.scope].kind == Region::Type { Sort::Field } else { Sort::Variable };
            let known = b
                .find(b.scope, b.spell(target))
                .filter(|&it| b[it].sort != Sort::Variable && b[it].sort != sort);
            match known {
                Some(known) => reassign(b, known, target, value),
                None => {
                    let symbol = b.assign(target, sort, value);
                    (sort == Sort::Field).then(|| hide(b, symbol));
                    b.settle(symbol, target);
                }
            }
        }
        "attribute"
            if target.field("object").is_some_and(|it| matches!(b.spell(it), "self" | "cls")) =>
        {
            let (class, name) = (b.nearest(|kind| kind == Region::Type), target.field("attribute"));
            let Some(name) = name.filter(|_| class != ScopeId::FILE) else {
                walk(b, target);
                return;
            };
            let known = b.find(class, b.spell(name));
            if let Some(known) =
                known.filter(|&it| b[it].sort != Sort::Field || b[it].reach == Reach::Any)
            {
                // What the class has written of its attribute holds for all its code.
                let is_typed = b.text[b[known].span.range().end..].starts_with(':');
                (b[known].inner.is_none() && !is_typed).then(|| b.add_type(known, value));
                walk(b, target);
                return;
            }
            b.each(target.field("object"), walk);
            let field = b.within(class, |b| b.assign(name, Sort::Field, value));
            let is_own = target.field("object").is_some_and(|it| b.spell(it) == "self");
            b[field].side = if is_own { Side::Instance } else { Side::Either };
            b[field].reach = Reach::Member;
            hide(b, field);
        }
        "pattern_list" | "tuple_pattern" | "list_pattern" | "tuple" | "list" => {
            for (index, part) in (0..).zip(target.parts()) {
                let value = b.expr(Expr::Nth(value, index));
                bind(b, part, value);
            }
        }
        "as_pattern_target" | "parenthesized_expression" => {
            target.parts().into_iter().for_each(|it| bind(b, it, value))
        }
        "list_splat_pattern" => target.parts().into_iter().for_each(|it| bind(b, it, UNKNOWN)),
        _ => _ = walk(b, target),
    }
}

/// Assigns a `value` to `name`, which is the parameter, import or definition `known`.
fn reassign(b: &mut Builder, known: SymbolId, name: Node, value: ExprId) {
    match b.facts()[b[known].ty] {
        _ if b[known].sort == Sort::Parameter => b.add_type(known, value),
        Expr::Name(shared) if b[known].sort == Sort::Import => {
            return b.assign_outside(shared.scope, name, Space::ANY, value);
        }
        _ => {}
    }
    walk(b, name);
}

/// `with a as b`, and `except A as b`.
fn as_pattern(b: &mut Builder, node: Node) {
    let mut value = b.each(node.named_child(0), walk);
    if node.parent().is_some_and(|it| it.kind() == "with_item") {
        value = b.step(value, "__enter__");
    }
    node.field("alias").into_iter().for_each(|alias| bind(b, alias, value));
}

fn pattern(b: &mut Builder, node: Node) {
    let parts = node.parts();
    match (node.kind(), &parts[..]) {
        ("dotted_name", &[name]) | ("splat_pattern", &[name]) => bind(b, name, UNKNOWN),
        ("dotted_name", _) => _ = dotted(b, node),
        ("identifier", _) => bind(b, node, UNKNOWN),
        ("class_pattern", [class, rest @ ..]) => {
            let class = dotted(b, *class);
            for part in rest.iter().flat_map(|it| it.parts()) {
                match (part.kind(), &part.parts()[..]) {
                    ("keyword_pattern", [name, rest @ ..]) => {
                        b.member(class, *name, Space::ANY);
                        rest.iter().for_each(|&it| pattern(b, it));
                    }
                    _ => pattern(b, part),
                }
            }
        }
        _ => parts.into_iter().for_each(|part| pattern(b, part)),
    }
}

fn dotted(b: &mut Builder, node: Node) -> ExprId {
    let mut names = node.parts().into_iter();
    let first = b.each(names.next(), walk);
    names.fold(first, |of, name| b.member(of, name, Space::ANY))
}

fn import(b: &mut Builder, node: Node) {
    // The module of each start of a dotted name.
    let modules = |b: &mut Builder, path: Node| {
        let names = path.first("dotted_name").unwrap_or(path).parts();
        let mut modules = Vec::new();
        for name in names.into_iter().filter(|it| it.kind() == "identifier") {
            let module = b.module(b.spell(path.start_byte()..name.end_byte()));
            modules.push(b.used(name, module));
        }
        if modules.is_empty() {
            modules.push(b.module(&format!("{}/", b.spell(path))));
        }
        modules
    };
    let from = node.field("module_name").and_then(|path| modules(b, path).pop());
    if let Some(from) = from.filter(|_| node.has("wildcard_import")) {
        b.open(from, true);
    }
    for item in node.fields("name") {
        let (path, alias) = (item.field("name").unwrap_or(item), item.field("alias"));
        let target = match from {
            Some(from) => b.member(from, path, Space::ANY),
            None => {
                let modules = modules(b, path);
                if alias.is_some() { modules[modules.len() - 1] } else { modules[0] }
            }
        };
        let import = b.typed(alias.or(path.named_child(0)).unwrap_or(path), Sort::Import, target);
        b[import].is_declaration = alias.is_some();
        b[import].space = if from.is_some() { Space::ANY | FIXTURE } else { Space::ANY };
    }
}
