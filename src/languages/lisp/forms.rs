//! The `def…` forms, bindings and calls of Emacs Lisp, Common Lisp, Scheme and Clojure.

use std::ops::Range;

use bstr::ByteSlice;
use rxref_facts::allowance::{push, spend};
use rxref_facts::{Definition, Kind, Layout, Role, Span, lists};

/// Forms whose first argument is a list of bindings.
const LETS: &str = "let let* letrec letrec* when-let when-let* if-let if-let* and-let* pcase-let \
    pcase-let* do do* loop for doseq flet labels cl-flet cl-labels with-open if-some when-some";

/// Those of them that bind functions.
const FLETS: &str = "flet labels cl-flet cl-labels";

/// Forms whose first argument is one binding, as in `(dolist (name value) …)`.
const LOOPS: &str = "dolist dotimes cl-dolist cl-dotimes with-open-file";

/// Forms whose first list is one of parameters.
const LAMBDAS: &str = "lambda fn destructuring-bind cl-destructuring-bind multiple-value-bind";

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Emacs,
    Common,
    Scheme,
    Clojure,
}

pub struct Forms<'a> {
    text: &'a str,
    pub dialect: Dialect,
    /// Each list comes before its elements.
    forms: Vec<Form>,
    prose: Vec<(Range<usize>, Kind)>,
}

struct Form {
    span: Span,
    /// The index after its last element.
    end: u32,
    /// The index of the list that it is in, or else its own.
    parent: u32,
}

