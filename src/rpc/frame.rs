//! Cuts a stream of bytes into messages, by their `Content-Length` headers.

use std::mem::take;
use std::sync::LazyLock;

use memchr::memchr;
use regex::bytes::Regex;

/// A longer line is no header, though one may follow it without a line break.
const MAX_LINE: usize = 4096;

/// How much of the bytes that it skips the framer keeps.
const EXCERPT: usize = 200;

/// Not anchored at the start: noise need not end its last line.
static LENGTH: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i-u)content-length[ \t]*:[ \t]*([0-9]+)[ \t]*\r?\n$").expect("it is valid")
});

/// Only a known name may do without the carriage return, or `Warning: x` would be a header.
static HEADER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i-u)^(?:content-type[ \t]*:.*|[a-z0-9_-]+:.*\r)\n$").expect("it is valid")
});

/// Finds the same frames however the stream is split, in bounded memory.
pub struct Framer {
    max_length: usize,
    head: Head,
    /// The body so far, and its full length.
    body: Option<(Vec<u8>, usize)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Frame {
    Body(Vec<u8>),
    /// All that stood between two messages.
    Noise(Excerpt),
    /// A body that was skipped.
    TooLong {
        length: usize,
        start: Vec<u8>,
    },
    /// A body in the middle of which the stream ended.
    Unfinished {
        length: usize,
        start: Vec<u8>,
    },
}

/// The start of some bytes, and how many they were.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Excerpt {
    pub start: Vec<u8>,
    pub length: usize,
}

/// What has been read since the last body.
#[derive(Default)]
struct Head {
    line: Vec<u8>,
    /// `line` has lost its start.
    is_cut: bool,
    /// Lines that are headers if a length and a blank line go with them, and otherwise noise.
    headers: Excerpt,
    length: Option<usize>,
    noise: Excerpt,
    skipping: Skipping,
}

/// A length past the limit may well be false, so its body is skipped as noise is: up to the
/// next header.  No JSON text can hold a header, because its strings have no line breaks.
#[derive(Default)]
enum Skipping {
    #[default]
    Noise,
    Body(usize),
    ReportedBody,
}

impl Framer {
    pub fn new(max_length: usize) -> Self {
        Self { max_length, head: Head::default(), body: None }
    }

    /// Takes the next bytes of the stream, and gives `emit` each frame that they complete.
    pub fn push(&mut self, mut bytes: &[u8], emit: &mut impl FnMut(Frame)) {
        while !bytes.is_empty() {
            let used = match &mut self.body {
                Some((body, length)) => {
                    let used = bytes.len().min(*length - body.len());
                    body.extend_from_slice(&bytes[..used]);
                    used
                }
                None => self.push_head(bytes, emit),
            };
            bytes = &bytes[used..];
            if let Some((body, _)) = self.body.take_if(|(body, length)| body.len() == *length) {
                emit(Frame::Body(body));
            }
        }
    }

    /// Reports what is left at the end of the stream.
    pub fn finish(&mut self, emit: &mut impl FnMut(Frame)) {
        if let Some((mut start, length)) = self.body.take() {
            start.truncate(EXCERPT);
            emit(Frame::Unfinished { length, start });
        }
        let mut head = take(&mut self.head);
        head.discard(head.line.len());
        head.report(emit);
    }

    /// Reads at most one line, and returns how many bytes that took.
    fn push_head(&mut self, bytes: &[u8], emit: &mut impl FnMut(Frame)) -> usize {
        let head = &mut self.head;
        let bytes = &bytes[..bytes.len().min(MAX_LINE - head.line.len())];
        let used = memchr(b'\n', bytes).map_or(bytes.len(), |at| at + 1);
        head.line.extend_from_slice(&bytes[..used]);
        if head.line.ends_with(b"\n") {
            if let Some(length) = head.end_line() {
                take(head).report(emit);
                if length <= self.max_length {
                    let (body, _) = self.body.insert((Vec::new(), length));
                    // A false length must not end Emacs where memory is short.
                    _ = body.try_reserve_exact(length);
                } else {
                    head.skipping = Skipping::Body(length);
                }
            }
        } else if head.line.len() == MAX_LINE {
            head.discard(MAX_LINE / 2);
            head.is_cut = true;
        }
        if matches!(head.skipping, Skipping::Body(_)) && head.noise.length >= EXCERPT {
            head.report(emit);
            head.skipping = Skipping::ReportedBody;
        }
        used
    }
}

impl Head {
    /// Takes in a whole line.  If it ends the headers, returns the length of the body.
    fn end_line(&mut self) -> Option<usize> {
        let is_cut = take(&mut self.is_cut);
        if self.length.is_some() && matches!(&self.line[..], b"\r\n" | b"\n") {
            return self.length;
        }
        if let Some(found) = LENGTH.captures(&self.line) {
            let start = found.get_match().start();
            let length = String::from_utf8_lossy(&found[1]).parse().unwrap_or(usize::MAX);
            if start > 0 || self.length.is_some() {
                self.discard(start);
            }
            self.length = Some(length);
        } else if is_cut || !HEADER.is_match(&self.line) {
            self.discard(self.line.len());
        }
        self.headers.extend(&self.line, self.line.len());
        self.line.clear();
        None
    }

