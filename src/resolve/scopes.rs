//! What a bare name means: scopes from the inside outward, then imports, then the prelude.

use rxref_facts::{Expr, ExprId, Odds, Reach, Region, ScopeId, Sort, Use};
use rxref_languages::rules::{Libraries, Receiver, Sharing};

use super::sides::are_on_one_side;
use super::value::{Def, Env, Meaning, Ty, Unit};
use super::walk::{Step, Walk, Wanted, keep_best};

/// The kinds of scope that a walk outward has left.
#[derive(Default)]
struct Left {
    function: bool,
    frame: bool,
}

impl<'a> Walk<'a> {
    /// What the name or path `expr` means.
    pub fn meaning(&self, unit: &'a Unit, expr: ExprId, env: &Env<'a>) -> Meaning<'a> {
        let (Expr::Name(used) | Expr::Member(_, used) | Expr::Keyword(_, used)) = &unit[expr]
        else {
            return self.meaning_as(unit, expr, env, Wanted::plain(unit, ""));
        };
        let work = || self.meaning_as(unit, expr, env, Wanted::of(unit, used));
        // Only a bare name is the same whatever the type parameters are.
        match unit[expr] {
            Expr::Name(_) => self.remembered(&self.meanings, (unit, expr), work),
            _ => work(),
        }
    }

    /// The same, but the walk ends at an import that renames.
    pub fn meaning_of_alias(&self, unit: &'a Unit, expr: ExprId) -> Meaning<'a> {
        let (Expr::Name(used) | Expr::Member(_, used)) = unit.form(expr) else {
            return Meaning::UNKNOWN;
        };
        let wanted = Wanted { keeps_aliases: true, ..Wanted::of(unit, used) };
        self.meaning_as(unit, expr, &Env::default(), wanted)
    }

    /// The same, where the space and the arguments are those of another use, as in an import.
    pub fn meaning_as(
        &self,
        unit: &'a Unit,
        expr: ExprId,
        env: &Env<'a>,
        like: Wanted<'a>,
    ) -> Meaning<'a> {
        let wanted = |used: &Use| Wanted { name: &unit[used.name], ..like };
        match &unit[expr] {
            _ if self.is_too_far() => Meaning::UNKNOWN,
            Expr::Name(used) => self.bare(unit, used.scope, used.at, wanted(used)),
            Expr::Member(of, used) => {
                let side = || self.side(unit, *of, env);
                self.member_on(&self.ty(unit, *of, env), wanted(used), side)
            }
            Expr::Keyword(callee, used) => self.keyword(&self.ty(unit, *callee, env), wanted(used)),
            Expr::Either(member, name) => {
                let member = self.meaning(unit, *member, env);
                let found = member.clone().sure();
                found.or_else(|| self.meaning(unit, *name, env).sure()).unwrap_or(member)
            }
            Expr::Builtin(name) => {
                let found = self.builtin(Wanted::plain(unit, &unit[*name]), Reach::Bare);
                found.unwrap_or(Meaning::Other(Ty::outside(unit.language.name)))
            }
            Expr::Symbol(id) => self.follow(vec![Def { unit, id: *id }], env, like),
            _ => Meaning::Other(self.ty(unit, expr, env)),
        }
    }

    /// What `defs`, which one scope has under a wanted name, mean: imports lead on.
    pub fn follow(&self, mut defs: Vec<Def<'a>>, env: &Env<'a>, wanted: Wanted<'a>) -> Meaning<'a> {
        let is_followed =
            |def: &mut Def| def.sort == Sort::Import && !(wanted.keeps_aliases && def.is_alias());
        let imports: Vec<_> = defs.extract_if(.., is_followed).collect();
        if let Some(own) = Meaning::of(defs, env.clone()) {
            return own;
        }
        let follow = |import: Def<'a>| {
            self.step(Step::Import(import), || {
                Some(self.meaning_as(import.unit, import.ty, env, wanted))
            })
        };
        self.merge(imports.into_iter().filter_map(follow))
    }

    /// All the symbols among `meanings`, or else the first that says anything.
    pub fn merge(&self, meanings: impl IntoIterator<Item = Meaning<'a>>) -> Meaning<'a> {
        let is_ours = |defs: &[Def]| !defs[0].unit.is_prelude();
        meanings.into_iter().fold(Meaning::UNKNOWN, |all, next| match (all, next) {
            (Meaning::Symbols(mut defs, env), Meaning::Symbols(more, _)) if is_ours(&defs) => {
                let new = more.into_iter().filter(|it| !it.unit.is_prelude() && !defs.contains(it));
                defs.extend(new.collect::<Vec<_>>());
                Meaning::Symbols(defs, env)
            }
            (all @ Meaning::Symbols(..), Meaning::Symbols(more, _)) if !is_ours(&more) => all,
            (Meaning::Other(Ty::Unknown), next) | (_, next @ Meaning::Symbols(..)) => next,
            (all, _) => all,
        })
    }

    /// The symbols of `scope` that `wanted` can mean, less those that only have the reach `not`.
    pub fn among(
        &self,
        unit: &'a Unit,
        scope: ScopeId,
        wanted: Wanted<'a>,
        not: Reach,
    ) -> Vec<Def<'a>> {
        let defs = unit.defs(wanted.sought(unit, Some(scope)));
        defs.filter(|&def| def.reach != not && self.can_mean(def, wanted)).collect()
    }

    pub fn can_mean(&self, def: Def<'a>, wanted: Wanted) -> bool {
        def.space.meets(wanted.space)
            && def.sort != Sort::Constructor
            && are_on_one_side(def.side, wanted.side)
            && !(self.is_native.get() && def.unit.odds(def.span.start, None) == Odds::Never)
            // In `use a::a`, the first is not the one that is imported.
            && !(def.sort == Sort::Import && self.is_under_way(Step::Import(def)))
    }

    /// What a bare name means at the byte `at`, which is in the scope `start`.
    pub fn bare(&self, unit: &'a Unit, start: ScopeId, at: u32, wanted: Wanted<'a>) -> Meaning<'a> {
        let (mut left, mut guess) = (Left::default(), Meaning::UNKNOWN);
        for scope in unit.outward(start) {
            let kind = unit[scope].kind;
            let visible = self.visible(unit, scope, at, wanted, &left);
            let has_bare_members = kind.has_members() && unit.rules().receiver == Receiver::Implied;
            let members =
                || self.member_on(&self.this(unit, scope), wanted, || unit.side_of_code(start));
            // Overloads may be inherited.
            let is_callee = has_bare_members && visible.iter().any(|it| it.sort == Sort::Function);
            if !visible.is_empty() {
                let overloads = is_callee.then(members);
                let overloads = overloads.filter(|it| !matches!(it, Meaning::Other(Ty::Unknown)));
                return overloads.unwrap_or_else(|| self.follow(visible, &Env::default(), wanted));
            }
            let is_shared =
                kind == Region::Namespace && unit.rules().sharing.is_global() && !wanted.is_listing;
            let steps: [&dyn Fn() -> Option<Meaning<'a>>; 3] = [
                &|| has_bare_members.then(members),
                &|| {
                    let path = unit.namespace(scope).filter(|_| is_shared)?;
                    Some(match unit.rules().sharing {
                        Sharing::Headers(_) => {
                            self.follow(self.included(unit, &path, wanted), &Env::default(), wanted)
                        }
                        _ => self.in_namespace(unit, &path, wanted),
                    })
                },
                &|| Some(self.in_opens(unit, scope, wanted, false)),
            ];
            for meaning in steps.iter().filter_map(|step| step()) {
                match meaning.clone().sure() {
                    Some(sure) => return sure,
                    None => guess = self.merge([guess, meaning]),
                }
            }
            left.function |= matches!(kind, Region::Function | Region::Frame);
            left.frame |= kind == Region::Frame;
        }
        if wanted.is_listing {
            return self.builtin(wanted, Reach::Member).unwrap_or(guess);
        }
        let global = self.in_namespace(unit, "", wanted);
        let found = global.clone().sure().or_else(|| self.builtin(wanted, Reach::Member));
        let guess = || match unit.rules().libraries {
            Libraries::Unseen => Meaning::UNKNOWN,
            Libraries::Traceable => self.merge([global, guess]),
        };
        found
            .or_else(|| self.beyond_includes(unit, start, wanted))
            .or_else(|| self.in_scripts(unit, wanted))
            .unwrap_or_else(guess)
    }

    /// The symbols of `scope` itself that a bare name at the byte `at` sees.
    fn visible(
        &self,
        unit: &'a Unit,
        scope: ScopeId,
        at: u32,
        wanted: Wanted<'a>,
        left: &Left,
    ) -> Vec<Def<'a>> {
        let kind = unit[scope].kind;
        let hides_members =
            kind.has_members() && left.function && unit.rules().receiver != Receiver::Implied;
        let mut defs = self.among(unit, scope, wanted, Reach::Member);
        defs.retain(|def| {
            let is_variable = matches!(def.sort, Sort::Variable | Sort::Parameter | Sort::Label);
            def.from <= at
                && !(hides_members && def.reach != Reach::Bare)
                && !(left.frame && kind.is_code() && is_variable)
                // A header may have the overload that is meant.
                && (!unit.rules().sharing.has_headers() || kind.has_members() || self.takes(*def, wanted))
        });
        let mut defs = self.met(defs, wanted);
        keep_best(&mut defs, |def| def.from);
        defs
    }

    /// What the wildcard imports of `scope` offer.  From outside, only the exported ones count.
    pub fn in_opens(
        &self,
        unit: &'a Unit,
        scope: ScopeId,
        wanted: Wanted<'a>,
        is_outside: bool,
    ) -> Meaning<'a> {
        let opens = unit[scope].opens.iter().filter(|open| open.is_exported || !is_outside);
        // An included file's names are the root namespace's, and are found as such.
        let opens = opens.filter(|open| !self.is_include(unit, open.expr, open.is_exported));
        let search = || {
            let mut guess = Meaning::UNKNOWN;
            for open in opens {
                let meaning = self.member(&self.ty(unit, open.expr, &Env::default()), wanted);
                match meaning.clone().sure() {
                    Some(sure) => return Some(sure),
                    None => guess = self.merge([guess, meaning]),
                }
            }
            Some(guess)
        };
        let has_any = !unit[scope].opens.is_empty();
        let found = has_any.then(|| self.step(Step::Opens(unit, scope, wanted.name), search));
        found.flatten().unwrap_or(Meaning::UNKNOWN)
    }

    fn is_include(&self, unit: &Unit, open: ExprId, is_exported: bool) -> bool {
        unit.rules().sharing.is_global() && is_exported && matches!(unit[open], Expr::Module(_))
    }

    /// What the language itself has under a name, less what only has the reach `not`.
    pub fn builtin(&self, wanted: Wanted<'a>, not: Reach) -> Option<Meaning<'a>> {
        let language = wanted.from.language;
        let implicit = language.implicit.iter().filter(|_| self.reads_standard);
        let mut real = implicit.map(|path| self.member(&self.implicit(wanted.from, path), wanted));
        real.find_map(Meaning::sure).or_else(|| self.in_prelude(wanted, not))
    }

    pub fn in_prelude(&self, wanted: Wanted<'a>, not: Reach) -> Option<Meaning<'a>> {
        let defs =
            self.among(self.units.prelude(wanted.from.language)?, ScopeId::FILE, wanted, not);
        let defs = self.met(defs, wanted);
        self.met_standard.set(self.met_standard.get() || !defs.is_empty());
        (!defs.is_empty()).then(|| self.follow(defs, &Env::default(), wanted))
    }

    fn implicit(&self, from: &'a Unit, path: &str) -> Ty<'a> {
        match self.module(from, path) {
            Ty::Unknown if from.rules().sharing.is_global() => Ty::Namespace(path.into()),
            // Its members would be looked for here again.
            Ty::Standard(_) => Ty::Unknown,
            module => module,
        }
    }
}
