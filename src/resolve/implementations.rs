//! From a type to those that extend or implement it, and from a method to its overrides.

use std::collections::HashSet;
use std::ops::Range;

use rxref_facts::{Reach, ScopeId, Sort};
use rxref_languages::rules::{Conformance, Overriding};

use super::files::Having;
use super::sides::are_on_one_side;
use super::value::{Def, Env, Ty, Unit};
use super::walk::{Walk, Wanted};

/// One that implements a type: the type, if it is the project's, and where it says so.
pub struct Subtype<'a> {
    pub def: Option<Def<'a>>,
    members: Option<(&'a Unit, ScopeId)>,
}

impl<'a> Subtype<'a> {
    /// Where an extension names the type, if that has no definition to show.
    pub fn header(&self) -> Option<(&'a Unit, Range<usize>)> {
        let (unit, scope) = self.members.filter(|_| self.def.is_none())?;
        let at = unit[scope].bases.iter().find_map(|&base| unit.position(base))?;
        Some((unit, at..at))
    }
}

impl<'a> Walk<'a> {
    /// Whether the signatures of two methods may be the same.
    pub fn can_override(&self, def: Def<'a>, other: Def<'a>) -> bool {
        if def.is_private() || other.is_private() || !are_on_one_side(def.side, other.side) {
            return false;
        }
        let written = |it: Def<'a>| {
            let meaning = self.meaning(it.unit, it.ty, &Env::default());
            let is_open = meaning.defs().first().is_some_and(|it| it.sort == Sort::TypeParameter);
            let ty = self.settle(meaning);
            let is_nameless = ty.def().is_some_and(|it| it.name().is_empty());
            if is_open || is_nameless { Ty::Unknown } else { ty }
        };
        let is_same = |(a, b)| match (written(a), written(b)) {
            (Ty::Unknown | Ty::Union(_), _) | (_, Ty::Unknown | Ty::Union(_)) => true,
            (Ty::Standard(a), Ty::Standard(b)) => a == b,
            (a, b) => a.def() == b.def() && a.element() == b.element(),
        };
        let mut pairs = def.parts(Sort::Parameter).zip(other.parts(Sort::Parameter));
        match def.unit.rules().overriding() {
            Overriding::ByName => true,
            _ if def.arity() != other.arity() => false,
            Overriding::ByArity => true,
            Overriding::ByParameterTypes => pairs.all(is_same),
            Overriding::ByParameterAndResultTypes => pairs.chain([(def, other)]).all(is_same),
        }
    }

    /// The methods by which the project's types implement or override `method`.
    pub fn implementers(&self, method: Def<'a>) -> Vec<Def<'a>> {
        let Some(base) = self.this(method.unit, method.scope).def() else { return Vec::new() };
        self.subtypes(base).iter().flat_map(|subtype| self.overrides(subtype, method)).collect()
    }

    fn overrides(&self, subtype: &Subtype<'a>, method: Def<'a>) -> Vec<Def<'a>> {
        let wanted = Wanted { space: method.space, ..Wanted::plain(method.unit, method.name()) };
        self.rest();
        let own = subtype.members.map(|(unit, scope)| self.among(unit, scope, wanted, Reach::Bare));
        let mut defs = own.unwrap_or_default();
        defs.retain(|&def| self.can_override(def, method));
        // It may inherit the method from another base, unless it is written apart for this one.
        let is_apart =
            subtype.members.is_some_and(|it| it.0.language.naming.extensions_only_implement);
        if let Some(def) = subtype.def.filter(|_| defs.is_empty() && !is_apart) {
            let bases = self.lineage(&Ty::Object(def, Env::default()));
            let members = bases.iter().map(|ty| self.member(ty, wanted).defs().to_vec());
            let mut members = members.filter(|defs| !defs.contains(&method));
            defs = members.find(|defs| !defs.is_empty()).unwrap_or_default();
        }
        defs.retain(|&def| def != method && self.can_override(def, method));
        defs.into_iter().flat_map(|def| self.defined(vec![def])).collect()
    }

    /// The subtypes that name `base` itself, or that have its methods.
    pub fn direct_subtypes(&self, base: Def<'a>) -> Vec<Subtype<'a>> {
        let named = self.extending(base).map(|(unit, scope)| {
            let def = self.this(unit, scope).def();
            let def =
                def.filter(|def| self.units.is_in_project(def.unit) && !def.name().is_empty());
            Subtype { def, members: Some((unit, scope)) }
        });
        self.with_methods_of(base).into_iter().chain(named).collect()
    }

    pub fn subtypes(&self, base: Def<'a>) -> Vec<Subtype<'a>> {
        let (mut found, mut seen, mut next) =
            (self.direct_subtypes(base), HashSet::from([base]), 0);
        while let Some(subtype) = found.get(next) {
            next += 1;
            if let Some(def) =
                subtype.def.filter(|&def| subtype.members.is_some() && seen.insert(def))
            {
                found.extend(self.direct_subtypes(def));
            }
        }
        found
    }

    /// The scopes that have `base` among their own bases.
    fn extending(&self, base: Def<'a>) -> impl Iterator<Item = (&'a Unit, ScopeId)> {
        let scopes = |unit: &'a Unit| unit.scope_ids().map(move |scope| (unit, scope));
        self.mentioning(base).into_iter().flat_map(scopes).filter(move |&(unit, scope)| {
            self.rest();
            self.bases(&(unit, scope, Env::default())).iter().any(|it| it.def() == Some(base))
        })
    }

    /// The files that may name `def`.  They have the name of its package too, if its path does.
    fn mentioning(&self, def: Def<'a>) -> Vec<&'a Unit> {
        let is_in_path =
            |name: &&str| def.unit.path.parent().is_some_and(|dir| dir.ends_with(name));
        let package =
            def.unit.rules().sharing.package().map(|_| def.unit.package()).filter(is_in_path);
        // A type with no name is known by that of its alias.
        let Some(name) = def.path().find(|it| !it.is_empty()) else { return Vec::new() };
        self.units.having(Having::Mentioned, &[name, package.unwrap_or("")], def.unit)
    }

    /// The types that have all the methods of `interface`, where that is enough to implement it.
    fn with_methods_of(&self, interface: Def<'a>) -> Vec<Subtype<'a>> {
        let lineage = self.lineage(&Ty::Object(interface, Env::default()));
        let methods = lineage.iter().filter_map(Ty::def).flat_map(|ty| ty.parts(Sort::Function));
        let methods: Vec<_> = methods.filter(|it| it.is_declaration).collect();
        if interface.unit.rules().conformance != Conformance::Structural {
            return Vec::new();
        }
        // A type may get any one of them from a library.
        let namesakes = methods.iter().flat_map(|method| {
            let units = self.units.having(Having::Defined, &[method.name()], interface.unit);
            units.into_iter().flat_map(|unit| unit.defs(unit.named(method.name())))
        });
        let mut types: Vec<_> = Vec::new();
        for ty in namesakes.filter_map(|it| self.this(it.unit, it.scope).def()) {
            types.extend((!types.contains(&ty)).then_some(ty));
        }
        // A type also has the methods of those that it embeds.
        let mut next = 0;
        while let Some(&inner) = types.get(next).filter(|_| !self.units.is_stopped()) {
            next += 1;
            for (unit, scope) in self.extending(inner) {
                types.extend(self.this(unit, scope).def().filter(|it| !types.contains(it)));
            }
        }
        let has = |ty: Def<'a>, method: Def<'a>| {
            self.rest();
            let found =
                self.member(&Ty::Object(ty, Env::default()), Wanted::plain(ty.unit, method.name()));
            found.defs().iter().any(|&it| {
                it.sort == Sort::Function
                    && it.arity() == method.arity()
                    && self.can_override(it, method)
            })
        };
        let is_interface = |ty: Def| ty.parts(Sort::Function).any(|it| it.is_declaration);
        types.retain(|&ty| !is_interface(ty) && methods.iter().all(|&method| has(ty, method)));
        types.into_iter().map(|def| Subtype { def: Some(def), members: None }).collect()
    }
}
