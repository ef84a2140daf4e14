//! The members of what spans files: modules and namespaces.

use std::cmp::Reverse;
use std::rc::Rc;

use rxref_facts::{Reach, Region, ScopeId, Sort};
use rxref_languages::Located;
use rxref_languages::rules::{Libraries, Overloading, Sharing};

use super::files::Having;
use super::value::{Def, Env, Meaning, Module, Ty, Unit};
use super::walk::{Walk, Wanted, keep_best};

impl<'a> Walk<'a> {
    /// What an import of `path` in `from` leads to.
    pub fn module(&self, from: &'a Unit, path: &str) -> Ty<'a> {
        self.located(self.units.locate(from, None, path), from, path)
    }

    /// The files that have `word`, in the package of `unit`.
    pub fn package(&self, unit: &'a Unit, word: &str) -> Vec<&'a Unit> {
        match unit.rules().sharing.package().map(|path| self.module(unit, path)) {
            Some(Ty::Module(module)) => self.units.all(&module.files, unit, word),
            _ => Vec::new(),
        }
    }

    fn located(&self, located: Located, from: &'a Unit, path: &str) -> Ty<'a> {
        let module = |files, is_standard| {
            Ty::Module(Rc::new(Module { files, from, path: path.into(), is_standard }))
        };
        match located {
            Located::Files(files) if !files.is_empty() => module(files, false),
            Located::Standard(files) if self.reads_standard && !files.is_empty() => {
                module(files, true)
            }
            Located::Standard(files) => {
                self.met_standard.set(self.met_standard.get() || !files.is_empty());
                Ty::Standard(path.into())
            }
            Located::Outside => Ty::outside(path),
            Located::Files(_) | Located::Unknown => Ty::Unknown,
        }
    }

    pub fn in_module(&self, module: &Module<'a>, wanted: Wanted<'a>) -> Meaning<'a> {
        let Module { files, from, path, is_standard } = module;
        // A lone file may have the name by a wildcard.
        let units = self.units.all(files, from, if files.len() > 1 { wanted.name } else { "" });
        let found = self.merge(units.iter().map(|unit| self.in_scope(unit, ScopeId::FILE, wanted)));
        let submodule = || {
            (!wanted.is_listing).then_some(())?;
            let path = [path, from.language.submodules?, wanted.name].concat();
            Meaning::Other(self.module(from, &path)).sure()
        };
        let is_library = !units.is_empty() && !units.iter().any(|it| self.units.is_in_project(it));
        let is_outside = *is_standard || is_library;
        let origin = if path.is_empty() { &*files[0].to_string_lossy() } else { &**path };
        let fallback = Meaning::Other(if is_outside { Ty::outside(origin) } else { Ty::Unknown });
        found.clone().sure().or_else(submodule).unwrap_or_else(|| self.merge([found, fallback]))
    }

    /// A member of the module whose inside is `scope`.
    pub fn in_scope(&self, unit: &'a Unit, scope: ScopeId, wanted: Wanted<'a>) -> Meaning<'a> {
        let mut defs = self.met(self.among(unit, scope, wanted, Reach::Bare), wanted);
        keep_best(&mut defs, |def| def.from);
        if defs.is_empty() {
            return self.in_opens(unit, scope, wanted, true);
        }
        self.follow(defs, &Env::default(), wanted)
    }

    /// A member of the standard library's `path`, as the prelude has it.
    pub fn in_standard(&self, path: &Rc<str>, wanted: Wanted<'a>) -> Meaning<'a> {
        let prelude = self.units.prelude(wanted.from.language);
        let own =
            prelude.and_then(|it| Meaning::of(self.of_namespace(it, path, wanted), Env::default()));
        let stand_in = own.or_else(|| self.in_prelude(wanted, Reach::Bare));
        stand_in.unwrap_or_else(|| Meaning::Other(Ty::Standard(path.clone())))
    }

    /// A member of the dotted namespace `path`, as `from` sees it.
    pub fn in_namespace(&self, from: &'a Unit, path: &str, wanted: Wanted<'a>) -> Meaning<'a> {
        if wanted.is_listing {
            return self.list_namespace(from, path, wanted);
        }
        let found =
            |defs: Vec<_>| (!defs.is_empty()).then(|| self.follow(defs, &Env::default(), wanted));
        let is_global = from.rules().sharing.is_global() && !from.is_prelude();
        let project = |how| {
            let names = [wanted.name, path.rsplit('.').next().unwrap_or_default()];
            let mut defs = self.declared(self.units.having(how, &names, from), path, wanted);
            if defs.len() > 1 && defs.iter().all(|def| def.sort == Sort::Type) {
                let (disk, remoteness) = (self.units.files.disk(), from.language.remoteness);
                keep_best(&mut defs, |def| Reverse(remoteness(disk, &from.path, &def.unit.path)));
            }
            found(defs)
        };
        // A builtin's name is in most files, and to read them all for it would take long.
        let is_builtin = || {
            self.units.prelude(from.language).is_some_and(|it| !it.named(wanted.name).is_empty())
        };
        let has_headers = from.rules().sharing.has_headers();
        let titled = || (!has_headers).then(|| project(Having::Titled))?;
        let near = || found(self.included(from, path, wanted)).or_else(titled);
        if let Some(meaning) = is_global.then(near).flatten() {
            return meaning;
        }
        let beyond = self.located(
            self.units.locate(from, Some(path), wanted.name),
            from,
            path_of(path, wanted),
        );
        let beyond = match beyond {
            Ty::Module(module) if is_global => {
                let units = self.units.all(&module.files, from, wanted.name);
                found(self.declared(units, path, wanted)).unwrap_or(Meaning::UNKNOWN)
            }
            Ty::Standard(origin) if from.rules().overloading == Overloading::Inherited => {
                // Overloads are told apart by the whole name.
                self.in_standard(&format!("{origin}.{}", wanted.name).into(), wanted)
            }
            Ty::Standard(origin) if !path.is_empty() => self.in_standard(&origin, wanted),
            other => Meaning::Other(other),
        };
        let is_open = is_global && !matches!(beyond, Meaning::Other(Ty::Standard(_)));
        // The system's headers come before a namesake, and only the second walk reads those.
        let is_unread = has_headers && !self.reads_standard && self.met_standard.get();
        let is_standard =
            || (!has_headers || self.includes_foreign(from)) && (is_unread || is_builtin());
        let far = || {
            (is_open && !is_standard() && self.is_worth_seeking(from, wanted.name))
                .then(|| project(Having::Defined))
                .flatten()
        };
        // The project may have its own `Task` or `Stack`.
        let namesake = || {
            let is_hidden = is_open && from.rules().libraries == Libraries::Unseen && is_builtin();
            let units =
                is_hidden.then(|| self.units.having(Having::Introduced, &[wanted.name], from));
            found(self.declared(units?, path, wanted))
        };
        beyond.clone().sure().or_else(far).or_else(namesake).unwrap_or(beyond)
    }

    /// What the project's scripts define for all files.
    pub fn in_scripts(&self, from: &'a Unit, wanted: Wanted<'a>) -> Option<Meaning<'a>> {
        (from.rules().sharing == Sharing::Scripts && !from.is_prelude()).then_some(())?;
        let units = self.units.having(Having::Defined, &[wanted.name], from);
        let mut defs = self.declared(units, "", wanted);
        defs.retain(|def| def.home().kind == Region::Namespace && def.sort != Sort::Import);
        Meaning::of(defs, Env::default())
    }

    /// The symbols that `units` give to the namespace `path`, for all files to see.
    pub fn declared(&self, units: Vec<&'a Unit>, path: &str, wanted: Wanted<'a>) -> Vec<Def<'a>> {
        let defs = units.into_iter().flat_map(|unit| self.of_namespace(unit, path, wanted));
        defs.filter(|def| def.is_shared()).collect()
    }

    pub fn of_namespace(&self, unit: &'a Unit, path: &str, wanted: Wanted<'a>) -> Vec<Def<'a>> {
        let is_member = |def: &Def| unit.namespace(def.scope).is_some_and(|it| it == path);
        let defs = unit.defs(wanted.sought(unit, None));
        self.met(defs.filter(|&def| self.can_mean(def, wanted)).filter(is_member).collect(), wanted)
    }
}

/// What to call a module that `wanted` leads to in the namespace `path`.
fn path_of<'p>(path: &'p str, wanted: Wanted<'p>) -> &'p str {
    if path.is_empty() { wanted.name } else { path }
}
