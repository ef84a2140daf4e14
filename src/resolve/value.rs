//! What the resolver works with: files, their symbols, and types.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::path::PathBuf;
use std::ptr;
use std::rc::Rc;
use std::sync::Arc;

use rxref_facts::{Facts, Region, Scope, ScopeId, Sort, Symbol, SymbolId};
use rxref_languages::Language;
use rxref_languages::rules::Rules;

use crate::mending::Mending;

/// One file, as a query has read it.  A query has one unit for a file, so addresses tell them apart.
pub struct Unit {
    /// The true name.  A prelude has none.
    pub path: PathBuf,
    pub text: String,
    pub facts: Arc<Facts>,
    pub language: &'static Language,
    /// How `text` differs from the buffer's.  Only the file of point is mended.
    pub mending: Mending,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Def<'a> {
    pub unit: &'a Unit,
    pub id: SymbolId,
}

/// What an expression is.  A type and its instances are not told apart.
#[derive(Clone, Default)]
pub enum Ty<'a> {
    #[default]
    Unknown,
    Outside(Outside),
    /// A name in the standard library, for which the prelude stands in.
    Standard(Rc<str>),
    Module(Rc<Module<'a>>),
    Namespace(Rc<str>),
    /// A type, or a module inside a file.
    Object(Def<'a>, Env<'a>),
    /// One function, or its overloads.
    Functions(Vec<Def<'a>>, Env<'a>),
    Tuple(Types<'a>),
    Union(Types<'a>),
}

/// The parts of a tuple or a union.
#[derive(Clone)]
pub struct Types<'a>(Rc<[Ty<'a>]>);

/// Something that is not the project's, and has no source here.
#[derive(Clone)]
pub struct Outside {
    /// The module or type that it comes from.
    pub origin: Rc<str>,
    /// It was given something that may be the project's, and so may hand that back.
    pub holds_ours: bool,
}

pub struct Module<'a> {
    pub files: Vec<PathBuf>,
    /// The import that led to it.
    pub from: &'a Unit,
    pub path: Rc<str>,
    pub is_standard: bool,
}

/// What a name means.
#[derive(Clone)]
pub enum Meaning<'a> {
    /// There is at least one.
    Symbols(Vec<Def<'a>>, Env<'a>),
    Other(Ty<'a>),
}

/// The types that type parameters have.  The key `None` has that of the receiver.
#[derive(Clone, Default)]
pub struct Env<'a>(Option<Rc<(Option<Def<'a>>, Ty<'a>, Env<'a>)>>);

impl Unit {
    pub fn new(
        path: PathBuf,
        text: String,
        facts: Arc<Facts>,
        language: &'static Language,
    ) -> Self {
        Self { path, text, facts, language, mending: Mending::default() }
    }

    pub fn rules(&self) -> &'static Rules {
        &self.language.rules
    }

    pub fn is_prelude(&self) -> bool {
        self.path.as_os_str().is_empty()
    }

    /// The name that it gives to the package of its directory, if it gives one.
    pub fn package(&self) -> &str {
        &self[self[ScopeId::FILE].label]
    }

    pub fn defs<'a>(&'a self, ids: &'a [SymbolId]) -> impl Iterator<Item = Def<'a>> {
        ids.iter().map(|&id| Def { unit: self, id })
    }

    /// The dotted name of `scope`, if only namespaces lie around it.  The file's is empty.
    pub fn namespace(&self, scope: ScopeId) -> Option<String> {
        let inner = self.outward(scope).filter(|&id| id != ScopeId::FILE).map(|id| &self[id]);
        let label = |it: &Scope| (it.kind == Region::Namespace).then(|| &self[it.label]);
        let labels: Vec<_> = inner.map(label).collect::<Option<_>>()?;
        Some(labels.into_iter().rev().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("."))
    }
}

impl Deref for Unit {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        &self.facts
    }
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl Eq for Unit {}

impl Hash for Unit {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        ptr::hash(self, hasher);
    }
}

impl<'a> Def<'a> {
    pub fn name(self) -> &'a str {
        &self.unit[self.name]
    }

    /// The scope that it stands in.
    pub fn home(self) -> &'a Scope {
        &self.unit[self.scope]
    }

    pub fn inside(self) -> Option<&'a Scope> {
        self.inner.map(|inner| &self.unit[inner])
    }

    /// The function or type that it stands in.
    pub fn owner(self) -> Option<Self> {
        self.home().owner.map(|id| Self { id, ..self })
    }

    /// Its parameters, or the like, in order.
    pub fn parts(self, sort: Sort) -> impl Iterator<Item = Self> {
        let symbols = self.inside().map_or(&[][..], |scope| &scope.symbols);
        self.unit.defs(symbols).filter(move |part| part.sort == sort)
    }

    pub fn arity(self) -> usize {
        self.parts(Sort::Parameter).count()
    }

    pub fn is_generic(self) -> bool {
        self.parts(Sort::TypeParameter).next().is_some()
    }

    /// Its name with those of all the types and namespaces around it, innermost first.
    pub fn path(self) -> impl Iterator<Item = &'a str> {
        let labels = self.unit.outward(self.scope).map(move |it| &self.unit[self.unit[it].label]);
        let labels = labels.flat_map(|label| label.rsplit('.')).filter(|it| !it.is_empty());
        [self.name()].into_iter().chain(labels)
    }
}

impl Deref for Def<'_> {
    type Target = Symbol;

    fn deref(&self) -> &Symbol {
        &self.unit[self.id]
    }
}

