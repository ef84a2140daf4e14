//! What a use that could not be resolved can mean, by its form and its place.

use std::collections::HashSet;
use std::ops::Range;

use rxref_facts::{Expr, ExprId, Reach, Region, Sort, Space, Use};
use rxref_languages::rules::{Calls, Dots, Receiver, Typing};

use super::files::Namesake;
use super::use_of;
use super::value::{Def, Env, Meaning, Ty, Unit};
use super::walk::Walk;

/// With more files than this, their facts are not read to rule namesakes out.  It is a list anyway.
const MAX_CHECKED: usize = 32;

/// A use in code that could not be resolved.
#[derive(Clone, Copy)]
pub struct Site<'w, 'a> {
    walk: &'w Walk<'a>,
    unit: &'a Unit,
    used: &'a Use,
    /// All the spaces that it is sought in.
    pub space: Space,
    /// What stands before it, if it is a member.
    pub of: Option<ExprId>,
    /// That is a local, and so no scope.
    pub is_of_object: bool,
}

impl<'w, 'a> Site<'w, 'a> {
    pub fn at(walk: &'w Walk<'a>, unit: &'a Unit, range: &Range<usize>) -> Option<Self> {
        let expr = use_of(unit, range)?;
        let (of, used) = match unit.form(expr) {
            Expr::Member(of, used) => (Some(*of), used),
            Expr::Name(used) => (None, used),
            _ => return None,
        };
        let space = match unit[expr] {
            Expr::Either(_, second) if let Expr::Name(it) | Expr::Member(_, it) = &unit[second] => {
                it.space
            }
            _ => Space::NONE,
        };
        walk.rest();
        let before = of.map(|of| walk.meaning(unit, of, &Env::default()));
        let is_local = |it: &Meaning| {
            it.defs()
                .first()
                .is_some_and(|def| def.unit.is_local(def.id) && def.sort != Sort::TypeParameter)
        };
        let is_of_object = before.as_ref().is_some_and(is_local);
        Some(Self { walk, unit, used, space: used.space | space, of, is_of_object })
    }

    /// Drops the namesakes that cannot be meant.
    pub fn keep_possible(self, namesakes: &mut Vec<Namesake>) {
        namesakes.retain(|it| it.language.is_none_or(|own| self.unit.language.can_name(own)));
        if namesakes.iter().map(|it| &it.path).collect::<HashSet<_>>().len() > MAX_CHECKED {
            return;
        }
        namesakes.retain(|it| {
            let is_kin = it.language.is_some_and(|own| own.family == self.unit.language.family);
            let unit = is_kin.then(|| self.walk.units.get(&it.path, self.unit)).flatten();
            let at = it.definition.range.end.saturating_sub(1);
            let defs = unit
                .into_iter()
                .flat_map(|unit| unit.symbols_at(at).map(move |id| Def { unit, id }));
            let mut defs = defs.peekable();
            defs.peek().is_none() || defs.any(|def| self.can_mean(def))
        });
    }

    /// Whether it is a member of a name that neither its file nor the project has.
    pub fn is_of_stranger(self) -> bool {
        let Some(Expr::Name(used)) = self.of.map(|of| self.unit.form(of)) else { return false };
        let name = &self.unit[used.name];
        self.unit.named(name).is_empty()
            && self.walk.units.files.namesakes(name).is_ok_and(|all| all.is_empty())
    }

    fn can_mean(self, def: Def<'a>) -> bool {
        let is_own =
            def.unit == self.unit || def.unit.rules().sharing.has_headers() && def.is_shared();
        self.has_form_of(def)
            && (def.reach != Reach::Bare || is_own)
            && self.walk.can_see(def, self.unit, self.used.scope)
    }

    /// Whether `def` would be named in this way, if it were seen from here.
    pub fn has_form_of(self, def: Def<'a>) -> bool {
        self.walk.rest();
        let is_member = def.is_member() && def.reach != Reach::Bare;
        let is_duck = self.unit.rules().typing == Typing::Duck;
        (def.space == Space::NONE || def.space.meets(self.space) || self.is_loose())
            && match self.of {
                None => !is_member || self.may_be_member(def),
                Some(_) => is_member || is_duck || !self.is_of_object && !self.is_after_object(),
            }
    }

    fn is_after_object(self) -> bool {
        let before = &self.unit.text[..self.used.at as usize];
        self.unit.rules().dots == Dots::AfterObjects
            && (before.ends_with('.') || before.ends_with("->"))
    }

    /// Whether a macro may make anything of it.
    fn is_loose(self) -> bool {
        self.unit.rules().sharing.has_headers()
    }

    /// Whether this bare name may be the member `def`, though no type around it is known to have it.
    fn may_be_member(self, def: Def) -> bool {
        let (walk, unit, rules) = (self.walk, self.unit, self.unit.rules());
        let scopes = || unit.outward(self.used.scope);
        let is_unknown = |it: &Ty| matches!(it, Ty::Unknown);
        let has_unknown_base = || {
            let types = scopes().filter(|&it| unit[it].kind.has_members());
            types.flat_map(|it| walk.lineage(&walk.this(unit, it))).any(|it| is_unknown(&it))
        };
        let has_unknown_import = || {
            let mut opens = scopes().flat_map(|it| &unit[it].opens);
            opens.any(|it| is_unknown(&walk.ty(unit, it.expr, &Env::default())))
        };
        // A lambda can be given a receiver, and a mixin is given its includer.
        let is_lambda = |it: &rxref_facts::Scope| {
            it.kind == Region::Function && it.owner.is_some_and(|id| unit[unit[id].name].is_empty())
        };
        let has_other_receiver = || match rules.typing {
            Typing::Duck => !matches!(def.sort, Sort::Type | Sort::Module | Sort::Constant),
            Typing::Nominal => {
                rules.calls == Calls::Bare && scopes().any(|it| is_lambda(&unit[it]))
            }
        };
        self.is_loose()
            || has_unknown_import()
            || rules.receiver == Receiver::Implied && (has_other_receiver() || has_unknown_base())
    }
}
