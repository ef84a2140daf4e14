//! The state of a walk from a use to its definition, which bounds each step.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use rxref_facts::{Expr, ExprId, Odds, ScopeId, Side, Space, SymbolId, Use};

use super::includes::Includes;
use super::units::Units;
use super::value::{Def, Meaning, Ty, Unit};

/// How many steps one use may take, and how many may be under way.
const MAX_STEPS: u32 = 50_000;
const MAX_DEPTH: usize = 200;

/// How many bytes of the stack a walk may take.  To overflow it would end Emacs.
const MAX_STACK: usize = 1 << 20;

pub struct Walk<'a> {
    pub units: &'a Units<'a>,
    /// The standard library's source is read.  If not, the prelude stands in for it.
    pub reads_standard: bool,
    /// That made a difference, or may have.
    pub met_standard: Cell<bool>,
    /// The types of calls, arguments and modules.
    pub types: Memo<'a, Ty<'a>>,
    /// What bare names mean.
    pub meanings: Memo<'a, Meaning<'a>>,
    /// What a listing has met so far, scope by scope.
    pub listed: RefCell<Vec<Vec<Def<'a>>>>,
    pub includes: Includes<'a>,
    /// The file of the use that is being resolved.
    pub origin: Cell<Option<&'a Unit>>,
    /// That use is in no branch for another system, so what is in such branches is not seen.
    pub is_native: Cell<bool>,
    doubt: Cell<Doubt>,
    /// The outermost step under way that has led to itself.
    cycle: Cell<Option<usize>>,
    steps: Cell<u32>,
    /// How deep the stack was at the start.
    base: usize,
    under_way: RefCell<Vec<Step<'a>>>,
}

/// Why what was found may not be all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    #[default]
    None,
    /// A value may have other types than those that are known.
    Guess,
    /// The walk has left something out.
    Limit,
}

/// What expressions gave, for each value of [`Walk::is_native`].
pub type Memo<'a, T> = RefCell<HashMap<(&'a Unit, ExprId, bool), (T, Doubt)>>;

