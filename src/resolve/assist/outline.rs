//! The definitions of a file, each with those that it lies in.

use std::collections::{HashMap, HashSet};

use anyhow::Result;
use rxref_facts::layout::MAX_SCOPES;
use rxref_facts::{Definition, Depth, Facts, Role, ScopeId};
use serde::{Deserialize, Serialize};

use crate::files::{Files, Point};

#[derive(Clone, Serialize, Deserialize)]
pub struct Heading {
    /// The names of the definitions around it, outermost first, and then its own.
    pub path: Vec<String>,
    /// The byte at which its header starts, or else its name.
    pub start: usize,
}

/// The outline of the file of `point`, in the order of its text.
pub fn outline(files: &dyn Files, point: &Point) -> Result<Vec<Heading>> {
    let Point { text, path, language: Some(language), .. } = point else { return Ok(Vec::new()) };
    let read = |depth| files.facts(language, path, text, depth);
    // A scanner gives either the layout or the symbols.
    let whole = read(Depth::Uses(&[]))?.filter(|it| !it.layout.definitions.is_empty());
    let Some(facts) = whole.map_or_else(|| read(Depth::Layout), |it| Ok(Some(it)))? else {
        return Ok(Vec::new());
    };
    let (all, name) = (&facts.layout.definitions, |it: &Definition| &text[it.range.clone()]);
    let defined = all.iter().filter(|it| it.role != Role::Declaration);
    let defined: HashSet<_> = defined.map(|it| (&it.scope, name(it))).collect();
    let listed = facts.symbols.iter().filter(|it| !it.is_unlisted);
    let symbols: HashMap<_, _> = listed.map(|it| (it.span.start as usize, it)).collect();
    let heading = |it: &Definition| {
        let symbol = symbols.get(&it.range.start);
        let written =
            || it.scope.split('.').filter(|it| !it.is_empty()).map(String::from).collect();
        let mut path = symbol.map_or_else(written, |it| names_around(&facts, it.scope));
        path.push(name(it).into());
        let header = symbol.map(|it| it.extent.header.start as usize);
        let line = text[..it.range.start].rfind('\n').map_or(0, |it| it + 1);
        Heading { path, start: header.unwrap_or(it.range.start).clamp(line, it.range.start) }
    };
    let is_shown = |it: &&Definition| {
        it.role != Role::Declaration || !defined.contains(&(&it.scope, name(it)))
    };
    let package = &facts[facts[ScopeId::FILE].label];
    let all = all
        .iter()
        .filter(|it| !matches!(it.role, Role::Module | Role::Declaration) || name(it) != package);
    Ok(all.filter(is_shown).map(heading).collect())
}

/// The types, modules and functions that `scope` lies in.  The file's own package is not one.
fn names_around(facts: &Facts, scope: ScopeId) -> Vec<String> {
    let scopes = facts.outward(scope).take_while(|&it| it != ScopeId::FILE).map(|it| &facts[it]);
    let names = scopes.filter_map(|scope| match scope.owner {
        Some(owner) => Some(&facts[facts[owner].name]),
        None => scope.kind.has_members().then(|| &facts[scope.label]),
    });
    let names = names.filter(|it| !it.is_empty() && !it.starts_with('<')).take(MAX_SCOPES);
    names.map(String::from).collect::<Vec<_>>().into_iter().rev().collect()
}
