//! Packages and namespaces, and the dotted names that may start with one.

use super::forms::Name;
use super::{Builder, ExprId, Region, Sort, Space};

/// What starts with one of these is a namespace.  To seek them as names would read every file.
const ROOTS: &str =
    "com org net io java javax kotlin kotlinx android androidx scala System Microsoft";

impl Builder<'_> {
    /// Starts the package that `names` spell, as [`Self::enter`] does.
    pub fn package(&mut self, names: &[impl Name]) {
        self.enter_namespace(&self.dotted(names));
    }

    /// Lists the last name of a namespace.  Many files repeat it, so all else is preferred.
    pub fn list_namespace(&mut self, name: impl Name) {
        let symbol = self.declare(name, Sort::Module, Space::NONE, ExprId::UNKNOWN);
        self[symbol].is_declaration = true;
    }

    fn dotted(&self, names: &[impl Name]) -> String {
        names.iter().map(|&it| self.spell(self.unquoted(it))).collect::<Vec<_>>().join(".")
    }

    /// The namespace whose whole name is `names`.
    pub fn namespace_of(&mut self, names: &[impl Name]) -> ExprId {
        self.namespace(&self.dotted(names))
    }

    /// The same, or one of that name inside a namespace around the present scope.
    pub fn any_namespace(&mut self, names: &[impl Name]) -> ExprId {
        let around =
            self.facts().outward(self.scope).filter(|&it| self[it].kind == Region::Namespace);
        let mut labels: Vec<_> = around.map(|it| self.facts()[self[it].label].to_owned()).collect();
        labels.retain(|_| !self.is_rooted(names));
        labels.reverse();
        let own = [self.dotted(names)];
        let whole = |length| self.namespace(&[&labels[..length], &own].concat().join("."));
        let choices = (0..=labels.len()).rev().map(whole).collect();
        self.known_of(choices)
    }

    /// `of`, which is what `names` mean unless they spell a namespace.
    pub fn or_namespace(&mut self, of: ExprId, names: &[impl Name]) -> ExprId {
        if names.first().is_none_or(|&first| self.is_defined(first)) {
            return of;
        } else if self.is_package(names) {
            return self.namespace_of(names);
        }
        let namespace = self.any_namespace(names);
        self.known_of(vec![of, namespace])
    }

    fn is_defined(&self, name: impl Name) -> bool {
        let mut found =
            self.facts().outward(self.scope).filter_map(|it| self.find(it, self.spell(name)));
        found.any(|it| self[it].space.meets(Space::ANY))
    }

    fn is_rooted(&self, names: &[impl Name]) -> bool {
        names.first().is_some_and(|&it| super::lists(ROOTS, self.spell(it)) && !self.is_defined(it))
    }

    /// Whether `names` can only spell a namespace.
    pub fn is_package(&self, names: &[impl Name]) -> bool {
        self.is_rooted(names) && names[1..].iter().all(|&it| !self.is_capital(it))
    }

    /// What the dotted `names` mean, the last of them in `space`.
    pub fn qualified(&mut self, names: &[impl Name], space: Space) -> ExprId {
        let Some((&last, before)) = names.split_last() else { return ExprId::UNKNOWN };
        let of = (!before.is_empty()).then(|| self.qualifier(before));
        self.access(of, last, space)
    }

    /// What the dotted `names` mean before a further dot: a type, an object or a namespace.
    pub fn qualifier(&mut self, names: &[impl Name]) -> ExprId {
        let is_top = self.scope == self.nearest(|kind| kind == Region::Namespace);
        let is_bare_package =
            matches!(*names, [only] if is_top && !self.is_capital(only) && !self.is_defined(only));
        if is_bare_package || self.is_package(names) && names.len() < 3 {
            return self.any_namespace(names);
        }
        let of = self.qualified(names, Space::TYPE | Space::VALUE);
        let namespace = self.any_namespace(names);
        if names.first().is_none_or(|&it| self.is_defined(it)) {
            of
        } else {
            self.known_of(vec![of, namespace])
        }
    }

    /// What an import of the whole name `names` means.  Packages have small initials.
    pub fn imported(&mut self, names: &[impl Name]) -> ExprId {
        let length = names.iter().take_while(|&&it| !self.is_capital(it)).count();
        let (path, members) = names.split_at(length.min(names.len().saturating_sub(1)));
        let package = self.namespace_of(path);
        let first =
            members.first().map_or(package, |&it| self.access(Some(package), it, Space::ANY));
        // The path leads to what is imported from it.
        path.iter().for_each(|&name| _ = self.used(name, first));
        members.iter().skip(1).fold(first, |of, &name| self.access(Some(of), name, Space::ANY))
    }
}
