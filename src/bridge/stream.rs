//! Searches that go on while Emacs does other things.

use std::collections::VecDeque;
use std::time::Duration;

use emacs::{Env, Result, Value, defun};
use rxref_engine::query::Query;
use rxref_engine::search::Found;

use super::host::{self, Host};
use super::link::Remote;
use super::lisp::Plist;
use super::scope;
use super::spelling::Names;
use super::task::Work;

/// About how many things Lisp is given at a time.
const SLICE: usize = 1000;

/// Makes a Lisp list of one result.
pub type Convert<T> = for<'e> fn(&Names<'e>, T) -> Result<Value<'e>>;

pub struct Stream {
    /// Absent once all has been taken.
    search: Option<Box<dyn Take>>,
    remote: Option<Remote>,
}

trait Take {
    /// Whether there is no more, and lists of what is new.
    fn take<'e>(&mut self, names: &Names<'e>, time: Duration) -> Result<(bool, Vec<Value<'e>>)>;
}

struct Search<T> {
    work: Box<dyn Work<Found<T>>>,
    has_ended: bool,
    waiting: VecDeque<T>,
    convert: Option<Convert<T>>,
}

/// Starts `query` over the Lisp `scope`.  Without `convert`, it is run for its effect.
pub fn start<T: 'static>(
    scope: Plist,
    query: impl Query<Answer = Found<T>>,
    convert: Option<Convert<T>>,
) -> Result<Stream> {
    let host: Host = scope.get(":host")?;
    let work = host.start(query, Some(scope::read(scope)?), false)?;
    let search = Search { work, has_ended: false, waiting: VecDeque::new(), convert };
    Ok(Stream { search: Some(Box::new(search)), remote: host.remote })
}

impl<T> Take for Search<T> {
    fn take<'e>(&mut self, names: &Names<'e>, time: Duration) -> Result<(bool, Vec<Value<'e>>)> {
        if !self.has_ended
            && self.waiting.is_empty()
            && let Some(end) = self.work.poll(names.env, time)?
        {
            self.has_ended = true;
            self.convert.map(|_| host::results(names, end)).transpose()?;
        }
        while let Some(part) = self.work.part()? {
            self.waiting.extend(part.results);
        }
        let mut lists = Vec::new();
        while names.count() < SLICE
            && let Some(result) = self.waiting.pop_front()
        {
            lists.extend(self.convert.map(|convert| convert(names, result)).transpose()?);
        }
        Ok((self.has_ended && self.waiting.is_empty(), lists))
    }
}

/// Serve STREAM for up to SECONDS, a float, and return (DONE . NEW).
/// DONE is non-nil once it has ended.  After an error, it has.
#[defun]
fn take<'e>(env: &'e Env, stream: &mut Stream, seconds: f64) -> Result<Value<'e>> {
    let Some(mut search) = stream.search.take() else { return env.list((true,)) };
    let names = Names::on(env, stream.remote.as_ref().map(|it| &*it.prefix))?;
    let time = Duration::try_from_secs_f64(seconds.min(1.0)).unwrap_or_default();
    let (is_done, lists) = search.take(&names, time)?;
    stream.search = (!is_done).then_some(search);
    env.cons(is_done, env.call("nconc", &lists)?)
}

/// End STREAM.
#[defun]
fn stop(env: &Env, stream: &mut Stream) -> Result<()> {
    stream.search = None;
    stream.remote.iter().for_each(|remote| remote.send_stops(env));
    Ok(())
}