    /// Makes noise of the headers so far, and of the first `count` bytes of the line.
    fn discard(&mut self, count: usize) {
        let headers = take(&mut self.headers);
        self.noise.extend(&headers.start, headers.length);
        self.noise.extend(&self.line[..count], count);
        self.line.drain(..count);
        self.length = None;
    }

    fn report(&mut self, emit: &mut impl FnMut(Frame)) {
        let noise = take(&mut self.noise);
        // Some servers end each body with a line break that they do not count.
        let is_blank = noise.length <= EXCERPT && noise.start.trim_ascii().is_empty();
        match self.skipping {
            Skipping::Body(length) => emit(Frame::TooLong { length, start: noise.start }),
            Skipping::Noise if !is_blank => emit(Frame::Noise(noise)),
            _ => {}
        }
    }
}

impl Excerpt {
    /// Adds `length` bytes that begin with `start`.
    fn extend(&mut self, start: &[u8], length: usize) {
        self.start.extend(start.iter().take(EXCERPT - self.start.len()));
        self.length = self.length.saturating_add(length);
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// The frames of `stream`, pushed in pieces whose sizes go round `sizes`.
    fn frames(mut stream: &[u8], sizes: &[usize]) -> Vec<Frame> {
        let (mut framer, mut frames) = (Framer::new(1000), Vec::new());
        let mut sizes = sizes.iter().cycle();
        while !stream.is_empty() {
            let size = stream.len().min(*sizes.next().unwrap());
            framer.push(stream.split_off(..size).unwrap(), &mut |frame| frames.push(frame));
            assert!(framer.head.line.len() < MAX_LINE);
        }
        framer.finish(&mut |frame| frames.push(frame));
        frames
    }

    fn noise(text: &str) -> Frame {
        Frame::Noise(Excerpt { start: text.bytes().take(EXCERPT).collect(), length: text.len() })
    }

    #[test]
    fn noise_is_reported_once_and_need_not_end_its_line() {
        let long = "banner ".repeat(5000);
        for text in ["Warning: old\nready\n", "Loading...", "Content-Length: 7\r\nno\n", &long] {
            let stream = format!("{text}Content-Length: 2\r\n\r\n{{}}\r\n");
            assert_eq!(frames(stream.as_bytes(), &[1]), [noise(text), Frame::Body("{}".into())]);
        }
    }

    #[test]
    fn a_length_past_the_limit_costs_one_message_whether_true_or_false() {
        for (length, size) in [(9000, 9000), (9000, 3), (u128::MAX, 0)] {
            let body = "x".repeat(size);
            let stream =
                format!("Content-Length: {length}\r\n\r\n{body}Content-Length: 1\r\n\r\n1");
            let (length, start) = (length as usize, body.bytes().take(EXCERPT).collect());
            let expected = [Frame::TooLong { length, start }, Frame::Body("1".into())];
            assert_eq!(frames(stream.as_bytes(), &[7]), expected);
        }
    }

    #[test]
    fn the_end_of_the_stream_reports_what_is_left() {
        assert_eq!(frames(b"usage: x", &[3]), [noise("usage: x")]);
        let expected = [Frame::Unfinished { length: 5, start: "[1".into() }];
        assert_eq!(frames(b"Content-Length: 5\r\n\r\n[1", &[3]), expected);
    }

    const HEADS: &[&str] = &[
        "Content-Length: #\r\n\r\n",
        "content-length:#\n\n",
        "Content-Type: application/json; charset=utf-8\r\nCONTENT-LENGTH:  # \r\n\r\n",
        "X-First: 1\r\nContent-Length: #\r\ncontent-type: a\r\nX-Last: 2\r\n\r\n",
    ];

    fn sizes() -> impl Strategy<Value = Vec<usize>> {
        vec(prop_oneof![1..4usize, 1..6000usize], 1..8)
    }

    fn scrap() -> impl Strategy<Value = Vec<u8>> {
        let words =
            &["Content-Length: ", "Content-Length: 3\r\n", "\r\n", "\n", "A: b", "7", "9999"];
        prop_oneof![
            6 => select(words).prop_map(Vec::from),
            1 => vec(any::<u8>(), 0..20),
            1 => (0..2 * MAX_LINE).prop_map(|count| vec![b'x'; count]),
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn every_body_arrives_once_and_in_order(
            messages in vec(("([a-z][a-z .\n]{0,40}\n)?", select(HEADS), vec(any::<u8>(), 0..300)), 0..8),
            sizes in sizes(),
        ) {
            let (mut stream, mut expected) = (Vec::new(), Vec::new());
            for (text, head, body) in messages {
                stream.extend(text.bytes().chain(head.replace('#', &body.len().to_string()).bytes()));
                stream.extend(&body);
                expected.extend((!text.is_empty()).then(|| noise(&text)));
                expected.push(Frame::Body(body));
            }
            prop_assert_eq!(frames(&stream, &sizes), expected);
        }

        #[test]
        fn splits_change_nothing_in_any_stream(scraps in vec(scrap(), 0..40), sizes in sizes()) {
            let stream = scraps.concat();
            prop_assert_eq!(frames(&stream, &sizes), frames(&stream, &[usize::MAX]));
        }
    }
}
