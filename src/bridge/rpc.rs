//! JSON-RPC connections.

mod json;
mod locations;

use std::any::Any;
use std::cell::RefCell;
use std::io::PipeWriter;
use std::process::Command;
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use bstr::ByteSlice;
use emacs::{Env, IntoLisp, Result, Value, defun};
use rxref_core::platform::{self, child, fs};
use rxref_rpc::{Decoder, Event, Inbox, Server};

use super::lisp::Plist;

const OTHER_RUNTIME: &str = "the module is built on another C runtime than this Emacs";

/// The module's half of a connection.
struct Wire {
    inbox: Arc<Inbox>,
    source: Source,
}

enum Source {
    Server(Server),
    /// Emacs reads the bytes.
    Stream(Decoder),
    Closed,
}

/// The text of a message.  It is copied to a Lisp string only if that is of use.
struct Json(Vec<u8>);

impl Drop for Wire {
    fn drop(&mut self) {
        self.inbox.close();
    }
}

/// A way to write to the filter of a pipe process, that no subprocess inherits.
fn channel(process: Value) -> Result<PipeWriter> {
    ensure!(platform::shares_descriptors(), OTHER_RUNTIME);
    let inheritable: Box<dyn Any> = Box::new(process.env.open_channel(process)?);
    Ok(inheritable.downcast_ref::<PipeWriter>().context("A channel is no pipe")?.try_clone()?)
}

/// Return a phrase for why the module can have no connection, or nil.
#[defun]
fn rpc_obstacle() -> Result<Option<&'static str>> {
    Ok((!platform::shares_descriptors()).then_some(OTHER_RUNTIME))
}

/// Return non-nil if the module can start a server and own its pipes.
#[defun]
fn rpc_owns_pipes_p() -> Result<bool> {
    Ok(child::IS_SUPPORTED)
}

/// Return a wire for bytes that Emacs reads, which wakes the pipe process BELL.
/// With LSP, newer diagnostics supersede those that have not been taken.
#[defun(user_ptr)]
fn rpc_open(bell: Value, lsp: Value) -> Result<Wire> {
    let source = Source::Stream(Decoder::new(lsp.is_not_nil()));
    Ok(Wire { inbox: Arc::new(Inbox::new(channel(bell)?)), source })
}

/// Make a server the source of the new WIRE, and return its process id.
/// The plist SPEC has its encoded :program, :arguments, :directory and
/// :environment, and the pipe process for its :stderr.
#[defun]
fn rpc_start(wire: &mut Wire, spec: Plist) -> Result<u32> {
    let mut command = Command::new(fs::path(&spec.get::<Vec<u8>>(":program")?));
    command.args(spec.elements::<Vec<u8>>(":arguments")?.iter().map(|it| fs::path(it)));
    command.current_dir(fs::path(&spec.get::<Vec<u8>>(":directory")?)).env_clear();
    // The first entry for a name counts, and one without a value unsets it.
    for entry in spec.elements::<Vec<u8>>(":environment")?.iter().rev() {
        match entry.split_once_str("=") {
            Some((name, value)) => command.env(fs::path(name), fs::path(value)),
            None => command.env_remove(fs::path(entry)),
        };
    }
    command.stderr(channel(spec.get(":stderr")?)?);

    let Source::Stream(decoder) = std::mem::replace(&mut wire.source, Source::Closed) else {
        bail!("The wire is not new");
    };
    let server = Server::start(command, decoder, wire.inbox.clone())?;
    let id = server.id();
    wire.source = Source::Server(server);
    Ok(id)
}

/// Queue the message JSON for the server of WIRE.
/// Return nil, or a sentence that says why it was not queued.
#[defun]
fn rpc_send(wire: &mut Wire, json: Vec<u8>) -> Result<Option<String>> {
    let Source::Server(server) = &mut wire.source else { bail!("The wire has no server") };
    Ok(server.send(&json).err().map(|error| error.to_string()))
}

/// Give WIRE the next BYTES that Emacs has read, or nil for their end.
#[defun]
fn rpc_feed(wire: &mut Wire, bytes: Option<Vec<u8>>) -> Result<()> {
    if let Wire { inbox, source: Source::Stream(decoder) } = wire {
        if let Some(bytes) = bytes {
            decoder.push(&bytes, |event| inbox.add(event));
        } else {
            decoder.finish(|event| inbox.add(event));
            inbox.add(Event::End(None));
        }
    }
    Ok(())
}

/// Return non-nil if WIRE holds as many events as it should.
#[defun]
fn rpc_full_p(wire: &Wire) -> Result<bool> {
    Ok(wire.inbox.is_full())
}

/// Tell WIRE that its bell has been heard.
#[defun]
fn rpc_answer(wire: &Wire) -> Result<()> {
    wire.inbox.answer();
    Ok(())
}

/// Remove the oldest event of WIRE and return it, or nil.
/// It is (message JSON ID), (problem TEXT ID) or (end STATUS), where ID is that
/// of the request answered.  A quit would lose it, so bind `inhibit-quit'.
#[defun]
fn rpc_take<'e>(env: &'e Env, wire: &Wire) -> Result<Option<Value<'e>>> {
    let event = wire.inbox.take();
    let to_lisp = |event| match event {
        Event::Message { json, reply_to, .. } => {
            env.list((env.intern("message")?, RefCell::new(Json(json)), reply_to))
        }
        Event::Problem { text, reply_to } => env.list((env.intern("problem")?, text, reply_to)),
        Event::End(status) => env.list((env.intern("end")?, status)),
    };
    event.map(to_lisp).transpose()
}

/// Return the text of the object JSON, as a unibyte string.
#[defun]
fn json_text<'e>(env: &'e Env, json: &Json) -> Result<Value<'e>> {
    (&json.0).into_lisp(env)
}

/// Return the decoded text of the object JSON.
#[defun]
fn json_string<'e>(env: &'e Env, json: &Json) -> Result<Value<'e>> {
    simdutf8::basic::from_utf8(&json.0)?.into_lisp(env)
}

/// Kill the server of WIRE, if it has one, and free all that it holds.
#[defun]
fn rpc_close(wire: &mut Wire) -> Result<()> {
    wire.inbox.close();
    wire.source = Source::Closed;
    Ok(())
}
