//! Single entries of jars and zip files, each by its HOST and its encoded URI there.

use emacs::{IntoLisp, Result, Value, defun};
use rxref_core::files::archive;
use rxref_core::platform::fs;
use rxref_engine::query::archive::{Children, EntryBytes, EntrySize};

use super::host::Host;
use super::lisp;
use super::spelling::Names;

/// Return the name of the archive that has the entry NAME of HOST.
#[defun]
fn archive_file(host: Value<'_>, name: Vec<u8>) -> Result<Option<Value<'_>>> {
    let names = Names::on(host.env, host.into_rust::<Option<String>>()?.as_deref())?;
    archive::split(&name).map(|(path, _)| names.decode(&fs::name(&path))).transpose()
}

/// Return the size of the entry NAME of HOST, t for a directory, or nil if there is none.
#[defun]
fn archive_size(host: Host<'_>, name: Vec<u8>) -> Result<Value<'_>> {
    let (size, is_dir) = host.run(EntrySize(name), None)?;
    size.map_or(is_dir.into_lisp(host.env), |size| size.into_lisp(host.env))
}

/// Return the bytes of the entry NAME of HOST, of which there may be LIMIT.
#[defun]
fn archive_bytes(host: Host, name: Vec<u8>, limit: u64) -> Result<Vec<u8>> {
    host.run(EntryBytes(name, limit), None)
}

/// Return the names in the directory NAME of HOST.  Those of directories end in a slash.
#[defun]
fn archive_children(host: Host<'_>, name: Vec<u8>) -> Result<Value<'_>> {
    let children = host.run(Children(name), None)?;
    lisp::list(host.env, children, |child| host.names.join(b"", &child, &mut Vec::new()))
}
