//! What `a.b` means: the members of a type, of its extensions, and of its bases.

use rxref_facts::{Reach, Region, ScopeId, Sort};
use rxref_languages::rules::{Extensions, MemberOrder, Overloading};

use super::files::Having;
use super::value::{Def, Env, Meaning, Outside, Ty, Unit};
use super::walk::{Step, Walk, Wanted};

/// A scope with members of a type, and the types that its type parameters have.
pub type Part<'a> = (&'a Unit, ScopeId, Env<'a>);

/// Of the files that mention a type, this many near it are read for the traits that it gets there.
const MAX_MENTIONS: usize = 4000;

/// How many bases a type has, near and far.
const MAX_BASES: usize = 1024;

impl<'a> Walk<'a> {
    pub fn member(&self, of: &Ty<'a>, wanted: Wanted<'a>) -> Meaning<'a> {
        if self.is_too_far() {
            return Meaning::UNKNOWN;
        }
        let found = self.written_member(of, wanted);
        found.clone().sure().or_else(|| self.in_blankets(of, wanted)).unwrap_or(found)
    }

    fn written_member(&self, of: &Ty<'a>, wanted: Wanted<'a>) -> Meaning<'a> {
        match of {
            Ty::Functions(defs, env) if wanted.from.rules().call == Some(wanted.name) => {
                Meaning::Symbols(defs.clone(), env.clone())
            }
            Ty::Unknown | Ty::Functions(..) | Ty::Tuple(_) => Meaning::UNKNOWN,
            Ty::Outside(Outside { holds_ours: true, .. })
                if wanted.from.rules().deref.is_some() =>
            {
                Meaning::UNKNOWN
            }
            Ty::Outside(_) => Meaning::Other(of.clone()),
            Ty::Standard(path) => self.in_standard(path, wanted),
            Ty::Module(module) => self.in_module(module, wanted),
            Ty::Namespace(path) => self.in_namespace(wanted.from, path, wanted),
            Ty::Union(types) => self.merge(types.iter().map(|ty| self.member(ty, wanted))),
            Ty::Object(def, env) => {
                if let Some(inner) = def.inner.filter(|&it| def.unit[it].kind == Region::Module) {
                    return self.in_scope(def.unit, inner, wanted);
                }
                let receiver = env.get(None).filter(|_| def.name().is_empty());
                let receiver = receiver.unwrap_or_else(|| of.clone());
                let mut found = self.in_type(*def, env, &receiver, wanted);
                let rules = def.unit.rules();
                if found.defs().is_empty() && rules.root.is_some() {
                    found = self.in_root(of, wanted).unwrap_or(found);
                } else if rules.overloading == Overloading::Inherited {
                    return self.with_inherited(of, found, wanted);
                }
                if rules.root.is_some() && !matches!(found, Meaning::Other(Ty::Unknown)) {
                    return found;
                } else if rules.member_order == MemberOrder::Shallowest {
                    return self.shallowest(of, found, wanted);
                }
                let is_picky = wanted.arguments.is_some() && def.unit.rules().overloading.chooses();
                let lenient =
                    || self.in_type(*def, env, &receiver, Wanted { arguments: None, ..wanted });
                let lenient = || (is_picky && found.defs().is_empty()).then(lenient)?.sure();
                lenient().unwrap_or(found)
            }
        }
    }

    /// Of the members that embedded types have, `found` or one that is less deeply embedded.
    fn shallowest(&self, of: &Ty<'a>, found: Meaning<'a>, wanted: Wanted<'a>) -> Meaning<'a> {
        let owner =
            |it: &Meaning<'a>| it.defs().first().and_then(|it| self.this(it.unit, it.scope).def());
        let Some(first) = owner(&found).filter(|&it| Some(it) != of.def()) else { return found };
        let own = |ty: Ty<'a>| {
            let Ty::Object(def, env) = &ty else { return None };
            Some(self.in_type(*def, env, of, wanted)).filter(|it| owner(it) == Some(*def))
        };
        let mut nearer =
            self.lineage(of).into_iter().skip(1).take_while(|it| it.def() != Some(first));
        nearer.find_map(own).unwrap_or(found)
    }

    /// The type of the code in `scope`.
    pub fn this(&self, unit: &'a Unit, scope: ScopeId) -> Ty<'a> {
        let Some(scope) = unit.outward(scope).find(|&it| unit[it].kind.has_members()) else {
            return Ty::Unknown;
        };
        match (unit[scope].kind, unit[scope].owner) {
            (Region::Type, Some(id)) => Ty::Object(Def { unit, id }, Env::default()),
            _ => self.ty(unit, unit[scope].target, &Env::default()),
        }
    }

    pub fn bases(&self, (unit, scope, env): &Part<'a>) -> Vec<Ty<'a>> {
        let bases = unit[*scope].bases.iter().flat_map(|&base| self.ty(unit, base, env).choices());
        let has_any = !unit[*scope].bases.is_empty();
        let bases = has_any.then(|| self.step(Step::Bases(unit, *scope), || Some(bases.collect())));
        bases.flatten().unwrap_or_default()
    }

    /// The bases that `def` names, and those that any extension gives it.
    pub fn all_bases(&self, def: Def<'a>) -> Vec<Ty<'a>> {
        let (env, wanted) = (Env::default(), Wanted::plain(def.unit, ""));
        let others = self.extenders(def, Having::Mentioned, &[def.name()], wanted);
        let own = def.inner.map(|inner| (def.unit, inner, env.clone()));
        let parts = own.into_iter().chain(self.extensions(def, &env, others, None));
        parts.flat_map(|part| self.bases(&part)).collect()
    }

    /// `ty` and its bases near and far, as far as its own file says, each once.
    pub fn lineage(&self, ty: &Ty<'a>) -> Vec<Ty<'a>> {
        let (mut all, mut next) = (vec![ty.clone()], 0);
        while let Some(ty) = all.get(next).filter(|_| next < MAX_BASES).cloned() {
            next += 1;
            let Ty::Object(def, env) = &ty else { continue };
            let own = def.inner.map(|inner| (def.unit, inner, env.clone()));
            let parts = own.into_iter().chain(self.extensions(*def, env, vec![def.unit], None));
            for base in parts.flat_map(|part| self.bases(&part)) {
                if base.def().is_none() || !all.iter().any(|known| known.def() == base.def()) {
                    all.push(base);
                }
            }
        }
        self.at_most(MAX_BASES, all)
    }

    fn in_type(
        &self,
        def: Def<'a>,
        env: &Env<'a>,
        receiver: &Ty<'a>,
        wanted: Wanted<'a>,
    ) -> Meaning<'a> {
        let search = || {
            let in_parts = |parts: &[Part<'a>]| {
                // What a type has of its own hides what it has for the sake of a trait.
                [true, false].into_iter().find_map(|is_own| {
                    let parts = parts.iter().filter(|it| it.0[it.1].bases.is_empty() == is_own);
                    self.merge(parts.map(|part| self.in_part(part, receiver, wanted))).sure()
                })
            };
            let mut guess = Meaning::UNKNOWN;
            let mut in_bases = |parts: &[Part<'a>]| {
                parts.iter().flat_map(|part| self.bases(part)).find_map(|base| {
                    let meaning = match &base {
                        Ty::Object(def, env) => self.in_type(*def, env, receiver, wanted),
                        other => self.member(other, wanted),
                    };
                    guess = self.merge([guess.clone(), meaning.clone()]);
                    meaning.sure()
                })
            };
            let own: Vec<_> = def.inner.map(|it| (def.unit, it, env.clone())).into_iter().collect();
            let near = || self.extensions(def, env, vec![def.unit, wanted.from], None);
            let far = |how, names: &[&str], member| {
                self.extensions(def, env, self.extenders(def, how, names, wanted), member)
            };
            let found = in_parts(&own)
                .or_else(|| in_parts(&near()))
                .or_else(|| match wanted.is_listing {
                    true => in_parts(&far(Having::Mentioned, &[def.name()], None)),
                    false => in_parts(&far(
                        Having::Defined,
                        &[wanted.name, def.name()],
                        Some(wanted.name),
                    )),
                })
                .or_else(|| in_bases(&own))
                .or_else(|| in_bases(&near()))
                .or_else(|| self.through_deref(&Ty::Object(def, env.clone()), wanted))
                .or_else(|| in_bases(&far(Having::Mentioned, &[def.name()], None)));
            // A prelude has only the members whose types matter.
            let outside = def.unit.is_prelude().then(|| Meaning::Other(Ty::outside(def.name())));
            Some(found.or(outside).unwrap_or(guess))
        };
        self.step(Step::Member(def, wanted.name), search).unwrap_or(Meaning::UNKNOWN)
    }

    pub fn in_part(
        &self,
        (unit, scope, env): &Part<'a>,
        receiver: &Ty<'a>,
        wanted: Wanted<'a>,
    ) -> Meaning<'a> {
        let mut defs = self.among(unit, *scope, wanted, Reach::Bare);
        defs.retain(|def| {
            !def.is_private() || def.owner().is_none_or(|it| Some(it) == receiver.def())
        });
        defs.retain(|&def| {
            !unit.rules().overloading.chooses() || self.fit(def, env, wanted).is_some()
        });
        let defs = self.met(defs, wanted);
        if defs.is_empty() {
            return self.in_opens(unit, *scope, wanted, true);
        }
        self.follow(defs, &env.with(None, receiver.clone()), wanted)
    }

    fn through_deref(&self, ty: &Ty<'a>, wanted: Wanted<'a>) -> Option<Meaning<'a>> {
        let name = wanted.from.rules().deref.filter(|&name| name != wanted.name)?;
        let target = self.member(ty, Wanted::plain(wanted.from, name)).sure()?;
        match self.settle(target) {
            // What it holds may well be the project's.
            Ty::Unknown => Some(Meaning::UNKNOWN),
            target => self.member(&target, wanted).sure(),
        }
    }

    /// The files that may add members to `def`, and have `names`.
    fn extenders(
        &self,
        def: Def<'a>,
        how: Having,
        names: &[&str],
        Wanted { from, is_listing, .. }: Wanted<'a>,
    ) -> Vec<&'a Unit> {
        let is_named = !def.name().is_empty() && def.unit.rules().extensions != Extensions::None;
        // Most files mention the usual builtins.
        let is_common =
            || def.unit.is_prelude() && !(is_listing && self.units.is_rare(def.name(), ""));
        if !is_named || how == Having::Mentioned && is_common() {
            return Vec::new();
        } else if def.unit.rules().extensions == Extensions::InPackage {
            // A test may add methods too.
            let is_beside = from.path.parent() == def.unit.path.parent();
            let units = (how == Having::Defined || is_listing)
                .then(|| self.package(if is_beside { from } else { def.unit }, names[0]));
            return units.unwrap_or_default();
        }
        let mut units =
            self.units.having(how, names, if def.unit.is_prelude() { from } else { def.unit });
        if how == Having::Mentioned {
            units = self.at_most(MAX_MENTIONS, units);
        } else if !def.unit.is_prelude() && !self.units.is_in_project(def.unit) {
            units.extend(self.units.beside(def.unit, names));
        }
        units
    }

    /// The scopes of `units` that add to `def`: those that have `member`, if one is given.
    pub fn extensions(
        &self,
        def: Def<'a>,
        env: &Env<'a>,
        mut units: Vec<&'a Unit>,
        member: Option<&str>,
    ) -> Vec<Part<'a>> {
        units.dedup();
        units.retain(|unit| unit.rules().extensions != Extensions::None && !def.name().is_empty());
        let mut parts = Vec::new();
        for unit in units {
            let mut scopes: Vec<_> = match member {
                Some(name) => unit.named(name).iter().map(|&id| unit[id].scope).collect(),
                None => unit.labelled(def.name()).into(),
            };
            scopes.dedup();
            scopes.retain(|&scope| {
                unit[scope].kind.has_members() && unit[unit[scope].label] == *def.name()
            });
            for scope in scopes.into_iter().filter(|&scope| self.adds_to(unit, scope, def)) {
                let mut env = env.clone();
                self.unify(unit, unit[scope].target, &Ty::Object(def, env.clone()), &mut env);
                parts.push((unit, scope, env));
            }
        }
        parts
    }

    /// Whether `scope` is an extension of `def`, or opens that class again.
    fn adds_to(&self, unit: &'a Unit, scope: ScopeId, def: Def<'a>) -> bool {
        let own = self.this(unit, scope);
        let Some(other) = own.def() else {
            return own.choices().iter().any(|variant| variant.def() == Some(def));
        };
        let is_namesake = unit.rules().sharing.is_global()
            && other.sort == Sort::Type
            && other.path().eq(def.path());
        if unit[scope].kind == Region::Extension {
            other == def || is_namesake
        } else {
            other != def && is_namesake
        }
    }
}
