//! Why a symbol cannot have a new name.

use std::ops::Range;

use anyhow::{Result, bail, ensure};
use rxref_facts::{Expr, Region, ScopeId, Sort, Space, lists};
use rxref_languages::Language;
use rxref_languages::naming::Initials;
use rxref_languages::rules::Conformance;

use super::Resolver;
use super::value::{Def, Meaning, Unit};
use super::verdict::Judge;
use super::walk::Wanted;

/// Fails unless `new` can take the place of `old` in `language`.
pub fn check_spelling(language: &Language, old: &str, new: &str) -> Result<()> {
    ensure!(new != old, "It is already called {new}");
    let is_name = new.char_indices().all(|(at, _)| (language.is_in_name)(new, at))
        && new.starts_with(|it: char| !it.is_numeric());
    ensure!(is_name, "{new:?} is not a valid name");
    ensure!(!lists(language.keywords, new), "{new} is a keyword of {}", language.name);
    let is_same_kind =
        language.naming.initials != Initials::Kind || is_capital(old) == is_capital(new);
    ensure!(is_same_kind, "In {}, the case of its first letter says what {old} is", language.name);
    Ok(())
}

pub fn is_capital(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl<'a> Resolver<'a> {
    /// Fails if a library defines one of `family`, or says what it must be called.
    pub fn check_ownership(&self, family: &[Def<'a>]) -> Result<()> {
        let is_open =
            |it: &Def| it.is_abstract() && it.unit.rules().conformance == Conformance::Structural;
        if let Some(def) = family.first().filter(|_| family.iter().all(is_open)) {
            bail!(
                "No type of the project implements {}, so one outside the project may",
                def.title()
            );
        }
        for &def in family {
            let (name, naming) = (def.spelling(), &def.unit.language.naming);
            let above = self.walks[1].overridden(def);
            if let Some(foreign) = above.iter().find(|it| !self.units.is_in_project(it.unit)) {
                let file = foreign.unit.path.file_name().map(|it| it.to_string_lossy());
                bail!(
                    "{name} is defined outside the project, by {}",
                    file.unwrap_or(def.unit.language.name.into())
                );
            }
            let is_prescribed =
                naming.prescribes(name) && !def.unit.is_local(def.id) && def.sort != Sort::Type;
            let header = &def.unit.text[def.extent.whole.start.min(def.span.start) as usize
                ..def.extent.header.end.max(def.span.start) as usize];
            let is_override = header
                .split(|it: char| !it.is_alphanumeric() && it != '_')
                .any(|it| lists("override Override", it) && it != name)
                || naming.extensions_only_implement
                    && def.home().kind == Region::Extension
                    && !def.home().bases.is_empty();
            let overrides_unseen = def.is_member()
                && is_override
                && above.iter().all(|it| it.scope == def.scope && it.unit == def.unit);
            ensure!(
                !is_prescribed,
                "{} or its library prescribes the name {name}",
                def.unit.language.name
            );
            ensure!(
                !overrides_unseen,
                "{} overrides a member of a type outside the project",
                def.title()
            );
        }
        Ok(())
    }

    /// Fails if the type of one of `family` has a member called `new`.
    pub fn check_members(&self, family: &[Def<'a>], new: &str) -> Result<()> {
        let (walk, new) = (&self.walks[1], self.units.keep(new));
        for def in family.iter().filter(|def| def.is_member()) {
            walk.start(def.unit, def.span.start as usize);
            let wanted = Wanted { space: def.space, ..Wanted::plain(def.unit, new) };
            if let Some(&other) =
                walk.member(&walk.this(def.unit, def.scope), wanted).defs().first()
            {
                bail!("{} would collide with {}", def.title(), describe(other));
            }
        }
        Ok(())
    }
}

/// A name that is sought bare.
struct Bare {
    scope: ScopeId,
    at: u32,
    space: Space,
}

impl<'a> Judge<'_, 'a> {
    /// Fails if the mention at `range` would mean something else once it is spelled `new`.
    pub fn check_mention(&self, unit: &'a Unit, range: &Range<usize>, new: &str) -> Result<()> {
        let (old, new) = (&unit.text[range.clone()], self.resolver.units.keep(new));
        for bare in bare_names(unit, range) {
            let (other, distance) = self.look_up(unit, &bare, new);
            let is_ours =
                other.defs().first().is_some_and(|it| self.resolver.units.is_in_project(it.unit));
            if (is_ours || distance < usize::MAX) && distance <= self.look_up(unit, &bare, old).1 {
                let other = other.defs().first().map_or(new.into(), |&it| describe(it));
                bail!("At {}, the name would collide with {other}", place(unit, range.start));
            }
        }
        Ok(())
    }

    /// Fails if the name at `range`, which has the new spelling already, would come to mean the target.
    pub fn check_rival(&self, unit: &'a Unit, range: &Range<usize>) -> Result<()> {
        let (new, old) = (&unit.text[range.clone()], self.resolver.units.keep(self.target.name()));
        let is_target = |it: &Meaning<'a>| it.defs().iter().any(|&def| self.of_def(def).is_some());
        let is_captured = |bare: &Bare| {
            let (meaning, distance) = self.look_up(unit, bare, old);
            is_target(&meaning) && distance <= self.look_up(unit, bare, new).1
        };
        let walk = &self.resolver.walks[0];
        let member =
            unit.symbol_at(range.end - 1).map(|id| Def { unit, id }).filter(|it| it.is_member());
        let would_override = member.is_some_and(|def| {
            walk.start(unit, range.start);
            is_target(&walk.member(
                &walk.this(unit, def.scope),
                Wanted { space: def.space, ..Wanted::plain(unit, old) },
            ))
        });
        let is_taken = would_override || bare_names(unit, range).iter().any(is_captured);
        ensure!(!is_taken, "The {new} at {} would be confused with it", place(unit, range.start));
        Ok(())
    }

    /// What `name` would mean there, and how many scopes outward it is found.
    fn look_up(&self, unit: &'a Unit, bare: &Bare, name: &'a str) -> (Meaning<'a>, usize) {
        let walk = &self.resolver.walks[0];
        walk.start(unit, (bare.at as usize).min(unit.text.len()));
        let meaning = walk.bare(
            unit,
            bare.scope,
            bare.at,
            Wanted { space: bare.space, ..Wanted::plain(unit, name) },
        );
        let is_member =
            meaning.defs().first().is_some_and(|def| def.is_member() && !def.unit.is_prelude());
        let has = |scope| {
            let mut defs = unit.defs(unit.named_in(scope, name));
            defs.any(|def| {
                def.sort == Sort::Import && def.space.meets(bare.space)
                    || meaning.defs().contains(&def)
            }) || is_member && unit[scope].kind.has_members()
        };
        let distance = unit.outward(bare.scope).position(has);
        (meaning, distance.unwrap_or(usize::MAX))
    }
}

/// The ways in which the name at `range` is a bare one: as a use, and as what it binds.
fn bare_names(unit: &Unit, range: &Range<usize>) -> Vec<Bare> {
    let used = unit.uses_at(range.end - 1).filter_map(|expr| match unit.form(expr) {
        Expr::Name(used) => Some(Bare { scope: used.scope, at: used.at, space: used.space }),
        _ => None,
    });
    let bound = unit.symbols_at(range.end - 1).map(|id| Def { unit, id });
    let bound = bound.filter(|def| !def.is_member() && def.sort != Sort::Constructor);
    used.chain(bound.map(|def| Bare { scope: def.scope, at: u32::MAX, space: def.space })).collect()
}

fn describe(def: Def) -> String {
    match def.unit.is_prelude() {
        true => format!("the builtin {}", def.title()),
        false => format!("{} at {}", def.title(), place(def.unit, def.span.start as usize)),
    }
}

fn place(unit: &Unit, at: usize) -> String {
    let name = unit.path.file_name().unwrap_or_default().to_string_lossy();
    format!("{name}:{}", unit.text[..at].matches('\n').count() + 1)
}
