//! The events that Emacs has yet to take, and the bell that tells it of them.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;

use parking_lot::{Condvar, Mutex};

use super::Event;
use super::message::Document;

/// With this many bytes waiting, no more are read.
const CAPACITY: usize = 64 << 20;

/// What an event costs besides its text, roughly.
const OVERHEAD: usize = 256;

pub struct Inbox {
    state: Mutex<State>,
    room: Condvar,
}

#[derive(Default)]
struct State {
    /// By order of arrival.
    events: BTreeMap<u64, Event>,
    arrivals: u64,
    size: usize,
    /// For each URI, where its last diagnostics stand in `events`, and their version.
    diagnostics: HashMap<String, (u64, Option<i64>)>,
    /// `None` once the inbox is closed.
    bell: Option<Box<dyn Write + Send>>,
    /// A byte is on its way to Emacs.  With one at a time, ringing never blocks.
    is_ringing: bool,
}

impl Inbox {
    pub fn new(bell: impl Write + Send + 'static) -> Self {
        let state = State { bell: Some(Box::new(bell)), ..State::default() };
        Self { state: Mutex::new(state), room: Condvar::new() }
    }

    /// Adds `event` from another thread: waits for room, and rings.
    pub fn post(&self, event: Event) {
        let mut state = self.state.lock();
        self.room.wait_while(&mut state, |state| state.size >= CAPACITY);
        state.add(event);
        state.ring();
    }

    /// Adds `event` from Emacs's thread, which must then take events until this is not full.
    pub fn add(&self, event: Event) {
        self.state.lock().add(event);
    }

    pub fn is_full(&self) -> bool {
        self.state.lock().size >= CAPACITY
    }

    /// Notes that Emacs has read the bell's byte.
    pub fn answer(&self) {
        self.state.lock().is_ringing = false;
    }

    /// The oldest event.  The bell rings for the rest now, since its handler may never return.
    pub fn take(&self) -> Option<Event> {
        let mut state = self.state.lock();
        let first = *state.events.first_key_value()?.0;
        let event = state.remove(first);
        state.ring();
        self.room.notify_one();
        event
    }

    /// Drops the bell and every event, now and from now on.
    pub fn close(&self) {
        *self.state.lock() = State::default();
        self.room.notify_all();
    }
}

impl State {
    fn add(&mut self, event: Event) {
        if self.bell.is_none() {
            return;
        }
        self.arrivals += 1;
        if let Some(Document { uri, version }) = diagnoses(&event)
            && let Some((place, old)) =
                self.diagnostics.insert(uri.clone(), (self.arrivals, *version))
            && version.zip(old).is_none_or(|(new, old)| new >= old)
        {
            self.remove(place);
        }
        self.size += size(&event);
        self.events.insert(self.arrivals, event);
    }

    fn remove(&mut self, place: u64) -> Option<Event> {
        let event = self.events.remove(&place)?;
        self.size -= size(&event);
        if let Some(Document { uri, .. }) = diagnoses(&event)
            && self.diagnostics.get(uri).is_some_and(|(last, _)| *last == place)
        {
            self.diagnostics.remove(uri);
        }
        Some(event)
    }

    fn ring(&mut self) {
        if let Some(bell) = &mut self.bell
            && !self.is_ringing
            && !self.events.is_empty()
        {
            self.is_ringing = bell.write_all(b"!").is_ok();
        }
    }
}

fn diagnoses(event: &Event) -> Option<&Document> {
    if let Event::Message { diagnoses, .. } = event { diagnoses.as_ref() } else { None }
}

fn size(event: &Event) -> usize {
    OVERHEAD + if let Event::Message { json, .. } = event { json.len() } else { 0 }
}

#[cfg(test)]
mod tests {
    use std::{io, iter, thread};

    use super::*;

    fn message(json: &[u8], about: Option<(&str, Option<i64>)>) -> Event {
        let diagnoses = about.map(|(uri, version)| Document { uri: uri.into(), version });
        Event::Message { json: json.into(), reply_to: None, diagnoses }
    }

    #[test]
    fn only_newer_diagnostics_of_the_same_document_supersede() {
        let events = || {
            let (a, b) = (|version| Some(("a", version)), |version| Some(("b", version)));
            [a(None), b(Some(2)), None, a(Some(1)), b(Some(1)), a(Some(1))]
                .into_iter()
                .zip(0..)
                .map(|(about, number)| message(&[number], about))
        };
        let inbox = Inbox::new(io::sink());
        events().for_each(|event| inbox.post(event));
        let kept = events().enumerate().filter(|(at, _)| ![0, 3].contains(at)).map(|it| it.1);
        assert_eq!(iter::from_fn(|| inbox.take()).collect::<Vec<_>>(), kept.collect::<Vec<_>>());
        let state = inbox.state.lock();
        assert_eq!((state.size, state.diagnostics.len()), (0, 0));
    }

    #[test]
    fn a_full_inbox_holds_the_reader_back_until_it_is_closed() {
        let (inbox, json) = (Inbox::new(io::sink()), vec![0; CAPACITY / 4]);
        thread::scope(|scope| {
            let reader = scope.spawn(|| (0..8).for_each(|_| inbox.post(message(&json, None))));
            while !inbox.is_full() {
                thread::yield_now();
            }
            thread::sleep(std::time::Duration::from_millis(50));
            assert_eq!((inbox.state.lock().events.len(), reader.is_finished()), (4, false));
            inbox.close();
        });
        assert_eq!(inbox.take(), None);
    }
}
