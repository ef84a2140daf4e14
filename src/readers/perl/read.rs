//! Perl's subroutines, variables and calls.  Each sigil has a space of its own.

use rxref_facts::{
    Arguments, Builder, Expr, ExprId, Need, Reach, Region, Sort, Space, Span, lists,
};

use super::packages::{self, in_package, split};
use crate::tree::{self, Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;
const ARRAY: Space = Space::TYPE;
const HASH: Space = Space::MACRO;

/// The builtins that the grammar takes for any call.  A method of such a name does not hide them.
const BUILTINS: &str =
    "accept bind binmode bless chmod chown connect die exec flock index join kill
    link listen mkdir open pack pipe print printf push read recv rename reverse say seek select send
    shutdown socket splice split sprintf substr symlink system truncate unlink unpack unshift warn";

pub fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match node.kind() {
        "scalar"
        | "array"
        | "hash"
        | "arraylen"
        | "container_variable"
        | "slice_container_variable"
        | "keyval_container_variable" => return variable(b, node),
        "function" | "bareword" => return subroutine_name(b, node),
        "method_call_expression" => return method_call(b, node).unwrap_or(UNKNOWN),
        "func0op_call_expression" if lists("__PACKAGE__ __CLASS__", b.spell(node)) => {
            return b.this();
        }
        "parenthesized_expression" => return b.each(node.parts(), walk),
        "function_call_expression" | "ambiguous_function_call_expression" => _ = call(b, node),
        "package_statement" | "class_statement" | "role_statement" => {
            _ = packages::definition(b, node)
        }
        "use_statement" => _ = packages::use_statement(b, node),
        "require_expression" => require(b, node),
        "subroutine_declaration_statement"
        | "method_declaration_statement"
        | "anonymous_subroutine_expression"
        | "anonymous_method_expression" => subroutine(b, node),
        "assignment_expression" => _ = assignment(b, node),
        "variable_declaration" => declaration(b, node, ExprId::NULL, node.end_byte()),
        "mandatory_parameter" | "optional_parameter" | "named_parameter" | "slurpy_parameter" => {
            let default = b.each(node.field("default"), walk);
            let (ty, need) = (b.guess(default), need(node));
            node.named_child(0).inspect(|&it| lexical(b, it, ty, node.end_byte()));
            if !lists("$self $class", b.spell(node)) {
                b.nameless_parameter(node, UNKNOWN, need);
            }
        }
        "for_statement" | "try_statement" => _ = b.block(|b| with_variables(b, node)),
        "block" | "conditional_statement" | "loop_statement" | "cstyle_for_statement" => {
            b.block(|b| b.children(node, walk));
        }
        "statement_label" => {
            let label = node.field("label").map(|it| b.define(it, Sort::Label));
            label.inspect(|&it| b[it].from = node.start_byte() as u32);
            b.children(node, walk);
        }
        "label" => _ = b.name(node, Space::LABEL),
        "format_statement" => _ = node.field("name").inspect(|&it| b.offer(it, Sort::Constant)),
        _ => _ = b.children(node, walk),
    }
    UNKNOWN
}

fn need(parameter: Node) -> Need {
    match parameter.kind() {
        "slurpy_parameter" => Need::Many,
        _ if parameter.has("=") || parameter.field("default").is_some() => Need::Optional,
        _ => Need::One,
    }
}

/// A name less its sigil, and the space that this gives it.
pub fn sigil(b: &Builder, word: Span) -> (Span, Space) {
    let space = match b.spell(word).as_bytes() {
        [b'$', b'#', ..] | [b'@', ..] => ARRAY,
        [b'$', ..] => Space::VALUE,
        [b'%', ..] => HASH,
        _ => Space::CALL,
    };
    (b.trimmed(word, &['$', '#', '@', '%', '&', '{', '}']), space)
}

fn variable(b: &mut Builder, node: Node) -> ExprId {
    let Some(name) = node.first("varname").filter(|it| it.named_child_count() == 0) else {
        return b.children(node, walk);
    };
    // In `$a[0]` and `@a{1}`, the brackets tell what `a` is.
    let space = match node.parent().filter(|_| node.kind().ends_with("container_variable")) {
        Some(parent) if parent.field("hash") == Some(node) => HASH,
        Some(_) => ARRAY,
        None => sigil(b, node.into()).1,
    };
    qualified(b, name.into(), space)
}

fn qualified(b: &mut Builder, whole: Span, space: Space) -> ExprId {
    let (qualifier, name) = split(b, whole);
    let package = qualifier.map(|it| packages::reference(b, it));
    b.access(package, name, space)
}

fn subroutine_name(b: &mut Builder, node: Node) -> ExprId {
    match node.first("varname") {
        Some(name) if name.named_child_count() > 0 => b.children(name, walk),
        None if node.named_child_count() > 0 || lists(BUILTINS, b.spell(node)) => {
            b.children(node, walk)
        }
        name => qualified(b, name.unwrap_or(node).into(), Space::CALL),
    }
}

fn call(b: &mut Builder, node: Node) -> Option<()> {
    let function = node.field("function")?;
    let callee = walk(b, function);
    node.field("arguments").inspect(|&it| packages::describe(b, b.spell(function), it));
    let arguments = arguments(b, node, function);
    b.call(callee, arguments);
    Some(())
}

/// What follows the `name` in the call `node`.
fn arguments(b: &mut Builder, node: Node, name: Node) -> Arguments {
    let mut rest = node.every();
    rest.retain(|it| it.start_byte() >= name.end_byte());
    let mut arguments = Arguments::within(tree::span(&rest));
    let parts = rest.into_iter().filter(|it| it.is_named() && !it.is_extra());
    b.add_arguments(&mut arguments, parts.flat_map(packages::items), walk);
    arguments
}

