//! A grammar's tree and its nodes, with what readers ask of them.

use std::ops::{Deref, Range};

use rxref_facts::Span;

/// A longer chain of names is no package's or namespace's.
const MAX_PATH: usize = 32;

pub struct Tree(pub tree_sitter::Tree);

#[derive(Clone, Copy, PartialEq)]
pub struct Node<'t>(pub tree_sitter::Node<'t>);

impl Tree {
    pub fn root(&self) -> Node<'_> {
        Node(self.0.root_node())
    }
}

impl<'t> Node<'t> {
    pub fn field(self, name: &str) -> Option<Self> {
        self.0.child_by_field_name(name).map(Self)
    }

    /// The named children in a field that repeats.
    pub fn fields(self, name: &str) -> Vec<Self> {
        let mut cursor = self.0.walk();
        self.0
            .children_by_field_name(name, &mut cursor)
            .filter(|it| it.is_named())
            .map(Self)
            .collect()
    }

    /// The children, keywords and marks among them.
    pub fn every(self) -> Vec<Self> {
        self.0.children(&mut self.0.walk()).map(Self).collect()
    }

    /// The named children, comments among them.
    pub fn all(self) -> Vec<Self> {
        self.0.named_children(&mut self.0.walk()).map(Self).collect()
    }

    /// The named children, less comments.
    pub fn parts(self) -> Vec<Self> {
        self.all().into_iter().filter(|it| !it.is_extra() || it.is_error()).collect()
    }

    /// The parts of the child in a field, if there is one.
    pub fn parts_in(self, name: &str) -> Vec<Self> {
        self.field(name).map_or(Vec::new(), Self::parts)
    }

    /// The parts of the first child of `kind`, if there is one.
    pub fn parts_of(self, kind: &str) -> Vec<Self> {
        self.first(kind).map_or(Vec::new(), Self::parts)
    }

    /// The first child of `kind`, which may be a keyword or a mark.
    pub fn first(self, kind: &str) -> Option<Self> {
        self.0.children(&mut self.0.walk()).find(|child| child.kind() == kind).map(Self)
    }

    pub fn has(self, kind: &str) -> bool {
        self.first(kind).is_some()
    }

    /// The named children of `kind`.
    pub fn of_kind(self, kind: &str) -> Vec<Self> {
        self.all().into_iter().filter(|it| it.kind() == kind).collect()
    }

    /// The names in `a.b.c`, where nodes of `kind` join them, or nothing if it is more than that.
    pub fn path(mut self, kind: &str) -> Vec<Self> {
        let mut names = Vec::new();
        while let (true, &[first, last]) = (self.kind() == kind, &self.parts()[..]) {
            names.insert(0, last);
            self = first;
            if names.len() > MAX_PATH {
                return Vec::new();
            }
        }
        names.insert(0, self);
        if names.iter().all(|it| it.kind() == "identifier") { names } else { Vec::new() }
    }

    pub fn parent(&self) -> Option<Self> {
        self.0.parent().map(Self)
    }

    pub fn child(self, index: u32) -> Option<Self> {
        self.0.child(index).map(Self)
    }

    pub fn named_child(self, index: u32) -> Option<Self> {
        self.0.named_child(index).map(Self)
    }

    pub fn prev_sibling(&self) -> Option<Self> {
        self.0.prev_sibling().map(Self)
    }

    pub fn prev_named_sibling(&self) -> Option<Self> {
        self.0.prev_named_sibling().map(Self)
    }

    /// The first named child that reaches past the byte `at`.
    pub fn child_at(self, at: usize) -> Option<Self> {
        self.0.first_named_child_for_byte(at).map(Self)
    }

    /// The smallest named node under it that has all of `bytes`.
    pub fn covering(self, bytes: Range<usize>) -> Option<Self> {
        self.0.named_descendant_for_byte_range(bytes.start, bytes.end).map(Self)
    }
}

impl<'t> Deref for Node<'t> {
    type Target = tree_sitter::Node<'t>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl From<Node<'_>> for Span {
    fn from(node: Node) -> Self {
        node.byte_range().into()
    }
}
