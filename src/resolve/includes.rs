//! The names that a file gets from those that it includes, and from those that they do.

use std::cell::RefCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use rxref_facts::{Expr, Odds, Reach, ScopeId, Sort, Space, lists};

use super::files::Having;
use super::value::{Def, Meaning, Ty, Unit};
use super::walk::{Walk, Wanted};

/// After this many headers, the index is asked before the walk goes on through a thousand more.
const NEAR: usize = 16;

/// What a walk has learned of includes.
#[derive(Default)]
pub struct Includes<'a> {
    direct: RefCell<HashMap<&'a Unit, Rc<Direct<'a>>>>,
    closures: RefCell<HashMap<&'a Unit, Closure<'a>>>,
    found: RefCell<HashMap<Question<'a>, Vec<Def<'a>>>>,
}

/// A file, a namespace, a name with its count of arguments, and [`Walk::is_native`].
type Question<'a> = (&'a Unit, String, &'a str, Space, Option<usize>, bool);

#[derive(Default)]
struct Direct<'a> {
    units: Vec<&'a Unit>,
    has_foreign: bool,
}

/// A file and all that it includes, as far as they have been asked for.  They are reached by
/// breadth and by depth in turn, for the headers of its own part and for those that all parts use.
#[derive(Default)]
struct Closure<'a> {
    units: Vec<&'a Unit>,
    /// The same, each with whether the walk by depth has been there.
    seen: HashMap<&'a Unit, bool>,
    /// The index of the next by breadth, and the stack of those by depth.
    next: usize,
    stack: Vec<&'a Unit>,
    is_deep: bool,
    /// One of the includes is of a file that is not the project's.
    has_foreign: bool,
}

impl Includes<'_> {
    /// Forgets what depends on [`Walk::origin`].
    pub fn forget_found(&self) {
        self.found.take();
    }
}

