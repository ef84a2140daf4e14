//! Makes a stream of late events as good as a queue that can be drained.
//!
//! A query makes an empty file, the cookie, in the directory of the tree's version control system.
//! Once the cookie's event has come, so have those of all earlier changes.  In any doubt the
//! answer is that anything may have changed.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use parking_lot::{Condvar, Mutex};

use super::{Changes, MAX_CHANGES, Watch, Watcher};
use crate::platform::{fs, volume};

/// Where a cookie may go.  No listing looks inside these.
const JARS: [&[u8]; 4] = [b".git/", b".hg/", b".jj/", b".sl/"];

/// How long a cookie is waited for.  Polling a large tree takes about as long.
const PATIENCE: Duration = Duration::from_millis(200);

static COOKIES: AtomicU64 = AtomicU64::new(0);

/// What a stream reports.  Names are absolute.
pub enum Event {
    Written(Vec<u8>),
    /// It came, went or changed its mode, and may be a directory.
    Replaced(Vec<u8>),
    Lost,
}

/// Reports to its sink until it is dropped.
pub trait Stream: Send + Sync {
    /// Returns once the directories that it has reported as new are watched too.
    fn settle(&mut self);
}

pub type Opener = Box<dyn Fn(&Path, Sink) -> Result<Box<dyn Stream>> + Send + Sync>;

pub struct Barrier {
    top: Vec<u8>,
    limit: usize,
    open: Opener,
    state: State,
    /// Each watch is a copy of this.
    token: Arc<()>,
}

enum State {
    /// There is no place for a cookie, so far.
    Idle,
    Running(Box<dyn Stream>, Sink),
    Failed(String),
}

#[derive(Clone)]
pub struct Sink(Arc<Inbox>);

struct Inbox {
    top: Vec<u8>,
    mail: Mutex<Mail>,
    cookie_came: Condvar,
}

#[derive(Default)]
struct Mail {
    changes: HashSet<Vec<u8>>,
    /// There were more changes than are kept.
    is_full: bool,
    is_lost: bool,
    /// The path of the latest cookie, until its event comes.
    awaited: Option<Vec<u8>>,
}

impl Barrier {
    pub fn new(top: &[u8], limit: Option<usize>, open: Opener) -> Self {
        let limit = limit.unwrap_or(usize::MAX);
        Self { top: top.to_vec(), limit, open, state: State::Idle, token: Arc::default() }
    }

    fn start(&self) -> State {
        let (top, mail) = (self.top.clone(), Mutex::default());
        let sink = Sink(Arc::new(Inbox { top, mail, cookie_came: Condvar::new() }));
        let open = || {
            let top = fs::path(&self.top);
            ensure!(volume::is_local(&top), "its file system is not local");
            (self.open)(&top, sink.clone()).context("the system refused to watch it")
        };
        match open() {
            Ok(stream) => State::Running(stream, sink),
            Err(error) => State::Failed(format!("{error:#}")),
        }
    }

    fn jar(&self) -> Option<&'static [u8]> {
        let is_dir = |jar: &&[u8]| {
            let name = [&self.top, &jar[..jar.len() - 1]].concat();
            fs::path(&name).symlink_metadata().is_ok_and(|it| it.is_dir())
        };
        JARS.into_iter().find(is_dir)
    }
}

impl Watcher for Barrier {
    fn watch(&self, dir: &[u8]) -> Option<Watch> {
        let (token, device) = (self.token.clone(), |name: &[u8]| volume::device(&fs::path(name)));
        let is_watched = matches!(self.state, State::Running(..))
            && Arc::strong_count(&token) - 1 <= self.limit
            && device(&[&self.top, dir].concat()) == device(&self.top);
        is_watched.then(|| Box::new(token) as Watch)
    }

