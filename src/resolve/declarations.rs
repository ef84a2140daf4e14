//! From a declaration, which has no body, to the definitions that it stands for.

use std::collections::HashSet;

use rxref_facts::{ExprId, Reach, Region, Sort};
use rxref_languages::rules::{Extensions, Rules, Sharing};

use super::files::Having;
use super::value::{Def, Unit};
use super::walk::{Walk, Wanted};

/// More overloads than this are not paired with their definitions one by one, which is quadratic.
const MAX_PAIRED: usize = 32;

/// Chooses among the definitions that have the name of a declaration.
type Choice<'c, 'a> = &'c dyn Fn(Vec<Def<'a>>) -> Vec<Def<'a>>;

impl<'a> Walk<'a> {
    /// The definitions that `defs` stand for, if those are only declarations.
    pub fn defined(&self, defs: Vec<Def<'a>>) -> Vec<Def<'a>> {
        if defs.iter().all(|def| def.is_declaration) {
            let (mut found, mut seen) = (Vec::new(), HashSet::new());
            for overloads in defs.chunk_by(|a, b| (a.unit, a.scope) == (b.unit, b.scope)) {
                found.extend(self.definitions_of_all(overloads));
            }
            found.retain(|&def| seen.insert(def));
            return if found.is_empty() { defs } else { found };
        }
        // Beside a declaration, a macro or a private function is a stand-in for another build.
        let is_stand_in = |def: &Def| def.sort == Sort::Macro || def.reach == Reach::Bare;
        let has_only_stand_ins = defs.iter().all(|def| def.is_declaration || is_stand_in(def));
        let is_open = |def: &Def| {
            has_only_stand_ins && def.unit.rules().sharing.has_headers() && !is_stand_in(def)
        };
        let real = |def: Def<'a>| match def.is_declaration {
            true if is_open(&def) => self.definitions(def),
            true => Vec::new(),
            false => vec![def],
        };
        let mut seen = HashSet::new();
        defs.into_iter().flat_map(real).filter(|&def| seen.insert(def)).collect()
    }

    /// The definitions of `overloads`, which one scope declares.  For many, there may be a few more.
    fn definitions_of_all(&self, overloads: &[Def<'a>]) -> Vec<Def<'a>> {
        if overloads.len() <= MAX_PAIRED {
            return overloads.iter().flat_map(|&def| self.definitions(def)).collect();
        }
        let arities: HashSet<_> = overloads.iter().map(|def| def.arity()).collect();
        let choose = |defs: Vec<Def<'a>>| {
            defs.into_iter().filter(|it| arities.contains(&it.arity())).collect()
        };
        self.definitions_by(overloads[0], &choose)
    }

    fn definitions(&self, declared: Def<'a>) -> Vec<Def<'a>> {
        self.definitions_by(declared, &|defs| self.with_signature_of(declared, defs))
    }

    fn definitions_by(&self, declared: Def<'a>, choose: Choice<'_, 'a>) -> Vec<Def<'a>> {
        let Def { unit, .. } = declared;
        let Rules { sharing, extensions, .. } = *unit.rules();
        let is_abstract = declared.home().kind.has_members() && extensions == Extensions::None;
        // A field that a macro makes, and so has no written type, is defined nowhere else.
        let is_made =
            sharing.has_headers() && declared.sort == Sort::Field && declared.ty == ExprId::UNKNOWN;
        if is_made || is_abstract && sharing == Sharing::Namespaces {
            Vec::new()
        } else if sharing.is_global() && !unit.is_prelude() {
            self.in_any_file(declared, choose).unwrap_or_default()
        } else {
            let defs = namesakes(declared, unit).filter(|def| def.scope == declared.scope);
            choose(defs.collect())
        }
    }

    /// The nearest definitions of `declared`, where any file may have them.
    fn in_any_file(&self, declared: Def<'a>, choose: Choice<'_, 'a>) -> Option<Vec<Def<'a>>> {
        let (unit, name) = (declared.unit, declared.name());
        let among = |units: &[&'a Unit]| {
            let defs = units.iter().flat_map(|unit| namesakes(declared, unit));
            let defs = defs.filter(|&def| stands_for(declared, def)).collect();
            Some(choose(defs)).filter(|it| !it.is_empty())
        };
        let included = || {
            let path = unit.namespace(declared.scope).filter(|_| declared.sort == Sort::Type)?;
            let wanted = Wanted { space: declared.space, ..Wanted::plain(unit, name) };
            among(&[self.included(unit, &path, wanted).first()?.unit])
        };
        // A library's declaration does not stand for a namesake in the project.
        let is_ours = self.units.is_in_project(unit);
        let origin = || among(&[self.origin.get().filter(|_| is_ours)?]);
        let far = || {
            (is_ours && is_linked(declared) && self.is_worth_seeking(unit, name)).then_some(())?;
            among(&self.units.having(Having::Defined, &[name], unit))
        };
        among(&[unit]).or_else(included).or_else(origin).or_else(far)
    }
}

/// The definitions in `unit` that have the name of `declared`.
fn namesakes<'a>(declared: Def<'a>, unit: &'a Unit) -> impl Iterator<Item = Def<'a>> {
    unit.defs(unit.named(declared.name())).filter(move |def| {
        !def.is_declaration && def.space.meets(declared.space) && !unit.is_local(def.id)
    })
}

fn stands_for(declared: Def, def: Def) -> bool {
    // `using namespace` lets a definition leave out the start of its path.
    let is_short = def.home().kind == Region::Extension
        && def.path().zip(declared.path()).all(|(a, b)| a == b);
    (is_short || def.path().eq(declared.path())) && (is_linked(def) || !is_linked(declared))
}

fn is_linked(def: Def) -> bool {
    def.reach != Reach::Bare && def.sort != Sort::Macro
}
