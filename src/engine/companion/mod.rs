//! The companion program, which runs the grammars.
//!
//! A grammar's scanner is C that can assert, overrun or allocate without bound, and no guard
//! inside Emacs can contain that.  So text is sent to a resident program, and facts come back.

mod program;
pub mod wire;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use parking_lot::{Condvar, Mutex};
use program::{Ending, Program};
use rxref_core::job::Job;
use rxref_core::platform::fs::Stamp;
use rxref_core::platform::{self};
use rxref_facts::Facts;
use rxref_languages::Language;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

/// A tree takes some fifty times the memory of its text.
const MAX_SIZE: usize = 4 << 20;

/// How many programs are given one text, while they are killed or until two have failed on it.
const MAX_ATTEMPTS: usize = 4;

/// How often a waiting worker looks whether its job was stopped.
const TICK: Duration = Duration::from_millis(10);

static POOL: Mutex<Option<Pool>> = Mutex::new(None);
static RETURNED: Condvar = Condvar::new();

#[derive(Default)]
struct Pool {
    file: PathBuf,
    /// How many pools came before it.
    epoch: usize,
    /// All that run.  One that only the pool holds is idle.
    programs: Vec<Arc<Program>>,
    starting: usize,
    /// Why the file, as it was, could not be used.
    problem: Option<(Stamp, String)>,
    is_told: bool,
    /// The texts on which two programs failed, by their hashes, each with its file and the cause.
    failures: HashMap<u64, (Vec<u8>, String)>,
}

pub enum Outcome {
    Read(Box<Facts>),
    /// The text is past a limit, or ends the program each time.
    Refused,
    /// There is no program to ask, or none that is left to answer.
    Absent,
}

/// What `rxref-status` shows.
#[derive(Serialize, Deserialize)]
pub struct Status {
    pub processes: Vec<u32>,
    pub problem: Option<String>,
    pub failures: Vec<(Vec<u8>, String)>,
}

/// Changes whenever facts would, so that no other version's tables or program are used.
pub fn readers() -> u64 {
    let parts = Language::all().map(|it| it.name).chain([env!("READERS")]);
    xxh3_64(parts.collect::<String>().as_bytes())
}

/// Ends the programs that run, and starts later ones from `file`.
pub fn reset(file: PathBuf) {
    let fresh = |epoch| Pool { file, epoch, ..Pool::default() };
    let old = with_pool(|pool| std::mem::replace(pool, fresh(pool.epoch + 1)));
    old.programs.iter().for_each(|program| program.kill());
}

/// Has a program read `text`, which is that of the file `name`.
pub fn parse(
    language: &Language,
    name: &[u8],
    text: &str,
    is_layout_only: bool,
    job: &Job,
) -> Result<Outcome> {
    let hash = xxh3_64(text.as_bytes());
    if text.len() > MAX_SIZE || with_pool(|pool| pool.failures.contains_key(&hash)) {
        return Ok(Outcome::Refused);
    }
    let request = wire::Request { language: language.name, text, is_layout_only };
    let (epoch, mut has_failed) = (with_pool(|pool| pool.epoch), false);
    for _ in 0..MAX_ATTEMPTS {
        let Some(program) = take(job)? else { break };
        let reply = program.ask(&request, job);
        drop(program);
        RETURNED.notify_one();
        match reply? {
            Ok(facts) => return Ok(Outcome::Read(facts.into())),
            // It was ended with the mode, and no other is wanted.
            Err(_) if with_pool(|pool| pool.epoch) != epoch => break,
            Err(Ending::Killed) => {}
            Err(Ending::Failed(cause)) if has_failed => {
                with_pool(|pool| {
                    pool.failures.retain(|_, (known, _)| known != name);
                    pool.failures.insert(hash, (name.to_vec(), cause));
                });
                return Ok(Outcome::Refused);
            }
            Err(Ending::Failed(_)) => has_failed = true,
        }
    }
    Ok(Outcome::Absent)
}

pub fn status() -> Status {
    with_pool(|pool| Status {
        processes: pool.programs.iter().filter(|it| it.is_alive()).map(|it| it.id).collect(),
        problem: pool.problem.clone().map(|(_, cause)| cause),
        failures: pool.failures.values().cloned().collect(),
    })
}

/// Why there is no program, the first time that this is asked since one was needed.
pub fn news() -> Option<String> {
    with_pool(|pool| {
        let (_, cause) = pool.problem.clone()?;
        (!std::mem::replace(&mut pool.is_told, true)).then_some(cause)
    })
}

fn with_pool<T>(work: impl FnOnce(&mut Pool) -> T) -> T {
    work(POOL.lock().get_or_insert_default())
}

/// An idle program that has the priority of this thread, or `None` if none can be started.
fn take(job: &Job) -> Result<Option<Arc<Program>>> {
    let (is_low, cores) = (platform::has_low_priority(), std::thread::available_parallelism);
    let is_idle = |program: &Arc<Program>| Arc::strong_count(program) == 1;
    let mut guard = POOL.lock();
    let (file, known) = loop {
        job.check()?;
        let pool = guard.get_or_insert_default();
        pool.programs.retain(|program| program.is_alive());
        if let Some(program) = pool.programs.iter().find(|it| is_idle(it) && it.is_low == is_low) {
            return Ok(Some(program.clone()));
        }
        // A priority cannot be raised again, so a program of the other kind makes room.
        let is_full = pool.programs.len() + pool.starting >= cores().map_or(1, usize::from);
        match pool.programs.iter().position(is_idle) {
            Some(other) if is_full => pool.programs.swap_remove(other).kill(),
            None if is_full => _ = RETURNED.wait_for(&mut guard, TICK),
            _ => {
                pool.starting += 1;
                break (pool.file.clone(), pool.problem.clone());
            }
        }
    };
    // Emacs's thread takes this lock too, so it is not held while the disk is touched.
    drop(guard);
    let stamp = Stamp::of(&file);
    let started = match known.filter(|it| it.0 == stamp && stamp != Stamp::UNSETTLED) {
        Some((_, cause)) => Ok(Err(cause)),
        None => Program::start(&file, is_low, job),
    };
    with_pool(|pool| {
        pool.starting = pool.starting.saturating_sub(1);
        let started = started?.map(Arc::new);
        pool.problem = started.as_ref().err().map(|cause| (stamp, cause.clone()));
        pool.programs.extend(started.as_ref().ok().cloned());
        Ok(started.ok())
    })
}
