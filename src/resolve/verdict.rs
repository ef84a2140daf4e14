//! How one place of a name stands to a symbol.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use rxref_facts::{Expr, ExprId, Sort, lists};
use rxref_languages::Reader;
use rxref_languages::naming::Shorthands;
use rxref_languages::rules::Typing;
use serde::{Deserialize, Serialize};

use super::senses::{Part, Sense, is_shorthand};
use super::site::Site;
use super::target::{Identity, Reaches, Target, bearer};
use super::value::{Def, Unit};
use super::walk::Doubt;
use super::{Resolution, Resolver, prose};

/// Why a place is a mention.  The surest is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Reason {
    Symbol,
    /// An override, a declaration, a stub, a getter or an embedded field, or a use of one.
    Family,
    /// It is the key in a shorthand such as `{ name }`.
    ShortKey,
    /// It is the variable there.
    ShortValue,
    /// It is in the path of the file that bears the symbol's name.
    Path,
    /// Code that may mean the symbol.
    Unresolved,
    Prose,
}

impl Reason {
    pub fn is_sure(self) -> bool {
        self < Self::Unresolved
    }
}

/// Judges places against one target.
pub struct Judge<'r, 'a> {
    pub resolver: &'r Resolver<'a>,
    pub target: &'r Target,
    /// The target's own definitions, as far as this walk has them.
    own: Vec<Def<'a>>,
    known: RefCell<HashMap<Def<'a>, Option<Reason>>>,
}

impl<'r, 'a> Judge<'r, 'a> {
    pub fn new(resolver: &'r Resolver<'a>, target: &'r Target, from: &Unit) -> Self {
        Self {
            resolver,
            target,
            own: resolver.defs_at(target.own(), from),
            known: RefCell::default(),
        }
    }

    /// Why the name at `range` is a mention, or `None` if it surely is something else.
    pub fn verdict(&self, unit: &'a Unit, range: &Range<usize>) -> Option<Reason> {
        let is_inside = match self.target.range {
            Reaches::Local(span) | Reaches::Parameter(span) => {
                unit.path == self.target.own()[0].0 && span.has(range.start as u32)
            }
            Reaches::Anywhere | Reaches::File => true,
        };
        let is_keyword = |expr| matches!(unit.form(expr), Expr::Keyword(..));
        let is_stub = || unit.symbol_at(range.end - 1).is_some_and(|id| unit[id].is_declaration);
        let may_be_keyword = matches!(self.target.range, Reaches::Parameter(_));
        (is_inside || may_be_keyword && (unit.uses_at(range.end - 1).any(is_keyword) || is_stub()))
            .then_some(())?;
        let reason = match self.resolver.senses(unit, range) {
            senses if senses.is_empty() => self.unread(unit, range),
            _ if self.target.is_alias => self
                .resolver
                .alias_at(unit, range)
                .filter(|it| self.own.contains(it))
                .map(|_| Reason::Symbol),
            senses => self.of_senses(unit, range, &senses),
        }?;
        // Another spelling is only a mention where it is code of the kind that uses one.
        let is_own_name = unit.text[range.clone()].eq_ignore_ascii_case(self.target.name());
        let is_foreign = || self.own.iter().all(|def| def.unit.language.name != unit.language.name);
        match reason {
            _ if is_own_name => Some(reason),
            Reason::Symbol => Some(Reason::Family),
            Reason::Unresolved => {
                (is_foreign() && unit.text[..range.start].ends_with('.')).then_some(reason)
            }
            _ => reason.is_sure().then_some(reason),
        }
    }

    /// Whether `def` is the target or of its family.
    pub fn of_def(&self, def: Def<'a>) -> Option<Reason> {
        if let Some(&known) = self.known.borrow().get(&def) {
            return known;
        }
        let is_kin = |def: &Def| self.target.family.contains(&def.place());
        let is_tied = || self.resolver.tied(def).is_some_and(|defs| defs.iter().any(is_kin));
        // What has no name in the project's table, such as a literal's method, was not gathered.
        let overrides = || {
            self.target.is_whole
                && def.is_member()
                && self.resolver.walks[0].overridden(def).iter().any(is_kin)
        };
        let reason = match self.target.own().contains(&def.place()) {
            true => Some(Reason::Symbol),
            false => (is_kin(&def) || is_tied() || overrides()).then_some(Reason::Family),
        };
        *self.known.borrow_mut().entry(def).or_insert(reason)
    }

