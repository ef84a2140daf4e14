//! A server whose pipes are ours: one thread writes to it, one reads, and one awaits its end.

use std::io::Read;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Result, ensure};
use crossbeam_channel::{Receiver, Sender, unbounded};
use rxref_core::platform::child::{self, Child, Input, Output};
use rxref_core::platform::thread;

use super::{Decoder, Event, Inbox};

/// With this many bytes unread by the server, sending fails.  Waiting would freeze Emacs.
const MAX_BACKLOG: usize = 256 << 20;

const READ_SIZE: usize = 64 << 10;

/// Dropping it kills the server and ends the threads, without waiting.
pub struct Server {
    child: Arc<Child>,
    input: Arc<Input>,
    /// What the pipe had no room for.
    outbox: Sender<Vec<u8>>,
    backlog: Arc<AtomicUsize>,
}

impl Server {
    /// Runs `command`.  Its messages go to `inbox`, and after the last of them its end.
    pub fn start(command: Command, decoder: Decoder, inbox: Arc<Inbox>) -> Result<Self> {
        let (child, input, output) = child::spawn(command)?;
        let (outbox, rests) = unbounded();
        let (child, input) = (Arc::new(child), Arc::new(input));
        let server = Self { child, input, outbox, backlog: Arc::default() };
        let start_threads = || {
            let (input, backlog) = (server.input.clone(), server.backlog.clone());
            thread::spawn("rpc-write", move || write(&input, &rests, &backlog))?;
            let (child, events) = (server.child.clone(), inbox.clone());
            let reader = thread::spawn("rpc-read", move || {
                if let Err(error) = thread::catch(|| read(output, decoder, &events)) {
                    let text = format!("Stopped the server, whose output failed: {error}");
                    events.post(Event::Problem { text, reply_to: None });
                    child.kill();
                }
            })?;
            let child = server.child.clone();
            thread::spawn("rpc-wait", move || {
                let status = child.wait();
                _ = reader.join();
                inbox.post(Event::End(status));
            })
        };
        start_threads().inspect_err(|_| {
            server.child.kill();
            server.child.wait();
        })?;
        Ok(server)
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Sends the message `json`, whole or not at all, and without waiting.
    pub fn send(&mut self, json: &[u8]) -> Result<()> {
        let backlog = self.backlog.load(SeqCst);
        ensure!(
            backlog < MAX_BACKLOG,
            "Nothing was sent: the server has {} MiB of earlier messages still to read",
            MAX_BACKLOG >> 20
        );
        let mut bytes =
            [format!("Content-Length: {}\r\n\r\n", json.len()).as_bytes(), json].concat();
        // Waking the writer would take longer than a small write does.
        if backlog == 0 {
            bytes.drain(..self.input.write_some(&bytes));
        }
        if !bytes.is_empty() {
            self.backlog.fetch_add(bytes.len(), SeqCst);
            self.outbox.send(bytes)?;
        }
        Ok(())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill();
    }
}

fn write(input: &Input, rests: &Receiver<Vec<u8>>, backlog: &AtomicUsize) {
    for bytes in rests {
        input.write_all(&bytes);
        backlog.fetch_sub(bytes.len(), SeqCst);
    }
}

fn read(mut output: Output, mut decoder: Decoder, inbox: &Inbox) -> Result<()> {
    let mut bytes = vec![0; READ_SIZE];
    while let count @ 1.. = output.read(&mut bytes)? {
        decoder.push(&bytes[..count], |event| inbox.post(event));
    }
    decoder.finish(|event| inbox.post(event));
    Ok(())
}
