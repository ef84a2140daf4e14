//! The type of an expression, as far as what is written gives it.

use std::collections::HashSet;

use rxref_facts::{Expr, ExprId, Region, Sort};
use rxref_languages::rules::Typing;

use super::value::{Def, Env, Meaning, Outside, Ty, Unit};
use super::walk::{Doubt, Step, Walk, Wanted};

/// How many types a union keeps.
const MAX_CHOICES: usize = 1024;

impl<'a> Walk<'a> {
    /// The type of `expr`, where type parameters are as in `env`.
    pub fn ty(&self, unit: &'a Unit, expr: ExprId, env: &Env<'a>) -> Ty<'a> {
        match &unit[expr] {
            Expr::Unknown => Ty::Unknown,
            // These are values, and so the same in any `env`.  Chains would repeat them.
            Expr::Call(..) | Expr::Argument(..) | Expr::Module(_) => {
                let work = || Some(self.evaluate(unit, expr, &Env::default()));
                let step = || self.step(Step::Type(unit, expr), work).unwrap_or_default();
                self.remembered(&self.types, (unit, expr), step)
            }
            _ => {
                let work = || Some(self.evaluate(unit, expr, env));
                self.step(Step::Type(unit, expr), work).unwrap_or_default()
            }
        }
    }

    /// One of `types`.  If some are unknown and no declaration binds them, the others are a guess.
    pub fn union(&self, types: impl IntoIterator<Item = Ty<'a>>) -> Ty<'a> {
        let (mut all, mut seen): (Vec<_>, _) =
            (types.into_iter().flat_map(Ty::choices).collect(), HashSet::new());
        let is_open = all.extract_if(.., |ty| matches!(ty, Ty::Unknown)).count() > 0;
        // A name that may be a namespace is always given as one too.
        let is_duck = self.origin.get().is_some_and(|it| it.rules().typing == Typing::Duck);
        if is_open && is_duck && !all.iter().all(|ty| matches!(ty, Ty::Namespace(_))) {
            self.note(Doubt::Guess);
        }
        all.retain(|ty| ty.def().is_none_or(|def| seen.insert(def)));
        let mut all = self.at_most(MAX_CHOICES, all);
        if all.len() > 1 {
            Ty::Union(all.into_iter().collect())
        } else {
            all.pop().unwrap_or_default()
        }
    }

    fn evaluate(&self, unit: &'a Unit, expr: ExprId, env: &Env<'a>) -> Ty<'a> {
        let ty = |expr: &ExprId| self.ty(unit, *expr, env);
        match &unit[expr] {
            Expr::Unknown => Ty::Unknown,
            Expr::Name(_) | Expr::Builtin(_) => match self.typing(unit, expr, env) {
                Meaning::Symbols(defs, own)
                    if own.get(None).is_some() || !self.is_generic_context(&defs) =>
                {
                    self.ty_of(defs, &own)
                }
                Meaning::Symbols(defs, _) => self.ty_of(defs, env),
                Meaning::Other(ty) => ty,
            },
            Expr::Member(..) | Expr::Keyword(..) | Expr::Either(..) | Expr::Symbol(_) => {
                self.settle(self.typing(unit, expr, env))
            }
            Expr::Module(path) => self.module(unit, &unit[*path]),
            Expr::Namespace(path) => Ty::Namespace(unit[*path].into()),
            Expr::This(scope) => env.get(None).unwrap_or_else(|| self.this(unit, *scope)),
            Expr::Super(scope) => match self.this(unit, *scope) {
                Ty::Object(def, env) => self.union(
                    def.inner.into_iter().flat_map(|it| self.bases(&(def.unit, it, env.clone()))),
                ),
                _ => Ty::Unknown,
            },
            Expr::Call(callee, arguments) => self.result(unit, *callee, arguments),
            Expr::Apply(generic, arguments) => {
                self.apply(self.typing(unit, *generic, env), arguments.iter().map(ty).collect())
            }
            Expr::Step(of, name) => self.union(
                ty(of)
                    .choices()
                    .into_iter()
                    .map(|of| self.past(of, Wanted::plain(unit, &unit[*name]))),
            ),
            Expr::Tuple(parts) => Ty::Tuple(parts.iter().map(ty).collect()),
            Expr::Nth(of, index) => self.union(ty(of).choices().into_iter().map(|of| match of {
                Ty::Tuple(parts) => parts.get(*index as usize).cloned().unwrap_or_default(),
                Ty::Outside(_) if of.is_foreign() => of,
                _ => Ty::Unknown,
            })),
            Expr::Union(parts) => {
                let types: Vec<_> = parts.iter().map(ty).collect();
                // Beside a builtin such as `None`, what is unknown is what matters.
                let is_open = types.iter().any(|it| matches!(it, Ty::Unknown));
                self.union(types.into_iter().filter(|it| !(is_open && it.is_foreign())))
            }
            Expr::Argument(call, index) => self.expected_of_argument(unit, *call, *index as usize),
            Expr::Expected(symbol) => ty(&unit[*symbol].expected),
        }
    }

    /// Whether a bare name for `defs` has the type parameters that hold where it stands.
    fn is_generic_context(&self, defs: &[Def]) -> bool {
        defs[0].sort == Sort::TypeParameter || defs[0].home().kind.has_members()
    }

    /// The type of what a name means.
    pub fn settle(&self, meaning: Meaning<'a>) -> Ty<'a> {
        match meaning {
            Meaning::Symbols(defs, env) => self.ty_of(defs, &env),
            Meaning::Other(ty) => ty,
        }
    }

    pub fn ty_of(&self, defs: Vec<Def<'a>>, env: &Env<'a>) -> Ty<'a> {
        let is_function = |def: &Def| {
            matches!(def.sort, Sort::Function | Sort::Constructor)
                || def.sort == Sort::Macro && def.inner.is_some()
        };
        let (functions, mut others): (Vec<_>, Vec<_>) = defs.into_iter().partition(is_function);
        if others.is_empty() {
            return Ty::Functions(functions, env.clone());
        } else if others.iter().all(|def| def.sort == Sort::Type && def.inner.is_none()) {
            others = self.defined(others);
        } else if others.iter().any(|def| def.sort == Sort::Type && !def.is_declaration) {
            others
                .retain(|def| def.sort != Sort::Type || !def.is_declaration || def.inner.is_some());
        }
        // A function may be a module too.
        let is_both = !functions.is_empty() && others.iter().all(|def| def.sort == Sort::Module);
        let callable = is_both.then(|| Ty::Functions(functions, env.clone()));
        let types =
            self.at_most(MAX_CHOICES, others).into_iter().map(|def| self.ty_of_one(def, env));
        self.union(callable.into_iter().chain(types))
    }

    fn ty_of_one(&self, def: Def<'a>, env: &Env<'a>) -> Ty<'a> {
        let written = || self.ty(def.unit, def.ty, env);
        match (def.sort, def.inner) {
            (Sort::Module, Some(inner)) if def.unit[inner].kind == Region::Namespace => {
                def.unit.namespace(inner).map_or(Ty::Unknown, |path| Ty::Namespace(path.into()))
            }
            (Sort::Type, _) | (Sort::Module, Some(_)) => Ty::Object(def, env.clone()),
            (Sort::TypeParameter, _) => env.get(Some(def)).unwrap_or_else(written),
            (Sort::Parameter, _) if def.ty == ExprId::UNKNOWN => self.expected_of_parameter(def),
            _ => written(),
        }
    }

    /// `generic` with the type `arguments`.
    fn apply(&self, generic: Meaning<'a>, arguments: Vec<Ty<'a>>) -> Ty<'a> {
        let bind = |def: Def<'a>, env: Env<'a>| {
            let pairs = def.parts(Sort::TypeParameter).zip(&arguments);
            pairs.fold(env, |env, (parameter, ty)| env.with(Some(parameter), ty.clone()))
        };
        let generic = match generic {
            Meaning::Symbols(defs, env) if defs[0].is_generic() => {
                let env = defs.iter().fold(env, |env, &def| bind(def, env));
                return self.ty_of(defs, &env);
            }
            other => self.settle(other),
        };
        let holds_ours = !arguments.iter().all(Ty::is_foreign);
        match generic {
            // An alias that leaves the parameters of its type open.
            Ty::Object(def, env) => Ty::Object(def, bind(def, env)),
            Ty::Outside(Outside { origin, .. }) | Ty::Standard(origin) => {
                Ty::Outside(Outside { origin, holds_ours })
            }
            other => other,
        }
    }

    /// See [`Expr::Step`].
    fn past(&self, of: Ty<'a>, wanted: Wanted<'a>) -> Ty<'a> {
        if let Ty::Outside(Outside { holds_ours: true, .. }) = of {
            return Ty::Unknown;
        }
        let has_member = of.def().and_then(|_| self.member(&of, wanted).sure());
        match has_member.map(|member| self.settle(member)) {
            Some(Ty::Functions(defs, env)) => self.ty(defs[0].unit, defs[0].ty, &env),
            Some(ty) => ty,
            None => of,
        }
    }

    /// Gives the type parameters that are open in the written type `pattern` their parts of `ty`.
    pub fn unify(&self, unit: &'a Unit, pattern: ExprId, ty: &Ty<'a>, env: &mut Env<'a>) {
        let none = Env::default();
        self.step(Step::Unify(unit, pattern), || {
            match (&unit[pattern], ty) {
                (_, Ty::Unknown) => {}
                (Expr::Name(_), _) => {
                    let &def = self.meaning(unit, pattern, &none).defs().first()?;
                    if def.sort == Sort::TypeParameter && env.get(Some(def)).is_none() {
                        *env = env.with(Some(def), ty.clone());
                        self.unify(def.unit, def.ty, ty, env);
                    }
                }
                (Expr::Symbol(id), Ty::Functions(defs, own)) => {
                    self.unify(unit, unit[*id].ty, &self.ty(defs[0].unit, defs[0].ty, own), env);
                }
                (Expr::Apply(generic, patterns), _) => {
                    let &generic = self.meaning(unit, *generic, &none).defs().first()?;
                    let actual = self.arguments_as(generic, ty)?;
                    for (parameter, &pattern) in generic.parts(Sort::TypeParameter).zip(patterns) {
                        self.unify(
                            unit,
                            pattern,
                            &actual.get(Some(parameter)).unwrap_or_default(),
                            env,
                        );
                    }
                }
                (Expr::Tuple(patterns), Ty::Tuple(parts)) => {
                    patterns
                        .iter()
                        .zip(parts.iter())
                        .for_each(|(it, ty)| self.unify(unit, *it, ty, env));
                }
                (Expr::Union(patterns), _) => {
                    // A bare parameter would take all of it.
                    let (bare, built): (Vec<ExprId>, Vec<_>) =
                        patterns.iter().partition(|&&it| matches!(unit[it], Expr::Name(_)));
                    built.into_iter().chain(bare).for_each(|it| self.unify(unit, it, ty, env));
                }
                _ => {}
            }
            Some(())
        });
    }

    /// The type arguments that `generic` has, if `ty` is taken for one.
    fn arguments_as(&self, generic: Def<'a>, ty: &Ty<'a>) -> Option<Env<'a>> {
        let mut env = Env::default();
        if generic.sort == Sort::Alias {
            self.unify(generic.unit, generic.ty, ty, &mut env);
            return Some(env);
        } else if let Ty::Functions(defs, own) = ty {
            let (method, _) = self.signature(&Ty::Object(generic, Env::default()))?;
            self.unify(method.unit, method.ty, &self.ty(defs[0].unit, defs[0].ty, own), &mut env);
            return Some(env);
        }
        let own = |ty: Ty<'a>| match ty {
            Ty::Object(def, env) if def == generic => Some(env),
            _ => None,
        };
        own(ty.clone()).or_else(|| self.lineage(ty).into_iter().find_map(own))
    }
}
