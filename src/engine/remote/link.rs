//! The near end of the link to a host: what is to be sent, and what has come for each query.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use rxref_core::text::{Modes, Question, Reply};
use xxhash_rust::xxh3::xxh3_128;

use super::findings::Findings;
use super::lines::{self, Reader, Writer};
use super::{Event, MAX_SIZE, News, Order, Request, SentBuffer, SentScope, Start};
use crate::query::{Any, decode, encode};
use crate::search::{Buffer, Scope};

/// How many characters of a host's error are shown.
const MAX_ERROR: usize = 500;

pub struct Link {
    pub findings: Findings,
    reader: Reader,
    writer: Writer,
    /// The lines that are not known to have gone out whole.
    unsent: String,
    /// By the numbers of the queries that someone waits for.
    mail: HashMap<u64, Mail>,
    queries: u64,
    /// Those of the last scope, which the host keeps.
    modes: Option<Arc<Modes>>,
    buffers: Vec<Arc<Buffer>>,
    heard: Instant,
    /// Why it is of no more use.
    failure: Option<String>,
}

/// What has come for a query.
#[derive(Default)]
pub struct Mail {
    /// The round in which it was asked.
    pub round: Option<u64>,
    pub is_stale: bool,
    pub progress: (usize, usize),
    pub parts: VecDeque<Vec<u8>>,
    pub end: Option<Result<Vec<u8>, String>>,
    questions: VecDeque<Vec<u8>>,
    size: usize,
}

impl Default for Link {
    fn default() -> Self {
        Self {
            findings: Findings::default(),
            reader: Reader::new(lines::FROM_HOST),
            writer: Writer::new(lines::TO_HOST),
            unsent: String::new(),
            mail: HashMap::new(),
            queries: 0,
            modes: None,
            buffers: Vec::new(),
            heard: Instant::now(),
            failure: None,
        }
    }
}

impl Link {
    /// Starts `query`, and returns its number.  The texts of modified buffers must be known.
    pub fn start(&mut self, query: Any, scope: Option<Scope>, round: Option<u64>) -> Result<u64> {
        let scope = scope.map(|scope| self.abridge(scope)).transpose()?;
        let start = Start { lookups: self.findings.take_doubts(), scope, query };
        (self.queries, self.heard) = (self.queries + 1, Instant::now());
        self.send(self.queries, Order::Start(start.into()));
        self.mail.insert(self.queries, Mail { round, ..Mail::default() });
        Ok(self.queries)
    }

    /// Ends the query `number`.  Whatever still comes for it is dropped.
    pub fn stop(&mut self, number: u64, has_ended: bool) {
        if self.mail.remove(&number).is_some() && !has_ended {
            self.send(number, Order::Stop);
        }
    }

    /// What has come for the query `number`.  It fails if no more can.
    pub fn mail(&mut self, number: u64) -> Result<&mut Mail> {
        match (self.mail.get_mut(&number), &self.failure) {
            (Some(mail), failure) if mail.end.is_some() || failure.is_none() => Ok(mail),
            (_, failure) => bail!("{}", failure.as_deref().unwrap_or("the query was stopped")),
        }
    }

    pub fn reply(&mut self, number: u64, question: u128, reply: Reply) {
        self.send(number, Order::Reply(question, reply));
    }

    /// The lines to send.  They are kept until [`Self::sent`], since C-g may cut the sending short.
    pub fn unsent(&self) -> &str {
        &self.unsent
    }

    pub fn sent(&mut self, lines: &str) {
        if self.unsent.starts_with(lines) {
            self.unsent.drain(..lines.len());
        }
        // The host was not slow, if the sending was.
        self.heard = Instant::now();
    }

    /// Takes in output of the host's process.
    pub fn feed(&mut self, bytes: &[u8]) {
        let Self { reader, mail, findings, heard, .. } = self;
        let outcome = reader.read(bytes, |mut message| {
            while !message.is_empty() {
                let Event(number, news);
                (Event(number, news), message) = postcard::take_from_bytes(message)?;
                deliver(news, mail.get_mut(&number), findings)?;
            }
            *heard = Instant::now();
            Ok(())
        });
        if let Err(error) = outcome {
            self.fail(error.to_string());
        }
    }

    /// To be called after waiting for output in vain.  A host at work reports three times a second.
    pub fn mind_silence(&mut self, patience: Duration) {
        if self.heard.elapsed() > patience {
            self.fail(format!("it was silent for {} seconds", patience.as_secs()));
        }
    }

    pub fn fail(&mut self, cause: String) {
        self.failure.get_or_insert(cause);
    }