impl<'a> Forms<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let mut this = Self { text, dialect, forms: Vec::new(), prose: Vec::new() };
        let (bytes, mut at, mut open) = (text.as_bytes(), 0, Vec::new());
        while at < bytes.len() {
            let (start, index) = (at, this.forms.len());
            let parent = open.last().copied().unwrap_or(index);
            let up_to =
                |closer: &str| bytes[start..].find(closer).map(|it| start + it + closer.len());
            at += 1;
            match bytes[start..] {
                [b';', ..] | [b'#', b'|', ..] => {
                    at = up_to(if bytes[start] == b';' { "\n" } else { "|#" })
                        .unwrap_or(bytes.len());
                    push(&mut this.prose, (start..at, Kind::Comment));
                    continue;
                }
                [b')' | b']' | b'}', ..] => {
                    if let Some(list) =
                        open.pop().and_then(|list| this.forms.get_mut::<usize>(list))
                    {
                        (list.span.end, list.end) = (at as u32, index as u32);
                    }
                    continue;
                }
                [b'\0'..=b' ' | b'\'' | b'`' | b',' | b'@' | b'#' | b'^', ..] => continue,
                [b'(' | b'[' | b'{', ..] => push(&mut open, index),
                [b'"', ..] => {
                    at = (scan(bytes, at, |byte| byte == b'"') + 1).min(bytes.len());
                    push(&mut this.prose, (start..at, Kind::String));
                }
                [b'?', next, ..]
                    if dialect == Dialect::Emacs && next != b'\\' && next.is_ascii() =>
                {
                    at += 1
                }
                _ => at = scan(bytes, start, |it| it <= b' ' || b"()[]{}\";`,".contains(&it)),
            }
            let form =
                Form { span: (start..at).into(), end: index as u32 + 1, parent: parent as u32 };
            push(&mut this.forms, form);
        }
        // A list that is not closed yet ends where the next one starts in the margin.
        let mut end = (this.forms.len() as u32, text.len() as u32);
        for index in (0..this.forms.len()).rev() {
            let is_in_margin = this.prefix(index) == b'\n' && this.opener(index) == b'(';
            let form = &mut this.forms[index];
            if open.pop_if(|list| *list == index).is_some() {
                (form.end, form.span.end) = end;
            }
            if is_in_margin {
                end = (index as u32, form.span.start);
            }
        }
        this
    }

    pub fn take_layout(&mut self) -> Layout {
        let (mut definitions, mut scope, mut at) = (Vec::new(), "", 0);
        while at < self.forms.len() {
            let defined = self.defined(at);
            if matches!(self.head(at), "ns" | "in-package") {
                let name = self.elements(at).nth(1).map_or("", |name| self.atom(name));
                scope =
                    Some(name.trim_start_matches(':')).filter(|it| it.len() < 200).unwrap_or("");
            }
            let is_data = matches!(self.prefix(at), b'\'' | b'`');
            if let Some((name, role)) = defined.filter(|_| !is_data) {
                let parts = self.parts(at).into_iter().map(|name| (name, Role::Function));
                for (name, role) in [(name, role)].into_iter().chain(parts) {
                    spend(scope.len());
                    let (range, scope) = (self.range(name), scope.into());
                    push(&mut definitions, Definition { range, role, scope });
                }
            }
            // What a function defines is local.
            let is_opaque = defined.is_some_and(|(_, role)| role != Role::Module);
            at = if is_data || is_opaque { self.end(at) } else { at + 1 };
        }
        // The heads of parameter lists and of bindings are no calls.
        let mut is_bound = vec![false; self.forms.len()];
        spend(is_bound.len());
        (0..self.forms.len())
            .flat_map(|at| self.bound(at, false))
            .for_each(|at| is_bound[at] = true);
        let (lists, mut calls) =
            ((0..self.forms.len()).filter(|&at| self.opener(at) == b'('), Vec::new());
        for at in lists.filter_map(|at| self.elements(at).next()).filter(|&at| !is_bound[at]) {
            push(&mut calls, self.range(at).start);
            if let Some(qualifier) = self.atom(at).rfind(['/', ':']) {
                push(&mut calls, self.range(at).start + qualifier + 1);
            }
        }
        Layout { definitions, calls: Some(calls), prose: std::mem::take(&mut self.prose) }
    }

    /// The functions that the type or protocol `at` comes with.
    fn parts(&self, at: usize) -> Vec<usize> {
        let rest = self.elements(at).skip(2);
        let is_list = |at: &usize| self.opener(*at) == b'(';
        let head = |at: usize| self.elements(at).next().unwrap_or(at);
        let mut names: Vec<_> = match self.head(at) {
            "defprotocol" | "definterface" => rest.filter(is_list).map(head).collect(),
            // The constructor, the predicate, and then the fields, each before its accessors.
            "define-record-type" => {
                let accessors = self.elements(at).skip(4).flat_map(|it| self.elements(it).skip(1));
                let is_clause = |at: &usize| lists("fields parent protocol", self.head(*at));
                let names = rest.take(2).map(head).chain(accessors).collect();
                if self.elements(at).any(|it| is_clause(&it)) { Vec::new() } else { names }
            }
            "defclass" | "define-condition" | "define-class" => {
                let is_key = |at: usize| lists(":accessor :reader :writer", self.atom(at));
                (at + 2..self.end(at)).filter(|&it| is_key(it - 1)).collect()
            }
            _ => Vec::new(),
        };
        names.retain(|&it| self.opener(it) == 0 && self.prefix(it) != b'#');
        names
    }

    /// Where the name at `point` is bound by a form around it.
    pub fn binding(&self, point: Range<usize>) -> Option<Range<usize>> {
        let name = self.text.get(point.clone())?;
        let own =
            self.forms.partition_point(|it| it.span.range().start <= point.start).checked_sub(1);
        let around = std::iter::successors(own, |&at| self.parent(at)).take(1000);
        let around = around.filter(|&at| self.range(at).contains(&point.start));
        // Functions have names of their own in these.
        let has_two_namespaces = matches!(self.dialect, Dialect::Emacs | Dialect::Common);
        let is_function = has_two_namespaces && self.text[..point.start].ends_with(['(', '\'']);
        let around = around.filter(|&at| !is_function || lists(FLETS, self.head(at)));
        let mut bound = around.flat_map(|at| self.bound(at, true).into_iter().rev());
        let found = bound.find(|&at| self.atom(at) == name && self.range(at).start <= point.start);
        found.map(|at| self.range(at))
    }

    /// The names that the form `at` binds; with `has_inner`, those of inner definitions too.
    fn bound(&self, at: usize, has_inner: bool) -> Vec<usize> {
        let (head, defined) = (self.head(at), self.defined(at));
        let is_clojure = self.dialect == Dialect::Clojure;
        let opener = |list| self.opener(list) == b'[' || !is_clojure && self.opener(list) == b'(';
        let Some(list) = self.elements(at).skip(1).take(4).find(|&list| opener(list)) else {
            return Vec::new();
        };
        let first = |at: usize| self.elements(at).next().unwrap_or(at);
        let elements = self.elements(list);
        let mut names: Vec<_> = match defined {
            Some((name, Role::Function | Role::Macro)) => {
                elements.map(first).filter(|&it| it != name).collect()
            }
            _ if lists(LAMBDAS, head) => elements.map(first).collect(),
            _ if lists(LETS, head) && is_clojure => elements.step_by(2).collect(),
            _ if lists(LETS, head) => elements.map(first).collect(),
            _ if lists(LOOPS, head) => vec![first(list)],
            _ => return Vec::new(),
        };
        let inner = self.elements(at).filter(|_| has_inner && head == "define");
        names.extend(inner.filter_map(|at| Some(self.defined(at)?.0)));
        names
    }

    /// The name that the form `at` defines.
    pub fn defined(&self, at: usize) -> Option<(usize, Role)> {
        let head = self.head(at);
        let what = match head.strip_prefix("def").or(head.split_once("-def").map(|it| it.1)) {
            _ if head == "ns" => "ns",
            what => what.filter(|it| {
                !["ault", "er", "ined", "ini", "ine-key"].iter().any(|no| it.starts_with(no))
            })?,
        };
        let mut arguments = self.elements(at).skip(1).filter(|&at| self.prefix(at) != b'^');
        let target = arguments.next()?;
        // `(define (f x) …)`, `(defstruct (s options) …)` and `(defun (setf f) …)`.
        let mut inside = (target..self.end(target)).take(8);
        let name = inside.find(|&at| self.opener(at) == 0 && self.atom(at) != "setf")?;
        let has = |words: &[&str]| words.iter().any(|word| what.contains(word));
        let role = match what {
            _ if self.atom(name).starts_with('"') || self.prefix(name) == b',' => {
                return None;
            }
            "var" if arguments.next().is_none() && self.dialect == Dialect::Emacs => {
                Role::Declaration
            }
            "ns" | "package" | "ine-library" | "ine-module" => Role::Module,
            "ine" if name == target => Role::Variable,
            _ if has(&["macro", "syntax"]) => Role::Macro,
            _ if has(&["struct", "class", "type", "record", "protocol", "condition"]) => Role::Type,
            _ if what.is_empty()
                || has(&["var", "const", "custom", "face", "parameter", "group"]) =>
            {
                Role::Variable
            }
            _ => Role::Function,
        };
        Some((name, role))
    }

    /// The form that starts at the byte `start`.
    pub fn starting(&self, start: usize) -> Option<usize> {
        self.forms.binary_search_by_key(&start, |it| it.span.start as usize).ok()
    }

    pub fn elements(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at + 1), |&at| self.forms.get(at).map(|form| form.end as usize))
            .take_while(move |&element| element < self.end(at))
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        Some(self.forms[at].parent as usize).filter(|&it| it != at)
    }

    pub fn range(&self, at: usize) -> Range<usize> {
        self.forms[at].span.range()
    }

    fn end(&self, at: usize) -> usize {
        self.forms[at].end as usize
    }

    /// The character before the form `at`, as in `'name`.
    fn prefix(&self, at: usize) -> u8 {
        self.text.as_bytes()[..self.range(at).start].last().copied().unwrap_or(b' ')
    }

    /// The bracket that opens the form `at`, or 0.
    pub fn opener(&self, at: usize) -> u8 {
        Some(self.text.as_bytes()[self.range(at).start])
            .filter(|it| b"([{".contains(it))
            .unwrap_or(0)
    }

    pub fn atom(&self, at: usize) -> &'a str {
        self.text.get(self.range(at)).filter(|_| self.opener(at) == 0).unwrap_or("")
    }

    /// The name of the function or macro that the form `at` calls, without its package.
    fn head(&self, at: usize) -> &'a str {
        let head = self.elements(at).next().filter(|_| self.opener(at) == b'(');
        let head = head.map(|head| self.atom(head)).filter(|head| !head.starts_with(['"', ':']));
        head.and_then(|head| head.rsplit(['/', ':']).next()).unwrap_or("")
    }
}

/// The index of the first byte from `at` that `ends`, and that no backslash quotes.
fn scan(bytes: &[u8], mut at: usize, ends: impl Fn(u8) -> bool) -> usize {
    while let Some(&byte) = bytes.get(at).filter(|&&byte| !ends(byte)) {
        at += if byte == b'\\' { 2 } else { 1 };
    }
    at.min(bytes.len())
}
