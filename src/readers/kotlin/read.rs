//! The facts of Kotlin's expressions, types and statements.

use rxref_facts::forms::{CALLED, NAMED};
use rxref_facts::{Arguments, Builder, Expr, ExprId, Kind, Need, Region, Sort, Space, Span, lists};

use super::declarations as declare;
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// The name of a function type's receiver, among its parameters.
const RECEIVER: &str = "this";

/// The receiver of a lambda is sought only in this many scopes, since each one doubles the work.
const MAX_NESTING: usize = 16;

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "identifier" => name(b, node.into(), NAMED),
        "this_expression" => match node.first("identifier") {
            Some(label) if b.is_capital(label) => b.name(label, Space::TYPE),
            Some(_) => UNKNOWN,
            None => this(b),
        },
        "super_expression" => match node.first("user_type") {
            Some(base) => walk(b, base),
            None => b.expr(Expr::Super(b.scope)),
        },
        "navigation_expression" => navigation(b, node, false),
        "callable_reference" => reference(b, node),
        "call_expression" | "constructor_invocation" => invocation(b, node),
        "infix_expression" => {
            let [left, name, right] = node.parts()[..] else { return b.children(node, walk) };
            let (of, mut arguments) = (walk(b, left), Arguments::default());
            arguments.push(right, walk(b, right));
            let method = b.access(Some(of), name, Space::CALL);
            b.call(method, arguments)
        }
        "index_expression" => {
            let parts = b.list(node.parts(), walk);
            b.implied_calls(parts.first().copied().unwrap_or(UNKNOWN), &["get"])
        }
        "lambda_literal" => lambda(b, node, None),
        "anonymous_function" => b.lambda(node.start_byte(), |b| declare::signature(b, node)),
        "object_literal" => b.object(node.start_byte(), |b| declare::class_body(b, node)),
        "unary_expression" if !node.has("!!") => b.children(node, walk),
        "parenthesized_expression"
        | "unary_expression"
        | "as_expression"
        | "annotated_lambda"
        | "annotated_expression"
        | "function_body"
        | "parenthesized_type"
        | "nullable_type"
        | "type_projection"
        | "type_test" => b.each(node.parts(), walk),
        "binary_expression" if node.has("?:") => {
            let choices = b.list(node.parts(), walk);
            b.known_of(choices)
        }
        "is_expression" => {
            let [value, ty] = node.parts()[..] else { return b.children(node, walk) };
            let types = vec![walk(b, value), walk(b, ty)];
            b.narrow(value, types)
        }
        "labeled_expression" if b.spell(node).starts_with("break@") => UNKNOWN,
        "labeled_expression" if b.spell(node).starts_with("continue@") => UNKNOWN,
        "string_literal" | "multiline_string_literal" => string(b, node),
        "number_literal" if b.spell(node).parse::<i32>().is_ok() => b.builtin("Int", &[]),
        "user_type" => user_type(b, node),
        "function_type" => function_type(b, node),
        _ => {
            statement(b, node);
            UNKNOWN
        }
    }
}

fn statement(b: &mut Builder, node: Node) {
    match node.kind() {
        "package_header" => b.package(&dotted(node)),
        "import" => declare::import(b, node),
        "class_declaration" | "object_declaration" => declare::class(b, node),
        "companion_object" => declare::companion(b, node),
        "function_declaration" => declare::function(b, node),
        "property_declaration" => declare::property(b, node),
        "secondary_constructor" => _ = b.constructor(node, |b| declare::signature(b, node)),
        "anonymous_initializer" => _ = b.initializing(|b| b.children(node, walk)),
        "enum_entry" => declare::enum_entry(b, node),
        "type_alias" => declare::alias(b, node),
        "return_expression" => {
            let value = node.parts().pop().filter(|&it| Some(it) != node.field("label"));
            b.each(value, walk);
        }
        "block" => _ = b.scoped(Region::Block, |b| b.children(node, walk)),
        "for_statement" => b.scoped(Region::Block, |b| for_each(b, node)),
        "when_expression" => b.scoped(Region::Block, |b| when(b, node)),
        "catch_block" => b.scoped(Region::Block, |b| {
            let ty = b.each(declare::written(node), walk);
            node.first("identifier").map(|name| b.local(name, ty));
            b.each(node.first("block"), walk);
        }),
        _ => _ = b.children(node, walk),
    }
}

/// The names of the package or import `node`.
pub fn dotted(node: Node) -> Vec<Node> {
    node.parts_of("qualified_identifier")
}

