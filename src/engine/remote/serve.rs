//! The far end of a link: what the companion program does for `--serve`.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, bail, ensure};
use crossbeam_channel::{Receiver, Sender, unbounded};
use parking_lot::{Condvar, Mutex, MutexGuard};
use rxref_core::job::Job;
use rxref_core::platform::thread;
use rxref_core::text::{Editor, Later, Modes, Question, Reply};
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use super::lines::{self, Reader, Writer};
use super::{Event, MAX_SIZE, News, Order, Request, SentBuffer, SentScope, Start};
use crate::companion;
use crate::query::lookup::Lookup;
use crate::query::{Any, Context, decode, encode};
use crate::search::{Buffer, Scope};

/// How often progress is reported.  That also shows that the link is up.
const REPORT_EVERY: Duration = Duration::from_millis(300);

/// How many bytes of questions may be on their way, and of events may share a message.
const WINDOW: usize = 2 << 20;

static RUNNING: Mutex<Vec<Arc<Run>>> = Mutex::new(Vec::new());

/// A query under way.
struct Run {
    number: u64,
    job: Job,
    events: Sender<Event>,
    talk: Mutex<Talk>,
    has_news: Condvar,
}

/// Questions go by their hashes.
#[derive(Default)]
struct Talk {
    /// The size of each that is on its way.
    open: HashMap<u128, usize>,
    open_size: usize,
    replies: HashMap<u128, Reply>,
}

/// What the last scope had.
#[derive(Default)]
struct Kept {
    modes: Arc<Modes>,
    buffers: Vec<Arc<Buffer>>,
}

/// Answers queries until its input ends, as it does with the connection.
pub fn serve() -> Result<()> {
    companion::reset(std::env::current_exe()?);
    let (events, outbox) = unbounded();
    thread::spawn("output", move || {
        _ = write(&outbox);
        std::process::exit(1)
    })?;
    let (mut input, mut reader) = (io::stdin().lock(), Reader::new(lines::TO_HOST));
    let mut kept = Kept::default();
    while let bytes @ [_, ..] = input.fill_buf()? {
        reader.read(bytes, |message| obey(decode(message)?, &mut kept, &events))?;
        let length = bytes.len();
        input.consume(length);
    }
    Ok(())
}

fn write(outbox: &Receiver<Event>) -> Result<()> {
    let (mut writer, mut output) = (Writer::new(lines::FROM_HOST), io::stdout().lock());
    let mut report = Instant::now();
    loop {
        // With no work there is nothing to wake up for.
        let is_idle = RUNNING.lock().is_empty();
        let first = if is_idle { Some(outbox.recv()?) } else { outbox.recv_deadline(report).ok() };
        let mut message = first.iter().flat_map(encode).collect::<Vec<_>>();
        while message.len() < WINDOW
            && let Ok(event) = outbox.try_recv()
        {
            message.extend(encode(&event));
        }
        if Instant::now() >= report {
            report = Instant::now() + REPORT_EVERY;
            message.extend(RUNNING.lock().iter().flat_map(|run| encode(&run.progress())));
        }
        output.write_all(writer.write(&message).as_bytes())?;
        output.flush()?;
    }
}

fn obey(Request(number, order): Request, kept: &mut Kept, events: &Sender<Event>) -> Result<()> {
    let running = RUNNING.lock().iter().find(|run| run.number == number).cloned();
    match (order, running) {
        (Order::Start(start), _) => {
            let Start { lookups, scope, query } = *start;
            let scope = scope.map(|scope| kept.restore(scope)).transpose()?;
            let (job, talk, has_news) = Default::default();
            let run = Arc::new(Run { number, job, events: events.clone(), talk, has_news });
            RUNNING.lock().push(run.clone());
            // It wakes the thread that reports.
            _ = events.send(run.progress());
            thread::start(move || {
                let end = thread::catch(|| run.answer(lookups, scope.as_ref(), query));
                RUNNING.lock().retain(|other| other.number != number);
                run.tell(News::End(end.map_err(|error| format!("{error:#}"))));
            })?;
        }
        (Order::Reply(hash, reply), Some(run)) => run.hear(|talk| {
            talk.open_size -= talk.open.remove(&hash).unwrap_or(0);
            talk.replies.insert(hash, reply);
        }),
        (Order::Stop, Some(run)) => run.hear(|_| run.job.stop()),
        (_, None) => {}
    }
    Ok(())
}

