//! The companion program.

use emacs::{Env, Result, defun};
use rxref_core::platform::fs;
use rxref_engine::{companion, names};

/// End the companion programs, and start later ones from the file `rxref--companion'.
#[defun]
fn reset_companion(env: &Env) -> Result<()> {
    let file = env.call("symbol-value", [env.intern("rxref--companion")?])?;
    let file: Vec<u8> = env.call("rxref--encode-name", [file])?.into_rust()?;
    companion::reset(fs::path(&file));
    names::forget_facts();
    Ok(())
}

/// Return the line that a companion program of this module's sources prints for --version.
#[defun]
fn companion_version() -> Result<&'static str> {
    Ok(rxref_engine::VERSION)
}

/// Return why the companion program could not be used, unless that has been returned before.
#[defun]
fn companion_news() -> Result<Option<String>> {
    Ok(companion::news())
}