/// A bare name.  A local hides the members of the receivers of lambdas, however near those are.
fn name(b: &mut Builder, name: Span, spaces: [Space; 2]) -> ExprId {
    match b.spell(name) {
        "null" => return UNKNOWN,
        "true" | "false" => return b.builtin("Boolean", &[]),
        _ => {}
    }
    let local = b.bound(b.spell(name)).filter(|&it| b[it].space.meets(spaces[0]));
    b.within(local.map_or(b.scope, |it| b[it].scope), |b| b.access_in(None, name, spaces))
}

fn this(b: &mut Builder) -> ExprId {
    let scopes = b.facts().outward(b.scope).take_while(|&it| b[it].kind.is_code());
    let receiver = scopes.filter_map(|scope| b.find(scope, RECEIVER)).next();
    receiver.map(|it| b[it].ty).unwrap_or_else(|| b.this())
}

/// `a.name`.  A property may be a getter of Java's.
fn navigation(b: &mut Builder, node: Node, is_called: bool) -> ExprId {
    let [object, name] = node.parts()[..] else { return b.children(node, walk) };
    let mut of = walk(b, operand(object));
    if b.is_capital(name) {
        of = b.or_namespace(of, &object.path("navigation_expression"));
    }
    if is_called || node.has("::") {
        return b.access_in(Some(of), name, CALLED);
    }
    let name = b.unquoted(name);
    let of = b.receiver(of, name);
    let own = b.usage(b.spell(name), name.start, NAMED[0]);
    let getter = b.usage(&declare::accessor("get", b.spell(name)), name.start, Space::CALL);
    let [own, getter] = [own, getter].map(|used| b.expr(Expr::Member(of, used)));
    let either = b.expr(Expr::Either(own, getter));
    b.used(name, either)
}

/// The grammar binds a prefix such as `!` more tightly than a dot or a call.
fn operand(node: Node) -> Node {
    let is_prefixed = node.kind() == "unary_expression" && node.child(0) != node.named_child(0);
    node.named_child(0).filter(|_| is_prefixed).map_or(node, operand)
}

/// `::name`, `A<B>::name` or `A::class`.
fn reference(b: &mut Builder, node: Node) -> ExprId {
    let of = declare::written(node).map(|ty| walk(b, ty));
    node.first("identifier").map(|name| b.access_in(of, name, CALLED));
    UNKNOWN
}

fn invocation(b: &mut Builder, node: Node) -> ExprId {
    // A lambda after the parentheses is parsed as a second call.
    let inner = node.named_child(0).filter(|it| it.kind() == "call_expression");
    let inner = inner.filter(|it| !node.has("value_arguments") && !it.has("annotated_lambda"));
    let head = inner.unwrap_or(node);
    let Some(function) = head.named_child(0).map(operand) else { return UNKNOWN };
    let (callee, name) = match function.kind() {
        "identifier" => (name(b, function.into(), CALLED), Some(function)),
        "navigation_expression" => (navigation(b, function, true), function.parts().pop()),
        _ => (walk(b, function), None),
    };
    let types = b.list(head.first("type_arguments").map_or(Vec::new(), Node::parts), walk);
    let generic = b.applied(callee, types);
    let mut arguments = arguments(b, generic, head);
    let last = node.first("annotated_lambda").and_then(|it| it.first("lambda_literal"));
    let (name, subject) =
        (name.map_or("", |it| b.spell(it)), subject(b, callee, &arguments.values()));
    let is_scoping = lists("let also takeIf takeUnless use apply run with", name);
    let given = subject.filter(|_| is_scoping).map(|it| (it, lists("apply run with", name)));
    b.add_arguments(&mut arguments, last, |b, it| b.at(it, |b| lambda(b, it, given)));
    let call = b.call(generic, arguments);
    given.filter(|_| lists("also apply takeIf takeUnless", name)).map_or(call, |it| it.0)
}

/// The receiver of a call, or else its first argument.
fn subject(b: &Builder, callee: ExprId, arguments: &[ExprId]) -> Option<ExprId> {
    match b.facts().form(callee) {
        Expr::Member(of, _) => Some(*of),
        _ => arguments.first().copied(),
    }
}

pub fn arguments(b: &mut Builder, callee: ExprId, node: Node) -> Arguments {
    b.arguments(node.first("value_arguments"), |b, argument| match argument.parts()[..] {
        [name, value] if argument.has("=") => {
            let value = walk(b, value);
            b.named_argument(callee, name, value)
        }
        _ => b.each(argument.parts(), walk),
    })
}

