//! What the readers that have a grammar share.  It runs only in the companion program.
//!
//! They may recurse freely: text that is nested too deeply ends that program, and no more.

pub use tree_sitter::Node;
use tree_sitter::Parser;

use super::layout::MAX_SCOPES;
use super::{Builder, ExprId, Facts, Kind, Span};

/// A reader's function for any node.  It returns what the node stands for, if that is known.
pub type Walk = fn(&mut Builder, Node) -> ExprId;

/// The facts that `walk` finds in the tree that `grammar` makes of `text`.
pub fn parse(grammar: impl Into<tree_sitter::Language>, text: &str, walk: Walk) -> Facts {
    let mut builder = Builder::new(text);
    parse_into(&mut builder, grammar, text, walk);
    builder.finish()
}

/// Like [`parse`], where the grammar sees `text`, which has the offsets of the builder's own.
pub fn parse_into(
    builder: &mut Builder,
    grammar: impl Into<tree_sitter::Language>,
    text: &str,
    walk: Walk,
) {
    if let Some(tree) = parse_ranges(grammar, text, &[]) {
        walk(builder, tree.root_node());
    }
}

/// Like [`parse`], for a grammar with a known fault.  It sees the first of `variants` that it has
/// no error in, or else the last.  They have the offsets of `text`.
pub fn parse_best(
    grammar: impl Into<tree_sitter::Language>,
    text: &str,
    variants: [&str; 2],
    walk: Walk,
) -> Facts {
    let (grammar, mut builder) = (grammar.into(), Builder::new(text));
    let read = |variant| parse_ranges(grammar.clone(), variant, &[]);
    let is_final =
        |it: &tree_sitter::Tree| !it.root_node().has_error() || variants[0] == variants[1];
    if let Some(tree) = read(variants[0]).filter(is_final).or_else(|| read(variants[1])) {
        walk(&mut builder, tree.root_node());
    }
    builder.finish()
}

/// The tree of the `ranges` of `text`, or with none of all of it.
pub fn parse_ranges(
    grammar: impl Into<tree_sitter::Language>,
    text: &str,
    ranges: &[tree_sitter::Range],
) -> Option<tree_sitter::Tree> {
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).expect("the grammar fits the library");
    parser.set_included_ranges(ranges).ok()?;
    parser.parse(text, None)
}

pub trait Tree<'t>: Sized {
    fn field(self, name: &str) -> Option<Node<'t>>;

    /// The named children in a field that repeats.
    fn fields(self, name: &str) -> Vec<Node<'t>>;

    /// The named children, comments among them.
    fn all(self) -> Vec<Node<'t>>;

    /// The named children, less comments.
    fn parts(self) -> Vec<Node<'t>> {
        self.all().into_iter().filter(|it| !it.is_extra() || it.is_error()).collect()
    }

    /// The parts of the child in a field, if there is one.
    fn parts_in(self, name: &str) -> Vec<Node<'t>> {
        self.field(name).map_or(Vec::new(), Tree::parts)
    }

    /// The parts of the first child of `kind`, if there is one.
    fn parts_of(self, kind: &str) -> Vec<Node<'t>> {
        self.first(kind).map_or(Vec::new(), Tree::parts)
    }

    /// The first child of `kind`, which may be a keyword or a mark.
    fn first(self, kind: &str) -> Option<Node<'t>>;

    /// The named children of `kind`.
    fn of_kind(self, kind: &str) -> Vec<Node<'t>> {
        self.all().into_iter().filter(|it| it.kind() == kind).collect()
    }

    /// The children, keywords and marks among them.
    fn every(self) -> Vec<Node<'t>>;

    /// The names in `a.b.c`, where nodes of `kind` join them, or nothing if it is more than that.
    fn path(self, kind: &str) -> Vec<Node<'t>>;

    fn has(self, kind: &str) -> bool {
        self.first(kind).is_some()
    }
}

impl<'t> Tree<'t> for Node<'t> {
    fn field(self, name: &str) -> Option<Self> {
        self.child_by_field_name(name)
    }

    fn fields(self, name: &str) -> Vec<Self> {
        self.children_by_field_name(name, &mut self.walk()).filter(Node::is_named).collect()
    }

    fn all(self) -> Vec<Self> {
        self.named_children(&mut self.walk()).collect()
    }

    fn every(self) -> Vec<Self> {
        self.children(&mut self.walk()).collect()
    }

    fn path(mut self, kind: &str) -> Vec<Self> {
        let mut names = Vec::new();
        while let (true, &[first, last]) = (self.kind() == kind, &self.parts()[..]) {
            names.insert(0, last);
            self = first;
            if names.len() > MAX_SCOPES {
                return Vec::new();
            }
        }
        names.insert(0, self);
        if names.iter().all(|it| it.kind() == "identifier") { names } else { Vec::new() }
    }

    fn first(self, kind: &str) -> Option<Self> {
        self.children(&mut self.walk()).find(|child| child.kind() == kind)
    }
}

impl From<Node<'_>> for Span {
    fn from(node: Node) -> Self {
        node.byte_range().into()
    }
}

impl Builder<'_> {
    /// Walks `nodes`, and returns what the last stands for.
    pub fn each<'n>(&mut self, nodes: impl IntoIterator<Item = Node<'n>>, walk: Walk) -> ExprId {
        nodes.into_iter().fold(ExprId::UNKNOWN, |_, node| walk(self, node))
    }

    /// Walks `nodes`, and returns what each stands for.
    pub fn list<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = Node<'n>>,
        walk: Walk,
    ) -> Vec<ExprId> {
        nodes.into_iter().map(|node| walk(self, node)).collect()
    }

    /// Walks the children of `node`, which itself stands for nothing known.
    pub fn children(&mut self, node: Node, walk: Walk) -> ExprId {
        self.each(node.parts(), walk);
        ExprId::UNKNOWN
    }

    /// Marks the nodes under `root` whose kinds are among the words of `comments`, `strings`
    /// and `code`, the last being code inside strings.
    pub fn mark_prose(&mut self, root: Node, comments: &str, strings: &str, code: &str) {
        let kinds = [(comments, Kind::Comment), (strings, Kind::String), (code, Kind::Code)];
        let language = root.language();
        let kind_of = |id| {
            let name = language.node_kind_for_id(id).filter(|_| language.node_kind_is_named(id))?;
            kinds.iter().find(|(names, _)| super::lists(names, name)).map(|it| it.1)
        };
        let (mut known, mut cursor) = (vec![None; language.node_kind_count()], root.walk());
        loop {
            let id = cursor.node().kind_id();
            let kind =
                known.get_mut(usize::from(id)).map(|it| it.get_or_insert_with(|| kind_of(id)));
            if let Some(&mut Some(kind)) = kind {
                self.prose(cursor.node(), kind);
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
