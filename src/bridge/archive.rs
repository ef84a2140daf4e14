//! Single entries of jars and zip files, by their encoded URIs.

use std::sync::Arc;

use anyhow::Context;
use emacs::{Env, IntoLisp, Result, Value, defun};
use parking_lot::Mutex;

use super::lisp::{self, Names};
use super::task;
use crate::files::archive::{self, Archive};
use crate::platform::fs;

/// Visiting one entry asks a dozen questions of its archive.
static LATEST: Mutex<Option<Arc<Archive>>> = Mutex::new(None);

fn ask<T: Send + 'static>(
    env: &Env,
    name: Vec<u8>,
    question: impl FnOnce(&Archive, Vec<u8>) -> Result<T> + Send + 'static,
) -> Result<T> {
    task::run(env, "Reading the archive", move |_, _| {
        let (path, entry) = archive::split(&name).context("That is no name in an archive")?;
        let latest = LATEST.lock().clone();
        let archive = match latest.filter(|latest| latest.is_current(&path)) {
            Some(archive) => archive,
            None => Arc::new(Archive::open(&path)?),
        };
        *LATEST.lock() = Some(archive.clone());
        question(&archive, entry)
    })
}

/// Return the name of the archive that has the entry NAME.
#[defun]
fn archive_file(env: &Env, name: Vec<u8>) -> Result<Option<Value<'_>>> {
    archive::split(&name).map(|(path, _)| Names::new(env)?.decode(&fs::name(&path))).transpose()
}

/// Return the size of the entry NAME, t for a directory, or nil if there is none.
#[defun]
fn archive_size(env: &Env, name: Vec<u8>) -> Result<Value<'_>> {
    let (size, is_dir) = ask(env, name, |archive, entry| {
        Ok((archive.size(&entry), archive.names(&directory(entry)).next().is_some()))
    })?;
    size.map_or(is_dir.into_lisp(env), |size| size.into_lisp(env))
}

/// Return the bytes of the entry NAME, of which there may be LIMIT.
#[defun]
fn archive_bytes(env: &Env, name: Vec<u8>, limit: u64) -> Result<Vec<u8>> {
    ask(env, name, move |archive, entry| archive.read(&entry, limit))
}

/// Return the names in the directory NAME.  Those of directories end in a slash.
#[defun]
fn archive_children(env: &Env, name: Vec<u8>) -> Result<Value<'_>> {
    let mut children = ask(env, name, |archive, entry| {
        let first = |name: Vec<u8>| name.split_inclusive(|&it| it == b'/').next().map(Vec::from);
        Ok(archive.names(&directory(entry)).filter_map(first).collect::<Vec<_>>())
    })?;
    children.dedup();
    let names = Names::new(env)?;
    lisp::list(env, children, |child| names.decode(&child))
}

fn directory(mut entry: Vec<u8>) -> Vec<u8> {
    entry.extend(entry.last().filter(|&&last| last != b'/').map(|_| b'/'));
    entry
}
