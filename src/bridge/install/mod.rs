//! Getting the companion program onto a host.  Lisp runs the scripts, and carries out the steps.
//!
//! This is not in the engine, since a change there outdates every host's program.

mod plan;
mod script;

use anyhow::Context;
use emacs::{Env, Result, Value, defun};

use super::lisp::{self, Plist};
use super::spelling::Names;
use plan::{Ours, Payload, Step};
use script::Report;

/// Return the text of the shell script NAME, which is "find", "install" or "reader".
#[defun]
fn host_script(name: String) -> Result<String> {
    script::command(&name).with_context(|| format!("No such script: {name}"))
}

/// Return the line that has the script "reader" run the script NAME with ARGUMENTS.
#[defun]
fn host_script_line(name: String, arguments: Value) -> Result<String> {
    script::line(&name, &lisp::elements(arguments)?)
        .with_context(|| format!("No such script: {name}"))
}

/// Return non-nil if the script that has printed OUTPUT has reported KEY.
#[defun]
fn script_said_p(output: Value, key: String) -> Result<bool> {
    Ok(Report::read(&lisp::any_text(output)?).has(&key))
}

/// Return the last line of OUTPUT in a form that is fit to show, unless it is of a link.
#[defun]
fn last_words(output: Value) -> Result<Option<String>> {
    let output = lisp::any_text(output)?;
    let line = output.split(['\r', '\n']).rfind(|line| !line.is_empty());
    Ok(line.filter(|line| !line.contains("#rxref")).map(script::shown))
}

/// Return the step after the scripts on a host have printed OUTPUT, or nil if that breaks off.
/// It is (use PROGRAM), (refuse SENTENCE) or (send KIND GZIP QUESTION FILE).  KIND is "program" or
/// "sources", and GZIP says that it may be compressed.  QUESTION is nil if none is needed.
/// FILE is a compressed program to send in place of our own, from the directory :shipped.
///
/// SENT is the KIND that was sent last, or nil.  OURS is a plist of what to call the :host, our
/// :version and :system, the :size of our program and the oldest :rust for our sources.
#[defun]
fn install_step<'e>(
    env: &'e Env,
    output: Value,
    sent: Option<String>,
    ours: Plist,
) -> Result<Option<Value<'e>>> {
    let text = |key| lisp::any_text(ours.get(key)?);
    let ours = Ours {
        host: text(":host")?,
        version: text(":version")?,
        system: text(":system")?,
        size: ours.get(":size")?,
        shipped: text(":shipped")?,
        rust: ours.get(":rust")?,
    };
    let sent = sent.map(|kind| if kind == "program" { Payload::Program } else { Payload::Sources });
    let step = ours.next_step(&Report::read(&lisp::any_text(output)?), sent);
    let to_lisp = |step| match step {
        Step::Use(program) => env.list((env.intern("use")?, Names::new(env)?.decode(&program)?)),
        Step::Refuse(sentence) => env.list((env.intern("refuse")?, sentence)),
        Step::Send { payload, has_gzip, question, file } => {
            let kind = if payload == Payload::Program { "program" } else { "sources" };
            env.list((env.intern("send")?, kind, has_gzip, question, file))
        }
    };
    step.map(to_lisp).transpose()
}
