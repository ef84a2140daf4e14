//! The Lisp lists of files.  Making the strings costs more than finding the files, so a list is
//! patched and not made again.

use emacs::{Env, GlobalRef, Result, Value, defun};
use parking_lot::Mutex;
use rxref_engine::query::files::{List, Listed, Step, Update};

use super::files;
use super::host::Host;
use super::lisp::{self, Plist};

/// How many lists are kept.
const MAX_KEPT: usize = 8;

/// The length below which a list of this machine is not worth keeping.
const MIN_LENGTH: usize = 500;

/// The latest last.  One that is in use is taken out, since Lisp may run meanwhile.
static KEPT: Mutex<Vec<Kept>> = Mutex::new(Vec::new());

struct Kept {
    key: Key,
    digest: u64,
    /// It is never given out.
    names: GlobalRef,
}

/// What tells lists apart.  The digest alone says which names one has.
#[derive(PartialEq)]
struct Key {
    dir: Vec<u8>,
    prefix: Vec<u8>,
    coding: String,
    everything: bool,
    of_directories: bool,
}

/// Return a new list of the files of ROOT as they are now.
/// Those under the directory BASE are relative to it, and with t, all are to ROOT.
/// With DIRECTORIES, return the directories that have files.
/// With INDEX, start to index them in the background.
#[defun]
fn list<'e>(root: Plist<'e>, base: Value, directories: Value, index: Value) -> Result<Value<'e>> {
    let host: Host = root.get(":host")?;
    let (env, key) = (host.env, Key::new(&host, root, base, directories.is_not_nil())?);
    let (root, of_directories) = (files::root(root)?, key.of_directories);
    let old = KEPT.lock().extract_if(.., |kept| kept.key == key).next();
    let known = old.as_ref().map(|old| old.digest);
    let query = List { root, of_directories, indexes: index.is_not_nil(), known };
    let Listed { digest, update, gaps } = match host.run(query, None) {
        Ok(listed) => listed,
        Err(error) => {
            KEPT.lock().extend(old);
            return Err(error);
        }
    };
    // A list that is half patched, as after C-g, is gone.
    let head = old.map_or_else(|| env.cons((), ()), |old| old.into_head(env))?;
    let names = updated(&host, &key.prefix, head, &update)?;
    if host.remote.is_some() || env.call("nthcdr", (MIN_LENGTH, names))?.is_not_nil() {
        keep(env, Kept { key, digest, names: names.make_global_ref() })?;
    }
    if let [(dir, cause), others @ ..] = &gaps[..] {
        let more =
            if others.is_empty() { "".into() } else { format!(", and {} more", others.len()) };
        env.call("message", ("rxref: Not read: %s (%s)%s", host.names.decode(dir)?, cause, more))?;
    }
    env.call("copy-sequence", [names])
}

/// Lets go of every list.
pub fn forget(env: &Env) -> Result<()> {
    let all = std::mem::take(&mut *KEPT.lock());
    free(env, all)
}

impl Kept {
    /// A new cell whose cdr is the list.
    fn into_head(self, env: &Env) -> Result<Value<'_>> {
        let head = env.cons((), ()).and_then(|head| {
            env.call("setcdr", (head, self.names.bind(env)))?;
            Ok(head)
        });
        self.names.free(env).and(head)
    }
}

impl Key {
    fn new(host: &Host, root: Plist, base: Value, of_directories: bool) -> Result<Self> {
        let env = host.env;
        let dir = host.names.with_host(&root.get::<Vec<u8>>(":name")?);
        let prefix = match base {
            _ if !base.is_not_nil() => &dir[..],
            _ if base == env.intern("t")? => b"",
            _ => dir.strip_prefix(&*lisp::name(base)?).unwrap_or(&dir),
        };
        let coding = env.call("symbol-name", [env.call("rxref--name-coding", [])?])?.into_rust()?;
        let everything = root.flag(":everything")?;
        Ok(Self { prefix: prefix.into(), dir, coding, everything, of_directories })
    }
}

/// The list after `update`, whose names lack `prefix`.  It reuses the cells that follow `head`.
fn updated<'e>(
    host: &Host<'e>,
    prefix: &[u8],
    head: Value<'e>,
    update: &Update,
) -> Result<Value<'e>> {
    let (env, mut room) = (host.env, Vec::new());
    let mut join = |name: &[u8]| host.names.join(prefix, name, &mut room);
    let steps = match update {
        Update::Whole(all) => {
            return lisp::list(env, all.split(|&it| it == 0).filter(|it| !it.is_empty()), join);
        }
        Update::Changed(steps) => steps,
    };
    let mut last = head;
    for step in steps {
        let rest: Value = last.cdr()?;
        match step {
            Step::Keep(count) => last = env.call("nthcdr", (*count, last))?,
            Step::Drop(count) => {
                _ = env.call("setcdr", (last, env.call("nthcdr", (*count, rest))?))?
            }
            Step::Add(name) => last = env.call("setcdr", (last, env.cons(join(name)?, rest)?))?,
        }
    }
    head.cdr()
}

fn keep(env: &Env, new: Kept) -> Result<()> {
    let mut kept = KEPT.lock();
    let mut dropped: Vec<_> = kept.extract_if(.., |old| old.key == new.key).collect();
    kept.push(new);
    let excess = kept.len().saturating_sub(MAX_KEPT);
    dropped.extend(kept.drain(..excess));
    drop(kept);
    free(env, dropped)
}

fn free(env: &Env, lists: impl IntoIterator<Item = Kept>) -> Result<()> {
    lists.into_iter().try_for_each(|list| list.names.free(env))
}
