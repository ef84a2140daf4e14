//! From a type to those that extend or implement it, and from a method to its overrides.

use anyhow::{Result, bail};
use rxref_core::text::{self, FileHits};
use rxref_facts::{Reach, ScopeId, Sort};
use rxref_languages::rules::{Conformance, Overloading, Overriding};

use super::files::{Files, Having, Point};
use super::sides::are_on_one_side;
use super::value::{Def, Env, Ty, Unit};
use super::walk::{Walk, Wanted};
use super::{Resolution, with_resolver};

/// One that implements a type: the type, if it is the project's, and where it says so.
struct Subtype<'a> {
    def: Option<Def<'a>>,
    members: Option<(&'a Unit, ScopeId)>,
}

/// The implementations of the type or method at `point`.
pub fn implementations(files: &dyn Files, point: &Point) -> Result<Vec<FileHits>> {
    with_resolver(files, |resolver| {
        let resolution = resolver.current(point)?.map(|unit| resolver.at(unit, &point.range).0);
        let (walk, name) = (&resolver.walks[1], &point.text[point.range.clone()]);
        let defs = match resolution {
            Some(Resolution::Found(defs)) => defs,
            Some(Resolution::Outside(origin)) => {
                bail!("{name} comes from {origin}, whose source is not here")
            }
            _ => bail!("It is not clear what {name} is here"),
        };
        let mut hits = Vec::new();
        for def in defs {
            let is_method =
                matches!(def.sort, Sort::Function | Sort::Field) && def.home().kind.has_members();
            let ty = if is_method {
                walk.this(def.unit, def.scope)
            } else {
                walk.ty_of(vec![def], &Env::default())
            };
            let Some(base) = ty.def() else { bail!("{name} is neither a type nor a method") };
            for subtype in walk.subtypes(base) {
                let found = if is_method {
                    walk.overrides(&subtype, def)
                } else {
                    subtype.def.into_iter().collect()
                };
                hits.extend(resolver.hits(&found, point));
                hits.extend(subtype.header().filter(|_| !is_method).map(|(unit, range)| {
                    FileHits {
                        name: resolver.units.files.spell(&unit.path),
                        hits: text::locate(
                            if unit.path == point.path { &point.text } else { &unit.text },
                            &[unit.mending.range_in_buffer(range)],
                        ),
                    }
                }));
            }
        }
        hits.sort_by(|a, b| (&a.name, a.hits[0].line).cmp(&(&b.name, b.hits[0].line)));
        hits.dedup();
        Ok(hits)
    })
}

impl<'a> Subtype<'a> {
    /// Where an extension names the type, if that has no definition to show.
    fn header(&self) -> Option<(&'a Unit, std::ops::Range<usize>)> {
        let (unit, scope) = self.members.filter(|_| self.def.is_none())?;
        let at = unit[scope].bases.iter().find_map(|&base| unit.position(base))?;
        Some((unit, at..at))
    }
}

impl<'a> Walk<'a> {
    /// `def`, its variants for other builds, and if it is a member those that it overrides.
    pub fn overridden(&self, def: Def<'a>) -> Vec<Def<'a>> {
        self.rest();
        let units = self.package(def.unit, def.name()).into_iter().filter(|&it| it != def.unit);
        let namesakes = units.flat_map(|unit| unit.defs(unit.named(def.name())));
        let is_shared = |it: Def| {
            it.sort != Sort::Import
                && it.unit.outward(it.scope).all(|scope| !it.unit[scope].kind.is_code())
        };
        let variants =
            namesakes.filter(|&it| is_shared(it) && is_shared(def) && it.path().eq(def.path()));
        let mut own: Vec<_> = variants.chain([def]).chain(self.originals(def)).collect();
        if def.unit.rules().overloading == Overloading::Signatures {
            let wanted =
                Wanted { space: def.space, side: def.side, ..Wanted::plain(def.unit, def.name()) };
            let namesakes = def.unit.defs(def.unit.named_in(def.scope, def.name()));
            own.extend(namesakes.filter(|&it| it.sort == def.sort && self.can_mean(it, wanted)));
        }
        let is_member = matches!(def.sort, Sort::Function | Sort::Field | Sort::Alias);
        if !is_member || !def.home().kind.has_members() {
            return own;
        }
        let mut bases = self.bases(&(def.unit, def.scope, Env::default()));
        bases.push(self.this(def.unit, def.scope));
        let types = bases.iter().flat_map(|base| self.lineage(base)).filter_map(|ty| ty.def());
        let methods =
            types.flat_map(|ty| ty.inner.map(|it| ty.unit.defs(ty.unit.named_in(it, def.name()))));
        let methods = methods.flatten().filter(|it| it.space.meets(def.space));
        let is_same = |it: &Def<'a>| {
            let is_overload = it.unit == def.unit && it.scope == def.scope;
            !is_overload && self.can_override(*it, def)
        };
        methods.filter(is_same).flat_map(|it| self.defined(vec![it])).chain(own).collect()
    }

    /// The methods that the method `def` may satisfy or be satisfied by, where none says so.
    pub fn counterparts(&self, def: Def<'a>) -> Vec<Def<'a>> {
        let is_method = |it: Def| it.sort == Sort::Function && it.home().kind.has_members();
        if def.unit.rules().conformance != Conformance::Structural || !is_method(def) {
            return Vec::new();
        }
        let units = self.units.having(Having::Defined, &[def.name()], def.unit);
        let namesakes = units.into_iter().flat_map(|unit| unit.defs(unit.named(def.name())));
        let is_counterpart = |&it: &Def<'a>| {
            self.rest();
            is_method(it) && it.is_declaration != def.is_declaration && self.can_override(it, def)
        };
        namesakes.filter(is_counterpart).collect()
    }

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

    fn overrides(&self, subtype: &Subtype<'a>, method: Def<'a>) -> Vec<Def<'a>> {
        let wanted = Wanted { space: method.space, ..Wanted::plain(method.unit, method.name()) };
        let mut defs = match (subtype.members, subtype.def) {
            (Some((unit, scope)), _) => self.among(unit, scope, wanted, Reach::Bare),
            (None, Some(def)) => {
                self.member(&Ty::Object(def, Env::default()), wanted).defs().to_vec()
            }
            (None, None) => Vec::new(),
        };
        defs.retain(|&def| def != method && self.can_override(def, method));
        defs.into_iter().flat_map(|def| self.defined(vec![def])).collect()
    }

    fn subtypes(&self, base: Def<'a>) -> Vec<Subtype<'a>> {
        let (mut found, mut bases, mut next) = (self.with_methods_of(base), vec![base], 0);
        while let Some(&base) = bases.get(next) {
            next += 1;
            for (unit, scope) in self.extending(base) {
                let def = self.this(unit, scope).def();
                let def =
                    def.filter(|def| self.units.is_in_project(def.unit) && !def.name().is_empty());
                bases.extend(def.filter(|def| !bases.contains(def)));
                found.push(Subtype { def, members: Some((unit, scope)) });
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