    fn changes(&mut self) -> Changes {
        let jar = self.jar();
        match (&mut self.state, jar) {
            (State::Idle, None) | (State::Failed(_), _) => return Changes::Only(HashSet::new()),
            (State::Running(stream, sink), Some(jar)) if !sink.0.mail.lock().is_lost => {
                return match sink.0.drain(jar, &mut **stream) {
                    Some(changes) => Changes::Only(changes),
                    None => Changes::Unknown,
                };
            }
            _ => {}
        }
        // A stream that has lost events may have lost directories too.
        self.state = State::Idle;
        if jar.is_some() {
            self.state = self.start();
        }
        Changes::Reset
    }

    fn may_miss(&self) -> bool {
        matches!(self.state, State::Running(..))
    }

    fn problem(&self) -> Option<&str> {
        match &self.state {
            State::Idle => Some("it has no directory of a version control system"),
            State::Running(_, sink) => {
                sink.0.mail.lock().awaited.is_some().then_some("the cookie did not come back")
            }
            State::Failed(cause) => Some(cause),
        }
    }
}

impl Sink {
    /// The name of the cookie whose event has not come.
    #[cfg(test)]
    pub fn awaited(&self) -> Option<Vec<u8>> {
        Some([&self.0.top[..], self.0.mail.lock().awaited.as_ref()?].concat())
    }

    pub fn send(&self, event: Event) {
        let (Inbox { top, cookie_came, .. }, mail) = (&*self.0, &mut *self.0.mail.lock());
        let name = match &event {
            Event::Written(name) | Event::Replaced(name) => [name, &b"/"[..]].concat(),
            Event::Lost => Vec::new(),
        };
        let Some(as_dir) = name.strip_prefix(&top[..]) else {
            mail.is_lost = true;
            cookie_came.notify_all();
            return;
        };
        let path = as_dir.strip_suffix(b"/").unwrap_or_default();
        if mail.awaited.take_if(|cookie| cookie == path).is_some() {
            cookie_came.notify_all();
        } else if !JARS.iter().any(|jar| as_dir.starts_with(jar)) {
            mail.is_full |= mail.changes.len() >= MAX_CHANGES;
            if !mail.is_full {
                mail.changes.extend((!path.is_empty()).then(|| path.to_vec()));
                mail.changes.extend(matches!(event, Event::Replaced(_)).then(|| as_dir.to_vec()));
            }
        }
    }
}

impl Inbox {
    /// All that changed before this call, if that is known.
    fn drain(&self, jar: &[u8], stream: &mut dyn Stream) -> Option<HashSet<Vec<u8>>> {
        // Under load FSEvents lets a cookie overtake a change, so a busy tree gets a second one.
        let is_whole = self.pass(jar) && (self.mail.lock().changes.is_empty() || self.pass(jar));
        let mut mail = self.mail.lock();
        let (changes, is_full) = (std::mem::take(&mut mail.changes), mail.is_full);
        let is_known = is_whole && !is_full && !mail.is_lost;
        mail.is_full = false;
        drop(mail);
        if is_full || !changes.is_empty() {
            stream.settle();
        }
        is_known.then_some(changes)
    }

    /// Makes a cookie, and tells whether its event came in time.
    fn pass(&self, jar: &[u8]) -> bool {
        let name = format!("rxref-cookie-{}-{}", std::process::id(), COOKIES.fetch_add(1, Relaxed));
        let cookie = [jar, name.as_bytes()].concat();
        let file = fs::path(&[&self.top[..], &cookie].concat());
        // While a stream is behind, no query waits for it.
        let is_behind = self.mail.lock().awaited.replace(cookie).is_some();
        if std::fs::File::create_new(&file).is_err() {
            return false;
        }
        _ = std::fs::remove_file(&file);
        let mut mail = self.mail.lock();
        let patience = if is_behind { Duration::ZERO } else { PATIENCE };
        self.cookie_came.wait_while_for(
            &mut mail,
            |it| it.awaited.is_some() && !it.is_lost,
            patience,
        );
        mail.awaited.is_none()
    }
}
