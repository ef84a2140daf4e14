//! Messages as lines of plain ASCII, since a terminal and a shell may stand between the two ends.
//!
//! A line is a mark, and then in Base64 its number, a flag, a piece of the message and a checksum.
//! Anything else is passed over: a banner, a warning, an echo, or a line that was sent twice.

use std::io::{Read, Write};

use anyhow::{Result, ensure};
use base64::prelude::{BASE64_STANDARD_NO_PAD as BASE64, Engine};
use bstr::ByteSlice;
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use xxhash_rust::xxh3::xxh3_64;

use super::MAX_SIZE;

/// A message is compressed from this many bytes on.
const LARGE: usize = 256;

/// The flags of a line.
const GOES_ON: u8 = 0;
const ENDS: u8 = 1;
const ENDS_COMPRESSED: u8 = 2;

/// No line of ours is longer, so no more of an unfinished one is kept.
const MAX_LINE: usize = 4096;

/// One way between the two ends.
#[derive(Clone, Copy)]
pub struct Way {
    /// A shell takes it for a comment.
    mark: &'static str,
    piece: usize,
}

/// A terminal may drop what comes after 1,024 characters of a line of input.
pub const TO_HOST: Way = Way { mark: "#rxref?", piece: 720 };
pub const FROM_HOST: Way = Way { mark: "#rxref!", piece: 3000 };

pub struct Writer {
    way: Way,
    count: u32,
}

pub struct Reader {
    way: Way,
    count: u32,
    line: Vec<u8>,
    message: Vec<u8>,
}

impl Writer {
    pub fn new(way: Way) -> Self {
        Self { way, count: 0 }
    }

    /// The lines for `message`.
    pub fn write(&mut self, message: &[u8]) -> String {
        let compressed = (message.len() >= LARGE).then(|| compress(message)).flatten();
        let last_flag = if compressed.is_some() { ENDS_COMPRESSED } else { ENDS };
        let mut pieces = compressed.as_deref().unwrap_or(message).chunks(self.way.piece);
        // The line before may have been cut short.
        let mut lines = String::from("\n");
        while let Some(piece) = pieces.next() {
            let flag = if pieces.len() == 0 { last_flag } else { GOES_ON };
            let mut bytes = [&self.count.to_le_bytes()[..], &[flag], piece].concat();
            bytes.extend(xxh3_64(&bytes).to_le_bytes());
            lines += self.way.mark;
            BASE64.encode_string(bytes, &mut lines);
            lines += "\n";
            self.count = self.count.wrapping_add(1);
        }
        lines
    }
}

impl Reader {
    pub fn new(way: Way) -> Self {
        Self { way, count: 0, line: Vec::new(), message: Vec::new() }
    }

    /// Takes in `bytes`, and gives `sink` each message that they complete.
    pub fn read(&mut self, bytes: &[u8], mut sink: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        for part in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(part);
            self.line.drain(..self.line.len().saturating_sub(MAX_LINE));
            if part.ends_with(b"\n") {
                let line = std::mem::take(&mut self.line);
                self.take(&line)?.map(|message| sink(&message)).transpose()?;
            }
        }
        Ok(())
    }

    /// The message that `line` completes, if any.
    fn take(&mut self, line: &[u8]) -> Result<Option<Vec<u8>>> {
        let Some((number, flag, piece)) = self.parse(line) else { return Ok(None) };
        if (number.wrapping_sub(self.count) as i32) < 0 {
            return Ok(None);
        }
        ensure!(number == self.count, "a part of a message was lost");
        self.count = self.count.wrapping_add(1);
        self.message.extend(piece);
        if flag == ENDS_COMPRESSED {
            let compressed = std::mem::take(&mut self.message);
            let mut decoder = DeflateDecoder::new(&*compressed).take(MAX_SIZE as u64 + 1);
            decoder.read_to_end(&mut self.message)?;
        }
        ensure!(self.message.len() <= MAX_SIZE, "a message is larger than {} MiB", MAX_SIZE >> 20);
        Ok((flag != GOES_ON).then(|| std::mem::take(&mut self.message)))
    }

    fn parse(&self, line: &[u8]) -> Option<(u32, u8, Vec<u8>)> {
        let bytes = BASE64.decode(line.rsplit_once_str(self.way.mark)?.1.trim_ascii_end()).ok()?;
        let (bytes, checksum) = bytes.split_last_chunk()?;
        let (number, [flag, piece @ ..]) = bytes.split_first_chunk()? else { return None };
        let is_whole = xxh3_64(bytes) == u64::from_le_bytes(*checksum);
        is_whole.then(|| (u32::from_le_bytes(*number), *flag, piece.to_vec()))
    }
}

fn compress(message: &[u8]) -> Option<Vec<u8>> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(message).and_then(|()| encoder.finish()).ok()
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn read(way: Way, text: &[u8], step: usize) -> Result<Vec<Vec<u8>>> {
        let (mut reader, mut messages) = (Reader::new(way), Vec::new());
        for bytes in text.chunks(step) {
            reader.read(bytes, |message| {
                messages.push(message.to_vec());
                Ok(())
            })?;
        }
        Ok(messages)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(15),
            failure_persistence: None,
            cases: 64,
            ..ProptestConfig::default()
        })]

        #[test]
        fn messages_outlast_noise_echoes_and_repeats(
            messages in vec(vec(any::<u8>(), 1..7000), 1..4),
            noise in vec(any::<u8>(), 0..6000),
            step in 1..5000usize,
        ) {
            let (mut writer, mut echo) = (Writer::new(FROM_HOST), Writer::new(TO_HOST));
            let mut text = Vec::new();
            for message in &messages {
                let lines = writer.write(message).replace('\n', "\r\n");
                let cut = &lines.as_bytes()[..lines.len() / 2];
                text.extend([&noise, cut, echo.write(b"?").as_bytes(), &noise].concat());
                text.extend([lines.trim_start(), &lines].concat().bytes());
            }
            prop_assert_eq!(read(FROM_HOST, &text, step).unwrap(), messages);
        }
    }

    #[test]
    fn a_line_of_input_fits_any_terminal() {
        let message: Vec<_> =
            (0..2000u64).flat_map(|n| xxh3_64(&n.to_le_bytes()).to_le_bytes()).collect();
        let lines = Writer::new(TO_HOST).write(&message);
        assert!(
            lines.lines().all(|it| it.len() < 1000 && it.bytes().all(|it| it.is_ascii_graphic()))
        );
    }

    #[test]
    fn a_lost_line_is_an_error() {
        let mut writer = Writer::new(FROM_HOST);
        writer.write(b"first");
        let error = read(FROM_HOST, writer.write(b"second").as_bytes(), 10).unwrap_err();
        assert!(error.to_string().contains("lost"));
    }

    #[test]
    fn a_small_message_cannot_unpack_without_bound() {
        let lines = Writer::new(FROM_HOST).write(&vec![0; MAX_SIZE + 1]);
        let error = read(FROM_HOST, lines.as_bytes(), 4096).unwrap_err();
        assert!(error.to_string().contains("larger than"));
    }
}