/// A step that leads to itself finds nothing, which is how cycles end.
#[derive(Clone, Copy, PartialEq)]
pub enum Step<'a> {
    Type(&'a Unit, ExprId),
    Unify(&'a Unit, ExprId),
    Import(Def<'a>),
    Opens(&'a Unit, ScopeId, &'a str),
    Member(Def<'a>, &'a str),
    Bases(&'a Unit, ScopeId),
    Signature(Def<'a>),
    Blankets(&'a str),
}

/// A name to look for.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub name: &'a str,
    pub space: Space,
    /// The file of the use.
    pub from: &'a Unit,
    /// The arguments that it is called with there.
    pub arguments: Option<&'a [ExprId]>,
    /// A member of the other side is not meant.
    pub side: Side,
    /// It has no name, and finds nothing, so that the walk meets every symbol that it could.
    pub is_listing: bool,
    /// An import that renames is found itself, and is not followed.
    pub keeps_aliases: bool,
}

impl<'a> Walk<'a> {
    pub fn new(units: &'a Units<'a>, reads_standard: bool) -> Self {
        let (met_standard, types, meanings, includes, origin, is_native, steps, under_way) =
            Default::default();
        let ((listed, doubt, cycle), base) = (Default::default(), stack_address());
        Self {
            units,
            reads_standard,
            met_standard,
            types,
            meanings,
            listed,
            doubt,
            cycle,
            includes,
            origin,
            is_native,
            steps,
            base,
            under_way,
        }
    }

    /// Starts on the use at the byte `at` of `unit`.
    pub fn start(&self, unit: &'a Unit, at: usize) {
        self.rest();
        // A header sees what the file that includes it has.
        if self.origin.replace(Some(unit)) != Some(unit) && unit.rules().sharing.has_headers() {
            self.types.take();
            self.meanings.take();
            self.includes.forget_found();
        }
        self.is_native.set(unit.odds(at as u32, None) != Odds::Never);
    }

    /// Starts on another question.  What has been found is kept.
    pub fn rest(&self) {
        self.steps.set(0);
    }

    /// Does `work`, unless that step is under way already, or the walk has gone far enough.
    pub fn step<T>(&self, step: Step<'a>, work: impl FnOnce() -> Option<T>) -> Option<T> {
        if self.is_too_far() || self.is_under_way(step) || self.units.is_stopped() {
            return None;
        }
        self.steps.set(self.steps.get() + 1);
        self.under_way.borrow_mut().push(step);
        let result = work();
        self.under_way.borrow_mut().pop();
        result
    }

    /// Every recursion asks this, so that a cycle which no step catches ends too.
    pub fn is_too_far(&self) -> bool {
        let is_too_far = self.steps.get() >= MAX_STEPS
            || self.under_way.borrow().len() >= MAX_DEPTH
            || self.base.abs_diff(stack_address()) > MAX_STACK;
        is_too_far.then(|| self.note(Doubt::Limit)).is_some()
    }

    pub fn is_in_step(&self) -> bool {
        !self.under_way.borrow().is_empty()
    }

    pub fn is_under_way(&self, step: Step<'a>) -> bool {
        let found = self.under_way.borrow().iter().position(|&it| it == step);
        self.cycle.set(self.cycle.get().into_iter().chain(found).min());
        found.is_some()
    }

    pub fn note(&self, doubt: Doubt) {
        self.doubt.set(self.doubt.get().max(doubt));
    }

    /// What `work` gives, and how sure that is.
    pub fn doubting<T>(&self, work: impl FnOnce() -> T) -> (T, Doubt) {
        let (outer, result) = (self.doubt.take(), work());
        let doubt = if self.units.is_full() { Doubt::Limit } else { self.doubt.get() };
        self.doubt.set(outer.max(doubt));
        (result, doubt)
    }

    /// What `work` gives for `expr`.  That is kept unless it came of the way that led here, so
    /// that no answer depends on those before it.
    pub fn remembered<T: Clone>(
        &self,
        memo: &Memo<'a, T>,
        (unit, expr): (&'a Unit, ExprId),
        work: impl FnOnce() -> T,
    ) -> T {
        let key = (unit, expr, self.is_native.get());
        if let Some((known, doubt)) = memo.borrow().get(&key) {
            self.note(*doubt);
            return known.clone();
        }
        let (depth, outer) = (self.under_way.borrow().len(), self.cycle.take());
        let (result, doubt) = self.doubting(work);
        let cycle = self.cycle.get().filter(|&start| start < depth);
        self.cycle.set(cycle.into_iter().chain(outer).min());
        if cycle.is_none() && doubt != Doubt::Limit {
            memo.borrow_mut().insert(key, (result.clone(), doubt));
        }
        result
    }

    /// The first `limit` of `items`.
    pub fn at_most<T>(&self, limit: usize, mut items: Vec<T>) -> Vec<T> {
        (items.len() > limit).then(|| self.note(Doubt::Limit));
        items.truncate(limit);
        items
    }
}

impl<'a> Wanted<'a> {
    pub fn of(from: &'a Unit, used: &Use) -> Self {
        let arguments = if let Expr::Call(_, it) = &from[used.call] { Some(&it[..]) } else { None };
        Self { space: used.space, arguments, ..Self::plain(from, &from[used.name]) }
    }

    pub fn plain(from: &'a Unit, name: &'a str) -> Self {
        Self {
            name,
            space: Space::ANY,
            from,
            arguments: None,
            side: Side::Either,
            is_listing: false,
            keeps_aliases: false,
        }
    }

    /// The symbols of `unit` that have its name, in `scope` if one is given.
    pub fn sought(self, unit: &'a Unit, scope: Option<ScopeId>) -> &'a [SymbolId] {
        match scope {
            Some(scope) if self.is_listing => &unit[scope].symbols,
            Some(scope) => unit.named_in(scope, self.name),
            None if self.is_listing => unit.all_named(),
            None => unit.named(self.name),
        }
    }
}

/// Keeps those of `items` that have the highest `rank`.  It is asked once for each.
pub fn keep_best<T, R: Ord>(items: &mut Vec<T>, rank: impl Fn(&T) -> R) {
    let ranks: Vec<_> = items.iter().map(rank).collect();
    let (best, mut ranks) = (ranks.iter().max(), ranks.iter());
    items.retain(|_| ranks.next() == best);
}

fn stack_address() -> usize {
    let local = 0u8;
    std::ptr::from_ref(std::hint::black_box(&local)).addr()
}
