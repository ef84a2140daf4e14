//! The call that point is in: its functions, the likeliest first, and the argument that is at point.

use std::cmp::Reverse;
use std::collections::HashSet;

use rxref_facts::{Expr, ExprId, Need, Region, Side, Site, Sort, Space, Span};
use rxref_languages::rules::{Overloading, Statics};

use super::headers::Line;
use crate::value::{Def, Env, Meaning, Ty, Unit};
use crate::walk::{Walk, Wanted};
use crate::{MARKER, branches, built};

/// A call, from a place among its arguments.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    unit: &'a Unit,
    site: &'a Site,
    callee: ExprId,
    arguments: &'a [ExprId],
    /// That of the argument at the place.  It may be one past the last.
    index: usize,
}

impl<'a> Call<'a> {
    /// The innermost call whose arguments have the byte `at`, unless a function's body lies between.
    pub fn around(unit: &'a Unit, at: u32) -> Option<Self> {
        let before = &unit.sites[..unit.sites.partition_point(|it| it.span.start <= at)];
        let call = before.iter().rev().find_map(|site| Self::at(unit, site, at))?;
        let mut scopes = unit.scopes.iter().filter(|it| call.site.span.contains(it.span));
        let is_in_body = scopes.any(|it| {
            let header = it.owner.map(|owner| unit[owner].extent.header).unwrap_or_default();
            matches!(it.kind, Region::Function | Region::Frame)
                && it.span.has(at)
                && at > header.end.max(it.span.start)
        });
        (!is_in_body).then_some(call)
    }

    fn at(unit: &'a Unit, site: &'a Site, at: u32) -> Option<Self> {
        (at <= site.span.end).then_some(())?;
        let Expr::Call(callee, arguments) = &unit[site.call] else { return None };
        let last = site.arguments.last().map_or(0, |it| it.end);
        let is_first = site.arguments.first().is_some_and(|it| it.start == site.span.start);
        // Without parentheses, both ends are inside.  A piped argument stands before the name.
        let is_inside = (at > site.span.start || is_first)
            && (at < site.span.end || is_first && last == at)
            && unit.position(*callee).is_none_or(|it| it < at as usize);
        let passed = |it: &&Span| {
            let gap = unit.text.get(it.end as usize..at as usize).unwrap_or_default();
            gap.contains([',', '(']) || site.arguments.iter().any(|n| n > it && n.start <= at)
        };
        let index = || site.arguments.iter().take(MAX_ARGUMENTS).take_while(passed).count();
        is_inside.then(|| Self { unit, site, callee: *callee, arguments, index: index() })
    }

    /// Whether an argument consists of the name at `span`.
    pub fn has_argument(self, span: Span) -> bool {
        self.site.arguments.contains(&span)
    }

    /// The keywords that have been given.
    pub fn keywords(self) -> impl Iterator<Item = &'a str> {
        (0..self.arguments.len()).filter_map(move |index| self.keyword(index))
    }

    fn keyword(self, index: usize) -> Option<&'a str> {
        let Expr::Keyword(_, used) = &self.unit[*self.arguments.get(index)?] else { return None };
        Some(&self.unit[used.name])
    }

    /// The arguments, less a last one that is only the marker.
    fn typed(self) -> &'a [ExprId] {
        let last = self.site.arguments.last().and_then(|it| self.unit.text.get(it.range()));
        &self.arguments[..self.arguments.len() - usize::from(last == Some(MARKER))]
    }
}

/// The place of an argument is counted no further than this.
const MAX_ARGUMENTS: usize = 256;

/// What a call can run.
#[derive(Clone, Copy)]
pub struct Callee<'a> {
    /// A function or a constructor, or else what the call names.
    pub def: Def<'a>,
    /// What the call names: the same, or a type, or a variable that holds a function.
    pub named: Def<'a>,
}

