//! Methods where all types have one root, as in Java: a type inherits the overloads that it does
//! not override, and no value converts to a type that is not among its bases.

use rxref_facts::{Reach, Sort};

use super::calls::{SAME, UNKNOWN};
use super::value::{Def, Env, Meaning, Ty};
use super::walk::{Walk, Wanted, keep_best};

impl<'a> Walk<'a> {
    /// What was `found` in `of`, or an overload in a base that fits better.
    pub fn with_inherited(
        &self,
        of: &Ty<'a>,
        found: Meaning<'a>,
        wanted: Wanted<'a>,
    ) -> Meaning<'a> {
        let Meaning::Symbols(defs, env) = &found else { return found };
        if wanted.arguments.is_none() || defs[0].sort != Sort::Function {
            return found;
        }
        let mut all: Vec<_> = defs.iter().map(|&def| (def, env.clone())).collect();
        for ty in self.lineage(of) {
            let Ty::Object(base, env) = ty else { continue };
            let scope = base.inner.filter(|&it| base.unit != defs[0].unit || it != defs[0].scope);
            let mut more =
                scope.map_or(Vec::new(), |it| self.among(base.unit, it, wanted, Reach::Bare));
            // The prelude's parameters are too rough to compete.
            more.retain(|&def| {
                !def.unit.is_prelude()
                    && !def.is_private()
                    && !all.iter().any(|it| self.can_override(it.0, def))
            });
            all.extend(more.into_iter().map(|def| (def, env.with(None, of.clone()))));
        }
        if all.len() == defs.len() {
            return found;
        }
        keep_best(&mut all, |(def, env)| self.fit(*def, env, wanted));
        Meaning::Symbols(all.iter().map(|it| it.0).collect(), all[0].1.clone())
    }

    /// The member that `of` has since all types do.
    pub fn in_root(&self, of: &Ty<'a>, wanted: Wanted<'a>) -> Option<Meaning<'a>> {
        let (language, env) = (wanted.from.language, Env::default().with(None, of.clone()));
        wanted.sought(self.units.prelude(language)?, None).first()?;
        let root = *self
            .builtin(Wanted::plain(wanted.from, language.rules.root?), Reach::Bare)?
            .defs()
            .first()?;
        let mut defs = self.among(root.unit, root.inner?, wanted, Reach::Bare);
        defs.retain(|&def| {
            !language.rules.overloading.chooses() || self.fit(def, &env, wanted).is_some()
        });
        Meaning::of(self.met(defs, wanted), env)
    }

    /// Like [`Self::closeness`], where every type extends `root`.
    pub fn closeness_under(&self, root: &str, given: &Ty<'a>, expected: &Ty<'a>) -> Option<u32> {
        let are_all_bases = |is_wanted: &dyn Fn(Def<'a>) -> bool| {
            self.lineage(given).iter().all(|it| it.def().is_some_and(is_wanted))
        };
        // A type of the prelude may meet the real one.
        let is_other =
            |a: Def<'a>, b: Def<'a>| a != b && !(a.unit.is_prelude() && a.name() == b.name());
        match (given, expected) {
            (Ty::Union(types), _) => {
                types.iter().map(|it| self.closeness_under(root, it, expected)).min()?
            }
            (Ty::Object(own, _), Ty::Object(def, _)) if own == def => {
                Some(SAME - u32::from(given.element() != expected.element()))
            }
            (Ty::Standard(a), Ty::Standard(b)) if a == b => Some(SAME),
            (_, Ty::Object(def, _)) if def.name() == root => Some(UNKNOWN),
            (Ty::Object(..), Ty::Object(def, _)) if are_all_bases(&|it| is_other(it, *def)) => None,
            (Ty::Object(..), Ty::Outside(_) | Ty::Standard(_)) => {
                let is_named = |it: &Ty| matches!((it, expected), (Ty::Standard(a), Ty::Standard(b)) if a == b);
                match self.lineage(given) {
                    bases if bases.iter().any(is_named) => Some(SAME - UNKNOWN),
                    bases if bases.iter().any(|it| it.def().is_none()) => Some(UNKNOWN),
                    // The prelude leaves out some interfaces.
                    _ => (!are_all_bases(&|it| !it.unit.is_prelude())).then_some(0),
                }
            }
            (Ty::Standard(_), Ty::Object(def, _)) if !def.unit.is_prelude() => None,
            (Ty::Outside(_), Ty::Outside(_)) => Some(UNKNOWN),
            _ => self.closeness(given, expected),
        }
    }
}