/// `given` is what a scope function such as `let` passes, and whether that is the receiver.
fn lambda(b: &mut Builder, node: Node, given: Option<(ExprId, bool)>) -> ExprId {
    let (at, outer) = (node.start_byte(), this(b));
    b.lambda(at, |b| {
        match given {
            Some((receiver, true)) => receive(b, at, receiver, receiver),
            None if b.facts().outward(b.scope).nth(MAX_NESTING).is_none() => {
                let expected = b[b.scope].owner.map_or(UNKNOWN, |it| b.expr(Expr::Expected(it)));
                let used = b.usage(RECEIVER, 0, Space::ANY);
                let receiver = b.expr(Expr::Keyword(expected, used));
                let this = b.expr(Expr::Either(receiver, outer));
                receive(b, at, receiver, this);
            }
            _ => {}
        }
        let (mut parts, ty) = (node.parts(), given.map_or(UNKNOWN, |it| it.0));
        let has_it = || b.spell(node).split(|it: char| !it.is_alphanumeric()).any(|it| it == "it");
        if let Some(list) = node.first("lambda_parameters") {
            parts.retain(|&it| it != list);
            list.parts().into_iter().for_each(|part| lambda_parameter(b, part, ty));
        } else if given.is_none_or(|it| !it.1) && has_it() {
            b.implied_parameter("it", at, ty);
        }
        b.each(parts, walk)
    })
}

fn receive(b: &mut Builder, at: usize, receiver: ExprId, this: ExprId) {
    b.open(receiver, false);
    let symbol = b.define_as(RECEIVER, at..at, Sort::Variable);
    b[symbol].ty = this;
}

fn lambda_parameter(b: &mut Builder, node: Node, given: ExprId) {
    let Some(name) = node.first("identifier") else { return declare::bind(b, node, UNKNOWN, 0) };
    let ty = declare::written(node).map_or(given, |ty| walk(b, ty));
    b.parameter(name, ty, Need::One);
}

/// The grammar leaves a plain `$name` as text.
fn string(b: &mut Builder, node: Node) -> ExprId {
    for part in node.parts() {
        let (start, text) = (part.start_byte(), b.spell(part));
        if part.kind() == "interpolation" {
            b.children(part, walk);
        } else if b.text[..start].ends_with('$') && !b.text[..start].ends_with("\\$") {
            let length = text.find(|it: char| !it.is_alphanumeric() && it != '_');
            let span = Span::from(start..start + length.unwrap_or(text.len()));
            if text.starts_with(|it: char| it.is_alphabetic() || it == '_') {
                b.prose(span, Kind::Code);
                name(b, span, NAMED);
            }
        }
    }
    b.builtin("String", &[])
}

fn user_type(b: &mut Builder, node: Node) -> ExprId {
    let ty = b.qualified(&node.of_kind("identifier"), Space::TYPE);
    let lists = node.of_kind("type_arguments").into_iter();
    let arguments = lists.fold(Vec::new(), |_, list| b.list(list.parts(), walk));
    // It says nothing of what a value is.
    if b.spell(node) == "Any" { UNKNOWN } else { b.applied(ty, arguments) }
}

fn function_type(b: &mut Builder, node: Node) -> ExprId {
    let (at, parts) = (node.start_byte(), node.parts());
    let Some(list) = parts.iter().position(|it| it.kind() == "function_type_parameters") else {
        return b.children(node, walk);
    };
    b.lambda(at, |b| {
        for part in parts[list].parts() {
            let ty = b.each(
                if part.kind() == "parameter" { part.parts().pop() } else { Some(part) },
                walk,
            );
            b.nameless_parameter(part, ty, Need::One);
        }
        let receiver = b.each(parts[..list].iter().copied(), walk);
        if receiver != UNKNOWN {
            b.implied_parameter(RECEIVER, at, receiver);
        }
        b.each(parts[list + 1..].iter().copied(), walk)
    })
}

fn for_each(b: &mut Builder, node: Node) {
    let parts = node.parts();
    let at = parts.iter().position(|it| it.kind().ends_with("variable_declaration"));
    let Some([each, all, body @ ..]) = at.map(|at| &parts[at..]) else { return };
    let (from, all) = (all.end_byte(), walk(b, *all));
    let element = b.implied_calls(all, &["iterator", "next"]);
    declare::bind(b, *each, element, from);
    b.each(body.iter().copied(), walk);
}

fn when(b: &mut Builder, node: Node) {
    let subject = node.first("when_subject");
    let mut name = subject.and_then(|it| it.parts().pop());
    let value = b.each(name, walk);
    if let Some(variable) = subject.and_then(|it| it.first("variable_declaration")) {
        declare::bind(b, variable, value, name.map_or(0, |it| it.end_byte()));
        name = variable.first("identifier");
    }
    for entry in node.of_kind("when_entry") {
        b.block_at(entry, |b| {
            let (tests, rest): (Vec<_>, Vec<_>) =
                entry.parts().into_iter().partition(|it| it.kind() == "type_test" && it.has("is"));
            let types = b.list(tests, walk);
            name.filter(|_| types.len() == 1).map(|name| b.narrow(name, types));
            b.each(rest, walk);
        });
    }
}
