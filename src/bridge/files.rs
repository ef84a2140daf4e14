//! File lists.

use std::cell::RefCell;
use std::collections::BTreeSet;

use anyhow::{Context, bail, ensure};
use emacs::{Env, IntoLisp, Result, Value, defun};

use super::lisp::{self, Names, Plist};
use super::task;
use crate::files::{self, Edit, Listing, Spec, System};
use crate::platform;
use crate::project::Project;
use crate::search::{self, Purpose, Root};

/// Reads a root that `rproject--native-root` made.
pub fn root(root: Plist) -> Result<Root> {
    if !root.flag(":top")? {
        return Ok(Root::Files(root.elements(":files")?));
    }
    let spec = Spec {
        top: root.get(":top")?,
        scope: root.get(":scope")?,
        system: match root.get::<Option<String>>(":backend")?.as_deref() {
            Some("Hg") => System::Mercurial,
            Some("JJ") => System::Jujutsu,
            Some("Sapling") => System::Sapling,
            _ => System::Git,
        },
        ignores: root.elements(":ignores")?,
        only: root.elements(":only")?,
        everything: root.flag(":everything")?,
        tracked_only: root.flag(":tracked-only")?,
        merge_submodules: root.flag(":merge-submodules")?,
        environment: root.elements(":environment")?,
        watch_limit: root.get(":watch-limit")?,
        cache: root.get(":cache")?,
        budget: root.get(":budget")?,
    };
    let is_absolute = |name: &Vec<u8>| platform::fs::path(name).is_absolute();
    let has_top = is_absolute(&spec.top) || files::archive::split(&spec.top).is_some();
    ensure!(has_top && spec.cache.iter().all(is_absolute), "A directory's name must be absolute");
    Ok(Root::Tree { name: root.get(":name")?, spec, dir: root.get(":dir")? })
}

/// Return the encoded true name of the directory DIR, or nil if there is none.
#[defun]
fn resolve_directory(dir: Vec<u8>) -> Result<Option<Vec<u8>>> {
    Ok(platform::fs::true_directory(&dir).ok())
}

/// Return the present listing of the directory ROOT.
/// With INDEX non-nil, start to index it in the background.
#[defun]
fn list(env: &Env, root: Plist, index: Value) -> Result<RefCell<Listing>> {
    let (root, index) = (self::root(root)?, index.is_not_nil());
    task::run(env, "Listing files", move |job, _| {
        let source = search::sources(&[root], Purpose::List, job)?.pop().context("No files")?;
        if index {
            source.index_soon();
        }
        Ok(RefCell::new(source.listing))
    })
}

/// Return how the names of the listing OLD, which may be nil, become those of NEW.
/// Each step is a number of names to keep, a negated number to drop, or a
/// name to add, which starts with PREFIX.  If nothing changed, return t.
#[defun]
fn listing_edits<'e>(
    env: &'e Env,
    old: Option<&RefCell<Listing>>,
    new: &Listing,
    prefix: Vec<u8>,
) -> Result<Value<'e>> {
    let old = old.map(|old| old.borrow().clone()).unwrap_or_default();
    let edits = if old.is_same(new) { vec![Edit::Keep(0)] } else { new.edits_since(&old) };
    if let [Edit::Keep(_)] = edits[..] {
        return true.into_lisp(env);
    }
    let (names, mut name) = (Names::new(env)?, prefix.clone());
    lisp::list(env, edits, |edit| match edit {
        Edit::Keep(count) => count.into_lisp(env),
        Edit::Drop(count) => (-(count as i64)).into_lisp(env),
        Edit::Add(path) => {
            name.splice(prefix.len().., path.iter().copied());
            names.decode(&name)
        }
    })
}

/// Return why the tree ROOT leaves out its file with the encoded true NAME, or nil.
#[defun]
fn exclusion(env: &Env, root: Plist, name: Vec<u8>) -> Result<Option<String>> {
    let Root::Tree { spec, dir, .. } = self::root(root)? else { bail!("Not a directory") };
    task::run(env, "Reading the rules", move |job, _| {
        let path = name.strip_prefix(&*spec.top).context("The file is outside the tree")?;
        // A root that its project leaves out is a tree of its own.
        if dir != spec.scope && files::explain(&spec, &dir, job)?.is_some() {
            let spec = Spec { top: [&spec.top[..], &dir].concat(), scope: Vec::new(), ..spec };
            return files::explain(&spec, &name[spec.top.len()..], job);
        }
        files::explain(&spec, path, job)
    })
}

/// Return why the file with the encoded NAME has no text within LIMIT bytes, or nil.
#[defun]
fn unreadable(env: &Env, name: Vec<u8>, limit: u64) -> Result<Option<String>> {
    task::run(env, "Reading the file", move |_, _| Ok(files::why_unreadable(&name, limit)))
}

/// Return the directories in LISTING, from its top and with final slashes.
#[defun]
fn listing_directories<'e>(env: &'e Env, listing: &Listing) -> Result<Value<'e>> {
    let mut dirs = BTreeSet::new();
    for file in listing.files() {
        let mut dir = files::parent(listing.relative(file));
        while !dir.is_empty() && dirs.insert(dir) {
            dir = files::parent(dir);
        }
    }
    let names = Names::new(env)?;
    lisp::list(env, dirs, |dir| names.decode(dir))
}

/// Return what could not be read for LISTING, as `rxref--skipped' has it.
#[defun]
fn listing_gaps<'e>(env: &'e Env, listing: &Listing) -> Result<Value<'e>> {
    let names = Names::new(env)?;
    lisp::list(env, &*listing.unreadable, |(dir, cause)| env.cons(names.decode(dir)?, cause))
}

/// Return non-nil if LISTING is of a project that is still open.
#[defun]
fn listing_open_p(listing: &Listing) -> Result<bool> {
    Ok(Project::all().iter().any(|it| it.state().index.listing.top == listing.top))
}
