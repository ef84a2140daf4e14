//! One running companion program, as the module sees it.

use std::io::{self, BufReader, PipeWriter};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use anyhow::Result;
use crossbeam_channel::{Receiver, RecvTimeoutError, unbounded};
use parking_lot::Mutex;
use rxref_core::job::Job;
use rxref_core::platform::{self, limits, thread};
use rxref_facts::Facts;

use super::{TICK, wire};

/// The program limits its own processor time.  This is for one that gets none.
const MAX_WAIT: Duration = Duration::from_secs(60);

pub struct Program {
    pub id: u32,
    pub is_low: bool,
    input: PipeWriter,
    /// Frames, and last the cause of its end.
    replies: Receiver<Result<Vec<u8>, String>>,
    child: Arc<Mutex<Child>>,
    is_killed: AtomicBool,
}

impl Program {
    /// The inner error says what is wrong with `file`.
    pub fn start(file: &Path, is_low: bool, job: &Job) -> Result<Result<Self, String>> {
        let program = match Self::spawn(file, is_low) {
            Ok(program) => program,
            Err(_) if !file.exists() => return Ok(Err(format!("{} is missing", file.display()))),
            Err(error) => return Ok(Err(format!("{} does not run ({error})", file.display()))),
        };
        let is_ours = program.reply(job)?.is_ok_and(|it| it == wire::version().as_bytes());
        Ok(is_ours.then_some(program).ok_or(format!("{} is of another version", file.display())))
    }

    /// The inner error says how the program ended.
    pub fn ask(&self, request: &wire::Request, job: &Job) -> Result<Result<Facts, String>> {
        // If this fails, the reply says why.
        _ = wire::write(&self.input, &postcard::to_stdvec(request)?);
        let decode = |frame: Vec<u8>| postcard::from_bytes(&frame).map_err(|it| it.to_string());
        let reply = self.reply(job).map(|reply| reply.and_then(decode));
        if !matches!(reply, Ok(Ok(_))) {
            self.kill();
        }
        reply
    }

    pub fn is_alive(&self) -> bool {
        !self.is_killed.load(Relaxed) && matches!(self.child.lock().try_wait(), Ok(None))
    }

    /// It does not wait: the thread that reads the replies reaps the process.
    pub fn kill(&self) {
        self.is_killed.store(true, Relaxed);
        _ = self.child.lock().kill();
    }

    fn spawn(file: &Path, is_low: bool) -> Result<Self> {
        let ((mut stdin, input), (output, stdout)) = (io::pipe()?, io::pipe()?);
        let (sender, replies) = unbounded();
        let (announce, started) = unbounded::<Arc<Mutex<Child>>>();
        let mut command = Command::new(file);
        command.stdin(stdin.try_clone()?).stdout(stdout).stderr(Stdio::null());
        // It must keep no directory in use, least of all one that is to be unmounted.
        command.current_dir(file.ancestors().last().unwrap_or(file));
        platform::detach(&mut command);
        thread::spawn("companion", move || {
            let Ok(child) = started.recv() else { return };
            let mut output = BufReader::new(output);
            while wire::read(&mut output).is_some_and(|frame| sender.send(Ok(frame)).is_ok()) {}
            _ = sender.send(Err(reap(&child)));
            // While this end is open, no write raises SIGPIPE, of which batch Emacs dies.
            _ = io::copy(&mut stdin, &mut io::sink());
        })?;
        let child = command.spawn()?;
        let (id, child) = (child.id(), Arc::new(Mutex::new(child)));
        _ = announce.send(child.clone());
        Ok(Self { id, is_low, input, replies, child, is_killed: false.into() })
    }

    fn reply(&self, job: &Job) -> Result<Result<Vec<u8>, String>> {
        let start = Instant::now();
        loop {
            match self.replies.recv_timeout(TICK) {
                Ok(reply) => return Ok(reply),
                Err(RecvTimeoutError::Timeout) if start.elapsed() < MAX_WAIT => job.check()?,
                Err(_) => return Ok(Err("the program did not answer".into())),
            }
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Waits for the end of `child`, whose output has ended, and says how that came.
fn reap(child: &Mutex<Child>) -> String {
    _ = child.lock().kill();
    loop {
        // Not `wait`, which would hold the lock while a large process is taken down.
        let status = child.lock().try_wait();
        match status {
            Ok(None) => std::thread::sleep(Duration::from_millis(1)),
            Ok(Some(status)) if limits::is_overrun(status) => return "it took too long".into(),
            Ok(Some(status)) => {
                return format!("its grammar failed or ran out of memory ({status})");
            }
            Err(error) => return error.to_string(),
        }
    }
}
