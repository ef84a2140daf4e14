//! File lists.

use emacs::{IntoLisp, Result, Value, defun};
use rxref_core::files::{Spec, System};
use rxref_engine::query::files::{Exclusion, List, Listed, Names, Step, Unreadable};
use rxref_engine::search::Root;

use super::host::Host;
use super::lisp::{self, Plist};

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
    Ok(Root::Tree { name: root.get(":name")?, spec, dir: root.get(":dir")? })
}

/// Return (DIGEST GAPS WHOLE . EDITS) for the names under ROOT, as the plist REQUEST wants them.
/// They start with its encoded :prefix, and are those of :directories or else of files.
/// With :index, start to index them in the background.  :known is an earlier DIGEST, or nil.
/// If WHOLE is non-nil, EDITS are the names.  Else they change the known ones: each is
/// a number of names to keep, a negated number to drop, or a name to add.
/// GAPS is what could not be read, as `rxref--skipped' has it.
#[defun]
fn list<'e>(root: Plist<'e>, request: Plist) -> Result<Value<'e>> {
    let (host, prefix): (Host, Vec<u8>) = (root.get(":host")?, request.get(":prefix")?);
    let query = List {
        root: self::root(root)?,
        of_directories: request.flag(":directories")?,
        indexes: request.flag(":index")?,
        known: request.get::<Option<i64>>(":known")?.map(|digest| digest as u64),
    };
    let (Listed { digest, names, gaps }, env) = (host.run(query, None)?, host.env);
    let mut room = Vec::new();
    let mut join = |name: &[u8]| host.names.join(&prefix, name, &mut room);
    let edits = match &names {
        Names::Whole(all) => {
            lisp::list(env, all.split(|&it| it == 0).filter(|it| !it.is_empty()), join)?
        }
        Names::Changed(steps) => lisp::list(env, steps, |step| match step {
            Step::Keep(count) => count.into_lisp(env),
            Step::Drop(count) => (-i64::from(*count)).into_lisp(env),
            Step::Add(name) => join(name),
        })?,
    };
    let gaps = lisp::list(env, gaps, |(dir, cause)| env.cons(host.names.decode(&dir)?, cause))?;
    env.cons(digest as i64, env.cons(gaps, env.cons(matches!(names, Names::Whole(_)), edits)?)?)
}

/// Return why the tree ROOT leaves out its file with the encoded true NAME, or nil.
#[defun]
fn exclusion(root: Plist, name: Vec<u8>) -> Result<Option<String>> {
    root.get::<Host>(":host")?.run(Exclusion(self::root(root)?, name), None)
}

/// Return why the file of HOST with the encoded NAME has no text within LIMIT bytes, or nil.
#[defun]
fn unreadable(host: Host, name: Vec<u8>, limit: u64) -> Result<Option<String>> {
    host.run(Unreadable(name, limit), None)
}