impl<'a> Ty<'a> {
    pub fn outside(origin: &str) -> Self {
        Self::Outside(Outside { origin: origin.into(), holds_ours: false })
    }

    /// The parts of a union, or else itself.
    pub fn choices(self) -> Vec<Self> {
        if let Self::Union(types) = self { types.to_vec() } else { vec![self] }
    }

    pub fn def(&self) -> Option<Def<'a>> {
        if let Self::Object(def, _) = self { Some(*def) } else { None }
    }

    /// What it holds, if it is a builtin container of a builtin, such as an array of bytes.
    pub fn element(&self) -> Option<Def<'a>> {
        let (def, element) = (self.def()?, self.held()?.def()?);
        (def.unit.is_prelude() && element.unit.is_prelude()).then_some(element)
    }

    /// Its first type argument, if that is known.
    pub fn held(&self) -> Option<Self> {
        let Self::Object(def, env) = self else { return None };
        env.get(Some(def.parts(Sort::TypeParameter).next()?))
    }

    /// Whether nothing of the project's can be got from it.
    pub fn is_foreign(&self) -> bool {
        match self {
            Self::Outside(outside) => !outside.holds_ours,
            Self::Standard(_) => true,
            Self::Object(def, _) => def.unit.is_prelude() && !def.is_generic(),
            _ => false,
        }
    }
}

impl<'a> Meaning<'a> {
    pub const UNKNOWN: Self = Self::Other(Ty::Unknown);

    pub fn of(defs: Vec<Def<'a>>, env: Env<'a>) -> Option<Self> {
        (!defs.is_empty()).then_some(Self::Symbols(defs, env))
    }

    pub fn defs(&self) -> &[Def<'a>] {
        if let Self::Symbols(defs, _) = self { defs } else { &[] }
    }

    /// Itself if it is a symbol, module or namespace, and not a guess that it lies outside.
    pub fn sure(self) -> Option<Self> {
        let is_guess = matches!(self, Self::Other(Ty::Unknown | Ty::Outside(_) | Ty::Standard(_)));
        (!is_guess).then_some(self)
    }
}

impl<'a> Env<'a> {
    pub fn with(&self, parameter: Option<Def<'a>>, ty: Ty<'a>) -> Self {
        Self(Some(Rc::new((parameter, ty, self.clone()))))
    }

    /// The type of `parameter`, if that is known.
    pub fn get(&self, parameter: Option<Def<'a>>) -> Option<Ty<'a>> {
        let mut bindings = std::iter::successors(self.0.as_deref(), |it| it.2.0.as_deref());
        let (_, ty, _) = bindings.find(|it| it.0 == parameter)?;
        Some(ty.clone()).filter(|ty| !matches!(ty, Ty::Unknown))
    }
}

impl<'a> Deref for Types<'a> {
    type Target = [Ty<'a>];

    fn deref(&self) -> &[Ty<'a>] {
        &self.0
    }
}

impl<'a> FromIterator<Ty<'a>> for Types<'a> {
    fn from_iter<I: IntoIterator<Item = Ty<'a>>>(types: I) -> Self {
        Self(types.into_iter().collect())
    }
}

/// What holds types that may hold its like again.  A text can make such a chain of any length,
/// so it is freed by a loop: the compiler's recursion would overflow the stack.
trait Holder<'a> {
    /// Moves the types that it alone holds to `loose`.
    fn release(&mut self, loose: &mut Vec<Ty<'a>>);

    fn free(&mut self) {
        let mut loose = Vec::new();
        self.release(&mut loose);
        while let Some(mut ty) = loose.pop() {
            match &mut ty {
                Ty::Object(_, env) | Ty::Functions(_, env) => env.release(&mut loose),
                Ty::Tuple(types) | Ty::Union(types) => types.release(&mut loose),
                _ => {}
            }
        }
    }
}

impl<'a> Holder<'a> for Env<'a> {
    fn release(&mut self, loose: &mut Vec<Ty<'a>>) {
        while let Some((_, ty, mut rest)) = self.0.take().and_then(Rc::into_inner) {
            loose.push(ty);
            self.0 = rest.0.take();
        }
    }
}

impl<'a> Holder<'a> for Types<'a> {
    fn release(&mut self, loose: &mut Vec<Ty<'a>>) {
        let types = Rc::get_mut(&mut self.0).into_iter().flatten().map(std::mem::take);
        loose.extend(types.filter(|ty| !matches!(ty, Ty::Unknown)));
    }
}

impl Drop for Env<'_> {
    fn drop(&mut self) {
        self.free();
    }
}

impl Drop for Types<'_> {
    fn drop(&mut self) {
        self.free();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_of_any_links_is_freed_without_recursion() {
        let links: [fn(Ty<'static>) -> Ty<'static>; 3] = [
            |ty| Ty::Tuple([ty.clone(), ty].into_iter().collect()),
            |ty| Ty::Functions(Vec::new(), Env::default().with(None, ty)),
            |ty| match ty {
                Ty::Functions(defs, env) => Ty::Functions(defs, env.with(None, Ty::Unknown)),
                _ => Ty::Functions(Vec::new(), Env::default()),
            },
        ];
        for link in links {
            let end: Rc<str> = "end".into();
            let first = Env::default().with(None, Ty::Standard(end.clone()));
            drop((0..200_000).fold(Ty::Functions(Vec::new(), first), |ty, _| link(ty)));
            assert_eq!(Rc::strong_count(&end), 1);
        }
    }
}
