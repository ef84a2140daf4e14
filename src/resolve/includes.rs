//! The names that a file gets from those that it includes, and from those that they do.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::units::Having;
use super::value::{Def, Meaning, Ty, Unit};
use super::walk::{Walk, Wanted};
use crate::languages::{Expr, Reach, ScopeId, Sort, Space, lists};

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

/// A file and all that it includes, the nearest first, as far as they have been asked for.
struct Closure<'a> {
    units: Vec<&'a Unit>,
    seen: HashSet<&'a Unit>,
    /// How many of them have had their includes added.
    done: usize,
    /// One of those includes is of a file that is not the project's.
    has_foreign: bool,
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
        if let Some(known) = self.includes.found.borrow().get(&question) {
            return known.clone();
        }
        let origin =
            self.origin.get().filter(|&it| it != from && !from.language.headers.is_empty());
        let starts = || [from].into_iter().chain(origin);
        let mut forward = Vec::new();
        let mut search = |start, places: std::ops::Range<usize>| {
            places.map_while(|place| self.nth_included(start, place)).find_map(|unit| {
                let mut defs = self.of_namespace(unit, path, wanted);
                defs.retain(|&def| self.takes(def, wanted));
                forward
                    .extend(defs.extract_if(.., |it| it.sort == Sort::Type && it.is_declaration));
                (!defs.is_empty()).then_some(defs)
            })
        };
        let found = starts()
            .find_map(|start| search(start, 0..NEAR))
            .or_else(|| self.by_index(from, path, wanted))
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
        (!from.language.headers.is_empty()).then_some(())?;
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

    /// What a rare name means, if one file of the project defines it or none does.
    fn by_index(&self, from: &'a Unit, path: &str, wanted: Wanted<'a>) -> Option<Vec<Def<'a>>> {
        let mut starts = [from].into_iter().chain(self.origin.get());
        let is_long = starts.any(|start| self.nth_included(start, NEAR).is_some());
        (is_long && !self.includes_foreign(from) && self.units.is_rare(wanted.name))
            .then_some(())?;
        let defs =
            self.declared(self.units.having(Having::Defined, &[wanted.name], from), path, wanted);
        let mut homes = defs.iter().filter(|def| !def.is_declaration).map(|def| def.unit);
        let home = homes.next();
        homes.all(|it| Some(it) == home).then_some(defs)
    }

    /// The file at `place` among `start` and all that it includes.
    fn nth_included(&self, start: &'a Unit, place: usize) -> Option<&'a Unit> {
        let mut closures = self.includes.closures.borrow_mut();
        let new =
            || Closure { units: vec![start], seen: [start].into(), done: 0, has_foreign: false };
        let Closure { units, seen, done, has_foreign } = closures.entry(start).or_insert_with(new);
        while units.len() <= place {
            let direct = self.direct(units.get(*done)?);
            units.extend(direct.units.iter().filter(|unit| seen.insert(unit)));
            (*done, *has_foreign) = (*done + 1, *has_foreign || direct.has_foreign);
        }
        Some(units[place])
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
        let headers = self.unit.language.headers;
        let extension = self.unit.path.extension().and_then(|it| it.to_str());
        let is_linked =
            matches!(self.sort, Sort::Function | Sort::Variable | Sort::Type | Sort::Module);
        let is_header = || extension.is_none_or(|it| lists(headers, it));
        let is_public = self.reach != Reach::Bare;
        if headers.is_empty() { is_public } else { is_public && is_linked || is_header() }
    }
}
