//! What the module and the program say to each other.
//!
//! A frame is a little-endian `u32` length and that many bytes.  The program's first has its
//! version.  Then each [`Request`] gets the facts for a reply, both in `postcard`'s encoding.

use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};

/// No frame is longer.
const MAX_FRAME: u32 = 512 << 20;

#[derive(Serialize, Deserialize)]
pub struct Request<'a> {
    pub language: &'a str,
    pub text: &'a str,
    pub is_layout_only: bool,
}

pub fn version() -> String {
    format!("rxref {} {:016x}", env!("CARGO_PKG_VERSION"), super::readers())
}

pub fn write(mut output: impl Write, frame: &[u8]) -> io::Result<()> {
    output.write_all(&[&(frame.len() as u32).to_le_bytes(), frame].concat())?;
    output.flush()
}

/// The next frame, or `None` at the end or if what comes is none.
pub fn read(mut input: impl Read) -> Option<Vec<u8>> {
    let (mut length, mut frame) = ([0; 4], Vec::new());
    input.read_exact(&mut length).ok()?;
    let length = Some(u32::from_le_bytes(length)).filter(|&length| length <= MAX_FRAME)?;
    input.take(length.into()).read_to_end(&mut frame).ok()?;
    (frame.len() == length as usize).then_some(frame)
}
