//! A child process on Unix, with pipes that let go when it ends.
//!
//! Its own children may hold the pipes open for good, so their closing is not waited for.

use std::fs::File;
use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::{self, Command};
use std::sync::Arc;

use libc::{c_int, c_short};
use parking_lot::Mutex;

pub const IS_SUPPORTED: bool = true;

/// No pipe holds more, so whatever comes after this much is not from the child that ended.
const MAX_LEFT_OVER: usize = 1 << 20;

pub struct Child {
    id: u32,
    /// Until it is reaped: the process, and the pipe whose closing announces that.
    unreaped: Mutex<Option<(process::Child, PipeWriter)>>,
}

pub struct Input {
    pipe: Pipe,
    /// While the other end is open too, no write raises SIGPIPE, of which batch Emacs dies.
    _stdin: PipeReader,
}

pub struct Output {
    pipe: Pipe,
    left_over: usize,
}

/// Our end of a pipe.  It never blocks.
struct Pipe {
    file: File,
    ended: Arc<PipeReader>,
}

/// Starts `command`, and returns it with its standard input and output.
pub fn spawn(mut command: Command) -> io::Result<(Child, Input, Output)> {
    let ((ended, running), (stdin, input), (output, stdout)) =
        (io::pipe()?, io::pipe()?, io::pipe()?);
    let ended = Arc::new(ended);
    let input = Input { pipe: Pipe::new(input.into(), &ended)?, _stdin: stdin.try_clone()? };
    let output = Output { pipe: Pipe::new(output.into(), &ended)?, left_over: MAX_LEFT_OVER };
    super::detach(&mut command);
    let process = command.stdin(stdin).stdout(stdout).spawn()?;
    Ok((Child { id: process.id(), unreaped: Mutex::new(Some((process, running))) }, input, output))
}

impl Child {
    pub fn id(&self) -> u32 {
        self.id
    }

    /// Kills the child and its process group, as `delete-process` would.
    pub fn kill(&self) {
        if let Some(_unreaped) = &*self.unreaped.lock() {
            // SAFETY: no pointers.  Until the child is reaped, no other process has its id.
            unsafe { libc::kill(-(self.id as libc::pid_t), libc::SIGKILL) };
        }
    }

    /// Waits for the child's end, reaps it, and returns its exit status or signal.
    pub fn wait(&self) -> Option<i32> {
        let (mut info, flags) = (MaybeUninit::zeroed(), libc::WEXITED | libc::WNOWAIT);
        // SAFETY: `info` has room for what the call writes.
        _ = retry(|| unsafe { libc::waitid(libc::P_PID, self.id, info.as_mut_ptr(), flags) });
        let (mut process, _running) = self.unreaped.lock().take()?;
        let status = process.wait().ok()?;
        status.code().or(status.signal())
    }
}

impl Pipe {
    fn new(end: OwnedFd, ended: &Arc<PipeReader>) -> io::Result<Self> {
        // SAFETY: no pointers, and the descriptor is open.
        retry(|| unsafe { libc::fcntl(end.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) })?;
        Ok(Self { file: end.into(), ended: ended.clone() })
    }

    /// Waits until the pipe is ready for `events` or the child has ended, and tells if it has.
    fn wait(&self, events: c_short) -> io::Result<bool> {
        let mut watched = [(self.file.as_raw_fd(), events), (self.ended.as_raw_fd(), libc::POLLIN)]
            .map(|(fd, events)| libc::pollfd { fd, events, revents: 0 });
        // SAFETY: the array has the two elements that the call is told of.
        retry(|| unsafe { libc::poll(watched.as_mut_ptr(), 2, -1) })?;
        Ok(watched[1].revents != 0)
    }
}

impl Read for Output {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while self.left_over > 0 {
            let has_ended = self.pipe.wait(libc::POLLIN)?;
            match self.pipe.file.read(bytes) {
                Err(error) if error.kind() == ErrorKind::WouldBlock && has_ended => break,
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                Ok(count) if has_ended => {
                    self.left_over = self.left_over.saturating_sub(count);
                    return Ok(count);
                }
                result => return result,
            }
        }
        Ok(0)
    }
}

impl Input {
    /// Writes as much as the pipe has room for, and returns how much that was.
    pub fn write_some(&self, bytes: &[u8]) -> usize {
        (&self.pipe.file).write(bytes).unwrap_or(0)
    }

    /// Writes all of `bytes`, unless the child ends first.
    pub fn write_all(&self, mut bytes: &[u8]) {
        while !bytes.is_empty() && self.pipe.wait(libc::POLLOUT).is_ok_and(|has_ended| !has_ended) {
            bytes = &bytes[self.write_some(bytes)..];
        }
    }
}

/// Makes a system call again for as long as signals interrupt it.
fn retry(mut call: impl FnMut() -> c_int) -> io::Result<()> {
    while call() == -1 {
        let error = io::Error::last_os_error();
        if error.kind() != ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok(())
}
