//! The text of each definition, from where its name stands in a grammar's tree.
//!
//! Grammars name their nodes much alike, so these lists serve them all.  Where they do not do, a
//! reader narrows the text with [`Builder::at`] or gives it with [`Builder::measure`].

use rxref_facts::{Builder, Region, Sort, Span, SymbolId, lists};

use crate::tree::Node;

/// How the kinds of node end whose children are parameters.
const PARAMETERS: [&str; 2] = ["parameters", "parameter_list"];

/// How those end whose children are definitions or statements.  They are bodies too.
const CONTAINERS: [&str; 6] =
    ["body", "block", "declaration_list", "variant_list", "constructors", "declarations"];

/// What else ends a header.
const BODIES: &str = "= := <- <<- { => end where accessor_list arrow_expression_clause block_start
    computed_property compound_statement constructor_initializer constructor_delegation_call getter
    initializers macro_rule match property_delegate property_hook_list setter statements";

/// The values whose own header is the rest of the header of a function or a type.
const LITERALS: &str = "arrow_function function_expression generator_function function_definition
    expression_list struct_type interface_type struct_declaration enum_declaration union_declaration
    opaque_declaration";

/// What puts only keywords, annotations or a semicolon around a definition.
const WRAPPERS: &str = "ambient_declaration class_member const_declaration decorated_definition
    exception_definition export_statement expression_statement local_declaration_statement
    local_variable_declaration module_definition type_declaration type_definition var_declaration
    variable_declaration";

const ANNOTATIONS: &str =
    "annotation marker_annotation attribute attribute_item attribute_list decorator";

/// A header has no more parts side by side.  A list of variables may have any number.
const MAX_PARTS: usize = 64;

/// One of the nodes around a name, among its siblings.
struct Level<'t> {
    siblings: Vec<Node<'t>>,
    index: usize,
}

impl<'t> Level<'t> {
    fn node(&self) -> Node<'t> {
        self.siblings[self.index]
    }

    /// The siblings before it, from the nearest on.
    fn before(&self) -> impl Iterator<Item = Node<'t>> {
        self.siblings[..self.index].iter().rev().copied().take(MAX_PARTS)
    }

    fn after(&self) -> &[Node<'t>] {
        let after = &self.siblings[self.index + 1..];
        &after[..after.len().min(MAX_PARTS)]
    }

    fn is_by_comma(&self) -> bool {
        self.before()
            .next()
            .into_iter()
            .chain(self.after().first().copied())
            .any(|it| lists(", comma", it.kind()))
    }

    /// It, with its siblings as far as the commas or the brackets of their list.
    fn item(&self) -> Span {
        let is_inside = |it: &Node| !lists(", comma ; ( ) [ ] { } < > |", it.kind());
        let after = self.after().iter().copied().take_while(is_inside);
        let parts = self.before().take_while(is_inside).chain(after).filter(|it| !it.is_extra());
        parts.fold(self.node().into(), |all: Span, it| all.hull(it.into()))
    }

    /// Whether a variable with a value stands before it, as `a = 1` does in `int a = 1, b`.
    fn follows_value(&self) -> bool {
        let other = self.before().find(|it| it.is_named() && !it.is_extra());
        other.is_some_and(|it| it.kind_id() == self.node().kind_id() && it.has("="))
    }
}

/// Measures the symbols from the number `first` on, which were found under `root`.
pub fn measure(b: &mut Builder, root: Node, first: usize) {
    if !b.has_extents() {
        return;
    }
    let all = (first..b.facts().symbols.len()).map(|it| SymbolId(it as u32));
    let open = all.filter(|&it| b[it].extent.header.is_empty());
    let mut places: Vec<_> = open.filter_map(|it| Some((anchor(b, it)?, it))).collect();
    places.retain(|it| Span::from(root).contains(it.0));
    places.sort_unstable();
    let mut path = vec![Level { siblings: vec![root], index: 0 }];
    for (place, symbol) in places {
        descend(&mut path, place);
        if b[symbol].span.is_empty() {
            measure_nameless(b, symbol, &path);
        } else {
            measure_named(b, symbol, &path);
        }
    }
}

/// The name of `symbol`, or without one the text that was being read, if that is its own.
fn anchor(b: &Builder, symbol: SymbolId) -> Option<Span> {
    let (own, here) = (&b[symbol], b[symbol].extent.whole);
    let is_parameter = own.sort == Sort::Parameter && here != b[own.scope].span;
    let is_own = is_parameter || own.inner.is_some_and(|it| b[it].owner == Some(symbol));
    Some(own.span).filter(|it| !it.is_empty()).or(is_own.then_some(here))
}

/// Makes `path` lead to the smallest node that has `place`.
fn descend(path: &mut Vec<Level>, place: Span) {
    let holds = |node: Node| Span::from(node).contains(place);
    // The siblings of a level are kept for as long as their parent has the place.
    let depth = path.iter().rposition(|it| holds(it.node())).unwrap_or(0) + 1;
    path.truncate(depth + 1);
    let mut known = path.drain(depth..).next().map(|it| it.siblings);
    loop {
        let siblings = known.take().unwrap_or_else(|| path[path.len() - 1].node().every());
        let index = siblings.partition_point(|it| it.end_byte() <= place.start as usize);
        if !siblings.get(index).is_some_and(|&it| holds(it)) {
            return;
        }
        path.push(Level { siblings, index });
    }
}