impl<'a> Walk<'a> {
    /// The symbols of the namespace `path` in `from`, or else in the nearest file that it includes.
    /// A header may rely on what its includer has, so those of the use's own file count too.
    pub fn included(&self, from: &'a Unit, path: &str, wanted: Wanted<'a>) -> Vec<Def<'a>> {
        let question = (
            from,
            path.into(),
            wanted.name,
            wanted.space,
            wanted.arguments.map(<[_]>::len),
            self.is_native.get(),
        );
        if let Some(known) =
            self.includes.found.borrow().get(&question).filter(|_| !wanted.is_listing)
        {
            return known.clone();
        }
        let origin =
            self.origin.get().filter(|&it| it != from && from.rules().sharing.has_headers());
        let starts = || [from].into_iter().chain(origin);
        let (mut forward, mut doubtful) = (Vec::new(), Vec::new());
        let mut search = |start, places: std::ops::Range<usize>| {
            let mut end = places.end;
            for place in places.start.. {
                let Some(unit) = (place < end).then(|| self.nth_included(start, place)).flatten()
                else {
                    break;
                };
                let mut defs = self.of_namespace(unit, path, wanted);
                defs.retain(|&def| self.takes(def, wanted));
                forward.extend(defs.extract_if(.., |it| is_forward(*it)));
                if defs.iter().any(|it| unit.odds(it.span.start, None) == Odds::Likely) {
                    defs.append(&mut doubtful);
                    return Some(defs);
                } else if doubtful.is_empty() && !defs.is_empty() {
                    // What needs some option may have a plain namesake a little further on.
                    end = place + 2 * NEAR;
                }
                doubtful.append(&mut defs);
            }
            Some(std::mem::take(&mut doubtful)).filter(|it| !it.is_empty())
        };
        let found = starts()
            .find_map(|start| search(start, 0..NEAR))
            .or_else(|| (!wanted.is_listing).then(|| self.by_index(from, path, wanted))?)
            .or_else(|| starts().find_map(|start| search(start, NEAR..usize::MAX)));
        let found = found.filter(|it| !it.is_empty()).unwrap_or(forward);
        self.includes.found.borrow_mut().insert(question, found.clone());
        found
    }

    /// What a bare name in `scope` means, that no included file defines where it would be seen:
    /// a header may open a namespace, or the right header may not have been found.
    pub fn beyond_includes(
        &self,
        from: &'a Unit,
        scope: ScopeId,
        wanted: Wanted<'a>,
    ) -> Option<Meaning<'a>> {
        from.rules().sharing.has_headers().then_some(())?;
        let mut headers = (1..4 * NEAR).map_while(|place| self.nth_included(from, place));
        let opened =
            headers.find_map(|unit| self.in_opens(unit, ScopeId::FILE, wanted, false).sure());
        let paths = from.outward(scope).filter_map(|scope| from.namespace(scope));
        let mut paths = paths.filter(|path| !path.is_empty());
        opened.or_else(|| paths.find_map(|path| self.in_namespace(from, &path, wanted).sure()))
    }

    /// Whether `from` includes a file that is not the project's, as far as has been seen.
    pub fn includes_foreign(&self, from: &'a Unit) -> bool {
        let closures = self.includes.closures.borrow();
        let mut starts = [from].into_iter().chain(self.origin.get());
        starts.any(|start| closures.get(start).is_some_and(|it| it.has_foreign))
    }

    /// Whether to read all the files that may define `name`.  For a mere step that can be too dear.
    pub fn is_worth_seeking(&self, from: &Unit, name: &str) -> bool {
        !from.rules().sharing.has_headers() || !self.is_in_step() || self.units.is_rare(name, "")
    }

    /// What a name that few headers have means, if one of them defines it or none does.
    fn by_index(&self, from: &'a Unit, path: &str, wanted: Wanted<'a>) -> Option<Vec<Def<'a>>> {
        let (headers, mut starts) =
            (from.rules().sharing.headers(), [from].into_iter().chain(self.origin.get()));
        let is_long =
            !headers.is_empty() && starts.any(|start| self.nth_included(start, NEAR).is_some());
        (is_long && !self.includes_foreign(from) && self.units.is_rare(wanted.name, headers))
            .then_some(())?;
        let mut defs =
            self.declared(self.units.having(Having::Exported, &[wanted.name], from), path, wanted);
        if !defs.iter().all(|&def| is_forward(def)) {
            defs.retain(|&def| !is_forward(def));
        }
        defs.iter().all(|def| def.unit == defs[0].unit || is_forward(*def)).then_some(defs)
    }

    /// The file at `place` among `start` and all that it includes.
    fn nth_included(&self, start: &'a Unit, place: usize) -> Option<&'a Unit> {
        let mut closures = self.includes.closures.borrow_mut();
        let new = || Closure {
            units: vec![start],
            stack: vec![start],
            seen: [(start, false)].into(),
            ..Closure::default()
        };
        let closure = closures.entry(start).or_insert_with(new);
        while closure.units.len() <= place {
            let deep = if closure.is_deep { closure.stack.pop() } else { None };
            let unit = *deep.as_ref().or(closure.units.get(closure.next))?;
            closure.next += usize::from(deep.is_none());
            if deep.is_some() && closure.seen.insert(unit, true) == Some(true) {
                continue;
            }
            let direct = self.direct(unit);
            closure.stack.extend(direct.units.iter().rev().filter(|_| deep.is_some()));
            for &next in &direct.units {
                if let Entry::Vacant(entry) = closure.seen.entry(next) {
                    entry.insert(false);
                    closure.units.push(next);
                }
            }
            closure.has_foreign |= direct.has_foreign;
            closure.is_deep = !closure.is_deep && closure.units.len() > NEAR;
        }
        Some(closure.units[place])
    }

    fn direct(&self, unit: &'a Unit) -> Rc<Direct<'a>> {
        let find = || {
            let mut direct = Direct::default();
            for open in unit[ScopeId::FILE].opens.iter().filter(|open| open.is_exported) {
                let Expr::Module(path) = unit[open.expr] else { continue };
                let module = self.module(unit, &unit[path]);
                direct.has_foreign |= matches!(module, Ty::Standard(_));
                if let Ty::Module(module) = module {
                    let file = self.units.get(&module.files[0], unit);
                    direct.has_foreign |= file.is_some_and(|it| !self.units.is_in_project(it));
                    direct.units.extend(file);
                }
            }
            Rc::new(direct)
        };
        self.includes.direct.borrow_mut().entry(unit).or_insert_with(find).clone()
    }
}

impl Def<'_> {
    /// Whether other files may be able to name it.
    pub fn is_shared(self) -> bool {
        let headers = self.unit.rules().sharing.headers();
        let extension = self.unit.path.extension().and_then(|it| it.to_str());
        let is_linked =
            matches!(self.sort, Sort::Function | Sort::Variable | Sort::Type | Sort::Module);
        let is_header = || extension.is_none_or(|it| lists(headers, it));
        let is_public = self.reach != Reach::Bare;
        if headers.is_empty() { is_public } else { is_public && is_linked || is_header() }
    }
}

fn is_forward(def: Def) -> bool {
    def.sort == Sort::Type && def.is_declaration
}
