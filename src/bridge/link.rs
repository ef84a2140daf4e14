//! Work on a host.  Lisp owns the process, and carries the lines of its link.
//!
//! A link is never locked during a call of Lisp, where its filter or another query may run.

use std::marker::PhantomData;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::bail;
use emacs::{Env, Result, defun};
use parking_lot::Mutex;
use rxref_core::text::{Question, Reply};
use rxref_engine::query::lookup::{Finding, Lookup};
use rxref_engine::query::{self, Any};
use rxref_engine::remote::Link;
use rxref_engine::search::Scope;
use serde::de::DeserializeOwned;

use super::editor;
use super::spelling::Names;
use super::task::{self, Work};

/// How many characters of unsent lines cannot fill a terminal's input.
const FEW: usize = 200;

#[derive(Clone)]
pub struct Remote {
    pub prefix: String,
    link: Arc<Mutex<Link>>,
}

/// A query under way.
pub struct Errand<T> {
    remote: Remote,
    number: u64,
    /// For how long the host may be silent.
    patience: Duration,
    has_ended: bool,
    answer: PhantomData<T>,
}

/// What an errand is to do next.
enum Turn {
    Repeat(Option<u64>),
    End(std::result::Result<Vec<u8>, String>),
    Answer(u128, Question),
    Wait,
}

impl Remote {
    pub fn open(env: &Env, prefix: String) -> Result<Self> {
        let link = env.call("rxref--link", (&*prefix,))?.into_ref::<Arc<Mutex<Link>>>()?.clone();
        Ok(Self { prefix, link })
    }

    /// `is_awaited` if Emacs will do nothing else until the answer comes.
    pub fn start<T>(
        &self,
        names: &Names,
        query: Any,
        scope: Option<Scope>,
        is_awaited: bool,
    ) -> Result<Errand<T>> {
        let patience = Duration::from_secs(
            names.env.call("rxref--link-patience", (is_awaited,))?.into_rust()?,
        );
        // To send a modified buffer at once spares a round trip.
        for buffer in scope.iter().flat_map(|scope| &scope.buffers) {
            let question = || Question::BufferText { true_name: buffer.true_name.clone() };
            buffer.text_from(|| match editor::answer(names, question())? {
                Reply::Text(text) => Ok(text),
                _ => bail!("Emacs answered another question"),
            })?;
        }
        let round = round(names.env)?;
        let number = self.link.lock().start(query, scope, round)?;
        let errand = Errand {
            remote: self.clone(),
            number,
            patience,
            has_ended: false,
            answer: PhantomData,
        };
        self.send(names.env).map(|()| errand)
    }

    /// What the host is known to have found for `lookup`.  The next query confirms or fetches it.
    pub fn finding(&self, env: &Env, lookup: &Lookup) -> Result<Option<Finding>> {
        let round = round(env)?;
        Ok(self.link.lock().findings.get(lookup, round))
    }

    /// Whether a finding was used in `round` that no query has confirmed.
    pub fn is_in_doubt(&self, round: u64) -> bool {
        self.link.lock().findings.are_doubted(round)
    }

    /// Tells the host of queries that were stopped, unless that could make Emacs wait.
    pub fn send_stops(&self, env: &Env) {
        if self.link.lock().unsent().len() < FEW {
            _ = self.send(env);
        }
    }

    fn send(&self, env: &Env) -> Result<()> {
        let lines =
            Some(self.link.lock()).filter(|it| it.is_open()).map(|it| it.unsent().to_owned());
        if let Some(lines) = lines.filter(|lines| !lines.is_empty()) {
            env.call("rxref--link-send", (&*self.prefix, &*lines))?;
            self.link.lock().sent(&lines);
        }
        Ok(())
    }
}

fn round(env: &Env) -> Result<Option<u64>> {
    env.call("symbol-value", [env.intern("rxref--round")?])?.into_rust()
}

impl<T> Errand<T> {
    fn turn(&self) -> Result<Turn> {
        let mut link = self.remote.link.lock();
        let mail = link.mail(self.number)?;
        Ok(if std::mem::take(&mut mail.is_stale) {
            Turn::Repeat(mail.round)
        } else if let Some(end) = &mut mail.end {
            Turn::End(std::mem::replace(end, Ok(Vec::new())))
        } else {
            mail.question()?.map_or(Turn::Wait, |(hash, question)| Turn::Answer(hash, question))
        })
    }
}

impl<T: DeserializeOwned> Work<T> for Errand<T> {
    fn poll(&mut self, env: &Env, time: Duration) -> Result<Option<T>> {
        let (deadline, Remote { prefix, link }) = (Instant::now() + time, &self.remote);
        let mut has_waited = false;
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            match self.turn() {
                Err(cause) => {
                    link.lock().fail(cause.to_string());
                    return env
                        .call("rxref--link-lost", (&**prefix, cause.to_string()))
                        .map(|_| None);
                }
                Ok(Turn::Repeat(round)) => _ = env.call("rxref--repeat-round", (round,))?,
                Ok(Turn::End(end)) => {
                    self.has_ended = true;
                    return end
                        .map_or_else(|it| task::fail(env, it), |it| query::decode(&it).map(Some));
                }
                Ok(Turn::Answer(hash, question)) => {
                    let reply = editor::answer(&Names::on(env, Some(prefix))?, question)?;
                    link.lock().reply(self.number, hash, reply);
                    if left.is_zero() {
                        return self.remote.send(env).map(|()| None);
                    }
                }
                Ok(Turn::Wait) if has_waited && left.is_zero() => {
                    link.lock().mind_silence(self.patience);
                    return Ok(None);
                }
                Ok(Turn::Wait) => {
                    self.remote.send(env)?;
                    env.call("rxref--link-wait", (&**prefix, left.as_secs_f64()))?;
                    has_waited = true;
                }
            }
        }
    }

    fn part(&mut self) -> Result<Option<T>> {
        let part =
            self.remote.link.lock().mail(self.number).ok().and_then(|it| it.parts.pop_front());
        part.map(|part| query::decode(&part)).transpose()
    }

    fn progress(&self) -> (usize, usize) {
        self.remote.link.lock().mail(self.number).map_or((0, 0), |mail| mail.progress)
    }
}

impl<T> Drop for Errand<T> {
    fn drop(&mut self) {
        self.remote.link.lock().stop(self.number, self.has_ended);
    }
}

/// Return a new link, for a process that runs the companion program with --serve.
#[defun(user_ptr)]
fn make_link() -> Result<Arc<Mutex<Link>>> {
    Ok(Arc::default())
}

/// Give LINK the unibyte OUTPUT of its process.  Return nil if it is of no more use.
#[defun]
fn feed_link(link: &Arc<Mutex<Link>>, output: Vec<u8>) -> Result<bool> {
    let mut link = link.lock();
    link.feed(&output);
    Ok(link.is_open())
}

/// Have the queries of LINK fail, with CAUSE.
#[defun]
fn close_link(link: &Arc<Mutex<Link>>, cause: String) -> Result<()> {
    link.lock().fail(cause);
    Ok(())
}
