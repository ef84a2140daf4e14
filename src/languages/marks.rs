//! What a query captures, and the definitions that follow from it.
//!
//! | capture | marks |
//! | --- | --- |
//! | `@function`, `@type`, … | the name of a definition with that [`Role`] |
//! | `@variable` | a global, or in a `@block` a local |
//! | `@local` | a local, or outside any block a declaration |
//! | `@assigned` | a local, unless a block further out has one of that name |
//! | `@hoisted` | a local of the nearest `@routine`, whatever blocks lie between |
//! | `@nonlocal` | a name that its block does not bind |
//! | `@label` | a name that is no local, though it looks like one |
//! | `@block` | the extent of the locals in it |
//! | `@routine` | a block that is a function |
//! | `@outside` | a part of a block that does not see the block's locals |
//! | `@frame` | a block that does not see the locals around it |
//! | `@binder` | a form whose locals are seen only after it |
//! | `@scope` | a type or module, named by the `@scope.name` or definition of its match |
//! | `@qualifier` | a further scope for the definition of its match |
//! | `@call`, `@comment`, `@string` | kinds of use; `@code` is code inside a string |
//!
//! With `(#set! first)`, only the first definition of a name in its scope counts.

#![allow(unused)]

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use tree_sitter::{Node, Query, QueryMatch};

use super::layout::{MAX_SCOPES, join_scopes};
use super::{Definition, Facts, Kind, Layout, Role};

#[derive(Default)]
pub struct Marks {
    names: Vec<Name>,
    /// Outer ones come before those inside them.
    pub containers: Vec<(Range<usize>, Container)>,
    pub outsides: Vec<Range<usize>>,
    pub uses: Vec<(Range<usize>, Use)>,
    prose: Vec<(Range<usize>, Kind)>,
    calls: Vec<usize>,
}

#[derive(Clone, PartialEq)]
pub enum Container {
    Block,
    Routine,
    Frame,
    Binder,
    /// With its name, and the qualifiers before that.
    Scope(Vec<Range<usize>>),
}

/// What a name has to do with locals.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Local,
    Hoisted,
    Assigned,
    Nonlocal,
    Label,
}

struct Name {
    range: Range<usize>,
    /// `None` for a `@local`.
    role: Option<Role>,
    qualifiers: Vec<Range<usize>>,
    is_first_only: bool,
}

pub fn parse(grammar: impl Into<tree_sitter::Language>, query: &str, text: &str) -> Facts {
    use tree_sitter::StreamingIterator;
    let (language, mut parser) = (grammar.into(), tree_sitter::Parser::new());
    let (query, mut marks) = (Query::new(&language, query).unwrap(), Marks::default());
    parser.set_language(&language).unwrap();
    let (tree, mut cursor) = (parser.parse(text, None).unwrap(), tree_sitter::QueryCursor::new());
    let matches = cursor.matches(&query, tree.root_node(), text.as_bytes());
    matches.for_each(|found| marks.add(&query, found, text));
    marks.sorted().into_layout(text).into()
}

impl Container {
    pub fn is_block(&self) -> bool {
        matches!(self, Self::Block | Self::Routine | Self::Frame)
    }
}

impl Marks {
    pub fn add(&mut self, query: &Query, found: &QueryMatch, text: &str) {
        let captures = || {
            found.captures().iter().map(|it| (query.capture_names()[it.index as usize], it.node))
        };
        let role_of = |capture| Role::ALL.iter().find(|it| it.1 == capture).map(|it| it.0);
        for (capture, node) in captures() {
            let range = node.byte_range();
            match capture {
                "block" => self.containers.push((range, Container::Block)),
                "binder" => self.containers.push((range, Container::Binder)),
                "frame" => self.containers.push((range, Container::Frame)),
                "routine" => self.containers.push((range, Container::Routine)),
                "outside" => self.outsides.push(range),
                "hoisted" => self.uses.push((range, Use::Hoisted)),
                "assigned" => self.uses.push((range, Use::Assigned)),
                "nonlocal" => {
                    self.uses.push((path(node, text).pop().unwrap_or(range), Use::Nonlocal))
                }
                "label" => self.uses.push((range, Use::Label)),
                "call" => self.calls.push(path(node, text).pop().unwrap_or(range).start),
                "comment" => self.prose.push((range, Kind::Comment)),
                "string" => self.prose.push((range, Kind::String)),
                "code" => self.prose.push((range, Kind::Code)),
                "scope" => {
                    let name =
                        captures().find(|it| it.0 == "scope.name" || role_of(it.0).is_some());
                    let names = name.map(|(_, node)| path(node, text)).unwrap_or_default();
                    self.containers.push((range, Container::Scope(names)));
                }
                _ if capture == "local" || role_of(capture).is_some() => {
                    let (mut qualifiers, role) = (path(node, text), role_of(capture));
                    let Some(range) = qualifiers.pop() else { continue };
                    let receivers = captures().filter(|it| it.0 == "qualifier");
                    qualifiers.extend(receivers.flat_map(|(_, node)| path(node, text)));
                    if matches!(role, None | Some(Role::Variable)) {
                        self.uses.push((range.clone(), Use::Local));
                    }
                    let is_first_only = !query.property_settings(found.pattern_index).is_empty();
                    self.names.push(Name { range, role, qualifiers, is_first_only });
                }
                _ => {}
            }
        }
    }