    pub fn is_open(&self) -> bool {
        self.failure.is_none()
    }

    fn send(&mut self, number: u64, order: Order) {
        self.unsent += &self.writer.write(&encode(&Request(number, order)));
    }

    fn abridge(&mut self, scope: Scope) -> Result<SentScope> {
        let known: HashMap<_, _> = self.buffers.iter().map(Arc::as_ptr).zip(0..).collect();
        let buffers = scope.buffers.iter().map(|buffer| {
            let Some(&position) = known.get(&Arc::as_ptr(buffer)) else {
                let text = buffer.text_from(|| Ok(None))?.map(String::from);
                let (true_name, mode) = (buffer.true_name.clone(), buffer.mode.clone());
                return Ok(SentBuffer::New { true_name, mode, text });
            };
            Ok(SentBuffer::Known(position))
        });
        let buffers = buffers.collect::<Result<_>>()?;
        let is_known = self.modes.as_ref().is_some_and(|it| Arc::ptr_eq(it, &scope.modes));
        (self.modes, self.buffers) = (Some(scope.modes.clone()), scope.buffers.clone());
        Ok(SentScope { modes: (!is_known).then(|| scope.modes.rules()), buffers, scope })
    }
}

impl Mail {
    /// The next question, with the hash that its reply goes by.
    pub fn question(&mut self) -> Result<Option<(u128, Question)>> {
        let Some(bytes) = self.questions.pop_front() else { return Ok(None) };
        self.size -= weight(&bytes);
        Ok(Some((xxh3_128(&bytes), decode(&bytes)?)))
    }
}

fn deliver(news: News, mail: Option<&mut Mail>, findings: &mut Findings) -> Result<()> {
    if let News::Finding(lookup, finding) = &news {
        return findings.learn(lookup, finding, mail.and_then(|mail| mail.round));
    }
    let Some(mail) = mail.filter(|mail| mail.end.is_none()) else { return Ok(()) };
    if let News::Question(bytes) | News::Part(bytes) = &news {
        mail.size += weight(bytes);
        ensure!(mail.size <= MAX_SIZE, "an answer is larger than {} MiB", MAX_SIZE >> 20);
    }
    match news {
        News::Finding(..) => {}
        News::Stale => mail.is_stale = true,
        News::Question(question) => mail.questions.push_back(question),
        News::Progress(done, total) => mail.progress = (done, total),
        News::Part(part) => mail.parts.push_back(part),
        News::End(end) => {
            let shown =
                |it: String| it.chars().filter(|it| !it.is_control()).take(MAX_ERROR).collect();
            mail.end = Some(end.map_err(shown));
        }
    }
    Ok(())
}

fn weight(bytes: &[u8]) -> usize {
    bytes.len() + 64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::query::lookup::Confirm;

    /// A link with two queries, of which the first has been stopped, after `news` about both.
    fn after(news: impl Fn() -> News, times: usize) -> Link {
        let (mut link, mut writer) = (Link::default(), Writer::new(lines::FROM_HOST));
        let numbers = [(); 2].map(|()| link.start(Confirm.into(), None, None).unwrap());
        link.stop(numbers[0], false);
        for number in numbers.repeat(times) {
            link.feed(writer.write(&encode(&Event(number, news()))).as_bytes());
        }
        link
    }

    #[test]
    fn nothing_is_kept_for_a_query_that_was_stopped() {
        let mut link = after(|| News::Part(vec![7]), 1);
        assert!(link.mail(1).is_err());
        assert_eq!(link.mail(2).unwrap().parts, [[7]]);
    }

    #[test]
    fn an_answer_without_end_closes_the_link() {
        let mut link = after(|| News::Part(vec![0; MAX_SIZE / 16]), 16);
        assert!(link.mail(2).is_err_and(|error| error.to_string().contains("larger than")));
    }

    #[test]
    fn an_error_of_a_host_is_one_short_line() {
        let mut link = after(|| News::End(Err("\x1b\n".to_owned() + &"x".repeat(9000))), 1);
        assert_eq!(link.mail(2).unwrap().end, Some(Err("x".repeat(MAX_ERROR))));
    }

    #[test]
    fn lines_are_kept_until_they_have_gone_out() {
        let mut link = Link::default();
        link.start(Confirm.into(), None, None).unwrap();
        let first = link.unsent().to_owned();
        link.stop(1, false);
        let stop = link.unsent()[first.len()..].to_owned();
        link.sent(&first);
        assert_eq!(link.unsent(), stop);
    }
}
