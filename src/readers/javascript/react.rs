//! React: a component has its properties also where it is wrapped, or typed by the library.

use rxref_facts::{Builder, Expr, ExprId, Reach, Region, Sort, lists};

use super::read::hidden;
use super::{UNKNOWN, objects};
use crate::tree::Node;

/// The functions whose result is called as their first argument is.
const WRAPPERS: &str = "forwardRef memo observer styled useCallback withRouter";
const FUNCTION_TYPES: &str = "ComponentType FC FunctionComponent VFC";
const CLASSES: &str = "Component PureComponent";

/// What a call of `function` gives, if that wraps a component.  `callee` has its type arguments.
pub fn wrapped(b: &mut Builder, function: Node, callee: ExprId, first: ExprId) -> Option<ExprId> {
    let name = last_name(b, function);
    let is_connected = function.field("function").is_some_and(|it| last_name(b, it) == "connect");
    if name == "lazy" {
        let promise = b.expr(Expr::Call(first, Vec::new()));
        let module = b.step(promise, super::AWAITED);
        return Some(b.implied(module, "default"));
    } else if !is_connected && !lists(WRAPPERS, name) {
        return None;
    }
    let properties = match name {
        "forwardRef" => argument(b, callee, 1),
        "memo" => argument(b, callee, 0),
        _ => None,
    };
    let Some(properties) = properties else { return Some(first) };
    let ty = b.function_type(function.start_byte(), &[properties], UNKNOWN);
    b.expect(first, ty);
    Some(ty)
}

/// The type `node`, which means `ty`, as a function, if it is one such as `FC<Props>`.
pub fn function_type(b: &mut Builder, node: Node, ty: ExprId) -> Option<ExprId> {
    let name = node.field("name").filter(|&it| lists(FUNCTION_TYPES, last_name(b, it)));
    let properties = name.and_then(|_| argument(b, ty, 0))?;
    Some(b.function_type(node.start_byte(), &[properties], UNKNOWN))
}

/// Gives the present class its properties, if its `base`, named at `name`, is `Component<Props>`.
pub fn class(b: &mut Builder, name: Node, base: ExprId) {
    let Some(properties) = argument(b, base, 0).filter(|_| lists(CLASSES, last_name(b, name)))
    else {
        return;
    };
    let inherited = objects::anonymous(b, |b| {
        for (index, member) in ["props", "state"].into_iter().enumerate() {
            let (ty, at) = (argument(b, base, index).unwrap_or(UNKNOWN), name.start_byte());
            let field = b.define_as(member, at..at, Sort::Field);
            (b[field].ty, b[field].reach) = (ty, Reach::Member);
        }
        let constructor = hidden(b, "", Sort::Constructor, UNKNOWN);
        b.inside(constructor, Region::Function, |b| hidden(b, "", Sort::Parameter, properties));
    });
    b.base(inherited);
}

fn last_name<'t>(b: &Builder<'t>, node: Node) -> &'t str {
    b.spell(node.field("property").or(node.field("name")).unwrap_or(node))
}

fn argument(b: &Builder, generic: ExprId, index: usize) -> Option<ExprId> {
    let Expr::Apply(_, arguments) = &b.facts()[generic] else { return None };
    arguments.get(index).copied()
}
