//! Finding a project.  Directories are encoded, and of HOST.

use anyhow::bail;
use emacs::{IntoLisp, Result, Value, defun};
use rxref_core::roots::Locator;
use rxref_engine::query::lookup::{Finding, Locals, Lookup, Wanted};

use super::files;
use super::host::{Host, MISMATCH};
use super::lisp::{self, Plist};

/// Return the true name of the directory DIR of HOST, or nil if there is none.
#[defun]
fn resolve_directory(host: Host<'_>, dir: Vec<u8>) -> Result<Option<Value<'_>>> {
    let Finding::TrueName(name) = host.look_up(Lookup(dir, Wanted::TrueName))? else {
        bail!(MISMATCH)
    };
    name.map(|name| host.names.decode(&name)).transpose()
}

/// Return (HOME . VERSION) for the nearest directory of HOST at or above DIR with one of FILES.
/// VERSION is `equal' to an earlier one only if those files are as they were.
#[defun]
fn find_locals<'e>(host: Host<'e>, dir: Vec<u8>, files: Value) -> Result<Option<Value<'e>>> {
    let wanted = Wanted::Locals(lisp::names(files)?);
    let Finding::Locals(locals) = host.look_up(Lookup(dir, wanted))? else { bail!(MISMATCH) };
    let Some(Locals { dir, version }) = locals else { return Ok(None) };
    let version = match version {
        Some(version) => (version as i64).into_lisp(host.env)?,
        None => host.env.call("make-symbol", ("unsettled",))?,
    };
    host.env.cons(host.names.decode(&dir)?, version).map(Some)
}

/// Return a plist of the roots around DIR of HOST, by the plist SETTINGS.
/// SETTINGS has an alist of :backends and their markers, the :build-files, the directory
/// to :stop below, the :environment, and the `rproject--options'.
///
/// The value has the nearest :marked root, whether that has only an :extra marker, the
/// :backend of the nearest repository, and the root of a build that is :ignored there.
/// Unless a root is marked beyond doubt, it has that of the nearest :build.
#[defun]
fn locate<'e>(host: Host<'e>, dir: Vec<u8>, settings: Plist<'e>) -> Result<Value<'e>> {
    let backends: Vec<Value> = settings.elements(":backends")?;
    let locator = Locator {
        systems: backends.iter().map(|it| lisp::name(it.cdr()?)).collect::<Result<_>>()?,
        extra: settings.names(":markers")?,
        build_files: settings.names(":build-files")?,
        stop: files::stop(settings)?,
        options: files::options(settings)?,
        environment: files::environment(settings.get(":environment")?)?,
    };
    let Finding::Project(found) = host.look_up(Lookup(dir, Wanted::Project(locator)))? else {
        bail!(MISMATCH)
    };
    let env = host.env;
    let name = |it: Option<Vec<u8>>| it.map_or(().into_lisp(env), |it| host.names.decode(&it));
    let backend = found.system.and_then(|number| backends.get(number));
    lisp::plist(
        env,
        [
            (":marked", name(found.marked)?),
            (":extra", found.is_extra.into_lisp(env)?),
            (":backend", backend.map_or(().into_lisp(env), |it| it.car())?),
            (":ignored", name(found.ignored)?),
            (":build", name(found.build)?),
        ],
    )
}
