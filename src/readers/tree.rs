//! What the readers that have a grammar share.  It runs only in the companion program.
//!
//! They may recurse freely: text that is nested too deeply ends that program, and no more.

use rxref_facts::{Arguments, Builder, ExprId, Kind, Span, lists};
use tree_sitter::Parser;

pub use crate::node::{Node, Tree};

/// A reader's function for any node.  It returns what the node stands for, if that is known.
pub type Walk = fn(&mut Builder, Node) -> ExprId;

/// Writes what `walk` finds in the tree that `grammar` makes of the text.
pub fn parse(b: &mut Builder, grammar: impl Into<tree_sitter::Language>, walk: Walk) {
    parse_as(b, grammar, b.text, walk);
}

/// Like [`parse`], where the grammar sees `text`, which has the offsets of the builder's own.
pub fn parse_as(
    b: &mut Builder,
    grammar: impl Into<tree_sitter::Language>,
    text: &str,
    walk: Walk,
) {
    if let Some(tree) = parse_ranges(grammar, text, &[]) {
        read(b, tree.root(), walk);
    }
}

/// Like [`parse_as`], for a grammar with a known fault.  It sees the first of `variants` that it
/// has no error in, or else the last.
pub fn parse_best(
    b: &mut Builder,
    grammar: impl Into<tree_sitter::Language>,
    variants: [&str; 2],
    walk: Walk,
) {
    let grammar = grammar.into();
    let parse = |variant| parse_ranges(grammar.clone(), variant, &[]);
    let is_final = |it: &Tree| !it.root().has_error() || variants[0] == variants[1];
    if let Some(tree) = parse(variants[0]).filter(is_final).or_else(|| parse(variants[1])) {
        read(b, tree.root(), walk);
    }
}

/// Walks the tree with this `root`, and measures what it defines.
pub fn read(
    b: &mut Builder,
    root: Node,
    walk: impl FnOnce(&mut Builder, Node) -> ExprId,
) -> ExprId {
    let first = b.facts().symbols.len();
    let value = walk(b, root);
    crate::extents::measure(b, root, first);
    value
}

/// From the first of `nodes` to the last.
pub fn span(nodes: &[Node]) -> Span {
    nodes.iter().fold(Span::default(), |all, &it| all.hull(it.into()))
}

/// The tree of the `ranges` of `text`, or with none of all of it.
pub fn parse_ranges(
    grammar: impl Into<tree_sitter::Language>,
    text: &str,
    ranges: &[tree_sitter::Range],
) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).expect("the grammar fits the library");
    parser.set_included_ranges(ranges).ok()?;
    parser.parse(text, None).map(Tree)
}

pub trait Walking {
    /// Walks `nodes`, and returns what each stands for.
    fn list<'n>(&mut self, nodes: impl IntoIterator<Item = Node<'n>>, walk: Walk) -> Vec<ExprId>;

    /// Walks `nodes`, and returns what the last stands for.
    fn each<'n>(&mut self, nodes: impl IntoIterator<Item = Node<'n>>, walk: Walk) -> ExprId;

    /// Walks the children of `node`, which itself stands for nothing known.
    fn children(&mut self, node: Node, walk: Walk) -> ExprId {
        self.each(node.parts(), walk);
        ExprId::UNKNOWN
    }

    /// The parts of `list`, each as `read` reads it.
    fn arguments<'n>(
        &mut self,
        list: Option<Node<'n>>,
        read: impl FnMut(&mut Self, Node<'n>) -> ExprId,
    ) -> Arguments {
        let mut arguments = list.map(Arguments::within).unwrap_or_default();
        self.add_arguments(&mut arguments, list.into_iter().flat_map(Node::parts), read);
        arguments
    }

    /// Adds `nodes` to `arguments`, each as `read` reads it.
    fn add_arguments<'n>(
        &mut self,
        arguments: &mut Arguments,
        nodes: impl IntoIterator<Item = Node<'n>>,
        mut read: impl FnMut(&mut Self, Node<'n>) -> ExprId,
    ) {
        nodes.into_iter().for_each(|node| arguments.push(node, read(self, node)));
    }

    /// Marks the nodes under `root` whose kinds are among the words of `comments`, `strings`
    /// and `code`, the last being code inside strings.
    fn mark_prose(&mut self, root: Node, comments: &str, strings: &str, code: &str);
}

impl Walking for Builder<'_> {
    fn list<'n>(&mut self, nodes: impl IntoIterator<Item = Node<'n>>, walk: Walk) -> Vec<ExprId> {
        nodes.into_iter().map(|node| self.at(node, |b| walk(b, node))).collect()
    }

    fn each<'n>(&mut self, nodes: impl IntoIterator<Item = Node<'n>>, walk: Walk) -> ExprId {
        nodes.into_iter().fold(ExprId::UNKNOWN, |_, node| self.at(node, |b| walk(b, node)))
    }

    fn mark_prose(&mut self, root: Node, comments: &str, strings: &str, code: &str) {
        let kinds = [(comments, Kind::Comment), (strings, Kind::String), (code, Kind::Code)];
        let language = root.language();
        let kind_of = |id| {
            let name = language.node_kind_for_id(id).filter(|_| language.node_kind_is_named(id))?;
            kinds.iter().find(|(names, _)| lists(names, name)).map(|it| it.1)
        };
        let (mut known, mut cursor) = (vec![None; language.node_kind_count()], root.walk());
        loop {
            let id = cursor.node().kind_id();
            let kind =
                known.get_mut(usize::from(id)).map(|it| it.get_or_insert_with(|| kind_of(id)));
            if let Some(&mut Some(kind)) = kind {
                self.prose(Node(cursor.node()), kind);
            }
            if !cursor.goto_first_child() {
                while !cursor.goto_next_sibling() {
                    if !cursor.goto_parent() {
                        return;
                    }
                }
            }
        }
    }
}
