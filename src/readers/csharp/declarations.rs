//! What the declarations of C# define.

use rxref_facts::{Builder, Expr, ExprId, Need, Reach, Region, Side, Sort, Space, SymbolId};

use super::read::{self, field, walk, written};
use crate::tree::{Node, Walking};

const UNKNOWN: ExprId = ExprId::UNKNOWN;

/// `A.B` is `B` inside `A`, whose members it sees.
pub fn namespace(b: &mut Builder, node: Node) {
    let Some(name) = node.field("name") else { return };
    let (outer, names) = (b.scope, name.path("qualified_name"));
    names.last().into_iter().for_each(|&last| b.list_namespace(last));
    names.into_iter().for_each(|name| b.enter_namespace(b.spell(name)));
    b.each(node.parts().into_iter().filter(|&it| it != name), walk);
    if node.field("body").is_some() {
        b.leave(outer, node.end_byte());
    }
}

pub fn using(b: &mut Builder, node: Node) {
    let Some(path) = node.parts().pop() else { return };
    if let Some(alias) = node.field("name") {
        let ty = written(b, path);
        let namespace = b.namespace_of(&path.path("qualified_name"));
        let either = b.expr(Expr::Either(ty, namespace));
        b.import_as(alias, Space::TYPE, either);
    } else {
        let names = path.path("qualified_name");
        let opened = if node.has("static") { written(b, path) } else { b.any_namespace(&names) };
        b.open(opened, false);
    }
}

fn attributes(b: &mut Builder, node: Node) {
    b.each(node.of_kind("attribute_list"), walk);
}

fn has_modifier(b: &Builder, node: Node, word: &str) -> bool {
    node.of_kind("modifier").into_iter().any(|it| b.spell(it) == word)
}

pub fn class(b: &mut Builder, node: Node) {
    attributes(b, node);
    let Some(name) = node.field("name") else { return };
    b.class(name, Space::TYPE, |b| {
        type_parameters(b, node);
        if let Some(list) = node.first("parameter_list") {
            primary_constructor(b, list, node.kind() == "record_declaration");
        }
        for base in node.parts_of("base_list") {
            if base.kind() == "argument_list" {
                read::arguments(b, UNKNOWN, Some(base));
            } else {
                let is_called = base.kind() == "primary_constructor_base_type";
                let ty = b.inherit(|b| {
                    b.each(if is_called { base.field("type") } else { Some(base) }, written)
                });
                read::arguments(b, ty, base.first("argument_list"));
            }
        }
        field(b, node, "body");
    });
}

/// Its parameters are seen in the whole class.  Those of a record are its properties.
fn primary_constructor(b: &mut Builder, list: Node, is_record: bool) {
    let constructor = b.primary_constructor(list, |b| parameters(b, list));
    for parameter in b.parameters_of(constructor) {
        let own = b.twin(parameter, b.spell(b[parameter].span), Sort::Field, Space::VALUE);
        b[own].side = Side::Instance;
        (b[own].is_unlisted, b[own].reach) =
            (!is_record, if is_record { Reach::Any } else { Reach::Bare });
    }
}

fn type_parameters(b: &mut Builder, node: Node) {
    let list = node.parts_of("type_parameter_list");
    list.into_iter().filter_map(|it| it.field("name")).for_each(|it| b.type_parameter(it, UNKNOWN));
    for clause in node.of_kind("type_parameter_constraints_clause") {
        let Some(name) = clause.first("identifier") else { continue };
        b.name(name, Space::TYPE);
        let bounds = b.list(clause.parts().into_iter().filter_map(|it| it.field("type")), written);
        let bound = b.known_of(bounds);
        b.find(b.scope, b.spell(name)).into_iter().for_each(|own| b[own].ty = bound);
    }
}

/// A method, a constructor, a local function or a delegate.
pub fn function(b: &mut Builder, node: Node) {
    attributes(b, node);
    let Some(name) = node.field("name") else { return };
    let is_constructor = node.kind() == "constructor_declaration";
    let sort = if is_constructor { Sort::Constructor } else { Sort::Function };
    if node.kind() == "delegate_declaration" {
        return b.alias(name, |b| {
            type_parameters(b, node);
            b.lambda(node.start_byte(), |b| signature(b, node))
        });
    }
    let function = b.function(name, sort, |b| {
        type_parameters(b, node);
        signature(b, node)
    });
    b[function].is_declaration = has_modifier(b, node, "partial") && node.field("body").is_none();
    if let Some(specifier) = node.first("explicit_interface_specifier") {
        b.children(specifier, written);
    }
    let first = node.field("parameters").and_then(|list| list.named_child(0));
    if first.is_some_and(|it| has_modifier(b, it, "this")) {
        extension_method(b, function);
    }
}

