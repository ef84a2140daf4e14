//! Laravel: the scopes, accessors and relations of Eloquent's models.

use rxref_facts::{Builder, Expr, ExprId, Sort, Space, SymbolId, lists};

use super::names;
use crate::tree::Node;

const TO_ONE: &str = "belongsTo hasOne hasOneThrough morphOne morphTo";
const TO_MANY: &str = "belongsToMany hasMany hasManyThrough morphMany morphToMany morphedByMany";

/// What gives a model, or a query of it.  A query has the model's scopes, so it stands for that.
const QUERIES: &str = "create distinct doesntHave find findOrFail findOrNew first firstOrCreate \
    firstOrFail firstOrNew firstWhere groupBy has join latest leftJoin limit lockForUpdate make \
    newQuery oldest onlyTrashed query select skip sole take unless updateOrCreate when";
const QUERY_PREFIXES: [&str; 4] = ["orderBy", "orWhere", "where", "with"];

/// Adds what Eloquent makes of `method`, whose definition is `node`.
pub fn method(b: &mut Builder, node: Node, method: SymbolId) {
    if b[b.scope].bases.is_empty() {
        return;
    }
    let name = b.spell(b[method].span);
    let after = |verb| name.strip_prefix(verb).filter(|it| it.starts_with(char::is_uppercase));
    let accessed = after("get").or(after("set")).and_then(|it| it.strip_suffix("Attribute"));
    let result = node.field("return_type").map_or("", |it| b.spell(it));
    if let Some(rest) = after("scope").filter(|_| !b.parameters_of(method).is_empty()) {
        let name =
            rest[..rest.ceil_char_boundary(1)].to_lowercase() + &rest[rest.ceil_char_boundary(1)..];
        let scope = b.twin(method, &name, Sort::Function, Space::CALL);
        b[scope].ty = b.this();
    } else if let Some(rest) = accessed.filter(|it| !it.is_empty()) {
        let getter = format!("function get{rest}Attribute(");
        if name.starts_with("get") || !b.text.contains(&getter) {
            property(b, method, &snake_case(rest), b[method].ty);
        }
    } else if result.rsplit('\\').next() == Some("Attribute") {
        property(b, method, &snake_case(name), ExprId::UNKNOWN);
    } else if let Some((kind, model)) = relation(b, node) {
        let ty = if lists(TO_MANY, kind) { names::array_of(b, model) } else { model };
        property(b, method, name, ty);
        b.add_type(method, model);
    }
}

/// The model that the call `node` gives or asks about, if its `method` is a step of a query.
pub fn query(b: &Builder, node: Node, method: ExprId) -> Option<ExprId> {
    let Expr::Member(receiver, _) = b.facts()[method] else { return None };
    let name = b.spell(node.field("name")?);
    let is_query = lists(QUERIES, name) || QUERY_PREFIXES.iter().any(|it| name.starts_with(it));
    let first = std::iter::successors(Some(node), |it| it.field("object")).take(32).last()?;
    (is_query && first.kind() == "scoped_call_expression").then_some(receiver)
}

fn property(b: &mut Builder, method: SymbolId, name: &str, ty: ExprId) {
    let property = b.twin(method, name, Sort::Field, Space::VALUE);
    (b[property].ty, b[property].inner) = (ty, None);
}

/// The kind and the model of `return $this->hasMany(Model::class)`, which more calls may follow.
fn relation<'t>(b: &mut Builder<'t>, method: Node) -> Option<(&'t str, ExprId)> {
    let returned = method.field("body")?.first("return_statement")?.named_child(0);
    let mut calls = std::iter::successors(returned, |it| it.field("object"));
    let call = calls.find(|it| it.field("object").is_some_and(|it| b.spell(it) == "$this"))?;
    let kind =
        Some(b.spell(call.field("name")?)).filter(|it| lists(TO_ONE, it) || lists(TO_MANY, it))?;
    let class =
        call.parts_in("arguments").first().and_then(|&it| b.spell(it).strip_suffix("::class"));
    Some((
        kind,
        class.map_or(ExprId::UNKNOWN, |it| names::qualified(b, b.span_of(it), Space::TYPE)),
    ))
}

fn snake_case(name: &str) -> String {
    let marked = |it: char| it.is_uppercase().then_some('_').into_iter().chain(it.to_lowercase());
    name.chars().flat_map(marked).skip_while(|&it| it == '_').collect()
}
