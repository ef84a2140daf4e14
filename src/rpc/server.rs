//! A server whose pipes are ours: one thread writes to it, one reads, and one awaits its end.

use std::io::{Read, Write};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::{Result, ensure};
use crossbeam_channel::{Receiver, Sender, unbounded};

use super::{Decoder, Event, Inbox};
use crate::platform::child::{self, Child, Pipe};
use crate::platform::thread;

/// With this many bytes unread by the server, sending fails.  Waiting would freeze Emacs.
const MAX_BACKLOG: usize = 256 << 20;

const READ_SIZE: usize = 64 << 10;

/// Dropping it kills the server and ends the threads, without waiting.
pub struct Server {
    child: Arc<Child>,
    outbox: Sender<Vec<u8>>,
    backlog: Arc<AtomicUsize>,
}

impl Server {
    /// Runs `command`.  Its messages go to `inbox`, and after the last of them its end.
    pub fn start(command: Command, decoder: Decoder, inbox: Arc<Inbox>) -> Result<Self> {
        let (child, input, output) = child::spawn(command)?;
        let (outbox, bodies) = unbounded();
        let server = Self { child: Arc::new(child), outbox, backlog: Arc::default() };
        let start_threads = || {
            let backlog = server.backlog.clone();
            thread::spawn("rpc-write", move || write(input, &bodies, &backlog))?;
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

    /// Queues the message `json`, whole or not at all.
    pub fn send(&self, json: Vec<u8>) -> Result<()> {
        ensure!(
            self.backlog.load(Relaxed) < MAX_BACKLOG,
            "Nothing was sent: the server has {} MiB of earlier messages still to read",
            MAX_BACKLOG >> 20
        );
        self.backlog.fetch_add(json.len(), Relaxed);
        Ok(self.outbox.send(json)?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill();
    }
}

fn write(mut input: Pipe, bodies: &Receiver<Vec<u8>>, backlog: &AtomicUsize) {
    for json in bodies {
        let header = format!("Content-Length: {}\r\n\r\n", json.len());
        // This fails only if the server is gone, which its end will tell.
        _ = input.write_all(&[header.as_bytes(), &json].concat());
        backlog.fetch_sub(json.len(), Relaxed);
    }
}

fn read(mut output: Pipe, mut decoder: Decoder, inbox: &Inbox) -> Result<()> {
    let mut bytes = vec![0; READ_SIZE];
    while let count @ 1.. = output.read(&mut bytes)? {
        decoder.push(&bytes[..count], |event| inbox.post(event));
    }
    decoder.finish(|event| inbox.post(event));
    Ok(())
}