    fn of_senses(
        &self,
        unit: &'a Unit,
        range: &Range<usize>,
        senses: &[Sense<'a>],
    ) -> Option<Reason> {
        let reasons =
            senses.iter().filter_map(|it| Some((self.of_sense(unit, range, it)?, it.part)));
        let reasons: Vec<_> = reasons.collect();
        let &(reason, part) = reasons.iter().min_by_key(|it| it.0)?;
        let is_both = reasons.iter().any(|it| it.0.is_sure() && it.1 != part);
        if !reason.is_sure() || is_both || !is_shorthand(unit, senses) {
            return Some(reason);
        }
        let is_bare = unit.text[..range.start].trim_end().ends_with(['{', ','])
            || unit.text[..range.start].trim_end_matches([' ', '\t']).ends_with('\n');
        Some(match part {
            _ if unit.language.naming.shorthands != Shorthands::Colon || !is_bare => {
                Reason::Unresolved
            }
            Part::Key => Reason::ShortKey,
            Part::Value => Reason::ShortValue,
        })
    }

    fn of_sense(&self, unit: &'a Unit, range: &Range<usize>, sense: &Sense<'a>) -> Option<Reason> {
        let unresolved = || self.unresolved(unit, range, sense.expr);
        match (&sense.resolution, &self.target.identity) {
            (Resolution::Unknown, _) => unresolved(),
            (Resolution::Found(defs), Identity::Symbol(_)) => {
                let reasons: Vec<_> = defs.iter().filter_map(|&def| self.of_def(def)).collect();
                let is_local = matches!(self.target.range, Reaches::Local(_));
                match reasons.iter().min() {
                    // The key of what a parameter is taken from is not that parameter.
                    _ if is_local && sense.part == Part::Key && sense.expr.is_some() => None,
                    Some(&reason) if reasons.len() == defs.len() => Some(reason),
                    Some(_) => Some(Reason::Unresolved),
                    None if sense.doubt != Doubt::None || self.may_be_duck(defs) => unresolved(),
                    None => None,
                }
            }
            (Resolution::Found(defs), Identity::File(path)) => {
                // A package's clause.
                let names = |def: &Def| def.sort == Sort::Module && def.is_declaration;
                let dir = bearer(path, self.target.name());
                (defs.iter().all(names) && unit.path.parent() == dir).then_some(Reason::Family)
            }
            (Resolution::Found(defs), Identity::Unknown) => {
                (!defs.iter().any(|def| def.unit.is_local(def.id))).then_some(Reason::Unresolved)
            }
            (Resolution::File(own), Identity::File(path)) => {
                let inside = |it: &std::path::Path| {
                    own.starts_with(it) && unit.text[range.end..].starts_with('/')
                };
                let bearer = |path| bearer(path, self.target.name());
                match bearer(path) {
                    _ if own == path => Some(Reason::Symbol),
                    Some(it) if bearer(own) == Some(it) || inside(it) => Some(Reason::Family),
                    _ => None,
                }
            }
            (Resolution::File(own), Identity::Symbol(places)) => {
                let is_borne = bearer(own, self.target.name()) == Some(own);
                (is_borne && places[0].0 == *own).then_some(Reason::Path)
            }
            (Resolution::Outside(own), Identity::Outside(origin)) if **own == **origin => {
                Some(Reason::Symbol)
            }
            (_, Identity::Unknown) | (Resolution::Outside(_), Identity::Outside(_)) => {
                Some(Reason::Unresolved)
            }
            // A library may pass a keyword on to the project.
            (Resolution::Outside(_), _) => {
                let is_keyword =
                    sense.expr.is_some_and(|it| matches!(unit.form(it), Expr::Keyword(..)));
                // A macro of the project's may stand in for the library's, by the order of includes.
                let may_be_macro = unit.rules().sharing.has_headers()
                    && self.own.iter().any(|def| def.sort == Sort::Macro && def.is_shared());
                let is_passed = is_keyword && unit.rules().typing == Typing::Duck;
                (is_passed || may_be_macro || sense.doubt != Doubt::None).then(unresolved).flatten()
            }
            _ => None,
        }
    }

    /// Whether the members `defs` may be taken for the target, as an object literal's may for any type's.
    fn may_be_duck(&self, defs: &[Def]) -> bool {
        let is_literal =
            |def: &Def| def.is_member() && def.owner().is_some_and(|it| it.name().is_empty());
        let are_members = defs.iter().chain(&self.own).all(|def| def.is_member());
        let is_loose = |def: &Def<'_>| is_literal(def) && def.unit.rules().typing == Typing::Duck;
        are_members && (defs.iter().any(is_loose) || self.own.iter().any(is_loose))
    }

    /// Whether code that could not be resolved, or not surely, can mean the target.
    fn unresolved(
        &self,
        unit: &'a Unit,
        range: &Range<usize>,
        expr: Option<ExprId>,
    ) -> Option<Reason> {
        let Some(&def) = self.own.first() else { return Some(Reason::Unresolved) };
        if !unit.language.can_name(def.unit.language) {
            return Some(Reason::Prose);
        }
        let can_mean = match expr.map(|it| unit.form(it)) {
            Some(Expr::Namespace(_)) => def.sort == Sort::Module,
            Some(Expr::Keyword(callee, _)) if def.sort == Sort::Parameter => {
                let (Expr::Name(used) | Expr::Member(_, used)) = unit.form(unit.head(*callee))
                else {
                    return None;
                };
                // A constructor is called by the name of its type.
                def.owner().is_some_and(|it| it.path().take(2).any(|name| name == &unit[used.name]))
            }
            Some(Expr::Keyword(..)) => def.is_member(),
            Some(Expr::Member(..)) if def.unit.is_local(def.id) => false,
            _ if def.unit.language.family != unit.language.family => true,
            _ => Site::at(&self.resolver.walks[0], unit, range).is_none_or(|site| {
                let twins = def.unit.symbols_at(def.span.start as usize);
                twins.map(|id| Def { id, ..def }).any(|def| site.has_form_of(def))
            }),
        };
        can_mean.then_some(Reason::Unresolved)
    }

    /// The reason for a place where the reader saw no name.
    fn unread(&self, unit: &'a Unit, range: &Range<usize>) -> Option<Reason> {
        if !unit.layout.is_prose(range.start) {
            return self.unresolved(unit, range, None).filter(|_| !is_soft_keyword(unit, range));
        }
        let linked = self.resolver.code_in_prose(unit, range, &self.own);
        if let Some(reason) = linked.into_iter().filter_map(|def| self.of_def(def)).min() {
            return Some(reason);
        }
        let is_home =
            unit.path == self.target.origin || self.target.own().iter().any(|it| it.0 == unit.path);
        (is_home || !prose::is_in_sentence(&unit.text, range)).then_some(Reason::Prose)
    }
}

/// Whether the word at `range`, in which a grammar saw no name, is one that is a keyword only there.
fn is_soft_keyword(unit: &Unit, range: &Range<usize>) -> bool {
    const WORDS: &str = "abstract as async case data declare from get implements interface internal \
        match module namespace of open readonly record set static type value var";
    let starts_next = |it: char| it.is_alphabetic() || "{*'\"".contains(it);
    matches!(unit.language.reader, Reader::Grammar)
        && lists(WORDS, &unit.text[range.clone()])
        && !unit.text[..range.start].ends_with('.')
        && unit.text[range.end..].strip_prefix(' ').is_some_and(|it| it.starts_with(starts_next))
}
