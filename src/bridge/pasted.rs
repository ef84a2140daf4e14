//! Texts that are pasted at the file prompt.
//!
//! In each function, CHOICES is what `rxref--make-choices' made of the vector NAMES.  PROMPT is a
//! plist of an offer's :host, :root and :here, and of two functions.  The one for :absolute returns
//! what a local name may be called, and :passes says whether a name passes a predicate of files.

use std::sync::Arc;

use emacs::{IntoLisp, Result, Value, Vector, defun};
use rxref_engine::search::fuzzy::pasted::Prompt;
use rxref_engine::search::fuzzy::{Choices, FileType, Meant, Pasted, directory};

use super::lisp::{self, Plist};

fn ask<T>(
    choices: Value,
    typed: Value,
    prompt: Plist,
    question: impl FnOnce(&Pasted) -> Result<T>,
) -> Result<T> {
    let (env, text) = (typed.env, &*lisp::any_text(typed)?);
    let field = |key| lisp::any_text(prompt.get(key)?);
    let absolute = &|name: &str| lisp::texts(prompt.get::<Value>(":absolute")?.call((name,))?);
    let is = &|name: &str, entry| {
        // What was typed may have raw bytes.
        let name = if name == text { typed } else { name.into_lisp(env)? };
        let predicate = env.intern(match entry {
            FileType::Any => "file-exists-p",
            FileType::Regular => "file-regular-p",
            FileType::Directory => "file-directory-p",
        })?;
        Ok(prompt.get::<Value>(":passes")?.call((name, predicate))?.is_not_nil())
    };
    let (host, root, current) = (field(":host")?, field(":root")?, field(":here")?);
    let prompt = Prompt { host: &host, root: &root, here: directory(&current), absolute };
    question(&Pasted { text, prompt, choices: &choices.into_rust::<&Arc<Choices>>()?.clone(), is })
}

/// Return (MEANT . READINGS) for TEXT at PROMPT, which has CHOICES among NAMES.
/// READINGS are the other names that it may stand for, likeliest first.  MEANT is
/// the one of NAMES that it stands for beyond doubt, or nil.
#[defun]
fn pasted_names<'e>(
    choices: Value,
    names: Vector<'e>,
    text: Value<'e>,
    prompt: Plist,
) -> Result<Value<'e>> {
    let (readings, meant) = ask(choices, text, prompt, |pasted| pasted.names())?;
    let meant = meant.map(|number| names.get::<Value>(number as usize)).transpose()?;
    text.env.cons(meant, lisp::list(text.env, readings, |name| name.into_lisp(text.env))?)
}

/// Return the (NAME LINE COLUMN) that TEXT leads to at PROMPT, with CHOICES among NAMES.
/// Return nil if TEXT is itself the name of a file, or of one to be made.
#[defun]
fn pasted_entered<'e>(
    choices: Value,
    names: Vector<'e>,
    text: Value<'e>,
    prompt: Plist,
) -> Result<Option<Value<'e>>> {
    let Some((file, position)) = ask(choices, text, prompt, |pasted| pasted.entered())? else {
        return Ok(None);
    };
    let name = match file {
        Meant::Chosen(number) => names.get(number as usize)?,
        Meant::Other(name) => name.into_lisp(text.env)?,
    };
    text.env.list((name, position.line, position.column)).map(Some)
}

/// Return non-nil if TEXT needs no confirmation at PROMPT, with CHOICES among NAMES.
#[defun]
fn pasted_complete_p(choices: Value, _names: Value, text: Value, prompt: Plist) -> Result<bool> {
    ask(choices, text, prompt, |pasted| pasted.is_complete())
}

/// Return the (LINE COLUMN) that TEXT gives at PROMPT, with CHOICES among NAMES.
/// NAME was chosen for it.  The numbers count from 1, or are nil.
#[defun]
fn pasted_position<'e>(
    choices: Value,
    _names: Value,
    text: Value<'e>,
    prompt: Plist,
    name: Value,
) -> Result<Value<'e>> {
    let name = lisp::any_text(name)?;
    let position = ask(choices, text, prompt, |pasted| pasted.position_in(&name))?;
    text.env.list((position.line, position.column))
}