fn measure_nameless(b: &mut Builder, symbol: SymbolId, path: &[Level]) {
    let (whole, node) = (b[symbol].extent.whole, path[path.len() - 1].node());
    let mut header = Header { end: whole.start + 1, has_literal: false };
    if b[symbol].sort == Sort::Parameter || whole != node.into() {
        header.end = whole.end;
    } else {
        header.take(node, &node.every());
    }
    b.measure(symbol, whole, header.end as usize);
}

fn measure_named(b: &mut Builder, symbol: SymbolId, path: &[Level]) {
    let (top, is_item) = climb(b, symbol, path);
    let (name, sort, level) = (b[symbol].span, b[symbol].sort, &path[top]);
    let mut whole = if is_item { level.item() } else { level.node().into() };
    let start = path[top..].windows(2).find_map(|it| first_word(&it[1].siblings[..it[1].index]));
    let start = if sort == Sort::Parameter { Some(whole.start) } else { start };
    let start = start.unwrap_or(path[path.len() - 1].node().start_byte() as u32);
    let mut header =
        Header { end: name.end, has_literal: matches!(sort, Sort::Function | Sort::Type) };
    let is_short = || sort == Sort::Alias && !b.spell(whole).contains('\n');
    if is_item || sort == Sort::Parameter || is_short() {
        header.end = start.max(whole.end - u32::from(b.spell(whole).ends_with(';')));
    } else {
        path[top..].windows(2).rev().all(|it| header.take(it[0].node(), it[1].after()));
    }
    let leading = level.before().take_while(|it| is_annotation(*it) || it.is_extra());
    whole = leading.filter(|it| !it.is_extra()).fold(whole, |all, it| all.hull(it.into()));
    whole.end = whole.start + b.spell(whole).trim_end().len() as u32;
    let header = Span { start, end: header.end.min(whole.end) }.hull(name);
    (b[symbol].extent.whole, b[symbol].extent.header) = (whole, header);
}

/// The level of the definition of `symbol`, and whether that is in a list of parameters.
fn climb(b: &Builder, symbol: SymbolId, path: &[Level]) -> (usize, bool) {
    let (own, here) = (&b[symbol], b[symbol].extent.whole);
    // A definition may also make the scope that it adds to, as `function A.b() end` does.
    let home = &b[own.scope];
    let is_literal = home.kind == Region::Type && b.spell(home.span).starts_with(['{', '(']);
    let home =
        (home.kind.is_code() || is_literal || home.owner.is_some_and(|it| !b[it].span.is_empty()))
            .then_some(home.span);
    for top in (2..path.len()).rev() {
        let (level, parent) = (&path[top], path[top - 1].node());
        let ends = |all: &[&str]| all.iter().any(|it| parent.kind().ends_with(it));
        if ends(&PARAMETERS) || own.sort == Sort::Parameter && level.is_by_comma() {
            return (top, true);
        }
        let is_wrapper =
            || lists(WRAPPERS, parent.kind()) && !parent.has("(") && !parent.has("and");
        if ends(&CONTAINERS)
            || parent.is_error()
            || home == Some(parent.into())
            || level.follows_value()
            || !here.contains(parent.into()) && !is_wrapper()
        {
            return (top, false);
        }
    }
    (usize::from(path.len() > 1), false)
}

fn is_annotation(node: Node) -> bool {
    lists(ANNOTATIONS, node.kind())
}

/// Where the first of `nodes` starts that is no annotation or comment.
fn first_word(nodes: &[Node]) -> Option<u32> {
    let mut code = nodes.iter().filter(|it| !is_annotation(**it) && !it.is_extra());
    code.find_map(|it| match it.kind() {
        "modifiers" => first_word(&it.every()),
        _ => Some(it.start_byte() as u32),
    })
}

struct Header {
    end: u32,
    /// It may go on into one of the [`LITERALS`].
    has_literal: bool,
}

impl Header {
    /// Goes on over `parts`, which are children of `parent`.  Returns whether none was the body.
    fn take(&mut self, parent: Node, parts: &[Node]) -> bool {
        let bodies = [parent.field("body"), parent.field("value")];
        let mut depth = 0;
        for (index, &part) in parts.iter().enumerate().filter(|it| !it.1.is_extra()) {
            depth += i32::from(part.kind() == "(") - i32::from(part.kind() == ")");
            let is_literal = |it: &&Node| self.has_literal && lists(LITERALS, it.kind());
            let value = parts.get(index + usize::from(lists("= <- <<-", part.kind())));
            if let Some(&literal) = value.filter(is_literal) {
                return self.take(literal, &literal.every());
            }
            let is_body = bodies.contains(&Some(part))
                || lists(BODIES, part.kind())
                || CONTAINERS.iter().any(|it| part.kind().ends_with(it));
            let is_parameters =
                depth > 0 && part.kind() == "=" || part.kind().starts_with("ordered");
            if is_body && !is_parameters || part.kind().ends_with("declarator") {
                return false;
            } else if !lists(": ; , (", part.kind()) {
                self.end = part.end_byte() as u32;
            }
        }
        true
    }
}
