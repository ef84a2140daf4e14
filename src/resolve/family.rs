//! The definitions that must have one name: a symbol's overrides, declarations, variants and stubs.

use std::collections::HashSet;

use rxref_facts::Sort;
use rxref_languages::rules::{Conformance, Overloading};

use super::Resolver;
use super::files::Having;
use super::value::{Def, Env};
use super::walk::{Walk, Wanted};

#[derive(Clone, Copy, PartialEq)]
pub enum Breadth {
    /// What a use of the symbol may be written against: what it overrides.
    Above,
    Whole,
}

impl<'a> Resolver<'a> {
    /// `own`, and the other definitions of their family.
    pub fn family(&self, own: &[Def<'a>], breadth: Breadth) -> Vec<Def<'a>> {
        let (mut family, walk) = (Family::default(), &self.walks[0]);
        family.join(own.to_vec());
        own.iter().for_each(|&def| family.join(self.ties(def)));
        let Some(&first) = own.first().filter(|def| def.can_have_far_kin()) else {
            return family.all;
        };
        // Each namesake says what it is tied to, and a tie holds in both directions.
        let namesakes = self.namesakes(first);
        let mut groups = Vec::new();
        if breadth == Breadth::Whole || !first.is_member() {
            groups.extend(namesakes.iter().map(|&def| self.ties(def)));
        }
        let is_structural = first.unit.rules().conformance == Conformance::Structural;
        let mut abstracts: Vec<_> = namesakes.into_iter().filter(|it| it.is_abstract()).collect();
        while !self.units.is_stopped() {
            // A type may inherit the method by which it implements an interface.
            let is_met = |def: &mut Def<'a>| {
                walk.rest();
                is_structural && walk.can_override(*def, first)
                    || breadth == Breadth::Whole && family.has(*def)
            };
            for method in abstracts.extract_if(.., is_met) {
                let mut group = walk.implementers(method);
                group.retain(|&def| breadth == Breadth::Whole || own.contains(&def));
                groups.push([group, vec![method]].concat());
            }
            let met: Vec<_> =
                groups.extract_if(.., |it| it.iter().any(|&it| family.has(it))).collect();
            if met.is_empty() {
                break;
            }
            met.into_iter().for_each(|group| family.join(group));
        }
        family.all
    }

    /// The project's symbols that are called as `def`, and may be of its kind.
    pub fn namesakes(&self, def: Def<'a>) -> Vec<Def<'a>> {
        let units = self.units.having(Having::Defined, &[def.name()], def.unit);
        let all = units.into_iter().flat_map(|unit| unit.defs(unit.named(def.name())));
        let is_like = |it: &Def| it.is_member() == def.is_member() && it.can_have_far_kin();
        all.filter(is_like).collect()
    }

    /// What `def` itself says that it shares its name with.
    pub fn ties(&self, def: Def<'a>) -> Vec<Def<'a>> {
        let walk = &self.walks[0];
        let mut ties = walk.overridden(def);
        if def.unit.rules().sharing.has_headers() && !def.unit.is_local(def.id) {
            walk.start(def.unit, def.span.start as usize);
            ties.extend([def.variants(), walk.defined(def.variants())].concat());
        }
        ties.extend(self.stubs(def));
        ties.extend(self.tied(def).unwrap_or_default());
        ties
    }

    /// What stands for `def` in a stub of its file, or in the file that its own is a stub of.
    pub fn stubs(&self, def: Def<'a>) -> Vec<Def<'a>> {
        let endings = || def.unit.language.naming.twins.split_whitespace();
        let name = def.unit.path.to_str().filter(|_| !def.unit.is_local(def.id));
        let stem = name.and_then(|name| endings().find_map(|it| name.strip_suffix(it)));
        let paths =
            stem.into_iter().flat_map(|stem| endings().map(move |it| format!("{stem}{it}")));
        let units = paths.filter_map(|path| self.units.get(path.as_ref(), def.unit));
        let all =
            units.filter(|&unit| unit != def.unit).flat_map(|it| it.defs(it.named(def.name())));
        all.filter(|it| {
            it.sort != Sort::Import && !it.unit.is_local(it.id) && it.path().eq(def.path())
        })
        .collect()
    }
}

#[derive(Default)]
struct Family<'a> {
    all: Vec<Def<'a>>,
    seen: HashSet<Def<'a>>,
}

impl<'a> Family<'a> {
    fn has(&self, def: Def<'a>) -> bool {
        self.seen.contains(&def)
    }

    fn join(&mut self, defs: Vec<Def<'a>>) {
        self.all.extend(defs.into_iter().filter(|&def| self.seen.insert(def)));
    }
}

impl Def<'_> {
    pub fn is_member(self) -> bool {
        self.home().kind.has_members()
    }

    pub fn is_abstract(self) -> bool {
        self.is_member() && self.is_declaration && self.sort == Sort::Function
    }

    /// Whether a file that it does not name may define something of its family.
    fn can_have_far_kin(self) -> bool {
        let has_headers = self.unit.rules().sharing.has_headers();
        match self.sort {
            _ if self.unit.is_local(self.id) || self.unit.is_prelude() || self.is_private() => {
                false
            }
            Sort::Function | Sort::Alias | Sort::Constant if self.is_member() => true,
            Sort::Field => !has_headers,
            Sort::Import => false,
            _ => has_headers && self.is_shared(),
        }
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
        let mut own: Vec<_> = variants.chain([def]).collect();
        if def.unit.rules().overloading == Overloading::Signatures {
            let wanted =
                Wanted { space: def.space, side: def.side, ..Wanted::plain(def.unit, def.name()) };
            let namesakes = def.unit.defs(def.unit.named_in(def.scope, def.name()));
            own.extend(namesakes.filter(|&it| it.sort == def.sort && self.can_mean(it, wanted)));
        }
        let is_member =
            matches!(def.sort, Sort::Function | Sort::Field | Sort::Alias | Sort::Constant);
        if !is_member || !def.home().kind.has_members() {
            return own;
        }
        let mut bases = self.bases(&(def.unit, def.scope, Env::default()));
        bases.push(self.this(def.unit, def.scope));
        let types = bases.iter().flat_map(|base| self.lineage(base)).filter_map(|ty| ty.def());
        let methods =
            types.flat_map(|ty| ty.inner.map(|it| ty.unit.defs(ty.unit.named_in(it, def.name()))));
        let methods =
            methods.flatten().filter(|it| it.space.meets(def.space) && it.sort != Sort::Import);
        let is_same = |it: &Def<'a>| {
            let is_overload = it.unit == def.unit && it.scope == def.scope;
            !is_overload && self.can_override(*it, def)
        };
        methods.filter(is_same).flat_map(|it| self.defined(vec![it])).chain(own).collect()
    }
}