/// Also makes `method` a member of the type of its first parameter, with the other parameters.
fn extension_method(b: &mut Builder, method: SymbolId) {
    let all = b.parameters_of(method);
    let Some((&receiver, rest)) = all.split_first() else { return };
    b.extension(b[receiver].ty, |b| {
        let member = b.twin(method, b.spell(b[method].span), Sort::Function, Space::CALL);
        b[member].side = Side::Instance;
        b.inside(member, Region::Function, |b| {
            for &it in rest {
                let parameter = b.twin(it, b.spell(b[it].span), Sort::Parameter, Space::VALUE);
                b[parameter].need = b[it].need;
            }
        });
    });
}

/// `extension(A a) { ... }`
pub fn extension(b: &mut Builder, node: Node) {
    b.scoped(Region::Block, |b| {
        type_parameters(b, node);
        let receiver = node.first("receiver_parameter");
        let ty = b.each(receiver.and_then(|it| it.field("type")), written);
        receiver.and_then(|it| it.field("name")).map(|name| b.parameter(name, ty, Need::One));
        b.extension(ty, |b| {
            b.each(node.first("extension_body"), walk);
        });
    });
}

/// Reads the parameters and the body of `node`, and returns its result.
pub fn signature(b: &mut Builder, node: Node) -> ExprId {
    let result = b.each(node.field("returns").or(node.field("type")), written);
    for part in node.fields("parameters") {
        match part.kind() {
            "implicit_parameter" => _ = b.parameter(part, UNKNOWN, Need::One),
            _ => parameters(b, part),
        }
    }
    b.set_result(result);
    if let Some(initializer) = node.first("constructor_initializer") {
        let class = if initializer.has("this") { b.this() } else { b.expr(Expr::Super(b.scope)) };
        read::arguments(b, class, initializer.first("argument_list"));
    }
    if let Some(accessors) = node.field("accessors") {
        b.implied_parameter("value", accessors.start_byte(), result);
        b.each(accessors.parts().into_iter().filter_map(|it| it.field("body")), walk);
    }
    let value = b.each(node.field("body").or(node.field("value")).or(node.first("block")), walk);
    b.expect(value, result);
    if result == UNKNOWN { value } else { result }
}

fn parameters(b: &mut Builder, list: Node) {
    for part in list.of_kind("parameter") {
        attributes(b, part);
        let Some(name) = part.field("name") else { continue };
        let ty = b.each(part.field("type"), written);
        b.each(part.parts().pop().filter(|&it| it != name), walk);
        b.parameter(name, ty, if part.has("=") { Need::Optional } else { Need::One });
    }
    // After `params`, the arguments may be one array or its elements.
    if let Some(name) = list.field("name") {
        let ty = b.each(list.field("type"), written);
        b.parameter(name, UNKNOWN, Need::Many);
        b.local(name, ty);
    }
}

/// A property, an event with accessors, or an indexer.
pub fn property(b: &mut Builder, node: Node) {
    attributes(b, node);
    let property = match node.field("name") {
        Some(name) => b.declare(name, Sort::Field, Space::VALUE, UNKNOWN),
        None => b.define_as(read::INDEXER, node.start_byte()..node.start_byte(), Sort::Field),
    };
    b.inside(property, Region::Function, |b| {
        let ty = signature(b, node);
        b[property].ty = ty;
    });
}

/// Fields or locals.
pub fn variables(b: &mut Builder, node: Node, is_constant: bool) {
    let ty = b.each(node.field("type"), written);
    for declarator in node.of_kind("variable_declarator") {
        let Some(name) = declarator.field("name") else { continue };
        let value = b.each(declarator.parts().into_iter().filter(|&it| it != name), walk);
        let variable = b.variable(name, ty, value, 0);
        if is_constant {
            b[variable].sort = Sort::Constant;
        }
    }
}

pub fn fields(b: &mut Builder, node: Node) {
    attributes(b, node);
    let is_constant = has_modifier(b, node, "const");
    node.first("variable_declaration").into_iter().for_each(|it| variables(b, it, is_constant));
}

pub fn enum_member(b: &mut Builder, node: Node) {
    attributes(b, node);
    let own = b.this();
    node.field("name").map(|name| b.declare(name, Sort::Constant, Space::VALUE, own));
    field(b, node, "value");
}
