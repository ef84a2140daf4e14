//! Lombok: the accessors, builders and loggers that its annotations generate.

use rxref_facts::{Builder, Expr, ExprId, Need, Region, Sort, Space, Span, SymbolId, lists};

use crate::tree::Node;

const LOGGERS: &str = "CommonsLog CustomLog Flogger JBossLog Log Log4j Log4j2 Slf4j XSlf4j";

/// The annotations that bear on a field, its own first, each with its arguments less blanks.
struct Annotations<'t>(Vec<(&'t str, String, usize)>);

/// Adds to the present scope, which is the inside of the class `node`.
pub fn class(b: &mut Builder, node: Node) {
    let head = b.spell(0..node.start_byte().min(b.text.floor_char_boundary(64 << 10)));
    if !head.contains("lombok.")
        && !node.first("modifiers").is_some_and(|it| b.spell(it).contains("lombok."))
    {
        return;
    }
    let (own, mut fields) = (Annotations::of(b, &[node]), Vec::new());
    let members = [node.parts_in("body"), node.parts_in("parameters")].concat().into_iter();
    let members = members.flat_map(|it| match it.kind() {
        "enum_body_declarations" => it.parts(),
        _ => vec![it],
    });
    for member in members.filter(|it| lists("field_declaration formal_parameter", it.kind())) {
        let has = |word| member.first("modifiers").is_some_and(|it| it.has(word));
        let marks = Annotations::of(b, &[member, node][..if has("static") { 1 } else { 2 }]);
        let is_flag = member.field("type").is_some_and(|it| b.spell(it) == "boolean");
        for name in [member.fields("declarator"), vec![member]].concat() {
            let symbol = name.field("name").and_then(|it| b.find(b.scope, b.spell(it)));
            let Some(field) = symbol.filter(|&it| b[it].sort == Sort::Field) else { continue };
            accessors(b, field, &marks, is_flag, has("final"));
            fields.extend((!has("static")).then_some(field));
        }
    }
    if let Some((_, at)) = own.find(LOGGERS) {
        let logger = b.define_as("log", at..at, Sort::Field);
        (b[logger].space, b[logger].ty) = (Space::VALUE, b.builtin("$logger", &[]));
    }
    if let Some((_, at)) = own.find("Builder SuperBuilder") {
        builder(b, &own, &fields, (at..at).into());
    }
}

fn accessors(b: &mut Builder, field: SymbolId, marks: &Annotations, is_flag: bool, is_final: bool) {
    let (span, ty, this) = (b[field].span, b[field].ty, b.this());
    let name = b.spell(span);
    let is_fluent = marks.option("Accessors", "fluent") == Some("true");
    let after_is = name.strip_prefix("is").filter(|it| it.starts_with(char::is_uppercase));
    let stem = after_is.filter(|_| is_flag).unwrap_or(name);
    let spell = |verb| if is_fluent && verb != "with" { name.into() } else { prefixed(verb, stem) };
    if marks.asks("Getter Data Value") {
        method(b, &spell(if is_flag { "is" } else { "get" }), span, None, ty);
    }
    if marks.asks("Setter Data") && !is_final {
        method(b, &spell("set"), span, Some(ty), this);
    }
    if marks.asks("With") {
        method(b, &spell("with"), span, Some(ty), this);
    }
}

/// The class that sets `fields` one by one.  What no field names stands at `span`.
fn builder(b: &mut Builder, marks: &Annotations, fields: &[SymbolId], span: Span) {
    let option = |name| marks.option("Builder SuperBuilder", name);
    let usual = format!("{}Builder", &b.facts()[b[b.scope].label]);
    let name = option("builderClassName").unwrap_or(&usual);
    let bases = b[b.scope].bases.clone();
    let class = b.find(b.scope, name).unwrap_or_else(|| {
        let class = b.define_as(name, span, Sort::Type);
        b[class].space = Space::TYPE;
        b.inside(class, Region::Type, |_| class)
    });
    let Some(inside) = b[class].inner else { return };
    let builder = b.expr(Expr::Symbol(class));
    method(b, option("builderMethodName").unwrap_or("builder"), span, None, builder);
    if option("toBuilder") == Some("true") {
        method(b, "toBuilder", span, None, builder);
    }
    b.within(inside, |b| {
        let this = b.this();
        for &base in bases.iter().take(1).filter(|_| marks.asks("SuperBuilder")) {
            let inherited = b.implied_calls(base, &["builder"]);
            b.base(inherited);
        }
        for &field in fields {
            let name = prefixed(option("setterPrefix").unwrap_or(""), b.spell(b[field].span));
            method(b, &name, b[field].span, Some(b[field].ty), this);
        }
        let built = b[b[inside].parent].owner;
        let result = built.map_or(ExprId::UNKNOWN, |class| b.expr(Expr::Symbol(class)));
        method(b, option("buildMethodName").unwrap_or("build"), span, None, result);
    });
}

/// Defines a method, unless the class has written one of that name with as many parameters.
fn method(b: &mut Builder, name: &str, span: Span, parameter: Option<ExprId>, result: ExprId) {
    let is_written = |&it: &SymbolId| {
        b[it].sort == Sort::Function
            && b.facts()[b[it].name] == *name
            && b.parameters_of(it).len() == usize::from(parameter.is_some())
    };
    if b.find(b.scope, name).is_some() && b[b.scope].symbols.iter().any(is_written) {
        return;
    }
    let method = b.define_as(name, span, Sort::Function);
    (b[method].space, b[method].ty, b[method].is_unlisted) = (Space::CALL, result, true);
    b.inside(method, Region::Function, |b| {
        let parameter = parameter.map(|ty| b.implied_parameter("", span.range().start, ty));
        parameter.into_iter().for_each(|it| b[it].need = Need::One);
    });
}

fn prefixed(verb: &str, name: &str) -> String {
    let (first, rest) = name.split_at(name.ceil_char_boundary(1));
    if verb.is_empty() { name.into() } else { [verb, &first.to_uppercase(), rest].concat() }
}

impl<'t> Annotations<'t> {
    fn of(b: &Builder<'t>, nodes: &[Node]) -> Self {
        let read = |node: Node| {
            let (name, arguments) = (node.field("name")?, node.field("arguments"));
            let last = name.field("name").unwrap_or(name);
            let arguments = arguments.map_or("", |it| b.spell(it)).split_whitespace().collect();
            Some((b.spell(last), arguments, last.start_byte()))
        };
        Self(nodes.iter().flat_map(|it| it.parts_of("modifiers")).filter_map(read).collect())
    }

    /// The arguments and the place of the first that has one of `names`.
    fn find(&self, names: &str) -> Option<(&str, usize)> {
        self.0.iter().find(|it| lists(names, it.0)).map(|it| (&*it.1, it.2))
    }

    fn asks(&self, names: &str) -> bool {
        self.find(names).is_some_and(|(arguments, _)| !arguments.contains("NONE"))
    }

    fn option(&self, names: &str, key: &str) -> Option<&str> {
        let mut pairs =
            self.find(names)?.0.split(['(', ',', ')']).filter_map(|it| it.split_once('='));
        pairs.find(|it| it.0 == key).map(|it| it.1.trim_matches('"'))
    }
}
