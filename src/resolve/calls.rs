//! Calls: which overload is meant, what it returns, and what it expects of its arguments.

use rxref_facts::{Expr, ExprId, Need, Reach, Sort, Space};
use rxref_languages::rules::{Conversions, Overloading, Receiver};

use super::value::{Def, Env, Meaning, Outside, Ty, Unit};
use super::walk::{Step, Walk, Wanted, keep_best};

/// The closeness of types of which too little is known, and of one type to itself.
pub const UNKNOWN: u32 = 16;
pub const SAME: u32 = 64;

/// Type parameters are among this many of the first symbols of their scope.
const LEADING: usize = 64;

impl<'a> Walk<'a> {
    /// The type of a call of `callee`.
    pub fn result(&self, unit: &'a Unit, callee: ExprId, arguments: &'a [ExprId]) -> Ty<'a> {
        let wanted = Wanted { arguments: Some(arguments), ..Wanted::plain(unit, "") };
        let of_one = |ty: Ty<'a>| match &ty {
            Ty::Outside(Outside { origin, .. }) | Ty::Standard(origin) => {
                let is_foreign = |&it: &ExprId| self.ty(unit, it, &Env::default()).is_foreign();
                let is_foreign = ty.is_foreign() && arguments.iter().all(is_foreign);
                if is_foreign { Ty::outside(origin) } else { Ty::Unknown }
            }
            Ty::Object(def, _) if self.is_constructed(unit, callee, &ty) => {
                match def.is_generic().then(|| self.callee(&ty, wanted)).flatten() {
                    Some((made, env)) => Ty::Object(*def, self.inferred(made, env, wanted, true)),
                    None => ty,
                }
            }
            _ => match self.callable(&ty, unit).and_then(|ty| self.callee(&ty, wanted)) {
                Some((def, env)) => {
                    self.ty(def.unit, def.ty, &self.inferred(def, env, wanted, true))
                }
                None => Ty::Unknown,
            },
        };
        self.union(self.ty(unit, callee, &Env::default()).choices().into_iter().map(of_one))
    }

    /// Whether a call of `callee`, which is a `ty`, makes one, and is no call of an object.
    fn is_constructed(&self, unit: &'a Unit, callee: ExprId, ty: &Ty<'a>) -> bool {
        let meaning = self.meaning(unit, unit.head(callee), &Env::default());
        meaning.defs().first().is_some_and(|def| matches!(def.sort, Sort::Type | Sort::Alias))
            || self.callable(ty, unit).is_none()
    }

    /// The functions that a call of the value `ty` runs.
    pub fn callable(&self, ty: &Ty<'a>, from: &'a Unit) -> Option<Ty<'a>> {
        if let Ty::Functions(..) = ty {
            return Some(ty.clone());
        }
        let method = self.member(ty, Wanted::plain(from, from.rules().call?)).sure()?;
        Some(self.settle(method))
    }

    /// The functions of `ty`, or if it is a type its constructors.
    pub fn functions(&self, ty: &Ty<'a>) -> Option<(Vec<Def<'a>>, Env<'a>)> {
        let constructors = |ty| match ty {
            Ty::Object(def, env) => Some((def.parts(Sort::Constructor).collect::<Vec<_>>(), env)),
            _ => None,
        };
        match ty {
            Ty::Functions(defs, env) => Some((defs.clone(), env.clone())),
            _ => self.lineage(ty).into_iter().filter_map(constructors).find(|it| !it.0.is_empty()),
        }
    }

    fn callee(&self, ty: &Ty<'a>, wanted: Wanted<'a>) -> Option<(Def<'a>, Env<'a>)> {
        let (defs, env) = self.functions(ty)?;
        Some((*self.best(defs, &env, wanted).first()?, env))
    }

    /// Those of `defs` that fit the arguments of `wanted` best.
    pub fn best(&self, mut defs: Vec<Def<'a>>, env: &Env<'a>, wanted: Wanted<'a>) -> Vec<Def<'a>> {
        // A name that can mean a tag or something else means the latter.
        if defs.iter().any(|def| def.space != Space::TAG) {
            defs.retain(|def| def.space != Space::TAG);
        }
        if defs.len() > 1 && defs[0].unit.rules().overloading.chooses() {
            keep_best(&mut defs, |&def| self.fit(def, env, wanted));
        }
        defs
    }

    /// How well `def` fits the arguments of `wanted`, or `None` if it cannot take them.
    pub fn fit(&self, def: Def<'a>, env: &Env<'a>, wanted: Wanted<'a>) -> Option<u32> {
        self.takes(def, wanted).then(|| self.fit_so_far(def, env, wanted))?
    }

    /// The same, where more arguments may follow.
    pub fn fit_so_far(&self, def: Def<'a>, env: &Env<'a>, wanted: Wanted<'a>) -> Option<u32> {
        let Some(arguments) = arguments_for(def, wanted) else { return Some(0) };
        let is_variadic = def.parts(Sort::Parameter).any(|it| it.need == Need::Many);
        if def.unit.named_in(def.scope, def.name()).len() == 1 && !def.home().kind.has_members() {
            return Some(0);
        }
        let closeness = |(index, &argument): (usize, &ExprId)| {
            if let Expr::Keyword(_, used) = &wanted.from[argument] {
                let name = &wanted.from[used.name];
                return def.parts(Sort::Parameter).any(|it| it.name() == name).then_some(SAME);
            }
            let parameter = parameter(def, index)?;
            let given = self.ty(wanted.from, argument, &Env::default());
            // The languages of a family each have their own builtins.
            let is_builtin = given.def().is_some_and(|it| it.unit.is_prelude());
            if is_builtin && def.unit.language.prelude != wanted.from.language.prelude {
                return Some(UNKNOWN);
            }
            let rules = def.unit.rules();
            match rules.root.filter(|_| rules.conversions == Conversions::Nothing) {
                Some(root) => {
                    // What takes many arguments also takes the array that its body sees.
                    let namesakes =
                        def.unit.defs(def.unit.named_in(parameter.scope, parameter.name()));
                    let types = namesakes.map(|it| self.ty(def.unit, it.ty, env));
                    types.filter_map(|ty| self.closeness_under(root, &given, &ty)).max()
                }
                None => self.closeness(&given, &self.ty(def.unit, parameter.ty, env)),
            }
        };
        let sum: u32 = arguments.iter().enumerate().map(closeness).sum::<Option<_>>()?;
        Some(2 * sum + u32::from(!is_variadic))
    }

    /// Whether `def` is no function, or can take as many arguments as `wanted` has.
    pub fn takes(&self, def: Def<'a>, wanted: Wanted<'a>) -> bool {
        let Some(arguments) = arguments_for(def, wanted) else { return true };
        let count = |need| def.parts(Sort::Parameter).filter(|it| it.need == need).count();
        let most = if count(Need::Many) > 0 {
            usize::MAX
        } else {
            count(Need::One) + count(Need::Optional)
        };
        // Where arguments only choose among signatures, a function with one is meant anyway.
        let is_only = def.unit.rules().overloading == Overloading::Signatures
            && def.unit.named_in(def.scope, def.name()).len() == 1;
        is_only || (count(Need::One)..=most).contains(&arguments.len())
    }

    /// How well a `given` type serves for an `expected` one, or `None` if it surely does not.
    pub fn closeness(&self, given: &Ty<'a>, expected: &Ty<'a>) -> Option<u32> {
        match (given, expected) {
            (_, Ty::Union(types)) => types.iter().filter_map(|it| self.closeness(given, it)).max(),
            (Ty::Outside(a), Ty::Outside(b)) if a.origin == b.origin => Some(UNKNOWN + 1),
            (Ty::Functions(defs, _), Ty::Functions(..) | Ty::Object(..)) => {
                let signature =
                    self.signature(expected).map(|(def, _)| def.arity() == defs[0].arity());
                Some(signature.map_or(0, |is_same| if is_same { SAME } else { 1 }))
            }
            (Ty::Object(own, _), Ty::Object(def, _)) if own == def && def.unit.is_prelude() => {
                let held =
                    given.held().zip(expected.held()).filter(|_| converts_by_constructor(*def));
                held.map_or(Some(SAME), |(a, b)| Some(self.closeness(&a, &b).unwrap_or(0)))
            }
            (Ty::Object(own, _), Ty::Object(def, _)) => {
                let lineage = self.lineage(given);
                let distance = lineage.iter().position(|it| it.def() == Some(*def));
                // Only a type of the project's with all its bases is known to be no other.
                let is_closed = lineage.iter().all(|it| it.def().is_some())
                    && own.unit.is_prelude() != def.unit.is_prelude()
                    && def.unit.rules().receiver == Receiver::Implied
                    && def.parts(Sort::Constructor).next().is_none()
                    && !def.unit.is_prelude();
                let converts = || {
                    let mut from = def.parts(Sort::Constructor).filter_map(|it| parameter(it, 0));
                    from.any(|it| self.ty(it.unit, it.ty, &Env::default()).def() == Some(*own))
                };
                let other =
                    || (!is_closed).then(|| u32::from(converts_by_constructor(*def) && converts()));
                distance.map(|it| SAME - (it as u32).min(UNKNOWN)).or_else(other)
            }
            (Ty::Outside(_) | Ty::Standard(_), Ty::Object(def, _)) if !def.unit.is_prelude() => {
                Some(0)
            }
            _ => Some(UNKNOWN),
        }
    }

    /// Those of the definitions `defs` that have the parameters of `declared`.
    pub fn with_signature_of(&self, declared: Def<'a>, mut defs: Vec<Def<'a>>) -> Vec<Def<'a>> {
        let is_one_for_all = matches!(defs[..], [def] if def.unit == declared.unit && def.scope == declared.scope)
            && !declared.unit.rules().sharing.is_global();
        if !declared.unit.rules().overloading.chooses()
            || declared.inner.is_none()
            || is_one_for_all
        {
            return defs;
        }
        let types = |def: Def<'a>| -> Vec<_> {
            let parameters = def.parts(Sort::Parameter);
            let types = parameters.map(|it| self.ty(def.unit, it.ty, &Env::default()));
            types.map(|ty| (ty.def(), ty.held().and_then(|it| it.def()))).collect()
        };
        let own = types(declared);
        let likeness = |def: Def<'a>| {
            let theirs = types(def);
            let differs = |a: Option<Def<'a>>, b: Option<Def<'a>>| {
                a.zip(b).is_some_and(|(a, b)| a.name() != b.name())
            };
            if theirs.iter().zip(&own).any(|(a, b)| differs(a.0, b.0) || differs(a.1, b.1))
                && converts_by_constructor(declared)
            {
                return None;
            }
            let same = theirs.iter().zip(&own).filter(|(a, b)| a == b).count();
            (def.arity() == own.len()).then_some(same)
        };
        let is_overloaded = declared.unit.named_in(declared.scope, declared.name()).len() > 1;
        let best = defs.iter().filter_map(|&def| likeness(def)).max();
        // In the scope of the declaration, a function with other parameters is another function.
        let is_other = |def: Def<'a>| {
            def.unit == declared.unit
                && def.scope == declared.scope
                && def.home().kind.has_members()
        };
        defs.retain(|&def| {
            def.inner.is_none()
                || !is_other(def) && likeness(def) == best && (best.is_some() || !is_overloaded)
        });
        defs
    }

    /// `env` with the type parameters that the arguments of a call of `def` decide.
    fn inferred(
        &self,
        def: Def<'a>,
        mut env: Env<'a>,
        wanted: Wanted<'a>,
        has_lambdas: bool,
    ) -> Env<'a> {
        let around = def.unit.outward(def.inner.unwrap_or(def.scope)).take(2);
        let mut symbols =
            around.flat_map(|scope| def.unit.defs(&def.unit[scope].symbols).take(LEADING));
        if !symbols.any(|it| it.sort == Sort::TypeParameter && env.get(Some(it)).is_none()) {
            return env;
        }
        for (index, &argument) in wanted.arguments.unwrap_or_default().iter().enumerate() {
            let is_lambda = matches!(wanted.from[argument], Expr::Symbol(_));
            if let Some(parameter) = parameter(def, index).filter(|_| has_lambdas || !is_lambda) {
                let given = self.ty(wanted.from, argument, &Env::default());
                self.unify(def.unit, parameter.ty, &given, &mut env);
            }
        }
        env
    }

    /// See [`Expr::Argument`].
    pub fn expected_of_argument(&self, unit: &'a Unit, call: ExprId, index: usize) -> Ty<'a> {
        let Expr::Call(callee, arguments) = &unit[call] else { return Ty::Unknown };
        let wanted = Wanted { arguments: Some(arguments), ..Wanted::plain(unit, "") };
        let of_one = |ty: Ty<'a>| {
            let is_made = ty.def().is_some() && self.is_constructed(unit, *callee, &ty);
            let ty = if is_made { ty } else { self.callable(&ty, unit)? };
            let (def, env) = self.callee(&ty, wanted)?;
            Some(self.ty(
                def.unit,
                parameter(def, index)?.ty,
                &self.inferred(def, env, wanted, false),
            ))
        };
        self.union(self.ty(unit, *callee, &Env::default()).choices().into_iter().filter_map(of_one))
    }

    /// The type of a parameter that has none written, from what is expected of its lambda.
    pub fn expected_of_parameter(&self, own: Def<'a>) -> Ty<'a> {
        let find = || {
            let lambda = own.owner()?;
            let index = lambda.parts(Sort::Parameter).position(|it| it == own)?;
            let (def, env) =
                self.signature(&self.ty(own.unit, lambda.expected, &Env::default()))?;
            Some(self.ty(def.unit, parameter(def, index)?.ty, &env))
        };
        self.step(Step::Signature(own), find).unwrap_or_default()
    }

    /// The function that a lambda stands for, if a `ty` is expected: for an interface, the one
    /// method that has no body, or that a call runs.
    pub fn signature(&self, ty: &Ty<'a>) -> Option<(Def<'a>, Env<'a>)> {
        let of_one = |ty| match ty {
            Ty::Functions(defs, env) => Some((defs[0], env)),
            Ty::Object(def, env) => {
                let mut methods = def.parts(Sort::Function).filter(|it| it.is_declaration);
                let method = match def.unit.rules().call {
                    Some(call) => def.parts(Sort::Function).find(|it| it.name() == call),
                    None => methods.next().filter(|_| methods.next().is_none()),
                };
                method.map(|it| (it, env))
            }
            _ => None,
        };
        ty.clone().choices().iter().flat_map(|ty| self.lineage(ty)).find_map(of_one)
    }

    /// See [`Expr::Keyword`].
    pub fn keyword(&self, callee: &Ty<'a>, wanted: Wanted<'a>) -> Meaning<'a> {
        let of_one = |ty: Ty<'a>| {
            let (defs, env) = self.functions(&ty).unwrap_or_default();
            let inside = defs.iter().filter_map(|def| Some((def.unit, def.inner?)));
            let named = inside.flat_map(|(unit, it)| self.among(unit, it, wanted, Reach::Member));
            let parameters =
                named.filter(|it| matches!(it.sort, Sort::Parameter | Sort::Field)).collect();
            let field = || match &ty {
                Ty::Functions(defs, _) if defs[0].unit.is_prelude() => {
                    Meaning::Other(Ty::outside(defs[0].name()))
                }
                Ty::Standard(_) => Meaning::Other(ty.clone()),
                _ => self.member(&ty, wanted),
            };
            Meaning::of(parameters, env).unwrap_or_else(field)
        };
        self.merge(callee.clone().choices().into_iter().map(of_one))
    }
}

fn converts_by_constructor(def: Def) -> bool {
    def.unit.rules().conversions == Conversions::ByConstructor
}

/// The arguments of `wanted`, if `def` is a function with parameters to hold them against.
fn arguments_for<'a>(def: Def, wanted: Wanted<'a>) -> Option<&'a [ExprId]> {
    let is_function = matches!(def.sort, Sort::Function | Sort::Constructor) && def.inner.is_some();
    wanted.arguments.filter(|_| is_function)
}

/// The parameter of `def` that takes the argument with this `index`.
fn parameter(def: Def, index: usize) -> Option<Def> {
    let mut parameters = def.parts(Sort::Parameter).enumerate();
    parameters.find(|(at, it)| *at == index || it.need == Need::Many).map(|(_, it)| it)
}
