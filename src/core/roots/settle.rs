//! Makes one list of what build files, the major mode and the user's options name.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use super::walk::{Found, Walk};
use super::{Kind, Request, Root, Rule};
use crate::files::archive;
use crate::platform::fs;

pub fn roots(walk: &mut Walk, request: &Request) -> Vec<Root> {
    let mut names = Names(HashMap::new());
    for dir in request.supplied.iter().map(|dir| fs::path(dir)) {
        if walk.disk.is_dir(&dir) {
            names.learn(walk.add(&dir, Kind::Sibling, None), &dir);
        }
    }
    let mut rules = Vec::new();
    for rule in &request.rules {
        let (written, source) = (fs::path(&rule.path), rule.source.as_deref().map(fs::path));
        let path = walk.expand(&walk.main, &written);
        if rule.adds {
            let added = walk.add(&path, Kind::Sibling, source.as_deref());
            // A relative name in the user's own settings is for the projects that have it.
            if added.is_none() && (source.is_some() || !path.starts_with(&walk.main)) {
                let source = source.as_deref().unwrap_or(&path);
                walk.complain(source, format!("no directory or archive {}", written.display()));
            }
            names.learn(added, &path);
        }
        rules.extend(walk.disk.resolve(&path).map(|path| (path, rule)));
    }
    rules.sort_by_key(|(path, _)| path.components().count());
    names.0.insert(walk.main.clone(), fs::path(&request.main));

    let main = Found { path: walk.main.clone(), is_archive: false, kind: Kind::Main, source: None };
    walk.found.sort_by_key(|found| found.kind);
    let mut seen = HashSet::new();
    let all = [&main].into_iter().chain(&walk.found).filter(|it| seen.insert(&it.path));
    let all: Vec<_> = all.map(|found| (found, judge(found, &rules))).collect();
    let states: HashMap<_, _> = all.iter().map(|(found, state)| (&*found.path, *state)).collect();

    let mut roots = Vec::new();
    for &(found, (mut kind, read_only)) in &all {
        let outer = found.path.ancestors().skip(1).find_map(|dir| states.get(dir));
        if let Some(&(outer_kind, outer_read_only)) = outer
            && kind != Kind::Main
            && !found.is_archive
            && (kind == Kind::Library) == (outer_kind == Kind::Library)
        {
            // The outer root has its files.  It stays only to say whether they can be edited.
            if read_only == outer_read_only {
                continue;
            }
            kind = Kind::Library;
        }
        let name = names.spell(&found.path);
        let name = if found.is_archive { archive::name(&name) } else { fs::as_directory(name) };
        let source = found.source.as_ref().map(|file| names.spell(file));
        roots.push(Root { name, kind, read_only, source });
    }
    roots.sort_by_key(|root| root.kind);
    roots
}

/// The kind of `found`, and whether it is read-only, after `rules`, of which the last prevails.
fn judge(found: &Found, rules: &[(PathBuf, &Rule)]) -> (Kind, bool) {
    let is_main = found.kind == Kind::Main;
    let fits =
        |path: &Path| if is_main { found.path == path } else { found.path.starts_with(path) };
    let mut rules = rules.iter().rev().filter(|(path, _)| fits(path)).map(|(_, rule)| rule);
    let kind = rules.clone().find_map(|rule| rule.kind).filter(|_| !is_main).unwrap_or(found.kind);
    let read_only = rules.find_map(|rule| rule.read_only).unwrap_or(kind == Kind::Library);
    if found.is_archive { (Kind::Library, true) } else { (kind, read_only) }
}

/// How the user spells some true names.
struct Names(HashMap<PathBuf, PathBuf>);

impl Names {
    fn learn(&mut self, true_name: Option<PathBuf>, name: &Path) {
        // Emacs and the system disagree on what `..` means after a link.
        if !name.components().any(|part| part == Component::ParentDir) {
            self.0.extend(true_name.map(|it| (it, name.into())));
        }
    }

    fn spell(&self, path: &Path) -> Vec<u8> {
        let known = |dir| Some(self.0.get(dir)?.join(path.strip_prefix(dir).ok()?));
        let name = path.ancestors().find_map(known).unwrap_or_else(|| path.into());
        fs::name(&name.components().collect::<PathBuf>())
    }
}