    pub fn sorted(mut self) -> Self {
        let outer_first = |range: &Range<usize>| (range.start, Reverse(range.end));
        self.names.sort_by_key(|name| (name.range.start, name.role.is_none(), name.role));
        self.names.dedup_by_key(|name| name.range.start);
        self.containers.sort_by_key(|(range, it)| (outer_first(range), !it.is_block()));
        self.prose.sort_by_key(|(range, _)| outer_first(range));

        self.calls.sort_unstable();
        self
    }

    pub fn definitions(&self, text: &str) -> Vec<Definition> {
        let spell = |range: &Range<usize>| text.get(range.clone()).unwrap_or("");
        let mut containers =
            self.containers.iter().filter(|it| it.1 != Container::Binder).peekable();
        // Where each open container ends, and whether it is a block; then the same of scopes.
        let (mut open, mut scopes) = (Vec::new(), Vec::new());
        let (mut definitions, mut seen) = (Vec::new(), HashSet::new());
        for Name { range, role, qualifiers, is_first_only } in &self.names {
            while let Some((extent, container)) = containers.next_if(|it| it.0.start <= range.start)
            {
                open.push((extent.end, container.is_block()));
                if let Container::Scope(names) = container {
                    while scopes.pop_if(|(end, _)| *end <= extent.start).is_some() {}
                    scopes.push((extent.end, names));
                }
            }
            while open.pop_if(|(end, _)| *end <= range.start).is_some() {}
            while scopes.pop_if(|(end, _)| *end <= range.start).is_some() {}
            if open.last().is_some_and(|it| it.1) && matches!(role, None | Some(Role::Variable)) {
                continue;
            }
            let around = scopes[scopes.len().saturating_sub(MAX_SCOPES)..].iter().map(|it| it.1);
            let around = around.filter(|names| names.last() != Some(range)).flatten();
            let scope = join_scopes(around.chain(qualifiers).map(spell));
            if !is_first_only || seen.insert((scope.clone(), spell(range))) {
                let role = role.unwrap_or(Role::Declaration);
                definitions.push(Definition { range: range.clone(), role, scope });
            }
        }
        definitions
    }

    pub fn into_layout(self, text: &str) -> Layout {
        Layout { definitions: self.definitions(text), prose: self.prose, calls: Some(self.calls) }
    }
}

/// The qualifiers and then the name inside `node`, which may be `A::B`, `*p[2]` or `&mut T<U>`.
fn path(mut node: Node, text: &str) -> Vec<Range<usize>> {
    let mut names = Vec::new();
    loop {
        let is_wrapper = node.kind().ends_with("_declarator") || node.kind() == "pointer_type";
        names.extend(node.child_by_field_name("scope").map(|scope| scope.byte_range()));
        let field =
            ["declarator", "name", "type"].iter().find_map(|it| node.child_by_field_name(it));
        match field.or_else(|| node.named_child(0).filter(|_| is_wrapper)) {
            Some(inner) => node = inner,
            None => break,
        }
    }
    // Emacs takes the sigils of `:name`, `@name` and `#name` for punctuation.
    let name = text.get(node.byte_range()).unwrap_or("").trim_start_matches([':', '@', '#']);
    let name = name.strip_prefix('$').filter(|_| node.kind() == "global_variable").unwrap_or(name);
    if name.is_empty() {
        return Vec::new();
    }
    names.push(node.end_byte() - name.len()..node.end_byte());
    names
}
