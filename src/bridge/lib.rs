//! The only code that knows Emacs.  Each `#[defun]` is a Lisp function `rxref--NAME`.

mod archive;
mod assist;
mod companion;
mod editor;
mod files;
mod fuzzy;
mod host;
mod install;
mod items;
mod link;
mod lisp;
mod lists;
mod live;
mod lookup;
mod names;
mod pasted;
mod problems;
mod projects;
mod resolve;
mod roots;
mod rpc;
mod scope;
mod search;
mod spelling;
mod stream;
mod symbol;
mod task;

use emacs::{Env, Result, Value, defun};

emacs::plugin_is_GPL_compatible!();

/// `rxref-build-module` sets this, so that Cargo goes by the sources and not only by their times.
const _: Option<&str> = option_env!("RXREF_SOURCE_DIGEST");

#[emacs::module(
    name = "rxref-native",
    defun_prefix = "rxref",
    separator = "--",
    mod_in_name = false
)]
fn init(_: &Env) -> Result<()> {
    // A panic becomes a Lisp error.  The default hook would also write over the terminal.
    std::panic::set_hook(Box::new(|_| {}));
    Ok(())
}

/// Panic, on a worker if IN-WORKER is non-nil, to show that Emacs outlives that.
#[defun]
fn panic(in_worker: Value) -> Result<()> {
    assert!(in_worker.is_not_nil(), "on purpose");
    task::run(in_worker.env, "", |_, _| panic!("on purpose"))
}

/// Return the version of the loaded module.
#[defun]
fn native_version() -> Result<&'static str> {
    Ok(env!("CARGO_PKG_VERSION"))
}
