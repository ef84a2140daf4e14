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
use rxref_core::platform::{self, limits, memory, thread};
use rxref_facts::Facts;

use super::{TICK, wire};

/// The program limits its own processor time.  This is for one that gets none.
const MAX_WAIT: Duration = Duration::from_secs(60);

pub struct Program {
    pub id: u32,
    pub is_low: bool,
    input: PipeWriter,
    /// Frames, and last the cause of its end.
    replies: Receiver<Result<Vec<u8>, Ending>>,
    child: Arc<Mutex<Child>>,
    is_killed: AtomicBool,
}

/// Why a program gave no answer.
pub enum Ending {
    /// The user or the system ended it, which says nothing of the text.
    Killed,
    /// The text may be the cause.
    Failed(String),
}

impl Program {
    /// The inner error says what is wrong with `file`.
    pub fn start(file: &Path, is_low: bool, job: &Job) -> Result<Result<Self, String>> {
        let problem = |cause: &str| Ok(Err(format!("{} {cause}", file.display())));
        // One that is killed as it starts says nothing of the file.
        for _ in 0..2 {
            let program = match Self::spawn(file, is_low) {
                Ok(program) => program,
                Err(_) if !file.exists() => return problem("is missing"),
                Err(error) => return problem(&format!("does not run ({error})")),
            };
            match program.reply(job)? {
                Ok(version) if version == wire::version().as_bytes() => return Ok(Ok(program)),
                Err(Ending::Killed) => {}
                _ => break,
            }
        }
        problem("is of another version")
    }

    pub fn ask(&self, request: &wire::Request, job: &Job) -> Result<Result<Facts, Ending>> {
        // If this fails, the reply says why.
        _ = wire::write(&self.input, &postcard::to_stdvec(request)?);
        let decode = |frame: Vec<u8>| {
            postcard::from_bytes(&frame).map_err(|it| Ending::Failed(it.to_string()))
        };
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

    fn reply(&self, job: &Job) -> Result<Result<Vec<u8>, Ending>> {
        let start = Instant::now();
        loop {
            match self.replies.recv_timeout(TICK) {
                Ok(reply) => return Ok(reply),
                Err(RecvTimeoutError::Timeout) if start.elapsed() < MAX_WAIT => job.check()?,
                Err(_) => return Ok(Err(Ending::Failed("the program did not answer".into()))),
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
fn reap(child: &Mutex<Child>) -> Ending {
    _ = child.lock().kill();
    let cause = loop {
        // Not `wait`, which would hold the lock while a large process is taken down.
        let status = child.lock().try_wait();
        match status {
            Ok(None) => std::thread::sleep(Duration::from_millis(1)),
            Ok(Some(status)) if limits::is_killed(status) => return Ending::Killed,
            Ok(Some(status)) if limits::is_overrun(status) => break "it took too long".into(),
            Ok(Some(status)) if memory::is_exceeded(status) => break "it ran out of memory".into(),
            Ok(Some(status)) => {
                break format!("its grammar failed or ran out of memory ({status})");
            }
            Err(error) => break error.to_string(),
        }
    };
    Ending::Failed(cause)
}