impl<'a> Walk<'a> {
    /// What `call` can run, the likeliest first.  There is none if that is one of several functions
    /// that are no overloads of each other.
    pub fn callees(&self, call: Call<'a>) -> Vec<Callee<'a>> {
        let Call { unit, callee, .. } = call;
        let (meaning, mut all) = (self.by_any_arguments(unit, unit.head(callee)), Vec::new());
        let (defs, env) = match meaning {
            Meaning::Symbols(defs, env) => (defs, env),
            Meaning::Other(Ty::Functions(defs, env)) => (defs, env),
            Meaning::Other(Ty::Object(def, env)) => (vec![def], env),
            Meaning::Other(_) => return all,
        };
        let defs = branches::likeliest(built(defs, unit), unit, call.site.span.start);
        let mut defs = self.best(defs, &env, Wanted::plain(unit, ""));
        let owner = |def: &Def<'a>| def.path().nth(1);
        if defs.iter().any(|it| owner(it) != owner(&defs[0])) && !is_overloaded(defs[0]) {
            return all;
        }
        // The arguments so far may well be all, and then they can lead to another scope.
        let exact = self.meaning(unit, unit.head(callee), &Env::default());
        defs.extend(exact.defs().iter().filter(|&&it| is_overloaded(it)));
        defs.extend(self.inherited_overloads(defs[0]));
        for named in defs {
            all.extend(self.run_by(named, &env, unit).into_iter().map(|def| Callee { def, named }));
        }
        // What implements signatures is not one of them.
        let is_signature = |it: &Callee| {
            it.def.is_declaration && it.def.unit.rules().overloading != Overloading::Hiding
        };
        let homes: Vec<_> = all.iter().filter(|it| is_signature(it)).map(|it| it.def).collect();
        let has_signatures = |def: Def| {
            def.unit.rules().overloading != Overloading::Inherited
                && homes.iter().any(|it| it.unit == def.unit && it.scope == def.scope)
        };
        let mut seen = HashSet::new();
        all.retain(|it| seen.insert(it.def) && (is_signature(it) || !has_signatures(it.def)));
        if all.len() > 1 {
            all.sort_by_cached_key(|it| Reverse(self.likelihood(it.def, &env, call)));
        }
        all
    }

    /// What the name `expr` means in a call whose arguments are still to come.
    fn by_any_arguments(&self, unit: &'a Unit, expr: ExprId) -> Meaning<'a> {
        match &unit[expr] {
            Expr::Either(first, second) => {
                let first = self.by_any_arguments(unit, *first);
                first.sure().unwrap_or_else(|| self.by_any_arguments(unit, *second))
            }
            Expr::Name(used) | Expr::Member(_, used) => {
                let wanted = Wanted { arguments: None, ..Wanted::of(unit, used) };
                self.meaning_as(unit, expr, &Env::default(), wanted)
            }
            _ => self.meaning(unit, expr, &Env::default()),
        }
    }

    /// The methods of the bases that have the name of `def`, and that it does not override.
    fn inherited_overloads(&self, def: Def<'a>) -> Vec<Def<'a>> {
        if def.sort != Sort::Function || def.unit.rules().overloading != Overloading::Inherited {
            return Vec::new();
        }
        let mut all: Vec<Def> = Vec::new();
        for base in self.lineage(&self.this(def.unit, def.scope)).iter().filter_map(Ty::def) {
            let own = base.parts(Sort::Function).filter(|it| it.name() == def.name());
            let is_new = |it: &Def<'a>| !all.iter().any(|&known| self.can_override(known, *it));
            let is_inherited = |it: &Def| !it.is_private() || it.unit == def.unit;
            let new: Vec<_> = own.filter(is_inherited).filter(is_new).collect();
            all.extend(new.into_iter().filter(|it| !it.unit.is_prelude()));
        }
        all
    }

    /// What a call of `named` runs.
    fn run_by(&self, named: Def<'a>, env: &Env<'a>, from: &'a Unit) -> Vec<Def<'a>> {
        let ty = self.ty_of(vec![named], env);
        let Some(made) = ty.def().filter(|_| matches!(named.sort, Sort::Type | Sort::Alias)) else {
            let callable = self.callable(&ty, from).and_then(|it| self.functions(&it));
            let mut functions = callable.unwrap_or_default().0;
            functions.retain(|it| !it.unit.is_prelude());
            return if functions.is_empty() { vec![named] } else { functions };
        };
        let (mut constructors, _) = self.functions(&ty).unwrap_or_default();
        // Where they can be overloaded, they are not inherited.
        constructors.retain(|it| !is_overloaded(*it) || it.owner() == Some(made));
        constructors.retain(|it| !it.unit.is_prelude());
        if constructors.is_empty() { vec![made] } else { constructors }
    }

    fn likelihood(&self, def: Def<'a>, env: &Env<'a>, call: Call<'a>) -> impl Ord + use<> {
        let wanted = Wanted { arguments: Some(call.typed()), ..Wanted::plain(call.unit, "") };
        let has_room = call.typed().is_empty() || self.parameter_at(def, call).is_some();
        let fit = self.fit_so_far(def, env, wanted);
        let is_whole = self.takes(def, Wanted { arguments: Some(call.arguments), ..wanted });
        (has_room, fit.is_some(), is_whole && call.typed().len() == call.arguments.len(), fit)
    }

    /// The parameter of `def` that takes the argument at point.
    fn parameter_at(&self, def: Def<'a>, call: Call<'a>) -> Option<Def<'a>> {
        let all: Vec<_> = def.parts(Sort::Parameter).collect();
        let mut rest = all.iter().copied().filter(|it| it.need == Need::Many);
        if let Some(name) = call.keyword(call.index) {
            // A label stands for the parameter that follows it.
            let label = def.unit.defs(def.unit.named_in(def.inner?, name)).next();
            let label = label.filter(|it| def.extent.header.contains(it.span));
            let labelled = |it: Def| all.iter().copied().find(|own| own.span >= it.span);
            return label.map_or_else(|| rest.next_back(), labelled);
        }
        let Some(index) = call.index.checked_add_signed(self.shift(def, call)) else {
            return def.receiver();
        };
        let many = rest.next().filter(|it| all.iter().take(index).any(|own| own == it));
        many.or(all.get(index).copied())
    }

    /// How far the parameters of the method `def` are ahead of the arguments of `call`.  Through its
    /// type it is given its receiver, and through a value the first parameter may be that.
    fn shift(&self, def: Def<'a>, call: Call<'a>) -> isize {
        let (unit, env) = (call.unit, Env::default());
        let Expr::Member(of, _) = unit.form(unit.head(call.callee)) else { return 0 };
        if def.sort != Sort::Function || !def.home().kind.has_members() {
            return 0;
        }
        let takes_own = || {
            let first = def.parts(Sort::Parameter).next().map(|it| self.ty_of(vec![it], &env));
            def.unit.rules().statics == Statics::Shared
                && first.is_some_and(|it| it.def().is_some() && it.def() == def.owner())
        };
        match (self.side(unit, *of, &env), def.side, def.receiver()) {
            (Side::Static, Side::Instance | Side::Either, Some(_)) => -1,
            (Side::Instance, Side::Either, None) => takes_own().into(),
            _ => 0,
        }
    }

    /// The signature of `callee`, in which the parameter at point is the part.
    pub fn signature_line(&self, Callee { def, named }: Callee<'a>, call: Call<'a>) -> Line {
        // A second name for a function has no header of its own.
        let own = def.inside().and_then(|it| it.owner).filter(|_| def.extent.header == def.span);
        let (is_named, def) = (named == def, own.map_or(def, |id| Def { id, ..def }));
        let written = def.written_parameters().filter(|_| def.arity() == 0);
        if def.inner.is_none() && written.is_none() {
            return Line { text: self.declaration(def, &Env::default()), part: None };
        }
        let is_anonymous = def.name().is_empty() && def.sort != Sort::Constructor;
        let first = def.parts(Sort::Parameter).next().unwrap_or(def).span;
        let has_it = |header: Span| header.contains(first.hull(def.extent.header));
        let is_held = is_anonymous && named.unit == def.unit && has_it(named.extent.header);
        // A function's type has no body, and is a part of some header.
        let others = def.unit.symbols.iter().filter(|it| !def.unit[it.name].is_empty());
        let mut around = others.map(|it| it.extent.header).filter(|&it| is_anonymous && has_it(it));
        let header = match around.next_back() {
            _ if is_held => named.extent.header,
            Some(outer) if def.extent.header.is_empty() => outer,
            Some(outer) if outer.contains(def.extent.whole) => def.extent.whole,
            _ => def.extent.header,
        };
        let part = self.parameter_at(def, call).map(|it| {
            let is_own = header.contains(it.extent.whole) && !it.extent.whole.contains(def.span);
            if is_own { it.extent.whole } else { it.span }
        });
        let written = written.filter(|_| def.receiver().is_none()).unwrap_or_default();
        let rest = written.last().filter(|it| def.unit.text[it.range()].contains("..."));
        let line = Line::of(def.unit, header, part.or(written.get(call.index).or(rest).copied()));
        let is_other = !is_named && !matches!(named.sort, Sort::Type | Sort::Alias);
        if is_other && !is_held { line.after(&format!("{}: ", named.name())) } else { line }
    }

    /// The parameters that `call` can name.
    pub fn keywords(&self, call: Call<'a>) -> Vec<Def<'a>> {
        let of_one = |Callee { def, .. }: Callee<'a>| {
            let sort = if def.sort == Sort::Type { Sort::Field } else { Sort::Parameter };
            def.parts(sort).filter(|it| it.need != Need::Many && it.space.meets(Space::ANY))
        };
        let all = self.callees(call).into_iter().flat_map(of_one);
        all.filter(|it| !it.unit.is_prelude() && call.keywords().all(|k| k != it.name())).collect()
    }
}

fn is_overloaded(def: Def) -> bool {
    matches!(def.sort, Sort::Function | Sort::Constructor)
        && matches!(def.unit.rules().overloading, Overloading::Hiding | Overloading::Inherited)
}

impl Def<'_> {
    /// The receiver that its header writes.
    pub fn receiver(self) -> Option<Self> {
        let first = self.parts(Sort::Parameter).next().map_or(u32::MAX, |it| it.span.start);
        let is_written = |it: &Def| !it.span.is_empty() && self.extent.header.contains(it.span);
        self.parts(Sort::Variable).next().filter(|it| is_written(it) && it.span.start < first)
    }

    /// Its parameters as they are written after its name.  A scanner leaves most of them unread.
    pub fn written_parameters(self) -> Option<Vec<Span>> {
        let (start, end) = (self.span.end, self.extent.header.end);
        let list = self.unit.text.get(start as usize..end as usize)?;
        let is_listed = match self.sort {
            Sort::Macro => list.starts_with('('),
            sort => sort == Sort::Function && list.contains('('),
        };
        let (mut all, mut depth, mut from) = (Vec::new(), 0, start);
        for (at, byte) in (start..).zip(list.bytes()) {
            depth += i32::from(byte == b'(');
            if depth == 1 && b",)".contains(&byte) {
                all.push(Span { start: from, end: at });
            }
            from = if depth == 1 && b"(,".contains(&byte) { at + 1 } else { from };
            depth -= i32::from(byte == b')');
        }
        is_listed.then_some(all)
    }
}
