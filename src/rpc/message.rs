//! Checks each frame, and reads of a message only what is needed to route it.

use std::borrow::Cow;
use std::fmt;

use bstr::ByteSlice;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{Frame, Framer};

/// The longest message that is read.
const MAX_LENGTH: usize = 256 << 20;

/// A longer reply is read only up to its result.  Whoever takes it parses it anyway, and
/// checking it first would keep Emacs waiting for a tenth as long again.
const CHECKED_LENGTH: usize = 256 << 10;

/// How much of an unreadable message is quoted.
const QUOTED: usize = 120;

/// Turns the bytes of a stream into events.
pub struct Decoder {
    framer: Framer,
    is_lsp: bool,
}

/// What Emacs is told.  `reply_to` is the id of the request that is answered.
#[derive(Debug, PartialEq)]
pub enum Event {
    Message {
        json: Vec<u8>,
        reply_to: Option<i64>,
        diagnoses: Option<Document>,
    },
    /// A sentence for the log.
    Problem {
        text: String,
        reply_to: Option<i64>,
    },
    /// The last event.  It has the exit status or signal of a server that is ours.
    End(Option<i32>),
}

/// What a set of diagnostics is about.
#[derive(Debug, Deserialize, PartialEq)]
pub struct Document {
    pub uri: String,
    pub version: Option<i64>,
}

/// The members of a message, as far as it could be read.
#[derive(Default)]
struct Envelope<'a> {
    id: Option<&'a RawValue>,
    method: Option<String>,
    params: Option<&'a RawValue>,
    has_outcome: bool,
    /// Reading stops at the result, if that follows the id.
    is_hasty: bool,
    has_stopped: bool,
}

impl Decoder {
    /// With `is_lsp`, diagnostics are told from other messages.
    pub fn new(is_lsp: bool) -> Self {
        Self { framer: Framer::new(MAX_LENGTH), is_lsp }
    }

    pub fn push(&mut self, bytes: &[u8], mut emit: impl FnMut(Event)) {
        self.framer.push(bytes, &mut |frame| emit(event(frame, self.is_lsp)));
    }

    pub fn finish(&mut self, mut emit: impl FnMut(Event)) {
        self.framer.finish(&mut |frame| emit(event(frame, self.is_lsp)));
    }
}

fn event(frame: Frame, is_lsp: bool) -> Event {
    match frame {
        Frame::Body(json) => message(json, is_lsp),
        Frame::Noise(noise) => {
            let (length, start) = (noise.length, quote(&noise.start));
            let text = format!("Skipped {length} bytes of output that are no message: {start}");
            Event::Problem { text, reply_to: None }
        }
        Frame::TooLong { length, start } => {
            let limit = MAX_LENGTH >> 20;
            unreadable(&start, &format!("of {length} bytes, past the limit of {limit} MiB"))
        }
        Frame::Unfinished { length, start } => {
            let start = quote(&start);
            let text = format!("The output ended inside a message of {length} bytes: {start}");
            // The request is about to fail for the better reason that the server has died.
            Event::Problem { text, reply_to: None }
        }
    }
}

fn message(json: Vec<u8>, is_lsp: bool) -> Event {
    let Ok(text) = simdutf8::basic::from_utf8(&json) else {
        return unreadable(&json, "that is not UTF-8");
    };
    let mut envelope = Envelope { is_hasty: json.len() > CHECKED_LENGTH, ..Envelope::default() };
    if let Err(error) = envelope.read(text) {
        return unreadable(&json, &format!("that is no JSON object ({error})"));
    }
    let (reply_to, diagnoses) = (envelope.reply_to(), envelope.diagnoses().filter(|_| is_lsp));
    Event::Message { json, reply_to, diagnoses }
}

fn unreadable(json: &[u8], cause: &str) -> Event {
    let (text, mut envelope) = (String::from_utf8_lossy(json), Envelope::default());
    _ = envelope.read(&text);
    let text = format!("Skipped a message {cause}: {}", quote(json));
    Event::Problem { text, reply_to: envelope.reply_to() }
}

/// The start of `bytes`, on one line.
fn quote(bytes: &[u8]) -> String {
    let start = bytes[..bytes.len().min(QUOTED)].to_str_lossy().replace(char::is_control, " ");
    format!("{}{}", start.trim(), if bytes.len() > QUOTED { "..." } else { "" })
}

impl<'a> Envelope<'a> {
    /// Skipping a value takes no stack, however deep it is.
    fn read(&mut self, json: &'a str) -> serde_json::Result<()> {
        let mut reader = serde_json::Deserializer::from_str(json);
        let outcome = reader.deserialize_map(&mut *self).and_then(|()| reader.end());
        if self.has_stopped { Ok(()) } else { outcome }
    }

    /// The server numbers its own requests too, so an id alone does not make a reply.
    fn reply_to(&self) -> Option<i64> {
        self.id.filter(|_| self.has_outcome && self.method.is_none())?.get().parse().ok()
    }

    fn diagnoses(&self) -> Option<Document> {
        let is_diagnostics = self.method.as_deref() == Some("textDocument/publishDiagnostics");
        serde_json::from_str(self.params.filter(|_| is_diagnostics && self.id.is_none())?.get())
            .ok()
    }
}

/// Unlike a derived reader, this keeps what it has seen when it meets an error.
impl<'a> Visitor<'a> for &mut Envelope<'a> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut members: M) -> Result<(), M::Error> {
        while let Some(key) = members.next_key::<Cow<str>>()? {
            self.has_outcome |= matches!(&*key, "result" | "error");
            match &*key {
                "id" => self.id = members.next_value()?,
                "method" => self.method = members.next_value()?,
                "result" if self.is_hasty && self.reply_to().is_some() => {
                    self.has_stopped = true;
                    break;
                }
                "params" => self.params = members.next_value()?,
                _ => _ = members.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unreadable_message_fails_only_the_request_that_it_surely_answers() {
        for (json, expected) in [
            (&br#"{"id":5,"result":{"a":"#[..], Some(5)),
            (b"{\"result\":\"\xff\",\"id\":5}", Some(5)),
            (br#"{"id":5,"method":"m","params":{"#, None),
            (br#"{"id":5,"#, None),
            (br#"{"result":[{"id":5}"#, None),
            (b"[]", None),
        ] {
            let Event::Problem { reply_to, .. } = message(json.into(), true) else { panic!() };
            assert_eq!(reply_to, expected, "{}", json.as_bstr());
        }
    }

    #[test]
    fn a_long_reply_finds_its_request_whichever_member_comes_first() {
        let long = "x".repeat(CHECKED_LENGTH);
        for (json, expected) in [
            (format!(r#"{{"id":5,"result":"{long}"}}"#), Some(5)),
            (format!(r#"{{"result":"{long}","id":5}}"#), Some(5)),
            (format!(r#"{{"id":5,"method":"m","result":"{long}"}}"#), None),
        ] {
            let Event::Message { reply_to, .. } = message(json.into(), true) else { panic!() };
            assert_eq!(reply_to, expected);
        }
    }

    #[test]
    fn depth_takes_no_stack() {
        let json = format!(r#"{{"result":{}{},"id":1}}"#, "[".repeat(1 << 20), "]".repeat(1 << 20));
        assert!(matches!(message(json.into(), true), Event::Message { reply_to: Some(1), .. }));
    }
}
