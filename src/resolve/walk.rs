//! The state of a walk from a use to its definition, which bounds each step.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use rxref_facts::{Expr, ExprId, ScopeId, Space, Use};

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
    /// The types of calls, arguments and modules, where those are known.
    pub types: RefCell<HashMap<(&'a Unit, ExprId), Ty<'a>>>,
    /// The symbols that bare names mean.
    pub meanings: RefCell<HashMap<(&'a Unit, ExprId), Meaning<'a>>>,
    pub includes: Includes<'a>,
    /// The file of the use that is being resolved.
    pub origin: Cell<Option<&'a Unit>>,
    /// That use is in no branch for another system, so what is in such branches is not seen.
    pub is_native: Cell<bool>,
    steps: Cell<u32>,
    /// How deep the stack was at the start.
    base: usize,
    under_way: RefCell<Vec<Step<'a>>>,
}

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
}

impl<'a> Walk<'a> {
    pub fn new(units: &'a Units<'a>, reads_standard: bool) -> Self {
        let (met_standard, types, meanings, includes, origin, is_native, steps, under_way) =
            Default::default();
        let base = stack_address();
        Self {
            units,
            reads_standard,
            met_standard,
            types,
            meanings,
            includes,
            origin,
            is_native,
            steps,
            base,
            under_way,
        }
    }

    /// Starts on another use.  What has been found is kept.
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
        self.steps.get() >= MAX_STEPS
            || self.under_way.borrow().len() >= MAX_DEPTH
            || self.base.abs_diff(stack_address()) > MAX_STACK
    }

    pub fn is_in_step(&self) -> bool {
        !self.under_way.borrow().is_empty()
    }

    pub fn is_under_way(&self, step: Step<'a>) -> bool {
        self.under_way.borrow().contains(&step)
    }
}

impl<'a> Wanted<'a> {
    pub fn of(from: &'a Unit, used: &Use) -> Self {
        let arguments = if let Expr::Call(_, it) = &from[used.call] { Some(&it[..]) } else { None };
        Self { name: &from[used.name], space: used.space, from, arguments }
    }

    pub fn plain(from: &'a Unit, name: &'a str) -> Self {
        Self { name, space: Space::ANY, from, arguments: None }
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
