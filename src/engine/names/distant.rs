//! The project's names that may complete what has been typed in a buffer.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use anyhow::Result;
use parking_lot::Mutex;
use rxref_core::files::File;
use rxref_core::platform::fs;
use rxref_facts::Role;
use rxref_languages::Language;
use rxref_resolve::assist::{Distant, Typed};
use serde::{Deserialize, Serialize};

use super::Finder;
use super::filter::NameFilter;
use super::table::{Entry, Table};
use crate::search::Source;

/// Which names are wanted.
pub struct Sought<'a> {
    pub typed: &'a Typed,
    pub language: &'static Language,
    /// The members of types, and else all other names.
    pub is_member: bool,
    /// Past this many, the shortest are kept.
    pub limit: usize,
    /// When to stop collecting definitions, and answer from those that are known.
    pub deadline: Option<Instant>,
}

/// How many of the matching names were given.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Coverage {
    #[default]
    All,
    Shortest,
    /// Some files have not been read yet.
    Known,
}

/// By length and name.  Of the definitions of a name, that in the first file is kept.
type Best = BTreeMap<(usize, Vec<u8>), (usize, Role)>;

impl Finder<'_> {
    /// The names in the other files of the language: those that start as typed, then the rest.
    pub fn distant(&self, sought: &Sought) -> Result<(Vec<Distant>, Coverage)> {
        let Sought { typed, language, limit, .. } = *sought;
        let (search, current) = (self.search, self.search.scope.current.as_deref());
        let own = search.sources.iter().find_map(|it| it.listing.find(current?));
        // The buffer's names come from its mended text, so it is not read again here.
        let is_wanted = |file: &File| {
            own.is_none_or(|own| !std::ptr::eq(&**own, file))
                && Language::of_file(&file.path).is_some_and(|it| it.family == language.family)
        };
        let collection = self.collect_among(sought.deadline, is_wanted)?;
        let files: Vec<_> = collection.files.iter().map(|it| &*it.2).enumerate().collect();
        let (mut found, mut is_cut) = (Vec::new(), false);
        for regexp in regexps(typed) {
            if !is_cut {
                let best = self.shortest(&files, &NameFilter::new(&regexp, true)?, sought)?;
                is_cut = best.len() >= limit;
                found.extend(best);
            }
        }
        found.sort_by_key(|((_, name), _)| !name.starts_with(typed.text.as_bytes()));
        let distant = |((_, name), (index, role)): ((_, _), (usize, _))| {
            let (source, file, _): (&Source, &File, _) = collection.files[index].clone();
            let path = fs::path(&source.listing.absolute(file));
            Some(Distant { name: String::from_utf8(name).ok()?, role, path })
        };
        let coverage = match (collection.is_complete, is_cut) {
            (false, _) => Coverage::Known,
            (_, true) => Coverage::Shortest,
            _ => Coverage::All,
        };
        Ok((found.into_iter().filter_map(distant).collect(), coverage))
    }

    fn shortest(
        &self,
        files: &[(usize, &[u8])],
        filter: &NameFilter,
        sought: &Sought,
    ) -> Result<Best> {
        let (best, longest) = (Mutex::new(Best::new()), AtomicUsize::new(usize::MAX));
        self.search.job.filter_map(files, |own: &mut Option<_>, &(index, bytes)| {
            let Some(table) = Table::new(bytes) else { return Ok(None::<()>) };
            let mut matches = HashSet::new();
            let own = own.get_or_insert_with(|| filter.clone());
            own.scan(&table, &longest, |name| _ = matches.insert(name.to_vec()));
            if matches.is_empty() {
                return Ok(None);
            }
            let found = on_side(&table, &matches, sought.is_member);
            let mut best = best.lock();
            for (name, role) in found {
                let known = best.entry((name.len(), name)).or_insert((index, role));
                *known = (index, role).min(*known);
                (best.len() > sought.limit).then(|| best.pop_last());
            }
            let last = best.last_key_value().filter(|_| best.len() >= sought.limit);
            longest.fetch_min(last.map_or(usize::MAX, |it| it.0.0), Relaxed);
            Ok(None)
        })?;
        Ok(best.into_inner())
    }
}

/// Those of `names` that `table` has as members, or else as anything but.
fn on_side(table: &Table, names: &HashSet<Vec<u8>>, is_member: bool) -> Vec<(Vec<u8>, Role)> {
    let longest = names.iter().map(Vec::len).max().unwrap_or(0);
    let (mut found, mut types) = (Vec::<(_, Entry)>::new(), Vec::new());
    table.scan(|name, entry| {
        if entry.role() == Role::Type && !name.first().is_some_and(u8::is_ascii_uppercase) {
            types.push(name.to_vec());
        }
        found.extend(
            (name.len() <= longest && names.contains(name)).then(|| (name.to_vec(), entry)),
        );
    });
    // A table does not tell a type from a package.  One is defined in the file, or has a capital.
    let scopes = table.scopes();
    let has_owner = |entry: &Entry| {
        let scope = scopes.get(entry.scope()).and_then(|it| it.rsplit(|&it| it == b'.').next());
        scope.is_some_and(|scope| {
            scope.first().is_some_and(u8::is_ascii_uppercase) || types.iter().any(|it| it == scope)
        })
    };
    found.retain(|(_, entry)| match entry.role() {
        Role::Field => is_member,
        Role::Type | Role::Module | Role::Macro => !is_member,
        _ => has_owner(entry) == is_member,
    });
    found.into_iter().map(|(name, entry)| (name, entry.role())).collect()
}

/// Emacs regexps for the names that may match, the better ones first.
fn regexps(typed: &Typed) -> Vec<String> {
    let word = typed.text.split(' ').next().unwrap_or_default();
    let join = |parts: Vec<String>| parts.join(".*");
    let runs = word.split(|it: char| !it.is_alphanumeric()).map(String::from);
    let letters = word.chars().filter(|it| it.is_alphanumeric()).map(String::from);
    let start =
        word.chars().take_while(|&it| it.is_alphanumeric() || it == '_').collect::<String>();
    let mut all = vec![format!("\\`{start}"), format!("\\`{}", join(runs.collect()))];
    all.extend((typed.is_loose && !word.is_empty()).then(|| join(letters.collect())));
    all.dedup();
    all
}