impl Kept {
    fn restore(&mut self, SentScope { scope, modes, buffers }: SentScope) -> Result<Scope> {
        let buffers = buffers.into_iter().map(|buffer| match buffer {
            SentBuffer::Known(at) => self.buffers.get(at).cloned().context("No such buffer"),
            SentBuffer::New { true_name, mode, text } => {
                let buffer = Buffer::new(true_name, mode, text.is_some());
                buffer.text_from(|| Ok(text))?;
                Ok(Arc::new(buffer))
            }
        });
        self.buffers = buffers.collect::<Result<_>>()?;
        if let Some(rules) = modes {
            self.modes = Arc::new(Modes::new(rules));
        }
        Ok(Scope { buffers: self.buffers.clone(), modes: self.modes.clone(), ..scope })
    }
}

impl Run {
    fn answer(
        &self,
        lookups: Vec<(Lookup, Option<u64>)>,
        scope: Option<&Scope>,
        query: Any,
    ) -> Result<Vec<u8>> {
        let mut is_stale = false;
        for (lookup, known) in lookups {
            is_stale |= self.look_up(&lookup, known)? && known.is_some();
        }
        if is_stale {
            self.tell(News::Stale);
        }
        let hand_on = &|part| self.tell(News::Part(part));
        let answer = query.answer(&Context { job: &self.job, editor: self, scope, hand_on })?;
        ensure!(answer.len() < MAX_SIZE - 2 * WINDOW, "The answer is larger than a link takes");
        Ok(answer)
    }

    /// Tells the finding for `lookup`, unless its digest is `known`.  Returns whether it did.
    fn look_up(&self, lookup: &Lookup, known: Option<u64>) -> Result<bool> {
        let bytes = encode(&lookup.answer(Some(&self.job))?);
        if known == Some(xxh3_64(&bytes)) {
            return Ok(false);
        }
        self.tell(News::Finding(encode(lookup), bytes));
        Ok(true)
    }

    fn tell(&self, news: News) {
        _ = self.events.send(Event(self.number, news));
    }

    fn progress(&self) -> Event {
        let (done, total) = self.job.progress();
        Event(self.number, News::Progress(done, total))
    }

    fn hear(&self, note: impl FnOnce(&mut Talk)) {
        note(&mut self.talk.lock());
        self.has_news.notify_all();
    }

    fn wait_until(&self, is_over: impl Fn(&Talk) -> bool) -> Result<MutexGuard<'_, Talk>> {
        let mut talk = self.talk.lock();
        while !is_over(&talk) {
            self.job.check()?;
            self.has_news.wait(&mut talk);
        }
        Ok(talk)
    }

    /// Sends `question` unless that has been done, and returns its hash.
    fn pose(&self, question: &Question) -> Result<u128> {
        let bytes = encode(question);
        ensure!(bytes.len() < MAX_SIZE / 2, rxref_core::text::Skip::Oversized);
        let (hash, mut talk) = (xxh3_128(&bytes), self.wait_until(|talk| talk.open_size < WINDOW)?);
        if !talk.replies.contains_key(&hash) && talk.open.insert(hash, bytes.len()).is_none() {
            talk.open_size += bytes.len();
            self.tell(News::Question(bytes));
        }
        Ok(hash)
    }
}

impl Editor for Run {
    fn ask(&self, question: Question) -> Result<Reply> {
        let hash = self.pose(&question)?;
        Ok(self.wait_until(|talk| talk.replies.contains_key(&hash))?.replies[&hash].clone())
    }

    fn ask_or_defer(&self, question: Question) -> Result<Reply> {
        let hash = self.pose(&question)?;
        match self.talk.lock().replies.get(&hash) {
            Some(reply) => Ok(reply.clone()),
            None => bail!(Later),
        }
    }

    fn catch_up(&self) -> Result<()> {
        self.wait_until(|talk| talk.open.is_empty()).map(drop)
    }
}