fn method_call(b: &mut Builder, node: Node) -> Option<ExprId> {
    let (invocant, method) = (node.field("invocant")?, node.field("method")?);
    let of = match invocant.kind() {
        "bareword" => packages::reference(b, invocant.into()),
        _ => walk(b, invocant),
    };
    let arguments = arguments(b, node, method);
    if method.named_child_count() > 0 {
        return Some(b.children(method, walk));
    }
    let (qualifier, name) = split(b, method.into());
    let searched = match qualifier {
        Some(it) if b.spell(it) == "SUPER" => b.expr(Expr::Super(b.scope)),
        Some(package) => packages::reference(b, package),
        None => of,
    };
    let callee = b.member(searched, name, Space::CALL);
    b.call(callee, arguments);
    (b.spell(name) == "new").then_some(of)
}

fn require(b: &mut Builder, node: Node) {
    match node.named_child(0).map(|it| (it, it.field("content"))) {
        Some((name, _)) if name.kind() == "bareword" => _ = packages::reference(b, name.into()),
        Some((_, Some(path))) if path.named_child_count() == 0 => _ = b.path(path),
        _ => _ = b.children(node, walk),
    }
}

fn subroutine(b: &mut Builder, node: Node) {
    let name = node.field("name");
    let mut own = None;
    if let Some((qualifier, name)) = name.map(|it| split(b, it.into())) {
        let declare = |b: &mut Builder| b.declare(name, Sort::Function, Space::CALL, UNKNOWN);
        match qualifier {
            Some(package) => elsewhere(b, package, name),
            None => {
                let symbol = if node.field("lexical").is_some() {
                    declare(b)
                } else {
                    in_package(b, declare)
                };
                b[symbol].is_declaration = node.field("body").is_none();
                own = Some(symbol);
            }
        }
    }
    let read = |b: &mut Builder| {
        if node.kind().contains("method") {
            let this = b.define_as("self", node.start_byte()..node.start_byte(), Sort::Variable);
            b[this].ty = b.this();
        }
        b.each(node.parts().into_iter().filter(|&it| Some(it) != name), walk)
    };
    match own {
        Some(own) => b.inside(own, Region::Function, read),
        None => b.scoped(Region::Function, read),
    };
}

/// A subroutine that is added to another package.
fn elsewhere(b: &mut Builder, package: Span, name: Span) {
    let package = packages::reference(b, package);
    b.extension(package, |b| b.namesake(name, Sort::Function));
}

fn assignment(b: &mut Builder, node: Node) -> Option<()> {
    let (left, right) = (node.field("left")?, node.field("right")?);
    let value = walk(b, right);
    if b.spell(left).ends_with("@ISA") {
        packages::bases(b, &packages::words(b, right));
    }
    match (left.kind(), left.first("varname").filter(|it| it.named_child_count() == 0)) {
        ("variable_declaration", _) => declaration(b, left, value, node.end_byte()),
        ("glob", Some(name)) => match split(b, name.into()) {
            (Some(package), name) => elsewhere(b, package, name),
            _ => _ = in_package(b, |b| b.declare(name, Sort::Function, Space::CALL, UNKNOWN)),
        },
        ("scalar", Some(name)) => {
            b.latest(b.spell(name), Space::VALUE).inspect(|&it| b.add_type(it, value));
            walk(b, left);
        }
        _ => _ = walk(b, left),
    }
    Some(())
}

fn declaration(b: &mut Builder, node: Node, value: ExprId, from: usize) {
    for variable in node.fields("variable").into_iter().chain(node.fields("variables")) {
        match variable.kind() {
            "variable_group" => declaration(b, variable, UNKNOWN, from),
            "undef_expression" => {}
            _ if node.has("our") => global(b, variable.into()),
            _ => lexical(
                b,
                variable,
                if node.field("variable").is_some() { value } else { UNKNOWN },
                from,
            ),
        }
    }
}

/// The package's variable `word`, which `our` may declare many times.
pub fn global(b: &mut Builder, word: Span) {
    let (name, space) = sigil(b, word);
    in_package(b, |b| {
        let known = b
            .latest(b.spell(name), space)
            .filter(|&it| b[it].scope == b.scope && b[it].reach == Reach::Any);
        match known {
            Some(known) => _ = b.again(name, known),
            None => _ = b.declare(name, Sort::Variable, space, UNKNOWN),
        }
    });
}

/// By convention, `$self` and `$class` are of the package that they stand in.
fn lexical(b: &mut Builder, variable: Node, value: ExprId, from: usize) {
    let (name, space) = sigil(b, variable.into());
    let ty = if lists("$self $class", b.spell(variable)) && matches!(value, UNKNOWN | ExprId::NULL)
    {
        b.this()
    } else {
        value
    };
    let symbol = b.declare(name, Sort::Variable, space, ty);
    (b[symbol].from, b[symbol].reach) = (from as u32, Reach::Bare);
}

/// `for my $a (…)` and `catch ($e)`.
fn with_variables(b: &mut Builder, node: Node) {
    let fields = if node.has("my") { &["variable", "variables"][..] } else { &["catch_expr"] };
    let variables: Vec<_> = fields.iter().flat_map(|it| node.fields(it)).collect();
    for part in node.parts() {
        if variables.contains(&part) {
            lexical(b, part, UNKNOWN, node.field("list").unwrap_or(part).end_byte());
        } else {
            walk(b, part);
        }
    }
}
