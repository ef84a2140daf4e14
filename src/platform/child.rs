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

/// Our end of the child's standard input or output.
pub struct Pipe {
    file: File,
    ended: Arc<PipeReader>,
    left_over: usize,
}

/// Starts `command`, and returns it with its standard input and output.
pub fn spawn(mut command: Command) -> io::Result<(Child, Pipe, Pipe)> {
    let ((ended, running), (stdin, input), (output, stdout)) =
        (io::pipe()?, io::pipe()?, io::pipe()?);
    let ended = Arc::new(ended);
    let (input, output) = (Pipe::new(input.into(), &ended)?, Pipe::new(output.into(), &ended)?);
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
        Ok(Self { file: end.into(), ended: ended.clone(), left_over: MAX_LEFT_OVER })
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

impl Read for Pipe {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while self.left_over > 0 {
            let has_ended = self.wait(libc::POLLIN)?;
            match self.file.read(bytes) {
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

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match self.file.write(bytes) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                result => return result,
            }
            if self.wait(libc::POLLOUT)? {
                return Err(ErrorKind::BrokenPipe.into());
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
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
