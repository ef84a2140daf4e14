//! Reads a file's bytes, within limits.

use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, Read};

use flate2::read::MultiGzDecoder;
use serde::{Deserialize, Serialize};

use crate::platform::MAPPED;

/// A longer file is first sampled, so that a large binary is not read to its end.
const SAMPLE_ABOVE: u64 = 1 << 20;
const SAMPLE: u64 = 8 << 10;

/// Why a file was not searched.  As a visitor's error, it ends the search of that file alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Skip {
    /// It is gone, or is no text file.  Nobody misses it.
    NotText,
    Oversized,
    Unreadable(String),
}

impl fmt::Display for Skip {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::NotText => "it is not text",
            Self::Oversized => "it is too large",
            Self::Unreadable(cause) => cause,
        })
    }
}

impl From<io::Error> for Skip {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Self::NotText,
            _ => Self::Unreadable(error.to_string()),
        }
    }
}

/// Fills `bytes` with an opened file, uncompressed if `name` ends in `.gz`.
pub fn read(
    name: &[u8],
    (file, metadata): (File, Metadata),
    limit: u64,
    bytes: &mut Vec<u8>,
) -> Result<(), Skip> {
    let size = metadata.len();
    if name.ends_with(b".gz") {
        let mut start = Vec::new();
        (&file).take(2).read_to_end(&mut start)?;
        let whole = start.chain(&file);
        return if start == [0x1f, 0x8b] {
            read_to_limit(MultiGzDecoder::new(whole), limit, bytes)
        } else {
            read_to_limit(whole, limit, bytes)
        };
    }
    if size > SAMPLE_ABOVE.min(limit) {
        sample(&file, bytes)?;
    } else {
        bytes.clear();
    }
    if size > limit {
        return Err(Skip::Oversized);
    }
    // Unlike `read_to_end` alone, this takes one system call.
    let rest = size.saturating_sub(bytes.len() as u64);
    let room = if size > SAMPLE_ABOVE { rest.max(MAPPED as u64) } else { rest + 1 };
    bytes.try_reserve(room as usize).map_err(io::Error::from)?;
    file.take(rest).read_to_end(bytes)?;
    Ok(())
}

/// Fills `bytes` from a stream of unknown length.
pub fn read_to_limit(mut stream: impl Read, limit: u64, bytes: &mut Vec<u8>) -> Result<(), Skip> {
    sample(&mut stream, bytes)?;
    stream.take(limit.saturating_add(1)).read_to_end(bytes)?;
    if bytes.len() as u64 > limit { Err(Skip::Oversized) } else { Ok(()) }
}

fn sample(stream: impl Read, bytes: &mut Vec<u8>) -> Result<(), Skip> {
    bytes.clear();
    stream.take(SAMPLE).read_to_end(bytes)?;
    if super::decode::is_binary(bytes) { Err(Skip::NotText) } else { Ok(()) }
}
